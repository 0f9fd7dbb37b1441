"""Calculating a log's rows for trial values of the fitted parameters, with as few calls as will do."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ....surrogate._polynomial import anchor_rows
from .measurements import Measurements
from .subject import Subject

_CHECKED = 12
_GOOD_ENOUGH = 0.1
"""Interpolation must miss by less than this fraction of the readings' scatter."""


class Evaluator:
    """A function from the fitted values to the outputs at every row. Equal rows and equal trials are calculated once.

    With `interpolate`, only a few rows are calculated, and a polynomial in the log's inputs gives the rest.
    """

    def __init__(self, subject: Subject, rows: Measurements, names: Sequence[str], *, interpolate: bool) -> None:
        self.subject, self.outputs, self.names = subject, rows.outputs, names
        keys = [tuple(design[name] for name in rows.inputs) for design in rows.designs]
        distinct = dict(zip(keys, rows.designs, strict=True))
        places = {key: place for place, key in enumerate(distinct)}
        self.designs, self._rows = list(distinct.values()), np.array([places[key] for key in keys])
        numeric = bool(rows.inputs) and all(subject.parameters[name].numeric for name in rows.inputs)
        self.anchors = anchor_rows(np.array(list(distinct), dtype=float)) if interpolate and numeric else None
        self._known: dict[bytes, np.ndarray] = {}

    def at(self, designs: Sequence[Mapping[str, Any]], values: np.ndarray) -> list[dict[str, Any]]:
        """`designs` with the fitted parameters set to `values`."""
        return [{**design, **dict(zip(self.names, values.tolist(), strict=True))} for design in designs]

    def __call__(self, values: np.ndarray) -> np.ndarray:
        if (key := values.tobytes()) not in self._known:
            designs = [self.designs[row] for row in self.anchors[0]] if self.anchors else self.designs
            found = self.subject.evaluate(self.at(designs, values), self.outputs)
            self._known[key] = (self.anchors[1] @ found if self.anchors else found)[self._rows]
        return self._known[key]

    def is_accurate(self, values: np.ndarray, scatter: np.ndarray) -> bool:
        """Check the interpolation at rows that it did not use."""
        if not self.anchors:
            return True
        unused = np.flatnonzero(~np.isin(self._rows, self.anchors[0]))
        rows = np.random.default_rng(0).permutation(unused)[:_CHECKED]
        exact = self.subject.evaluate(self.at([self.designs[row] for row in self._rows[rows]], values), self.outputs)
        misses = np.nan_to_num((self(values)[rows] - exact) / scatter[rows], nan=np.inf)
        return bool(np.sqrt(np.mean(misses**2, axis=0)).max() < _GOOD_ENOUGH)
