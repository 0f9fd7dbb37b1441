"""Fitting a function's parameters to measurements of several outputs, each with its own unknown scatter."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import stats

from ._least_squares import Box, covariance, minimise, profile_end, slopes

Prediction = Callable[[np.ndarray], np.ndarray]
"""From the parameters to a table with a row for each measurement and a column for each output."""

_OUTLIER = 6.0
"""In robust standard deviations."""


@dataclass(frozen=True, eq=False)
class Fit:
    """The best parameters. Tables are like the measurements, and have NaN where a reading is missing or left out."""

    predict: Prediction
    box: Box
    place: np.ndarray
    settled: bool
    measured: np.ndarray
    scatter: np.ndarray
    """The standard deviation of each reading."""
    freedom: float
    """The degrees of freedom with which the scatter is known."""

    @property
    def values(self) -> np.ndarray:
        return self.box.values(self.place)

    @property
    def errors(self) -> np.ndarray:
        """Measured minus predicted."""
        return self.measured - self.predict(self.values)

    def residuals(self, place: np.ndarray) -> np.ndarray:
        return ((self.predict(self.box.values(place)) - self.measured) / self.scatter)[np.isfinite(self.measured)]


@dataclass(frozen=True, eq=False)
class Intervals:
    ends: np.ndarray
    """A row for each parameter: its lower and upper end."""
    closed: np.ndarray
    """Like `ends`. False where the data do not bound the parameter, and the end is that of its range."""
    correlation: np.ndarray
    idle: np.ndarray
    """True for a parameter that changes no output."""
    widening: float
    """The factor by which the intervals were widened because neighbouring rows err alike."""


def fit(
    predict: Prediction, box: Box, start: np.ndarray, measured: np.ndarray, stated: np.ndarray, may_scale: np.ndarray
) -> Fit:
    """Maximise the likelihood, leaving out a few readings that lie far from all others.

    `stated` is like `measured`: the standard deviation of each reading, or NaN to estimate it. A stated one is raised
    if the residuals contradict it. For the outputs in `may_scale`, the estimate may be proportional to the reading.
    """
    place = np.clip(box.place(start), 0.1, 9.9)
    if not np.isfinite(predict(box.values(place))).all():
        place = np.clip(box.place(start), 0, 10)
    size = np.nanmean(np.abs(measured), axis=0) + 1e-300
    scatter = np.where(np.isfinite(stated), stated, np.broadcast_to(0.01 * size, measured.shape))
    screened = False
    for _ in range(8):
        place, settled = minimise(Fit(predict, box, place, False, measured, scatter, 0).residuals, place)
        found = Fit(predict, box, place, settled, measured, scatter, 0)
        if not screened and (wild := _outliers(found.errors, measured, may_scale)).any():
            measured, screened = np.where(wild, np.nan, measured), True
            continue
        before, (scatter, freedom) = scatter, _scatter(found, stated, may_scale)
        if np.nanstd(np.log(scatter / before)[np.isfinite(measured)]) < 0.02:  # Only relative weights move the fit.
            break
    return Fit(predict, box, place, settled, measured, scatter, freedom)


def _outliers(errors: np.ndarray, measured: np.ndarray, may_scale: np.ndarray) -> np.ndarray:
    def far(values: np.ndarray, least: np.ndarray | float) -> np.ndarray:
        away = np.abs(values - np.nanmedian(values, axis=0))
        return away > _OUTLIER * np.maximum(1.4826 * np.nanmedian(away, axis=0), least)

    size, counts = np.abs(measured - errors) + 1e-300, np.isfinite(measured).sum(axis=0)
    wild = far(errors, 1e-3 * np.nanmedian(size, axis=0)) & (far(errors / size, 1e-3) | ~may_scale)
    return wild & (counts >= 12) & (wild.sum(axis=0) <= 0.1 * counts)


def _scatter(found: Fit, stated: np.ndarray, may_scale: np.ndarray) -> tuple[np.ndarray, float]:
    """Each reading's standard deviation, and the degrees of freedom of the outputs that decide the fit."""
    present, errors = np.isfinite(found.measured), found.errors
    jacobian, leverage = slopes(found.residuals, found.place), np.zeros(present.shape)
    leverage[present] = np.einsum("ij,jk,ik->i", jacobian, covariance(jacobian), jacobian)
    used = leverage.sum(axis=0)
    freedom, scatter = np.maximum(present.sum(axis=0) - used, 0.5), np.empty(present.shape)
    for column, rows in enumerate(present.T):
        error, predicted = errors[rows, column], np.abs(found.predict(found.values)[:, column])
        shapes = [np.ones(len(rows))]
        if known := np.isfinite(stated[rows, column]).all():
            shapes = [stated[:, column]]
        elif may_scale[column] and predicted.min() > 0:
            shapes.append(predicted)
        shape = min(shapes, key=lambda s: np.log(np.mean((error / s[rows]) ** 2) + 1e-300) / 2 + np.log(s[rows]).mean())
        squares = np.sum((error / shape[rows]) ** 2)
        if known and squares <= stats.chi2.ppf(0.99, freedom[column]):
            scatter[:, column], freedom[column] = shape, np.inf
        else:
            scatter[:, column] = np.maximum(
                shape * np.sqrt(squares / freedom[column]), 1e-6 * predicted.mean() + 1e-300
            )
    shares = (used + 1e-12) / np.sum(used + 1e-12)
    return scatter, float(1 / max(np.sum(shares**2 / freedom), 1e-6))  # Welch and Satterthwaite


