"""Fitting a part's uncertain parameters to a plant's measurements."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ....surrogate import Model
from ....surrogate._calibration import Fit, intervals
from ....surrogate._calibration import fit as best_fit
from ....surrogate._least_squares import Box
from ...core.component import Component
from ...core.files import claim_folder
from ...core.parameters import Parameter, match_name
from ...reports.wording import counted
from .calibration import Agreement, Calibration, Estimate, about_parameters, about_residuals, inseparable
from .calibration_page import MARKER, write_folder
from .columns import some_lines
from .evaluation import Evaluator
from .measurements import Measurements, read_measurements
from .subject import Subject, subject_of

_MOST_EXACT = 400
"""The most different rows that a hand method calculates for each trial, where interpolation will not do."""


def calibrate(
    part: str | Path | Component,
    measurements: str | Path,
    fit: str | Sequence[str],
    folder: str | Path | None = None,
    *,
    settings: Mapping[str, object] | None = None,
    columns: Mapping[str, str] | None = None,
    outputs: Sequence[str] = (),
    model: str | Path | Model | None = None,
    ranges: Mapping[str, object] | None = None,
    noise: Mapping[str, object] | None = None,
) -> Calibration:
    """Fit the parameters named in `fit` to the table `measurements`, by the part's hand method or by `model`.

    A column named as a parameter gives that row's conditions, and one named as an output is fitted to. `columns` maps
    those names to other headers, and `outputs` chooses among the outputs. `settings` hold for every row; for a fitted
    parameter, a setting is where the search starts. `ranges` narrow the search, as ``{"a": "1mm:5mm"}``. `noise` states
    a reading's standard deviation, as ``{"y": "1 K"}`` or ``"2%"``; otherwise it is estimated. With `folder`, a page
    with residual plots, the residuals and the result are written there.
    """
    subject, warnings = subject_of(part, model), list[str]()
    names, given = _fitted_names(subject, fit), subject.settings(settings or {})
    box = _box(subject, names, ranges or {})
    start = np.clip([given.pop(name, subject.parameters[name].default) for name in names], box.low, box.high)
    first = dict(zip(names, start.tolist(), strict=True))
    rows = read_measurements(subject, measurements, columns or {}, given, first, outputs, warnings)
    if folder is not None:
        (claim_folder(Path(folder), MARKER) / MARKER).touch()

    evaluator = Evaluator(subject, rows, names, interpolate=subject.method == "hand")
    found = None
    if evaluator.anchors and np.isfinite(evaluator(start)).all():
        found = _fit(subject, evaluator, box, start, rows, noise or {})
    if found is None or not evaluator.is_accurate(found.values, found.scatter):
        rows, evaluator = _exact(subject, rows, names, start, warnings)
        found = _fit(subject, evaluator, box, start if found is None else found.values, rows, noise or {})

    model_error, raised = subject.review(evaluator.at(rows.designs, found.values), rows.outputs)
    spans, before = intervals(found, model_error), found.measured - evaluator(start)
    stated = _stated(subject, rows, noise or {})
    result = Calibration(
        part=subject.name,
        method=subject.method,
        parameters={
            name: Estimate(float(value), float(low), float(high), subject.parameters[name].unit, bool(closed.all()))
            for name, value, (low, high), closed in zip(names, found.values, spans.ends, spans.closed, strict=True)
        },
        outputs={
            name: Agreement(
                int(np.isfinite(now).sum()), float(np.nanmean(now)), _rms(now), _rms(then), subject.outputs[name].unit
            )
            for name, now, then in zip(rows.outputs, found.errors.T, before.T, strict=True)
        },
        correlations={
            a: dict(zip(names, row.tolist(), strict=True)) for a, row in zip(names, spans.correlation, strict=True)
        },
        inseparable=inseparable(names, found, spans),
        columns=rows.headers,
        settings=given,
        warnings=[
            *about_parameters(subject, names, found, spans),
            *about_residuals(subject, rows, found, spans, stated),
            *warnings,
            *raised,
        ],
    )
    if folder is not None:
        write_folder(Path(folder), result, subject, rows, found)
    return result


def _rms(errors: np.ndarray) -> float:
    return float(np.sqrt(np.nanmean(errors**2)))


def _fitted_names(subject: Subject, fit: str | Sequence[str]) -> list[str]:
    typed = [name for name in (fit.split(",") if isinstance(fit, str) else fit) if name.strip()]
    names = list(dict.fromkeys(match_name(name, [*subject.parameters, *subject.fixed], "parameter") for name in typed))
    if not names:
        raise ValueError("--fit: name at least one parameter; `boilerlab params` lists them")
    for name in names:
        if name not in subject.parameters:
            raise ValueError(f"{name}: the surrogate never varied it; fit one of {', '.join(subject.parameters)}")
        if not subject.parameters[name].numeric or subject.parameters[name].integer:
            raise ValueError(f"{name}: a choice or a count cannot be fitted; set it with -s, and compare the results")
    return names


def _box(subject: Subject, names: list[str], ranges: Mapping[str, object]) -> Box:
    ends = {name: subject.parameters[name].limits for name in names}
    for typed, raw in ranges.items():
        name = match_name(typed, names, "fitted parameter")
        ends[name] = subject.parameters[name].parse_range(raw)
    for name, pair in ends.items():
        if pair is None or not pair[0] < pair[1]:
            raise ValueError(f"{name}: it needs a range to be fitted in; give --range {name}=LOW:HIGH")
    return Box(*np.array(list(ends.values()), dtype=float).T)


def _stated(subject: Subject, rows: Measurements, noise: Mapping[str, Any]) -> np.ndarray:
    """The standard deviation that the user states for each reading, or NaN."""
    stated = np.full(rows.values.shape, np.nan)
    for typed, raw in noise.items():
        name = match_name(typed, rows.outputs, "measured output")
        column, unit = rows.outputs.index(name), subject.outputs[name].unit
        relative = str(raw).strip().endswith("%")
        size = float(
            Parameter(f"noise of {name}", 0.0, "" if relative else unit, "", difference=unit == "K").parse(raw)
        )
        if not size > 0:
            raise ValueError(f"noise of {name}: give a standard deviation above 0")
        readings = np.abs(rows.values[:, column])
        stated[:, column] = size * np.where(readings > 0, readings, np.nanmean(readings)) if relative else size
    return stated


def _fit(
    subject: Subject, evaluator: Evaluator, box: Box, start: np.ndarray, rows: Measurements, noise: Mapping[str, object]
) -> Fit:
    stated, counts = _stated(subject, rows, noise), np.isfinite(rows.values).sum(axis=0)
    for name, count, column in zip(rows.outputs, counts, stated.T, strict=True):
        if not count or (count < len(start) + 2 and np.isnan(column).all()):
            raise ValueError(
                f"{name}: {counted(int(count), 'reading')} cannot show the scatter of a fit; give at least "
                f"{len(start) + 2}, or state it with --noise {name}=SIZE, or leave it out with --outputs"
            )
    if counts.sum() < len(start):
        raise ValueError(
            f"--fit: {counted(int(counts.sum()), 'reading')} cannot fix {len(start)} parameters; fit fewer"
        )
    may_scale = np.array([subject.outputs[name].unit != "K" for name in rows.outputs])
    return best_fit(evaluator, box, start, rows.values, stated, may_scale)


def _exact(
    subject: Subject, rows: Measurements, names: list[str], start: np.ndarray, warnings: list[str]
) -> tuple[Measurements, Evaluator]:
    """The rows that can be calculated one by one, and the function that does so."""
    evaluator = Evaluator(subject, rows, names, interpolate=False)
    if subject.method == "hand" and len(evaluator.designs) > _MOST_EXACT:
        warnings.append(f"to save time, only {_MOST_EXACT} of the {len(rows.lines)} rows are used, evenly spaced")
        rows = rows.take(np.linspace(0, len(rows.lines) - 1, _MOST_EXACT).astype(int))
        evaluator = Evaluator(subject, rows, names, interpolate=False)
    failed = ~np.isfinite(evaluator(start)).all(axis=1)
    if failed.all():
        subject.review(evaluator.at(rows.designs[:1], start), rows.outputs)  # This raises the method's own reason.
        raise ValueError("no row can be calculated with the starting values; start the fitted parameters with -s")
    if failed.any():
        warnings.append(f"left out {some_lines(rows.lines[failed])}, for which the method gives no result")
        rows = rows.take(np.flatnonzero(~failed))
        evaluator = Evaluator(subject, rows, names, interpolate=False)
    return rows, evaluator
