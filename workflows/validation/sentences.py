"""A validation in words, for the terminal and the page."""

from __future__ import annotations

from .band import Band
from .findings import Finding, Validation
from .refit import Refit
from .verdicts import CANNOT_TELL, CONTRADICTED, SUPPORTED, Stretch, extent, percentage


def title(validation: Validation) -> str:
    if validation.reference != "CFD":
        return f"{validation.part}: hand methods against {validation.runs} measurement(s)"
    mesh = f" on the {validation.fidelity} mesh" if validation.fidelity else ""
    return f"{validation.part}: hand methods against {validation.runs} CFD run(s){mesh}"


def by_verdict(validation: Validation) -> dict[str, list[str]]:
    """The methods that got each verdict."""
    return {
        verdict: names
        for verdict in (SUPPORTED, CONTRADICTED, CANNOT_TELL)
        if (names := [label(finding) for finding in validation.findings if finding.verdict == verdict])
    }


def label(finding: Finding) -> str:
    return finding.name if " = " in finding.name else f"{finding.name} ({finding.output})"


def verdict_table(validation: Validation) -> tuple[list[str], list[list[str]]]:
    """A header, and a row for each method and stretch."""
    rows = []
    for finding in validation.findings:
        allowed = f"±{percentage(finding.tolerance)}{'*' * (finding.stated_error is None)}"
        width = f"±{percentage(finding.band.total)}{'*' * bool(set(finding.band.assumed) - {'iteration'})}"
        for at, stretch in enumerate(finding.ranges):
            method = ["", ""] if at else [finding.name, finding.output]
            rows.append([*method, where(finding, stretch), *_errors(stretch), allowed, width, stretch.verdict])
    return ["method", "output", "range", "runs", "bias", "rms", "worst", "allowed", "band", "verdict"], rows


def where(finding: Finding, stretch: Stretch) -> str:
    return f"{finding.axis} {extent(stretch)}{'' if stretch.in_range else ' (beyond its range)'}"


def _errors(stretch: Stretch) -> list[str]:
    return [str(stretch.runs), percentage(stretch.bias, "+"), percentage(stretch.rms), percentage(stretch.worst, "+")]


def band_shares(band: Band) -> str:
    shares = (
        f"{name} {percentage(share)}{' (assumed)' * (name in band.assumed)}" for name, share in band.shares.items()
    )
    return f"±{percentage(band.total)}: {', '.join(shares)}"


def refit_line(refit: Refit) -> str:
    intervals = "; ".join(
        f"{name} held" if fitted.lower is None else f"{name} {fitted.lower:.3g} to {fitted.upper:.3g}"
        for name, fitted in refit.constants.items()
    )
    return f"{refit.equation}, leaving {percentage(refit.rms)} rms (95 % intervals: {intervals})"


def lines(finding: Finding) -> list[str]:
    """For a terminal of any width."""
    text = [f"{label(finding)}: {finding.verdict.upper()}", f"  {finding.reason}"]
    for stretch in finding.ranges:
        errors = "{} run(s), bias {}, rms {}, worst {}".format(*_errors(stretch))
        text.append(f"  {where(finding, stretch)}: {stretch.verdict}; {errors}")
    text.append(f"  band {band_shares(finding.band)}")
    return [*text, f"  refit {refit_line(finding.refit)}"] if finding.refit else text
