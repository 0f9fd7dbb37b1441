"""What all whole boilers share: the measure of a stage's cooling, and the state of the hottest wall."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable

from .furnace_wall import Wall

LEAST_EFFICIENCY = 0.2


def transfer_units(entering: float, leaving: float, water: float) -> float:
    """ln((entering − water)/(leaving − water)), of temperatures or enthalpies. It grows with the stage's surface.

    Unlike an exit temperature, it can be multiplied by any error without cooling the gas below the water.
    """
    return -math.log(max((leaving - water) / (entering - water), 1e-12))


def leaving(entering: float, units: float, water: float) -> float:
    """The inverse of `transfer_units`."""
    return water + (entering - water) * math.exp(-units)


def checked_efficiency(efficiency: float) -> float:
    if not efficiency > LEAST_EFFICIENCY:
        raise ValueError("power: this boiler would lose over 80 % of its fuel's heat; give less, or more surface")
    return efficiency


def hottest(places: Iterable[tuple[str, Wall, float]]) -> dict[str, float]:
    """From each place's name, wall and peak flux: its metal temperature, the highest, and the least boiling margin."""
    found, margins = {}, []
    for name, wall, flux in places:
        found[f"{name}_metal_temperature"] = float(wall.metal_temperature(flux))
        margins.append(float(wall.boiling_margin(flux)))
        for warning in wall.warnings(flux):
            warnings.warn(f"{name.replace('_', ' ')}: {warning}", stacklevel=2)
    return found | {"metal_temperature": max(found.values()), "boiling_margin": min(margins)}
