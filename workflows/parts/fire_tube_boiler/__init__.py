"""A gas-fired fire-tube boiler: the furnace, a turning chamber, then the smoke tubes."""

from __future__ import annotations

from functools import partial

from ...core._cfd import lazily
from .._chain import chain
from ._declarations import OUTPUTS, PARAMETERS
from ._steps import GUESSES, STEPS, check

_NAME = "fire-tube-boiler"

COMPONENT = chain(
    name=_NAME,
    summary="A whole gas-fired boiler: reversed-flame furnace, turning chamber and smoke tubes",
    parameters=PARAMETERS,
    outputs=OUTPUTS,
    steps=STEPS,
    guesses=GUESSES,
    check=check,
    ranges={"power": (300e3, 550e3), "excess_air": (1.05, 1.3), "tube_length": (1.5, 2.3)},
    objectives={"efficiency": "max", "draught": "min"},
    comparisons=partial(lazily("workflows.parts._boiler.comparisons", "comparisons"), _NAME),
    charts=partial(
        lazily("workflows.parts._boiler.charts", "chart_page"), _NAME, "fuel", ("natural-gas", "methane", "propane")
    ),
)
