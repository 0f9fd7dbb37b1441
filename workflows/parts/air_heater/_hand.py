"""The results of the by-height model, whether its air side comes from a correlation or from CFD."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....handcalc.air_heater import Rating, rate
from ....handcalc.air_heater_boiler import Boiler
from ....handcalc.air_heater_fouling import CEMENTING_MARGIN, LAST_RECORD, day_of_deposit
from ....handcalc.air_heater_results import by_height, infer_deposit, summary
from ....handcalc.air_heater_rods import Rods
from ....handcalc.air_heater_tubes import AirSide
from ....physics.arrays import quiet
from ...core.parameters import Design, build
from ...core.result import Result
from ..air_heater_cell._design import coal_of
from ._air_side import air_side_of
from ._design import flows_of, pace_of, whole_heater

BORROWED_GROWTH = (
    "the days to cleaning follow the growth curve of Semey CHP-1, not that of your plant; "
    "`boilerlab forecast` learns yours from a log"
)


def heater_by_hand(design: Design) -> Result:
    air_side, warnings = air_side_of(whole_heater(design), design["air_side"])
    result = rate_heater(design, air_side)
    return replace(result, warnings=[*warnings, *result.warnings])


def boiler_outputs(design: Design, outputs: dict[str, float]) -> dict[str, float]:
    boiler = build(Boiler, design, coal=coal_of(design))
    flows = flows_of(design)
    used = {"gas_mass_flow": flows["gas_flow"], "air_mass_flow": flows["air_flow"]}
    return used | boiler.outputs(outputs["gas_exit_temperature"], outputs["coldest_metal_temperature"])


def rate_heater(design: Design, air_side: AirSide) -> Result:
    heater = whole_heater(design)
    if design["measured_exit_temperature"]:
        heater = replace(heater, deposit_thickness=infer_deposit(heater, air_side, design["measured_exit_temperature"]))
    rating = rate(heater, air_side)
    outputs = summary(rating) | Rods(rating).outputs() | _cleaning(rating, design["critical_deposit"], pace_of(design))
    outputs |= boiler_outputs(design, outputs)
    profiles = by_height(rating)
    cementing = profiles["metal_temperature_by_height"] < outputs["acid_dew_point"] + CEMENTING_MARGIN
    outputs["cementing_length"] = float(np.mean(cementing) * heater.length)
    curves = {name: values.tolist() for name, values in profiles.items()}
    return Result(outputs, warnings=_warnings(design, outputs), curves=curves)


def _cleaning(rating: Rating, critical: float, pace: float) -> dict[str, float]:
    heater = rating.heater
    critical = min(critical, heater.tubes.thickest_deposit)
    with quiet():
        due = rate(replace(heater, deposit_thickness=critical), rating.air_side)
    return {
        "cold_end_deposit": heater.deposit_thickness,
        "mean_deposit": float(rating.deposit.mean()),
        "cleaning_day": day_of_deposit(critical) / pace,
        "days_to_cleaning": (day_of_deposit(critical) - day_of_deposit(heater.deposit_thickness)) / pace,
        "cleaning_exit_temperature": due.gas_exit_temperature,
    }


def _warnings(design: Design, outputs: dict[str, float]) -> list[str]:
    warnings = []
    if outputs["dew_point_margin"] < 0:
        warnings.append(f"the coldest metal is {-outputs['dew_point_margin']:.0f} K below the acid dew point")
    if outputs["days_to_cleaning"] < 0:
        warnings.append("the deposit is thicker than critical_deposit: cleaning is overdue")
    if outputs["cold_end_deposit"]:
        warnings.append(BORROWED_GROWTH)
    if max(outputs["cold_end_deposit"], design["critical_deposit"]) > LAST_RECORD:
        warnings.append(
            f"the growth curve of Semey CHP-1 ends at {LAST_RECORD * 1e3:g} mm; later days are extrapolated"
        )
    if design["air_leakage"] and not design["fuel_flow"]:
        warnings.append("air_leakage has no effect without fuel_flow")
    return warnings
