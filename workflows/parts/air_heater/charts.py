"""An air heater's operating charts: against load, height and days since cleaning, clean and fouled."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ....handcalc.air_heater_fouling import day_of_deposit, deposit_on_day
from ....handcalc.air_heater_tubes import Tubes
from ...core.parameters import build
from ...core.result import Result
from ...reports import Chart, Fact, Page
from ...reports.chart import BLUE, ORANGE, RED
from ...single.hand import hand

LOADS = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
_PART = "air-heater"
_CLEAN = {"deposit_thickness": 0.0, "days": 0.0, "measured_exit_temperature": 0.0}
_COLOURS = {"clean": BLUE, "fouled": ORANGE}
_ZERO_CELSIUS = 273.15


@dataclass(frozen=True)
class Operation:
    """Load scales both flows; the inlet temperatures stay. Days are at the given flows."""

    given: Result
    by_load: dict[str, list[Result]]
    """``clean`` and ``fouled``, at each of `LOADS`. Fouled is the given deposit or, if there is none, the critical."""
    by_day: list[Result]

    @property
    def warnings(self) -> list[str]:
        worst = self.by_load["fouled"][0]
        return [*self.given.warnings, *(f"fouled and at half load, {warning}" for warning in worst.warnings)]

    def to_dict(self) -> dict[str, object]:
        def columns(results: list[Result]) -> dict[str, list[float]]:
            return {name: [result.outputs[name] for result in results] for name in results[0].outputs}

        return {
            "inputs": self.given.inputs,
            "outputs": self.given.outputs,
            "warnings": self.warnings,
            "by_load": {"load": LOADS, **{state: columns(results) for state, results in self.by_load.items()}},
            "by_height": {state: results[-1].curves for state, results in self.by_load.items()},
            "by_day": {"day": _days(self.by_day), **columns(self.by_day)},
        }


def operate(values: Mapping[str, object] | None = None) -> Operation:
    """Rate an air heater over its loads and over one cycle between cleanings."""
    given = hand(_PART, values)
    clean, critical = (
        given.inputs | _CLEAN,
        min(given.inputs["critical_deposit"], build(Tubes, given.inputs).thickest_deposit),
    )
    by_load = {
        state: [
            hand(_PART, clean | {"deposit_thickness": deposit} | {n: clean[n] * load for n in ("gas_flow", "air_flow")})
            for load in LOADS
        ]
        for state, deposit in (("clean", 0.0), ("fouled", given.outputs["cold_end_deposit"] or critical))
    }
    by_day = [hand(_PART, clean | {"deposit_thickness": deposit}) for deposit in _deposits(critical)]
    return Operation(given, by_load, by_day)


def _deposits(critical: float) -> list[float]:
    return [*(deposit_on_day(day) for day in np.linspace(0, day_of_deposit(critical), 16)[:-1]), critical]


def _days(results: list[Result]) -> list[float]:
    return [result.outputs["cleaning_day"] - result.outputs["days_to_cleaning"] for result in results]


def write_charts(operation: Operation, path: str | Path) -> Path:
    """One self-contained HTML page."""
    outputs, inputs = operation.given.outputs, operation.given.inputs
    fouled = operation.by_load["fouled"][-1].outputs["cold_end_deposit"]
    flows = f"{inputs['gas_flow']:g} kg/s of gas and {inputs['air_flow']:g} kg/s of air"
    page = Page(
        "Air heater: operating charts", f"Full load is {flows}. Fouled is {fouled * 1e3:.2g} mm at the cold end."
    )
    page.facts(
        [
            Fact(
                "Gas exit now",
                _celsius(outputs["gas_exit_temperature"]),
                f"{outputs['cold_end_deposit'] * 1e3:.2g} mm of deposit",
            ),
            Fact("Clean at a gas exit of", _celsius(outputs["cleaning_exit_temperature"]), "at full load"),
            Fact("Days left", f"{outputs['days_to_cleaning']:.0f}", f"of a cycle of {outputs['cleaning_day']:.0f}"),
            Fact("Boiler efficiency", f"{outputs['efficiency'] * 100:.1f} %", "by losses"),
        ]
    )
    for warning in operation.warnings:
        page.note(warning[0].upper() + warning[1:] + ".")
    page.section("Against load")
    page.text("Load scales both flows. The inlet temperatures, the excess air and the other losses stay as given.")
    page.charts(_load_charts(operation))
    page.section("By height")
    page.charts(_height_charts(operation))
    page.section("The day to clean")
    page.text("The deposit grows as it did at Semey CHP-1 at full load. Another coal or plant will differ.")
    page.charts(_day_charts(operation))
    return page.write(path)


def chart_page(values: Mapping[str, object], path: Path) -> dict[str, object]:
    """Write the charts of the heater that `values` describe, and return their numbers."""
    operation = operate(values)
    return {**operation.to_dict(), "page": write_charts(operation, path)}


def _celsius(kelvin: float) -> str:
    return f"{kelvin - _ZERO_CELSIUS:.0f} °C"


def _shown(values: list[float], unit: str) -> np.ndarray:
    return np.array(values) * {"%": 100, "mm": 1e3}.get(unit, 1) - (_ZERO_CELSIUS if unit == "°C" else 0)


def _load_charts(operation: Operation) -> list[Chart]:
    charts = []
    for name, title, unit in (
        ("gas_exit_temperature", "Gas exit temperature", "°C"),
        ("efficiency", "Boiler efficiency", "%"),
        ("air_exit_temperature", "Hot air", "°C"),
        ("gas_pressure_drop", "Pressure drop of the gas", "Pa"),
    ):
        charts.append(Chart(title, "Load, %", unit))
        for state, results in operation.by_load.items():
            values = _shown([result.outputs[name] for result in results], unit)
            charts[-1].line(np.multiply(LOADS, 100), values, state, colour=_COLOURS[state])
    return charts


def _height_charts(operation: Operation) -> list[Chart]:
    charts = []
    for name, title, unit in (
        ("metal_temperature_by_height", "Metal of the coldest tube", "°C"),
        ("coefficient_by_height", "Overall coefficient", "W/(m² K)"),
        ("deposit_by_height", "Deposit", "mm"),
    ):
        charts.append(Chart(title, unit, "Height above the gas exit, m"))
        for state, results in operation.by_load.items():
            for result, label in ((results[-1], state), (results[0], f"{state}, half load")):
                if label == state or unit != "mm":
                    values, heights = _shown(result.curves[name], unit), result.curves["height"]
                    charts[-1].line(values, heights, label, colour=_COLOURS[state], dashed=label != state)
    dew_point = operation.given.outputs["acid_dew_point"] - _ZERO_CELSIUS
    charts[0].level(dew_point, "acid dew point", vertical=True, colour=RED)
    return charts


def _day_charts(operation: Operation) -> list[Chart]:
    charts = []
    for name, title, unit in (
        ("gas_exit_temperature", "Gas exit temperature", "°C"),
        ("cold_end_deposit", "Deposit at the cold end", "mm"),
    ):
        values = _shown([result.outputs[name] for result in operation.by_day], unit)
        chart = Chart(title, "Days since cleaning", unit).line(_days(operation.by_day), values)
        charts.append(chart.level(values[-1], "time to clean", colour=RED))
    return charts
