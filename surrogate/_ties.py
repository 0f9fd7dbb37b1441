"""Relations that all training designs obey, such as a velocity that was chosen to give one mass flow.

Such designs fill a curved surface, and not the box of their ranges. The runs say nothing about designs off it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

LOOSEST, EXACT = 0.2, 0.06
"""The scatter about a relation, over its input's own, below which it counts as a tie, and as an exact one."""
_CHANCE = math.log(1e-6)
"""A relation must be less likely than this to appear among independent inputs."""
_LEAST_VALUES = 5
"""In a fractional factorial plan, an input of a few levels is a product of others. That is not taken for a tie."""
_LEAST_ROOM = 0.005
"""A share of the input's range, so that a design typed with three figures is still on the surface."""
_NEGLIGIBLE = 0.0005
_MOST_TERMS = 30
_FORMS = ((0, 0), (1, 1), (2, 0))
"""Which kind of factor is fitted by which: a polynomial, a power law, or a reciprocal, as of a flow area."""


@dataclass(frozen=True)
class Tie:
    """A polynomial in the `factors` of a design that is near zero for every training design."""

    columns: tuple[int, ...]
    """The numeric inputs in it. The first follows from the others."""
    terms: np.ndarray
    """For each term, the positions of its three factors."""
    weights: np.ndarray
    room: float
    """How far from zero it may be, as a share of the first input's range."""
    exact: bool
    """Whether the designs lie on one surface, and not in a band that a search could find by itself."""
    doubt: np.ndarray
    """Turns the terms into a vector that is longer than 1 where the runs do not show where the surface lies."""

    def misfit(self, factors: np.ndarray) -> np.ndarray:
        return _products(factors, self.terms) @ self.weights

    def known(self, factors: np.ndarray) -> np.ndarray:
        return np.linalg.norm(_products(factors, self.terms[1:]) @ self.doubt, axis=1) <= 1 + 1e-6


def factors_of(points: np.ndarray, bends: np.ndarray) -> np.ndarray:
    """The inputs, their logarithms and their reciprocals, each scaled to -0.5..0.5; and last a column of ones.

    An input that reaches zero has a bend of 0, and stands for its own logarithm and reciprocal.
    """
    with np.errstate(all="ignore"):
        growth = points * np.expm1(bends)
        logarithms = np.where(bends != 0, np.log1p(growth) / bends, points)
        reciprocals = points * np.exp(bends) / (1 + growth)
    return np.concatenate([points - 0.5, logarithms - 0.5, reciprocals - 0.5, np.ones((len(points), 1))], axis=1)


def _products(factors: np.ndarray, terms: np.ndarray) -> np.ndarray:
    return factors[:, terms[:, 0]] * factors[:, terms[:, 1]] * factors[:, terms[:, 2]]


def find_ties(points: np.ndarray, bends: np.ndarray) -> tuple[Tie, ...]:
    """The ties among distinct training `points`, whose inputs are scaled to 0..1."""
    factors, (count, size) = factors_of(points, bends), points.shape
    ties, free = [], []
    for column in range(size):
        if count >= 3 and np.ptp(points[:, column]) < 1e-9:  # its range comes from a cheaper model, or was declared
            terms = np.array([[column, -1, -1], [-1, -1, -1]]) % factors.shape[1]
            ties.append(Tie((column,), terms, np.array([1, -factors[0, column]]), _LEAST_ROOM, True, np.zeros((1, 1))))
        else:
            free.append(column)
    while len(free) > 1:
        fits = [
            fit
            for column in free
            if len(np.unique(points[:, column])) >= _LEAST_VALUES
            for own, their in _FORMS
            if (fit := _fit(factors, column + own * size, [other + their * size for other in free if other != column]))
        ]
        if not fits:
            break
        ties.append(min(fits, key=lambda fit: fit[0])[1])
        free.remove(ties[-1].columns[0])
    return tuple(ties)


def _fit(factors: np.ndarray, target: int, others: list[int]) -> tuple[float, Tie] | None:
    """The scatter and the tie, if a polynomial in the factors `others` gives the factor `target`."""
    one, values = factors.shape[1] - 1, factors[:, target]
    terms = _choose_terms(factors, values, others)
    if terms is None:
        return None
    matrix = _products(factors, terms)
    inverse = np.linalg.pinv(matrix, rcond=1e-10)
    weights = inverse @ values
    left_out = (values - matrix @ weights) / np.maximum(1 - np.einsum("ij,ji->i", matrix, inverse), 0.01)
    scatter = float(np.sqrt(np.mean(left_out**2)) / values.std())
    if not scatter < LOOSEST:
        return None
    exact, size = scatter < EXACT, one // 3
    room = max((1.5 if exact else 1.1) * float(np.abs(left_out).max()), _LEAST_ROOM)
    strong = terms[np.abs(weights) * matrix.std(0) > max(scatter, 0.01) * values.std()]
    columns = (target % size, *sorted({int(factor) % size for factor in strong.flat if factor != one}))
    # No design may have more leverage than a run can have, unless the fit is so close that it does not matter.
    doubt = np.linalg.qr(inverse.T)[1].T * min(1.0, scatter * values.std() / _NEGLIGIBLE)
    return scatter, Tie(columns, np.vstack([[target, one, one], terms]), np.append(1.0, -weights), room, exact, doubt)


