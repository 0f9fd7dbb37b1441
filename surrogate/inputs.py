"""A model's inputs, and the scaling of designs to the points that its predictors take."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .tables.columns import find_column, label, numbers, place
from .tables.text import fold


@dataclass(frozen=True)
class Input:
    """A number from `low` to `high`, or one of the categories in `levels`."""

    name: str
    low: float = 0.0
    high: float = 1.0
    levels: tuple[str, ...] = ()
    integer: bool = False
    slack: float = 0.0
    """How far outside `low` and `high` still counts as in range, as a share of the range."""

    @property
    def constant(self) -> bool:
        return len(self.levels) == 1 or self.low == self.high

    @property
    def width(self) -> int:
        """Its columns in a point: one for a number or a choice of two, else one for each category."""
        return 0 if self.constant else len(self.levels) if len(self.levels) > 2 else 1

    def read(self, table: pd.DataFrame) -> np.ndarray:
        """Its column as numbers, or as positions in `levels`; NaN where a cell is empty."""
        if not self.levels:
            return numbers(table, self.name)
        codes, cells = pd.factorize(table[find_column(table, self.name)])
        known = {fold(level): float(position) for position, level in enumerate(self.levels)} | {"": np.nan}
        for code, cell in enumerate(cells):
            if fold(label(cell)) not in known:
                where = f"{self.name}, {place(table, int(np.argmax(codes == code)))}"
                raise ValueError(f"{where}: the model never saw {label(cell)!r}; use one of {', '.join(self.levels)}")
        return np.array([*(known[fold(label(cell))] for cell in cells), np.nan])[codes]

    def encode(self, values: np.ndarray) -> np.ndarray:
        if self.width > 1:
            return np.where(np.isnan(values)[:, None], np.nan, values[:, None] == np.arange(self.width))
        scaled = values if self.levels or self.constant else (values - self.low) / (self.high - self.low)
        return scaled[:, None][:, : self.width]

    def holds(self, values: np.ndarray) -> np.ndarray:
        if self.levels:
            return ~np.isnan(values)
        room = self.slack * (self.high - self.low) + 1e-9 * max(abs(self.low), abs(self.high))
        return (values >= self.low - room) & (values <= self.high + room)

    def spread(self, shares: np.ndarray) -> np.ndarray:
        """Values that are spread evenly over the input's range, from shares that are spread evenly over 0..1."""
        if self.levels:
            return np.array(self.levels, dtype=object)[_step(shares, len(self.levels))]
        if self.integer:
            return math.ceil(self.low) + _step(shares, math.floor(self.high) - math.ceil(self.low) + 1)
        return np.clip(self.low + shares * (self.high - self.low), self.low, self.high)


def _step(shares: np.ndarray, steps: int) -> np.ndarray:
    return np.minimum((shares * steps).astype(np.int64), steps - 1)


def encode(inputs: Sequence[Input], values: Sequence[np.ndarray]) -> np.ndarray:
    points, start = np.empty((len(values[0]), sum(entry.width for entry in inputs)), order="F"), 0
    for entry, column in zip(inputs, values, strict=True):
        points[:, start : start + entry.width] = entry.encode(column)
        start += entry.width
    return points


def log_bends(inputs: Sequence[Input]) -> np.ndarray:
    """For each column of a point, the bend that takes the input's logarithm; 0 where it reaches zero."""
    bends = [math.log(entry.high / entry.low) if entry.low > 0 or entry.high < 0 else 0.0 for entry in inputs]
    return np.repeat(bends, [entry.width for entry in inputs])


def designs_at(inputs: Sequence[Input], shares: np.ndarray) -> pd.DataFrame:
    """The designs at points of the unit cube, which has one axis for each input."""
    return pd.DataFrame({entry.name: entry.spread(shares[:, axis]) for axis, entry in enumerate(inputs)})
