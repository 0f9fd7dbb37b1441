"""Training designs that lie on a surface, because one input was calculated from the others."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import qmc

from boilerlab.surrogate import optimize, sweep, train
from boilerlab.surrogate._ties import find_ties

DENSITY = 0.37


def mass_flow(table):
    return DENSITY * table.velocity * table.lanes * (table.width - table.plate)


@pytest.fixture(scope="module")
def channel(scatter):
    """Every run has 0.55 kg/s, to the four figures of a saved table. The mass flow itself is not a column."""
    table = scatter(30, width=(0.06, 0.09), plate=(0.01, 0.03), lanes=(4.5, 8.5)).round({"lanes": 0})
    table["velocity"] = (0.55 / mass_flow(table.assign(velocity=1))).round(3)
    table = table.eval("heat = velocity**0.8 * lanes * width")
    return train(table, ["width", "plate", "lanes", "velocity"], ["heat"], integers=["lanes"])


def test_an_optimum_keeps_the_mass_flow_of_its_runs(channel):
    best = optimize(channel, {"heat": "max"})
    assert mass_flow(best)[0] == pytest.approx(0.55, rel=0.004)
    assert best.in_range[0] and best.lanes[0] == round(best.lanes[0])


def test_a_design_with_another_mass_flow_is_not_in_range(channel):
    designs = pd.DataFrame({"width": 0.075, "plate": 0.02, "lanes": [6, 6, 6]})
    designs["velocity"] = np.array([0.55, 0.565, 0.535]) / mass_flow(designs.assign(velocity=1))
    assert channel.in_range(designs).tolist() == [True, False, False]
    assert set(channel.tied_inputs[0]) == set(channel.input_names)


def test_holding_one_of_the_tied_inputs_moves_the_others(channel):
    inputs = [*channel.inputs[:3], replace(channel.inputs[3], low=5, high=5)]
    best = optimize(channel, {"heat": "max"}, inputs=inputs)
    assert (best.velocity[0], mass_flow(best)[0]) == (5, pytest.approx(0.55, rel=0.004))


def test_a_sweep_follows_the_surface(channel):
    table = pd.concat(sweep(channel, 200)).query("in_range")
    assert len(table) > 150 and mass_flow(table).to_numpy() == pytest.approx(0.55, rel=0.015)


def test_a_narrow_band_keeps_its_width():
    shares = qmc.Sobol(3, rng=0).random(64)
    points = np.column_stack([shares[:, :2], (shares[:, 0] + shares[:, 1] ** 2 + 0.15 * shares[:, 2]) / 2.15])
    (tie,) = find_ties(points, np.zeros(3))
    assert not tie.exact


@pytest.mark.parametrize("inputs", [2, 4, 8])
def test_independent_inputs_are_never_tied(inputs):
    for seed, count in enumerate([4, 5, 6, 8, 10, 12, 16, 30]):
        for points in (np.random.default_rng(seed).random((count, inputs)), qmc.Sobol(inputs, rng=seed).random(32)):
            assert not find_ties(points[:count], np.ones(inputs))


def test_a_half_factorial_plan_is_not_tied():
    signs = np.array([[a, b, c, d, a * b * c * d] for a in (-1, 1) for b in (-1, 1) for c in (-1, 1) for d in (-1, 1)])
    assert not find_ties((signs + 1) / 2, np.zeros(5))
