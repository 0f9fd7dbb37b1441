"""The forecast of the cleaning day, and the operator's page that shows it."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...reports import Chart, Fact, Page
from ...reports.chart import BLUE, GREY, INK, RED
from ...validation._plant.forecasting import Forecast, PlantLog, Span
from ._operation import operate
from ._outlook import Outlook, spread
from ._sections import add_cleaning_by_load, add_model_sections, add_warnings, celsius, new_page, shown


def forecast_heater(values: Mapping[str, object], log: PlantLog, path: Path | None) -> Forecast:
    outlook = Outlook(values, log)
    found = outlook.forecast()
    return found if path is None else replace(found, page=_page(outlook, found).write(path))


def _page(outlook: Outlook, found: Forecast) -> Page:
    operation = operate({**outlook.design, "deposit_thickness": found.deposit.value})
    page, table = new_page(operation), found.by_load
    page.facts(_facts(found))
    page.text(found.summary)
    add_warnings(page, found.warnings)
    inlets = f"gas at {celsius(table['gas_temperature'][-1])} and air at {celsius(table['air_temperature'][-1])}"
    caption = (
        f"As your thermometer reads, with 95 % intervals. They are wide at loads that the log lacks. "
        f"At full load, the inlets are {inlets}."
    )
    add_cleaning_by_load(page, table, caption)
    page.section("The day to clean")
    page.text(
        f"The growth is learnt from {found.readings} readings of your log. The band is the 95 % interval, if the load "
        f"stays at {found.load * 100:.0f} %. Cleanings: {', '.join(found.cleanings)}."
    )
    page.charts(_day_charts(outlook, found))
    offset = f"{abs(found.offset.value):.1f} K {'hotter' if found.offset.value > 0 else 'colder'}"
    add_model_sections(page, operation, f"These are the model's own values: your gas exit reads {offset}.")
    page.section("Accuracy")
    page.text(f"The days' mean readings scatter by {found.scatter:.1f} K about the fitted curve. {found.errors_held}")
    page.text("The deposit is inferred from the temperature, so it is only as right as the ash's assumed conductivity.")
    return page


def _facts(found: Forecast) -> list[Fact]:
    date, left, due = found.cleaning_date, found.days_to_cleaning, found.by_load["cleaning_exit_temperature"]
    overdue = left.value is not None and left.value < 0

    def interval(span: Span, form: str = "") -> str:
        if span.lower is None:
            return "not within two years"
        return f"95 %: {span.lower:{form}} " + ("or later" if span.upper is None else f"to {span.upper:{form}}")

    deposit = Span(*(1e3 * value for value in vars(found.deposit).values()))
    return [
        Fact(
            "Was due on" if overdue else "Clean on", date.value or "No date", interval(date), "bad" if overdue else ""
        ),
        Fact(
            "Days after the last reading",
            "–" if left.value is None else f"{left.value:.0f}",
            interval(left, ".0f"),
        ),
        Fact("Clean at a gas exit of", celsius(due[-1]), f"at full load, but {celsius(due[0])} at half load"),
        Fact("Deposit at the cold end", f"{deposit.value:.1f} mm", interval(deposit, ".1f")),
    ]


def _day_charts(outlook: Outlook, found: Forecast) -> list[Chart]:
    history, readings = outlook.history, outlook.readings
    cleaned, age = history.cleanings[-1], history.now - history.cleanings[-1]
    today = (dt.date.today() - outlook.log.date(cleaned)).days
    days = np.linspace(0, max(1.25 * (found.cleaning_day.value or 2 * age), 1.15 * age, 10), 60)
    levels, axis = np.clip(outlook.levels(cleaned + days), 0, 1), f"Days since the cleaning of {found.cleanings[-1]}"
    corrected, present = shown(outlook.corrected_readings(), "°C"), readings.cycles == len(history.cleanings) - 1
    since = readings.days - history.cleanings[readings.cycles]

    leaving, deposit = (
        Chart("Gas exit, corrected to full load", axis, "°C"),
        Chart("Deposit at the cold end", axis, "mm"),
    )
    if not present.all():
        leaving.points(since[~present], corrected[~present], "earlier cycles", colour=GREY, marker="x", size=3.5)
    leaving.points(since[present], corrected[present], "readings", colour=INK, size=3.5)
    thickest = outlook.response.thickest
    for chart, sample, limit, unit in (
        (leaving, outlook.at_full_load(levels), found.by_load["cleaning_exit_temperature"][-1], "°C"),
        (deposit, levels * thickest, np.median(outlook.critical) * thickest, "mm"),
    ):
        middle, lower, upper = shown(spread(sample), unit)
        chart.band(days, lower, upper).line(days, middle, "forecast", colour=BLUE, dash="solid")
        chart.level(float(shown(limit, unit)), "time to clean", colour=RED)
        day, label = (today, "today") if age - 1 <= today <= days[-1] else (age, "last reading")
        chart.mark(day, float(np.interp(day, days, middle)), label)
    return [leaving, deposit]
