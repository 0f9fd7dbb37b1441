"""A cautious fit of a small, smooth correction that is known at only a few designs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist
from scipy.stats import t as student

_LEAST_FOR_TREND = 6
"""With fewer designs, the correction is one constant."""
_NOISES = (0.03, 0.1, 0.3, 1.0, 3.0)


@dataclass(frozen=True)
class Smoother:
    """Kernel ridge regression. It is linear in the values, so one choice of settings serves many outputs alike."""

    points: np.ndarray
    """The known designs, with each input scaled to 0..1."""
    rates: np.ndarray
    """How quickly the correction changes with each input. All are 0 for a constant."""
    noise: float

    @classmethod
    def chosen(cls, points: np.ndarray, values: np.ndarray) -> Smoother:
        """With the settings that predict left-out rows of `values` best. `values` has a column for each output."""
        inputs = points.shape[1]

        def misses(candidate: Smoother) -> float:
            return float(np.log(np.mean(candidate.left_out(values) ** 2, axis=0) + 1e-30).sum())

        candidates = [cls(points, np.zeros(inputs), 1.0)]
        if len(points) >= _LEAST_FOR_TREND:
            candidates += [cls(points, np.full(inputs, rate), noise) for rate in (0.1, 0.5) for noise in _NOISES]
        best = min(candidates, key=misses)
        # With many designs, each input may also count for more or for less than the others.
        for axis in range(inputs) if len(points) >= 3 * inputs else ():
            rates = [np.where(np.arange(inputs) == axis, factor, 1) * best.rates for factor in (1, 0.2, 5)]
            best = min((cls(points, each, best.noise) for each in rates), key=misses)
        return best

    def _kernel(self, points: np.ndarray) -> np.ndarray:
        scale = np.sqrt(self.rates)
        return 1e4 + 3 * np.exp(-cdist(points * scale, self.points * scale, "sqeuclidean"))

    @property
    def _inverse(self) -> np.ndarray:
        return np.linalg.inv(self._kernel(self.points) + self.noise * np.eye(len(self.points)))

    def predict(self, values: np.ndarray, points: np.ndarray) -> np.ndarray:
        return np.asarray(self._kernel(points) @ (self._inverse @ values))

    def left_out(self, values: np.ndarray) -> np.ndarray:
        """By how much each row is missed when the others predict it."""
        inverse = self._inverse
        return np.asarray(inverse @ values / np.diag(inverse)[:, None])

    def half_width(self, values: np.ndarray) -> np.ndarray:
        """Of a new design's 95 % interval, for each column. It takes at least two rows."""
        # The settings were chosen by these same misses, which makes them look smaller than a new design's.
        count = len(self.points)
        free = count - (3 if count >= _LEAST_FOR_TREND else 1)
        factor = student.ppf(0.975, free) * np.sqrt((count - 1) / free)
        return np.asarray(factor * np.sqrt(np.mean(self.left_out(values) ** 2, axis=0)))
