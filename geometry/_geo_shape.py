"""Meshing a user's ``.geo`` file, with its constants set, at any refinement."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ._geo_files import GeoFiles
from ._geo_groups import Layout, find_parts
from ._geo_text import REFINEMENT, SEEN, constants, refined, remeshing_command, with_seen_values
from ._quality import assess
from ._volume import SOLIDS, VolumeMesh
from .mesh import Extrusion, Indices, Mesh, Wedge
from .modelling import MeshError, generate, session

_SOLID_TYPES = {4: SOLIDS["tetra"], 5: SOLIDS["hexahedron"], 6: SOLIDS["wedge"], 7: SOLIDS["pyramid"]}
_FACE_TYPES = {2: (0, 1, 2, 2), 3: (0, 1, 2, 3)}
"""By gmsh's number for each type of element."""


@dataclass(frozen=True, kw_only=True)
class GeoShape:
    """The script's own mesh is the coarse one."""

    files: GeoFiles
    layout: Layout
    values: tuple[tuple[str, float], ...] = ()
    """The constants to set, by name."""
    scale: float = 1.0
    """The script's unit of length, in metres."""

    def defaults(self) -> dict[str, float]:
        """Run the script, check its groups, and give the value of each constant that it defines."""
        with self._model(1.0) as gmsh:
            find_parts(gmsh, self.layout)
            return _seen(gmsh)

    def mesh(self, refinement: float = 1.0) -> Mesh | VolumeMesh:
        made: Mesh | VolumeMesh
        with self._model(refinement) as gmsh:
            patches, gas = find_parts(gmsh, self.layout)
            scale = self.scale * gmsh.option.getNumber("Mesh.ScalingFactor")
            try:
                made = _volume(gmsh, patches, gas) if self.layout.dimension == 3 else self._flat(gmsh, patches, gas)
            except MeshError as error:
                if refinement != 1 and "ransfinite" in str(error):
                    raise MeshError(
                        f"{error}. Each count of cells was multiplied by {refinement:.4g} and rounded, so opposite "
                        "sides may differ; give each transfinite surface one curve a side"
                    ) from None
                raise
        made = replace(made, points=made.points * scale)
        for fault in assess(made).faults:
            raise MeshError(fault)
        return made

    def _flat(self, gmsh: Any, patches: dict[str, list[int]], gas: list[int]) -> Mesh:
        made = generate(gmsh, patches, {"gas": gas}, Extrusion() if self.layout.kind == "planar" else Wedge())
        _refuse_empty(gmsh, 2, gas)
        if isinstance(made.sweep, Wedge):
            made.points[made.points[:, 1] <= 1e-7 * np.ptp(made.points, axis=0).max(), 1] = 0
        return made

    @contextmanager
    def _model(self, refinement: float) -> Iterator[Any]:
        """A gmsh in which the script has run, from a private copy of its files."""
        name, text = self.files.main.name, "\n".join(self.files.scripts.values())
        if command := remeshing_command(text):
            raise MeshError(f"{name} has {command}, but boilerlab makes the mesh itself; remove it and set the sizes")
        by_script = any(constant.name == REFINEMENT for constant in constants(text))
        values = dict(self.values) | ({REFINEMENT: refinement} if by_script else {})
        rescale = refinement != 1 and not by_script
        with tempfile.TemporaryDirectory(prefix="boilerlab-") as folder, session() as gmsh:
            try:
                main = self.files.copy(
                    Path(folder), lambda script: with_seen_values(refined(script, refinement) if rescale else script)
                )
                for constant, value in values.items():
                    gmsh.parser.setNumber(constant, [value])
                _run(gmsh, main)
            except Exception as error:  # gmsh raises nothing more specific.
                cause = str(error).replace(folder + os.sep, self.files.main.anchor)
                raise MeshError(f"gmsh cannot run {name}: {cause}") from None
            for constant, value in _seen(gmsh).items():
                if values.get(constant, value) != value:
                    raise MeshError(f"{name} sets {constant} before its DefineConstant; remove the earlier line")
            if len(gmsh.model.mesh.getElementTypes(self.layout.dimension)) and refinement != 1:
                raise MeshError(f"{name} merges a finished mesh, which cannot be refined; use the coarse fidelity")
            for option, value in {"General.NumThreads": 1, "Mesh.ElementOrder": 1}.items():
                gmsh.option.setNumber(option, value)
            if rescale:
                _refine_sizes(gmsh, refinement)
            yield gmsh


