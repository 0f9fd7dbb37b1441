"""The whole boilers, against balances that are worked out here, apart from their own."""

import math

import cantera
import hypothesis
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from boilerlab.workflows import get_part, hand, solve

FIRE, WATER = "fire-tube-boiler", "water-tube-boiler"


def enthalpy(kilomoles, temperature):
    """J, with the enthalpy of formation, straight from Cantera."""
    gas = cantera.Solution("gri30.yaml", transport_model=None)
    gas.TPX = temperature, 101325, kilomoles
    return gas.enthalpy_mole * sum(kilomoles.values())


@pytest.mark.parametrize("settings", [{}, {"through_flow": True, "damper_opening": 0.1, "scale_thickness": "2mm"}])
def test_the_fire_tube_boilers_efficiency_is_that_of_its_stack_loss(settings):
    found = hand(FIRE, {"fuel": "methane", "excess_air": 1.2, "air_temperature": 283.15} | settings).outputs
    air = {"O2": 2.4, "N2": 2.4 * 79 / 21, "H2O": 0.0161 * 2.4 / 0.21}
    products = {"CO2": 1, "H2O": 2 + air["H2O"], "O2": 0.4, "N2": air["N2"]}
    released = enthalpy({"CH4": 1}, 298.15) + enthalpy(air, 283.15) - enthalpy(products, found["stack_temperature"])
    assert found["efficiency"] == pytest.approx(released / 802.6e6 - 0.01, abs=5e-4)
    assert found["fuel_flow"] / 22.414 * released - found["casing_heat"] == pytest.approx(500e3, rel=1e-3)


def test_its_stages_on_their_own_give_the_power():
    found = hand(FIRE).outputs
    furnace = hand("furnace", {"efficiency": found["efficiency"]}).outputs
    stream = {"mass_flow": found["gas_flow"] / 62, "gas_temperature": found["tube_inlet_temperature"]}
    tube = hand("smoke-tube", stream | {"length": 1.8, "turbulator": "wire-coil"}).outputs
    heats = furnace["furnace_heat"] + found["chamber_heat"] + 62 * tube["heat"]
    assert heats - 0.01 * furnace["heat_input"] == pytest.approx(500e3, rel=1e-3)
    assert found["draught"] == pytest.approx(furnace["pressure_drop"] + tube["pressure_drop"], rel=0.06)


def test_the_water_tube_boilers_efficiency_is_that_of_its_stack_loss():
    found = hand(WATER, {"coal": "C:80, H:4, O:0, N:0, S:0, W:9, A:7, Q:31", "excess_air": 1.5}).outputs
    carbon, hydrogen = 0.8 / 12.011, 0.04 / 2.016
    needed = carbon + hydrogen / 2
    air = {"O2": 1.5 * needed, "N2": 1.5 * needed * 79 / 21, "H2O": 0.0161 * 1.5 * needed / 0.21}
    products = {"CO2": carbon, "H2O": hydrogen + 0.09 / 18.015 + air["H2O"], "O2": 0.5 * needed, "N2": air["N2"]}
    carried = enthalpy(products, found["stack_temperature"]) - enthalpy(products, 298.15)
    loss = 0.94 * (carried - enthalpy(air, 303.15) + enthalpy(air, 298.15)) / 31e6
    assert found["efficiency"] == pytest.approx(1 - loss - 0.01 - 0.06 - 0.03, abs=5e-4)
    assert found["furnace_heat"] + found["flue_heat"] - found["casing_heat"] == pytest.approx(430e3, rel=1e-3)
    assert found["fuel_flow"] * 31e6 * found["efficiency"] == pytest.approx(430e3, rel=1e-3)


def test_its_furnace_is_the_grate_boilers_and_a_thin_clean_flue_is_the_channel():
    grate = hand("grate-boiler", {"casing_loss": 0}).outputs
    found = hand(WATER, {"power": 250e3, "casing_loss": 0, "wall_thickness": 0.001, "water_velocity": 3}).outputs
    assert found["furnace_exit_temperature"] == pytest.approx(grate["exit_temperature"], abs=15)  # it burns less coal
    gas = "N2:74.4, O2:5.6, CO2:12, H2O:8"
    stream = {"mass_flow": found["gas_flow"], "gas_temperature": found["furnace_exit_temperature"], "gas": gas}
    channel = hand("flue-channel", stream | {"depth": 3.2, "rows": 15, "radiation": True, "wall_temperature": 353.15})
    assert found["flue_heat"] == pytest.approx(channel.outputs["total_heat"], rel=0.02)


