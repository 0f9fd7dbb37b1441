from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from boilerlab.surrogate import optimize, sensitivity, sweep, sweeping, train
from boilerlab.surrogate.optimum import Infeasible
from boilerlab.surrogate.predictor import Predictor


def test_ishigamis_indices(scatter):
    ranges = dict.fromkeys("abc", (-np.pi, np.pi))
    table = scatter(90, **ranges).eval("y = sin(a) + 7 * sin(b)**2 + 0.1 * c**4 * sin(a)")
    found = sensitivity(train(table, list(ranges), ["y"], ranges=ranges))["y"]
    assert list(found["S1"].values()) == pytest.approx([0.3139, 0.4424, 0], abs=0.02)
    assert list(found["ST"].values()) == pytest.approx([0.5576, 0.4424, 0.2437], abs=0.02)
    assert all(0 < width < 0.05 for width in found["ST_conf"].values())


def test_a_sweep_comes_in_pieces_and_leaves_out_designs_that_cannot_exist(duct, monkeypatch):
    monkeypatch.setattr(sweeping, "PIECE", 256)
    pieces = list(sweep(duct, 1000, allowed=lambda designs: designs.v > designs.d))
    table = pd.concat(pieces)
    assert max(map(len, pieces)) <= 256
    assert table.index.tolist() == list(range(1000))
    assert (table.v > table.d).all() and table.v.max() > 3.99
    assert table.heat.to_numpy() == pytest.approx(table.v**0.8 * table.d, rel=1e-3)
    assert len(next(sweep(duct, 10**9))) == 256


def test_a_sweep_takes_one_thread_and_gives_the_others_back(duct, monkeypatch):
    def threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    seen, interval = set(), Predictor.interval
    monkeypatch.setattr(Predictor, "interval", lambda *given: seen.update(threads()) or interval(*given))
    with threadpool_limits(2):
        next(sweep(duct, 10))
        assert (seen, max(threads())) == ({1}, 2)


def test_a_constrained_optimum_lies_on_its_constraint(duct):
    (best,) = optimize(duct, {"heat": "max"}, constraints=["loss <= 4.5"]).itertuples()
    assert (best.v, best.d, best.loss) == pytest.approx((3, 2, 4.5), rel=1e-3)
    (careful,) = optimize(duct, {"heat": "max"}, constraints=["loss <= 4.5"], cautious=True).itertuples()
    assert careful.loss < careful.loss_upper <= 4.5


def test_constraints_that_cannot_be_met_give_the_nearest(duct):
    with pytest.raises(Infeasible, match=r"the nearest has loss = 0\.(5|49)"):
        optimize(duct, {"heat": "max"}, constraints=["loss <= 0.1"])


def test_the_pareto_front_is_the_widest_duct_at_every_speed(duct):
    front = optimize(duct, {"heat": "max", "loss": "min"})
    assert front.d.min() > 1.95
    assert (front.v.min(), front.v.max()) == pytest.approx((1, 4), rel=0.01)
    assert front.loss.is_monotonic_decreasing


def test_a_gain_too_small_to_trust_makes_no_front(scatter):
    """Both outputs are best at a = 1. Lowering b costs heat, and saves only a trace of loss."""
    table = scatter(12, a=(0, 1), b=(0, 1)).eval("heat = 1 + a + b").eval("loss = 3 - a + 0.001 * b")
    model = train(table, ["a", "b"], ["heat", "loss"], ranges={"a": (0, 1), "b": (0, 1)})
    assert optimize(model, {"heat": "max", "loss": "min"})[["a", "b"]].to_numpy().tolist() == [[1, 1]]


def test_a_weighted_score_against_a_prototype(duct):
    """With d held at 1, the score is v^0.8 − 0.1 v² − 0.9, which peaks where v^1.2 = 4."""
    inputs = [duct.inputs[0], replace(duct.inputs[1], high=1)]
    found = optimize(duct, weights={"heat": 1, "loss": -0.1}, prototype={"v": 1, "d": 1}, inputs=inputs)
    best = 4 ** (1 / 1.2)
    assert (found.v[0], found.score[0]) == pytest.approx((best, best**0.8 - 0.1 * best**2 - 0.9), rel=5e-3)
