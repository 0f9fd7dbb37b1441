"""Complete combustion: volumes, products, the adiabatic temperature and a boiler's heat balance."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .arrays import Values
from .fuels import NORMAL_VOLUME, Fuel
from .gas import STANDARD_TEMPERATURE, Gas

OXYGEN_IN_AIR = 0.21
WATER_HEAT_CAPACITY = 4186.8
"""J/(kg K), the value that boiler trials use."""


@dataclass(frozen=True)
class Combustion:
    """A fuel burnt completely. Volumes are normal m³, and masses kg, per unit of fuel (a m³ of gas, a kg of coal).

    As in the normative method, dry air is 21 % oxygen and 79 % nitrogen, SO2 counts as CO2 (together, RO2), nothing
    dissociates, and the sensible heat of the fuel and the ash is left out.

    >>> from boilerlab.physics.fuels import NATURAL_GAS
    >>> burnt = Combustion(NATURAL_GAS, excess_air=1.1)
    >>> round(burnt.theoretical_air, 2), round(float(burnt.adiabatic_temperature()))
    (9.62, 2159)
    >>> round(float(burnt.exit_gas_loss(453.15)), 3)
    0.07
    """

    fuel: Fuel
    excess_air: float = 1.0
    """The air supplied over the air needed."""
    humidity: float = 0.0161
    """m³ of water vapour per m³ of dry air. The default is the normative 10 g/kg."""

    def __post_init__(self) -> None:
        if not 1 <= self.excess_air < math.inf:
            raise ValueError(f"excess_air: {self.excess_air:g} cannot burn the fuel completely; give 1 or more")
        if not 0 <= self.humidity <= 1:
            raise ValueError(f"humidity: {self.humidity:g} is out of range; give 0 to 1 m3 per m3 of dry air")

    @property
    def theoretical_air(self) -> float:
        """The dry air that just burns the fuel, in normal m³ per unit of fuel."""
        return self.fuel.elements.oxygen_demand * NORMAL_VOLUME / OXYGEN_IN_AIR

    @property
    def air_volume(self) -> float:
        """The dry air that is supplied, in normal m³ per unit of fuel."""
        return self.excess_air * self.theoretical_air

    @cached_property
    def air(self) -> Gas:
        """The moist air that is supplied."""
        return Gas.of({"O2": OXYGEN_IN_AIR, "N2": 1 - OXYGEN_IN_AIR, "H2O": self.humidity})

    @property
    def air_mass(self) -> float:
        """The moist air that is supplied, in kg per unit of fuel."""
        return self.air_volume * (1 + self.humidity) * self.air.molar_mass / NORMAL_VOLUME

    @property
    def volumes(self) -> dict[str, float]:
        """The volume of each product, in normal m³ per unit of fuel. ``CO2`` includes SO2."""
        atoms, air = self.fuel.elements, self.air_volume
        return {
            "CO2": NORMAL_VOLUME * (atoms.carbon + atoms.sulphur),
            "H2O": NORMAL_VOLUME * atoms.hydrogen / 2 + self.humidity * air,
            "N2": NORMAL_VOLUME * atoms.nitrogen / 2 + (1 - OXYGEN_IN_AIR) * air,
            "O2": OXYGEN_IN_AIR * (air - self.theoretical_air),
        }

    @cached_property
    def product_volume(self) -> float:
        """The volume of all products, in normal m³ per unit of fuel."""
        return sum(self.volumes.values())

    @cached_property
    def products(self) -> Gas:
        """The gas that the combustion makes."""
        return Gas.of(self.volumes)

    @cached_property
    def product_mass(self) -> float:
        """The mass of all products, in kg per unit of fuel."""
        return self.product_volume * self.products.molar_mass / NORMAL_VOLUME

    def enthalpy(self, temperature: Values) -> Values:
        """The heat in the products at `temperature` in K, counted from 25 °C, in J per unit of fuel."""
        return self.product_mass * self.products.enthalpy(temperature)

    def temperature(self, enthalpy: Values) -> Values:
        """The temperature in K at which the products hold `enthalpy`, in J per unit of fuel."""
        return self.products.temperature(np.divide(enthalpy, self.product_mass))

    def heat_input(self, air_temperature: Values = STANDARD_TEMPERATURE) -> Values:
        """The heating value and the air's heat above 25 °C, J per unit of fuel."""
        return self.fuel.heating_value + self.air_mass * self.air.enthalpy(air_temperature)

    def adiabatic_temperature(self, air_temperature: Values = STANDARD_TEMPERATURE) -> Values:
        """The temperature in K of products that have lost no heat, for air at `air_temperature` in K."""
        return self.temperature(self.heat_input(air_temperature))

    def exit_gas_loss(
        self, exit_temperature: Values, air_temperature: Values = STANDARD_TEMPERATURE, *, unburnt: Values = 0.0
    ) -> Values:
        """The stack loss q2, as a fraction of the heating value. The temperatures are in K.

        `unburnt` is q4, the share of the fuel that makes no gas.
        """
        carried = self.enthalpy(exit_temperature) - self.air_mass * self.air.enthalpy(air_temperature)
        return carried * (1 - unburnt) / self.fuel.heating_value


def water_heat(flow: Values, inlet_temperature: Values, exit_temperature: Values) -> Values:
    """The heat in W that `flow` kg/s of liquid water takes up between two temperatures in K.

    >>> round(float(water_heat(2.176, 312.15, 327.15)), -2)
    136700.0
    """
    return WATER_HEAT_CAPACITY * np.subtract(exit_temperature, inlet_temperature) * flow


def direct_efficiency(useful_heat: Values, fuel_flow: Values, fuel: Fuel) -> Values:
    """The efficiency by a direct balance: `useful_heat` in W, divided by the fuel's heat.

    `fuel_flow` is in normal m³/s for a gas, and in kg/s for a coal.

    >>> from boilerlab.physics.fuels import NATURAL_GAS
    >>> round(float(direct_efficiency(500e3, 0.015, NATURAL_GAS)), 2)
    0.92
    """
    return np.divide(useful_heat, np.multiply(fuel_flow, fuel.heating_value))


def efficiency_by_losses(
    exit_gas: Values, *, chemical: Values = 0.0, unburnt: Values = 0.0, casing: Values = 0.0, slag: Values = 0.0
) -> Values:
    """The efficiency as one minus the losses q2 to q6. Each is a fraction of the heating value.

    >>> round(float(efficiency_by_losses(0.07, casing=0.01)), 2)
    0.92
    """
    return 1 - np.asarray(exit_gas) - chemical - unburnt - casing - slag