@pytest.mark.parametrize(
    "change", [{"power": 500e3}, {"excess_air": 1.8}, {"scale_thickness": 1e-3}, {"soot_thickness": 1e-3}]
)
def test_load_air_scale_and_soot_cost_the_water_tube_boiler_efficiency(change):
    assert hand(WATER, change).outputs["efficiency"] < hand(WATER).outputs["efficiency"]


def test_the_charts_show_what_load_air_and_scale_do(tmp_path):
    part = FIRE
    found = get_part(part).charts({}, tmp_path / "charts.html")
    assert found["page"].read_text().count("<svg") == 12
    for sweep, name in (("load", "stack_temperature"), ("load", "draught"), ("excess_air", "stack_loss"),
                        ("scale_thickness", "metal_temperature"), ("scale_thickness", "stack_loss")):  # fmt: skip
        values = found[f"by_{sweep}"][name]
        assert len(values) > 3
        assert values == sorted(set(values))
    for name in get_part(part).main_outputs:
        assert found["outputs"][f"{name}_lower"] < found["outputs"][name] < found["outputs"][f"{name}_upper"]


def test_the_furnaces_surrogate_narrows_the_interval_inside_the_hand_methods():
    by_hand, better = (hand(FIRE, {"furnace_method": method}).outputs for method in ("hand", "surrogate"))
    assert better["heat_transfer_ratio"] == pytest.approx(0.65, abs=0.015)  # CFD: 0.642 to 0.659, by the mesh
    assert by_hand["metal_temperature_lower"] < better["metal_temperature_lower"]
    assert by_hand["metal_temperature_upper"] > better["metal_temperature_upper"]


@st.composite
def designs(draw):
    part = get_part(draw(st.sampled_from([FIRE, WATER])))
    names = ("excess_air", "air_temperature", "scale_thickness", "scale_conductivity", "water_velocity")
    design = {name: draw(st.floats(*part.parameter(name).limits)) for name in names}
    design |= {"power": draw(st.floats(60e3, 1e6)), "water_temperature": draw(st.floats(280, 430))}
    try:
        return hand(part, design | {"soot_thickness": draw(st.floats(0, 0.003))})
    except ValueError:
        assume(False)


@hypothesis.settings(max_examples=15)
@given(designs())
def test_temperatures_fall_from_the_fire_to_the_water_and_energy_closes(result):
    found, water = result.outputs, result.inputs["water_temperature"]
    assert found["adiabatic_temperature"] > found["furnace_exit_temperature"] > found["stack_temperature"] >= water
    assert found["adiabatic_temperature"] > found["metal_temperature"] > water
    heats = sum(found.get(f"{stage}_heat", 0) for stage in ("furnace", "chamber", "tube", "flue"))
    assert heats - found["casing_heat"] == pytest.approx(result.inputs["power"], rel=1e-3)
    assert all(map(math.isfinite, found.values()))


@pytest.mark.parametrize(
    ("part", "settings", "message"),
    [
        (FIRE, {"tube_length": 0.2}, "tube_length: too short"),
        (
            FIRE,
            {
                "power": "2 MW",
                "diameter": 0.4,
                "length": 0.7,
                "tube_length": 0.3,
                "turbulator": "none",
                "excess_air": 2,
                "burner_diameter": 0.1,
            },
            "power: this boiler would lose",
        ),
        (FIRE, {"tubes_method": "surrogate"}, "tubes_model: smoke-tube comes with no model"),
        (WATER, {"coal": "peat"}, "coal: cannot read"),
    ],
)
def test_impossible_boilers_are_refused_by_name(part, settings, message):
    with pytest.raises(ValueError, match=message):
        hand(part, settings)


@pytest.mark.openfoam
def test_plain_tubes_by_cfd_close_the_loop_and_agree_with_the_hand_method(tmp_path):
    settings = {"turbulator": "none", "tube_count": 24, "tube_length": 4, "furnace_method": "hand"}
    result, by_hand = solve(FIRE, settings, tmp_path / "boiler"), hand(FIRE, settings).outputs
    assert result.good, result.reason
    found = result.outputs
    assert result.solver_seconds > 0
    assert found["tube_heat"] != by_hand["tube_heat"]
    assert by_hand["stack_temperature_lower"] < found["stack_temperature"] < by_hand["stack_temperature_upper"]
    assert found["tube_pressure_drop"] == pytest.approx(by_hand["tube_pressure_drop"], rel=0.12)
    assert found["furnace_heat"] + found["chamber_heat"] + found["tube_heat"] == pytest.approx(
        500e3 + found["casing_heat"], rel=1e-3
    )
