"""A validation as a page of its own, or as a section of a study's report."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..reports import Cell, Chart, Page, Quantity
from ..reports.chart import BLUE, COLOURS, GREY, ORANGE
from ..reports.page import Tone
from . import sentences as wording
from .findings import ASSUMED_TOLERANCE, LEAST_TOLERANCE, Finding, Validation
from .verdicts import CONTRADICTED, SUPPORTED, percentage

_TONES: dict[str, Tone] = {SUPPORTED: "good", CONTRADICTED: "bad"}
_RULES = (
    "An error is the method's value over the run's, less one. A run conflicts with a method if no value within the "
    "run's band comes within the method's allowed error.",
    "Contradicted: most runs in the range conflict with it.",
    "Supported: none does, and both the rms error and the band are within the allowed error.",
    "Cannot tell: anything else.",
    f"The allowed error is the one that the source states, but at least {percentage(LEAST_TOLERANCE)}; "
    f"where none is stated, {percentage(ASSUMED_TOLERANCE)}.",
    "A method's verdict is the worst of those inside its source's range.",
    "A refit's intervals show the runs' scatter alone; the band applies on top.",
)


def write_page(validation: Validation, path: Path) -> None:
    page = Page(f"Validation of {validation.part}", wording.title(validation))
    page.section("Verdicts")
    for verdict, names in wording.by_verdict(validation).items():
        page.note("; ".join(names), _TONES.get(verdict, "warning"), lead=f"{verdict.capitalize()}:")
    add_findings(page, validation)
    page.section("Each method")
    for finding in validation.findings:
        _add_method(page, finding, validation.reference)
    page.section("How verdicts are given")
    page.bullets(_RULES)
    page.write(path)


def add_findings(page: Page, validation: Validation) -> None:
    """The table of verdicts, a chart of the errors in each output, and the warnings."""
    header, rows = wording.verdict_table(validation)
    page.table(
        [name.capitalize() for name in header],
        [[*row[:-1], Cell(row[-1], _TONES.get(row[-1], "warning"))] for row in rows],
        caption=f"The band is the uncertainty of the {validation.reference}. A * marks a figure that is assumed.",
    )
    alike: dict[tuple[str, str], list[Finding]] = {}
    for finding in validation.findings:
        alike.setdefault((finding.output, finding.axis), []).append(finding)
    page.charts(_errors(findings, validation.reference) for findings in alike.values())
    for warning in validation.warnings:
        page.note(f"{warning[0].upper()}{warning[1:]}.")


def _axis(findings: list[Finding]) -> Quantity:
    positions = [point.position for finding in findings for point in finding.points]
    return Quantity.of(findings[0].axis, findings[0].axis_unit, positions)


def _errors(findings: list[Finding], reference: str) -> Chart:
    axis, widest = _axis(findings), 100 * max(finding.band.total for finding in findings)
    beyond = any(not point.in_range for finding in findings for point in finding.points)
    chart = Chart(
        Quantity(findings[0].output).title,
        axis.label,
        f"Error against {reference}, %",
        caption="Hollow points lie beyond the source's range." if beyond else "",
    )
    chart.draw(lambda axes: axes.axhspan(-widest, widest, color=GREY, alpha=0.35, lw=0, label=f"Band of {reference}"))
    for at, finding in enumerate(findings):
        label, colour, marker = finding.name, COLOURS[at % len(COLOURS)], "osD^v"[at % 5]
        for inside in (True, False):
            if points := [point for point in finding.points if point.in_range == inside]:
                x, y = axis([point.position for point in points]), [100 * point.error for point in points]
                chart.points(x, y, label, colour=colour, marker=marker, hollow=not inside)
                label = ""
    return chart.level(0)


def _add_method(page: Page, finding: Finding, reference: str) -> None:
    page.heading(wording.label(finding))
    page.note(f"{finding.reason}.", _TONES.get(finding.verdict, "warning"), lead=f"{finding.verdict.capitalize()}:")
    facts = {
        "Equation": finding.equation,
        "Definitions": finding.definitions,
        "Source": finding.source,
        "Band": wording.band_shares(finding.band),
        "Refit": wording.refit_line(finding.refit) if finding.refit else "",
    }
    page.bullets(f"{name}: {text}" for name, text in facts.items() if text)
    x, observed, predicted = np.array([(p.position, p.observed, p.predicted) for p in finding.points]).T
    axis, quantity = _axis([finding]), Quantity.of(finding.output, finding.unit, observed)
    lower, upper = (quantity(observed * (1 + side * finding.band.total)) for side in (-1, 1))
    chart = Chart(finding.name, axis.label, quantity.label)
    chart.points(axis(x), quantity(observed), f"{reference}, with the band", lower=lower, upper=upper, colour=BLUE)
    page.charts([chart.points(axis(x), quantity(predicted), "the method", colour=ORANGE, marker="x")])
