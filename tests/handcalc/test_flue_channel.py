import math

import ht
import pandas as pd
import pytest

from boilerlab.handcalc.flue_channel import CORRELATION_CHOICES, FlueChannel
from boilerlab.physics.correlations import own_nusselt
from boilerlab.physics.gas import FLUE_GAS
from boilerlab.workflows.core.parameters import build
from boilerlab.workflows.core.registry import get_part
from boilerlab.workflows.models.store import shipped_folder
from boilerlab.workflows.single.hand import hand

DESIGN = {
    "gas": "flue",
    "gas_temperature": 500,
    "wall_temperature": 320,
    "velocity": 11,
    "rows": 10,
    "tube_diameter": 0.038,
    "longitudinal_pitch": 0.057,
    "transverse_pitch": 0.048,
    "cover_gap": 0.029,
    "plate_width": 0.035,
    "plate_angle": 45,
    "plate_thickness": 0.003,
}
AREA = 10 * (math.pi * 0.038 + math.pi * 0.038 / 2 + 0.019)


def calculate(**settings):
    return hand("flue-channel", DESIGN | settings)


@pytest.mark.parametrize("radiation", [False, True])
@pytest.mark.parametrize("correlation", CORRELATION_CHOICES)
def test_the_gas_loses_what_the_tubes_take(correlation, radiation):
    found = calculate(correlation=correlation, radiation=radiation).outputs
    leaving = found["exit_temperature"]
    lost = 11 * 0.058 * FLUE_GAS.density(500) * (FLUE_GAS.enthalpy(500) - FLUE_GAS.enthalpy(leaving))
    assert found["heat"] == pytest.approx(lost)
    assert found["heat_transfer_coefficient"] * AREA * ht.LMTD(500, leaving, 320, 320) == pytest.approx(lost, rel=1e-5)


@pytest.mark.parametrize(
    ("correlation", "formula"),
    [
        # The source's velocity is that in the throat, which is 34 mm wide where the open section has 58.
        ("auto", lambda re, pr: 0.65 * 0.98 * (re * 58 / 34) ** 0.52 * pr**0.36),
        ("plates", lambda re, pr: 0.72 * (re * 58 / 34) ** 0.53 * pr**0.4),
        ("analogy", lambda re, pr: 0.035 * (re * 58 / 34) ** 0.8 * pr**0.43),
        ("bank", lambda re, pr: 0.35 * (re * 58 / 34) ** 0.6),
        ("zukauskas", lambda re, pr: ht.Nu_Zukauskas_Bejan(re, pr, 10, 1, 1)),
    ],
)
def test_the_chosen_correlation_is_used_at_the_mean_temperature(correlation, formula):
    found = calculate(correlation=correlation).outputs
    mean = (500 + found["exit_temperature"]) / 2
    reynolds = 11 * FLUE_GAS.density(500) * 0.038 / FLUE_GAS.viscosity(mean)
    assert found["nusselt"] == pytest.approx(formula(reynolds, FLUE_GAS.prandtl(mean)), rel=0.005)


@pytest.mark.parametrize(("reynolds", "printed"), [(4982, 46.2), (11006, 69.6)])
def test_the_sources_own_formula_gives_her_printed_values(reynolds, printed):
    assert own_nusselt(max(reynolds, 5000), 0.67) == pytest.approx(printed, rel=0.003)


def test_the_pressure_drop_is_near_cfd_runs_that_it_was_not_fitted_to():
    runs = pd.read_csv(shipped_folder("flue-channel") / "holdout.csv").query("status == 'converged'")
    names = [each.name for each in get_part("flue-channel").parameters if each.name in runs]
    by_hand = [hand("flue-channel", design).outputs["pressure_drop"] for design in runs[names].to_dict("records")]
    assert (by_hand / runs.pressure_drop - 1).abs().mean() < 0.15


def test_the_pressure_drop_rises_with_the_plates():
    drops = [calculate(plate_width=width).outputs["pressure_drop"] for width in (0, 0.015, 0.025, 0.035)]
    assert drops == sorted(drops)
    assert drops[-1] > 5 * drops[0]


def test_a_mass_flow_stands_for_the_velocity_that_carries_it():
    flow = FLUE_GAS.density(500) * 11 * 0.058 * 2.5
    found = hand("flue-channel", DESIGN | {"velocity": 8, "mass_flow": flow, "depth": 2.5}).outputs
    assert found["pressure_drop"] == pytest.approx(calculate().outputs["pressure_drop"])
    assert found["total_heat"] == pytest.approx(
        flow * (FLUE_GAS.enthalpy(500) - FLUE_GAS.enthalpy(found["exit_temperature"]))
    )
    with pytest.raises(ValueError, match="give only one of them"):
        calculate(mass_flow=flow)
    with pytest.raises(ValueError, match=r"mass_flow: .* give a depth of"):
        hand("flue-channel", {"mass_flow": 5})


def test_radiation_adds_more_the_hotter_the_gas_and_the_blacker_the_steel():
    def gain(**settings):
        with_it, without = (calculate(radiation=on, **settings).outputs["nusselt"] for on in (True, False))
        return with_it / without - 1

    assert 0 < gain(emissivity=0.2) < gain() < gain(gas_temperature=950)


def test_a_formula_used_for_the_wrong_channel_warns():
    assert any("is for a channel with plates" in w for w in calculate(plate_width=0, correlation="plates").warnings)
    assert any("without plates" in warning for warning in calculate(correlation="grimison").warnings)
    assert any("plate_angle = 30 is below" in warning for warning in calculate(plate_angle=30).warnings)
    assert not calculate(plate_width=0).warnings


@pytest.mark.parametrize(
    ("settings", "throat"),
    [
        ({"plate_width": 0}, 0.029 + math.hypot(0.0285, 0.048) - 0.038),
        # An upright plate that reaches past the free tubes' axes is half a pitch from them.
        ({"plate_angle": 90, "plate_width": 0.05}, 0.0285 - 0.019 - 0.0015 + math.hypot(0.0285, 0.048) - 0.038),
        ({"plate_angle": 90, "plate_width": 0.068}, 0.096 - 0.068 - 0.019),
    ],
)
def test_the_throat_is_the_shortest_way_from_cover_to_panel(settings, throat):
    channel = build(FlueChannel, get_part("flue-channel").design(DESIGN | settings), gas=FLUE_GAS)
    assert channel.throat == pytest.approx(throat)
