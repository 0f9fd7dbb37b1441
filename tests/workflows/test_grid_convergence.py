import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boilerlab.postproc.richardson import extrapolate
from boilerlab.workflows import Component, Output, Parameter, Result, SolveOptions, gci, grid_convergence

EVEN = (1.5, 1.5)


def test_the_published_example_of_celik_et_al(cli):
    done = cli("gci", "--cells", "18000,8000,4500", "--values", "6.063,5.972,5.863", "--dim", 2, "--json")
    found = json.loads(done.stdout)
    assert found["order"] == pytest.approx(1.53, abs=0.005)
    assert found["extrapolated"] == pytest.approx(6.1685, abs=5e-5)
    assert found["gci"] == found["uncertainty"] == pytest.approx(0.022, abs=5e-4)
    assert (found["convergence"], found["warnings"]) == ("monotonic", [])


@given(
    order=st.floats(0.3, 4),
    ratios=st.tuples(st.floats(1.1, 3), st.floats(1.1, 3)),
    dim=st.sampled_from([1, 2, 3]),
    limit=st.sampled_from([-40.0, 7.0]),
    slope=st.sampled_from([-0.3, 0.5]),
)
def test_a_power_law_gives_back_its_order_and_limit(order, ratios, dim, limit, slope):
    sizes = [1 / (ratios[0] * ratios[1]), 1 / ratios[1], 1]
    values = [limit + slope * size**order for size in sizes]
    found = grid_convergence([100 / size**dim for size in sizes], values, dim)
    assert found.order == pytest.approx(order, rel=1e-6)
    assert found.extrapolated == pytest.approx(limit, rel=1e-6)
    assert found.gci == pytest.approx(1.25 * abs(values[0] - limit) / abs(values[0]), rel=1e-4)
    assert found.coarse_error == pytest.approx(slope / limit, rel=1e-4)
    assert found.uncertainty >= found.gci or found.order < 0.5


def test_oscillating_values_are_called_so_and_get_half_their_span():
    found = extrapolate([10.0, 10.1, 9.5], EVEN)
    assert found.convergence == "oscillatory"
    assert found.uncertainty == pytest.approx(0.03)
    assert "oscillate" in found.warnings[0]


@pytest.mark.parametrize("values", [(1.0, 1.2, 1.3), (1.0, 1.25, 1.5), (1.0, 1.2, 1.1), (1.0, 1.2, 1.2)])
def test_steps_that_do_not_shrink_give_no_index(values):
    found = extrapolate(values, EVEN)
    assert (found.convergence, found.order, found.extrapolated, found.gci) == ("divergent", None, None, None)
    assert found.uncertainty > max(values) - min(values)


def test_steps_that_barely_shrink_are_as_uncertain_as_steps_that_barely_grow():
    shrinking, growing = (extrapolate([1.0, 0.95, 0.9 + change], EVEN) for change in (-1e-4, 1e-4))
    assert (shrinking.convergence, growing.convergence) == ("monotonic", "divergent")
    assert shrinking.gci > 10
    assert shrinking.uncertainty == pytest.approx(growing.uncertainty, rel=0.01)
    assert "rule of thumb" in shrinking.warnings[0]


def test_an_order_above_the_schemes_does_not_narrow_the_uncertainty():
    found = extrapolate([1.0, 1.001, 1.1], EVEN)
    assert found.order > 10
    assert found.uncertainty == pytest.approx(1.25 * 0.001 / (1.5**2 - 1))
    assert "the true error may be larger" in found.warnings[0]


def test_differences_within_the_iteration_error_mean_nothing():
    found = extrapolate([1.0, 1.0002, 1.0001], EVEN, noise=1e-3)
    assert (found.convergence, found.order, found.uncertainty) == ("unchanged", None, 1e-3)


@given(st.lists(st.floats(-1e12, 1e12) | st.sampled_from([0.0, 1.0]), min_size=3, max_size=3))
def test_any_three_values_get_an_answer(values):
    assert grid_convergence([9000, 4000, 1000], values, 2).uncertainty >= 0


@pytest.mark.parametrize(
    ("cells", "values", "dim", "message"),
    [
        ([100, 400, 1600], [1, 2, 3], 2, "cells: .* finest mesh first"),
        ([400, 400, 100], [1, 2, 3], 2, "cells: give three different"),
        ([400, 100], [1, 2], 2, "cells: give three"),
        ([1600, 400, 100], [1, float("nan"), 3], 2, "values: give three finite"),
        ([1600, 400, 100], [1, 2, 3], 4, "dim: "),
    ],
)
def test_bad_input(cells, values, dim, message):
    with pytest.raises(ValueError, match=message):
        grid_convergence(cells, values, dim)


@pytest.mark.openfoam
def test_runs_start_from_the_coarser_and_are_reused_only_for_the_same_problem(tmp_path):
    calls = []

    def second_order(design, folder, options):
        calls.append((options.fidelity, options.start_from and options.start_from.name))
        size = {"coarse": 1, "medium": 2 / 3, "fine": 4 / 9}[options.fidelity]
        failed = design["a"] == 3 and options.fidelity == "fine"
        return Result({"y": design["a"] + size**2}, status="unsettled" if failed else "converged")

    part = Component("law", "", (Parameter("a", 1.0, "", ""),), (Output("y", "", "", main=True),), solve=second_order)
    found = gci(part, {}, tmp_path).outputs["y"]
    assert (found.order, found.extrapolated, found.coarse_error) == pytest.approx((2, 1, 1))
    assert calls == [("coarse", None), ("medium", "coarse"), ("fine", "medium")]

    assert gci(part, {"a": "1"}, tmp_path).outputs["y"] == found
    assert len(calls) == 3
    gci(part, {}, tmp_path, SolveOptions(tolerance=1e-4))
    gci(replace(part, revision=2), {}, tmp_path, SolveOptions(tolerance=1e-4))
    assert len(calls) == 9
    for _ in range(2):
        with pytest.raises(RuntimeError, match="fine mesh gave no answer: unsettled"):
            gci(part, {"a": 3}, tmp_path)
    assert [fidelity for fidelity, _ in calls[9:]] == ["coarse", "medium", "fine", "fine"]
