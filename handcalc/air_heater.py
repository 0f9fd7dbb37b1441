"""A tubular air heater, resolved by height and by row: gas down the tubes, air across them in passes from below."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..physics.arrays import Values, settle
from ..physics.correlations import pipe_friction, pipe_nusselt
from ..physics.gas import AIR, Gas
from .air_heater_fouling import deposit_share
from .air_heater_grid import along_air, exchange
from .air_heater_tubes import AirSide, Tubes

LAYERS = 12
"""The number of layers into which each pass is cut."""


@dataclass(frozen=True, kw_only=True)
class AirHeater:
    """The dimensions and the operating point of a heater. Lengths are in m, flows in kg/s and inlets in K."""

    tubes: Tubes
    columns: float
    """The number of tubes in each row."""
    rows: int
    passes: int
    length: float
    gas: Gas
    gas_flow: float
    air_flow: float
    gas_temperature: float
    air_temperature: float
    deposit_thickness: float
    """The thickness of the deposit at the cold end."""
    deposit_profile: str
    fouled_height: float | None = None
    """The fraction of the length, from the cold end, that has the full deposit. By default it is the dissertation's."""

    @property
    def area(self) -> float:
        """The tubes' outer surface, on which overall coefficients are given, m²."""
        return np.pi * self.tubes.tube_diameter * self.length * self.rows * self.columns

    @property
    def tube_flow(self) -> float:
        """The flow of gas in one tube, kg/s."""
        return self.gas_flow / (self.rows * self.columns)

    @property
    def air_mass_flux(self) -> float:
        """The mass flux of the air in the narrowest section, kg/(m² s)."""
        return self.air_flow * self.passes / (self.columns * self.tubes.gap * self.length)


