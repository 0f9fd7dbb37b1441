import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boilerlab.handcalc.grate_boiler_tubes import TUBE_RADIATION_CHOICES, gas_absorptivity, gas_emissivity
from boilerlab.physics.coals import SHUBARKOL
from boilerlab.physics.combustion import Combustion
from boilerlab.workflows.core.registry import get_part
from boilerlab.workflows.single.hand import hand

HOT = {"power": 430e3, "ash_temperature": 1150}
BURNT = Combustion(SHUBARKOL, 1.4)


def outputs(**settings):
    return hand("grate-boiler", settings).outputs


@pytest.mark.parametrize("settings", [{}, {"grate_position": 0.3, "air_temperature": 450}, {"coal": "karaganda"}, HOT])
def test_furnace_and_tubes_give_the_power_that_the_losses_leave(settings):
    result = hand("grate-boiler", settings)
    found, fired = result.outputs, result.outputs["grate_loading"] * 0.98
    # The losses are shares of the coal's heat, with the air at the room's temperature.
    assert found["furnace_heat"] + found["tube_heat"] == pytest.approx(result.inputs["power"], rel=1e-6)
    assert fired * (1 - found["exit_gas_loss"] - 0.01 - 0.06 - 0.03) == pytest.approx(result.inputs["power"])
    assert found["volume_loading"] * 1.66 * result.inputs["grate_position"] == pytest.approx(fired)


def test_the_furnace_follows_the_papers_equation_2():
    found = outputs(grate_position=0.5)
    area = 2 * 0.98 + 4 * math.sqrt(0.98) * 0.5 * 1.66 / 0.98
    assert found["beam_length"] == pytest.approx(3.6 * 0.83 / area)
    flame, screens = found["flame_emissivity"], 0.9 * (area - 0.98)
    psi = screens * 0.7 / (area - 0.98)
    furnace = (flame + (1 - flame) * 0.98 / area) / (1 - (1 - flame) * (1 - psi) * (1 - 0.98 / area))
    hottest, leaving = found["adiabatic_temperature"], found["exit_temperature"]
    kilojoules = (BURNT.enthalpy(hottest) - BURNT.enthalpy(leaving)) / (hottest - leaving) / 1000
    retained = found["efficiency"] / (found["efficiency"] + 0.03)
    group = 5.7e-11 * 0.7 * screens * furnace * hottest**3 / (retained * 0.94 * found["fuel_flow"] * kilojoules)
    assert leaving == pytest.approx(hottest / (0.52 * group**0.6 + 1), rel=0.002)


def test_the_gas_cools_exponentially_along_the_tubes():
    result = hand("grate-boiler")
    found, excess = result.outputs, [t - 353.15 for t in result.curves["tube_temperature"]]
    assert (excess[0] + 353.15, excess[-1] + 353.15) == pytest.approx(
        (found["exit_temperature"], found["stack_temperature"])
    )
    assert excess[10] ** 2 == pytest.approx(excess[0] * excess[-1])
    log_mean = (excess[0] - excess[-1]) / math.log(excess[0] / excess[-1])
    lost = found["gas_flow"] * (
        BURNT.products.enthalpy(excess[0] + 353.15) - BURNT.products.enthalpy(excess[-1] + 353.15)
    )
    assert found["overall_coefficient"] * 10 * math.pi * 0.051 * 4 * log_mean == pytest.approx(lost, rel=1e-5)


def test_the_papers_emissivities():
    assert gas_absorptivity(1400, 360, 1) == pytest.approx(0.18, abs=0.005)
    assert gas_emissivity(1773, 0.25) == pytest.approx(0.5 * (0.05 + 1.04 * 0.02))
    assert gas_absorptivity(900, 900, 0.6) == pytest.approx(gas_emissivity(900, 0.6))  # Kirchhoff's law


def test_radiation_in_the_tubes_cools_the_stack():
    paper, own, none = (outputs(tube_radiation=choice)["stack_temperature"] for choice in TUBE_RADIATION_CHOICES)
    assert paper < own < none


def test_a_lower_grate_and_a_sootier_flame_cool_the_gas():
    temperatures = [outputs(grate_position=position)["exit_temperature"] for position in (0.2, 0.6, 1)]
    assert temperatures[0] > temperatures[1] > temperatures[2] > outputs(particle_absorption=1)["exit_temperature"]


def test_at_the_safe_position_the_gas_is_at_the_ash_temperature():
    too_high = hand("grate-boiler", HOT | {"grate_position": 0.2})
    safe = too_high.outputs["safe_grate_position"]
    assert f"lower the grate to {safe:.2f}" in too_high.warnings[-1]
    assert outputs(**HOT, grate_position=safe)["ash_margin"] == pytest.approx(0, abs=0.5)
    assert outputs(power=100e3)["safe_grate_position"] == 0
    hopeless = hand("grate-boiler", HOT | {"ash_temperature": 950})
    assert hopeless.outputs["safe_grate_position"] > 1
    assert "no grate position helps" in hopeless.warnings[-1]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"power": 10e3}, "power: too little"),
        ({"power": 2e6, "tube_length": 0.2}, "over 80 %"),
        ({"coal": "peat"}, "coal: "),
    ],
)
def test_an_impossible_boiler_is_refused(settings, message):
    with pytest.raises(ValueError, match=message):
        hand("grate-boiler", settings)


@given(st.randoms(use_true_random=True))
def test_any_design_within_the_limits_balances_or_is_refused(random):
    limited = [parameter for parameter in get_part("grate-boiler").parameters if parameter.limits]
    settings = {entry.name: type(entry.default)(random.uniform(*entry.limits)) for entry in random.sample(limited, 8)}
    try:
        result = hand("grate-boiler", settings)
    except ValueError as error:
        assert str(error).startswith("power: ")
        return
    assert all(map(math.isfinite, result.outputs.values()))
    assert result.outputs["furnace_heat"] + result.outputs["tube_heat"] == pytest.approx(
        result.inputs["power"], rel=1e-4
    )


def test_the_command_needs_no_openfoam(cli):
    found = json.loads(cli("hand", "grate-boiler", "-s", "power=200kW", "--json").stdout)
    assert found["status"] == "converged"
    assert found["outputs"]["furnace_heat"] + found["outputs"]["tube_heat"] == pytest.approx(200e3)
