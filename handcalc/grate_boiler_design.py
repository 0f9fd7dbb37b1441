"""What defines a coal-fired boiler with a movable grate and smoke tubes."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

from ..physics.arrays import Values
from ..physics.combustion import Combustion
from ..physics.fuels import Coal


@dataclass(frozen=True, kw_only=True)
class GrateFurnace:
    """An upright box on a square grate, in SI units. Losses are fractions of the coal's heating value."""

    coal: Coal
    excess_air: float
    air_temperature: float
    grate_area: float
    furnace_volume: float
    """The volume with the grate at its lowest."""
    grate_position: float
    """The free height above the grate, over its greatest."""
    screened_share: float
    """The share of the walls and roof that takes up radiation."""
    fouling_coefficient: float
    flame_parameter: float
    particle_absorption: float
    chemical_loss: float
    unburnt_loss: float
    casing_loss: float

    @cached_property
    def combustion(self) -> Combustion:
        return Combustion(self.coal, self.excess_air)

    @cached_property
    def adiabatic_temperature(self) -> float:
        """The flame temperature of the coal that does burn, without the heat that stays in unburnt gases, K."""
        lost = self.coal.heating_value * self.chemical_loss / (1 - self.unburnt_loss)
        return self.combustion.temperature(self.combustion.heat_input(self.air_temperature) - lost)

    def gas_flow(self, fuel_flow: float) -> float:
        """kg/s of products from `fuel_flow` kg/s of coal fed."""
        return fuel_flow * (1 - self.unburnt_loss) * self.combustion.product_mass

    def enclosure_area(self, position: Values) -> Values:
        """F: grate, roof and four walls, with the grate at `position`."""
        return 2 * self.grate_area + 4 * self.furnace_volume * position / math.sqrt(self.grate_area)


@dataclass(frozen=True, kw_only=True)
class GrateBoiler(GrateFurnace):
    """That furnace, followed by smoke tubes. `power` is the useful heat."""

    power: float
    water_temperature: float
    ash_temperature: float
    tube_count: int
    tube_diameter: float
    tube_length: float
    tube_radiation: str
    wall_emissivity: float
    water_coefficient: float
