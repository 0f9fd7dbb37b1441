"""Otynchiyeva's formulas for the channel behind a membrane panel, and her figure of merit."""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Values
from .correlation import correlation, power_law
from .pipe import blasius, dittus_boelter

_SOURCE = "Otynchiyeva, dissertation on the behind-screen flue of small hot-water boilers"
_CHANNEL = {
    "length": "tube diameter",
    "velocity": "in the narrowest section, plates counted",
    "temperature": "mean gas",
}

own_nusselt = power_law(
    0.637,
    0.52,
    0.36,
    name="Otynchiyeva, her own fit",
    quantity="nusselt",
    ranges={"reynolds": (5000.0, 11500.0)},
    stated_error=0.14,
    source=f"{_SOURCE}, eq. 24",
    notes="Plates at 45°, 30–37 mm wide; 7 % rms, 14 % at most. She writes 0.65 C, with C = 0.98 or 0.71, and compares "
    "with 0.98. Her measured Nu holds 7–8 % of radiation.",
    **_CHANNEL,
)
plates_nusselt = power_law(
    0.72,
    0.53,
    0.4,
    name="Otynchiyeva, plates",
    quantity="nusselt",
    ranges={"reynolds": (5000.0, 28000.0)},
    stated_error=None,
    source=f"As quoted in {_SOURCE}, fig. 14",
    notes="Not her own: it is an earlier work's line through several kinds of insert, plates among them.",
    **_CHANNEL,
)
analogy_nusselt = power_law(
    0.035,
    0.8,
    0.43,
    name="Otynchiyeva, by analogy",
    quantity="nusselt",
    ranges={"reynolds": (1e4, math.inf)},
    stated_error=0.14,
    source=f"{_SOURCE}, eq. 26",
    notes="The same channel with plates, from the analogy between heat transfer and friction.",
    **_CHANNEL,
)
bank_nusselt = power_law(
    0.35,
    0.6,
    name="Otynchiyeva, staggered bank",
    quantity="nusselt",
    ranges={"reynolds": (1000.0, 2e5)},
    stated_error=None,
    source=f"{_SOURCE}, §3.3",
    notes="Her yardstick: a bank at relative pitches of 1.8. She gives no range; this is that of Žukauskas's Re^0.6.",
    **_CHANNEL,
)
plates_friction = power_law(
    0.24,
    -0.18,
    name="Otynchiyeva, friction",
    quantity="friction_factor",
    ranges=plates_nusselt.ranges,
    stated_error=None,
    source=f"{_SOURCE}, eq. 25",
    notes="Darcy's factor, on an equivalent diameter of about one tube diameter. Despite its name here, it is not for "
    "plates: their formula, eq. 23, is lost. The range is that of her heat-transfer figure.",
    **_CHANNEL,
)
panel_friction = power_law(
    0.318,
    -0.18,
    name="Otynchiyeva, panel friction",
    quantity="friction_factor",
    ranges={"reynolds": (round(10**4.28), round(10**4.52))},
    stated_error=None,
    source=f"{_SOURCE}, eq. 22",
    notes="For another channel, whose membrane panels lie along the flow. It does not apply to flow across tubes.",
    **_CHANNEL,
)


@correlation(
    name="Merit",
    quantity="merit",
    equation="P = (j³/f)^0.5 over a smooth pipe's at the same Re, j = St Pr^(2/3)",
    ranges={},
    stated_error=None,
    source=_SOURCE,
    notes="A definition, so it has no range: the pipe is Dittus–Boelter's and Blasius's at every Re.",
    **_CHANNEL,
)
def merit(nusselt: Values, friction_factor: Values, reynolds: Values, prandtl: Values) -> Values:
    heat = nusselt / dittus_boelter.function(reynolds, prandtl)
    return np.sqrt(heat**3 * blasius.function(reynolds) / friction_factor)
