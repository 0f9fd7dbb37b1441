"""The covariance of one Gaussian process: a polynomial trend plus a stationary kernel, on warped inputs.

Points arrive with each input scaled to 0..1 over the training range. templates/predict.js mirrors this file.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np

FLOOR = 0.25
"""Beyond the range, a warp's logarithm goes on as a straight line below this share of its smallest argument."""
REACH = 1.15
"""Terms above the second degree level off this far from the centre of -1..1, instead of growing wildly."""
BLOCK = 14_000
_LOG2E = 1 / np.log(2)
_STRETCH = {"cauchy": 1.0, "gaussian": -_LOG2E, "matern52": _LOG2E**2, "matern32": _LOG2E**2}
_FACTORS = {"cauchy": 1.0, "gaussian": 1.0, "matern52": 1 / (3 * _LOG2E**2), "matern32": 1 / _LOG2E}


def warp(points: np.ndarray, bends: np.ndarray) -> np.ndarray:
    """0..1 mapped onto -1..1 by a logarithm. A bend of log(high / low) gives the log of the input; 0, the input."""
    bends = np.where(np.abs(bends) < 1e-7, 1e-7, bends)
    step = points * np.expm1(bends)
    least = FLOOR * np.minimum(1, np.exp(bends)) - 1
    if (step.min(0, initial=0) >= least).all():
        return np.log1p(step, out=step) * (2 / bends) - 1
    kept = np.maximum(step, least)
    return (np.log1p(kept) + (step - kept) / (1 + least)) * (2 / bends) - 1


def chebyshev(u: np.ndarray, degree: int) -> np.ndarray:
    """The polynomials of degree 1 to `degree`, which is at least 2, along a new first axis."""
    terms = np.empty((degree, *u.shape))
    terms[0] = u
    held = np.clip(u, -REACH, REACH)
    before, last = np.ones_like(u), held
    twice = 2 * held
    for order in range(1, degree):
        np.multiply(twice, last, out=terms[order])
        terms[order] -= before
        before, last = last, terms[order]
    terms[1] = 2 * u * u - 1
    return terms


@cache
def pairs(inputs: int, joint: int) -> tuple[np.ndarray, np.ndarray]:
    """Which `singles` are multiplied in the trend: those of two different inputs, each up to the degree `joint`."""
    first, second = np.triu_indices(inputs * joint, 1)
    differ = first % inputs != second % inputs
    return first[differ], second[differ]


def singles(u: np.ndarray, degree: int) -> np.ndarray:
    """One row a point: the first degree of every input, then the second, and so on."""
    return u if degree == 1 else chebyshev(u.T, degree).reshape(-1, len(u)).T


def correlation(family: str, squared: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The correlation at a squared distance, and its derivative by that."""
    if family == "gaussian":
        value = np.exp(-squared)
        return value, -value
    if family == "cauchy":
        value = 1 / (1 + squared)
        return value, -value * value
    distance = np.sqrt(squared)
    decay = np.exp(-distance)
    if family == "matern52":
        return (1 + distance + squared / 3) * decay, (1 + distance) * decay / -6
    return (1 + distance) * decay, decay / -2


def _correlate(family: str, block: np.ndarray, spare: np.ndarray) -> np.ndarray:
    """`correlation` over `_FACTORS`, from the squared distance times `_STRETCH`. It overwrites both arrays.

    This is the inner loop of every prediction, so each pass over the block counts, and exp2 is quicker than exp.
    """
    if family == "gaussian":
        return np.exp2(block, out=block)
    if family == "cauchy":
        return np.divide(1, np.add(block, 1, out=block), out=block)
    distance = np.sqrt(block, out=block)
    if family == "matern52":
        np.add(distance, 3 * _LOG2E, out=spare)
        spare *= distance
        spare += 3 * _LOG2E**2
    else:
        np.add(distance, _LOG2E, out=spare)
    spare /= np.exp2(distance, out=distance)
    return spare


@dataclass(frozen=True)
class Kernel:
    family: str
    """``cauchy``, ``gaussian``, ``matern52`` or, in models of format 1, ``matern32``."""
    bends: np.ndarray
    rates: np.ndarray
    """For each input, one over its squared length scale."""
    amplitude: float
    degree: int
    joint: int
    variances: np.ndarray
    """Of the coefficient of each of the `terms`."""

    def terms(self, u: np.ndarray) -> np.ndarray:
        """The trend's terms, one row a point: 1, the `singles`, and the products of their `pairs`."""
        first, second = pairs(u.shape[1], self.joint)
        single = singles(u, self.degree)
        return np.hstack([np.ones((len(u), 1)), single, single[:, first] * single[:, second]])

    def stationary(self, u: np.ndarray, centres: np.ndarray) -> np.ndarray:
        """The correlation of warped points with warped centres."""
        left, right = self._distance_factors(u, centres)
        block = right.T @ left.T
        with np.errstate(over="ignore"):
            return _FACTORS[self.family] * _correlate(self.family, block, np.empty_like(block))

    def weighted(self, u: np.ndarray, centres: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """`stationary` times `weights`, in blocks that stay in the processor's cache."""
        left, right = self._distance_factors(u, centres)
        sums, size = np.empty(len(u)), max(BLOCK // len(centres), 16)
        buffers, weights = np.empty((2, size * len(centres))), _FACTORS[self.family] * weights
        with np.errstate(over="ignore"):  # far from a centre, the divisor is infinite and the correlation 0
            for start in range(0, len(u), size):
                piece = right[:, start : start + size]
                block, spare = buffers[:, : len(centres) * piece.shape[1]].reshape(2, len(centres), -1)
                np.matmul(left, piece, out=block)
                np.dot(weights, _correlate(self.family, block, spare), out=sums[start : start + size])
        return sums

    def _distance_factors(self, u: np.ndarray, centres: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Two matrices whose product is the stretched squared distances, with a row for each centre."""
        rates = _STRETCH[self.family] * self.rates
        padded = rates * (1 + (len(rates) + 4) * np.finfo(float).eps)  # so that round-off makes none negative
        left = np.column_stack([-2 * centres * rates, np.ones(len(centres)), (centres * centres) @ padded])
        right = np.empty((len(rates) + 2, len(u)))
        np.dot(padded, np.square(u.T, out=right[:-2]), out=right[-2])
        right[:-2], right[-1] = u.T, 1
        return left, right

    def between(self, u: np.ndarray, centres: np.ndarray) -> np.ndarray:
        trend = (self.terms(u) * self.variances) @ self.terms(centres).T
        return self.amplitude * self.stationary(u, centres) + trend

    def at(self, u: np.ndarray) -> np.ndarray:
        return self.amplitude + self.terms(u) ** 2 @ self.variances
