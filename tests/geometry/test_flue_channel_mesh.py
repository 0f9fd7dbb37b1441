import math
import re

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.spatial import KDTree

from boilerlab.cases.polymesh import build_polymesh
from boilerlab.geometry.flue_channel import LEAST_GAP, FlueChannel
from boilerlab.geometry.mesh import REFINEMENT, REFINEMENT_RATIO

DEFAULT = {
    "tube_diameter": 0.038,
    "longitudinal_pitch": 0.057,
    "transverse_pitch": 0.048,
    "rows": 2,
    "cover_gap": 0.029,
    "plate_width": 0.035,
    "plate_angle": 45.0,
    "plate_thickness": 0.003,
}


def channel(**changes):
    return FlueChannel(**DEFAULT | changes)


@st.composite
def channels(draw):
    diameter = draw(st.floats(0.025, 0.06))
    try:
        return channel(
            tube_diameter=diameter,
            rows=draw(st.sampled_from([2, 6])),
            longitudinal_pitch=diameter * draw(st.floats(1.08, 2)),
            transverse_pitch=diameter * draw(st.floats(0.9, 1.8)),
            cover_gap=draw(st.floats(0.008, 0.04)),
            plate_width=draw(st.just(0.0) | st.floats(0.005, 0.07)),
            plate_angle=draw(st.floats(15, 165)),
            plate_thickness=draw(st.floats(0.0015, 0.006)),
        )
    except ValueError:
        assume(False)


def nodes(mesh, patch):
    return mesh.points[np.unique(mesh.patches[patch])]


@settings(max_examples=25)
@given(channels())
def test_any_valid_channel_gives_a_closed_mesh_of_the_right_size(shape):
    mesh = shape.mesh()
    build_polymesh(mesh)  # refuses a boundary edge without a patch, which a crack between layers and core would be
    assert mesh.areas.min() > 0
    assert mesh.patch_length("inlet") == pytest.approx(shape.height)
    assert mesh.patch_length("free_tubes") == pytest.approx(shape.rows * math.pi * shape.tube_diameter, rel=2e-3)
    assert mesh.patch_length("panel_tubes") == pytest.approx(shape.rows * math.pi * shape.tube_diameter / 2, rel=2e-3)
    assert mesh.patch_length("fins") == pytest.approx(shape.rows * (shape.longitudinal_pitch - shape.tube_diameter))

    # Green's theorem: the cells fill the boundary exactly once. Walls are listed with the gas on their left.
    def swept(patch):
        (x0, y0), (x1, y1) = mesh.points[mesh.patches[patch]].transpose(1, 2, 0)
        upwards = np.sign(y1 - y0) if patch == "outlet" else 1
        return np.sum(upwards * (x0 - x1) * (y0 + y1) / 2)

    assert mesh.areas.sum() == pytest.approx(sum(map(swept, mesh.patches)), rel=1e-9)
    if shape.plate_width:
        tubes = np.concatenate([nodes(mesh, "free_tubes"), nodes(mesh, "panel_tubes")])
        nearest = np.linalg.norm(nodes(mesh, "plates")[:, None] - tubes, axis=2).min()
        assert nearest >= 0.95 * LEAST_GAP * shape.tube_diameter


@pytest.mark.parametrize("angle", [30, 90, 135])
def test_a_plate_reaches_as_deep_as_its_width_and_angle_say(angle):
    shape = channel(plate_angle=angle, plate_width=0.02)
    depth = shape.height - nodes(shape.mesh(), "plates")[:, 1].min()
    assert depth == pytest.approx(0.0185 * math.sin(math.radians(angle)) + 0.0015, abs=1.5e-4)


def test_a_long_channel_repeats_the_mesh_of_its_first_rows():
    mesh = channel(rows=8).mesh()
    second, fifth = (mesh.points[abs(mesh.points[:, 0] - row * 0.057) < 0.02] for row in (2, 5))
    assert KDTree(fifth).query(second + np.array([3 * 0.057, 0]))[0].max() < 1e-9


def test_no_plates():
    assert "plates" not in channel(plate_width=0).mesh().patches


def test_the_fidelities_refine_at_a_constant_ratio():
    counts = [channel().mesh(refinement).cell_count for refinement in REFINEMENT.values()]
    assert np.sqrt(np.divide(counts[1:], counts[:-1])) == pytest.approx(REFINEMENT_RATIO, rel=0.04)


@pytest.mark.parametrize(
    ("name", "changes", "step"),
    [
        ("plate_width", {"plate_width": 0.07, "plate_angle": 30, "cover_gap": 0.012}, 2e-4),
        ("plate_width", {"plate_width": 0.002}, -2e-4),
        ("longitudinal_pitch", {"longitudinal_pitch": 0.038, "plate_width": 0}, -2e-4),
        ("transverse_pitch", {"transverse_pitch": 0.025, "plate_width": 0}, -2e-4),
        ("cover_gap", {"cover_gap": 0.001, "plate_width": 0}, -2e-4),
    ],
)
def test_an_impossible_dimension_is_refused_with_its_true_limit(name, changes, step):
    with pytest.raises(ValueError, match=f"^{name}: ") as refusal:
        channel(**changes)
    limit = float(re.search(r"at (?:least|most) ([\d.]+) mm", str(refusal.value))[1]) / 1000
    channel(**changes | {name: limit}).mesh()
    with pytest.raises(ValueError, match=name):
        channel(**changes | {name: limit + step})