def intervals(found: Fit, model_error: np.ndarray | None = None) -> Intervals:
    """The 95 % intervals. `model_error` is the standard deviation of each prediction, taken as common to all rows."""
    jacobian, present = slopes(found.residuals, found.place), np.isfinite(found.measured)
    spread, widening = covariance(jacobian), _widening(found.errors / found.scatter)
    quantile, count = float(stats.t.ppf(0.975, found.freedom)) * widening, len(found.place)
    idle = np.abs(jacobian).max(axis=0) < 1e-6
    ends = np.array(
        [
            [profile_end(found.residuals, found.place, jacobian, index, side, quantile) for side in (-1, 1)]
            for index in range(count)
        ]
    )
    places, closed = ends[..., 0], ends[..., 1] > 0
    if model_error is not None:
        shifts = [(model_error / found.scatter * only)[present] for only in np.eye(present.shape[1])]
        moved = 1.96 * np.linalg.norm(spread @ jacobian.T @ np.transpose(shifts), axis=1)
        places = found.place[:, None] + np.array([-1, 1]) * np.hypot(places - found.place[:, None], moved[:, None])
        closed &= (places > 0) & (places < 10)
    deviations = np.sqrt(np.diag(spread))
    values = np.column_stack([found.box.values(np.clip(end, 0, 10)) for end in places.T])
    return Intervals(values, closed, spread / np.outer(deviations, deviations), idle & ~closed.any(axis=1), widening)


def _widening(errors: np.ndarray) -> float:
    """How much less the readings tell than independent ones would, if their errors clearly follow each other."""
    factors = [1.0]
    for column in errors.T:
        error = column[np.isfinite(column)]
        alike = float(error[1:] @ error[:-1] / (error @ error + 1e-300))
        if alike > 2.5 / np.sqrt(len(error)) and error.std() > 0.1:
            alike = min(alike + (1 + 3 * alike) / len(error), 0.99)  # The estimate from residuals is low by this much.
            factors.append(float(np.sqrt(min((1 + alike) / (1 - alike), len(error)))))
    return max(factors)


def trend(errors: np.ndarray, against: np.ndarray) -> float:
    """Student's t for the slope of `errors` against another column, or 0 if there is too little to tell."""
    rows = np.isfinite(errors)
    if rows.sum() < 6 or not np.ptp(against[rows]) or not np.ptp(errors[rows]):
        return 0.0
    line = stats.linregress(against[rows], errors[rows])
    return float(line.slope / (line.stderr + 1e-300))
