"""Training rows with their replicates merged."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

NOISIER = 5.0
"""A mesh's scatter over the next finer one's, as a variance: for a second-order scheme, on cells 1.5 times as wide."""


@dataclass(frozen=True)
class Samples:
    points: np.ndarray
    """Distinct designs, each input scaled to 0..1."""
    values: np.ndarray
    """The mean of each design's rows."""
    counts: np.ndarray
    scatter: float
    """The pooled variance of rows about their design's mean."""
    coarseness: np.ndarray
    """How many meshes coarser than the one to predict each design was solved on."""

    @classmethod
    def merge(cls, points: np.ndarray, values: np.ndarray, coarseness: np.ndarray | None = None) -> Samples:
        coarseness = np.zeros(len(values)) if coarseness is None else coarseness
        design = design_numbers(np.column_stack([points, coarseness]))
        counts = np.bincount(design)
        first = np.unique(design, return_index=True)[1]
        means = values[first] + np.bincount(design, values - values[first][design]) / counts
        scatter = ((values - means[design]) ** 2).sum() / max(len(values) - len(counts), 1)
        return cls(points[first], means, counts, float(scatter), coarseness[first])

    def take(self, which: np.ndarray) -> Samples:
        return Samples(self.points[which], self.values[which], self.counts[which], self.scatter, self.coarseness[which])

    @property
    def noisiness(self) -> np.ndarray:
        """Each design's factor on the noise that is learnt."""
        return NOISIER**self.coarseness

    def __len__(self) -> int:
        return len(self.values)


def with_mesh(points: np.ndarray, coarseness: np.ndarray | float) -> np.ndarray:
    """The points with their mesh as one more input, which is 1 on the mesh to predict."""
    return np.column_stack([points, 1 - np.broadcast_to(coarseness, len(points)) / 2])


def design_numbers(points: np.ndarray) -> np.ndarray:
    """Equal for rows that agree to a millionth of each range, and independent of the rows' order."""
    return np.unique(points.round(6) + 0.0, axis=0, return_inverse=True)[1].ravel()


def is_constant(values: np.ndarray) -> bool:
    """Whether the values differ by no more than round-off."""
    return bool(np.ptp(values) <= 1e-12 * np.abs(values).max())


def spread_out(points: np.ndarray, count: int) -> np.ndarray:
    """The positions of `count` points, each as far as can be from those before it."""
    chosen = np.zeros(min(count, len(points)), dtype=int)
    squares = np.einsum("ij,ij->i", points, points)
    nearest = np.full(len(points), np.inf)
    for position in range(1, len(chosen)):
        last = chosen[position - 1]
        np.minimum(nearest, squares - 2 * points @ points[last] + squares[last], out=nearest)
        nearest[last] = -np.inf
        chosen[position] = nearest.argmax()
    return chosen
