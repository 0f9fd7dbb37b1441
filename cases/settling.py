"""Judging a run by its outputs and balances. Residuals are not used: they can be small on a wrong answer."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

_LEAST_CHECKS = 4
_WINDOW = 0.2
"""Outputs must hold still over this last share of the run, so that a slow drift on a fine mesh is not missed."""


class Observation(Protocol):
    """The attributes of `postproc.evaluation.Evaluation` that the judge reads."""

    @property
    def watched(self) -> Mapping[str, float]: ...
    @property
    def balances(self) -> Mapping[str, float]: ...
    @property
    def faults(self) -> Sequence[str]: ...


BALANCE_TOLERANCE = 0.002


@dataclass
class Judge:
    """Collects a run's observations, and says after each how the run stands."""

    tolerance: float
    history: dict[str, list[float]] = field(default_factory=dict)
    _latest: Observation | None = None

    def add(self, iteration: int, observation: Observation) -> None:
        self._latest = observation
        for name, value in {"iteration": iteration, **observation.watched, **observation.balances}.items():
            self.history.setdefault(name, []).append(float(value))

    def _recent(self, name: str) -> list[float]:
        iterations = self.history["iteration"]
        inside = sum(iteration >= (1 - _WINDOW) * iterations[-1] for iteration in iterations)
        return self.history[name][-max(inside, _LEAST_CHECKS) :]

    @property
    def movement(self) -> dict[str, float]:
        """The range of each watched output over the window, as a fraction of its size."""
        recent = {name: self._recent(name) for name in (self._latest.watched if self._latest else ())}
        return {name: float(np.ptp(values) / (np.abs(values).max() or 1)) for name, values in recent.items()}

    @property
    def warnings(self) -> list[str]:
        """Sentences that say what the verdict could not check."""
        if self._latest is None or self._latest.balances:
            return []
        return [
            "conservation of mass and energy was not checked, because the part's `evaluate` gives no `balances`; "
            "outputs can settle on a wrong answer"
        ]

    def verdict(self) -> tuple[str, str]:
        """Return the status and, unless it is ``converged``, the reason.

        Raises `ValueError` if the part watches no output, since then nothing can show that the run has settled.
        """
        latest = self._latest
        if latest and not all(map(math.isfinite, [*latest.watched.values(), *latest.balances.values()])):
            return "diverged", "the outputs are no longer finite"
        if latest is None or len(self.history["iteration"]) < _LEAST_CHECKS:
            return "unsettled", f"{_LEAST_CHECKS} written times are needed to see whether the outputs have settled"
        if not latest.watched:
            raise ValueError(
                "watched: the part's `evaluate` names no output to watch, so nothing can show that a run has settled; "
                "put at least one, such as the heat or the pressure drop, into `Evaluation.watched`"
            )
        name, moved = max(self.movement.items(), key=lambda item: item[1])
        if moved > self.tolerance:
            if self._oscillates(name):
                return "oscillating", f"{name} swings by {moved:.2%} and is not calming; the flow may be unsteady"
            return "unsettled", f"{name} still moves by {moved:.2%}"
        for name, imbalance in latest.balances.items():
            if abs(imbalance) > BALANCE_TOLERANCE:
                return "unbalanced", f"{name} is {imbalance:.2%}, above {BALANCE_TOLERANCE:.1%}"
        return ("unphysical", "; ".join(latest.faults)) if latest.faults else ("converged", "")

    def _oscillates(self, name: str) -> bool:
        """Whether, over the last 24 checks, the output keeps turning about a fixed mean with a swing that stays."""
        if len(self.history[name]) < 28:
            return False
        values = np.array(self.history[name][-24:])
        spans = values.reshape(3, 8)
        swings = np.ptp(spans, axis=1)
        turns = np.count_nonzero(np.diff(np.sign(np.diff(values))))
        return bool(turns >= 5 and swings[2] > 0.7 * swings[0] and np.ptp(spans.mean(axis=1)) < swings[2])
