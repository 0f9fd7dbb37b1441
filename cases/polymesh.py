"""A `Mesh` as OpenFOAM's polyMesh.

Writing it directly, not through gmshToFoam, gives typed patches, exact wedges and renumbered cells, and needs no
OpenFOAM on the machine that exports a case.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from ..geometry._volume import VolumeMesh
from ..geometry.mesh import Floats, Indices, Mesh, Wedge
from ..geometry.modelling import MeshError
from .dictionary import Entries, format_entries, header


@dataclass(frozen=True, eq=False)
class PolyMesh:
    """Cells are numbered layer by layer, in the same order in every layer."""

    points: Floats
    faces: Indices
    """(n, 4); a triangle repeats a corner."""
    owner: Indices
    neighbour: Indices
    patches: dict[str, slice]
    planar_cells: Indices
    """The cell of the `Mesh` behind each cell of a layer."""
    planar_edges: Indices
    """For each face, a number for the edge that it was swept from, or -1. It does not depend on the sweep."""


def _renumbered(mesh: Mesh, members: Indices) -> Indices:
    """The cells in an order that makes the matrix's band narrow, starting from low x, where the flow enters."""
    _, _, owner, neighbour = _edges(mesh.cells[members], len(mesh.points))
    inner = neighbour >= 0
    graph = coo_array((np.ones(inner.sum()), (owner[inner], neighbour[inner])), shape=(len(members),) * 2)
    order = members[reverse_cuthill_mckee(graph.tocsr())]
    first, last = mesh.points[mesh.cells[order[[0, -1]], 0], 0]
    return order if first <= last else order[::-1]


def _edges(cells: Indices, point_count: int) -> tuple[Indices, Indices, Indices, Indices]:
    """Each edge's sorted key, its ends as its owner sees them, its owner, and its neighbour or -1."""
    ends = np.column_stack([cells.ravel(), np.roll(cells, -1, axis=1).ravel()])
    real = ends[:, 0] != ends[:, 1]
    ends, cell = ends[real], np.repeat(np.arange(len(cells)), 4)[real]
    keys = _keys(ends, point_count)
    order = np.argsort(keys, kind="stable")
    unique, first, counts = np.unique(keys[order], return_index=True, return_counts=True)
    neighbour = np.where(counts > 1, cell[order[first + counts - 1]], -1)
    return unique, ends[order[first]], cell[order[first]], neighbour


def _keys(ends: Indices, point_count: int) -> Indices:
    return ends.min(axis=1) * point_count + ends.max(axis=1)


def build_polymesh(mesh: Mesh, region: str | None = None, ends: tuple[str, str] = ("back", "front")) -> PolyMesh:
    """The faces of one region, or of the whole mesh. `ends` names the patches at the lowest and highest z."""
    members = _renumbered(mesh, mesh.regions[region] if region else np.arange(len(mesh.cells)))
    cells, count = mesh.cells[members], len(members)
    keys, edge_ends, owner, neighbour = _edges(cells, len(mesh.points))
    points, index = mesh.swept_points()
    offsets = np.arange(mesh.layers)[:, None] * count
    Block = tuple[Indices, Indices, Indices, Indices]

    def sides(chosen: Indices) -> Block:
        a, b = edge_ends[chosen].T
        faces = np.stack([index[:-1, a], index[:-1, b], index[1:, b], index[1:, a]], axis=2).reshape(-1, 4)
        owners, neighbours = (owner[chosen] + offsets).ravel(), (neighbour[chosen] + offsets).ravel()
        return faces, owners, neighbours, np.tile(chosen, mesh.layers)

    def caps(level: int) -> Block:
        below = np.arange(count) + max(level - 1, 0) * count
        return index[level, cells if level else cells[:, ::-1]], below, below + count, np.full(count, -1)

    inner = [sides(np.flatnonzero(neighbour >= 0)), *map(caps, range(1, mesh.layers))]
    faces, owners, neighbours, sources = (np.concatenate(column) for column in zip(*inner, strict=True))
    order = np.lexsort((neighbours, owners))

    unnamed = (neighbour < 0) & (index[0, edge_ends] != index[1, edge_ends]).any(axis=1)  # a wedge's axis has no faces
    boundary: dict[str, Block] = {}
    for name, edges in mesh.patches.items():
        chosen = np.flatnonzero(unnamed & np.isin(keys, _keys(edges, len(mesh.points))))
        unnamed[chosen] = False
        if len(chosen):
            boundary[name] = sides(chosen[np.argsort(owner[chosen], kind="stable")])
    if unnamed.any():
        x, y = mesh.points[edge_ends[unnamed][0, 0]]
        raise MeshError(f"{unnamed.sum()} boundary edges belong to no patch, one at x = {x:.4f} m, y = {y:.4f} m")
    boundary |= {ends[0]: caps(0), ends[1]: caps(mesh.layers)}

    blocks = [(faces[order], owners[order], neighbours[order], sources[order]), *boundary.values()]
    bounds = np.cumsum([len(block[0]) for block in blocks]).tolist()
    used, all_faces = np.unique(np.concatenate([block[0] for block in blocks]), return_inverse=True)
    return PolyMesh(
        points=points[used],
        faces=all_faces.reshape(-1, 4),
        owner=np.concatenate([block[1] for block in blocks]),
        neighbour=neighbours[order],
        patches={name: slice(bounds[i], bounds[i + 1]) for i, name in enumerate(boundary)},
        planar_cells=members,
        planar_edges=np.concatenate([block[3] for block in blocks]),
    )


