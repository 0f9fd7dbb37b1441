"""The whole chain against theory."""

import math

import pytest

from boilerlab.workflows.single.solving import solve

pytestmark = pytest.mark.openfoam


def test_laminar_flow_gives_the_graetz_and_poiseuille_numbers(tmp_path):
    result = solve("pipe", {"velocity": 0.2}, tmp_path)
    assert result.good, result.reason
    assert result.outputs["nusselt"] == pytest.approx(3.657, rel=0.002)
    assert result.outputs["friction_factor"] * result.outputs["reynolds"] == pytest.approx(64, rel=0.003)


def test_turbulent_flow_follows_gnielinski_and_petukhov(tmp_path):
    result = solve("pipe", {}, tmp_path)
    assert result.good and not result.warnings, (result.reason, result.warnings)
    reynolds, prandtl = result.outputs["reynolds"], result.outputs["prandtl"]
    friction = (0.79 * math.log(reynolds) - 1.64) ** -2
    nusselt = friction / 8 * (reynolds - 1000) * prandtl / (1 + 12.7 * (friction / 8) ** 0.5 * (prandtl ** (2 / 3) - 1))
    assert result.outputs["nusselt"] == pytest.approx(nusselt, rel=0.03)
    assert result.outputs["friction_factor"] == pytest.approx(friction, rel=0.01)
