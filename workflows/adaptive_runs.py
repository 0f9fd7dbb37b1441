"""What an adaptive study has run, and what that says of the designs that it has not: their cost and their chances."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..surrogate.acquisition import from_neighbours
from .options import FIDELITIES
from .result import Result

PATIENCE = 2.5
"""A run is given up after this many times the usual iterations."""
SLOWER = 1.5
"""A mesh's iterations over those of the next coarser one: they grow with the cells across the domain."""


@dataclass
class Level:
    """One fidelity's runs, by their position among the candidate designs, which lie at `points`."""

    fidelity: str
    most: int
    runs: dict[int, Result] = field(default_factory=dict)

    @property
    def good(self) -> list[int]:
        return [position for position, run in self.runs.items() if run.good]

    @property
    def seconds(self) -> float:
        return sum(run.cpu_seconds for run in self.runs.values())

    @property
    def cost(self) -> float:
        return self.seconds / max(len(self.runs), 1)

    def steps_below(self, other: Level) -> int:
        return FIDELITIES.index(other.fidelity) - FIDELITIES.index(self.fidelity)

    def untried(self, points: np.ndarray) -> np.ndarray:
        return ~np.isin(np.arange(len(points)), list(self.runs))

    def costs(self, points: np.ndarray) -> np.ndarray:
        """The CPU seconds that each design is likely to take."""
        if self.fidelity == "hand" or not self.runs:
            return np.ones(len(points))
        seconds = np.array([run.cpu_seconds for run in self.runs.values()]) + 1e-3
        return from_neighbours(points, points[list(self.runs)], seconds)


def chances(points: np.ndarray, levels: Sequence[Level], *, hurried: bool) -> np.ndarray:
    """Each design's chance of a good run. An abandoned run counts against it only if this one may be abandoned too."""
    runs = (pair for level in levels for pair in level.runs.items())
    tried = {position: run.good for position, run in runs if hurried or run.status != "abandoned"}
    if not any(tried.values()):
        return np.ones(len(points))
    return from_neighbours(points, points[list(tried)], np.array(list(tried.values())))


def iteration_limit(top: Level, coarser: Sequence[Level]) -> int | None:
    """When to give up a run at the `top`; never, unless a coarser mesh can stand in for it.

    Abandoned runs count among the usual ones, so the limit grows for as long as most runs are abandoned.
    """
    below = [each.runs[at].iterations * SLOWER ** each.steps_below(top) for each in coarser for at in each.good]
    own = [run.iterations for run in top.runs.values() if run.good or run.status == "abandoned"]
    return round(PATIENCE * float(np.median([np.median(below), *own]))) if any(below) else None
