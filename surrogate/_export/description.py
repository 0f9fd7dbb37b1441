"""What every exported file says of its model: names, units, ranges and errors."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..inputs import Input
from ..model import Model
from ..tables.columns import label
from ..tables.text import fold


@dataclass(frozen=True)
class Argument:
    name: str
    unit: str
    low: float
    high: float
    levels: tuple[str, ...]
    """Of a category, which is then given by its position among them, from 0."""
    start: float
    """Its default or, without one, the middle of its range."""
    optional: bool


@dataclass(frozen=True)
class Answer:
    name: str
    unit: str
    rms_error: float
    """In its unit, on designs that were left out of the training."""
    relative_error: float
    """The mean error over the mean value, on those designs."""
    added_error: float
    """The largest fraction by which this file differed from the model that it was distilled from."""

    @property
    def sentence(self) -> str:
        added = f" Distillation adds up to {self.added_error:.2%}." if self.added_error else ""
        return f"Its rms error on unseen designs is {self.rms_error:.3g} {self.unit}".rstrip() + f".{added}"


@dataclass(frozen=True)
class Description:
    inputs: tuple[Argument, ...]
    outputs: tuple[Answer, ...]
    notes: tuple[str, ...]

    @classmethod
    def of(cls, model: Model, added: Mapping[str, float], notes: Sequence[str]) -> Description:
        outputs = tuple(
            Answer(
                name,
                model.units.get(name, ""),
                model.scores[name].rmse,
                model.scores[name].relative_error,
                added.get(name, 0.0),
            )
            for name in model.outputs
        )
        held = [f"{name} = {label(value)} {model.units.get(name, '')}".rstrip() for name, value in model.fixed.items()]
        notes = [
            "in_range is false outside the designs that the model learnt from. Do not use those answers.",
            *notes,
            *([f"It holds only for: {'; '.join(held)}."] if held else []),
            *(f"{name} is a date, given as days since 1970-01-01." for name in model.metadata.get("dates", ())),
        ]
        return cls(tuple(_argument(model, entry) for entry in model.inputs), outputs, tuple(notes))


def printable(text: str) -> str:
    """Without the control characters, which XML cannot hold."""
    return re.sub(r"[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]", " ", text)


def _argument(model: Model, entry: Input) -> Argument:
    unit, default = model.units.get(entry.name, ""), model.defaults.get(entry.name)
    if entry.levels:
        known = [fold(level) for level in entry.levels]
        at = known.index(fold(label(default))) if default is not None and fold(label(default)) in known else None
        return Argument(entry.name, "", 0, len(known) - 1, entry.levels, at or 0, at is not None)
    start = (entry.low + entry.high) / 2 if default is None else float(default)
    return Argument(entry.name, unit, entry.low, entry.high, (), start, default is not None)
