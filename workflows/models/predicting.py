"""Asking a model about designs as people type them: with units, in any letter case, and with inputs left out."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...surrogate import Model, find_column, numbers, read_table
from ...surrogate.inputs import Input
from ...surrogate.sweeping import Allowed
from ...surrogate.tables.cells import parse_number
from ...surrogate.tables.columns import has_column, label, place
from ..core.parameters import Parameter, fold, match_name
from ..core.units import parse_quantity, split_header, with_unit
from .store import load_model, part_of


@dataclass(frozen=True)
class Prediction:
    inputs: dict[str, Any]
    outputs: dict[str, float]
    """``y``, ``y_lower`` and ``y_upper`` (95 %) for each output ``y``."""
    in_range: bool
    curves: dict[str, list[float]]
    warnings: list[str]


def predict(model: str | Path | Model, values: Mapping[str, object] | None = None) -> Prediction:
    """One design. Inputs that `values` leaves out take the model's defaults."""
    model = load_model(model)
    design = {name: model.defaults[name] for name in model.input_names if name in model.defaults}
    design |= parse_values(model, values or {})
    row = model.predict(design).iloc[0]
    if (component := part_of(model)) and component.check:
        component.check(full_design(model, design))
    warnings = [_outside(model, entry, design[entry.name]) for entry in model.inputs if _beyond(entry, design)]
    if not row["in_range"] and not warnings:
        warnings = ["this design lies far from every training design, so the prediction is an extrapolation"]
    curves = {
        name + end: curve[0].tolist()
        for name in model.curves
        for end, curve in zip(("", "_lower", "_upper"), model.predict_curve(name, design), strict=True)
    }
    outputs = {str(name): float(value) for name, value in row.drop("in_range").items()}
    return Prediction(
        {name: design[name] for name in model.input_names}, outputs, bool(row["in_range"]), curves, warnings
    )


def predict_table(
    model: Model, path: str | Path, values: Mapping[str, object] | None = None
) -> tuple[pd.DataFrame, list[str]]:
    """A file's table with the predictions added, and warnings. A column named as an output is kept as ``y_given``."""
    table = read_table(path, expect=model.input_names)
    settings = parse_values(model, values or {})
    designs = pd.DataFrame(index=table.index)
    warnings = []
    for entry in model.inputs:
        column = _column(model, table, entry.name, text=bool(entry.levels))
        if column is not None and entry.name in settings:
            raise ValueError(f"{entry.name} is both a column of {path} and a setting; leave one out")
        if column is None and entry.name not in settings:
            if entry.name not in model.defaults:
                find_column(table, entry.name)  # raises, with the nearest name
            warnings.append(
                f"{path} has no column {entry.name}; using {show(model, entry.name, model.defaults[entry.name])}"
            )
        designs[entry.name] = settings.get(entry.name, model.defaults.get(entry.name)) if column is None else column
    if len(warnings) == len(model.inputs):
        raise ValueError(f"{path} has no column for any of the model's inputs: {', '.join(model.input_names)}")
    found = model.predict(designs)
    for name, held in model.fixed.items():
        column = _column(model, table, name, text=isinstance(held, str | bool))
        differs = np.array([label(cell) != "" and not _same(cell, held) for cell in ([] if column is None else column)])
        if differs.any():
            found["in_range"] &= ~differs
            warnings.append(
                f"{_never_varied(model, name)}; {differs.sum()} row(s) differ, which the predictions ignore"
            )
    empty = found[model.outputs[0]].isna()
    if empty.any():
        warnings.append(
            f"{empty.sum()} row(s) have an empty input, and so no prediction; the first is line {empty.idxmax()}"
        )
    if outside := int((~found["in_range"] & ~empty).sum()):
        warnings.append(f"{outside} of {len(table)} design(s) lie outside the training region; see the column in_range")
    for name in model.curves:
        curve = model.predict_curve(name, designs)[0]
        found = found.join(pd.DataFrame(curve, table.index, [f"{name}_{i + 1}" for i in range(curve.shape[1])]))
    taken = set(map(fold, found.columns))
    for name in [name for name in table.columns if fold(name) in taken]:
        renamed = f"{name}_given"
        while renamed in table.columns:
            renamed += "_"
        table = table.rename(columns={name: renamed})
    return pd.concat([table.assign(**settings), found], axis=1), warnings


def _column(model: Model, table: pd.DataFrame, name: str, *, text: bool) -> Any:
    """An input's column, or None. A unit may follow the name, in brackets or after a comma, or follow each number."""
    header, unit = name, ""
    if not has_column(table, name):
        headers = [column for column in table.columns if fold(split_header(column)[0]) == fold(name)]
        if not headers or name not in model.units:
            return None
        header, unit = headers[0], split_header(headers[0])[1]
    cells = table[find_column(table, header)]
    if text:
        return cells
    if name not in model.units or (not unit and pd.api.types.is_numeric_dtype(cells)):
        return numbers(table, header)
    values = np.empty(len(cells))
    for position, cell in enumerate(map(str, cells)):
        bare = parse_number(cell)
        try:
            typed = cell if bare is None else f"{bare!r} {unit}"
            values[position] = np.nan if bare != bare else parse_quantity(typed, model.units[name])
        except ValueError as error:
            raise ValueError(f"{header}, {place(table, position)}: {error}") from None
    return values


