"""Chains of parts, on parts whose answers are known in closed form."""

import math
from dataclasses import replace

import pytest

from boilerlab.workflows import Component, Output, Parameter, Result, SolveOptions, hand, run_study
from boilerlab.workflows.parts._chain import Reading, Stage, chain

HALVING = Component(
    name="halving",
    summary="By hand y = x/2, and in truth y = x^0.9/2",
    parameters=(Parameter("x", 1.0, "", "Input", (0, 100)),),
    outputs=(Output("y", "", "Output", main=True),),
    hand=lambda design: Result({"y": design["x"] / 2}, ["a rough method"]),
    solve=lambda design, folder, options: Result({"y": design["x"] ** 0.9 / 2}, solver_seconds=1.0),
)


def fed_back(part=HALVING, **errors):
    """total = feed + y(total)."""
    return chain(
        name="fed-back",
        summary="A loop",
        parameters=[Parameter("feed", 10.0, "", "Input")],
        outputs=[Output("total", "", "Output", main=True)],
        steps=[
            Stage("half", part, lambda state: {"x": state["total"]}, {"back": Reading("y", **errors)}),
            lambda state: {"total": state["feed"] + state["back"]},
        ],
        guesses={"total": 1.0},
    )


def test_the_loop_settles_and_an_error_passes_through_it():
    result = hand(fed_back(hand_error=0.2))
    assert result.outputs["total"] == pytest.approx(20, rel=1e-5)
    assert result.outputs["total_upper"] == pytest.approx(10 / (1 - 0.5 * 1.2), rel=0.005)
    assert result.outputs["total_lower"] == pytest.approx(10 / (1 - 0.5 / 1.2), rel=0.005)
    assert result.warnings == ["half: a rough method"]


def test_the_errors_of_two_stages_add_in_squares():
    stages = [
        Stage(name, HALVING, lambda state: {"x": 2}, {name: Reading("y", e)}) for name, e in (("a", 0.3), ("b", 0.4))
    ]
    steps = [*stages, lambda state: {"sum": state["a"] + state["b"]}]
    part = chain(name="sum", summary="", parameters=[], outputs=[Output("sum", "", "", main=True)], steps=steps)
    assert hand(part).outputs["sum_upper"] == pytest.approx(2.5)


@pytest.mark.openfoam
def test_an_expensive_stage_runs_a_few_times_and_brings_its_own_errors(tmp_path):
    part = fed_back(hand_error=0.5, model_error=0.03, grid_error=0.04)
    result = part.solve(part.design(), tmp_path, SolveOptions())
    total = result.outputs["total"]
    assert total == pytest.approx(10 + total**0.9 / 2, rel=0.002)
    assert result.solver_seconds == 2
    share = 1 - 10 / total
    assert result.outputs["total_upper"] == pytest.approx(10 / (1 - share * 1.05), rel=0.005)
    own_mesh = part.solve(part.design(), tmp_path, SolveOptions(refinement=1.0))
    assert total < own_mesh.outputs["total_upper"] < result.outputs["total_upper"]


@pytest.mark.openfoam
def test_a_stage_that_fails_fails_the_chain(tmp_path):
    part = fed_back(replace(HALVING, solve=lambda *_: Result({"y": 1.0}, status="diverged", reason="it blew up")))
    result = part.solve(part.design(), tmp_path, SolveOptions())
    assert (result.status, result.reason, result.outputs) == ("diverged", "in the stage half, it blew up", {})


def test_a_users_own_surrogate_serves_as_a_stage(tmp_path):
    spec = 'part = "pipe"\nfidelity = "hand"\nsamples = 10\njobs = 1\nstop_after = "model"\noutputs = ["heat"]\n'
    (tmp_path / "study.toml").write_text(f"{spec}[vary]\nlength = [1, 4]\n")
    run_study(tmp_path / "study.toml", tmp_path / "pipes")
    part = chain(
        name="one",
        summary="",
        parameters=[Parameter("velocity", 10.0, "m/s", "")],
        outputs=[Output("heat", "W", "", main=True)],
        steps=[
            Stage("pipe", "pipe", lambda state: {"length": 2, "velocity": state["velocity"]}, {"heat": Reading("heat")})
        ],
    )
    inside, beside = (hand(part, {"pipe_model": str(tmp_path / "pipes"), "velocity": each}) for each in (10, 12))
    assert inside.outputs["heat_lower"] < hand("pipe", {"length": 2}).outputs["heat"] < inside.outputs["heat_upper"]
    assert beside.outputs["heat"] == pytest.approx(
        hand("pipe", {"length": 2, "velocity": 12}).outputs["heat"], rel=0.01
    )
    assert "not trained for this velocity" in beside.warnings[0]
    assert math.log(beside.outputs["heat_upper"] / beside.outputs["heat"]) > 0.1
    with pytest.raises(ValueError, match="pipe_model: furnace is not a model of pipe"):
        hand(part, {"pipe_model": "furnace"})


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"half_method": "cfd"}, "half_method: cfd needs `boilerlab solve`"), ({"feed": 80}, "in the stage half, x: ")],
)
def test_what_cannot_be_calculated_is_refused_by_name(settings, message):
    with pytest.raises(ValueError, match=message):
        hand(fed_back(), settings)


def test_an_interval_that_meets_a_stages_limit_says_so():
    assert "intervals are too narrow" in hand(fed_back(hand_error=0.5), {"feed": 40}).warnings[-1]
