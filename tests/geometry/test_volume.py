"""Meshes as other solvers get them: 3D cells, with a name for every boundary face."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from swept_square import VOLUMES, square

from boilerlab.cases.dictionary import write_dictionaries
from boilerlab.cases.installation import find_openfoam
from boilerlab.cases.plan import Plan, write_controls
from boilerlab.cases.polymesh import _volume_polymesh
from boilerlab.cases.process import run
from boilerlab.geometry._quality import assess
from boilerlab.geometry._volume import as_volume
from boilerlab.geometry.exchange import to_meshio, write_mesh
from boilerlab.geometry.mesh import Extrusion, Mesh, Wedge
from boilerlab.workflows import get_part, part_names


@given(st.integers(1, 5), st.integers(1, 5), st.integers(0, 999), st.sampled_from(list(VOLUMES)))
def test_a_swept_mesh_fills_its_volume_with_every_face_named(columns, rows, seed, sweep):
    solid = as_volume(square(columns, rows, seed, sweep))
    faces, members = solid.connect()
    assert faces.cells[1].min() > 0
    assert faces.cells[1].sum() == pytest.approx(VOLUMES[sweep])
    assert sorted(np.concatenate(list(members.values()))) == list(np.flatnonzero(faces.neighbour < 0))
    assert sum(len(block) for block in to_meshio(solid).cells if block.dim == 3) == solid.cell_count

    poly = _volume_polymesh(solid)
    pairs = list(zip(poly.owner, poly.neighbour, strict=False))
    assert pairs == sorted(pairs)
    assert all(owner < neighbour for owner, neighbour in pairs)
    corners = poly.points[poly.faces]
    areas, closure = (
        np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]),
        np.zeros((len(solid.cells), 3)),
    )
    np.add.at(closure, poly.owner, areas)
    np.subtract.at(closure, poly.neighbour, areas[: len(pairs)])
    assert np.abs(closure).max() < 1e-12


def test_a_quadrangle_with_one_corner_on_the_axis_becomes_two_pyramids():
    diamond = Mesh(
        np.array([[0.0, 0], [1, 1], [0, 2], [-1, 1]]), np.array([[1, 2, 3, 0]]), {}, {"gas": np.r_[0]}, Wedge(5)
    )
    assert len(to_meshio(diamond, volume=True).cells_dict["pyramid"]) == 2
    # By Pappus's theorem: an area of 2, with its centroid at a radius of 1.
    assert as_volume(diamond).connect()[0].cells[1].sum() == pytest.approx(2 * math.sin(math.radians(5)))


@pytest.mark.parametrize("angle", [30, 75])
def test_a_sheared_mesh_has_the_non_orthogonality_of_its_shear(angle):
    points = np.array([[x + y * math.tan(math.radians(angle)), y] for y in (0, 1) for x in (0, 1, 2)])
    quality = assess(Mesh(points, np.array([[0, 1, 4, 3], [1, 2, 5, 4]]), {}, {"gas": np.r_[0, 1]}, Extrusion()))
    assert (quality.non_orthogonality, quality.skewness) == pytest.approx((angle, 0), abs=1e-9)
    assert ["worst 75° at (2.866, 0.5) m" in warning for warning in quality.warnings] == [True] * (angle > 70)


def through_gmshtofoam(mesh, folder):
    """The patches' counts of faces, and checkMesh's log."""
    write_controls(folder, Plan(application="checkMesh", max_iterations=1, check_every=1), end=1)
    schemes = {f"{kind}Schemes": {} for kind in ("grad", "div", "laplacian")}
    write_dictionaries(folder, {"system/fvSchemes": schemes, "system/fvSolution": {}})
    write_mesh(mesh, folder / "mesh.msh", volume=True)
    for command in (["gmshToFoam", "mesh.msh"], ["checkMesh"]):
        assert not run(command, folder, folder / "log", find_openfoam().environment, 120).exit_code
    boundary = (folder / "constant/polyMesh/boundary").read_text()
    patches = {name: int(count) for name, count in re.findall(r"(\w+)\s*\{[^}]*nFaces\s+(\d+)", boundary)}
    return patches, (folder / "log").read_text()


@pytest.mark.openfoam
@pytest.mark.parametrize("sweep", VOLUMES, ids=["2D", "3D", "wedge"])
def test_checkmesh_finds_the_same_volume_and_quality(tmp_path, sweep):
    mesh = square(6, 5, 1, sweep)
    patches, log = through_gmshtofoam(mesh, tmp_path)
    assert set(patches) == {
        "inlet",
        "outlet",
        "top",
        "back",
        "front",
        *(() if isinstance(sweep, Wedge) else ["bottom"]),
    }
    assert float(re.search(r"Total volume = (\S+)\.\s", log)[1]) == pytest.approx(VOLUMES[sweep], rel=1e-5)
    angle = float(re.search(r"non-orthogonality Max: (\S+)", log)[1])
    assert assess(as_volume(mesh)).non_orthogonality == pytest.approx(angle, rel=1e-4)


@pytest.mark.openfoam
@pytest.mark.parametrize("name", [name for name in part_names() if get_part(name).cfd and name != "air-heater"])
def test_every_parts_mesh_passes_through_gmshtofoam_with_no_unnamed_face(tmp_path, name):
    """The whole air heater has the mesh of its cell, with more rows and passes: two million cells."""
    part = get_part(name)
    mesh = part.cfd.shape(part.design()).mesh()
    if isinstance(mesh, Mesh) and mesh.layers > 2:
        mesh = replace(mesh, sweep=Extrusion(mesh.sweep.levels[:3]))
    patches, log = through_gmshtofoam(mesh, tmp_path)
    assert set(patches) <= set(as_volume(mesh).patches)
    assert "defaultFaces" not in patches
    assert int(re.search(r"^ *cells: *(\d+)", log, re.MULTILINE)[1]) == as_volume(mesh).cell_count >= mesh.cell_count
    assert "Cell volumes OK" in log
    assert "Face pyramids OK" in log
    assert not assess(mesh).faults
