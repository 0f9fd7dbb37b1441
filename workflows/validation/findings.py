"""What a validation finds: for each hand method, its errors, its verdicts and its refit."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from numbers import Real
from typing import Any

from ..core.component import Component
from ..reports._temperatures import datum_of, temperatures
from ..reports.quantity import Quantity
from .band import Band
from .comparison import Comparison, Run
from .refit import Refit, refit
from .verdicts import CANNOT_TELL, SUPPORTED, Point, Stretch, judge, judge_by_range, overall

VERSION = 1
ASSUMED_TOLERANCE = 0.10
"""What a method is allowed when its source states no error."""
LEAST_TOLERANCE = 0.02
"""Even an exact formula assumes constant properties and developed flow."""
_NO_DATUM = (
    "it may be a temperature, and the part declares neither a `datum` for it nor that it is a `difference`, "
    "so there is no change to judge its error on"
)


@dataclass(frozen=True, kw_only=True)
class Finding:
    """What was found about one method.

    `verdict` is the worst of those inside the source's range, and `supported` says where the method holds. `bias`,
    `rms` and `worst` are fractions, taken over the runs inside that range, or over all runs if none is inside.
    """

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
    datum: str = ""
    """For a temperature: the one from which the part changes it. Errors are then fractions of that change."""
    in_kelvin: bool = False
    """Whether the output is in K and is not a declared difference. Its errors are then also stated in K."""
    temperatures: tuple[str, ...] = ()
    """Which of `output` and `axis` are shown in °C."""

    @property
    def supported(self) -> list[Stretch]:
        """The stretches inside the source's range in which the method is supported."""
        return [stretch for stretch in self.ranges if stretch.in_range and stretch.verdict == SUPPORTED]


@dataclass(frozen=True, kw_only=True)
class Validation:
    """The findings on all of a part's hand methods. ``validation[name]`` gives one of them."""

    part: str
    reference: str
    """What the methods were set beside: ``CFD`` or ``measurements``."""
    fidelity: str
    runs: int
    failed: int
    findings: list[Finding]
    warnings: list[str]
    advice: dict[str, str] = field(default_factory=dict)
    """For each output: which method to use and where, in words."""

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
    axis = comparison.axis or _axis(
        values, [*groups[0], *part.ranges, *(each.name for each in part.parameters), *runs[0]]
    )
    datum, unit = datum_of(part, comparison.output), part.units.get(comparison.output, "")
    points = [
        Point(float(each[axis]), *pair, _inside(each, comparison.ranges), float(run[datum]) if datum else 0.0)
        for run, each, pair in zip(runs, values, pairs, strict=True)
    ]
    stated = comparison.stated_error
    tolerance = ASSUMED_TOLERANCE if stated is None else max(stated, LEAST_TOLERANCE)
    stretches = judge_by_range(points, tolerance, band.ends)
    in_kelvin = unit == "K" and comparison.output not in part.differences
    if in_kelvin and not datum:  # a share of a value in kelvin can contradict a method, but is too lax to support it
        stretches = [
            replace(each, verdict=CANNOT_TELL, reason=_NO_DATUM) if each.verdict == SUPPORTED else each
            for each in stretches
        ]
    counted = [at for at, point in enumerate(points) if point.in_range] or range(len(points))
    whole = judge([points[at] for at in counted], tolerance, band.ends)
    finding = Finding(
        name=comparison.name,
        output=comparison.output,
        unit=unit,
        verdict=whole.verdict,
        reason=whole.reason,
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
        refit=refit(comparison, [runs[at] for at in counted], [points[at].observed for at in counted], part),
        equation=comparison.equation,
        definitions=comparison.definitions,
        source=comparison.source,
        points=points,
        datum=datum,
        in_kelvin=in_kelvin,
        temperatures=tuple(sorted(temperatures(part) & {axis, comparison.output})),
    )
    verdict, reason = overall(stretches, lambda stretch: span(finding, stretch))
    return replace(finding, verdict=verdict, reason=reason)


def shown_axis(findings: Sequence[Finding]) -> Quantity:
    """How to show the axis that `findings` share."""
    first, positions = findings[0], [point.position for finding in findings for point in finding.points]
    return Quantity.of(first.axis, first.axis_unit, positions, temperature=first.axis in first.temperatures)


def span(finding: Finding, stretch: Stretch) -> str:
    """Where a stretch lies, such as ``length from 1.6 to 1.9 m``."""
    axis = shown_axis([finding])
    ends = axis([stretch.low, stretch.high])
    room = 0.05 * abs(ends[1] - ends[0] or ends[0] / 10)  # Rounding moves neither end by more than this.
    digits = next((n for n in range(2, 6) if all(abs(float(f"{end:.{n}g}") - end) <= room for end in ends)), 6)
    numbers = list(dict.fromkeys(f"{float(f'{end:.{digits}g}'):,.10g}" for end in ends))
    unit = axis.unit if axis.unit in ("", "°") else f" {axis.unit}"
    return f"{axis.words} {'from ' * (len(numbers) > 1)}{' to '.join(numbers)}{unit}"


def _axis(values: Sequence[Run], candidates: Sequence[str]) -> str:
    """The first of `candidates` that is a number and varies by over 2 %, or else the first that is a number."""
    numbers = [name for name in candidates if all(_is_number(each.get(name)) for each in values)]
    extremes = {name: [pick(each[name] for each in values) for pick in (min, max)] for name in numbers}
    return next((name for name, ends in extremes.items() if not math.isclose(*ends, rel_tol=0.02)), numbers[0])


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _inside(values: Run, ranges: Mapping[str, tuple[float, float]]) -> bool:
    return all(low <= values[name] <= high for name, (low, high) in ranges.items() if name in values)