def _volume_polymesh(mesh: VolumeMesh) -> PolyMesh:
    """The faces of a mesh that was not swept. The first cell is at the end nearer to the patch ``inlet``."""
    faces, members = mesh.connect()
    inner = np.flatnonzero(faces.neighbour >= 0)
    graph = coo_array((np.ones(len(inner)), (faces.owner[inner], faces.neighbour[inner])), (mesh.cell_count,) * 2)
    order = reverse_cuthill_mckee(graph.tocsr()).astype(np.int64)
    if "inlet" in members and np.argsort(order)[faces.owner[members["inlet"]]].mean() > mesh.cell_count / 2:
        order = order[::-1]
    number = np.argsort(order)
    owner, neighbour, corners = number[faces.owner], number[faces.neighbour], faces.corners.copy()
    turned = inner[owner[inner] > neighbour[inner]]
    owner[turned], neighbour[turned], corners[turned] = neighbour[turned], owner[turned], corners[turned, ::-1]
    inner = inner[np.lexsort((neighbour[inner], owner[inner]))]

    unnamed = faces.neighbour < 0
    boundary = {}
    for name, chosen in members.items():
        if len(chosen := chosen[unnamed[chosen]]):
            boundary[name], unnamed[chosen] = chosen[np.argsort(owner[chosen], kind="stable")], False
    if unnamed.any():
        x, y, z = faces.centres[unnamed][0]
        raise MeshError(f"{unnamed.sum()} boundary faces belong to no patch, one at ({x:.4f}, {y:.4f}, {z:.4f}) m")
    rows, bounds = np.concatenate([inner, *boundary.values()]), np.cumsum([len(inner), *map(len, boundary.values())])
    return PolyMesh(
        points=mesh.points,
        faces=corners[rows],
        owner=owner[rows],
        neighbour=neighbour[inner],
        patches={name: slice(int(bounds[i]), int(bounds[i + 1])) for i, name in enumerate(boundary)},
        planar_cells=order,
        planar_edges=np.full(len(rows), -1),
    )


def write_polymesh(
    mesh: Mesh,
    folder: Path,
    types: Mapping[str, str | Entries],
    *,
    region: str | None = None,
    ends: tuple[str, str] = ("back", "front"),
) -> PolyMesh:
    """Write ``polyMesh`` into `folder`: a case's ``constant``, or ``constant/<region>``.

    `types` gives a patch its type, or its entries in the boundary file. Patches that it leaves out are walls, except
    the two `ends`, which are ``wedge`` or ``empty``.
    """
    poly = build_polymesh(mesh, region, ends)
    save_polymesh(poly, folder, {**dict.fromkeys(ends, "wedge" if isinstance(mesh.sweep, Wedge) else "empty"), **types})
    return poly


def save_polymesh(poly: PolyMesh, folder: Path, types: Mapping[str, str | Entries]) -> None:
    """Write faces that are already built. Patches that `types` leaves out are walls."""
    target = folder / "polyMesh"
    target.mkdir(parents=True, exist_ok=True)

    def write(name: str, kind: str, dtype: str, *arrays: Floats | Indices) -> None:
        lists = [b"%d\n(%s)\n" % (len(array), array.astype(dtype).tobytes()) for array in arrays]
        (target / name).write_bytes(header(name, kind, binary=True).encode() + b"\n".join(lists))

    distinct = poly.faces != np.roll(poly.faces, 1, axis=1)
    write("points", "vectorField", "<f8", poly.points)
    write("faces", "faceCompactList", "<i4", np.append(0, distinct.sum(axis=1).cumsum()), poly.faces[distinct])
    write("owner", "labelList", "<i4", poly.owner)
    write("neighbour", "labelList", "<i4", poly.neighbour)

    entries = {}
    for name, faces in poly.patches.items():
        kind = types.get(name, "wall")
        extent = {"nFaces": faces.stop - faces.start, "startFace": faces.start}
        entries[name] = {**({"type": kind} if isinstance(kind, str) else kind), **extent}
    listing = f"{len(entries)}\n(\n{format_entries(entries, '    ')})\n"
    (target / "boundary").write_text(header("boundary", "polyBoundaryMesh") + listing)
