import random
import re
from dataclasses import replace

import pytest

from boilerlab.workflows.core.parameters import Output, Parameter
from boilerlab.workflows.core.result import Result
from boilerlab.workflows.studies import Study, run_study

INPUTS = tuple(Parameter(name, 0.5, "", "", (-5, 5)) for name in ("speed", "size", "paint"))
OUTPUTS = (Output("gain", "", "", main=True), Output("cost", "Pa", "", main=True))
UNIT = {"speed": [0, 1], "size": [0, 1]}


def number_after(words, text):
    return float(re.search(rf"{words} ([\d.]*\d)", text)[1])


def test_the_answer_has_the_known_optimum(toy, report_of):
    part = toy(INPUTS, OUTPUTS[:1], objectives={"gain": "max"})
    report = report_of(
        part, lambda d: {"gain": 5 - 9 * (d["speed"] - 0.3) ** 2 + d["size"]}, 20, vary=UNIT | {"paint": [0, 1]}
    )
    answer = report.text("The answer")
    assert report.sections[:2] == ["The answer", "Explorer"]
    assert number_after("take speed", answer) == pytest.approx(0.3, abs=0.01)
    assert number_after("The model gives gain", answer) == pytest.approx(6, abs=0.01)
    assert "paint made no difference in the hand method" in answer
    assert "at the end of the range of size, so" in answer
    assert "Gain depends most on speed" in answer  # it both rises and falls
    assert "No CFD was run" in answer
    assert not {"Pareto front", "Convergence", "Failed runs", "Correlations"} & set(report.sections)


def test_the_compromise_and_the_shares_are_the_analytic_ones(toy, report_of):
    part = toy(INPUTS, OUTPUTS, objectives={"gain": "max", "cost": "min"})
    report = report_of(
        part, lambda d: {"gain": 3 + 2 * d["speed"] - d["size"], "cost": 1 + d["speed"] ** 2 + d["size"]}, 16, vary=UNIT
    )
    answer = report.text("The answer")
    assert number_after("take speed", answer) == pytest.approx(0.5898, abs=0.03)  # the least (1 - x)² + x⁴
    assert number_after("and size", answer) == pytest.approx(0, abs=0.01)
    assert number_after("Gain rises with speed, which explains", answer) == pytest.approx(80, abs=1)  # 2² of 2² + 1²
    assert "Better is towards the upper left" in report.text("Pareto front")


def test_nothing_is_given_up_for_a_negligible_saving(toy, report_of):
    def formula(design):
        return {"gain": 3 - design["speed"] + design["size"], "cost": 1 + design["speed"] + design["size"] / 1e5}

    report = report_of(toy(INPUTS, OUTPUTS, objectives={"gain": "max", "cost": "min"}), formula, 10, vary=UNIT)
    assert number_after("The model gives gain", report.text("The answer")) == pytest.approx(4, abs=0.02)
    assert "Pareto front" not in report.sections


def test_a_poor_model_is_called_poor_and_chooses_nothing(toy, report_of):
    noise = random.Random(1)
    part = toy(INPUTS, OUTPUTS, objectives={"gain": "max"})
    report = report_of(part, lambda d: {"gain": noise.random(), "cost": 7}, 12, vary=UNIT)
    answer, gains = report.text("The answer"), [run.outputs["gain"] for run in report.study.results]
    assert "The model is poor" in answer
    assert f"Run {gains.index(max(gains)) + 1} gave gain {max(gains):.4g}" in answer
    assert "What matters most" not in answer
    assert "Every good run gave cost 7 Pa" in answer
    assert "poor model" in report.text("Explorer")


def test_two_runs_make_a_report_without_a_model(toy, report_of):
    report = report_of(toy(INPUTS, OUTPUTS), lambda d: {"gain": d["speed"], "cost": 1}, 2, vary=UNIT)
    assert "There is no model" in report.text("The answer")
    assert report.sections == ["The answer", "Ranges", "Runs"]


def test_inputs_that_move_together_get_no_shares(tmp_path, read_report):
    table = [{"velocity": 5 + step, "diameter": 0.02 + 0.003 * step, "variant": f"B{step}"} for step in range(8)]
    study = {"part": "pipe", "fidelity": "hand", "table": table, "outputs": ["heat"], "sweep": 0}
    report = read_report(run_study(study, tmp_path, jobs=1, stop_after="model"))
    assert "never vary velocity and diameter separately" in report.text("The answer")
    assert "What matters most" not in report.text("The answer")
    assert "Sensitivity" not in report.sections
    assert "B7 12 41" in report.text("Runs")


