"""What is calibrated: a part's hand method or a surrogate, behind one interface."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Protocol

import numpy as np
import pandas as pd

from ....surrogate import Model
from ...core.component import Component
from ...core.parameters import Output, Parameter, fold
from ...core.registry import get_part, part_names
from ...models.predicting import parse_values
from ...models.store import load_model, part_of
from ...reports.wording import kind_of
from ...single.hand import hand

Designs = Sequence[Mapping[str, Any]]


class Subject(Protocol):
    name: str
    method: str
    part: Component | None
    parameters: dict[str, Parameter]
    outputs: dict[str, Output]
    fixed: dict[str, Any]
    """What a surrogate's runs never varied."""

    def settings(self, values: Mapping[str, object]) -> dict[str, Any]:
        """Parse what the user set."""

    def check(self, design: Mapping[str, Any]) -> None:
        """Raise `ValueError` for a design that cannot be."""

    def evaluate(self, designs: Designs, outputs: Sequence[str]) -> np.ndarray:
        """A row for each design. It is NaN if the design cannot be calculated."""

    def review(self, designs: Designs, outputs: Sequence[str]) -> tuple[np.ndarray | None, list[str]]:
        """The standard deviation of each value's own error, if it is known, and warnings about these designs."""


class ByHand:
    method = "hand"

    def __init__(self, part: Component) -> None:
        self.component, self.name, self.fixed = part, part.name, dict[str, Any]()
        self.part: Component | None = part
        self.parameters = {each.name: each for each in part.parameters}
        self.outputs = {each.name: each for each in part.outputs}

    def settings(self, values: Mapping[str, object]) -> dict[str, Any]:
        return {
            self.component.parameter(name).name: self.component.parameter(name).parse(raw)
            for name, raw in values.items()
        }

    def check(self, design: Mapping[str, Any]) -> None:
        self.component.design(design)

    def evaluate(self, designs: Designs, outputs: Sequence[str]) -> np.ndarray:
        values = np.full((len(designs), len(outputs)), np.nan)
        for row, design in enumerate(designs):
            try:
                found = hand(self.component, design).outputs
            except (ValueError, RuntimeError):
                continue
            if absent := [name for name in outputs if name not in found]:
                raise ValueError(f"{absent[0]}: the hand method does not give it; choose others with --outputs")
            values[row] = [found[name] for name in outputs]
        return values

    def review(self, designs: Designs, outputs: Sequence[str]) -> tuple[np.ndarray | None, list[str]]:
        some = [designs[row] for row in sorted({0, len(designs) // 2, len(designs) - 1})]
        warnings = {kind_of(warning): warning for design in some for warning in hand(self.component, design).warnings}
        return None, [f"at the fitted values, {warning}" for warning in warnings.values()]


class BySurrogate:
    """A parameter's limits are the range over which the model was trained."""

    method = "surrogate"

    def __init__(self, model: Model, name: str) -> None:
        self.model, self.part, self.name, self.fixed = model, part_of(model), name, model.fixed
        declared = {each.name: each for each in (self.part.outputs if self.part else ())}
        differences = self.part.differences if self.part else model.metadata.get("differences", ())
        self.outputs = {
            name: declared.get(name) or Output(name, model.units.get(name, ""), "", difference=name in differences)
            for name in model.outputs
        }
        self.parameters = {}
        for entry in model.inputs:
            middle = model.defaults.get(entry.name, (entry.low + entry.high) / 2)
            default = "" if entry.levels else int(middle) if entry.integer else float(middle)
            limits, unit = None if entry.levels else (entry.low, entry.high), model.units.get(entry.name, "")
            self.parameters[entry.name] = Parameter(
                entry.name, default, unit, "", limits, entry.levels, entry.name in differences
            )

    def settings(self, values: Mapping[str, object]) -> dict[str, Any]:
        return parse_values(self.model, values)

    def check(self, design: Mapping[str, Any]) -> None:
        if lacking := [name for name in self.parameters if name not in design and name not in self.model.defaults]:
            raise ValueError(f"{lacking[0]}: the model needs it; give it a column with --column, or a value with -s")
        if self.part:
            self.part.design({**self.model.fixed, **design})

    def evaluate(self, designs: Designs, outputs: Sequence[str]) -> np.ndarray:
        return self.model.means(pd.DataFrame(designs), outputs).to_numpy()

    def review(self, designs: Designs, outputs: Sequence[str]) -> tuple[np.ndarray | None, list[str]]:
        found = self.model.predict(pd.DataFrame(designs), outputs)
        errors = np.column_stack([(found[f"{name}_upper"] - found[f"{name}_lower"]) / (2 * 1.96) for name in outputs])
        outside = int((~found["in_range"]).sum())
        warning = f"at the fitted values, {outside} of {len(designs)} rows lie outside the surrogate's training region"
        return errors, [warning] if outside else []


def subject_of(part: str | Path | Component, model: str | Path | Model | None) -> Subject:
    """`part` may also be a model's file or a study's folder, for a model that has no part."""
    if not isinstance(part, Component) and fold(str(part)) not in map(fold, part_names()) and Path(part).exists():
        if model is not None:
            raise ValueError(f"--model: {part} is a model already; name its part, or leave --model out")
        return BySurrogate(load_model(part), str(part))
    component = get_part(part if isinstance(part, Component) else str(part))
    if model is None:
        if component.hand is None:
            raise ValueError(f"{component.name} has no hand method; name a surrogate of it with --model")
        return ByHand(component)
    loaded = load_model(model)
    if (own := loaded.metadata.get("part", component.name)) != component.name:
        raise ValueError(f"--model: it is a model of {own}, not of {component.name}; name one of that part")
    return BySurrogate(loaded, component.name)
