"""What lies between the stages of a fire-tube boiler: the split at the damper, the turning chamber and the stack."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..physics.combustion import Combustion, efficiency_by_losses
from ..physics.radiation import emissivity, radiative_coefficient
from ._boiler import checked_efficiency, leaving
from ._roots import root
from .furnace_wall import Wall


@dataclass(frozen=True, kw_only=True)
class FireTubeBoiler:
    """The fields are the part's parameters. Enthalpies are per kg of gas, above 25 °C."""

    combustion: Combustion
    air_temperature: float
    casing_loss: float
    diameter: float
    length: float
    exit_gap: float
    wall_emissivity: float
    chamber_depth: float
    tube_count: int
    tube_diameter: float
    tube_thickness: float
    tube_pitch_ratio: float
    tube_length: float
    sheet: Wall
    """The tube sheet's wall."""

    @property
    def sheet_area(self) -> float:
        """The hot tube sheet between tubes on a triangular pitch, m²."""
        pitch = self.tube_pitch_ratio * (self.tube_diameter + 2 * self.tube_thickness)
        return self.tube_count * (math.sqrt(3) / 2 * pitch**2 - math.pi * self.tube_diameter**2 / 4)

    @property
    def heating_surface(self) -> float:
        """The furnace's cylinder and far end, the hot tube sheet and the tubes' bores, m²."""
        furnace = math.pi * self.diameter * (self.length + self.diameter / 4)
        return furnace + self.sheet_area + self.tube_count * math.pi * self.tube_diameter * self.tube_length

    def exits(self, gas_flow: float, units: float, odds: float = 0.0, coldness: float = 1.0) -> dict[str, float]:
        """The gas that leaves a furnace of so many transfer `units`.

        `odds` is the bypass's flow over the tubes'. `coldness` is its gas's enthalpy above the water's over theirs.
        """
        gas, share = self.combustion.products, odds / (1 + odds)
        water = float(gas.enthalpy(self.sheet.water_temperature))
        supplied = float(self.combustion.heat_input(self.air_temperature)) / self.combustion.product_mass
        mixed = leaving(supplied, units, water)
        onward = (mixed - water) / (1 - share + share * coldness)
        return {
            "furnace_heat": gas_flow * (supplied - mixed),
            "heat_transfer_ratio": 1 - mixed / supplied,
            "furnace_exit_temperature": float(gas.temperature(water + onward)),
            "bypass_share": share,
            "bypass_enthalpy": water + coldness * onward,
            "tube_flow": gas_flow * (1 - share),
        }

    def chamber(self, flow: float, entering: float) -> dict[str, float]:
        """The turning chamber: a stirred layer of gas that radiates to the tube sheet. The door takes no heat.

        The jet from the furnace's exit loses all its dynamic pressure there.
        """
        gas, water = self.combustion.products, self.sheet.water_temperature
        glow = emissivity(gas, max(entering, 600.0), 1.8 * self.chamber_depth)

        def flux(temperature: float) -> float:
            coefficient = radiative_coefficient(glow, temperature, water, wall_emissivity=self.wall_emissivity)
            return float(self.sheet.heat_flux(temperature, 1 / coefficient))

        def lost(temperature: float) -> float:
            return flow * float(gas.enthalpy(entering) - gas.enthalpy(temperature))

        stirred = root(lambda trial: lost(trial) - flux(trial) * self.sheet_area, water, entering)
        opening = math.pi * self.exit_gap * (self.diameter - self.exit_gap)
        return {
            "tube_inlet_temperature": stirred,
            "chamber_heat": flux(stirred) * self.sheet_area,
            "chamber_heat_flux": flux(stirred),
            "chamber_pressure_drop": (flow / opening) ** 2 / (2 * float(gas.density(entering))),
        }

    def sheet_heat_flux(self, gas_temperature: float, tube: Wall, tube_flux: float, radiated: float) -> float:
        """At a tube's mouth: the gas passes heat as well as in the tube's entry, and the chamber radiates too."""
        water = self.sheet.water_temperature
        difference = max(gas_temperature - float(tube.metal_temperature(tube_flux)), 1e-3 * (gas_temperature - water))
        coefficient = tube_flux / difference + radiated / (gas_temperature - water)
        return float(self.sheet.heat_flux(gas_temperature, 1 / coefficient))

    def stack(self, tube_exit_temperature: float, share: float, bypass_enthalpy: float) -> dict[str, float]:
        """The stack's gas is the tubes' mixed with the bypass's. The efficiency is by losses."""
        gas = self.combustion.products
        temperature = float(
            gas.temperature((1 - share) * gas.enthalpy(tube_exit_temperature) + share * bypass_enthalpy)
        )
        loss = float(self.combustion.exit_gas_loss(temperature, self.air_temperature))
        efficiency = checked_efficiency(float(efficiency_by_losses(loss, casing=self.casing_loss)))
        return {"stack_temperature": temperature, "stack_loss": loss, "efficiency": efficiency}
