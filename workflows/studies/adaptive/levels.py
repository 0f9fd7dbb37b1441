"""What an adaptive study has run, and what that says of the designs that it has not: their cost and their chances."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ....surrogate.acquisition import from_neighbours
from ...core.options import FIDELITIES
from ...core.result import Result

PATIENCE = 2.0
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

    def in_time(self, points: np.ndarray) -> np.ndarray:
        """Each design's chance not to be abandoned. That it was quick on a coarser mesh says little about this."""
        if not self.good:
            return np.ones(len(points))
        kept = np.array([run.status != "abandoned" for run in self.runs.values()])
        return from_neighbours(points, points[list(self.runs)], kept)

    def costs(self, points: np.ndarray) -> np.ndarray:
        """The CPU seconds that each design is likely to take."""
        if self.fidelity == "hand" or not self.runs:
            return np.ones(len(points))
        seconds = np.array([run.cpu_seconds for run in self.runs.values()]) + 1e-3
        return from_neighbours(points, points[list(self.runs)], seconds)


def chances(points: np.ndarray, levels: Sequence[Level]) -> np.ndarray:
    """Each design's chance of a good run, given the time that it needs."""
    tried = {at: run.good for level in levels for at, run in level.runs.items() if run.status != "abandoned"}
    if not any(tried.values()):
        return np.ones(len(points))
    return from_neighbours(points, points[list(tried)], np.array(list(tried.values())))


def iteration_limit(top: Level, coarser: Sequence[Level]) -> int | None:
    """When to give up a run at the `top`; never, unless a coarser mesh can stand in for it.

    Where most runs are abandoned, it is the limit that is wrong, and each further one doubles it.
    """
    below = [each.runs[at].iterations * SLOWER ** each.steps_below(top) for each in coarser for at in each.good]
    if not any(below):
        return None
    usual = np.median([np.median(below), *(top.runs[at].iterations for at in top.good)])
    excess = sum(run.status == "abandoned" for run in top.runs.values()) - len(top.good)
    return round(PATIENCE * float(usual) * 2 ** max(excess - 1, 0))
