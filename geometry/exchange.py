"""Meshes for other programs, through meshio."""

from __future__ import annotations

from pathlib import Path

import meshio
import numpy as np

from ._volume import SOLIDS, VolumeMesh, as_volume
from .mesh import Indices, Mesh, Wedge


def to_meshio(mesh: Mesh | VolumeMesh, *, volume: bool = False) -> meshio.Mesh:
    """The mesh with its regions and patches as gmsh's physical groups. Coordinates are in metres.

    A 2D or axisymmetric mesh stays in its plane, unless `volume` is set. It is then one layer of 3D cells, between the
    patches ``back`` and ``front``. Every boundary face of a 3D mesh belongs to a patch.

    >>> from boilerlab.geometry.mesh import Extrusion
    >>> square = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])
    >>> mesh = Mesh(square, np.array([[0, 1, 2, 3]]), {}, {"gas": np.array([0])}, Extrusion())
    >>> list(to_meshio(mesh).cells_dict), list(to_meshio(mesh, volume=True).field_data)
    (['quad'], ['gas', 'back', 'front'])
    """
    groups: list[tuple[str, int, str, Indices]] = []
    if isinstance(mesh, Mesh) and not volume and (mesh.layers == 1 or isinstance(mesh.sweep, Wedge)):
        points = np.pad(mesh.points, ((0, 0), (0, 1)))
        for name, members in mesh.regions.items():
            groups += [(name, 2, kind, cells) for kind, cells in _polygons(mesh.cells[members])]
        groups += [(name, 1, "line", edges) for name, edges in mesh.patches.items()]
    else:
        solid = as_volume(mesh)
        points = solid.points
        for name, members in solid.regions.items():
            groups += [(name, 3, kind, cells) for kind, cells in _solids(solid.cells[members])]
        for name, faces in solid.patches.items():
            groups += [(name, 2, kind, cells) for kind, cells in _polygons(faces)]
    groups = [group for group in groups if len(group[3])]
    tags = {name: number for number, name in enumerate(dict.fromkeys(group[0] for group in groups), start=1)}
    physical = [np.full(len(cells), tags[name]) for name, _, _, cells in groups]
    return meshio.Mesh(
        points,
        [(kind, cells) for _, _, kind, cells in groups],
        cell_data={"gmsh:physical": physical, "gmsh:geometrical": physical},
        field_data={name: np.array([tags[name], size]) for name, size, _, _ in groups},
    )


def _polygons(corners: Indices) -> list[tuple[str, Indices]]:
    three = corners[:, 2] == corners[:, 3]
    return [("quad", corners[~three]), ("triangle", corners[three, :3])]


def _solids(corners: Indices) -> list[tuple[str, Indices]]:
    counts = 1 + np.count_nonzero(np.diff(corners, axis=1), axis=1)
    columns = {kind: np.unique(pattern, return_index=True)[1] for kind, pattern in SOLIDS.items()}
    return [(kind, corners[counts == len(kept)][:, kept]) for kind, kept in columns.items()]


def write_mesh(mesh: Mesh | VolumeMesh, path: Path, *, volume: bool = False) -> None:
    """Write the mesh in the format that the suffix names. For `volume`, see `to_meshio`.

    ``.msh`` is gmsh's ASCII 2.2, which most solvers read.
    """
    data = to_meshio(mesh, volume=volume)
    if path.suffix == ".msh":
        meshio.write(path, data, file_format="gmsh22", binary=False)
    else:
        meshio.write(path, meshio.Mesh(data.points, data.cells, cell_data={"group": data.cell_data["gmsh:physical"]}))
