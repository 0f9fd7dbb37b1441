"""A mesh as every part builds it: polygons in the x-y plane, and how they become a volume."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

REFINEMENT_RATIO = 1.5
REFINEMENT = {"coarse": 1.0, "medium": REFINEMENT_RATIO, "fine": REFINEMENT_RATIO**2}
"""The number by which each fidelity divides every cell size of the coarse mesh."""


@dataclass(frozen=True)
class Extrusion:
    """Layers of cells between successive heights along z. The default is a 2D case, one metre deep."""

    levels: tuple[float, ...] = (0.0, 1.0)


@dataclass(frozen=True)
class Wedge:
    """An axisymmetric slice about the x axis; y is the radius."""

    angle: float = 2.0
    """In degrees."""


@dataclass(frozen=True, eq=False)
class Mesh:
    """Polygons in the x-y plane, with named edges, and the `sweep` that makes a volume of them."""

    points: Floats
    """(n, 2), in metres."""
    cells: Indices
    """(m, 4) corners, counter-clockwise. A triangle repeats its last corner."""
    patches: dict[str, Indices]
    """The (k, 2) edges of each named boundary, and of each interface between regions."""
    regions: dict[str, Indices]
    """The cells of each region."""
    sweep: Extrusion | Wedge

    @property
    def layers(self) -> int:
        return len(self.sweep.levels) - 1 if isinstance(self.sweep, Extrusion) else 1

    @property
    def cell_count(self) -> int:
        return len(self.cells) * self.layers

    @property
    def areas(self) -> Floats:
        return signed_areas(self.points, self.cells)

    def patch_length(self, name: str) -> float:
        ends = self.points[self.patches[name]]
        return float(np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).sum())

    def swept_points(self) -> tuple[Floats, Indices]:
        """The points in 3D, and the (level, planar point) table of their indices. A wedge shares those on its axis."""
        x, y = self.points.T
        if isinstance(self.sweep, Extrusion):
            points = np.concatenate([np.column_stack([x, y, np.full_like(x, z)]) for z in self.sweep.levels])
            return points, np.arange(len(points)).reshape(self.layers + 1, -1)
        half = np.radians(self.sweep.angle) / 2
        off_axis = y > 1e-9 * y.max()
        back = np.column_stack([x, y * np.cos(half), -y * np.sin(half)])
        back[~off_axis, 1:] = 0
        index = np.tile(np.arange(len(x)), (2, 1))
        index[1, off_axis] = len(x) + np.arange(off_axis.sum())
        return np.concatenate([back, back[off_axis] * [1, 1, -1]]), index


class Shape(Protocol):
    """A part's dimensions: a frozen dataclass that refuses impossible ones when it is made."""

    def mesh(self, refinement: float = 1.0) -> Mesh: ...


def signed_areas(points: Floats, cells: Indices) -> Floats:
    """The area of each cell, m². It is negative where the corners run clockwise.

    >>> signed_areas(np.array([[0.0, 0], [2, 0], [0, 1]]), np.array([[0, 1, 2, 2]])).tolist()
    [1.0]
    """
    corners = points[cells]
    first, second = corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]
    return (first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]) / 2
