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
from boilerlab.cases.polymesh import build_polymesh, write_polymesh
from boilerlab.cases.process import run
from boilerlab.geometry.mesh import Extrusion, Wedge
from boilerlab.geometry.modelling import MeshError


@given(st.integers(1, 6), st.integers(1, 6), st.integers(0, 999), st.sampled_from(list(VOLUMES)))
def test_cells_are_closed_and_fill_the_volume_in_openfoams_order(columns, rows, seed, sweep):
    mesh = square(columns, rows, seed, sweep)
    poly = build_polymesh(mesh)
    corners, inner = poly.points[poly.faces], len(poly.neighbour)
    areas = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]) / 2
    flows = np.column_stack([areas, np.sum(areas * corners[:, 0], axis=1) / 3])  # Gauss: closure, and the volume
    sums = np.zeros((mesh.cell_count, 4))
    np.add.at(sums, poly.owner, flows)
    np.subtract.at(sums, poly.neighbour, flows[:inner])
    assert np.abs(sums[:, :3]).max() < 1e-12
    assert sums[:, 3].min() > 0
    assert sums[:, 3].sum() == pytest.approx(VOLUMES[sweep])

    pairs = list(zip(poly.owner[:inner], poly.neighbour, strict=True))
    assert pairs == sorted(pairs)
    assert all(owner < neighbour for owner, neighbour in pairs)
    in_patches = [face for faces in poly.patches.values() for face in range(faces.start, faces.stop)]
    assert in_patches == list(range(inner, len(poly.faces)))
    assert ("bottom" in poly.patches) != isinstance(sweep, Wedge)  # the axis has no faces


def test_a_boundary_without_a_name_is_an_error():
    mesh = square(3, 3, 0, Extrusion())
    with pytest.raises(MeshError, match="3 boundary edges belong to no patch"):
        build_polymesh(replace(mesh, patches={name: edges for name, edges in mesh.patches.items() if name != "top"}))


@pytest.mark.openfoam
@pytest.mark.parametrize("sweep", VOLUMES, ids=["2D", "3D", "wedge"])
def test_checkmesh_accepts_it(tmp_path, sweep):
    mesh = square(6, 5, 1, sweep)
    write_polymesh(mesh, tmp_path / "constant", dict.fromkeys(("back", "front"), "wall") if mesh.layers > 1 else {})
    write_controls(tmp_path, Plan(application="checkMesh", max_iterations=1, check_every=1), end=1)
    schemes = {f"{kind}Schemes": {} for kind in ("grad", "div", "laplacian")}
    write_dictionaries(tmp_path, {"system/fvSchemes": schemes, "system/fvSolution": {}})
    run(["checkMesh", "-allTopology"], tmp_path, tmp_path / "log", find_openfoam().environment, 120)
    log = (tmp_path / "log").read_text()
    assert "Mesh OK" in log, log
    assert float(re.search(r"Total volume = (\S+)\.\s", log)[1]) == pytest.approx(VOLUMES[sweep], rel=1e-5)
