"""Real OpenFOAM studies, and what may happen to them."""

import random
import signal
import subprocess
import time

import pytest

from boilerlab.workflows.batch.folder_lock import WORKER_VARIABLE
from boilerlab.workflows.batch.retention import Shelf
from boilerlab.workflows.core.options import SolveOptions
from boilerlab.workflows.core.result import Result
from boilerlab.workflows.studies import Execution, Runner, open_study

pytestmark = pytest.mark.openfoam
SOLVER = "rhoSimpleFoam"


def solving_now(command):
    """Its solvers, without the one that is only asked for its version."""
    return [solver for solver in command.descendants(SOLVER) if ".work" in _folder_of(solver)]


def _folder_of(process):
    return process.as_dict(["cwd"])["cwd"] or "" if process.is_running() else ""


def test_the_runs_are_right_and_one_case_is_kept_whole(undisturbed):
    table = undisturbed.table
    assert list(table["nusselt"]) == pytest.approx([3.657] * 3, rel=0.02)
    assert list(table["friction_factor"] * table["reynolds"]) == pytest.approx([64] * 3, rel=0.02)
    cases = [undisturbed.folder / case for case in table["case"]]
    assert all((case / f"log.{SOLVER}").exists() for case in cases)
    assert [case for case in cases if (case / "constant/polyMesh").exists()] == [undisturbed.case(undisturbed.example)]
    assert not (undisturbed.folder / ".work").exists()


def test_runs_after_the_first_start_from_a_solved_one(undisturbed):
    def iterations_before(case):
        return int((undisturbed.folder / case / f"log.{SOLVER}").read_text().split("\nTime = ")[1].split()[0]) - 1

    assert [iterations_before(case) > 0 for case in undisturbed.table["case"]] == [False, True, True]


def test_the_start_is_the_nearest_design_with_the_same_choices(tmp_path):
    designs = {"slow": (1, "air"), "fast": (9, "air"), "other gas": (7, "flue")}
    runs = {}
    for key, (velocity, gas) in designs.items():
        (tmp_path / "cases" / key).mkdir(parents=True)
        runs[key] = Result({}, part="pipe", fidelity="coarse", inputs={"velocity": velocity, "gas": gas})
    shelf = Shelf(tmp_path, "pipe", runs, "logs")
    assert shelf.nearest({"velocity": 7, "gas": "air"}, "medium").name == "fast"
    assert shelf.nearest({"velocity": 7, "gas": "N2"}, "coarse") is None


def test_conditions_share_a_mesh_and_keep_none_keeps_none(tmp_path):
    with Runner("pipe", tmp_path, execution=Execution(jobs=1, keep="none")) as runner:
        results = runner.evaluate([{"velocity": 0.2}, {"velocity": 0.21}])
        assert len(list(runner.scratch.glob("meshes/*"))) == 1
    assert all(result.good for result in results)
    assert not list(tmp_path.glob("cases/*"))


def test_all_that_changes_a_result_changes_its_key_and_nothing_else_does(tmp_path):
    def key(fidelity="coarse", version="v1912", **options):
        runner = Runner("pipe", tmp_path, options=SolveOptions(**options))
        runner.openfoam_version = version
        return runner.key(runner.complete({}), fidelity)

    changed = [key("hand"), key("fine"), key(version="v2406"), key(tolerance=1e-4), key(max_iterations=50)]
    assert len({key(), *changed}) == 6
    assert key(timeout=5, processors=2) == key()


def test_kills_at_random_moments_lose_and_repeat_nothing(pipes, background, stored, assert_undisturbed, tmp_path):
    folder, moments, finished = tmp_path / "мои расчёты" / "труба 1", random.Random(7), {}
    for everything in (False, True, False):
        study = background("study", pipes, "-o", folder, "--jobs", 1)
        study.wait_for(lambda: len(stored(folder)) > len(finished) if everything else solving_now(study))  # noqa: B023
        time.sleep(moments.uniform(0, 1.2))
        study.descendants()
        study.kill_all() if everything else study.process.kill()
        study.process.wait()
        assert finished.items() <= stored(folder).items()
        finished = stored(folder)
        if len(finished) > 2:
            break
    assert finished
    background("study", pipes, "-o", folder).finish()
    assert finished.items() <= stored(folder).items()
    assert len(stored(folder)) == 3
    assert_undisturbed(open_study(folder))


def test_ctrl_c_leaves_no_solver(pipes, background):
    study = background("study", pipes, "-o", "study", "--jobs", 1)
    study.wait_for(lambda: solving_now(study))
    study.process.send_signal(signal.SIGINT)
    assert "the same command resumes" in study.finish(code=130)
    assert not study.survivors()


def test_resuming_ends_what_a_hard_kill_left_but_not_a_users_shell(tmp_path):
    left = tmp_path / ".work/earlier"
    with Runner("pipe", tmp_path):
        pass
    left.mkdir(parents=True)
    stray, shell = (subprocess.Popen(["sleep", "60"], cwd=left, env=mark) for mark in ({WORKER_VARIABLE: "1"}, {}))
    try:
        with Runner("pipe", tmp_path):
            assert not left.exists()
        stray.wait(30)
        assert shell.poll() is None
    finally:
        for process in (stray, shell):
            process.kill()
            process.wait()


def test_two_studies_in_a_folder_whose_solver_and_worker_die(pipes, background, stored, assert_undisturbed, tmp_path):
    first = background("study", pipes, "-o", "study", "--jobs", 1)
    (solver,) = first.wait_for(lambda: solving_now(first))
    solver.kill()
    second = background("study", pipes, "-o", "study", "--jobs", 1)
    first.wait_for(lambda: stored(tmp_path / "study"))
    first.wait_for(lambda: solving_now(first))[0].parent().kill()
    first.finish()
    finished = stored(tmp_path / "study")
    second.finish()
    assert stored(tmp_path / "study") == finished
    assert not first.survivors()
    assert_undisturbed(open_study(tmp_path / "study"))
