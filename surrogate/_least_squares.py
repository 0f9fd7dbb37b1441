"""Least squares inside bounds for an expensive function, with 95 % intervals from the profile of the likelihood."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

Function = Callable[[np.ndarray], np.ndarray]
"""Takes the parameters. It gives values that are not finite where they are impossible."""

_STEP = 1e-3
_NEAR = 0.02
"""An end of an interval is found to this fraction of its distance from the estimate."""


@dataclass(frozen=True, eq=False)
class Box:
    """The bounds of the parameters. The search runs from 0 to 10 across each, in logarithms where it is positive."""

    low: np.ndarray
    high: np.ndarray

    def _stretched(self, values: np.ndarray) -> np.ndarray:
        return np.where(self.low > 0, np.log(np.maximum(values, 1e-300)), values)

    def place(self, values: np.ndarray) -> np.ndarray:
        low, high = self._stretched(self.low), self._stretched(self.high)
        return 10 * (self._stretched(values) - low) / (high - low)

    def values(self, place: np.ndarray) -> np.ndarray:
        low, high = self._stretched(self.low), self._stretched(self.high)
        stretched = low + (high - low) * place / 10
        values = np.where(self.low > 0, np.exp(np.minimum(stretched, 700)), stretched)
        return np.where(place <= 0, self.low, np.where(place >= 10, self.high, np.clip(values, self.low, self.high)))


def slopes(function: Function, place: np.ndarray) -> np.ndarray:
    """The Jacobian by forward differences, or backward ones at a bound or beside impossible parameters."""
    here, columns = function(place), []
    for step in _STEP * np.eye(len(place)):
        column = np.full_like(here, np.nan)
        for sign in (1, -1):
            if not np.isfinite(column).all() and np.all(np.abs(place + sign * step - 5) <= 5):
                column = (function(place + sign * step) - here) / (sign * _STEP)
        columns.append(np.nan_to_num(column, nan=0, posinf=0, neginf=0))
    return np.column_stack(columns)


def minimise(residuals: Function, start: np.ndarray, tolerance: float = 1e-4) -> tuple[np.ndarray, bool]:
    """The place in the `Box` with the least sum of squared residuals, and whether the search came to rest."""

    def stepping(offset: np.ndarray) -> np.ndarray:  # SciPy's first step is as long as the start, so start at 1.
        return residuals(np.clip(start + (offset - 1), 0, 10))

    found = least_squares(
        stepping,
        np.ones(len(start)),
        lambda offset: slopes(residuals, np.clip(start + (offset - 1), 0, 10)),
        bounds=(1 - start, 11 - start),
        ftol=tolerance,
        xtol=1e-5,
        max_nfev=60,
    )
    return np.clip(start + (found.x - 1), 0, 10), bool(found.success)


def covariance(jacobian: np.ndarray) -> np.ndarray:
    """The covariance of the estimates, for residuals of unit variance. It stays finite if the data decide nothing."""
    _, sizes, vectors = np.linalg.svd(jacobian, full_matrices=False)
    return (vectors.T / (sizes**2 + 1e-4)) @ vectors


def profile_end(
    residuals: Function, best: np.ndarray, jacobian: np.ndarray, index: int, side: int, quantile: float
) -> tuple[float, bool]:
    """Move one parameter to one `side`, fitting the others, until the sum of squares has risen by `quantile`².

    Returns its place, and False if a bound or an impossible design came first.
    """
    least, spread = float(np.sum(residuals(best) ** 2)), covariance(jacobian)
    others = np.arange(len(best)) != index
    ridge, room = side * spread[index] / spread[index, index], 10 - best[index] if side > 0 else best[index]

    def rise(distance: float) -> float:
        """The root of the rise in the sum of squares, divided by `quantile`."""
        place = np.clip(best + distance * ridge, 0, 10)
        if not np.isfinite(found := residuals(place)).all():
            place = np.where(others, best, place)
            if not np.isfinite(found := residuals(place)).all():
                return np.inf
        if others.any():
            gain = np.sum((jacobian[:, others] @ np.linalg.lstsq(jacobian[:, others], found)[0]) ** 2)
            if gain > _NEAR * quantile**2:

                def held(rest: np.ndarray) -> np.ndarray:
                    return residuals(np.insert(rest, index, place[index]))

                found = held(minimise(held, place[others], 0.05 / (least + quantile**2))[0])
        return float(np.sqrt(max(np.sum(found**2) - least, 0))) / quantile

    inside, outside = (0.0, 0.0), None
    distance = min(quantile * np.sqrt(spread[index, index]), room)
    for _ in range(12):
        reached = rise(distance)
        if abs(reached - 1) < _NEAR:
            return float(best[index] + side * min(distance / reached, room)), True
        if reached < 1 and distance >= room:
            return float(best[index] + side * room), False
        inside, outside = ((distance, reached), outside) if reached < 1 else (inside, (distance, reached))
        if outside is None:
            distance = min(distance / max(reached, 0.2), room)
        elif outside[0] - inside[0] < _NEAR * outside[0]:
            break
        else:
            share = (1 - inside[1]) / (outside[1] - inside[1]) if np.isfinite(outside[1]) else 0.5
            distance = inside[0] + float(np.clip(share, 0.1, 0.9)) * (outside[0] - inside[0])
    return float(best[index] + side * distance), outside is not None and bool(np.isfinite(outside[1]))
