"""The furnace's hand methods, against the numbers of Suleimenov and of Kachan, Lukyanov and Konopatskiy."""

import json
import math
from dataclasses import replace

import hypothesis
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from boilerlab.handcalc.furnace import relative_beam_length
from boilerlab.handcalc.furnace_burner import swirl_number, swirl_parameter, vane_angle
from boilerlab.handcalc.furnace_damper import bypass_share
from boilerlab.handcalc.furnace_wall import Wall
from boilerlab.handcalc.furnace_zones import DOOR_RULES, FourZones
from boilerlab.physics.combustion import Combustion
from boilerlab.physics.correlations import OutOfRangeWarning
from boilerlab.physics.fuels import NATURAL_GAS
from boilerlab.physics.furnace_exit import furnace_emissivity, solve_exit_temperature
from boilerlab.workflows import hand
from boilerlab.workflows.core.registry import get_part

TURBOTERM = FourZones(diameter=0.884, length=1.68, flame_position=0.2, door_rule="published")
WALL = Wall(
    wall_thickness=0.01, scale_thickness=0, scale_conductivity=1.3, water_temperature=388.15, water_pressure=0.6e6
)
BURNT = Combustion(NATURAL_GAS, 1.1)
FUEL_FLOW = 500 / 0.92 / 36_300


def outputs(**settings):
    return hand("furnace", settings).outputs


def test_the_command_gives_the_turboterm_its_published_shares_of_heat(cli):
    found = json.loads(cli("hand", "furnace", "--json").stdout)
    assert found["warnings"] == []
    assert found["outputs"]["heat_transfer_ratio_lukyanov"] == pytest.approx(0.616, abs=0.001)
    assert found["outputs"]["heat_transfer_ratio_kachan"] == pytest.approx(0.73, abs=0.005)
    assert found["outputs"]["fuel_flow"] == pytest.approx(FUEL_FLOW, rel=0.01)


def test_the_exit_temperature_solves_the_normative_equation_and_the_heat_balance():
    found = outputs(flame_position=0.07 * 1.68)
    hottest, leaving, flame = (found[n] for n in ("adiabatic_temperature", "exit_temperature", "flame_emissivity"))
    capacity = found["furnace_heat"] / (hottest - leaving)
    group = 5.67e-8 * 0.9 * 5.7 * flame / (flame + (1 - flame) * 0.9) * hottest**3 / capacity
    assert leaving == pytest.approx(hottest / (0.526 * group**0.6 + 1), abs=1)
    assert found["furnace_heat"] + FUEL_FLOW * BURNT.enthalpy(leaving) == pytest.approx(500e3 / 0.92, rel=0.002)


def test_the_thesis_exit_temperature_needs_half_the_emissivity_that_the_gas_has():
    def celsius(flame):
        kelvin = solve_exit_temperature(
            1898 + 273.15,
            products=BURNT.products,
            mass_flow=FUEL_FLOW * BURNT.product_mass,
            effective_area=0.9 * 5.7,
            emissivity=lambda _: furnace_emissivity(flame, 0.9),
            flame_parameter=0.526,
        )
        return kelvin - 273.15

    assert celsius(0.19) == pytest.approx(937, abs=10)
    assert celsius(0.12) < 1107.2 < celsius(0.10)
    assert outputs()["flame_emissivity"] > 0.2
    assert 1 - BURNT.enthalpy(1107.2 + 273.15) / 36.3e6 == pytest.approx(0.46, abs=0.01)


def test_the_beam_length_passes_through_its_three_points_and_warns_beyond_them():
    assert relative_beam_length(np.array([1, 3, 5])) == pytest.approx([0.6, 0.84, 0.86])
    with pytest.warns(OutOfRangeWarning, match="length/diameter"):
        assert relative_beam_length(9) == pytest.approx(0.86)


zones = st.builds(
    lambda diameter, length, share, rule: FourZones(
        diameter=diameter, length=length, flame_position=share * length, door_rule=rule
    ),
    st.floats(0.2, 2.5),
    st.floats(0.3, 10),
    st.floats(0, 0.95),
    st.sampled_from(DOOR_RULES),
)


