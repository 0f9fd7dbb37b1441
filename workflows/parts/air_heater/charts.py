"""An air heater's operating charts: when to clean at each load, and its state against load, height and time."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from pathlib import Path

from ...reports import Chart, Fact, Page
from ...reports.chart import RED
from ...single.hand import hand
from . import COMPONENT as HEATER
from ._hand import BORROWED_GROWTH
from ._operation import LOADS, STATES, Operation, operate
from ._sections import add_cleaning_by_load, add_model_sections, add_warnings, celsius, new_page, shown

__all__ = ["LOADS", "Operation", "chart_page", "operate", "write_charts"]


def write_charts(operation: Operation, path: str | Path) -> Path:
    """Write the charts as one HTML page that needs no other file. The given deposit is taken to be today's."""
    outputs, page = operation.given.outputs, new_page(operation)
    deposit, left = outputs["cold_end_deposit"], outputs["days_to_cleaning"]
    due, half = dt.date.today() + dt.timedelta(round(left)), operation.cleaning["cleaning_exit_temperature"][0]
    state = f"{deposit * 1e3:.2g} mm of deposit" if deposit else "taken to be clean"
    page.facts(
        [
            Fact("Gas exit today", celsius(outputs["gas_exit_temperature"]), f"at full load, {state}"),
            Fact(
                "Clean at a gas exit of",
                celsius(outputs["cleaning_exit_temperature"]),
                f"at full load, but {celsius(half)} at half load",
            ),
            Fact(
                "Days left" if left >= 0 else "Days overdue",
                f"{abs(left):.0f}",
                f"at full load: due on {due}, day {outputs['cleaning_day']:.0f} of the cycle",
                "" if left >= 0 else "bad",
            ),
            Fact("Boiler efficiency", f"{outputs['efficiency'] * 100:.1f} %", "by losses"),
        ]
    )
    add_warnings(page, dict.fromkeys([BORROWED_GROWTH, *operation.warnings]))
    gas, air = (celsius(operation.given.inputs[f"{name}_temperature"]) for name in ("gas", "air"))
    caption = f"For gas at {gas} and air at {air} at the inlets. A colder wall fouls faster, by an assumed law."
    add_cleaning_by_load(page, operation.cleaning, caption)
    page.section("The day to clean")
    page.text("At full load, with the growth curve of Semey CHP-1. Another coal or plant will differ.")
    page.charts(_day_charts(operation))
    add_model_sections(page, operation)
    _add_accuracy(page, operation)
    return page.write(path)


def chart_page(values: Mapping[str, object], path: Path) -> dict[str, object]:
    """Write the charts of the heater that `values` describe, and return their numbers."""
    operation = operate(values)
    return {**operation.to_dict(), "date": str(dt.date.today()), "page": write_charts(operation, path)}


def _day_charts(operation: Operation) -> list[Chart]:
    charts, now = [], operation.given.outputs
    for name, title, unit in (
        ("gas_exit_temperature", "Gas exit temperature", "°C"),
        ("cold_end_deposit", "Deposit at the cold end", "mm"),
    ):
        values = shown([result.outputs[name] for result in operation.by_day], unit)
        chart = Chart(title, "Days since cleaning", unit).line(operation.days, values)
        chart.level(values[-1], "time to clean", colour=RED)
        charts.append(chart.mark(now["cleaning_day"] - now["days_to_cleaning"], float(shown(now[name], unit)), "today"))
    return charts


def _add_accuracy(page: Page, operation: Operation) -> None:
    given = operation.given
    flows = {"fuel_flow": 0.0, "gas_flow": given.outputs["gas_mass_flow"], "air_flow": given.outputs["air_mass_flow"]}
    clean = given.inputs | dict.fromkeys(STATES, 0.0) | flows

    def shift(name: str, factor: float) -> str:
        low, high = HEATER.parameter(name).limits or (0, float("inf"))
        changed = hand(HEATER, clean | {name: min(max(clean[name] * factor, low), high)}).outputs
        change = changed["cleaning_exit_temperature"] - given.outputs["cleaning_exit_temperature"]
        return f"{change:+.0f}\u00a0K".replace("-", "−")

    page.section("Accuracy")
    page.text(
        "The temperatures come from a hand calculation, which has not been compared with any plant's readings. Expect "
        "them to be wrong by about 10 K, which can be as much as the whole effect of fouling. Read the gas exit just "
        "after a cleaning, and move the whole table by its difference from the value here.",
        lead="Check these charts against your thermometer.",
    )
    page.bullets(
        [
            f"5 % more air changes the temperature at which to clean by {shift('air_flow', 1.05)}.",
            f"The ash's conductivity is taken as {clean['deposit_conductivity']:g} W/(m K). Half of that changes the "
            f"temperature by {shift('deposit_conductivity', 0.5)}, and twice that by "
            f"{shift('deposit_conductivity', 2)}.",
            "The days come from one other plant, so their error is unknown. With `--measurements` and your own log, "
            "this page gives your plant's temperatures and its date, with an interval.",
        ]
    )
