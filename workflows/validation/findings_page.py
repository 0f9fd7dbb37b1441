"""A validation as a page of its own, or as a section of a study's report."""

from __future__ import annotations

from datetime import date
from pathlib import Path

import numpy as np

from ..reports import Cell, Chart, Page, Quantity
from ..reports.chart import BLUE, COLOURS, GREY, ORANGE
from ..reports.page import Tone
from . import sentences as wording
from ._advice import advise
from .findings import ASSUMED_TOLERANCE, LEAST_TOLERANCE, Finding, Validation, shown_axis
from .verdicts import CONTRADICTED, SUPPORTED, percentage

_TONES: dict[str, Tone] = {SUPPORTED: "good", wording.IN_PART: "good", CONTRADICTED: "bad"}
_RULES = (
    "An error is the method's value minus the run's, as a share of the run's. For a temperature, it is a share of the "
    "change that the part makes. The bias is the mean error, and rms is its root mean square.",
    f"The allowed error is the one that the source states, but at least {percentage(LEAST_TOLERANCE)}. "
    f"Where the source states none, it is {percentage(ASSUMED_TOLERANCE)}.",
    "A run conflicts with a method if no value within the run's band comes within the allowed error of the method.",
    "Contradicted: most runs in the range conflict with the method.",
    "Supported: no run conflicts, and both the rms error and the band are within the allowed error.",
    "Cannot tell: anything else.",
    "Supported in part: the method is supported in some of the ranges that its source covers, but not in all.",
    "A refit's intervals hold only the scatter of the runs. The band comes on top of them.",
)


def write_page(validation: Validation, path: Path) -> None:
    """Write the validation as one HTML file: the advice, then the verdicts, then each method."""
    today = date.today()
    page = Page(f"Validation of {validation.part}", f"{wording.title(validation)} · {today.day} {today:%B %Y}")
    page.section("What to use")
    _add_advice(page, validation)
    page.section("Verdicts")
    _add_verdicts(page, validation)
    page.section("Each method")
    for finding in validation.findings:
        _add_method(page, finding, validation.reference)
    page.section("How verdicts are given")
    page.bullets(_RULES)
    page.write(path)


def add_findings(page: Page, validation: Validation) -> None:
    """Add the advice, the table of verdicts, a chart of the errors in each output, and the warnings."""
    _add_advice(page, validation)
    _add_verdicts(page, validation)


def _add_advice(page: Page, validation: Validation) -> None:
    for output, advice in advise(validation.findings).items():
        standings = {wording.standing(finding) for finding in validation.findings if finding.output == output}
        good = standings & {SUPPORTED, wording.IN_PART}
        first, stop, rest = advice.partition(". ")
        tone: Tone = "good" if good else "bad" if standings == {CONTRADICTED} else "warning"
        page.note(rest or " ", tone, lead=first + stop.strip())


def _add_verdicts(page: Page, validation: Validation) -> None:
    header, rows = wording.verdict_table(validation)
    page.table(
        ["Method", "Verdict", *(name.capitalize() for name in header[2:-1])],
        [
            [Cell(name, detail=Quantity(output).words), Cell(verdict, _TONES.get(verdict, "warning")), *figures]
            for name, output, *figures, verdict in rows
        ],
        caption=f"The band is the uncertainty of the {validation.reference}. A * marks a figure that is assumed.",
        cards=True,
    )
    alike: dict[tuple[str, str], list[Finding]] = {}
    for finding in validation.findings:
        alike.setdefault((finding.output, finding.axis), []).append(finding)
    page.charts(_errors(findings, validation.reference) for findings in alike.values())
    for warning in validation.warnings:
        page.note(f"{warning[0].upper()}{warning[1:]}.")


def _errors(findings: list[Finding], reference: str) -> Chart:
    axis, widest = shown_axis(findings), 100 * max(max(finding.band.ends) for finding in findings)
    beyond = any(not point.in_range for finding in findings for point in finding.points)
    chart = Chart(
        Quantity(findings[0].output).title,
        axis.label,
        f"Error against {reference}, %{' of the change' * bool(findings[0].datum)}",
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
    standing = wording.standing(finding)
    page.note(wording.explanation(finding), _TONES.get(standing, "warning"), lead=f"{standing.capitalize()}:")
    facts = {
        "Equation": finding.equation,
        "Definitions": finding.definitions,
        "Source": finding.source,
        "Errors": wording.basis(finding),
        "Band": wording.band_shares(finding.band),
        "Refit": f"`{finding.refit.equation}` {wording.refit_details(finding.refit)}" if finding.refit else "",
    }
    page.bullets(f"{name}: {text}" for name, text in facts.items() if text)
    x, observed, predicted, datum = np.array([(p.position, p.observed, p.predicted, p.datum) for p in finding.points]).T
    axis, quantity = (
        shown_axis([finding]),
        Quantity.of(finding.output, finding.unit, observed, temperature=finding.output in finding.temperatures),
    )
    lower, upper = (
        quantity(observed + share * (observed - datum)) for share in (-finding.band.ends[0], finding.band.ends[1])
    )
    chart = Chart(finding.name, axis.label, quantity.label)
    chart.points(axis(x), quantity(observed), f"{reference}, with the band", lower=lower, upper=upper, colour=BLUE)
    page.charts([chart.points(axis(x), quantity(predicted), "the method", colour=ORANGE, marker="x")])
