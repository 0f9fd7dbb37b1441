"""The geometry of a polyMesh, in full precision and as OpenFOAM itself computes it."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .foam_files import existing, read_list

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Patch:
    """Each array has a row for each face."""

    faces: slice
    cells: Indices
    centres: Floats
    areas: Floats
    normals: Floats
    """Unit vectors out of the fluid."""
    distances: Floats
    """From the cell's centre to the face, along the normal."""


class Grid:
    """Cells, faces and patches of one region. The face arrays list the internal faces first."""

    def __init__(self, folder: Path) -> None:
        def read(name: str) -> Any:
            return read_list(existing(folder / name))

        self.owner: Indices = np.asarray(read("owner"), dtype=np.int64)
        self.neighbour: Indices = np.asarray(read("neighbour"), dtype=np.int64)
        corners = np.asarray(read("points"), dtype=float)[_padded(read("faces"))]
        self.face_centres, self.face_vectors = _faces(corners)
        self.centres, self.volumes = self._cells()
        self.patches = {name: self._patch(entry["startFace"], entry["nFaces"]) for name, entry in read("boundary")}

    def _cells(self) -> tuple[Floats, Floats]:
        """From the pyramids between each face and a point inside its cell."""
        inner = len(self.neighbour)
        cell = np.concatenate([self.owner, self.neighbour])
        centres = np.concatenate([self.face_centres, self.face_centres[:inner]])
        outward = np.concatenate([self.face_vectors, -self.face_vectors[:inner]])

        def mean(values: Floats, weights: Floats) -> Floats:
            sums = np.column_stack([np.bincount(cell, weights * column) for column in values.T])
            return sums / np.bincount(cell, weights)[:, None]

        apex = mean(centres, np.ones(len(cell)))[cell]
        pyramids = np.einsum("ij,ij->i", outward, centres - apex) / 3
        return mean(0.75 * centres + 0.25 * apex, pyramids), np.bincount(cell, pyramids).astype(float)

    def _patch(self, start: int, count: int) -> Patch:
        faces = slice(start, start + count)
        cells, centres = self.owner[faces], self.face_centres[faces]
        areas = np.linalg.norm(self.face_vectors[faces], axis=1)
        normals = self.face_vectors[faces] / areas[:, None]
        distances = np.einsum("ij,ij->i", normals, centres - self.centres[cells])
        return Patch(faces, cells, centres, areas, normals, distances)


def _padded(faces: Any) -> Indices:
    """The corners of each face, from either of OpenFOAM's face formats. A face with fewer repeats its last."""
    if isinstance(faces, tuple):
        starts, labels = map(np.asarray, faces)
        return labels[np.minimum(starts[:-1, None] + np.arange(np.diff(starts).max()), starts[1:, None] - 1)]
    width = max(map(len, faces))
    return np.array([[*face, *[face[-1]] * (width - len(face))] for face in faces])


def _faces(corners: Floats) -> tuple[Floats, Floats]:
    """Centroids and area vectors of flat faces, from a fan of triangles."""
    a, b, c = corners[:, :1], corners[:, 1:-1], corners[:, 2:]
    triangles = np.cross(b - a, c - a) / 2
    vectors = triangles.sum(axis=1)
    shares = np.einsum("ijk,ik->ij", triangles, vectors) / np.einsum("ij,ij->i", vectors, vectors)[:, None]
    return np.einsum("ij,ijk->ik", shares, (a + b + c) / 3), vectors