def _choose_terms(factors: np.ndarray, values: np.ndarray, others: list[int]) -> np.ndarray | None:
    """Add the most useful term again and again. Keep the fit that is least likely to be chance, if any is."""
    count, one = len(values), factors.shape[1] - 1
    plain = np.column_stack([factors[:, others], factors[:, one]])
    if np.var(values - plain @ np.linalg.lstsq(plain, values, rcond=None)[0]) > 0.5 * values.var():
        return None  # the usual case, which costs nothing
    pool = [one, *others]
    listed = combinations_with_replacement(pool, 3 if len(others) <= 8 else 2)
    terms = np.array([(one, *term)[-3:] for term in listed])
    degrees = (terms != one).sum(1)
    choices = np.cumsum(np.bincount(degrees))[degrees]  # a term of higher degree is one among more, so it counts less
    rest, residual = _products(factors, terms), values.copy()
    lengths, chosen, picking, best = (rest**2).sum(0), list[int](), 0.0, (_CHANCE, 0)
    while len(chosen) < min(count - 3, len(others) + _MOST_TERMS):
        squares = (rest**2).sum(0)
        usable, spare = squares > 1e-10 * lengths, (count - len(chosen) - 1) / 2
        if not usable.any():
            break
        left = np.maximum(residual @ residual - (residual @ rest) ** 2 / np.where(usable, squares, np.inf), 1e-24)
        pick = int(np.argmin(np.where(usable, spare * np.log(left) + np.log(choices), np.inf))) if chosen else 0
        direction = rest[:, pick] / math.sqrt(squares[pick])
        residual -= direction * (direction @ residual)
        rest -= np.outer(direction, direction @ rest)
        chosen.append(pick)
        picking += math.log(choices[pick])
        if len(chosen) > 1:  # a bound on the tail of the beta distribution that 1 - R² has by chance
            fitted, share = (len(chosen) - 1) / 2, max(float(residual.var() / values.var()), 1e-20)
            tail = spare * math.log(share) + math.lgamma(spare + fitted) - math.lgamma(spare + 1) - math.lgamma(fitted)
            best = min(best, (tail + picking - math.lgamma(len(chosen)), len(chosen)))
    return terms[chosen[: best[1]]] if best[1] else None


def move_onto(
    ties: Sequence[Tie], bends: np.ndarray, points: np.ndarray, lows: np.ndarray, highs: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Move points onto the ties by Newton's method, between `lows` and `highs`. Say which reach a known part."""

    def misfits(at: np.ndarray) -> np.ndarray:
        factors = factors_of(at, bends)
        return np.nan_to_num(np.column_stack([tie.misfit(factors) for tie in ties]), nan=1.0)

    points, size = points.copy(), points.shape[1]
    rows = np.arange(len(points))
    for _ in range(12):
        found = misfits(points[rows])
        off = np.abs(found).max(1) > 1e-9
        rows, found = rows[off], found[off]
        if not len(rows):
            break
        at = points[rows]
        nudged = misfits((at[:, None] + 1e-7 * np.eye(size)).reshape(-1, size)).reshape(len(rows), size, -1)
        slopes = (nudged - found[:, None]) / 1e-7 * (lows[rows] < highs[rows])[:, :, None]
        step = _shortest_step(slopes, found)
        blocked = ((at <= lows[rows]) & (step < 0)) | ((at >= highs[rows]) & (step > 0))
        points[rows] = np.clip(at + _shortest_step(slopes * ~blocked[:, :, None], found), lows[rows], highs[rows])
    known = np.all([tie.known(factors_of(points, bends)) for tie in ties], axis=0)
    return points, known & (np.abs(misfits(points)).max(1) < 1e-6)


def _shortest_step(slopes: np.ndarray, misfits: np.ndarray) -> np.ndarray:
    normal = slopes.transpose(0, 2, 1) @ slopes + 1e-10 * np.eye(misfits.shape[1])
    return -(slopes @ np.linalg.solve(normal, misfits[:, :, None]))[:, :, 0]
