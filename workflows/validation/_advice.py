"""What to do about a validation: for each output, one statement of which method to use, and where."""

from __future__ import annotations

from collections.abc import Sequence

from ..reports.quantity import Quantity
from ..reports.wording import listed
from . import sentences
from .findings import Finding
from .verdicts import CONTRADICTED, SUPPORTED


def advise(findings: Sequence[Finding]) -> dict[str, str]:
    """The advice for each output. Outputs with a supported method come first."""
    supported = [finding.output for finding in findings if finding.supported]
    outputs = dict.fromkeys([*supported, *(finding.output for finding in findings)])
    return {output: _advice([each for each in findings if each.output == output]) for output in outputs}


def _advice(findings: list[Finding]) -> str:
    """Of the supported methods, choose the one that holds for the most runs, and then the most accurate."""
    start = f"For the {Quantity(findings[0].output).words},"
    usable = sorted(
        (finding for finding in findings if finding.supported),
        key=lambda each: (-sum(part.runs for part in each.supported), max(part.rms for part in each.supported)),
    )
    if not usable:
        return f"{start} {_closest(findings)}"
    best, *others = usable
    text = f"{start} use {best.name}: it is supported {sentences.support(best)}."
    if rest := sentences.doubts(best):
        text += f" {rest}"
    if others:
        text += f" Also supported: {'; '.join(f'{each.name}, {sentences.support(each)}' for each in others)}."
    return text


def _closest(findings: list[Finding]) -> str:
    """A method that is contradicted, or was not tried inside its range, is named only if there is no other."""
    closest = min(
        findings, key=lambda each: (each.verdict == CONTRADICTED, not any(p.in_range for p in each.points), each.rms)
    )
    counted = [point for point in closest.points if point.in_range] or closest.points
    error = f"an rms error of {sentences.rms_error(closest, counted)}"
    inside = {part.verdict for finding in findings for part in finding.ranges if part.in_range}
    if inside == {CONTRADICTED} and closest.verdict == CONTRADICTED:
        if len(findings) == 1:
            return f"do not use {closest.name}: it is contradicted, with {error}."
        return f"every method is contradicted. The closest is {closest.name}, with {error}."
    text = f"no method is supported. The closest is {closest.name}, with {error}"
    text += f". {sentences.doubts(closest)}" if closest.verdict == CONTRADICTED else f": {closest.reason}."
    if beyond := [sentences.span(closest, part) for part in closest.ranges if part.verdict == SUPPORTED]:
        text += f" Beyond its source's range, it agrees with the runs for {listed(beyond)}."
    return text
