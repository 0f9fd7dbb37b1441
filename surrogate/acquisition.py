"""Which designs to run next: those that would teach a model most about all the rest, and are likely to succeed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from .kernels import correlation
from .model import Model
from .predictor import Predictor
from .samples import NOISIER
from .threads import one_thread


@dataclass(frozen=True)
class _Doubt:
    """What one process does not know: first of the designs to predict, then of any runs on a coarser mesh."""

    weight: float
    covariance: np.ndarray
    noise: np.ndarray
    """The variance of one new value at each."""

    @property
    def variance(self) -> np.ndarray:
        return self.covariance.diagonal().clip(0) + self.noise

    def gains(self, designs: int) -> np.ndarray:
        """For each possible run, the fall in the sum of the designs' standard deviations, to first order."""
        variance, related = self.variance, self.covariance[:designs, -designs:]
        return self.weight * variance[:designs] ** -0.5 @ (related * related) / variance[-designs:]

    def observe(self, position: int) -> None:
        row = self.covariance[position].copy()
        self.covariance[:] -= np.outer(row, row / self.variance[position])


def from_neighbours(points: np.ndarray, tried: np.ndarray, values: np.ndarray) -> np.ndarray:
    """At each point, a mean of the `values` at the `tried` points, in which the nearest count by far the most."""
    nearness = (cdist(points, tried, "sqeuclidean") + 1e-12) ** -(1 + points.shape[1] / 2)
    return nearness @ values / nearness.sum(1)


@one_thread()
def most_informative(
    model: Model,
    designs: pd.DataFrame,
    worth: np.ndarray,
    count: int,
    weights: Mapping[str, float],
    *,
    coarseness: int = 0,
) -> list[int]:
    """The positions of up to `count` of `designs`, each of which most reduces the mean error expected over all of them.

    `weights` says how much each output matters. A design's gain is multiplied by its `worth`, such as its chance of
    success over its cost; one of no worth is never chosen. The runs are to be `coarseness` meshes below the model's.
    """
    points = model.locate(designs)[1]
    doubts = [
        doubt
        for name, weight in weights.items()
        for doubt in _doubts(model.predictors[name], weight, points, coarseness)
    ]
    return _choose(doubts, worth, count)


@one_thread()
def first_designs(points: np.ndarray, tried: Sequence[int], worth: np.ndarray, count: int) -> list[int]:
    """`most_informative` before there is a model: for an output that is smooth over the unit cube of `points`."""
    covariance = 1 + correlation("matern52", 4 * cdist(points, points, "sqeuclidean"))[0]
    doubt = _Doubt(1.0, covariance, np.full(len(points), 1e-4))
    for position in tried:
        doubt.observe(position)
    return _choose([doubt], worth, count)


def _choose(doubts: Sequence[_Doubt], worth: np.ndarray, count: int) -> list[int]:
    chosen: list[int] = []
    worth = worth.copy()
    while len(chosen) < count and worth.any():
        gains = sum(doubt.gains(len(worth)) for doubt in doubts)
        chosen.append(int(np.argmax(np.where(worth > 0, gains * worth, -1))))
        worth[chosen[-1]] = 0
        for doubt in doubts:
            doubt.observe(chosen[-1] - len(worth))
    return chosen


def _doubts(predictor: Predictor, weight: float, points: np.ndarray, coarseness: int) -> Iterator[_Doubt]:
    cheap = predictor.link.cheaper.mean(points) if predictor.link else np.ones(len(points))
    meshes = sorted({0, coarseness * predictor.pooled})
    extended = np.vstack([predictor.extend(points, cheap, mesh) for mesh in meshes])
    scale = np.tile(cheap, len(meshes)) if predictor.link and predictor.link.ratio else 1
    for share, process in zip(predictor.shares, predictor.processes, strict=True):
        slopes = process.slopes(extended) * scale
        covariance = process.covariance(extended) * np.outer(slopes, slopes)
        noise = process.noise * np.repeat(NOISIER ** np.array(meshes), len(points)) * slopes**2
        doubt = _Doubt(1.0, covariance, noise + 1e-9 * covariance.diagonal().max() + 1e-200)
        yield replace(doubt, weight=weight * share / np.sqrt(doubt.variance[: len(points)]).sum())
