"""Closing a chain's loop by its stages' hand methods, each corrected by a factor."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...core.parameters import Design
from ...core.result import Result
from ...single.hand import hand
from .stage import Stage, State, Step

_MOST_PASSES = 100


@dataclass(frozen=True)
class Pass:
    """One walk through all steps."""

    state: dict[str, Any]
    by_hand: dict[str, Result]
    """Each stage's hand result, without its factors."""
    warnings: list[str]
    """Those of the steps that are not stages."""


def values_of(result: Result) -> State:
    return {**result.inputs, **result.outputs}


class Loop:
    """The steps of one design. `guesses` start the values that a step needs before a later step gives them."""

    def __init__(self, steps: Sequence[Step], guesses: Mapping[str, float], design: Design) -> None:
        self.steps, self.guesses, self.design = steps, guesses, design
        self._known: dict[tuple[object, ...], Result] = {}

    def close(self, factors: Mapping[str, float], start: Pass | None = None, tolerance: float = 1e-6) -> Pass:
        """Repeat the steps until the guessed values change by less than `tolerance`, as a fraction.

        `factors` multiply the readings of those names.
        """
        guesses = {name: start.state[name] for name in self.guesses} if start else dict(self.guesses)
        for _ in range(_MOST_PASSES):
            done = self.walk(factors, guesses)
            moving = [name for name in guesses if not math.isclose(done.state[name], guesses[name], rel_tol=tolerance)]
            if not moving:
                return done
            guesses = {name: done.state[name] for name in guesses}
        raise ValueError(
            f"{', '.join(moving)} did not settle in {_MOST_PASSES} passes; this design has no steady state"
        )

    def walk(self, factors: Mapping[str, float], guesses: Mapping[str, float]) -> Pass:
        state, by_hand = {**self.design, **guesses}, {}
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            for step in self.steps:
                if not isinstance(step, Stage):
                    state |= step(state)
                    continue
                by_hand[step.name] = result = self.by_hand(step, step.settings(state))
                for name, reading in step.readings.items():
                    if reading.applies(result.inputs):
                        state[name] = reading.of(values_of(result)) * factors.get(name, 1.0)
        return Pass(state, by_hand, [str(each.message) for each in caught if issubclass(each.category, UserWarning)])

    def by_hand(self, stage: Stage, settings: Mapping[str, object]) -> Result:
        key = (stage.name, *settings.items())
        if key not in self._known:
            try:
                self._known[key] = hand(stage.part, settings)
            except ValueError as error:
                raise ValueError(f"in the stage {stage.name}, {error}") from None
        return self._known[key]
