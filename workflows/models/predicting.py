"""Asking a model about designs as people type them: with units, in any letter case, and with inputs left out."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...surrogate import Model
from ...surrogate.inputs import Input
from ...surrogate.sweeping import Allowed
from ...surrogate.tables.columns import label
from ..core._derived import derived_values
from ..core.units import share_unit, split_range
from ._study_part import derived_columns
from ._table_predicting import predict_table as predict_table
from ._values import differences_of as differences_of
from ._values import input_name
from ._values import parse_values as parse_values
from ._values import quantity_of as quantity_of
from ._values import show as show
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
    """Predict one design. Inputs that `values` leaves out take the model's defaults."""
    model = load_model(model, values)
    design = {name: model.defaults[name] for name in model.input_names if name in model.defaults}
    design |= parse_values(model, values or {})
    row = model.predict(design).iloc[0]
    if component := part_of(model):
        complete = full_design(model, design)  # This checks the limits of each input.
        if component.check:
            component.check(complete)
    warnings = [_outside(model, entry, design[entry.name]) for entry in model.inputs if _beyond(entry, design)]
    warnings += getattr(model, "outside", lambda design: [])(design)  # A shipped model has limits of its own.
    if not row["in_range"] and not warnings:
        warnings = ["this design lies far from every training design, so the prediction is an extrapolation"]
    curves = {
        name + end: curve[0].tolist()
        for name in model.curves
        for end, curve in zip(("", "_lower", "_upper"), model.predict_curve(name, design), strict=True)
    }
    outputs = {str(name): float(value) for name, value in row.drop("in_range").items()}
    inputs = {name: design[name] for name in model.input_names}
    inputs |= {str(name): column.tolist()[0] for name, column in derived_columns(model, pd.DataFrame([design])).items()}
    return Prediction(inputs, outputs, bool(row["in_range"]), curves, warnings)


def _beyond(entry: Input, design: Mapping[str, Any]) -> bool:
    return not entry.levels and not entry.holds(np.array([design[entry.name]]))[0]


def _outside(model: Model, entry: Input, value: float) -> str:
    known = f"{entry.low:.4g} to {show(model, entry.name, entry.high)}"
    return f"{entry.name} = {show(model, entry.name, value)} is outside the training range, {known}"


def narrowed(model: Model, values: Mapping[str, object]) -> tuple[list[Input], list[str]]:
    """The model's inputs, each held at its entry of `values` or limited to a range ``low:high``; and warnings."""
    inputs, warnings = {entry.name: entry for entry in model.inputs}, []
    for given, raw in values.items():
        name = input_name(model, given)
        ends: list[object] = [raw]
        if isinstance(raw, str) and not (name in inputs and inputs[name].levels):
            ends = list(split_range(raw))
            if name not in model.metadata.get("dates", ()):
                ends = share_unit(ends, model.units.get(name, ""))
        parsed = [parse_values(model, {name: end}) for end in ends]
        if name not in inputs:
            continue
        entry, low, high = inputs[name], parsed[0][name], parsed[-1][name]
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
    values = {parameter.name: parameter.default for parameter in component.parameters} | model.fixed | own
    return values | derived_values(component, values)


def can_exist(model: Model) -> Allowed | None:
    """A function that tells which designs the model's part accepts. None if the part has no such check."""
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
