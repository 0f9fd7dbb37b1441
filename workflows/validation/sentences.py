"""A validation in words, for the terminal and the page."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..reports.quantity import Quantity, figures
from ..reports.wording import counted, listed
from .band import Band
from .findings import Finding, Validation, span
from .refit import Refit
from .verdicts import CANNOT_TELL, CONTRADICTED, SUPPORTED, Point, Stretch, percentage, width_text

IN_PART = "supported in part"


def title(validation: Validation) -> str:
    if validation.reference != "CFD":
        return f"{validation.part}: hand methods against {counted(validation.runs, 'measurement')}"
    meshes = {"": "", "extrapolated": ", extrapolated to zero cell size"}
    mesh = meshes.get(validation.fidelity, f" on the {validation.fidelity} mesh")
    return f"{validation.part}: hand methods against {counted(validation.runs, 'CFD run')}{mesh}"


def standing(finding: Finding) -> str:
    """The verdict to show. A method that holds over some of its range is not summed up by its worst stretch."""
    return IN_PART if finding.supported and finding.verdict != SUPPORTED else finding.verdict


def explanation(finding: Finding) -> str:
    """Why the method has its standing, to follow that word after a colon."""
    if standing(finding) == IN_PART:
        return f"it holds {support(finding)}. {doubts(finding)}"
    return f"{finding.reason}."


def support(finding: Finding) -> str:
    """Where a method is supported and how well, such as ``for length from 1.6 to 1.9 m, with an rms error of 5 %``."""
    points = [point for stretch in finding.supported for point in _points(finding, stretch)]
    places = listed(span(finding, stretch) for stretch in finding.supported)
    return f"for {places}, with an rms error of {rms_error(finding, points)}"


def doubts(finding: Finding) -> str:
    """Where, inside its source's range, a method is not supported. It is empty if there is no such place."""
    said = []
    for verdict, start in ((CONTRADICTED, "It is contradicted"), (CANNOT_TELL, "The runs do not confirm it")):
        places = [
            f"for {span(finding, stretch)} ({rms_error(finding, _points(finding, stretch))} rms)"
            for stretch in finding.ranges
            if stretch.in_range and stretch.verdict == verdict
        ]
        said += [f"{start} {listed(places)}."] if places else []
    return " ".join(said)


def rms_error(finding: Finding, points: Sequence[Point]) -> str:
    """A percentage. A temperature's error is in K, and also a percentage of its change where that is known."""
    share = percentage(_rms([point.error for point in points]))
    if not finding.in_kelvin:
        return share
    kelvin = f"{figures(_rms([point.predicted - point.observed for point in points]), 2)} K"
    return f"{kelvin}, or {share} of the change" if finding.datum else kelvin


def basis(finding: Finding) -> str:
    """What a temperature's errors are measured against. It is empty for any other output."""
    if not finding.datum:
        return ""
    output, datum = Quantity(finding.output).words, Quantity(finding.datum).words
    change = sum(abs(point.observed - point.datum) for point in finding.points) / len(finding.points)
    return (
        f"percentages are of the change from the {datum} to the {output}, which is {figures(change, 3)} K on average; "
        "a plus means that the method overstates that change"
    )


def by_verdict(validation: Validation) -> dict[str, list[str]]:
    """The methods that have each standing."""
    return {
        verdict: names
        for verdict in (SUPPORTED, IN_PART, CONTRADICTED, CANNOT_TELL)
        if (names := [label(finding) for finding in validation.findings if standing(finding) == verdict])
    }


def label(finding: Finding) -> str:
    return finding.name if " = " in finding.name else f"{finding.name} ({finding.output})"


def verdict_table(validation: Validation) -> tuple[list[str], list[list[str]]]:
    """A header, and a row for each method and stretch."""
    rows = []
    for finding in validation.findings:
        allowed = f"±{percentage(finding.tolerance)}{'*' * (finding.stated_error is None)}"
        width = f"{width_text(finding.band.ends)}{'*' * bool(set(finding.band.assumed) - {'iteration'})}"
        for at, stretch in enumerate(finding.ranges):
            method = ["", ""] if at else [finding.name, finding.output]
            rows.append([*method, where(finding, stretch), *_errors(finding, stretch), allowed, width, stretch.verdict])
    return ["method", "output", "range", "runs", "bias", "rms", "worst", "allowed", "band", "verdict"], rows


def where(finding: Finding, stretch: Stretch) -> str:
    return f"{span(finding, stretch)}{'' if stretch.in_range else ' (beyond its range)'}"


def _points(finding: Finding, stretch: Stretch) -> list[Point]:
    alike = (point for point in finding.points if point.in_range == stretch.in_range)
    return [point for point in alike if stretch.low <= point.position <= stretch.high]


def _rms(values: Sequence[float]) -> float:
    return math.hypot(*values) / math.sqrt(len(values))


def _errors(finding: Finding, stretch: Stretch) -> list[str]:
    """The number of runs, then the bias, the rms error and the worst error."""
    shown = [percentage(stretch.bias, "+"), percentage(stretch.rms), percentage(stretch.worst, "+")]
    if finding.in_kelvin:
        misses = [point.predicted - point.observed for point in _points(finding, stretch)]
        kelvin = [f"{sum(misses) / len(misses):+.1f} K", f"{_rms(misses):.1f} K", f"{max(misses, key=abs):+.1f} K"]
        shown = [f"{one} ({other})" for one, other in zip(kelvin, shown, strict=True)] if finding.datum else kelvin
    return [str(stretch.runs), *shown]


def band_shares(band: Band) -> str:
    shares = (
        f"{name} {percentage(share)}{' (assumed)' * (name in band.assumed)}" for name, share in band.shares.items()
    )
    return f"{width_text(band.ends)}: {', '.join(shares)}"


def refit_line(refit: Refit) -> str:
    return f"{refit.equation}. {refit_details(refit)}"


def refit_details(refit: Refit) -> str:
    """What the refitted equation's names mean, how well it fits, and how sure its constants are."""
    names = (
        f"Here {listed(f'{name} is {meaning}' for name, meaning in refit.symbols.items())}. " if refit.symbols else ""
    )
    intervals = "; ".join(
        f"{name} not fitted" if fitted.lower is None else f"{name} {fitted.lower:.3g} to {fitted.upper:.3g}"
        for name, fitted in refit.constants.items()
    )
    return (
        f"{names}It leaves {percentage(refit.rms)} rms over {counted(refit.runs, 'run')}. 95 % intervals: {intervals}."
    )


def lines(finding: Finding) -> list[str]:
    """One method, for a terminal of any width."""
    text = [f"{label(finding)}: {standing(finding).upper()}", f"  {explanation(finding)}"]
    text += [f"  {basis(finding)}"] if finding.datum else []
    for stretch in finding.ranges:
        errors = "{} run(s), bias {}, rms {}, worst {}".format(*_errors(finding, stretch))
        text.append(f"  {where(finding, stretch)}: {stretch.verdict}; {errors}")
    text.append(f"  band {band_shares(finding.band)}")
    return [*text, f"  refit {refit_line(finding.refit)}"] if finding.refit else text
