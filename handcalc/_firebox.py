"""The normative method for a furnace's exit temperature, joined to a wall that has a temperature of its own."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable

from ..physics.furnace_exit import exit_temperature
from ..physics.gas import Gas
from ._roots import root
from .furnace_wall import Wall


def cool(
    products: Gas,
    *,
    mass_flow: float,
    adiabatic: float,
    wall: Wall,
    area: float,
    effective_area: float,
    emissivity: Callable[[float], float],
    flame_parameter: float,
) -> tuple[float, float]:
    """The exit temperature in K, and the mean heat flux in W/m² into the cooled `area`.

    The method knows only a cold, clean wall. Here scale shrinks `effective_area` by the share of the temperature
    difference from flame to water that it takes, and the gas never leaves colder than the steel.
    """
    supplied = float(products.enthalpy(adiabatic))

    def flux(temperature: float) -> float:
        return mass_flow * (supplied - float(products.enthalpy(temperature))) / area

    def formula(temperature: float) -> float:
        difference = math.sqrt(adiabatic * temperature) - wall.water_temperature
        unscaled = max(1 - flux(temperature) * wall.scale_resistance / difference, 1e-9)
        return float(
            exit_temperature(
                adiabatic,
                heat_capacity_rate=mass_flow * products.mean_heat_capacity(temperature, adiabatic),
                effective_area=unscaled * effective_area,
                emissivity=emissivity(temperature),
                flame_parameter=flame_parameter,
            )
        )

    leaving = root(
        lambda trial: max(formula(trial), float(wall.metal_temperature(flux(trial)))) - trial,
        wall.water_temperature,
        adiabatic,
    )
    if formula(leaving) < leaving - 1e-3:
        warnings.warn(
            "the normative method would cool the gas below the steel, so exit_temperature is held at the steel's; "
            "the load is too low, or the scale too thick, for this method",
            stacklevel=2,
        )
    return leaving, flux(leaving)


def peak_heat_flux(wall: Wall, mean: float, *, adiabatic: float, leaving: float, peaking: float) -> float:
    """The flux where the gas passes its heat `peaking` times as well as on average, W/m²."""
    flame = math.sqrt(adiabatic * leaving)
    usual = (flame - float(wall.metal_temperature(mean))) / mean
    return float(wall.heat_flux(flame, usual / peaking))
