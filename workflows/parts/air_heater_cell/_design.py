"""From the parameters of the air heater, or of its cell, to the by-height model."""

from __future__ import annotations

import math

from ....geometry.air_heater import Slice
from ....geometry.air_heater_blocks import Bank
from ....handcalc.air_heater import AirHeater
from ....handcalc.air_heater_fouling import deposit_on_day
from ....handcalc.air_heater_tubes import Tubes
from ....physics.coals import parse_coal
from ....physics.combustion import Combustion
from ....physics.fuels import Coal
from ....physics.gas import AIR, Gas
from ...core.parameters import Design, build

_LEAST_DIFFERENCE = 20.0
_LEAST_ROD_CONDUCTIVITY = 0.005


def coal_of(design: Design) -> Coal:
    try:
        return parse_coal(design["coal"])
    except ValueError as error:
        raise ValueError(f"coal: {error}") from None


def _gas(design: Design) -> Gas:
    return Combustion(coal_of(design), design["excess_air"]).products


def check(design: Design) -> None:
    """Of either part."""
    build(Bank, design)
    coal_of(design)
    if design["gas_temperature"] < design["air_temperature"] + _LEAST_DIFFERENCE:
        raise ValueError(f"gas_temperature: give at least {_LEAST_DIFFERENCE:g} K more than air_temperature")
    if 0 < design["rod_conductivity"] < _LEAST_ROD_CONDUCTIVITY:
        raise ValueError(f"rod_conductivity: give 0, for rod_rule, or at least {_LEAST_ROD_CONDUCTIVITY} W/(m K)")
    given = [name for name in ("deposit_thickness", "days", "measured_exit_temperature") if design.get(name)]
    if len(given) > 1:
        raise ValueError(f"{given[1]}: it sets the deposit, and so does {given[0]}; give only one of them")
    tubes = build(Tubes, design)
    bore, thickest = tubes.bore(), tubes.thickest_deposit
    if _deposit(design) > thickest:
        raise ValueError(
            f"{given[0]}: {_deposit(design) * 1e3:.3g} mm of deposit all but blocks a bore of {bore * 1e3:.3g} mm; "
            f"stay below {math.floor(thickest * 1e4) / 10:g} mm"
        )


def _deposit(design: Design) -> float:
    return float(design["deposit_thickness"] or deposit_on_day(design.get("days", 0)))


def whole_heater(design: Design) -> AirHeater:
    return build(AirHeater, design, tubes=build(Tubes, design), gas=_gas(design), deposit_thickness=_deposit(design))


def cell_heater(design: Design) -> AirHeater:
    """A cell is a heater of one pass, one transverse pitch wide."""
    tubes, gas = build(Tubes, design), _gas(design)
    tube_flow = gas.density(design["gas_temperature"]) * design["gas_velocity"] * math.pi / 4 * tubes.bore() ** 2
    air_flow = AIR.density(design["air_temperature"]) * design["air_velocity"] * tubes.gap * design["length"]
    flows = {"gas_flow": float(tube_flow * design["rows"]), "air_flow": float(air_flow)}
    return build(AirHeater, design, tubes=tubes, gas=gas, columns=1, passes=1, deposit_profile="uniform", **flows)


def heater_of(design: Design) -> AirHeater:
    """Of either part."""
    return whole_heater(design) if "passes" in design else cell_heater(design)


def shape(design: Design) -> Slice:
    if design.get("measured_exit_temperature"):
        raise ValueError("measured_exit_temperature: a slice cannot infer its deposit; give deposit_thickness instead")
    wall_functions = design["turbulence_model"] in ("kEpsilon", "realizableKE", "RNGkEpsilon")
    return build(Slice, design, bank=build(Bank, design), passes=design.get("passes", 1), wall_functions=wall_functions)
