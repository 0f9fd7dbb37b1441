"""The numbers behind the operator's charts: the heater over its loads, and over one cycle between cleanings."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....handcalc.air_heater_fouling import day_of_deposit, deposit_on_day, fouling_drive
from ....handcalc.air_heater_tubes import Tubes
from ...core.parameters import build
from ...core.result import Result
from ...single.hand import hand

LOADS = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
STATES = ("deposit_thickness", "days", "measured_exit_temperature")
"""The parameters that each say how fouled the heater is."""
_PART = "air-heater"


@dataclass(frozen=True)
class Operation:
    """The result of `operate`. Load scales both flows, and leaves the inlet temperatures. Days are at full load."""

    given: Result
    by_load: dict[str, list[Result]]
    """``clean`` and ``fouled``, at each of `LOADS`. Fouled is the given deposit or, if there is none, the critical."""
    by_day: list[Result]

    @property
    def warnings(self) -> list[str]:
        worst = [warning for warning in self.by_load["fouled"][0].warnings if "Semey" not in warning]
        return [*self.given.warnings, *(f"fouled and at half load, {warning}" for warning in worst)]

    @property
    def days(self) -> list[float]:
        """The days since cleaning of each of `by_day`."""
        return [result.outputs["cleaning_day"] - result.outputs["days_to_cleaning"] for result in self.by_day]

    @property
    def cleaning(self) -> dict[str, list[Any]]:
        """For each load: the gas exit when clean, that at which to clean, and the days between cleanings."""
        clean = _columns(self.by_load["clean"])
        drive = fouling_drive(np.array(clean["coldest_metal_temperature"]), clean["acid_dew_point"][0])
        return {
            "load": list(LOADS),
            "clean_exit_temperature": clean["gas_exit_temperature"],
            "cleaning_exit_temperature": clean["cleaning_exit_temperature"],
            "cleaning_day": (clean["cleaning_day"][-1] * drive[-1] / drive).tolist(),
        }

    def to_dict(self) -> dict[str, object]:
        return {
            "inputs": self.given.inputs,
            "outputs": self.given.outputs,
            "warnings": self.warnings,
            "cleaning": self.cleaning,
            "by_load": {"load": LOADS, **{state: _columns(results) for state, results in self.by_load.items()}},
            "by_height": {state: results[-1].curves for state, results in self.by_load.items()},
            "by_day": {"day": self.days, **_columns(self.by_day)},
        }


def _columns(results: list[Result]) -> dict[str, list[float]]:
    return {name: [result.outputs[name] for result in results] for name in results[0].outputs}


def operate(values: Mapping[str, object] | None = None) -> Operation:
    """Rate an air heater over its loads and over one cycle between cleanings. `values` describe it at full load."""
    given = hand(_PART, values)
    clean = given.inputs | dict.fromkeys(STATES, 0.0)
    critical = min(clean["critical_deposit"], build(Tubes, clean).thickest_deposit)
    flows = ("fuel_flow",) if clean["fuel_flow"] else ("gas_flow", "air_flow")
    by_load = {
        state: [
            hand(_PART, clean | {"deposit_thickness": deposit} | {name: clean[name] * load for name in flows})
            for load in LOADS
        ]
        for state, deposit in (("clean", 0.0), ("fouled", given.outputs["cold_end_deposit"] or critical))
    }
    deposits = [*(deposit_on_day(day) for day in np.linspace(0, day_of_deposit(critical), 16)[:-1]), critical]
    return Operation(given, by_load, [hand(_PART, clean | {"deposit_thickness": deposit}) for deposit in deposits])
