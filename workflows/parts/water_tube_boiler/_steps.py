"""The way from the coal to the stack. docs/verification/boilers.md says where each error comes from."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any

from ...core.component import Component
from ...core.parameters import Design, Output, Parameter, build
from ...core.result import Result
from .._boiler import copied, pick
from .._chain import Reading, Stage
from .._chain.stage import State
from ..flue_channel import COMPONENT as _CHANNEL
from ._declarations import FLUE, FURNACE, WALL

if TYPE_CHECKING:
    from ....handcalc.furnace_wall import Wall
    from ....handcalc.grate_boiler_design import GrateFurnace

GUESSES = {"efficiency": 0.75}
_SECTION = [each for each in FLUE if each.name != "depth"]
_FIRED = (*FURNACE, *WALL, *pick(FLUE, "tube_diameter"))


def _furnace(design: State) -> GrateFurnace:
    from ....handcalc.grate_boiler_design import GrateFurnace
    from ....physics.coals import parse_coal

    try:
        return build(GrateFurnace, design, coal=parse_coal(design["coal"]))
    except ValueError as error:
        raise ValueError(f"coal: {error}") from None


def _wall(design: State) -> Wall:
    """The screens and the flue have the same tubes, with the water inside."""
    from ....handcalc.furnace_wall import Wall

    return build(Wall, design, passage_diameter=design["tube_diameter"] - 2 * design["wall_thickness"])


def _fire(design: Design) -> Result:
    from ....handcalc._water_tube_boiler import fire

    return Result(fire(_furnace(design), _wall(design), design["fuel_flow"]))


_GRATE_FURNACE = Component(
    name="grate-furnace",
    summary="The furnace of `grate-boiler`, for a given flow of coal",
    parameters=(Parameter("fuel_flow", 0.03, "kg/s", "Coal fed"), *_FIRED),
    outputs=(
        Output("adiabatic_temperature", "K", "Flame temperature"),
        Output("exit_temperature", "K", "Gas temperature at the exit", main=True, datum="adiabatic_temperature"),
        Output("peak_heat_flux", "W/m²", "Greatest heat flux into the screens"),
    ),
    hand=_fire,
)


def _firing(state: State) -> dict[str, float]:
    furnace, heat = _furnace(state), state["power"] / state["efficiency"]
    fuel_flow = heat / furnace.coal.heating_value
    return {
        "fuel_heat": heat,
        "fuel_flow": fuel_flow,
        "gas_flow": furnace.gas_flow(fuel_flow),
        "adiabatic_temperature": furnace.adiabatic_temperature,
    }


def _units(run: State, entering: str, water: str) -> float:
    from ....handcalc._boiler import transfer_units

    return transfer_units(run[entering], run["exit_temperature"], run[water])


def _furnace_exit(state: State) -> dict[str, float]:
    from ....handcalc._boiler import leaving
    from ....physics._flue_section import FlueSection

    width = float(FlueSection.of(state).open_width)
    gas, hottest = _furnace(state).combustion.products, state["adiabatic_temperature"]
    temperature = leaving(hottest, state["furnace_units"], state["water_temperature"])
    if (margin := state["ash_temperature"] - temperature) < 0:
        warnings.warn(
            f"the gas enters the flue {-margin:.0f} K above ash_temperature, so slag will stick", stacklevel=2
        )
    return {
        "furnace_exit_temperature": temperature,
        "furnace_heat": state["gas_flow"] * (gas.enthalpy(hottest) - gas.enthalpy(temperature)),
        "ash_margin": margin,
        "open_width": width,
        "flue_velocity": state["gas_flow"] / (gas.density(temperature) * width * state["depth"]),
    }


def _flue_settings(state: State) -> dict[str, Any]:
    """The channel is solved with its walls at the water's temperature. Their resistance is added afterwards."""
    return copied(state, _SECTION) | {
        "velocity": state["flue_velocity"],
        "gas": str(_furnace(state).combustion.products),
        "gas_temperature": state["furnace_exit_temperature"],
        "wall_temperature": state["water_temperature"],
    }


def _stack(state: State) -> dict[str, float]:
    from ....handcalc._boiler import checked_efficiency, hottest
    from ....handcalc._water_tube_boiler import Flue, screen_area
    from ....physics.combustion import efficiency_by_losses
    from ....physics.dew_point import water_dew_point

    furnace, wall, entering = _furnace(state), _wall(state), state["furnace_exit_temperature"]
    gas = furnace.combustion.products
    soot = state["soot_thickness"] / state["soot_conductivity"]
    flue = build(Flue, state, gas=gas, wall=wall, soot_resistance=soot)
    found = flue.cool(entering, state["flue_units"])
    cooled, air = found["stack_temperature"], state["air_temperature"]
    loss = furnace.combustion.exit_gas_loss(cooled, air, unburnt=furnace.unburnt_loss)
    others = {name: state[f"{name}_loss"] for name in ("chemical", "unburnt", "casing")}
    casing_heat = furnace.casing_loss * state["fuel_heat"]
    if (margin := found["coldest_metal_temperature"] - water_dew_point(gas)) < 0:
        warnings.warn(f"the flue's last tubes are {-margin:.0f} K below the dew point, and will corrode", stacklevel=2)
    return {
        **found,
        **hottest([("furnace", wall, state["furnace_peak_heat_flux"]), ("flue", wall, found["flue_peak_heat_flux"])]),
        "stack_loss": loss,
        "efficiency": checked_efficiency(float(efficiency_by_losses(loss, **others))),
        "draught": state["flue_pressure_drop"] + flue.other_losses(entering, cooled, air),
        "casing_heat": casing_heat,
        "energy_imbalance": abs((state["furnace_heat"] + found["flue_heat"] - casing_heat) / state["power"] - 1),
        "dew_point_margin": margin,
        "heating_surface": screen_area(furnace) + flue.area,
    }


STEPS = (
    _firing,
    Stage(
        "furnace",
        _GRATE_FURNACE,
        lambda state: copied(state, _FIRED) | {"fuel_flow": state["fuel_flow"]},
        {
            "furnace_units": Reading(
                "exit_temperature", 0.35, convert=lambda run: _units(run, "adiabatic_temperature", "water_temperature")
            ),
            "furnace_peak_heat_flux": Reading("peak_heat_flux", 1.0),
        },
    ),
    _furnace_exit,
    Stage(
        "flue",
        _CHANNEL,
        _flue_settings,
        {
            "flue_units": Reading(
                "exit_temperature", 0.35, 0.25, 0.15, lambda run: _units(run, "gas_temperature", "wall_temperature")
            ),
            "flue_pressure_drop": Reading("pressure_drop", 0.4, 0.25, 0.15),
        },
    ),
    _stack,
)


def check(design: State) -> None:
    """Refuse a coal, a wall or a flue that cannot exist."""
    _furnace(design)
    _wall(design)
    _CHANNEL.design(copied(design, FLUE))
