"""A coal-fired water-tube boiler: a grate furnace, then the flue channel behind its panels."""

from __future__ import annotations

from functools import partial

from ...core._cfd import lazily
from .._chain import chain
from ._declarations import OUTPUTS, PARAMETERS
from ._steps import GUESSES, STEPS, check

_NAME = "water-tube-boiler"

COMPONENT = chain(
    name=_NAME,
    summary="A whole coal-fired boiler: a grate furnace, then the flue channel behind its panels",
    parameters=PARAMETERS,
    outputs=OUTPUTS,
    steps=STEPS,
    guesses=GUESSES,
    check=check,
    ranges={"power": (200e3, 430e3), "excess_air": (1.3, 2.0), "plate_width": (0.02, 0.037)},
    objectives={"efficiency": "max", "draught": "min"},
    comparisons=partial(lazily("workflows.parts._boiler.comparisons", "comparisons"), _NAME),
    charts=partial(
        lazily("workflows.parts._boiler.charts", "chart_page"), _NAME, "coal", ("shubarkol", "karaganda", "karazhyra")
    ),
)
