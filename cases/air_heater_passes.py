"""The air of a slice, pass by pass: each is solved in 2D, and its flow then frozen in every layer of the pass."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..geometry.mesh import Extrusion, Floats, Mesh
from .polymesh import PolyMesh, build_polymesh


@dataclass(frozen=True)
class Field:
    """The values of a field, without its boundary conditions. A 2D case is one metre deep."""

    inside: Floats
    """A row for each cell; for ``phi``, for each internal face."""
    patches: Mapping[str, Floats]


@dataclass(frozen=True, eq=False)
class Pass:
    """One pass of the air. Passes count from 1 at the bottom. The air of the even ones flows towards low x."""

    mesh: Mesh
    number: int
    levels: tuple[float, ...]

    @property
    def turned(self) -> bool:
        return self.number % 2 == 0

    @cached_property
    def planar(self) -> Mesh:
        """The 2D mesh, turned half round if need be, so that its air flows along x."""
        swap = {"inlet": "outlet", "outlet": "inlet"} if self.turned else {}
        patches = {swap.get(name, name): edges for name, edges in self.mesh.patches.items()}
        return replace(self.mesh, points=self._turn(self.mesh.points), patches=patches, sweep=Extrusion())

    @cached_property
    def poly(self) -> PolyMesh:
        poly = build_polymesh(replace(self.planar, sweep=Extrusion(self.levels)), "air", ("floor", "ceiling"))
        return replace(poly, points=np.column_stack([self._turn(poly.points[:, :2]), poly.points[:, 2]]))

    @cached_property
    def _planar_poly(self) -> PolyMesh:
        return build_polymesh(self.planar, "air")

    def _turn(self, points: Floats) -> Floats:
        return self.mesh.points.min(axis=0) + self.mesh.points.max(axis=0) - points if self.turned else points

    def patch_name(self, name: str) -> str:
        """The name that this pass's patch has in the joined mesh."""
        return f"{name}{self.number}" if name in ("inlet", "outlet") else "plates" if name in _ENDS else name

    def extrude(self, name: str, field: Field) -> Field:
        """The field in every layer, on the patches of `poly`. A flux is shared out by the layers' heights."""
        poly, flat = self.poly, self._planar_poly
        by_edge = np.zeros((flat.planar_edges.max() + 2, *field.inside.shape[1:]))  # -1 is no edge, and stays zero
        for patch, values in field.patches.items():
            by_edge[flat.planar_edges[flat.patches[patch]]] = values
        if name == "phi":
            by_edge[flat.planar_edges[: len(flat.neighbour)]] = field.inside
            faces = by_edge[poly.planar_edges] * np.diff(self.levels)[poly.owner // len(poly.planar_cells)]
            inside = faces[: len(poly.neighbour)]
        else:
            sign = np.array([-1, -1, 1]) if name == "U" and self.turned else 1
            faces, inside = sign * by_edge[poly.planar_edges], sign * np.concatenate([field.inside] * self.layers)
        return Field(inside, {patch: faces[extent] for patch, extent in poly.patches.items()})

    @property
    def layers(self) -> int:
        return len(self.levels) - 1


_ENDS = ("floor", "ceiling")


def split(mesh: Mesh, passes: int) -> list[Pass]:
    """Divide the layers of an extruded mesh equally between the passes."""
    assert isinstance(mesh.sweep, Extrusion)
    each, levels = mesh.layers // passes, mesh.sweep.levels
    return [Pass(mesh, number + 1, levels[number * each : (number + 1) * each + 1]) for number in range(passes)]


def _pieces(passes: Sequence[Pass]) -> dict[str, list[tuple[int, str]]]:
    """For each patch of the joined mesh, the passes and patches that make it up."""
    pieces: dict[str, list[tuple[int, str]]] = {}
    for index, each in enumerate(passes):
        for name in each.poly.patches:
            pieces.setdefault(each.patch_name(name), []).append((index, name))
    return pieces


def join_meshes(passes: Sequence[Pass]) -> PolyMesh:
    """One mesh whose passes touch, but share no face: ``plates`` lie between them."""
    polys, pieces = [each.poly for each in passes], _pieces(passes)
    first_point = np.cumsum([0, *(len(poly.points) for poly in polys)])
    first_cell = np.cumsum([0, *(len(each.poly.planar_cells) * each.layers for each in passes)])
    inner = [(index, slice(0, len(poly.neighbour))) for index, poly in enumerate(polys)]
    groups = [inner, *([(index, polys[index].patches[name]) for index, name in group] for group in pieces.values())]
    bounds = np.cumsum([sum(extent.stop - extent.start for _, extent in group) for group in groups]).tolist()
    order = [piece for group in groups for piece in group]
    return PolyMesh(
        points=np.concatenate([poly.points for poly in polys]),
        faces=np.concatenate([polys[index].faces[extent] + first_point[index] for index, extent in order]),
        owner=np.concatenate([polys[index].owner[extent] + first_cell[index] for index, extent in order]),
        neighbour=np.concatenate([poly.neighbour + first_cell[index] for index, poly in enumerate(polys)]),
        patches={name: slice(bounds[index], bounds[index + 1]) for index, name in enumerate(pieces)},
        planar_cells=polys[0].planar_cells,
        planar_edges=np.concatenate([polys[index].planar_edges[extent] for index, extent in order]),
    )


def join_fields(passes: Sequence[Pass], name: str, fields: Sequence[Field]) -> Field:
    """Each pass's 2D field, on the cells and patches of `join_meshes`."""
    extruded = [each.extrude(name, field) for each, field in zip(passes, fields, strict=True)]
    patches = {
        joined: np.concatenate([extruded[index].patches[patch] for index, patch in group])
        for joined, group in _pieces(passes).items()
    }
    return Field(np.concatenate([field.inside for field in extruded]), patches)
