"""The smoke tube by hand, against closed forms, other correlations and conservation."""

import math

import ht
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from boilerlab.physics import correlations
from boilerlab.physics.gas import AIR, Gas
from boilerlab.workflows import get_part, hand, mesh

PART = get_part("smoke-tube")
WARM_AIR = {"gas": "air", "gas_temperature": 302.0, "water_temperature": 300.0, "radiation": False, "mass_flow": 0.015}


def outputs(**settings):
    return hand(PART, settings).outputs


def test_with_constant_properties_it_is_the_textbooks_exchanger_and_pipe():
    found, reynolds = outputs(**WARM_AIR), 4 * 0.015 / (math.pi * 0.05 * AIR.viscosity(301.0))
    friction = (0.79 * math.log(reynolds) - 1.64) ** -2
    nusselt = ht.turbulent_Gnielinski(reynolds, AIR.prandtl(301.0), friction) * (1 + 40 ** (-2 / 3))
    resistance = 0.05 / (nusselt * AIR.conductivity(301.0)) + 0.025 * math.log(57 / 50) / 45 + 1 / 650
    units = math.pi * 0.05 * 2 / resistance / (0.015 * AIR.heat_capacity(301.0))
    assert 302 - found["exit_temperature"] == pytest.approx(2 * -math.expm1(-units), rel=0.003)
    dynamic = (0.015 / (math.pi * 0.025**2)) ** 2 / (2 * AIR.density(301.0))
    assert found["pressure_drop"] == pytest.approx((0.5 + 40 * friction + 1) * dynamic, rel=0.005)


def test_soot_and_scale_are_round_layers_in_series():
    found = outputs(soot_thickness="1mm", scale_thickness="2mm")
    layers = 0.024 * (math.log(57 / 50) / 45 + math.log(61 / 57) / 1.3)
    assert found["metal_temperature"] - found["wetted_temperature"] == pytest.approx(found["peak_heat_flux"] * layers)
    assert outputs(soot_thickness="1mm")["heat"] < outputs(scale_thickness="1mm")["heat"] < outputs()["heat"]
    assert outputs(radiation=False)["heat"] < outputs()["heat"]


def test_turbulators_buy_heat_with_pressure():
    plain, tape, coil = (outputs(turbulator=each) for each in ("none", "twisted-tape", "wire-coil"))
    for name in ("heat", "pressure_drop"):
        assert plain[name] < tape[name] < coil[name]


def test_a_straight_thin_tape_makes_two_half_pipes():
    # Exact for a semicircle: f Re = 63.07 on its hydraulic diameter, which is π/(π + 2) bores.
    narrower = (math.pi + 2) / math.pi
    assert correlations.twisted_tape_friction.function(100, 1e6, 0) * 100 == pytest.approx(
        63.07 * narrower**2, rel=0.002
    )
    halves = ht.turbulent_Dittus_Boelter(3e4 / narrower, 0.7) * narrower
    assert correlations.twisted_tape_nusselt.function(3e4, 0.7, 1e6, 0) == pytest.approx(halves, rel=1e-3)
    assert (np.diff(correlations.twisted_tape_nusselt(np.geomspace(300, 1e5, 200), 0.7, 4, 0.03)) > 0).all()


@pytest.mark.parametrize("reynolds", [5e3, 1e4, 3e4])
def test_the_wire_coil_in_a_gas_is_near_ravigururajan_and_bergles(reynolds):
    half = (1.58 * math.log(reynolds) - 3.28) ** -2 / 2
    plain = half * reynolds * 0.7 / (1 + 12.7 * math.sqrt(half) * (0.7 ** (2 / 3) - 1))
    angle = math.degrees(math.atan(math.pi / 1.5))
    gain = 2.64 * reynolds**0.036 * 0.08**0.212 * 1.5**-0.21 * (angle / 90) ** 0.29 * 0.7**0.024
    assert 1 < correlations.wire_coil_nusselt(reynolds, 0.7, 1.5) / (plain * (1 + gain**7) ** (1 / 7)) < 1.3


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"water_temperature": "30degC"}, "below the dew point of 59 °C"),  # steam tables: 58.7 °C at 18.7 kPa
        ({"mass_flow": 0.004}, "between laminar and turbulent"),
        ({"turbulator": "wire-coil", "wire_ratio": 0.14}, "wire_ratio"),
    ],
)
def test_what_the_method_does_not_cover_is_said(settings, words):
    assert hand(PART).warnings == []
    assert any(words in warning for warning in hand(PART, settings).warnings)


@st.composite
def designs(draw):
    design = {each.name: draw(st.floats(*each.limits)) for each in PART.parameters if each.limits}
    design |= {"turbulator": draw(st.sampled_from(PART.parameter("turbulator").choices)), "water_pressure": 3e6}
    design["soot_thickness"] = min(design["soot_thickness"], design["diameter"] / 6)
    try:
        assume(design["gas_temperature"] > design["water_temperature"] + 1)
        return PART.design(design)
    except ValueError:
        assume(False)


@given(designs())
def test_temperatures_fall_from_gas_to_water_and_the_wall_takes_what_the_gas_loses(design):
    result, gas = hand(PART, design), Gas.parse(design["gas"])
    found, entering, water = result.outputs, design["gas_temperature"], design["water_temperature"]
    assert entering > found["metal_temperature"] >= found["wetted_temperature"] >= water
    assert entering > found["exit_temperature"] >= water
    assert (np.diff(result.curves["bulk_temperature"]) <= 0).all()
    lost = design["mass_flow"] * (gas.enthalpy(entering) - gas.enthalpy(found["exit_temperature"]))
    assert found["heat"] == pytest.approx(lost, rel=1e-3)


def test_cfd_refuses_a_turbulator(tmp_path):
    with pytest.raises(ValueError, match="turbulator: CFD solves only the plain tube"):
        mesh(PART, {"turbulator": "wire-coil"})
