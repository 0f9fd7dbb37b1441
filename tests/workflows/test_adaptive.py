from dataclasses import replace

import numpy as np
import pytest

from boilerlab.surrogate import fitting
from boilerlab.workflows import hand
from boilerlab.workflows.core.component import Component
from boilerlab.workflows.core.parameters import Output, Parameter
from boilerlab.workflows.core.result import Result
from boilerlab.workflows.studies import Execution, Runner, load_spec, run_study, sample_designs
from boilerlab.workflows.studies.adaptive.search import Search, new_search

VARY = {"a": [0, 1], "b": [0, 1]}
SECONDS = {"hand": 0.0, "coarse": 1.0, "medium": 10.0}


@pytest.fixture(autouse=True)
def one_kind_of_process(monkeypatch):
    monkeypatch.setattr(fitting, "CANDIDATES", fitting.CANDIDATES[1:2])


def heat(design):
    return 3 + np.sin(5 * design["a"]) * (1 + design["b"])


PART = Component(
    name="toy",
    summary="A formula",
    parameters=(Parameter("a", 0.5, "", ""), Parameter("b", 0.5, "", "")),
    outputs=(Output("heat", "W", "", main=True),),
    hand=lambda design: Result({"heat": heat(design)}),
    solve=lambda *_: pytest.fail("these tests stand in for the runner"),
)


def search(fails=lambda design: False, samples=40, seed=0, iterations=lambda design: 150, **adaptive):
    """Searches the formula, which the cheaper fidelities get wrong by up to 10 %. Gives every run too."""
    runs = []

    def evaluate(designs, fidelity, limit):
        for design in designs:
            value = heat(design) * (1 if fidelity == "medium" else 0.9 + 0.05 * design["b"])
            run = Result({}, status="diverged") if fails(design) else Result({"heat": value})
            needed = iterations(design) if fidelity == "medium" else 100
            if limit and needed > limit:
                run, needed = Result({}, status="abandoned"), limit
            seconds = SECONDS[fidelity] * (needed / 150 if fidelity == "medium" else 1)
            runs.append(replace(run, inputs=design, fidelity=fidelity, cpu_seconds=seconds, iterations=needed))
        return runs[-len(designs) :]

    spec = load_spec({"part": PART, "fidelity": "medium", "samples": samples, "vary": VARY, "adaptive": adaptive})
    return *Search(spec, sample_designs(PART, VARY, 200, seed=seed), evaluate).run(), runs


def true_error(model):
    designs = dict(zip("ab", np.random.default_rng(0).random((2, 500)), strict=True))
    return np.abs(model.means(designs)["heat"] - heat(designs)).mean() / heat(designs).mean()


def test_cheaper_fidelities_meet_the_target_with_few_dear_runs():
    model, summary, runs = search(target_error=0.02, cheaper=["coarse"])
    assert summary["met"] and true_error(model) < 0.02
    assert summary["runs"]["medium"] <= 7 < summary["runs"]["coarse"]
    assert summary["cpu_seconds"] == sum(run.cpu_seconds for run in runs)
    assert model.metadata["fidelity"] == "medium"


def test_a_few_dear_runs_cannot_end_the_search_by_luck():
    _, summary, _ = search(target_error=0.5, cheaper=["coarse"])
    assert summary["history"][0]["error"] < 0.5 and summary["history"][0]["runs"] == 3
    assert summary["met"] and summary["runs"]["medium"] >= 6 == summary["runs"]["coarse"]


def test_the_meshes_share_the_time():
    _, summary, _ = search(samples=9, target_error=1e-9, cheaper=["coarse"], batch=3)
    assert summary["runs"]["medium"] == 9 and 60 <= summary["runs"]["coarse"] <= 63


def test_designs_that_take_too_long_are_left_to_the_coarser_mesh():
    model, summary, runs = search(
        iterations=lambda d: 3000 if d["a"] > 0.6 else 150, target_error=0.01, cheaper=["coarse"]
    )
    assert {run.status for run in runs if run.fidelity == "medium" and run.inputs["a"] > 0.6} == {"abandoned"}
    assert max(run.iterations for run in runs) < 1000
    assert sum(run.inputs["a"] > 0.6 for run in runs[10:] if run.fidelity == "coarse") > 5
    assert summary["met"] and true_error(model) < 0.02


def test_patience_grows_where_every_run_takes_long():
    _, summary, runs = search(iterations=lambda design: 900, target_error=0.02, cheaper=["coarse"])
    assert summary["met"] and 0 < sum(not run.good for run in runs) <= 5


