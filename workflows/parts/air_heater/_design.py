"""From the whole heater's parameters to its `AirHeater`."""

from __future__ import annotations

from ....handcalc.air_heater import AirHeater
from ....handcalc.air_heater_fouling import deposit_on_day
from ....handcalc.air_heater_tubes import Tubes
from ...core.parameters import Design, build
from ..air_heater_cell._design import check as check_shared
from ..air_heater_cell._design import check_deposit, combustion_of


def check(design: Design) -> None:
    given = [name for name in ("deposit_thickness", "days", "measured_exit_temperature") if design[name]]
    if len(given) > 1:
        raise ValueError(f"{given[1]}: it sets the deposit, and so does {given[0]}; give only one of them")
    check_shared(design)
    check_deposit(build(Tubes, design), deposit_on_day(design["days"]), "days")


def whole_heater(design: Design) -> AirHeater:
    deposit = float(design["deposit_thickness"] or deposit_on_day(design["days"]))
    gas = combustion_of(design).products
    return build(AirHeater, design, tubes=build(Tubes, design), gas=gas, deposit_thickness=deposit)


def slice_heater(design: Design) -> AirHeater:
    """The heater for CFD of the whole slice, which must know its deposit before it is solved."""
    if design["measured_exit_temperature"]:
        raise ValueError("measured_exit_temperature: a slice cannot infer its deposit; give deposit_thickness instead")
    return whole_heater(design)