def test_a_study_without_a_good_run_explains_why(toy, report_of):
    def failing(design):
        rare = design["speed"] > 63 / 64  # one of 64 Sobol points
        return Result(
            {"gain": 123.4}, status="hung" if rare else "diverged", reason="silence" if rare else f"{design['speed']}"
        )

    report = report_of(toy(INPUTS, OUTPUTS), failing, 64, vary=UNIT)
    assert "No run is good (63 diverged and 1 hung)" in report.text("The answer")
    assert "silence" in report.text("Failed runs")
    assert "123.4" not in report.text()


def test_failures_are_traced_to_the_input_that_causes_them(toy, report_of):
    def formula(design):
        return Result({}, status="diverged") if design["size"] > 0.7 else {"gain": design["speed"]}

    report = report_of(toy(INPUTS, OUTPUTS), formula, 32, "table", vary=UNIT)
    assert 0.7 < number_after("The failures gather at high size:", report.text("Failed runs")) < 0.75


def test_the_report_does_not_grow_with_the_designs(toy, report_of):
    def formula(design):
        if design["size"] < 0.3:
            return Result({}, status="invalid", reason=f"size {design['size']} is too small")
        return Result({"gain": design["speed"], "cost": design["speed"] + design["size"] / 1e3}, [f"{design['size']}"])

    part = toy(INPUTS, OUTPUTS, objectives={"gain": "max", "cost": "min"})
    few, many = (len(report_of(part, formula, count, "table", vary=UNIT).html) for count in (2_500, 10_000))
    assert many < 1.1 * few


def test_temperatures_are_in_celsius_and_curves_are_drawn(mixed):
    assert "Gas temperature 526.9 to 726.9 °C" in mixed.text("Ranges")
    assert "Width 10 to 50 mm" in mixed.text("Ranges")
    assert "Flux, kW/m²" in mixed.text("Curves")


def test_a_temperatures_error_is_given_against_its_change(mixed):
    kelvin, share = re.search(r"([\d.]+) K \(([\d.]+) % of the change\)", mixed.text("Model accuracy")).groups()
    changes = [
        run.inputs["gas_temperature"] - run.outputs["exit_temperature"] for run in mixed.study.results if run.good
    ]
    assert float(share) == pytest.approx(100 * float(kelvin) * len(changes) / sum(changes), rel=0.1)


def test_a_users_quantity_in_kelvin_stays_in_kelvin(sized):
    assert "Temperature swing, K" in sized.text("The answer")
    assert "°C" not in sized.text()


@pytest.mark.parametrize("limit", [2.5, 9])
def test_the_answer_meets_the_studys_constraint_or_says_that_none_does(toy, report_of, limit):
    def formula(design):
        return {"gain": 2 + design["speed"], "cost": 1 + design["speed"]}

    part = toy(INPUTS, OUTPUTS, objectives={"cost": "min"})
    report = report_of(part, formula, 8, "table", vary={"speed": [0, 1]}, constraints=[f"gain >= {limit}"])
    speeds = [run.inputs["speed"] for run in report.study.results if run.outputs["gain"] >= limit]
    if limit == 9:
        assert "No design was found that meets gain >= 9" in report.text("The answer")
    else:
        assert number_after("take speed", report.text("The answer")) == pytest.approx(min(speeds), abs=1e-3)


@pytest.fixture(scope="module")
def pipes(tmp_path_factory):
    study = {"part": "pipe", "samples": 2, "vary": {"velocity": [0.15, 0.3]}, "stop_after": "table"}
    return run_study(study, tmp_path_factory.mktemp("pipes"), jobs=1)


@pytest.mark.openfoam
def test_a_cfd_study_shows_its_fields_convergence_and_correlations(pipes, read_report):
    report = read_report(pipes)
    assert report.html.count('src="data:image/png;base64,') >= 2
    assert "Energy imbalance" in report.text("Convergence")
    assert "Hagen–Poiseuille" in report.text("Correlations")
    assert "No CFD" not in report.text()
    assert str(pipes.folder) not in report.html


@pytest.mark.openfoam
def test_a_crash_while_drawing_costs_only_the_pictures(pipes, read_report):
    def crash(case, into):
        import os

        os._exit(3)

    part = replace(pipes.part, cfd=replace(pipes.part.cfd, draw=crash))
    report = read_report(Study(pipes.folder, replace(pipes.spec, part=part), pipes.keys, pipes.runs))
    assert "could not be drawn" in report.text("Geometry and fields")
    assert "Convergence" in report.sections
