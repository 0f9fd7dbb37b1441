import json

import pytest

from boilerlab.cases._faults import FAULTS
from boilerlab.cases.installation import OpenFoam, find_openfoam
from boilerlab.workflows.single import doctor as checkup


@pytest.mark.openfoam
def test_a_working_machine_is_ready_whichever_faults_its_build_has(cli):
    state = json.loads(cli("doctor", "--json").stdout)
    statuses = {name: check["status"] for name, check in state["checks"].items()}
    assert state["ready"]
    assert {statuses.pop(name) for name in FAULTS} <= {"ok", "avoided"}
    assert statuses == dict.fromkeys(("openfoam", "solvers", "mpi", "gmsh", "drawing", "laminar_pipe"), "ok")


def test_each_missing_thing_comes_with_its_remedy(monkeypatch, tmp_path):
    def no_library(function, timeout):
        raise OSError("libGLU.so.1: cannot open shared object file")

    monkeypatch.setattr(checkup, "call_apart", no_library)
    state = checkup.doctor(tmp_path)
    assert not state.ready
    for name, package in {"openfoam": "openfoam", "gmsh": "libglu1-mesa", "drawing": "libosmesa6"}.items():
        assert state.checks[name].status != "ok"
        assert f"apt-get install {package}" in state.checks[name].advice


def test_an_mpi_that_is_there_but_does_not_work_is_not_ok(v2412, tmp_path, monkeypatch):
    assert checkup._mpi(find_openfoam(v2412), tmp_path).status == "ok"
    monkeypatch.setattr(OpenFoam, "rank_environment", {})
    check = checkup._probe(checkup._mpi, find_openfoam(v2412))
    assert check.status == "limited"
    assert "dummy Pstream" in check.detail
