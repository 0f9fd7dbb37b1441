"""A mesh of 3D cells, with every boundary face named: gmsh's own, or a planar mesh once it has been swept."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .mesh import Floats, Indices, Mesh

SOLIDS = {
    "tetra": (0, 1, 2, 2, 3, 3, 3, 3),
    "pyramid": (0, 1, 2, 3, 4, 4, 4, 4),
    "wedge": (0, 1, 2, 2, 3, 4, 5, 5),
    "hexahedron": (0, 1, 2, 3, 4, 5, 6, 7),
}
"""Each kind of cell, by meshio's name, as a hexahedron that repeats some of its corners. The order is gmsh's."""
_SIDES = np.array([(0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)])


@dataclass(frozen=True, eq=False)
class Faces:
    """The faces of a mesh, with the geometry that OpenFOAM computes from them."""

    points: Floats
    corners: Indices
    """(n, 4), counter-clockwise when seen from outside the owner. A triangle repeats a corner."""
    owner: Indices
    neighbour: Indices
    """The cell on the other side, which has the higher number; or -1 on the boundary."""

    @cached_property
    def _fan(self) -> tuple[Floats, Floats]:
        """The centres and area vectors of the triangles between each edge and the middle of its face."""
        start = self.points[self.corners]
        end, middle = np.roll(start, -1, axis=1), start.mean(axis=1, keepdims=True)
        return (start + end + middle) / 3, np.cross(end - start, middle - start) / 2

    @cached_property
    def vectors(self) -> Floats:
        """The area of each face times its normal, which points out of the owner."""
        return np.asarray(self._fan[1].sum(axis=1))

    @cached_property
    def centres(self) -> Floats:
        areas = np.linalg.norm(self._fan[1], axis=2, keepdims=True)
        return np.asarray((areas * self._fan[0]).sum(axis=1) / areas.sum(axis=1))

    @cached_property
    def cells(self) -> tuple[Floats, Floats]:
        """The centre and the volume of each cell, from the pyramids on its faces."""
        inner = self.neighbour >= 0
        cell = np.concatenate([self.owner, self.neighbour[inner]])
        centres = np.concatenate([self.centres, self.centres[inner]])
        outward = np.concatenate([self.vectors, -self.vectors[inner]])

        def mean(values: Floats, weights: Floats) -> Floats:
            sums = np.column_stack([np.bincount(cell, weights * column) for column in values.T])
            return np.asarray(sums / np.bincount(cell, weights)[:, None])

        apex = mean(centres, np.ones(len(cell)))[cell]
        pyramids = np.einsum("ij,ij->i", outward, centres - apex) / 3
        return mean(0.75 * centres + 0.25 * apex, pyramids), np.bincount(cell, pyramids).astype(float)


@dataclass(frozen=True, eq=False)
class VolumeMesh:
    """It stands in for a `Mesh` wherever only the counts of cells and faces are needed."""

    points: Floats
    """(n, 3), in metres."""
    cells: Indices
    """(m, 8) corners, as in `SOLIDS`."""
    patches: dict[str, Indices]
    """The (k, 4) corners of the faces of each named boundary. A triangle repeats its last corner."""
    regions: dict[str, Indices]
    """The cells of each region."""
    layers = 1

    @property
    def cell_count(self) -> int:
        return len(self.cells)

    def connect(self) -> tuple[Faces, dict[str, Indices]]:
        """All faces, and which of them each patch holds. A face of a patch that no cell has is left out."""
        sides, real = _tidy(self.cells[:, _SIDES].reshape(-1, 4))
        cell = np.repeat(np.arange(len(self.cells)), len(_SIDES))[real]
        labels = _labels(np.concatenate([sides, *self.patches.values()]))
        order = np.argsort(labels[: len(sides)], kind="stable")
        known, first, counts = np.unique(labels[order], return_index=True, return_counts=True)
        neighbour = np.where(counts > 1, cell[order[first + counts - 1]], -1)
        bounds = np.cumsum([len(sides), *map(len, self.patches.values())])
        members = {
            name: np.flatnonzero(np.isin(known, labels[bounds[i] : bounds[i + 1]]))
            for i, name in enumerate(self.patches)
        }
        return Faces(self.points, sides[order[first]], cell[order[first]], neighbour), members


def _tidy(faces: Indices) -> tuple[Indices, Indices]:
    """The faces that have an area, with a triangle's repeated corner last; and their rows in `faces`."""
    distinct = faces != np.roll(faces, 1, axis=1)
    counts, faces = distinct.sum(axis=1), faces.copy()
    three = counts == 3
    faces[three] = faces[three][distinct[three]].reshape(-1, 3)[:, [0, 1, 2, 2]]
    return faces[counts >= 3], np.flatnonzero(counts >= 3)


