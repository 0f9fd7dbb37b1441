"""One laminar pipe, taken by every road through real OpenFOAM, in folders whose names OpenFOAM dislikes."""

import json
import os
import re
import shutil
import subprocess

import pytest

from boilerlab.cases.installation import find_openfoam
from boilerlab.workflows import SolveOptions, export, post, solve

pytestmark = pytest.mark.openfoam
LAMINAR = {"velocity": 0.1, "length": 1.2}
FOLDER = "Мой котёл (проба 1)"


@pytest.fixture(scope="module")
def options(tmp_path_factory):
    return {"mesh_cache": tmp_path_factory.mktemp("meshes")}


@pytest.fixture(scope="module")
def solved(tmp_path_factory, options):
    folder = tmp_path_factory.mktemp("solved") / FOLDER
    result = solve("pipe", LAMINAR, folder, SolveOptions(**options))
    assert result.good
    return folder, result


def assert_same(outputs, result):
    for name in ("nusselt", "friction_factor", "temperature_drop"):
        assert outputs[name] == pytest.approx(result.outputs[name], rel=2e-3)


def allrun(case, *arguments, end, every):
    """With no Python of ours in reach, and cut short: by itself it runs to the part's iteration limit."""
    controls = case / "system/controlDict"
    short = {"endTime": f"endTime {end};", "writeInterval": f"writeInterval {every};"}
    lines = controls.read_text().splitlines()
    controls.write_text("\n".join(short.get(line.partition(" ")[0], line) for line in lines))
    openfoam = find_openfoam()
    bare = {"PATH": os.defpath, "HOME": str(case)} if openfoam.origin == "packaged" else openfoam.environment
    subprocess.run([case / "Allrun", *arguments], env=bare, check=True, timeout=600)


def test_solve_prints_one_object_and_draws(cli, tmp_path, solved):
    arguments = ("-s", "velocity=0.1", "-s", "length=1.2", "--start-from", solved[0], "--json")
    printed = json.loads(cli("solve", "pipe", "-o", FOLDER, *arguments).stdout)
    assert (printed["status"], printed["inputs"]["velocity"], printed["warnings"]) == ("converged", 0.1, [])
    assert abs(printed["outputs"]["energy_imbalance"]) < 2e-3
    assert_same(printed["outputs"], solved[1])
    assert printed["history"]["nusselt"][0] == pytest.approx(solved[1].outputs["nusselt"], rel=1e-3)  # a warm start
    assert printed["pictures"]
    assert all((tmp_path / picture).read_bytes().startswith(b"\x89PNG") for picture in printed["pictures"])


def test_post_repeats_what_solve_found_wherever_the_case_is_moved(solved, tmp_path):
    again = post(shutil.copytree(solved[0], tmp_path / "moved"))
    assert again.good
    assert again.outputs == pytest.approx(solved[1].outputs)


def test_an_exported_case_runs_without_python_and_is_then_protected(solved, options, tmp_path):
    case = export("pipe", LAMINAR, tmp_path / "first", SolveOptions(**options)).rename(tmp_path / FOLDER)
    with pytest.raises(ValueError, match="run its Allrun first"):
        post(case)
    assert not [path for path in case.rglob("*") if path.is_file() and os.fsencode(tmp_path) in path.read_bytes()]
    allrun(case, end=240, every=20)
    result = post(case)
    assert result.good
    assert_same(result.outputs, solved[1])
    with pytest.raises(ValueError, match="edited or solved"):
        export("pipe", LAMINAR, case)


def test_a_case_left_decomposed_is_read(solved, options, tmp_path):
    case = export("pipe", LAMINAR, tmp_path / FOLDER, SolveOptions(**options))
    last = str(solved[1].iterations)
    shutil.copytree(solved[0] / last, case / last)
    allrun(case, "2", end=int(last) + 5, every=1)
    for time in case.glob("[1-9]*"):
        shutil.rmtree(time)
    result = post(case)
    assert result.iterations == int(last) + 5
    assert_same(result.outputs, solved[1])


def test_mpi_gives_the_serial_answer(solved, options, tmp_path):
    result = solve("pipe", LAMINAR, tmp_path / FOLDER, SolveOptions(processors=2, **options))
    assert result.good
    assert_same(result.outputs, solved[1])
    log = (tmp_path / FOLDER / "log.rhoSimpleFoam").read_text()
    assert "nProcs : 2" in log
    assert result.solver_seconds >= float(re.findall(r"ExecutionTime = (\S+) s", log)[-1])  # which is one rank's


def test_a_run_that_has_not_settled_is_exit_1_with_its_cause_and_log(cli):
    arguments = ("-s", "velocity=0.1", "--max-iterations", 1, "--no-pictures", "--json")
    done = cli("solve", "pipe", "-o", "short", *arguments, code=1)
    assert json.loads(done.stdout)["status"] == "unsettled"
    assert "error: unsettled" in done.stderr
    assert "short/log.rhoSimpleFoam" in done.stderr
