import math
from dataclasses import replace

import numpy as np
import pytest
from ht import temperature_effectiveness_air_cooler

from boilerlab.handcalc.air_heater import AirHeater, rate
from boilerlab.handcalc.air_heater_fouling import day_of_deposit, deposit_on_day, deposit_share
from boilerlab.handcalc.air_heater_grid import exchange
from boilerlab.handcalc.air_heater_results import infer_deposit, summary
from boilerlab.handcalc.air_heater_tubes import AirSide, Tubes
from boilerlab.physics.gas import AIR, FLUE_GAS

TUBES = Tubes(
    tube_diameter=0.04,
    wall_thickness=0.0015,
    wall_conductivity=45,
    deposit_conductivity=0.2,
    transverse_pitch=0.06,
    longitudinal_pitch=0.042,
)
HEATER = AirHeater(
    tubes=TUBES,
    columns=132,
    rows=81,
    passes=3,
    length=12.72,
    gas=FLUE_GAS,
    gas_flow=79,
    air_flow=62,
    gas_temperature=653,
    air_temperature=303,
    deposit_thickness=0,
    deposit_profile="cold-end",
)
AIR_SIDE = AirSide.from_correlation("zukauskas", TUBES)


def gas_effectiveness(units, ratio, passes, rows=40, each=12):
    """For uniform properties; `units` and `ratio` are on the gas's capacity, which is 1."""
    shape = (passes * each, rows)
    capacities = np.full(shape, 1 / rows), np.full(shape, 1 / ratio / each)
    gas, air = exchange(np.full(shape, units / np.prod(shape)), *capacities, np.ones(shape[0]), passes)
    cooled = 1 - gas[-1].mean()
    assert air[:each, -1].mean() / ratio == pytest.approx(cooled, rel=1e-9)
    return cooled


@pytest.mark.parametrize(("units", "ratio"), [(0.5, 0.5), (2, 1), (4, 1.3)])
def test_one_pass_is_unmixed_cross_flow(units, ratio):
    exact = temperature_effectiveness_air_cooler(R1=ratio, NTU1=units, rows=40, passes=1)
    assert gas_effectiveness(units, ratio, 1) == pytest.approx(exact, rel=2e-3)


def test_many_passes_tend_to_counterflow():
    by_passes = [gas_effectiveness(3, 1, passes, each=4) for passes in (1, 2, 3, 30)]
    assert by_passes == sorted(by_passes)
    assert by_passes[-1] == pytest.approx(3 / (1 + 3), rel=2e-3)


@pytest.mark.parametrize("changes", [{}, {"deposit_thickness": 0.008}, {"passes": 2, "rows": 30, "air_flow": 90}])
def test_the_air_gains_what_the_gas_loses_and_the_walls_pass_it(changes):
    heater = replace(HEATER, **changes)
    rating = rate(heater, AIR_SIDE)
    outputs = summary(rating)
    gained = heater.air_flow * (AIR.enthalpy(outputs["air_exit_temperature"]) - AIR.enthalpy(303))
    assert gained == pytest.approx(outputs["duty"], rel=1e-5)
    area = math.pi * 0.04 * heater.length * heater.rows * heater.columns
    assert area * np.mean(rating.coefficient * (rating.gas - rating.air)) == pytest.approx(gained, rel=0.01)
    assert np.all((rating.air < rating.metal) & (rating.metal < rating.gas))


def test_gas_friction_is_that_of_a_smooth_pipe():
    rating = rate(replace(HEATER, air_temperature=652), AIR_SIDE)
    mass_flux = 79 / (10_692 * math.pi / 4 * 0.037**2)
    blasius = 0.3164 * (mass_flux * 0.037 / FLUE_GAS.viscosity(653)) ** -0.25
    head = mass_flux**2 / (2 * FLUE_GAS.density(653))
    assert rating.gas_friction == pytest.approx(blasius * 12.72 / 0.037 * head, rel=0.02)


def test_the_dissertations_curve_reaches_its_critical_deposit_on_day_30():
    assert day_of_deposit(0.0089) == pytest.approx(30)
    assert [deposit_on_day(day) for day in (0, 4, 20, 36)] == pytest.approx([0, 0.005, 0.007, 0.01])
    assert day_of_deposit(deposit_on_day(50)) == pytest.approx(50)


def test_the_deposit_lies_at_the_cold_end():
    assert deposit_share(np.array([2, 6, 10]) / 12.72, "cold-end") == pytest.approx([1, 0.5, 0])
    assert deposit_share([0, 1], "uniform") == pytest.approx([1, 1])


def test_a_deposit_is_inferred_from_the_exit_temperature_that_it_causes():
    leaving = rate(replace(HEATER, deposit_thickness=0.006), AIR_SIDE).gas_exit_temperature
    assert infer_deposit(HEATER, AIR_SIDE, leaving) == pytest.approx(0.006, rel=1e-3)
    with pytest.raises(ValueError, match="measured_exit_temperature: no deposit gives 350"):
        infer_deposit(HEATER, AIR_SIDE, 350)


def test_an_air_side_passes_through_its_points_and_follows_power_laws_beyond():
    air_side = AirSide.from_points([8000, 4000], [70, 45], [0.3, 0.36])
    assert air_side.nusselt(np.array([4000, 8000, 16_000]), 0.7) == pytest.approx([45, 70, 70 * 2**0.6])
    assert air_side.euler(np.array([2000, 8000])) == pytest.approx([0.36 * 2**0.2, 0.3])