def _run(gmsh: Any, script: Path) -> None:
    """Run a script to its end, and then raise its first error. A parser that is cut short spoils the next script."""
    gmsh.option.setNumber("General.AbortOnError", 0)
    gmsh.logger.start()
    gmsh.parser.parse(str(script))
    messages = gmsh.logger.get()
    gmsh.logger.stop()
    gmsh.option.setNumber("General.AbortOnError", 2)
    for message in messages:
        if message.startswith("Error") or "Unable to open file" in message:  # Of the second, gmsh may only warn.
            raise ValueError(message.partition(": ")[2])
    gmsh.model.occ.synchronize()
    gmsh.model.geo.synchronize()


def _seen(gmsh: Any) -> dict[str, float]:
    names = [name for name in gmsh.parser.getNames() if name.startswith(SEEN)]
    return {name.removeprefix(SEEN): float(gmsh.parser.getNumber(name)[0]) for name in names}


def _refine_sizes(gmsh: Any, refinement: float) -> None:
    """Divide all sizes of cells. gmsh's own factor does not reach the layers along walls."""
    gmsh.option.setNumber("Mesh.MeshSizeFactor", gmsh.option.getNumber("Mesh.MeshSizeFactor") / refinement)
    gmsh.option.setNumber("Mesh.FlexibleTransfinite", 0)  # `refined` has multiplied those counts already.
    field = gmsh.model.mesh.field
    for tag in field.list():
        if field.getType(tag) == "BoundaryLayer":
            ratio = field.getNumber(tag, "Ratio")
            finer = ratio ** (1 / refinement)
            thinner = (finer - 1) / (ratio - 1) if ratio != 1 else 1 / refinement
            field.setNumber(tag, "Ratio", finer)
            field.setNumber(tag, "Size", field.getNumber(tag, "Size") * thinner)
            field.setNumbers(tag, "SizesList", [size * thinner for size in field.getNumbers(tag, "SizesList")])
            field.setNumber(tag, "NbLayers", round(field.getNumber(tag, "NbLayers") * refinement))


def _refuse_empty(gmsh: Any, dimension: int, gas: list[int]) -> None:
    for tag in gas:
        if not len(gmsh.model.mesh.getElementTypes(dimension, tag)):
            entity = "Volume" if dimension == 3 else "Surface"
            raise MeshError(f"gmsh left {entity} {tag} without cells; open the file in gmsh to see why")


def _volume(gmsh: Any, patches: dict[str, list[int]], gas: list[int]) -> VolumeMesh:
    try:
        gmsh.model.mesh.generate(3)
    except Exception as error:  # gmsh raises nothing more specific.
        raise MeshError(f"gmsh failed: {error}") from None
    _refuse_empty(gmsh, 3, gas)

    def elements(types: dict[int, Any], entities: list[int]) -> Indices:
        found = [
            gmsh.model.mesh.getElementsByType(kind, tag)[1].astype(np.int64).reshape(-1, max(corners) + 1)[:, corners]
            for tag in entities
            for kind, corners in types.items()
        ]
        return np.concatenate(found)

    used, cells = np.unique(elements(_SOLID_TYPES, gas), return_inverse=True)
    nodes, coordinates, _ = gmsh.model.mesh.getNodes()
    order = np.argsort(nodes)
    points = coordinates.reshape(-1, 3)[order[np.searchsorted(nodes[order].astype(np.int64), used)]]
    faces = {name: np.searchsorted(used, elements(_FACE_TYPES, tags)) for name, tags in patches.items()}
    return VolumeMesh(points, cells.reshape(-1, 8), faces, {"gas": np.arange(cells.size // 8)})
