"""The mesh of one design."""

from __future__ import annotations

import hashlib
import io
import json
import shutil
import zipfile
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, cast

from ..core.component import Cfd, Component
from ..core.files import claim_folder, output_file, to_json, write_atomically
from ..core.options import SolveOptions
from ..core.parameters import Design
from ..core.registry import get_part

if TYPE_CHECKING:
    from ...geometry.mesh import Mesh

MESH_FORMATS = ("msh", "vtu", "vtk", "volume.msh")


def cfd_of(component: Component) -> Cfd:
    if component.cfd is None:
        raise ValueError(f"{component.name} has no CFD model; use `boilerlab hand {component.name}`")
    return component.cfd


def make_mesh(component: Component, design: Design, options: SolveOptions) -> tuple[Mesh, float]:
    """The mesh, and the CPU seconds that gmsh took, which are zero if the mesh came from the cache."""
    from ...geometry.isolated import mesh_isolated

    shape, refinement = cfd_of(component).shape(design), options.mesh_refinement
    key = hashlib.sha256(repr((component.name, component.revision, shape, refinement)).encode()).hexdigest()
    cached = options.mesh_cache / f"{key[:24]}.npz" if options.mesh_cache else None
    if cached and cached.exists():
        try:
            return _load(cached), 0.0
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            pass  # a damaged copy is simply made again
    made, seconds = mesh_isolated(shape, refinement, options.timeout)
    if cached:
        _save(made, cached)
    return made, seconds


def _save(made: Mesh, path: Path) -> None:
    import numpy as np

    arrays = {"points": made.points, "cells": made.cells}
    if hasattr(made, "sweep"):  # A user's 3D mesh has none.
        arrays["sweep"] = np.array(to_json(asdict(made.sweep)))
    arrays |= {f"patch {name}": edges for name, edges in made.patches.items()}
    arrays |= {f"region {name}": cells for name, cells in made.regions.items()}
    buffer = io.BytesIO()
    np.savez(buffer, allow_pickle=False, **arrays)
    write_atomically(path, buffer.getvalue())


def _load(path: Path) -> Mesh:
    import numpy as np

    from ...geometry._volume import VolumeMesh
    from ...geometry.mesh import Extrusion, Mesh, Wedge

    with np.load(path) as data:
        patches, regions = (
            {name.removeprefix(kind): data[name] for name in data if name.startswith(kind)}
            for kind in ("patch ", "region ")
        )
        if data["points"].shape[1] == 3:
            return cast("Mesh", VolumeMesh(data["points"], data["cells"], patches, regions))
        stored = json.loads(str(data["sweep"]))
        sweep = Extrusion(tuple(stored["levels"])) if "levels" in stored else Wedge(stored["angle"])
        return Mesh(data["points"], data["cells"], patches, regions, sweep)


def mesh(
    part: str | Component,
    values: Mapping[str, object] | None = None,
    folder: str | Path | None = None,
    options: SolveOptions | None = None,
    *,
    formats: tuple[str, ...] = ("msh", "vtu", "volume.msh"),
) -> Mesh:
    """Mesh a design. With a `folder`, also write ``mesh.<format>`` there, in metres. It needs no OpenFOAM.

    The mesh of a 2D or axisymmetric part is written in its plane. Only ``mesh.volume.msh`` always holds 3D cells, with
    a name for every boundary face, as ``gmshToFoam`` and most other solvers need.
    """
    component, options = get_part(part), options or SolveOptions()
    design = component.design(values)
    cfd_of(component)
    if unknown := set(formats) - set(MESH_FORMATS):
        raise ValueError(f"format: {unknown.pop()!r} is not a choice; use {', '.join(MESH_FORMATS)}")
    _ = options.mesh_refinement  # A fidelity that is not one mesh is refused before the folder is made.
    target = claim_folder(Path(folder), "boilerlab-mesh.json") if folder else None
    made, _ = make_mesh(component, design, options)
    if target:
        from ...geometry.exchange import write_mesh

        record = {"format": 1, "part": component.name, "fidelity": options.fidelity, "inputs": design}
        write_atomically(target / "boilerlab-mesh.json", to_json(record))
        solid = made.layers > 1 or made.points.shape[1] == 3
        for suffix in sorted(formats, key=MESH_FORMATS.index):
            with output_file(target / f"mesh.{suffix}") as draft:
                if suffix == "volume.msh" and solid and "msh" in formats:
                    shutil.copyfile(target / "mesh.msh", draft)  # Writing a large mesh as text is slow.
                else:
                    write_mesh(made, draft, volume=suffix == "volume.msh")
    return made
