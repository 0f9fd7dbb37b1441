"""Polynomials that stand in for a smooth function that is too slow to call for every row of a long table."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np


def terms(points: np.ndarray, degree: int) -> np.ndarray:
    """Every product of up to `degree` of the columns of `points`, as columns.

    >>> terms(np.array([[2.0, 3.0]]), 2).tolist()
    [[1.0, 2.0, 3.0, 4.0, 6.0, 9.0]]
    """
    columns = range(points.shape[1])
    products = [each for order in range(degree + 1) for each in combinations_with_replacement(columns, order)]
    return np.column_stack([points[:, list(each)].prod(axis=1) for each in products])


def _centred(points: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """The columns that vary, scaled to run from −1 to 1."""
    varies = high > low
    return 2 * (points[:, varies] - low[varies]) / (high - low)[varies] - 1


@dataclass(frozen=True, eq=False)
class Polynomial:
    """A least-squares polynomial through a function's values in a box."""

    low: np.ndarray
    high: np.ndarray
    degree: int
    coefficients: np.ndarray

    @classmethod
    def of(cls, function: Callable[[np.ndarray], np.ndarray], low: np.ndarray, high: np.ndarray) -> Polynomial:
        """Sample `function`, which takes one point and gives several values. A side of the box may have no width."""
        from scipy.stats import qmc

        varying = int(np.sum(high > low))
        degree = 4 if varying < 3 else 3
        shares = qmc.Halton(len(low), seed=0).random(2 * math.comb(varying + degree, degree))
        points = low + (high - low) * (1 - np.cos(np.pi * shares)) / 2  # More of them lie near the faces.
        values = np.array([function(point) for point in points])
        return cls(low, high, degree, np.linalg.lstsq(terms(_centred(points, low, high), degree), values)[0])

    def __call__(self, points: np.ndarray) -> np.ndarray:
        return terms(_centred(points, self.low, self.high), self.degree) @ self.coefficients


def anchor_rows(points: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
    """Choose a few rows of `points` from whose values a polynomial gives the values at all rows.

    Returns the rows, and the matrix that takes their values to all rows. None means that too little would be saved.
    """
    from scipy.linalg import qr

    centred = _centred(points, points.min(axis=0), points.max(axis=0))
    if centred.shape[1] > 12:
        return None
    basis = terms(centred, {1: 5, 2: 3, 3: 3}.get(centred.shape[1], 2))
    vectors, sizes, _ = np.linalg.svd(basis, full_matrices=False)
    vectors = vectors[:, sizes > 1e-6 * sizes[0]]  # Columns that move together need fewer terms.
    if len(points) < 2 * vectors.shape[1]:
        return None
    rows = qr(vectors.T, mode="economic", pivoting=True)[2][: vectors.shape[1]]
    return rows, vectors @ np.linalg.inv(vectors[rows])