def _labels(faces: Indices) -> Indices:
    """A number for each face, which it shares only with faces of the same corners."""
    keys = faces + 1
    keys[faces[:, 2] == faces[:, 3], 3] = 0
    keys.sort(axis=1)
    pairs = keys[:, ::2] * (keys.max() + 1) + keys[:, 1::2]
    order = np.lexsort(pairs.T)
    labels = np.empty(len(faces), np.int64)
    labels[order] = np.append(0, np.diff(pairs[order], axis=0).any(axis=1).cumsum())
    return labels


def as_volume(mesh: Mesh | VolumeMesh) -> VolumeMesh:
    """Sweep a planar mesh. Its two new ends are ``back`` and ``front``, after the region's name if there are several.

    >>> from boilerlab.geometry.mesh import Extrusion
    >>> square = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])
    >>> box = as_volume(Mesh(square, np.array([[0, 1, 2, 3]]), {}, {"gas": np.array([0])}, Extrusion((0, 0.5, 2))))
    >>> box.connect()[0].cells[1].round(9).tolist(), list(box.patches)
    ([0.5, 1.5], ['back', 'front'])
    """
    if isinstance(mesh, VolumeMesh):
        return mesh
    points, index = mesh.swept_points()
    on_axis = index[0] == index[1]
    patches = {}
    for name, (a, b) in ((name, edges.T) for name, edges in mesh.patches.items()):
        sides, _ = _tidy(np.stack([index[:-1, a], index[:-1, b], index[1:, b], index[1:, a]], axis=2).reshape(-1, 4))
        if len(sides):  # A wedge's axis has no faces.
            patches[name] = sides
    blocks = []
    for name, members in mesh.regions.items():
        touching = on_axis[mesh.cells[members]].any(axis=1)
        clear = mesh.cells[members[~touching]]
        pieces = [piece for cell in mesh.cells[members[touching]].tolist() for piece in _axis_pieces(cell, on_axis)]
        solids = np.array([_axis_solid(piece, index, on_axis) for piece in pieces], np.int64).reshape(-1, 8)
        blocks.append(np.concatenate([np.dstack([index[:-1, clear], index[1:, clear]]).reshape(-1, 8), solids]))
        polygons = np.concatenate(
            [clear, np.array([[*each, each[-1]][:4] for each in pieces], np.int64).reshape(-1, 4)]
        )
        prefix = f"{name}_" if len(mesh.regions) > 1 else ""
        for end, faces in (("back", index[0, polygons[:, ::-1]]), ("front", index[-1, polygons])):
            patches[prefix + end + ("_side" if prefix + end in mesh.patches else "")] = _tidy(faces)[0]
    bounds = np.cumsum([0, *map(len, blocks)])
    regions = {name: np.arange(bounds[i], bounds[i + 1]) for i, name in enumerate(mesh.regions)}
    return VolumeMesh(points, np.concatenate(blocks), patches, regions)


def _axis_pieces(cell: list[int], on_axis: np.ndarray) -> list[list[int]]:
    """A polygon that touches a wedge's axis, as polygons that start on the axis and sweep to a kind in `SOLIDS`."""
    corners = list(dict.fromkeys(cell))
    start = next(i for i, corner in enumerate(corners) if on_axis[corner] and not on_axis[corners[i - 1]])
    corners = corners[start:] + corners[:start]
    touching = int(on_axis[corners].sum())
    if len(corners) == 3 or touching == 2:
        return [corners]
    a, b, c, d = corners
    return [[a, b, c], [a, c, d]] if touching == 1 else [[a, b, d], [b, c, d]]


def _axis_solid(polygon: list[int], index: Indices, on_axis: np.ndarray) -> Indices:
    back, front = index[:, polygon]
    if len(polygon) == 4:
        kind, corners = "wedge", [back[0], back[3], front[3], back[1], back[2], front[2]]
    elif on_axis[polygon[1]]:
        kind, corners = "tetra", [*back, front[2]]
    else:
        kind, corners = "pyramid", [back[1], front[1], front[2], back[2], back[0]]
    return np.asarray(np.array(corners)[list(SOLIDS[kind])])
