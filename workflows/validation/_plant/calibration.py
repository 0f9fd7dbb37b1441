"""What a calibration found, and what its user must be told about it."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from itertools import combinations
from typing import Any

import numpy as np

from ....surrogate._calibration import Fit, Intervals, trend
from ...core.units import with_unit
from .columns import some_lines
from .measurements import Measurements
from .subject import Subject

FORMAT = 1
_CLEAR_TREND = 4.0


@dataclass(frozen=True)
class Estimate:
    """A fitted parameter and its 95 % interval, in SI units."""

    value: float
    lower: float
    upper: float
    unit: str
    bounded: bool
    """False if the interval ends where the allowed range does, and not where the data end it."""


@dataclass(frozen=True)
class Agreement:
    """Measured minus calculated values of one output, in its unit."""

    readings: int
    bias: float
    rms: float
    rms_before: float
    """With the parameters' starting values."""
    unit: str


@dataclass(frozen=True)
class Calibration:
    """The result of `calibrate`."""

    part: str
    method: str
    """``hand`` or ``surrogate``."""
    parameters: dict[str, Estimate]
    outputs: dict[str, Agreement]
    correlations: dict[str, dict[str, float]]
    inseparable: list[tuple[str, str]]
    """The pairs of parameters that the data cannot tell apart."""
    columns: dict[str, str]
    """The log's header for each of boilerlab's names."""
    settings: dict[str, Any]
    warnings: list[str]

    @property
    def values(self) -> dict[str, float]:
        """The fitted values, ready to pass to `hand` or `predict`."""
        return {name: estimate.value for name, estimate in self.parameters.items()}

    @property
    def errors_held(self) -> str:
        """Which errors the intervals hold, in words."""
        held = "the scatter of the readings" + (" and the surrogate's own error" if self.method == "surrogate" else "")
        return (
            f"The 95 % intervals hold {held}. They do not hold a steady error of an instrument, of a fixed parameter "
            "or of the method itself: the fitted values absorb those."
        )

    def to_dict(self) -> dict[str, Any]:
        return {"format": FORMAT, **asdict(self), "errors_held": self.errors_held}


def inseparable(names: list[str], found: Fit, ranges: Intervals) -> list[tuple[str, str]]:
    """The pairs whose estimates move together, so far that the data fix neither to a fifth of its value."""
    loose = ~ranges.closed.all(axis=1) | (np.ptp(ranges.ends, axis=1) > 0.4 * np.abs(found.values))
    return [
        (names[a], names[b])
        for a, b in combinations(np.flatnonzero(~ranges.idle), 2)
        if abs(ranges.correlation[a, b]) > (0.95 if loose[a] or loose[b] else 0.9995)
    ]


def about_parameters(subject: Subject, names: list[str], found: Fit, ranges: Intervals) -> list[str]:
    pairs = inseparable(names, found, ranges)
    warnings = [
        f"the data cannot tell {a} from {b}: a change in one is made up for by the other. Fix one of them with -s, "
        "or measure another output or over a wider range of operation"
        for a, b in pairs
    ]
    for index, name in enumerate(names):
        unit, place = subject.parameters[name].unit, found.place[index]
        if ranges.idle[index]:
            warnings.append(f"{name} changes none of the measured outputs here, so its value is not fitted")
        elif any(name in pair for pair in pairs):
            continue
        elif not 1e-3 < place < 10 - 1e-3:
            warnings.append(
                f"{name} stops at the end of its range, {with_unit(found.values[index], unit)}. Something else may "
                "explain the readings: check the units and the other parameters"
            )
        else:
            warnings += [
                f"the data set no {side} bound on {name}; its range ends at {with_unit(end, unit)}"
                for side, end, closed in zip(("lower", "upper"), ranges.ends[index], ranges.closed[index], strict=True)
                if not closed
            ]
    if not found.settled:
        warnings.append("the search for the best fit did not come to rest; start it nearer with -s")
    return warnings


def about_residuals(
    subject: Subject, rows: Measurements, found: Fit, ranges: Intervals, stated: np.ndarray
) -> list[str]:
    warnings = []
    for column, name in enumerate(rows.outputs):
        unit, scaled = subject.outputs[name].unit, found.errors[:, column] / found.scatter[:, column]
        if (wild := np.isfinite(rows.values[:, column]) & np.isnan(found.measured[:, column])).any():
            warnings.append(f"left out {name} at {some_lines(rows.lines[wild])}: it lies far from all other readings")
        if np.any(found.scatter[:, column] > 1.001 * stated[:, column]):
            warnings.append(
                f"{name} misses by more than its stated noise; the intervals use the scatter that was found"
            )
        errors, count = found.errors[:, column], np.isfinite(scaled).sum()
        if np.nanmax(np.abs(errors)) < 1e-4 * np.nanmean(np.abs(found.measured[:, column])):
            continue  # The fit is exact, and what is left is round-off.
        if count > 4 and abs(np.nanmean(scaled)) * np.sqrt(count - 1) > _CLEAR_TREND * np.nanstd(scaled):
            bias = float(np.nanmean(errors))
            hint = f". Its column has no unit, and was read as {unit}" if unit and name in rows.bare else ""
            warnings.append(
                f"the fit does not explain {name}: the readings miss it by a mean {with_unit(bias, unit)}{hint}"
            )
        numeric = [each for each in rows.inputs if subject.parameters[each].numeric]
        slopes = {each: abs(trend(scaled, np.array([design[each] for design in rows.designs]))) for each in numeric}
        if max(slopes.values(), default=0) > _CLEAR_TREND:
            warnings.append(
                f"the residuals of {name} change with {max(slopes, key=slopes.__getitem__)}. The fitted parameters "
                "do not explain that, so the intervals may be too narrow"
            )
    if ranges.widening > 1:
        warnings.append(
            f"neighbouring rows miss in the same direction, as they do if the plant or an instrument drifts. The "
            f"intervals were made {ranges.widening:.1f} times wider for that"
        )
    return warnings
