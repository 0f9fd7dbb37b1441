"""What a validation finds: for each hand method, its errors, its verdicts and its refit."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from numbers import Real
from typing import Any

from ..core.component import Component
from .band import Band
from .comparison import Comparison, Run
from .refit import Refit, refit
from .verdicts import Point, Stretch, judge, judge_by_range, overall

VERSION = 1
ASSUMED_TOLERANCE = 0.10
"""What a method is allowed when its source states no error."""
LEAST_TOLERANCE = 0.02
"""Even an exact formula assumes constant properties and developed flow."""


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One method. `bias`, `rms` and `worst` are over the runs inside its range, or over all if there is none."""

    name: str
    output: str
    unit: str
    verdict: str
    reason: str
    runs: int
    bias: float
    rms: float
    worst: float
    tolerance: float
    stated_error: float | None
    band: Band
    axis: str
    axis_unit: str
    ranges: list[Stretch]
    refit: Refit | None
    equation: str
    definitions: str
    source: str
    points: list[Point] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Validation:
    part: str
    reference: str
    """What the methods were set beside: ``CFD`` or ``measurements``."""
    fidelity: str
    runs: int
    failed: int
    findings: list[Finding]
    warnings: list[str]

    def __getitem__(self, name: str) -> Finding:
        """The first finding of that name."""
        for finding in self.findings:
            if finding.name == name:
                return finding
        raise KeyError(f"no method is named {name!r}; there are {', '.join(entry.name for entry in self.findings)}")

    def to_dict(self) -> dict[str, Any]:
        return {"version": VERSION, **asdict(self)}


def find(
    part: Component, comparison: Comparison, runs: Sequence[Run], pairs: Sequence[tuple[float, float]], band: Band
) -> Finding:
    """`pairs` holds the observed and the predicted value of each run."""
    groups = [comparison.groups(run) for run in runs]
    values = [{**run, **each} for run, each in zip(runs, groups, strict=True)]
    axis = comparison.axis or _axis(values, [*groups[0], *part.ranges, *runs[0]])
    points = [
        Point(float(each[axis]), *pair, _inside(each, comparison.ranges))
        for each, pair in zip(values, pairs, strict=True)
    ]
    stated = comparison.stated_error
    tolerance = ASSUMED_TOLERANCE if stated is None else max(stated, LEAST_TOLERANCE)
    stretches = judge_by_range(points, tolerance, band.total)
    counted = [at for at, point in enumerate(points) if point.in_range] or range(len(points))
    whole = judge([points[at] for at in counted], tolerance, band.total)
    verdict, reason = overall(stretches, axis)
    return Finding(
        name=comparison.name,
        output=comparison.output,
        unit=part.units.get(comparison.output, ""),
        verdict=verdict,
        reason=reason,
        runs=whole.runs,
        bias=whole.bias,
        rms=whole.rms,
        worst=whole.worst,
        tolerance=tolerance,
        stated_error=stated,
        band=band,
        axis=axis,
        axis_unit=part.units.get(axis, ""),
        ranges=stretches,
        refit=refit(comparison, [runs[at] for at in counted], [points[at].observed for at in counted]),
        equation=comparison.equation,
        definitions=comparison.definitions,
        source=comparison.source,
        points=points,
    )


def _axis(values: Sequence[Run], candidates: Sequence[str]) -> str:
    """The first number that varies by over 2 %, or else the first number."""
    numbers = [name for name in candidates if all(_is_number(each.get(name)) for each in values)]
    extremes = {name: [pick(each[name] for each in values) for pick in (min, max)] for name in numbers}
    return next((name for name, ends in extremes.items() if not math.isclose(*ends, rel_tol=0.02)), numbers[0])


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _inside(values: Run, ranges: Mapping[str, tuple[float, float]]) -> bool:
    return all(low <= values[name] <= high for name, (low, high) in ranges.items() if name in values)
