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
_RULED_OUT = 3.0
"""A law of noise is ruled out if the log of its likelihood is this much lower than the other's."""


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
    rival: np.ndarray
    """Like `scatter`, by the other law of noise (constant or proportional) where the data do not rule that out."""
    freedom: np.ndarray
    """For each output, the degrees of freedom with which its scatter is known."""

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
    screened, rival, freedom = False, scatter, np.zeros(len(size))
    for _ in range(8):
        place, settled = minimise(Fit(predict, box, place, False, measured, scatter, rival, freedom).residuals, place)
        found = Fit(predict, box, place, settled, measured, scatter, rival, freedom)
        if not screened and (wild := _outliers(found.errors, measured, may_scale)).any():
            measured, screened = np.where(wild, np.nan, measured), True
            continue
        before, (scatter, rival, freedom) = scatter, _scatter(found, stated, may_scale)
        if np.nanstd(np.log(scatter / before)[np.isfinite(measured)]) < 0.02:  # Only relative weights move the fit.
            break
    return Fit(predict, box, place, settled, measured, scatter, rival, freedom)


def _outliers(errors: np.ndarray, measured: np.ndarray, may_scale: np.ndarray) -> np.ndarray:
    def far(values: np.ndarray, least: np.ndarray | float) -> np.ndarray:
        away = np.abs(values - np.nanmedian(values, axis=0))
        return away > _OUTLIER * np.maximum(1.4826 * np.nanmedian(away, axis=0), least)

    size, counts = np.abs(measured - errors) + 1e-300, np.isfinite(measured).sum(axis=0)
    wild = far(errors, 1e-3 * np.nanmedian(size, axis=0)) & (far(errors / size, 1e-3) | ~may_scale)
    return wild & (counts >= 12) & (wild.sum(axis=0) <= 0.1 * counts)


def _scatter(found: Fit, stated: np.ndarray, may_scale: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The `scatter`, `rival` and `freedom` that the residuals show."""
    present, errors = np.isfinite(found.measured), found.errors
    jacobian, leverage = slopes(found.residuals, found.place), np.zeros(present.shape)
    leverage[present] = np.einsum("ij,jk,ik->i", jacobian, covariance(jacobian), jacobian)
    freedom = np.maximum(present.sum(axis=0) - leverage.sum(axis=0), 0.5)
    scatter, rival = np.empty(present.shape), np.empty(present.shape)
    for column, rows in enumerate(present.T):
        error, predicted = errors[rows, column], np.abs(found.predict(found.values)[:, column])
        shapes = [np.ones(len(rows))]
        if np.isfinite(stated[rows, column]).all():
            shapes = [stated[:, column]]
            if np.sum((error / stated[rows, column]) ** 2) <= stats.chi2.ppf(0.99, freedom[column]):
                scatter[:, column], rival[:, column], freedom[column] = shapes[0], shapes[0], np.inf
                continue
        elif may_scale[column] and predicted.min() > 0:
            shapes.append(predicted)
        sizes = [np.sqrt(np.sum((error / shape[rows]) ** 2) / freedom[column]) for shape in shapes]
        laws = np.maximum(np.transpose(shapes) * sizes, 1e-6 * predicted.mean() + 1e-300).T
        costs = np.log(laws[:, rows]).sum(axis=1)  # Minus the log of the likelihood, but for a constant.
        scatter[:, column] = laws[costs.argmin()]
        rival[:, column] = laws[costs.argmax() if np.ptp(costs) < _RULED_OUT else costs.argmin()]
    return scatter, rival, freedom


def _quantiles(found: Fit, influence: np.ndarray) -> np.ndarray:
    """How many standard errors each 95 % interval spans to a side. `influence` is each reading's on each parameter."""
    present = np.isfinite(found.measured)
    weights = influence**2 + 1e-300
    weights /= weights.sum(axis=1, keepdims=True)
    shares = weights @ np.eye(present.shape[1])[present.nonzero()[1]]
    freedom = 1 / np.maximum(np.sum(shares**2 / found.freedom, axis=1), 1e-6)  # Welch and Satterthwaite
    by_rival = weights @ (found.rival / found.scatter)[present] ** 2
    return stats.t.ppf(0.975, freedom) * np.sqrt(np.maximum(by_rival, 1))


def intervals(found: Fit, model_error: np.ndarray | None = None) -> Intervals:
    """The 95 % intervals. `model_error` is the standard deviation of each prediction, taken as common to all rows."""
    jacobian, present = slopes(found.residuals, found.place), np.isfinite(found.measured)
    spread, widening = covariance(jacobian), _widening(found.errors / found.scatter)
    quantiles = _quantiles(found, spread @ jacobian.T) * widening
    idle = np.abs(jacobian).max(axis=0) < 1e-6
    ends = np.array(
        [
            [profile_end(found.residuals, found.place, jacobian, index, side, quantile) for side in (-1, 1)]
            for index, quantile in enumerate(quantiles)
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
