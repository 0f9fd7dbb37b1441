"""The grate furnace of a water-tube boiler, and what its flue adds to the clean channel's heat and pressure drop."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..physics.furnace_exit import furnace_emissivity
from ..physics.gas import AIR, Gas
from . import _firebox
from ._boiler import leaving
from ._roots import root
from .furnace import PEAKING
from .furnace_wall import Wall
from .grate_boiler import flame_emissivity
from .grate_boiler_design import GrateFurnace

_GRAVITY = 9.81
_TURN = 1.5
"""Loss coefficient of the turn into the flue, and of the one out of it."""


def screen_area(furnace: GrateFurnace) -> float:
    """The area of the walls and roof that water cools, m²."""
    return float(furnace.screened_share * (furnace.enclosure_area(furnace.grate_position) - furnace.grate_area))


def fire(furnace: GrateFurnace, wall: Wall, fuel_flow: float) -> dict[str, float]:
    """Belkin and Khuzhaev's furnace, burning `fuel_flow` kg/s of coal."""
    position, adiabatic = furnace.grate_position, float(furnace.adiabatic_temperature)
    efficiency = furnace.screened_share * furnace.fouling_coefficient
    bed = furnace.grate_area / furnace.enclosure_area(position)
    temperature, flux = _firebox.cool(
        furnace.combustion.products,
        mass_flow=furnace.gas_flow(fuel_flow),
        adiabatic=adiabatic,
        wall=wall,
        area=screen_area(furnace),
        effective_area=furnace.fouling_coefficient * screen_area(furnace),
        emissivity=lambda trial: furnace_emissivity(flame_emissivity(furnace, trial, position), efficiency, bed),
        flame_parameter=furnace.flame_parameter,
    )
    return {
        "adiabatic_temperature": adiabatic,
        "exit_temperature": temperature,
        "peak_heat_flux": _firebox.peak_heat_flux(
            wall, flux, adiabatic=adiabatic, leaving=temperature, peaking=PEAKING
        ),
    }


@dataclass(frozen=True, kw_only=True)
class Flue:
    """The flue behind the furnace's panel. The gas enters at the top and flows down."""

    gas: Gas
    gas_flow: float
    tube_diameter: float
    longitudinal_pitch: float
    open_width: float
    rows: int
    depth: float
    wall: Wall
    soot_resistance: float

    @property
    def area(self) -> float:
        """Each row has a free tube, half a panel tube and a fin, m²."""
        row = 1.5 * math.pi * self.tube_diameter + self.longitudinal_pitch - self.tube_diameter
        return self.rows * self.depth * row

    def cool(self, entering: float, clean_units: float) -> dict[str, float]:
        """Put soot, steel, scale and water in series with a channel of so many transfer units to a wall."""
        water = self.wall.water_temperature

        def capacity(temperature: float) -> float:
            return self.gas_flow * float(self.gas.mean_heat_capacity(entering, temperature))

        outside = self.area / (clean_units * capacity(leaving(entering, clean_units, water))) + self.soot_resistance
        conductance = self.area * float(self.wall.heat_flux(entering, outside)) / (entering - water)
        cooled = root(lambda trial: leaving(entering, conductance / capacity(trial), water) - trial, water, entering)
        return {
            "stack_temperature": cooled,
            "flue_heat": capacity(cooled) * (entering - cooled),
            "flue_peak_heat_flux": float(self.wall.heat_flux(entering, outside)),
            "coldest_metal_temperature": float(self.wall.metal_temperature(self.wall.heat_flux(cooled, outside))),
        }

    def other_losses(self, entering: float, cooled: float, air_temperature: float) -> float:
        """The two turns, and the buoyancy of the hot gas that must be drawn downwards, Pa."""
        mass_flux = self.gas_flow / (self.open_width * self.depth)
        turns = sum(_TURN * mass_flux**2 / (2 * self.gas.density(each)) for each in (entering, cooled))
        lighter = AIR.density(air_temperature) - self.gas.density((entering + cooled) / 2)
        return float(turns + lighter * _GRAVITY * self.rows * self.longitudinal_pitch)