@given(zones)
def test_zones_and_rings_share_out_all_of_the_heat(furnace):
    shares, rings = furnace.shares, furnace.ring_shares(10)
    assert sum(shares.values()) == pytest.approx(1)
    assert min(*shares.values(), *rings) >= 0
    assert rings.sum() == pytest.approx(shares["share_before_flame"] + shares["share_beyond_flame"])
    assert rings.max() / (math.pi * furnace.diameter * furnace.length / 10) <= furnace.peak_share * (1 + 1e-9)


def test_the_zones_follow_the_papers_equations_3_and_9():
    angle = math.atan(2 * 0.2 / 0.884)
    assert TURBOTERM.shares["share_to_tubes"] == pytest.approx(math.cos(angle) * (1 - math.sin(angle)) / 2)
    assert TURBOTERM.shares["share_beyond_flame"] == pytest.approx(1.48 / math.sqrt(0.884**2 + 4 * 1.48**2))


def test_the_true_solid_angle_agrees_with_counting_rays():
    rays = np.random.default_rng(0).normal(size=(200_000, 3))
    meets_cylinder_at = 0.2 + rays[:, 0] * 0.442 / np.hypot(rays[:, 1], rays[:, 2])
    counts, _ = np.histogram(meets_cylinder_at, [-np.inf, *np.linspace(0, 1.68, 11), np.inf])
    furnace = replace(TURBOTERM, door_rule="solid-angle")
    shares = [furnace.shares["share_to_tubes"], *furnace.ring_shares(10), furnace.shares["share_end_wall"]]
    assert shares == pytest.approx(counts / len(rays), abs=0.003)
    assert furnace.peak_share == pytest.approx(1 / (4 * math.pi * 0.442**2), rel=1e-4)


@pytest.mark.parametrize("heating_value", [28.3e6, 47.02e6])
def test_moving_the_flame_holds_the_heat_over_the_papers_range_of_gases(heating_value):
    found, ratio = outputs(other_heating_value=heating_value), heating_value / NATURAL_GAS.heating_value
    furnace, tubes = (
        outputs(flame_position=found[f"position_holding_{hold}"])["heat_transfer_ratio_kachan"]
        for hold in ("furnace", "tubes")
    )
    assert ratio * furnace == pytest.approx(found["heat_transfer_ratio_kachan"], rel=1e-4)
    assert ratio * (1 - tubes) == pytest.approx(found["share_to_tubes"], rel=1e-4)


def test_a_gas_too_poor_for_any_position_gets_a_warning_and_no_number():
    result = hand("furnace", {"other_heating_value": "20 MJ/m3"})
    assert "position_holding_furnace" not in result.outputs
    assert "no flame position" in result.warnings[0]


def test_the_swirl_parameter_is_about_twice_the_swirl_number():
    assert swirl_parameter(0.1, 0.2, 45) == pytest.approx(math.sqrt(2 * 0.05) / 0.2)
    assert vane_angle(swirl_parameter(0.1, 0.2, 33), 0.1, 0.2) == pytest.approx(33)
    assert swirl_number(math.sqrt(2)) == pytest.approx(2 / 3)  # flat vanes at 45°


def test_the_pressure_loss_is_the_thesis_44_pascals_and_warns_at_strong_swirl():
    assert outputs()["pressure_drop"] == pytest.approx(200 - 156, rel=0.05)
    assert [len(hand("furnace", {"swirl": swirl}).warnings) for swirl in (0.9, 1.0, 1.4)] == [0, 1, 2]


def test_scale_adds_its_own_resistance_and_an_overheated_wall_is_warned_of():
    clean, thin, thick = (replace(WALL, scale_thickness=mm / 1e3, scale_conductivity=1.0) for mm in (0, 1, 3))
    assert thin.metal_temperature(145e3) - clean.metal_temperature(145e3) == pytest.approx(145)
    assert [len(wall.warnings(145e3)) for wall in (clean, thin, thick)] == [0, 0, 1]


def test_a_boiling_wall_is_wetted_as_far_above_saturation_as_the_thesis_says():
    assert -10 < WALL.boiling_margin(120e3) < -8
    found = outputs()
    assert found["wetted_temperature"] + found["boiling_margin"] == pytest.approx(159 + 273.15, abs=0.7)
    assert found["metal_temperature"] == pytest.approx(200 + 273.15, abs=15)  # "about 200 °C"


