"""How the driver ends when real OpenFOAM diverges, crashes, hangs or is killed."""

import os
import shutil
import signal
import subprocess
import sys

import psutil
import pytest

from boilerlab.cases.dictionary import write_dictionary
from boilerlab.cases.installation import find_openfoam
from boilerlab.cases.plan import Fallback, Plan
from boilerlab.cases.process import Process
from boilerlab.cases.solver import Solver, written_times
from boilerlab.postproc.case import SolvedCase
from boilerlab.postproc.pipe import evaluate
from boilerlab.workflows import export

needs_openfoam = pytest.mark.openfoam


def settings(relaxation):
    linear = {"solver": "PBiCGStab", "tolerance": 1e-12, "relTol": 0.05, "maxIter": 100}
    return {
        "solvers": {"p": {**linear, "preconditioner": "DIC"}, '"(U|h)"': {**linear, "preconditioner": "DILU"}},
        "SIMPLE": {"consistent": relaxation < 1},
        "relaxationFactors": {"fields": {"p": max(relaxation, 1)}, "equations": {"U": min(relaxation, 1)}},
    }


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    return export("pipe", {"velocity": 0.1, "length": 1.2}, tmp_path_factory.mktemp("exported"))


@pytest.fixture
def case(exported, tmp_path):
    return shutil.copytree(exported, tmp_path / "case")


def solvers():
    return [child for child in psutil.Process().children(recursive=True) if child.name() == "rhoSimpleFoam"]


def drive(case, *, send=None, fallbacks=(), application="rhoSimpleFoam", openfoam=None, **options):
    """`send` is a signal for the solver at its first check."""
    pending = [send] if send else []

    def observe(iteration):
        if pending:
            solvers()[0].send_signal(pending.pop())
        return evaluate(SolvedCase(case, iteration))

    plan = Plan(application=application, max_iterations=100_000, check_every=20, fallbacks=fallbacks)
    options = {"tolerance": 1e-15 if send and not fallbacks else 1e-2, "timeout": 120} | options
    outcome = Solver(folder=case, plan=plan, openfoam=find_openfoam(openfoam), observe=observe, **options).solve()
    assert not solvers()
    return outcome


@needs_openfoam
def test_divergence_is_named_and_safer_settings_start_afresh(case):
    write_dictionary(case / "system/fvSolution", settings(50))
    failed = drive(case)
    assert failed.status == "diverged"
    assert failed.reason.endswith(f"see {case}/log.rhoSimpleFoam")

    for time in written_times(case):
        shutil.rmtree(case / str(time))
    mended = drive(case, fallbacks=(Fallback("relaxation", {"system/fvSolution": settings(0.9)}),))
    assert mended.status == "converged"
    assert mended.judge.history["nusselt"][-1] == pytest.approx(3.657, rel=0.1)
    assert "diverged" in mended.notes[0]
    assert "tried again with relaxation" in mended.notes[0]
    assert (case / "log.rhoSimpleFoam.1").exists()
    assert len(written_times(case)) == 1


@needs_openfoam
def test_a_crash_quotes_openfoam_and_is_not_tried_again(case):
    (case / "0/T").unlink()
    outcome = drive(case, fallbacks=(Fallback("anything", {}),))
    assert (outcome.status, outcome.notes) == ("crashed", [])
    assert "before its first iteration: cannot find file" in outcome.reason


@needs_openfoam
def test_a_missing_solver_is_named(case):
    outcome = drive(case, application="absentFoam")
    assert outcome.status == "crashed"
    assert "No such file" in outcome.reason


@needs_openfoam
@pytest.mark.parametrize("processors", [1, 2])
def test_a_solver_killed_from_outside_names_the_signal(case, processors):
    outcome = drive(case, send=signal.SIGKILL, processors=processors)
    assert outcome.status == "crashed"
    assert "killed by SIGKILL" in outcome.reason


def test_a_killed_rank_of_mpich_names_the_signal(case, v2412):
    outcome = drive(case, send=signal.SIGKILL, processors=2, openfoam=v2412)
    assert outcome.status == "crashed"
    assert "killed by SIGKILL" in outcome.reason


@needs_openfoam
def test_a_silent_solver_is_ended_as_hung(case):
    outcome = drive(case, send=signal.SIGSTOP, timeout=6)
    assert outcome.status == "hung"
    assert "silent for 6 s" in outcome.reason


def test_leaving_a_process_ends_all_that_it_started(tmp_path):
    with Process(["sh", "-c", "sleep 600 & echo $!; wait"], tmp_path, tmp_path / "log", os.environ) as process:
        grandchild = psutil.Process(int(next(process.output(60))))
    assert_ends(grandchild)


def test_a_program_does_not_outlive_a_python_that_is_killed(tmp_path):
    script = """
import os, pathlib
from boilerlab.cases.process import Process
command = ["sh", "-c", "echo $$; while sleep 0.1; do echo; done"]
with Process(command, pathlib.Path(), pathlib.Path("log"), os.environ) as process:
    for chunk in process.output(60):
        print(chunk.decode(), flush=True)
"""
    with subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path, stdout=subprocess.PIPE) as python:
        program = psutil.Process(int(python.stdout.readline()))
        python.kill()
    assert_ends(program)


def assert_ends(process):
    for _ in range(600):
        if not psutil.wait_procs([process], timeout=0.1)[1] or process.status() == psutil.STATUS_ZOMBIE:
            return
    process.kill()
    pytest.fail("it is still running")
