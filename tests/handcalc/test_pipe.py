import math

import ht
import pytest

from boilerlab.physics.gas import AIR
from boilerlab.workflows.single.hand import hand


@pytest.mark.parametrize(
    "settings", [{}, {"velocity": 0.3}, {"gas_temperature": 1200, "wall_resistance": 0.02}, {"wall_temperature": 600}]
)
def test_the_gas_loses_what_the_wall_takes(settings):
    result = hand("pipe", settings)
    given, found = result.inputs, result.outputs
    ends = [t - given["wall_temperature"] for t in (given["gas_temperature"], found["exit_temperature"])]
    resistance = (1 / found["heat_transfer_coefficient"] + given["wall_resistance"]) / (math.pi * 0.04 * 4)
    assert found["heat"] == pytest.approx(ht.LMTD(ends[0], ends[1], 0, 0) / resistance, rel=1e-5)


def test_laminar_flow_is_poiseuilles():
    found = hand("pipe", {"velocity": 0.3, "gas_temperature": 305.1}).outputs
    assert found["nusselt"] == pytest.approx(3.657)
    assert found["pressure_gradient"] == pytest.approx(32 * AIR.viscosity(302.5) * 0.3 / 0.04**2, rel=0.01)


def test_transitional_flow_warns():
    assert "below its lower bound of 4000" in hand("pipe", {"velocity": 1.3}).warnings[0]
    assert not hand("pipe").warnings