@dataclass(frozen=True, eq=False)
class Rating:
    """A heater with its temperatures. Arrays have a line for each layer, from the top, and a column for each row."""

    heater: AirHeater
    air_side: AirSide
    gas_leaving: Values
    air_path: Values
    """The air's temperature before each row and after the last, in the order in which it meets them."""

    @cached_property
    def heights(self) -> Values:
        """The height of the middle of each layer above the gas exit, m."""
        layers = len(self.gas_leaving)
        return (layers - 0.5 - np.arange(layers)) / layers * self.heater.length

    @cached_property
    def deposit(self) -> Values:
        heater = self.heater
        shares = deposit_share(self.heights / heater.length, heater.deposit_profile, heater.fouled_height)
        return heater.deposit_thickness * shares[:, None]

    @cached_property
    def gas_entering(self) -> Values:
        return np.vstack([np.full(self.heater.rows, self.heater.gas_temperature), self.gas_leaving[:-1]])

    @cached_property
    def gas(self) -> Values:
        return (self.gas_entering + self.gas_leaving) / 2

    @cached_property
    def air(self) -> Values:
        return along_air(self.air_path[:, 1:] + self.air_path[:, :-1], self.heater.passes) / 2

    @cached_property
    def gas_reynolds(self) -> Values:
        heater = self.heater
        return 4 * heater.tube_flow / (np.pi * heater.tubes.bore(self.deposit) * heater.gas.viscosity(self.gas))

    @cached_property
    def gas_nusselt(self) -> Values:
        heater = self.heater
        return pipe_nusselt(self.gas_reynolds, heater.gas.prandtl(self.gas), heater.length / heater.tubes.bore())

    @cached_property
    def air_reynolds(self) -> Values:
        return self.heater.air_mass_flux * self.heater.tubes.tube_diameter / AIR.viscosity(self.air)

    @cached_property
    def air_nusselt(self) -> Values:
        deep = self.air_side.nusselt(self.air_reynolds, AIR.prandtl(self.air))
        return deep * self._by_row(self.air_side.first_nusselts)

    @cached_property
    def inner_resistance(self) -> Values:
        """Thermal resistance of the gas's film, the deposit and the wall, per length of tube, m K/W."""
        tubes = self.heater.tubes
        film = self.gas_nusselt * self.heater.gas.conductivity(self.gas) / tubes.bore(self.deposit)
        return tubes.inner_resistance(film, self.deposit)

    @cached_property
    def air_resistance(self) -> Values:
        """Thermal resistance of the air's film, per length of tube, m K/W."""
        return 1 / (np.pi * self.air_nusselt * AIR.conductivity(self.air))

    @property
    def coefficient(self) -> Values:
        """The overall heat transfer coefficient on the outer surface, W/(m² K)."""
        return 1 / (np.pi * self.heater.tubes.tube_diameter * (self.inner_resistance + self.air_resistance))

    @property
    def metal(self) -> Values:
        """The temperature in the middle of the wall, K."""
        outside = self.air_resistance + self.heater.tubes.wall_resistance / 2
        return self.air + (self.gas - self.air) * outside / (self.air_resistance + self.inner_resistance)

    @property
    def gas_exit_temperature(self) -> float:
        return float(_mixed(self.heater.gas, self.gas_leaving[-1]))

    @property
    def air_exit_temperatures(self) -> Values:
        """The mixed temperature of the air that leaves each pass, from the top, K."""
        return _mixed(AIR, self.air_path[:, -1].reshape(self.heater.passes, -1))

    @property
    def gas_friction(self) -> float:
        """The gas's loss of pressure by friction in smooth tubes, Pa."""
        bore, rise = self.heater.tubes.bore(self.deposit), self.heater.length / len(self.gas)
        return float(np.sum(pipe_friction(self.gas_reynolds) * rise / bore * self._gas_head, axis=0).mean())

    @property
    def gas_end_losses(self) -> float:
        """The losses on entering the tubes, 0.5 (1 − σ), and on leaving them, (1 − σ)², in Pa."""
        tubes, head = self.heater.tubes, self._gas_head.mean(axis=1)
        blocked = 1 - np.pi / 4 * tubes.bore(self.deposit[:, 0]) ** 2 / (
            tubes.transverse_pitch * tubes.longitudinal_pitch
        )
        return float(0.5 * blocked[0] * head[0] + blocked[-1] ** 2 * head[-1])

    @property
    def air_eulers(self) -> Values:
        return self.air_side.euler(self.air_reynolds) * self._by_row(self.air_side.first_eulers)

    @property
    def air_drops(self) -> Values:
        """The air's pressure drop across each row, Pa."""
        return self.air_eulers * self.heater.air_mass_flux**2 / (2 * AIR.density(self.air))

    @property
    def _gas_head(self) -> Values:
        mass_flux = self.heater.tube_flow / (np.pi / 4 * self.heater.tubes.bore(self.deposit) ** 2)
        return mass_flux**2 / (2 * self.heater.gas.density(self.gas))

    def _by_row(self, first: Values) -> Values:
        factors = np.append(first, np.ones(self.heater.rows))[: self.heater.rows]
        return along_air(np.broadcast_to(factors, self.gas.shape), self.heater.passes)


def _mixed(gas: Gas, temperatures: Values) -> Values:
    return gas.temperature(gas.enthalpy(temperatures).mean(axis=-1))


def rate(heater: AirHeater, air_side: AirSide) -> Rating:
    """Find the temperatures throughout a heater, with the gases' properties taken at the local temperature."""
    rows, layers, passes = heater.rows, LAYERS * heater.passes, heater.passes
    cold, span = heater.air_temperature, heater.gas_temperature - heater.air_temperature

    def rating(temperatures: Values) -> Rating:
        return Rating(heater, air_side, temperatures[:, :rows], temperatures[:, rows:])

    def improve(temperatures: Values) -> Values:
        now = rating(temperatures)
        tube_length = heater.columns * heater.length / layers
        air_capacity = heater.air_flow / LAYERS * AIR.mean_heat_capacity(now.air_path[:, :-1], now.air_path[:, 1:])
        solved = exchange(
            tube_length / (now.inner_resistance + now.air_resistance),
            heater.gas_flow / rows * heater.gas.mean_heat_capacity(now.gas_entering, now.gas_leaving),
            along_air(air_capacity, passes),
            AIR.mean_heat_capacity(now.air_path[:, -1], np.repeat(now.air_exit_temperatures, LAYERS)),
            passes,
        )
        return cold + span * np.hstack(solved)

    return rating(settle(improve, np.full((layers, 2 * rows + 1), cold + span / 2), tolerance=1e-4))
