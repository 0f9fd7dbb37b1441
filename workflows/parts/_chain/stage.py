"""What a chain is declared with."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ...core.component import Component

State = Mapping[str, Any]
"""The chain's parameters, and every value that the steps so far have given, by name."""


@dataclass(frozen=True)
class Reading:
    """A value that a stage passes on, and how well each method knows it.

    An error of 0.2 says that, 19 times in 20, the truth lies between the value divided by 1.2 and times 1.2. So pass
    on a value for which that makes sense: a heat or a drop in temperature, and not a temperature.
    """

    output: str
    """The part's output."""
    hand_error: float | Callable[[State], float] = 0.0
    """The error of the part's hand method, or a function of the part's parameters and outputs that gives it."""
    model_error: float | Callable[[State], float] = 0.0
    """The error of CFD's physical models. A surrogate has it too."""
    grid_error: float = 0.0
    """The error of the coarse mesh. It is taken to fall in proportion to the cell size."""
    convert: Callable[[State], float] | None = None
    """Turns the part's parameters and outputs into the value to pass on, where that is not `output` itself."""
    applies: Callable[[State], object] = lambda design: True
    """False for a design of the part that has no such output."""

    def of(self, run: State) -> float:
        """The value, from the part's parameters and outputs."""
        return float(self.convert(run) if self.convert else run[self.output])


@dataclass(frozen=True)
class Stage:
    """One part in a chain. The part must have a hand method."""

    name: str
    part: str | Component
    settings: Callable[[State], Mapping[str, object]]
    """Gives the part's parameters from the state. Those that it leaves out keep the part's defaults."""
    readings: Mapping[str, Reading]
    """What the stage adds to the state, by name."""
    without_cfd: Callable[[State], str] = lambda design: ""
    """For a design of the part that CFD cannot solve: the reason. Otherwise nothing."""


Step = Stage | Callable[[State], Mapping[str, float]]
"""A stage, or a function that adds values to the state. It may warn with `warnings.warn`."""
