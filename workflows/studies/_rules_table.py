"""Reading a study file's ``[derived]`` table and its ``constraints``."""

from __future__ import annotations

import re
from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any

from ..batch.design_table import RUN_COLUMNS
from ..batch.space import Levels, parse_axis
from ..core._derived import Rules
from ..core._expressions import SI_UNITS, Expression, Inequality, Vocabulary
from ..core.component import Component
from ..core.formula import RESERVED
from ..core.parameters import Parameter, fold
from ..core.toml_table import Fields

_WORD = re.compile(r"(?<![\w.])[^\W\d]\w*")
_AFTER_NUMBER = re.compile(r"(?<![\w.])[\d.]+(?:[eE][+-]?\d+)?\s*[^\s+*(),-]+")


def parse_rules(part: Component, fields: Fields) -> Rules:
    """The rules of a study of `part`. A name under [vary] or [fixed] that [derived] uses is a free variable."""
    texts, constraints = _texts(part, fields.table("derived")), _constraints(fields)
    if not (texts or constraints):
        return Rules()
    declared = {parameter.name: parameter for parameter in part.parameters}
    free = _free_variables(part, fields, texts)
    steps = [name for name in texts if name not in declared]
    units: dict[str, str | None] = {output.name: output.unit for output in part.outputs}
    units |= {each.name: each.unit for each in (*part.parameters, *free)}
    vocabulary = Vocabulary(units | dict.fromkeys(steps), part.differences)
    outputs = {output.name for output in part.outputs} - declared.keys()

    derived: dict[str, Expression] = {}
    for name, text in texts.items():
        try:
            derived[name] = vocabulary.read(name, text)[1]
            for output in outputs.intersection(derived[name].names):
                raise ValueError(f"{output} is an output, so it is not known before the run; use only parameters")
        except ValueError as error:
            raise ValueError(f"derived.{name}: {error}") from None
    try:
        inequalities: list[Inequality] = [each for text in constraints for each in vocabulary.inequalities(text)]
    except ValueError as error:
        raise ValueError(f"constraints: {error}") from None

    used = {name for each in derived.values() for name in each.names} | {n for each in inequalities for n in each.names}
    for name in sorted(used):
        if name in declared and not declared[name].numeric:
            raise ValueError(f"{name} is not a number, so an expression cannot use it")
    for name in steps:
        if name not in used:
            part.parameter(name)  # raises, with the nearest name
    return Rules(
        {name: derived[name] for name in _in_order(derived)},
        tuple(each for each in inequalities if outputs.isdisjoint(each.names)),
        tuple(each for each in inequalities if not outputs.isdisjoint(each.names)),
        (*free, *(Parameter(name, 0.0, "", f"Calculated as {derived[name]}") for name in steps)),
    )


def _texts(part: Component, table: Mapping[str, Any]) -> dict[str, str]:
    parameters, texts = {fold(parameter.name): parameter for parameter in part.parameters}, dict[str, str]()
    for given, text in table.items():
        parameter = parameters.get(fold(given))
        name = parameter.name if parameter else _own_name(part, given)
        if not isinstance(text, str):
            raise ValueError(f'derived.{name}: write an expression in quotes, such as "2 * x", or move it to [fixed]')
        if parameter and not parameter.numeric:
            raise ValueError(f"derived.{name}: it is not a number, so it cannot be derived; move it to [fixed]")
        if fold(name) in map(fold, texts):
            raise ValueError(f"{name} is derived twice; remove one line")
        texts[name] = text
    return texts


def _constraints(fields: Fields) -> list[str]:
    given = fields.get("constraints")
    texts = list(given.values()) if isinstance(given, Mapping) else fields.items("constraints")
    if not all(isinstance(text, str) for text in texts):
        raise ValueError('constraints: write a list of texts, such as constraints = ["a <= 2 * b"]')
    return texts


def _own_name(part: Component, name: str) -> str:
    """The name of a variable that the study adds to the part's parameters."""
    if fold(name) in {fold(output.name) for output in part.outputs}:
        raise ValueError(f"{name} is an output of {part.name}; give this variable another name")
    if name in RESERVED or name in RUN_COLUMNS or not _WORD.fullmatch(name):
        raise ValueError(f"{name!r} cannot name a variable; choose another name, of letters, digits and underscores")
    return name


def _free_variables(part: Component, fields: Fields, texts: Mapping[str, str]) -> list[Parameter]:
    taken = {fold(name) for name in (*texts, *(parameter.name for parameter in part.parameters))}
    wanted = {fold(word) for text in texts.values() for word in _WORD.findall(text)} - taken
    free = {
        fold(name): _free_variable(_own_name(part, name), raw, varied=table == "vary")
        for table in ("fixed", "vary")
        for name, raw in fields.table(table).items()
        if fold(name) in wanted
    }
    if "table" in fields:  # any other name should be a column of the table, which is checked when that is read
        taken |= {fold(output.name) for output in part.outputs} | RESERVED
        for word in (word for text in texts.values() for word in _WORD.findall(_AFTER_NUMBER.sub("1", text))):
            if fold(word) not in taken:
                free.setdefault(fold(word), Parameter(_own_name(part, word), 0.0, "", "A free variable of the study"))
    return list(free.values())


def _free_variable(name: str, raw: object, *, varied: bool) -> Parameter:
    """Its unit is the SI unit that its values convert to, and its default is the middle of its range."""
    if re.search(r"(?i)(deg ?|°|º|\d ?)[cfс]\b|℃", str(raw)):
        raise ValueError(f"{name}: a free variable may be a temperature or a difference; give it in K")
    errors = []
    for unit in ("", *SI_UNITS):
        parameter = Parameter(name, 0.0, unit, "A free variable of the study")
        try:
            axis = parse_axis(parameter, raw) if varied else Levels((parameter.parse(raw),))
        except ValueError as error:
            errors.append(error)
        else:
            return Parameter(name, float(axis.at(0.5)), unit, parameter.description)
    raise next((error for error in errors if "unit" not in str(error)), errors[0])


def _in_order(derived: Mapping[str, Expression]) -> list[str]:
    needs = {name: [used for used in expression.names if used in derived] for name, expression in derived.items()}
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        circle = " needs ".join(reversed(error.args[1]))
        raise ValueError(f"derived: {circle}, in a circle; vary or fix one of them") from None
