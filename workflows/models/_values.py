"""Reading and showing the values of a model's inputs and outputs, in the model's units."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...surrogate import Model
from ...surrogate.inputs import Input
from ...surrogate.tables._dates import looks_like_date, parse_dates
from ...surrogate.tables._headers import spellings
from ...surrogate.tables._runs import days
from ...surrogate.tables.columns import label
from ...surrogate.tables.text import fold as fold_header
from ..core.parameters import Parameter, fold, match_name
from ..core.units import with_unit
from ._study_part import refuse_derived
from .store import part_of


def differences_of(model: Model) -> frozenset[str]:
    """The names in a model that are declared to be differences of temperatures."""
    component = part_of(model)
    return frozenset(model.metadata.get("differences", ())) | (component.differences if component else frozenset())


def quantity_of(model: Model, name: str) -> Parameter:
    """A parser for values of the model's input or output `name`, which knows its unit and if it is a difference."""
    return Parameter(name, 0.0, model.units.get(name, ""), "", difference=name in differences_of(model))


def input_parser(model: Model, entry: Input) -> Parameter:
    """As `quantity_of`, but it also knows the input's categories, and whether it is a count."""
    if entry.levels:
        switch = entry.levels == ("false", "true")
        return Parameter(entry.name, False if switch else "", "", "", choices=() if switch else entry.levels)
    return replace(quantity_of(model, entry.name), default=0 if entry.integer else 0.0)


def input_name(model: Model, given: str) -> str:
    """The input, or the value held fixed, that `given` names. The unit in a name may be left out."""
    refuse_derived(model, given)
    known = [*model.input_names, *model.fixed]
    alike = [name for name in known if fold_header(given) in spellings(name)]
    return given if given in known else alike[0] if len(alike) == 1 else match_name(given, known, "input")


def parse_values(model: Model, values: Mapping[str, object]) -> dict[str, Any]:
    """Parse the inputs among `values`. A value that the training held fixed may be repeated, but not changed."""
    inputs = {entry.name: entry for entry in model.inputs}
    parsed: dict[str, Any] = {}
    for given, raw in values.items():
        name = input_name(model, given)
        if name in model.metadata.get("dates", ()) and looks_like_date(str(raw)):
            parsed[name] = float(days(parse_dates(name, [str(raw)], [1], []))[0])
        elif name in inputs:
            parsed[name] = input_parser(model, inputs[name]).parse(label(raw) if inputs[name].levels else raw)
        elif not is_same(replace(quantity_of(model, name), default=model.fixed[name]).parse(raw), model.fixed[name]):
            raise ValueError(f"{never_varied(model, name)}; leave it out, or run a study that varies it")
    return parsed


def is_same(value: Any, held: Any) -> bool:
    return fold(label(value)) == fold(label(held)) if isinstance(held, str | bool) else math.isclose(value, held)


def never_varied(model: Model, name: str) -> str:
    return f"{name} was {show(model, name, model.fixed[name])} in every run that this model learnt from"


def show(model: Model, name: str, value: Any) -> str:
    """A value of the input or output `name` as text, with its unit."""
    if name in model.metadata.get("dates", ()) and abs(value) < 1e6:
        return str(np.datetime64(round(value * 1440), "m")).removesuffix("T00:00")
    return label(value) if isinstance(value, str | bool | np.bool_) else with_unit(value, model.units.get(name, ""))
