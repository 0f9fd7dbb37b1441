"""How good a mesh's cells are, by the measures and limits of OpenFOAM's checkMesh."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ._volume import Faces, VolumeMesh, as_volume
from .mesh import Extrusion, Floats, Mesh

_MOST_ANGLE, _MOST_SKEWNESS = 70.0, 4.0
_LARGEST_SIZE = 100.0
"""Metres. A larger mesh was probably drawn in millimetres."""


@dataclass(frozen=True)
class Quality:
    non_orthogonality: float
    """The largest angle between a face's normal and the line that joins its two cells, in degrees."""
    skewness: float
    """The farthest that this line passes from the centre of the face, as a multiple of the face's size."""
    faults: tuple[str, ...]
    """Why the mesh cannot be solved on."""
    warnings: tuple[str, ...]


def place(point: Floats | list[float]) -> str:
    """A point in a message."""
    return "(" + ", ".join(f"{round(float(coordinate), 6) + 0:.4g}" for coordinate in point) + ")"


def assess(mesh: Mesh | VolumeMesh) -> Quality:
    """Measure the cells. A planar mesh is judged in its plane."""
    size = float(np.ptp(mesh.points, axis=0).max())
    flat = isinstance(mesh, Mesh)
    faces, _ = as_volume(replace(mesh, sweep=Extrusion((0, size))) if isinstance(mesh, Mesh) else mesh).connect()
    inner = np.flatnonzero(faces.neighbour >= 0)
    with np.errstate(all="ignore"):  # A cell without volume has no centre. It is reported below.
        angles, skewness = _distortion(faces, inner)

    def worst(values: Floats, limit: float) -> tuple[int, str]:
        where = faces.centres[inner[values.argmax()]][: 2 if flat else 3] if len(values) else []
        return int((values > limit).sum()), f"at {place(where)} m"

    faults, warnings = [], []
    remedy = "make the cells there smaller or more even, or simplify the shape there"
    count, where = worst(angles, 90 - 1e-6)
    if count or faces.cells[1].min() <= 0:
        faults.append(f"the mesh has flat or folded cells, the worst {where}; {remedy}")
    graph = coo_array((np.ones(len(inner)), (faces.owner[inner], faces.neighbour[inner])), (len(mesh.cells),) * 2)
    if (pieces := connected_components(graph, directed=False)[0]) > 1:
        faults.append(
            f"the gas is in {pieces} pieces that do not touch; join them with Coherence or BooleanFragments, "
            "or leave the others out of the gas"
        )
    count, where = worst(angles, _MOST_ANGLE)
    if count:
        warnings.append(
            f"poor cells: {count} faces are more than {_MOST_ANGLE:g}° from square to the line between their cells "
            f"(non-orthogonality), the worst {angles.max():.0f}° {where}; {remedy}"
        )
    count, where = worst(skewness, _MOST_SKEWNESS)
    if count:
        warnings.append(
            f"poor cells: {count} faces have a skewness above {_MOST_SKEWNESS:g}, "
            f"the worst {skewness.max():.1f} {where}; {remedy}"
        )
    if size > _LARGEST_SIZE:
        warnings.append(f'the mesh is {size:.4g} m across; if it was drawn in mm, add unit = "mm" to [geometry]')
    return Quality(float(angles.max(initial=0)), float(skewness.max(initial=0)), tuple(faults), tuple(warnings))


def _distortion(faces: Faces, inner: np.ndarray) -> tuple[Floats, Floats]:
    """The non-orthogonality and the skewness of each of the `inner` faces."""

    def dot(first: Floats, second: Floats) -> Floats:
        return np.asarray(np.einsum("ij,ij->i", first, second))

    start, centres, vectors = faces.cells[0][faces.owner[inner]], faces.centres[inner], faces.vectors[inner]
    across = faces.cells[0][faces.neighbour[inner]] - start
    length = np.linalg.norm(across, axis=1)
    cosines = dot(across, vectors) / length / np.linalg.norm(vectors, axis=1)
    miss = centres - start - (dot(vectors, centres - start) / dot(vectors, across))[:, None] * across
    distance = np.linalg.norm(miss, axis=1)
    direction = miss / np.maximum(distance, 1e-300)[:, None]
    reach = np.abs(np.einsum("ij,ikj->ik", direction, faces.points[faces.corners[inner]] - centres[:, None])).max(
        axis=1
    )
    angles = np.degrees(np.arccos(np.clip(np.nan_to_num(cosines), -1, 1)))
    return angles, np.nan_to_num(distance / np.maximum(0.2 * length, reach))
