"""Values at zero cell size. The made-up part's outputs are formulas with a known mesh error; they are not CFD."""

import json

import numpy as np
import pandas as pd
import pytest

from boilerlab.postproc._time_means import statistical_error
from boilerlab.postproc._zero_cell_size import Extrapolation
from boilerlab.workflows import (
    Component,
    Output,
    Parameter,
    Result,
    SolveOptions,
    export,
    get_part,
    mesh,
    open_study,
    run_study,
    solve,
)
from boilerlab.workflows.studies._grid_correction import correct


def made_up(fails_at=None):
    def formula(design, folder, options):
        if options.mesh_refinement == fails_at:
            return Result({}, status="oscillating", reason="it swings")
        error = (0.05 + 0.1 * design["x"]) / options.mesh_refinement**1.5
        return Result({"y": (1 + design["x"] ** 2) * (1 - error), "cells": 100 * options.mesh_refinement**2})

    return Component(
        "made-up",
        "A formula",
        (Parameter("x", 0.5, "", "x", (0, 1)),),
        (Output("y", "", "y", main=True),),
        solve=formula,
    )


@pytest.mark.parametrize("order", [1.0, 1.4, 2.0])
def test_an_error_of_one_order_is_removed_exactly(order):
    values = [7 - 1 / refinement**order for refinement in (1, 1.5, 3.375)]
    rule = Extrapolation.observed((1, 1.5, 3.375), [values], (1, 2))
    assert rule.value(values) == pytest.approx(7)


def test_steps_that_do_not_shrink_give_a_bounded_answer_with_a_wide_interval():
    values = [10.0, 11.0, 12.0]
    rule = Extrapolation.observed((1, 1.5, 2.25), [values], (1, 2))
    assert rule.value(values) == pytest.approx(14)
    assert rule.half_width(values) > 1


def test_the_statistical_error_holds_the_true_mean_of_a_series_with_memory():
    from scipy.signal import lfilter

    series = 100 + lfilter([1], [1, -0.9], np.random.default_rng(0).normal(size=(400, 1200)))
    held = [abs(each.mean() - 100) <= statistical_error(each) * each.mean() for each in series]
    assert 0.9 <= np.mean(held) <= 0.99


@pytest.mark.openfoam
def test_solve_gives_the_limit_and_a_wider_interval_when_a_mesh_fails(tmp_path):
    options = SolveOptions(fidelity="extrapolated")
    whole, short, failed = (solve(made_up(at), {}, tmp_path / str(at), options) for at in (None, 2.25, 1))
    assert whole.outputs["y"] == pytest.approx(1.25)
    assert (
        short.outputs["y_lower"] < whole.outputs["y_lower"] < 1.25 < whole.outputs["y_upper"] < short.outputs["y_upper"]
    )
    assert "is left out" in short.warnings[0]
    assert (failed.status, failed.outputs) == ("oscillating", {})
    assert "cells_lower" not in whole.outputs


@pytest.mark.openfoam
def test_a_temperature_has_the_interval_of_its_change(tmp_path):
    def formula(design, folder, options):
        drop = 10 * (1 - 0.1 / options.mesh_refinement**1.5)
        return Result({"drop": drop, "exit": design["inlet"] - drop}, iteration_error={"drop": 0.01})

    outputs = (Output("drop", "K", "drop", main=True, difference=True), Output("exit", "K", "exit", datum="inlet"))
    part = Component("cooler", "A formula", (Parameter("inlet", 900.0, "K", "inlet"),), outputs, solve=formula)
    found = solve(part, {}, tmp_path / "run", SolveOptions(fidelity="extrapolated")).outputs
    assert found["exit_upper"] == pytest.approx(900 - found["drop_lower"])


@pytest.mark.openfoam
def test_a_study_learns_the_mesh_error_from_a_few_designs(tmp_path):
    given = {
        "part": made_up(),
        "fidelity": "extrapolated",
        "samples": 16,
        "probes": 6,
        "vary": {"x": [0, 1]},
        "sweep": 0,
    }
    study = run_study(given, tmp_path, jobs=1)
    table = pd.read_csv(tmp_path / "results.csv")
    assert (len(table), set(table.fidelity)) == (16, {"extrapolated"})
    assert table.y.to_numpy() == pytest.approx(1 + table.x**2, rel=0.01)  # The coarse mesh is 5 to 15 % low.
    assert ((table.y_lower < 1 + table.x**2) & (1 + table.x**2 < table.y_upper)).all()
    assert len(list(tmp_path.glob("runs/*"))) == 16 + 6
    found = study.model.predict({"x": 0.4}).iloc[0]
    assert found.y_upper - found.y >= 0.99 * study.model.metadata["grid_error"]["y"] * found.y > 0
    assert open_study(tmp_path, part=made_up()).table.y.tolist() == pytest.approx(table.y.tolist())
    assert "Grid error, inside the interval" in (tmp_path / "report.html").read_text()


def test_the_learnt_correction_holds_its_share_of_new_designs():
    random, held = np.random.default_rng(1), []
    for _ in range(30):
        points = random.random((40, 3))
        ratios = 1.1 + 0.05 * points[:, 0] + 0.01 * random.normal(size=40)
        probes = {at: Result({"y": ratios[at]}) for at in range(8)}
        found = correct(made_up(), [Result({"y": 1.0})] * 40, probes, points, ["y"])
        held += [
            run.outputs["y_lower"] <= true <= run.outputs["y_upper"]
            for run, true in zip(found[8:], ratios[8:], strict=True)
        ]
    assert 0.9 <= np.mean(held) <= 0.995


def test_a_temperature_is_corrected_by_its_change_so_that_the_balance_holds():
    def run(inlet, drop):
        return Result({"temperature_drop": drop, "exit_temperature": inlet - drop}, inputs={"gas_temperature": inlet})

    coarse, probes = [run(500, 50), run(1000, 400), run(900, 100)], {0: run(500, 55), 1: run(1000, 440)}
    found = correct(get_part("flue-channel"), coarse, probes, np.array([[0], [1], [0.5]]), ["exit_temperature"])[2]
    assert found.outputs["temperature_drop"] == pytest.approx(110, abs=0.01)
    assert found.outputs["exit_temperature"] == pytest.approx(790, abs=0.01)


@pytest.mark.parametrize("command", [mesh, export])
def test_a_command_of_one_mesh_refuses_the_fidelity_and_makes_nothing(tmp_path, command):
    with pytest.raises(ValueError, match="several meshes"):
        command("pipe", {}, tmp_path / "out", SolveOptions(fidelity="extrapolated"))
    assert not (tmp_path / "out").exists()


@pytest.mark.openfoam
def test_the_laminar_pipe_at_zero_cell_size_has_the_exact_friction(cli, tmp_path):
    arguments = (
        "solve pipe -s velocity=0.04 -s length=0.6 -s gas_temperature=306 --fidelity extrapolated --json -o pipe"
    )
    found = json.loads(cli(*arguments.split()).stdout)
    outputs = found["outputs"]
    assert outputs["friction_factor"] * outputs["reynolds"] == pytest.approx(64, rel=0.005)
    assert outputs["nusselt_lower"] < outputs["nusselt"] < outputs["nusselt_upper"]
    assert found["errors"]["grid"]["nusselt"][1] < 0.01
    assert found["pictures"]
