"""A boiler's wall: steel, then scale, then water that may boil. The water's coefficients are Suleimenov's."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..physics import water
from ..physics.arrays import Values, quiet
from ..physics.correlations.pipe import pipe_nusselt
from ..physics.correlations.tube_bank import zukauskas

STEEL_CONDUCTIVITY = 45.0
"""W/(m K), boiler plate."""
FREE_CONVECTION = 650.0
"""W/(m² K), the middle of 600–700."""
BOILING = 13_500.0
"""W/(m² K) above saturation, the middle of 12,000–15,000."""
OVERHEATED = 773.15
"""K. Suleimenov's mark of danger for the furnace's steel."""
JACKET = 0.125
"""Hydraulic diameter of a cooling chamber around the furnace, m. Suleimenov makes it 100–150 mm wider than the tube."""


@dataclass(frozen=True, kw_only=True)
class Wall:
    """A flat wall. Lengths are in m, temperatures in K, and heat fluxes in W/m².

    >>> wall = Wall(wall_thickness=0.01, scale_thickness=0.0, scale_conductivity=1.3,
    ...             water_temperature=388.15, water_pressure=0.6e6)
    >>> round(float(wall.boiling_margin(145e3)))
    -11
    """

    wall_thickness: float
    scale_thickness: float
    scale_conductivity: float
    water_temperature: float
    water_pressure: float
    """Absolute, Pa."""
    water_velocity: float = 0.0
    """The speed at which a cooling chamber or a pump drives the water past the wall, m/s. Zero for free convection."""
    crossed_diameter: float = 0.0
    """The outer diameter of the tubes that this water crosses. Zero if it flows along the wall."""
    passage_diameter: float = JACKET
    """The hydraulic diameter of the passage in which the water flows along the wall."""

    def __post_init__(self) -> None:
        if self.water_temperature > self.saturation_temperature:
            raise ValueError(
                f"water_temperature: {self.water_temperature:.1f} K is above boiling; "
                f"give at most {self.saturation_temperature:.1f} K, or raise water_pressure"
            )

    @property
    def saturation_temperature(self) -> float:
        """The boiling point in K, by Antoine's equation for water between 99 and 374 °C."""
        return 273.15 + 1810.94 / (8.14019 - math.log10(self.water_pressure / 133.322)) - 244.485

    @property
    def scale_resistance(self) -> float:
        """Thermal resistance of the scale, m² K/W."""
        return self.scale_thickness / self.scale_conductivity

    @property
    def resistance(self) -> float:
        """Thermal resistance of the steel wall and its scale, m² K/W."""
        return self.wall_thickness / STEEL_CONDUCTIVITY + self.scale_resistance

    @cached_property
    def convection(self) -> float:
        """The water's heat-transfer coefficient without boiling, W/(m² K): the greater of free and forced convection.

        Water that crosses tubes follows Žukauskas's in-line bank, and water in a passage Gnielinski's formula.
        Properties are the bulk's, which errs towards a hot wall.
        """
        if not self.water_velocity:
            return FREE_CONVECTION
        bulk, size = self.water_temperature, self.crossed_diameter or self.passage_diameter
        groups = water.density(bulk) * self.water_velocity * size / water.viscosity(bulk), water.prandtl(bulk)
        with quiet():
            if self.crossed_diameter:  # in line, the pitches do not enter
                nusselt = zukauskas(*groups, layout="inline", transverse=1.5, longitudinal=1.5)
            else:
                nusselt = pipe_nusselt(*groups)
        return max(float(nusselt * water.conductivity(bulk) / size), FREE_CONVECTION)

    def wetted_temperature(self, heat_flux: Values) -> Values:
        """Temperature of the surface that the water touches. Convection or boiling cools it, whichever does more."""
        return np.minimum(
            self.water_temperature + heat_flux / self.convection, self.saturation_temperature + heat_flux / BOILING
        )

    def boiling_margin(self, heat_flux: Values) -> Values:
        """Saturation temperature minus that of the wetted surface, K. It is negative where the water boils."""
        return self.saturation_temperature - self.wetted_temperature(heat_flux)

    def cooling(self, heat_flux: float) -> tuple[float, float]:
        """Near that flux: the temperature to which the wall gives its heat, and the whole resistance to it."""
        regimes = ((self.water_temperature, self.convection), (self.saturation_temperature, BOILING))
        temperature, coefficient = min(regimes, key=lambda regime: regime[0] + heat_flux / regime[1])
        return temperature, self.resistance + 1 / coefficient

    def metal_temperature(self, heat_flux: Values) -> Values:
        """Temperature of the steel on the fire's side."""
        return self.wetted_temperature(heat_flux) + heat_flux * self.resistance

    def heat_flux(self, gas_temperature: Values, gas_resistance: Values) -> Values:
        """The flux from a gas that reaches the steel through `gas_resistance`, in m² K/W."""
        between = gas_resistance + self.resistance
        return np.maximum(
            (gas_temperature - self.water_temperature) / (between + 1 / self.convection),
            (gas_temperature - self.saturation_temperature) / (between + 1 / BOILING),
        )

    def warnings(self, heat_flux: float) -> list[str]:
        """A warning if that flux overheats the steel."""
        metal = float(self.metal_temperature(heat_flux))
        return [f"the steel reaches {metal - 273.15:.0f} °C, too hot for boiler plate"] if metal > OVERHEATED else []

    def under(self, heat_flux: float) -> dict[str, float]:
        """The wall's temperatures under that flux, by the names of the outputs."""
        return {
            "metal_temperature": float(self.metal_temperature(heat_flux)),
            "wetted_temperature": float(self.wetted_temperature(heat_flux)),
            "boiling_margin": float(self.boiling_margin(heat_flux)),
        }
