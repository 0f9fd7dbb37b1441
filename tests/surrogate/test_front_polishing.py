"""Fronts whose true designs are known."""

import numpy as np
import pytest

from boilerlab.surrogate._front_polishing import polish

START = np.random.default_rng(0).random((20, 6))


def costs_of(x):
    """The first input trades the costs. The next two are best at 0.3, and the rest at 0."""
    waste = ((x[:, 1:3] - 0.3) ** 2).sum(axis=1) + 0.1 * x[:, 3:].sum(axis=1)
    return np.column_stack([x[:, 0] + waste, 1 - np.sqrt(x[:, 0]) + 3 * waste])


def judge(x):
    return costs_of(x), np.zeros(len(x))


def test_every_design_reaches_the_true_front_and_none_gets_worse():
    found = costs_of(polish(START, judge))
    assert (found <= costs_of(START)).all()
    assert found[:, 1] == pytest.approx(1 - np.sqrt(found[:, 0].clip(max=1)), abs=1e-3)


def test_designs_stay_among_those_that_can_exist_and_meet_the_constraints():
    start = START.clip(0.5, None)
    found = polish(start, lambda x: (costs_of(x), np.maximum(0.4 - x[:, 1], 0)), lambda x: x[:, 3] >= 0.2)
    assert found[:, 1].min() >= 0.4 and found[:, 3].min() >= 0.2
    assert (costs_of(found) < costs_of(start)).all()
