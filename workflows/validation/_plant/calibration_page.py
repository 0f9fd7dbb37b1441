"""The folder of a calibration: its page, its residuals and its result."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd

from ....surrogate import write_table
from ....surrogate._calibration import Fit
from ...core.files import output_file, to_json, write_output
from ...core.parameters import Output, Parameter
from ...reports import Chart, Fact, Page, Quantity, figures
from ...reports.chart import GREY
from ...reports.wording import counted
from .calibration import Calibration
from .measurements import Measurements
from .subject import Subject

MARKER = ".boilerlab-calibration"
PAGE = "report.html"
_MOST_INPUTS = 4


def write_folder(folder: Path, result: Calibration, subject: Subject, rows: Measurements, found: Fit) -> None:
    """A file in the folder that the user has edited is kept, and the result's warnings then say so."""
    table = pd.DataFrame({"line": rows.lines} | {name: [each[name] for each in rows.designs] for name in rows.inputs})
    calculated = found.predict(found.values)
    for column, name in enumerate(rows.outputs):
        table[f"{name}_measured"], table[f"{name}_fitted"] = rows.values[:, column], calculated[:, column]
        table[f"{name}_residual"] = found.errors[:, column]
    _page(result, subject, rows, found).write(folder / PAGE)
    with output_file(folder / "residuals.csv", result.warnings) as draft:
        write_table(table, draft)
    write_output(folder / "calibration.json", to_json(result.to_dict()), result.warnings)


def _quantity(subject: Subject, declared: Parameter | Output, values: np.ndarray) -> Quantity:
    celsius = not declared.difference and subject.part is not None
    return Quantity.of(declared.name, declared.unit, values, temperature=celsius)


def _page(result: Calibration, subject: Subject, rows: Measurements, found: Fit) -> Page:
    method = "its hand method" if result.method == "hand" else "a surrogate"
    page = Page(f"Calibration of {result.part}", f"Fitted to {counted(len(rows.lines), 'row')}, by {method}.")
    facts = []
    for name, each in result.parameters.items():
        shown = _quantity(subject, subject.parameters[name], np.array([each.value, each.lower, each.upper]))
        fixed = each.bounded and not any(name in pair for pair in result.inseparable)
        detail = f"95 %: {shown.span(each.lower, each.upper)}" + ("" if fixed else ". The data do not fix it")
        facts.append(Fact(shown.title, shown.text(each.value), detail, "" if fixed else "warning"))
    page.facts(facts)
    for warning in result.warnings:
        first = warning.partition(" ")[0]
        page.note(
            f"{warning if first in (*subject.parameters, *subject.outputs) else warning[0].upper() + warning[1:]}."
        )
    page.text(result.errors_held)
    page.text("To use the fitted values, add these settings to any command:")
    page.code(" ".join(f"-s {name}={value:.6g}" for name, value in result.values.items()))
    for column, name in enumerate(rows.outputs):
        shown, agreement = _quantity(subject, subject.outputs[name], found.measured[:, column]), result.outputs[name]
        page.section(shown.title)
        page.text(
            f"The fit misses {counted(agreement.readings, 'reading')} by {shown.difference(agreement.rms)} rms. "
            f"With the starting values, it missed them by {shown.difference(agreement.rms_before)}. A residual is the "
            "measured value minus the fitted one. Residuals should scatter evenly about zero: a slope or a wave means "
            "that the model lacks something."
        )
        page.charts(_charts(subject, rows, found, column, shown))
    page.section("What was fitted")
    page.table(["Quantity", "Column of the log"], result.columns.items())
    page.table(["Setting", "Value, SI"], result.settings.items(), caption="Other parameters keep their defaults.")
    names = list(result.parameters)
    page.table(
        ["Pair of parameters", "Correlation"],
        [
            (f"{a} and {b}", figures(result.correlations[a][b], 3))
            for at, a in enumerate(names)
            for b in names[at + 1 :]
        ],
        caption="Near 1 or −1, a change in one of the pair can be made up for by the other.",
    )
    return page


def _charts(subject: Subject, rows: Measurements, found: Fit, column: int, shown: Quantity) -> list[Chart]:
    kept = np.isfinite(found.measured[:, column])
    measured, errors = found.measured[kept, column], found.errors[kept, column]
    unit = "K" if shown.offset else shown.unit
    parity = Chart(
        "Measured against fitted", *(f"{word}, {shown.unit}".rstrip(", ") for word in ("Fitted", "Measured"))
    )
    against = {"Line of the log": ("in the log's order", rows.lines[kept])}
    for name in [name for name in rows.inputs if subject.parameters[name].numeric]:
        values = np.array([design[name] for design in rows.designs], dtype=float)[kept]
        if np.ptp(values) and len(against) <= _MOST_INPUTS:
            quantity = _quantity(subject, subject.parameters[name], values)
            against[quantity.label] = f"against {quantity.words}", quantity(values)
    return [
        parity.points(shown(measured - errors), shown(measured)).diagonal(),
        *(
            Chart(f"Residuals {words}", label, f"Residual, {unit}".rstrip(", "))
            .level(0, colour=GREY, dash="solid")
            .points(values, errors * shown.factor)
            for label, (words, values) in against.items()
        ),
    ]
