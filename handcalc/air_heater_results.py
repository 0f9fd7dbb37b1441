"""What a rated air heater tells its designer and its operator."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..physics.arrays import Values, quiet
from ..physics.gas import AIR
from .air_heater import AirHeater, Rating, rate
from .air_heater_tubes import AirSide


def summary(rating: Rating) -> dict[str, float]:
    """The exit temperatures, the duty, the pressure drops and the mean coefficients, in SI units."""
    heater, gas = rating.heater, rating.heater.gas
    surface_excess = (rating.gas - rating.air) * rating.coefficient * rating.air_resistance
    return {
        "gas_exit_temperature": rating.gas_exit_temperature,
        "air_exit_temperature": float(rating.air_exit_temperatures[0]),
        "duty": heater.gas_flow * (gas.enthalpy(heater.gas_temperature) - gas.enthalpy(rating.gas_exit_temperature)),
        "gas_temperature_drop": heater.gas_temperature - rating.gas_exit_temperature,
        "overall_coefficient": float(rating.coefficient.mean()),
        "air_nusselt": float(np.average(rating.air_nusselt, weights=surface_excess)),
        "air_reynolds": float(rating.air_reynolds.mean()),
        "air_prandtl": float(AIR.prandtl(rating.air.mean())),
        "air_euler": float(rating.air_eulers.mean()),
        "air_pressure_drop": float(rating.air_drops.sum(axis=1).mean() * heater.passes),
        "coldest_metal_temperature": float(rating.metal.min()),
        "mean_metal_temperature": float(rating.metal.mean()),
        **gas_side(rating),
    }


def gas_side(rating: Rating) -> dict[str, float]:
    """The gas's Re, Nu and pressure drop. CFD takes them from here too, since gas rods have no film or friction."""
    return {
        "gas_reynolds": float(rating.gas_reynolds.mean()),
        "gas_nusselt": float(rating.gas_nusselt.mean()),
        "gas_pressure_drop": rating.gas_friction + rating.gas_end_losses,
    }


def by_height(rating: Rating) -> dict[str, Values]:
    """Each layer's values, from the gas exit up. The metal is that of the layer's coldest tube."""
    profiles = {
        "height": rating.heights,
        "gas_temperature_by_height": rating.gas.mean(axis=1),
        "air_temperature_by_height": rating.air.mean(axis=1),
        "metal_temperature_by_height": rating.metal.min(axis=1),
        "coefficient_by_height": rating.coefficient.mean(axis=1),
        "deposit_by_height": rating.deposit[:, 0],
    }
    return {name: values[::-1] for name, values in profiles.items()}


def by_row(rating: Rating) -> dict[str, Values]:
    """The air's Nusselt number and pressure drop at each row of a heater with one pass."""
    return {
        "row": np.arange(1.0, rating.heater.rows + 1),
        "nusselt_by_row": rating.air_nusselt.mean(axis=0),
        "pressure_drop_by_row": rating.air_drops.mean(axis=0),
        "euler_by_row": rating.air_eulers.mean(axis=0),
    }


def infer_deposit(heater: AirHeater, air_side: AirSide, exit_temperature: float) -> float:
    """The thinnest deposit at the cold end that gives a measured gas exit temperature. Metres, from kelvin."""
    from scipy.optimize import brentq

    def leaving(thickness: float) -> float:
        return rate(replace(heater, deposit_thickness=thickness), air_side).gas_exit_temperature

    # A deposit also speeds the gas up, so one that conducts well can lower the exit temperature: scan, then refine.
    trials = np.linspace(0, heater.tubes.thickest_deposit, 7)
    with quiet():
        exits = np.array([leaving(thickness) for thickness in trials])
        crossed = np.flatnonzero((exits[:-1] - exit_temperature) * (exits[1:] - exit_temperature) <= 0)
        if len(crossed):
            return float(brentq(lambda x: leaving(x) - exit_temperature, *trials[crossed[0] :][:2], xtol=1e-8))
    raise ValueError(
        f"measured_exit_temperature: no deposit gives {exit_temperature:.1f} K; from clean to blocked, this heater "
        f"gives {exits.min():.1f} to {exits.max():.1f} K. Check the flows, the inlet temperatures and air leaks"
    )