def test_no_run_is_abandoned_without_a_coarser_mesh():
    _, _, runs = search(samples=10, iterations=lambda design: 3000 if design["a"] > 0.8 else 150, target_error=1e-9)
    assert all(run.good for run in runs) and max(run.iterations for run in runs) == 3000


def test_the_hand_method_lends_its_groups_but_adds_no_output():
    goal = {"target_error": 0.5, "cheaper": ["hand"]}
    spec = {"part": "flue-channel", "samples": 6, "outputs": ["nusselt"], "adaptive": goal}
    spec = load_spec(spec | {"vary": {"plate_angle": [30, 60], "velocity": [3, 8]}})

    def evaluate(designs, fidelity, limit):
        for design in designs:
            run = hand(spec.part, design)
            gain = 1 if fidelity == "hand" else np.sin(np.radians(design["plate_angle"]))
            yield replace(run, fidelity=fidelity, outputs=run.outputs | {"nusselt": gain * run.outputs["nusselt"]})

    model, _ = Search(spec, sample_designs(spec.part, spec.vary, 60), evaluate).run()
    (blockage,) = model.predictors["nusselt"].link.groups
    assert model.outputs == ["nusselt"]
    assert blockage.predictor.mean(np.array([[0.5, 0.5]])) == pytest.approx(35 * 0.5**0.5 / 29, rel=1e-3)


def test_the_search_keeps_out_of_a_region_that_fails():
    lost = 0
    for seed in range(4):
        _, summary, runs = search(lambda design: design["a"] > 0.6, 30, seed, target_error=1e-9, batch=6)
        assert not summary["met"] and "all 30 samples" in summary["reason"]
        lost += sum(not run.good for run in runs[6:])
    assert lost <= 25  # blind choices would lose 38 ± 5 of these 96


def test_the_budget_is_kept():
    _, summary, _ = search(target_error=1e-6, budget=75)
    assert summary["cpu_seconds"] == 70
    assert "budget of 75 CPU seconds" in summary["reason"]


def test_a_search_whose_runs_all_fail_gives_up_early():
    model, summary, runs = search(lambda design: True, target_error=0.02)
    assert model is None and len(runs) < 15
    assert "too few good runs" in summary["reason"]


def test_an_adaptive_study_resumes_without_running_anything_again(tmp_path):
    calls = []
    part = replace(PART, hand=lambda design: calls.append(design) or Result({"heat": 1 + design["a"] * design["b"]}))
    spec = {"part": part, "fidelity": "hand", "vary": VARY, "jobs": 1, "sweep": 0, "stop_after": "model"}
    first, second = (run_study(spec | {"adaptive": {"target_error": "5 %"}}, tmp_path) for _ in range(2))
    assert first.adaptive == second.adaptive and first.adaptive["met"]
    assert len(calls) == len(second.table)
    assert second.model.means({"a": 0.5, "b": 0.5})["heat"][0] == pytest.approx(1.25, rel=0.05)


@pytest.mark.openfoam
def test_cheaper_runs_stop_sooner_but_never_stand_in_for_settled_ones(tmp_path):
    goal = {"target_error": "2 %", "cheaper": ["coarse"]}
    spec = load_spec({"part": "flue-channel", "fidelity": "medium", "vary": {"velocity": [3, 8]}, "adaptive": goal})
    design, execution = [{"rows": 3}], Execution(jobs=1, warm_start=False)

    def coarse_run(adaptive):
        with Runner(spec.part, tmp_path, execution=execution) as runner:
            evaluate = new_search(spec, runner).evaluate if adaptive else runner.evaluate
            return evaluate(design, "coarse")[0]

    rough, settled, reused = coarse_run(True), coarse_run(False), coarse_run(True)
    assert rough.good and rough.iterations < settled.iterations == reused.iterations
    assert rough.outputs["nusselt"] == pytest.approx(settled.outputs["nusselt"], rel=0.005)


@pytest.mark.openfoam
def test_an_abandoned_run_is_resumed_as_it_was_but_solved_for_an_ordinary_study(tmp_path):
    def run(limit):
        with Runner("flue-channel", tmp_path, execution=Execution(jobs=1)) as runner:
            return runner.evaluate([{"rows": 2}], "coarse", limit)[0]

    given_up, resumed, solved, reused = run(40), run(40), run(None), run(40)
    assert (given_up.status, given_up.iterations) == ("abandoned", 30) and resumed == given_up
    assert solved.good and reused == solved
