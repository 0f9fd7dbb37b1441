import math
from dataclasses import replace

import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st

from boilerlab.cases.polymesh import build_polymesh
from boilerlab.geometry.furnace import FUEL_RING, Furnace

TURBOTERM = Furnace(
    diameter=0.884,
    length=1.68,
    burner_diameter=0.18,
    flame_position=0.2,
    exit_gap=0.06,
    through_flow=False,
    radiator_diameter=0.0,
    radiator_length=0.8,
)


@st.composite
def furnaces(draw):
    diameter = draw(st.floats(0.2, 2.5))
    length = diameter * draw(st.floats(0.8, 6))
    try:
        return Furnace(
            diameter=diameter,
            length=length,
            burner_diameter=diameter * draw(st.floats(0.05, 0.5)),
            flame_position=length * draw(st.floats(0, 0.6)),
            exit_gap=diameter * draw(st.floats(0.01, 0.2)),
            through_flow=draw(st.booleans()),
            radiator_diameter=diameter * draw(st.just(0) | st.floats(0.02, 0.6)),
            radiator_length=length * draw(st.floats(0.03, 0.5)),
            damper_opening=draw(st.just(0) | st.floats(0.02, 1)),
        )
    except ValueError:
        assume(False)


@given(furnaces())
@example(replace(TURBOTERM, flame_position=0.0))
@example(replace(TURBOTERM, flame_position=0.0, through_flow=True))
@example(replace(TURBOTERM, radiator_diameter=0.18))
def test_the_mesh_fills_the_furnace_and_names_all_of_its_boundary(furnace):
    mesh = furnace.mesh()
    assert (mesh.areas > 0).all()
    build_polymesh(mesh)  # refuses an edge without a patch

    def swept(patch):
        x, r = mesh.points[mesh.patches[patch]].T
        return float((math.pi * (r[0] + r[1]) * (abs(x[1] - x[0]) + abs(r[1] - r[0]))).sum())

    bore, mouth = furnace.diameter, math.pi * furnace.burner_diameter**2 / 4
    assert swept("wall") == pytest.approx(math.pi * bore * furnace.length)
    assert swept("air") + swept("fuel") == pytest.approx(mouth)
    assert swept("fuel") == pytest.approx(FUEL_RING * mouth)
    assert swept("outlet") == pytest.approx(math.pi * furnace.exit_gap * (bore - furnace.exit_gap))
    assert (mesh.points[mesh.patches["outlet"], 0] > furnace.length).all() == furnace.through_flow
    if furnace.damper_opening:
        assert swept("bypass") == pytest.approx(furnace.damper_opening * swept("outlet"), rel=0.06)
        assert (mesh.points[mesh.patches["bypass"], 0] < 0).all() == furnace.through_flow
    else:
        assert "bypass" not in mesh.patches
    if rod := furnace.radiator_diameter:
        assert swept("radiator") == pytest.approx(math.pi * rod * (furnace.radiator_length + rod / 4), rel=0.1)
    else:
        assert "radiator" not in mesh.patches


def test_refinement_divides_the_cells_in_both_directions():
    coarse, medium, fine = (TURBOTERM.mesh(1.5**step).cell_count for step in range(3))
    assert [medium / coarse, fine / medium] == pytest.approx([1.5**2] * 2, rel=0.05)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"exit_gap": 0.3}, "exit_gap.*at most 0.1768"),
        ({"burner_diameter": 0.5}, "burner_diameter.*at most 0.442"),
        ({"radiator_diameter": 0.8}, "radiator_diameter.*at most 0.6112"),
        ({"damper_opening": 0.001}, "damper_opening.*at least 0.02"),
        ({"damper_opening": 1, "radiator_diameter": 0.6}, "damper_opening.*at most"),
        ({"radiator_diameter": 0.001}, "radiator_diameter.*at least"),
        ({"radiator_diameter": 0.2, "radiator_length": 1.4}, "radiator_length.*at most 1.3"),
    ],
)
def test_dimensions_that_do_not_fit_are_refused_with_the_limit(changes, message):
    with pytest.raises(ValueError, match=message):
        replace(TURBOTERM, **changes)
