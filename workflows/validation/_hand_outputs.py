"""Outputs that a run or a measurement lacks, taken from the hand calculation of the same design."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import Any

from ..core.component import Component
from ..core.result import Result


class RunWithHand(dict[str, Any]):
    """A run's parameters and outputs. The hand calculation is made only when a missing output is asked for."""

    def __init__(self, part: Component, result: Result) -> None:
        super().__init__({**result.outputs, **result.inputs})
        self._part, self._result = part, result
        self.borrowed: set[str] = set()
        """The names that were taken from the hand calculation."""

    @cached_property
    def _hand(self) -> Mapping[str, float]:
        return hand_outputs(self._part, self._result)

    def __missing__(self, name: str) -> float:
        value = self._hand[name]
        self.borrowed.add(name)
        return value


def hand_outputs(part: Component, result: Result) -> Mapping[str, float]:
    """They are empty if the part has no hand method, or if that method refuses the design."""
    with silence(), suppress(ValueError):
        return part.hand(result.inputs).outputs if part.hand else {}
    return {}


@contextmanager
def silence() -> Iterator[None]:
    """Hide the warnings of a method used beyond its range, since the verdicts show that."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield
