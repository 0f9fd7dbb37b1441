"""A coal boiler with a movable grate, by Belkin and Khuzhaev's method, closed by the normative heat balance."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..physics import furnace_exit, radiation
from ..physics.arrays import Values, quiet, settle, warn_outside
from ..physics.combustion import efficiency_by_losses
from . import grate_boiler_tubes as tubes
from .grate_boiler_design import GrateBoiler, GrateFurnace

_LEAST_EFFICIENCY = 0.2
_POSITIONS = np.geomspace(0.01, 10.0, 400)


@dataclass(frozen=True)
class Operation:
    """The state in which a boiler gives its power."""

    boiler: GrateBoiler
    exit_temperature: float
    """Of the furnace, and so at the tubes' entry."""
    stack_temperature: float

    @property
    def exit_gas_loss(self) -> float:
        boiler = self.boiler
        return boiler.combustion.exit_gas_loss(
            self.stack_temperature, boiler.air_temperature, unburnt=boiler.unburnt_loss
        )

    @property
    def efficiency(self) -> float:
        boiler = self.boiler
        return efficiency_by_losses(
            self.exit_gas_loss, chemical=boiler.chemical_loss, unburnt=boiler.unburnt_loss, casing=boiler.casing_loss
        )

    @cached_property
    def firing(self) -> tuple[float, float]:
        """The coal fed in kg/s, and φ, the share of the gas's heat that the casing does not lose."""
        efficiency = max(self.efficiency, _LEAST_EFFICIENCY)
        fuel_flow = self.boiler.power / (efficiency * self.boiler.coal.heating_value)
        return fuel_flow, efficiency / (efficiency + self.boiler.casing_loss)

    @property
    def gas_flow(self) -> float:
        return self.boiler.gas_flow(self.firing[0])

    @property
    def tube_mean(self) -> float:
        return (self.exit_temperature + self.stack_temperature) / 2

    def heat(self, hotter: float, colder: float) -> float:
        """What the water gets while the gas cools between two temperatures, W."""
        gas = self.boiler.combustion.products
        return self.firing[1] * self.gas_flow * (gas.enthalpy(hotter) - gas.enthalpy(colder))

    def furnace_formula(self, position: Values) -> Values:
        """The normative exit temperature for a grate position, with the gas's flow and properties of this state."""
        boiler, hottest = self.boiler, self.boiler.adiabatic_temperature
        capacity = boiler.combustion.products.mean_heat_capacity(self.exit_temperature, hottest)
        area, efficiency = boiler.enclosure_area(position), boiler.screened_share * boiler.fouling_coefficient
        flame = flame_emissivity(boiler, self.exit_temperature, position)
        return furnace_exit.exit_temperature(
            hottest,
            heat_capacity_rate=self.firing[1] * self.gas_flow * capacity,
            effective_area=efficiency * (area - boiler.grate_area),
            emissivity=furnace_exit.furnace_emissivity(flame, efficiency, boiler.grate_area / area),
            flame_parameter=boiler.flame_parameter,
        )

    def tube_temperature(self, distance: Values) -> Values:
        """t(x) = t_w + (t_0 − t_w) exp(−π k d x/(m c_p)). The paper prints the wrong sign and drops x."""
        boiler = self.boiler
        capacity = boiler.combustion.products.mean_heat_capacity(self.exit_temperature, self.stack_temperature)
        coefficient = tubes.overall_coefficient(boiler, self.gas_flow, self.tube_mean)
        decay = math.pi * coefficient * boiler.tube_diameter * boiler.tube_count / (self.gas_flow * capacity)
        return boiler.water_temperature + (self.exit_temperature - boiler.water_temperature) * np.exp(-decay * distance)


def flame_emissivity(boiler: GrateFurnace, temperature: float, position: Values) -> Values:
    """1 − exp(−kpS), with k from the normative triatomic-gas formula, plus any particles."""
    length = radiation.beam_length(boiler.furnace_volume * position, boiler.enclosure_area(position))
    gas = radiation.normative_emissivity(boiler.combustion.products, temperature, length)
    return 1 - (1 - gas) * np.exp(-boiler.particle_absorption * length)