def parse_values(model: Model, values: Mapping[str, object]) -> dict[str, Any]:
    """The inputs among `values`, parsed. What the training held fixed may be repeated, but not changed."""
    inputs = {entry.name: entry for entry in model.inputs}
    parsed = {}
    for given, raw in values.items():
        name = given if given in inputs else match_name(given, [*inputs, *model.fixed], "input")
        if name in inputs:
            parsed[name] = _parameter(model, inputs[name]).parse(label(raw) if inputs[name].levels else raw)
        elif not _same(replace(quantity_of(model, name), default=model.fixed[name]).parse(raw), model.fixed[name]):
            raise ValueError(f"{_never_varied(model, name)}; leave it out, or run a study that varies it")
    return parsed


def differences_of(model: Model) -> frozenset[str]:
    """The names in a model that are declared to be differences of temperatures."""
    component = part_of(model)
    return frozenset(model.metadata.get("differences", ())) | (component.differences if component else frozenset())


def quantity_of(model: Model, name: str) -> Parameter:
    """A parser for values of the model's input or output `name`, which knows its unit and if it is a difference."""
    return Parameter(name, 0.0, model.units.get(name, ""), "", difference=name in differences_of(model))


def _parameter(model: Model, entry: Input) -> Parameter:
    if entry.levels:
        switch = entry.levels == ("false", "true")
        return Parameter(entry.name, False if switch else "", "", "", choices=() if switch else entry.levels)
    return replace(quantity_of(model, entry.name), default=0 if entry.integer else 0.0)


def _same(value: Any, held: Any) -> bool:
    return fold(label(value)) == fold(label(held)) if isinstance(held, str | bool) else math.isclose(value, held)


def _never_varied(model: Model, name: str) -> str:
    return f"{name} was {show(model, name, model.fixed[name])} in every run that this model learnt from"


def _beyond(entry: Input, design: Mapping[str, Any]) -> bool:
    return not entry.levels and not entry.holds(np.array([design[entry.name]]))[0]


def _outside(model: Model, entry: Input, value: float) -> str:
    known = f"{entry.low:.4g} to {show(model, entry.name, entry.high)}"
    return f"{entry.name} = {show(model, entry.name, value)} is outside the training range, {known}"


def show(model: Model, name: str, value: Any) -> str:
    return label(value) if isinstance(value, str | bool | np.bool_) else with_unit(value, model.units.get(name, ""))


def narrowed(model: Model, values: Mapping[str, object]) -> tuple[list[Input], list[str]]:
    """The model's inputs, each held at its entry of `values` or kept to a range ``low:high``; and warnings."""
    inputs, warnings = {entry.name: entry for entry in model.inputs}, []
    for given, raw in values.items():
        ends = [parse_values(model, {given: end}) for end in (raw.split(":", 1) if isinstance(raw, str) else [raw])]
        for name in ends[0]:
            entry, low, high = inputs[name], ends[0][name], ends[-1][name]
            if entry.levels:
                inputs[name] = replace(entry, levels=(label(low),))
                continue
            if low > high:
                raise ValueError(f"{name}: {raw} runs backwards; write low:high, each with its unit")
            warnings += [_outside(model, entry, end) for end in sorted({low, high}) if _beyond(entry, {name: end})]
            inputs[name] = replace(entry, low=low, high=high)
    return list(inputs.values()), warnings


def full_design(model: Model, design: Mapping[str, Any]) -> dict[str, Any]:
    """Every parameter of the model's part, in the part's own types."""
    component = part_of(model)
    assert component is not None
    own = {name: component.parameter(name).parse(design[name]) for name in model.input_names}
    return {parameter.name: parameter.default for parameter in component.parameters} | model.fixed | own


def can_exist(model: Model) -> Allowed | None:
    """Says which designs the check of the model's part accepts; None if there is no such check."""
    component = part_of(model)
    if not component or not component.check:
        return None
    check = component.check
    base = {parameter.name: parameter.default for parameter in component.parameters} | model.fixed
    words = {
        entry.name: {level: component.parameter(entry.name).parse(level) for level in entry.levels}
        for entry in model.inputs
        if entry.levels
    }

    def accepts(design: dict[str, Any]) -> bool:
        try:
            check(base | design | {name: meaning[design[name]] for name, meaning in words.items()})
        except ValueError:
            return False
        return True

    return lambda designs: np.array([accepts(design) for design in designs.to_dict("records")], dtype=bool)
