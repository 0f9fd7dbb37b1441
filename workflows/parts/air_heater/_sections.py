"""The sections that the operator's page has with or without a plant's log."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...reports import Cell, Chart, Page
from ...reports.chart import BLUE, ORANGE, RED
from ._operation import LOADS, Operation

_STYLES: dict[str, dict[str, Any]] = {
    "clean": {"colour": BLUE, "dash": "solid"},
    "fouled": {"colour": ORANGE, "dash": "dashed"},
    "clean, half load": {"colour": BLUE, "dash": "dotted", "marker": "o"},
    "fouled, half load": {"colour": ORANGE, "dash": "dash-dot", "marker": "s"},
}
_ZERO_CELSIUS = 273.15


def celsius(kelvin: float) -> str:
    return f"{kelvin - _ZERO_CELSIUS:.0f}\u00a0°C"


def shown(values: ArrayLike, unit: str) -> np.ndarray:
    """SI values in the unit of a chart's axis."""
    return np.asarray(values) * {"%": 100, "mm": 1e3}.get(unit, 1) - (_ZERO_CELSIUS if unit == "°C" else 0)


def new_page(operation: Operation) -> Page:
    outputs = operation.given.outputs
    flows = f"{outputs['gas_mass_flow']:.4g} kg/s of gas and {outputs['air_mass_flow']:.4g} kg/s of air"
    return Page("Air heater: operating charts", f"Made on {dt.date.today()}. Full load is {flows}.")


def add_warnings(page: Page, warnings: Iterable[str]) -> None:
    for warning in warnings:
        page.note(f"{warning if '_' in warning.partition(' ')[0] else warning[0].upper() + warning[1:]}.")


def add_cleaning_by_load(page: Page, table: Mapping[str, Sequence[Any]], caption: str) -> None:
    """`table` is like `Operation.cleaning`. It may also have the ends of the cleaning temperature's interval."""
    loads, due = shown(table["load"], "%"), table["cleaning_exit_temperature"]
    lower, upper = (table.get(f"cleaning_exit_temperature_{end}") for end in ("lower", "upper"))
    page.section("When to clean, by load")
    page.text("Find the present load. Clean the heater when the gas exit reaches the temperature beside it.")
    rows = [
        (
            f"{loads[at]:.0f}\u00a0%",
            Cell(celsius(due[at]), detail=f"± {(upper[at] - lower[at]) / 2:.1f} K" if lower and upper else ""),
            celsius(table["clean_exit_temperature"][at]),
            "–" if table["cleaning_day"][at] is None else f"{table['cleaning_day'][at]:.0f}",
        )
        for at in reversed(range(len(loads)))
    ]
    page.table(
        ["Load", "Clean at a gas exit of", "Just after cleaning", "Days between cleanings"], rows, caption=caption
    )
    chart = Chart("Gas exit at which to clean", "Load, %", "°C")
    if lower and upper:
        chart.band(loads, shown(lower, "°C"), shown(upper, "°C"), colour=RED)
    chart.line(loads, shown(due, "°C"), "time to clean", colour=RED, dash="dash-dot", marker="^")
    page.charts([chart.line(loads, shown(table["clean_exit_temperature"], "°C"), "clean", **_STYLES["clean"])])


def add_model_sections(page: Page, operation: Operation, remark: str = "") -> None:
    fouled = operation.by_load["fouled"][-1].outputs["cold_end_deposit"]
    page.section("Against load")
    page.text(
        f"Fouled is {fouled * 1e3:.2g} mm at the cold end. Load scales both flows. The inlet temperatures, the excess "
        f"air and the other losses stay as given. {remark}".strip()
    )
    page.charts(_load_charts(operation))
    page.section("By height")
    page.charts(_height_charts(operation))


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
            values = shown([result.outputs[name] for result in results], unit)
            charts[-1].line(shown(LOADS, "%"), values, state, **_STYLES[state])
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
                if label == state or unit != "mm" or result.curves[name] != results[-1].curves[name]:
                    charts[-1].line(shown(result.curves[name], unit), result.curves["height"], label, **_STYLES[label])
    dew_point = operation.given.outputs["acid_dew_point"] - _ZERO_CELSIUS
    charts[0].level(dew_point, "acid dew point", vertical=True, colour=RED, dash="long")
    return charts
