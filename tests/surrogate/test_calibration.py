import numpy as np
import pytest
from scipy import stats

from boilerlab.surrogate._calibration import fit, intervals
from boilerlab.surrogate._least_squares import Box
from boilerlab.surrogate._polynomial import anchor_rows
from boilerlab.surrogate._resets import falls

X = np.linspace(1, 3, 15)


def fitted(function, low, high, measured, stated=np.nan):
    box, measured = Box(np.array(low, dtype=float), np.array(high, dtype=float)), measured[:, None]
    start, noise = box.values(np.full(len(low), 5.0)), np.full(measured.shape, stated)
    return fit(lambda values: function(*values)[:, None], box, start, measured, noise, np.array([False]))


def test_a_straight_line_gets_the_textbook_intervals():
    y = 2 + 3 * X + np.random.default_rng(1).normal(0, 0.2, len(X))
    found, line = fitted(lambda a, b: a + b * X, [-10, -10], [10, 10], y), stats.linregress(X, y)
    half = stats.t.ppf(0.975, len(X) - 2) * np.array([line.intercept_stderr, line.stderr])
    assert found.values == pytest.approx([line.intercept, line.slope], rel=1e-4)
    assert intervals(found).ends - found.values[:, None] == pytest.approx(np.outer(half, [-1, 1]), rel=0.01)


def test_the_interval_of_a_reciprocal_is_the_reciprocal_of_the_interval():
    found = fitted(lambda k: np.full(4, 1 / k), [0.01], [100], np.full(4, 2.0), stated=1.0)
    assert intervals(found).ends[0] == pytest.approx([1 / (2 + 0.98), 1 / (2 - 0.98)], rel=0.02)


def test_an_interval_that_the_data_do_not_close_says_so():
    spans = intervals(fitted(lambda k: np.full(4, 1 / k), [0.01], [100], np.full(4, 0.5), stated=1.0))
    assert spans.closed.tolist() == [[True, False]]
    assert spans.ends[0, 1] == 100


def test_an_error_common_to_all_rows_does_not_average_out():
    found = fitted(lambda a: np.full(100, a), [-10], [10], np.zeros(100), stated=1.0)
    assert intervals(found, np.full((100, 1), 0.5)).ends[0, 1] == pytest.approx(1.96 * np.hypot(0.1, 0.5), rel=0.01)


def test_nonlinear_intervals_hold_the_truth_about_95_times_in_100():
    held = []
    for seed in range(40):
        y = 5 * np.exp(-0.8 * X) + np.random.default_rng(seed).normal(0, 0.1, len(X))
        ends = intervals(fitted(lambda a, b: a * np.exp(-b * X), [0.1, 0.01], [100, 10], y)).ends
        held += list((ends[:, 0] < [5, 0.8]) & (ends[:, 1] > [5, 0.8]))
    assert 0.85 <= np.mean(held) < 1


def test_drifting_errors_widen_the_interval():
    drift = np.sin(np.linspace(0, 12, 120)) + np.random.default_rng(0).normal(0, 0.2, 120)
    assert intervals(fitted(lambda a: np.full(120, a), [-10], [10], drift)).widening > 3


def test_a_few_rows_give_a_cubic_at_all_the_others():
    points = np.random.default_rng(0).uniform(1, 5, (200, 2))
    (rows, matrix), cubic = anchor_rows(points), points[:, 0] ** 2 * points[:, 1] - points[:, 1] ** 3
    assert len(rows) == 10
    assert matrix @ cubic[rows] == pytest.approx(cubic)


def test_a_fall_is_a_reset_unless_a_condition_explains_it():
    days, random = np.arange(60), np.random.default_rng(0)
    noise, still = random.normal(0, 1, 60), np.zeros((60, 1))
    assert falls(0.3 * (days % 35) + noise, still, least=2) == [35]
    assert falls(0.3 * days + noise, still, least=2) == []
    step = -8.0 * (days >= 35)
    assert falls(step + noise, step[:, None], least=2) == []