def test_a_cooling_chamber_stops_the_boiling_of_the_tube_sheet():
    # The thesis has 130 and 119 °C. It gives neither the tubes' diameter nor the feed's temperature.
    fed = replace(WALL, water_temperature=343.15, crossed_diameter=0.057)
    still, slow, fast = (replace(fed, water_velocity=speed) for speed in (0, 0.14, 0.22))
    assert still.boiling_margin(145e3) < 0 < slow.boiling_margin(145e3)
    assert slow.wetted_temperature(145e3) - 273.15 == pytest.approx(130, abs=8)
    assert fast.wetted_temperature(145e3) - 273.15 == pytest.approx(119, abs=8)
    assert outputs(water_velocity=1, water_temperature="70degC")["boiling_margin"] > 0


@st.composite
def designs(draw):
    """Anywhere within the declared limits, however unlike a real furnace."""
    free = ("power", "efficiency", "excess_air", "air_temperature", "diameter", "length", "wall_emissivity")
    wall = ("wall_thickness", "scale_thickness", "scale_conductivity", "water_pressure", "water_velocity")
    part = get_part("furnace")
    design = {name: draw(st.floats(*part.parameter(name).limits)) for name in (*free, *wall, "water_temperature")}
    design |= {"burner_diameter": 0.03, "exit_gap": 0.01, "flame_position": draw(st.floats(0, 0.75)) * design["length"]}
    try:
        return part.design(design)
    except ValueError:
        assume(False)


@hypothesis.settings(max_examples=150)
@given(designs())
def test_temperatures_fall_from_the_fire_to_the_water(design):
    found, water = hand("furnace", design).outputs, design["water_temperature"]
    assert found["adiabatic_temperature"] > found["metal_temperature"] > found["wetted_temperature"] > water
    assert found["adiabatic_temperature"] > found["exit_temperature"] > water
    assert found["peak_heat_flux"] > found["mean_heat_flux"] > 0


def test_scale_keeps_heat_in_the_gas_and_a_furnace_too_large_for_the_method_is_warned_of():
    assert outputs(scale_thickness="2mm")["exit_temperature"] > outputs()["exit_temperature"] + 10
    assert any("held at" in text for text in hand("furnace", {"power": 20e3, "diameter": 2.5, "length": 8}).warnings)


def test_both_ways_past_the_damper_lose_the_same_pressure():
    share = bypass_share(0.3, loss_ratio=9.0 / 2.0, temperature_ratio=1300 / 900)
    assert 2.0 * 900 * (share / 0.3) ** 2 == pytest.approx(9.0 * 1300 * (1 - share) ** 2)  # ζ T (m/F)²
    found = outputs(through_flow=True, damper_opening=0.4)
    assert found["furnace_heat"] + found["heat_to_tubes"] + found["heat_to_bypass"] == pytest.approx(500e3 / 0.92)
    assert outputs()["bypass_share"] == 0


def test_the_water_boils_once_free_convection_cannot_carry_the_flux():
    assert WALL.saturation_temperature == pytest.approx(159 + 273.15, abs=0.7)
    assert WALL.boiling_margin(25e3) > 0 > WALL.boiling_margin(32e3)  # 44 K at 600 to 700 W/(m² K)
    for flux, sink in ((10e3, 388.15), (145e3, WALL.saturation_temperature)):
        temperature, resistance = WALL.cooling(flux)
        assert temperature == sink
        assert temperature + flux * resistance == pytest.approx(WALL.metal_temperature(flux))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"flame_position": 1.6}, "flame_position.*at most 1.32"),
        ({"water_temperature": "170degC"}, "water_temperature.*raise water_pressure"),
        ({"fuel": "coal"}, "fuel: unknown"),
        ({"other_heating_value": 28.3}, "other_heating_value.*MJ"),
    ],
)
def test_impossible_designs_are_refused_by_name(settings, message):
    with pytest.raises(ValueError, match=message):
        hand("furnace", settings)


@pytest.mark.parametrize("settings", [{"through_flow": True}, {"radiator_diameter": 0.2}])
def test_what_the_hand_methods_do_not_cover_is_said(settings):
    assert len(hand("furnace", settings).warnings) == 1
