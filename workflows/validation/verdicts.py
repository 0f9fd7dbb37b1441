"""From a method's errors and the runs' band to a verdict, range by range."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

SUPPORTED, CONTRADICTED, CANNOT_TELL = "supported", "contradicted", "cannot tell"
Width = float | tuple[float, float]
"""A band as one fraction, or as its fractions towards smaller and towards larger values."""
_MOST_STRETCHES = 3
_LEAST_RUNS = 3


@dataclass(frozen=True)
class Point:
    """One run beside the method."""

    position: float
    """Its value on the finding's axis."""
    observed: float
    predicted: float
    in_range: bool
    """Whether the run lies inside the range that the method's source gives."""
    datum: float = 0.0
    """For a temperature: the one from which the part changed it, K."""

    @property
    def error(self) -> float:
        """The method's error as a fraction of the observed value or, for a temperature, of its change."""
        return (self.predicted - self.observed) / (self.observed - self.datum)


@dataclass(frozen=True)
class Stretch:
    """Neighbouring runs that share a verdict. `bias`, `rms` and `worst` sum up the errors of their points."""

    low: float
    high: float
    in_range: bool
    runs: int
    bias: float
    rms: float
    worst: float
    verdict: str
    reason: str


def judge(points: Sequence[Point], tolerance: float, band: Width) -> Stretch:
    """A run conflicts with the method if no value within its `band` is within `tolerance` of the prediction.

    Contradicted: most runs conflict. Supported: none does, the rms error is within the tolerance, and so is the band.
    """
    errors = [point.error for point in points]
    rms = math.sqrt(sum(error * error for error in errors) / len(errors))
    below, above = band if isinstance(band, tuple) else (band, band)
    least, most = (1 - tolerance) * max(1 - below, 0.0) - 1, (1 + tolerance) * (1 + above) - 1
    conflicts = sum(not least <= error <= most for error in errors)
    allowed, width = f"±{percentage(tolerance)} allowed", f"{width_text((below, above))} band"
    beyond = f"{conflicts} of {len(errors)} runs miss by more than the {allowed} and the {width} together"
    if conflicts > len(errors) / 2:
        verdict, reason = CONTRADICTED, beyond
    elif conflicts:
        verdict, reason = CANNOT_TELL, beyond
    elif rms > tolerance:
        verdict, reason = CANNOT_TELL, f"the rms error exceeds the {allowed}, but the {width} could explain it"
    elif max(below, above) > tolerance:
        verdict, reason = CANNOT_TELL, f"it agrees, but the {width} is wider than the {allowed}"
    else:
        verdict, reason = SUPPORTED, f"the rms error and the {width} are both within the {allowed}"
    positions = [point.position for point in points]
    bias, worst = sum(errors) / len(errors), max(errors, key=abs)
    in_range = all(point.in_range for point in points)
    return Stretch(min(positions), max(positions), in_range, len(points), bias, rms, worst, verdict, reason)


def judge_by_range(points: Sequence[Point], tolerance: float, band: Width) -> list[Stretch]:
    """Stretches along the axis. Runs outside the source's range are judged apart: below, among and above the rest."""
    ordered = sorted(points, key=lambda point: point.position)
    inside, outside = ([point for point in ordered if point.in_range is flag] for flag in (True, False))
    sides = [outside]
    if inside:
        ends = inside[0].position, inside[-1].position
        by_side = itertools.groupby(outside, lambda point: (point.position > ends[1]) - (point.position < ends[0]))
        sides = [list(side) for _, side in by_side]
    stretches = [stretch for group in (inside, *sides) if group for stretch in _stretches(group, tolerance, band)]
    return sorted(stretches, key=lambda stretch: stretch.low)


def _stretches(points: list[Point], tolerance: float, band: Width) -> list[Stretch]:
    """Up to three pieces with as many runs each, joined again where their verdicts agree."""
    count = min(max(len(points) // _LEAST_RUNS, 1), _MOST_STRETCHES)
    cuts = {points[len(points) * piece // count].position for piece in range(1, count)}
    pieces = [list(piece) for _, piece in itertools.groupby(points, lambda p: sum(p.position >= cut for cut in cuts))]
    alike = itertools.groupby(pieces, lambda piece: judge(piece, tolerance, band).verdict)
    return [judge(list(itertools.chain(*joined)), tolerance, band) for _, joined in alike]


def overall(stretches: Sequence[Stretch], where: Callable[[Stretch], str]) -> tuple[str, str]:
    """The worst verdict inside the source's range, and its reason. `where` gives the place of a stretch in words."""
    inside = [stretch for stretch in stretches if stretch.in_range]
    if not inside:
        return CANNOT_TELL, "no run lies inside its range"
    worst = min(inside, key=lambda stretch: (CONTRADICTED, CANNOT_TELL, SUPPORTED).index(stretch.verdict))
    return worst.verdict, worst.reason if len(inside) == 1 else f"for {where(worst)}, {worst.reason}"


def width_text(ends: tuple[float, float]) -> str:
    return f"±{percentage(ends[1])}" if ends[0] == ends[1] else f"−{percentage(ends[0])[:-2]}/+{percentage(ends[1])}"


def percentage(fraction: float, sign: str = "") -> str:
    return f"{100 * fraction:{sign}.{1 if abs(fraction) < 0.0995 else 0}f} %"
