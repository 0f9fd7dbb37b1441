import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from boilerlab.geometry._flue_row import FlueRow
from boilerlab.geometry.flue_channel import FlueChannel
from boilerlab.physics._flue_section import FlueSection


@settings(max_examples=15)
@given(
    st.floats(1.2, 2.2), st.floats(1.1, 2), st.floats(0.3, 1.4), st.sampled_from([0, 0.3, 0.7, 1.1]), st.floats(25, 130)
)
def test_a_row_has_matching_ends_and_the_area_of_one_pitch(along, across, gap, reach, angle):
    lengths = {"longitudinal_pitch": 0.04 * along, "transverse_pitch": 0.04 * across, "cover_gap": 0.04 * gap}
    width = reach * 0.04 * gap / math.sin(math.radians(angle))
    design = lengths | {
        "tube_diameter": 0.04,
        "rows": 1,
        "plate_width": width,
        "plate_angle": angle,
        "plate_thickness": 0.003,
    }
    try:
        channel = FlueChannel(**design)
    except ValueError:
        assume(False)
    mesh = FlueRow(channel).mesh()
    upstream, downstream = (mesh.points[np.unique(mesh.patches[name])] for name in ("upstream", "downstream"))
    moved = downstream[np.argsort(downstream[:, 1])] - [channel.longitudinal_pitch, 0]
    assert moved == pytest.approx(upstream[np.argsort(upstream[:, 1])], abs=1e-9)
    assert mesh.areas.min() > 0
    assert mesh.areas.sum() == pytest.approx(channel.gas_volume - width * 0.003, rel=0.01)
    # geometry may import nothing, so it has its own copy of these.
    section = FlueSection(**design)
    assert (section.open_width, section.gas_volume) == pytest.approx((channel.open_width, channel.gas_volume))