def _balance(boiler: GrateBoiler) -> Operation:
    def improve(temperatures: Values) -> Values:
        state = Operation(boiler, *temperatures)
        return np.array([state.furnace_formula(boiler.grate_position), state.tube_temperature(boiler.tube_length)])

    start = np.array([0.6 * boiler.adiabatic_temperature, boiler.water_temperature + 100])
    with quiet():
        return Operation(boiler, *settle(improve, start, tolerance=1e-5))


def operate(boiler: GrateBoiler) -> Operation:
    """Find the furnace's and the tubes' exit temperatures, and with them the coal that the power needs."""
    state = _balance(boiler)
    if state.efficiency < _LEAST_EFFICIENCY:
        raise ValueError("power: this boiler would lose over 80 % of its coal's heat; give less, or more tube surface")
    if state.exit_temperature <= boiler.water_temperature:
        raise ValueError("power: too little for this furnace, whose formula would cool the gas below the water")
    return state


def lowest_safe_position(state: Operation) -> float:
    """The least grate position at which, at the same power, the gas enters the tubes below `ash_temperature`.

    It is 0 if any will do, and above 1 if the furnace would have to be that much taller (sought up to 10).
    """
    boiler = state.boiler

    def position_for(firing: Operation) -> float:
        at_limit = replace(firing, exit_temperature=min(boiler.ash_temperature, boiler.adiabatic_temperature))
        excess = at_limit.furnace_formula(_POSITIONS) - boiler.ash_temperature
        return float(np.interp(0.0, -excess, _POSITIONS, left=0.0))

    def improve(position: float) -> float:
        moved = replace(boiler, grate_position=min(max(position, _POSITIONS[0]), 1.0))
        return position_for(_balance(moved))

    with quiet():
        return settle(improve, position_for(state), tolerance=1e-3)


def calculate(boiler: GrateBoiler) -> tuple[dict[str, float], dict[str, list[float]]]:
    """The outputs, and the gas's temperature along the tubes."""
    state = operate(boiler)
    position, leaving, fuel_flow = boiler.grate_position, state.exit_temperature, state.firing[0]
    fired, safe = fuel_flow * boiler.coal.heating_value, lowest_safe_position(state)
    furnace_heat = state.heat(boiler.adiabatic_temperature, leaving)
    tube_section = boiler.tube_count * math.pi * boiler.tube_diameter**2 / 4
    outputs = {
        "exit_temperature": leaving,
        "stack_temperature": state.stack_temperature,
        "adiabatic_temperature": boiler.adiabatic_temperature,
        "ash_margin": boiler.ash_temperature - leaving,
        "safe_grate_position": safe,
        "efficiency": state.efficiency,
        "exit_gas_loss": state.exit_gas_loss,
        "fuel_flow": fuel_flow,
        "gas_flow": state.gas_flow,
        "furnace_heat": furnace_heat,
        "tube_heat": state.heat(leaving, state.stack_temperature),
        "heat_transfer_ratio": furnace_heat / boiler.power,
        "volume_loading": fired / (boiler.furnace_volume * position),
        "grate_loading": fired / boiler.grate_area,
        "beam_length": radiation.beam_length(boiler.furnace_volume * position, boiler.enclosure_area(position)),
        "flame_emissivity": flame_emissivity(boiler, leaving, position),
        "tube_velocity": state.gas_flow / (tube_section * boiler.combustion.products.density(state.tube_mean)),
        "tube_reynolds": tubes.reynolds(boiler, state.gas_flow, state.tube_mean),
        "overall_coefficient": tubes.overall_coefficient(boiler, state.gas_flow, state.tube_mean),
    }
    warn_outside("Belkin and Khuzhaev's method", "power", boiler.power, (30e3, 250e3))
    if leaving > boiler.ash_temperature:
        remedy = f"lower the grate to {safe:.2f}" if safe <= 1 else "no grate position helps, so lower the power"
        excess = leaving - boiler.ash_temperature
        warnings.warn(f"the gas enters the tubes {excess:.0f} K above ash_temperature; {remedy}", stacklevel=2)
    distance = np.linspace(0, boiler.tube_length, 21)
    return outputs, {"tube_distance": distance.tolist(), "tube_temperature": state.tube_temperature(distance).tolist()}
