import cantera
import pytest

from boilerlab.physics import water


@pytest.mark.parametrize("temperature", [280.0, 320.0, 360.0, 400.0, 450.0, 500.0])
def test_the_fits_follow_canteras_liquid_water(temperature):
    liquid = cantera.Water()
    liquid.TP = temperature, 3e6
    assert water.density(temperature) == pytest.approx(liquid.density, rel=0.005)
    assert water.heat_capacity(temperature) == pytest.approx(liquid.cp, rel=0.02)
    assert water.viscosity(temperature) == pytest.approx(liquid.viscosity, rel=0.03)
    assert water.conductivity(temperature) == pytest.approx(liquid.thermal_conductivity, rel=0.03)
