import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from boilerlab.workflows.studies import collect_study, export_study, load_spec, open_study, run_study
from boilerlab.workflows.studies.own_case.entries import content_digest

TUTORIALS = Path(os.environ.get("FOAM_TUTORIALS", "/usr/share/doc/openfoam-examples/examples"))
LID = {"file": "0/U", "entry": "boundaryField/movingWall/value/0", "unit": "m/s"}
VISCOSITY = {"file": "constant/transportProperties", "entry": "nu"}


def tutorial(name):
    if not (TUTORIALS / name).is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs the openfoam-examples package")
    return TUTORIALS / name


@pytest.fixture
def cavity(tmp_path):
    """OpenFOAM's lid-driven cavity, 0.1 m square and 0.01 m deep, as the ``[case]`` table of a study."""
    shutil.copytree(tutorial("incompressible/icoFoam/cavity/cavity"), tmp_path / "моя каверна")
    return {
        "folder": str(tmp_path / "моя каверна"),
        "command": ["blockMesh", "icoFoam"],
        "parameters": {"lid": LID, "viscosity": VISCOSITY},
        "outputs": {
            "return_flow": {"field": "U", "component": "x", "statistic": "min"},
            "peak_pressure": {"field": "p", "statistic": "max"},
            "swept": {"field": "U", "patch": "movingWall", "statistic": "integral"},
            "courant": {"pattern": r"Courant Number mean: (\S+)"},
        },
    }


@pytest.fixture
def run_script(tmp_path):
    """Runs a study of a case that has one entry, `x`, by any shell command."""
    (tmp_path / "case/system").mkdir(parents=True)
    (tmp_path / "case/system/settings").write_text("x 1;\nmodel laminar;\n")

    def run(command, output, values=(2,), **keys):
        case = {"folder": str(tmp_path / "case"), "command": command, "outputs": {"y": output}}
        case["parameters"] = {"x": {"file": "system/settings", "entry": "x"}}
        study = {"case": case, "table": [{"x": x} for x in values], "stop_after": "table"}
        return run_study(study | keys, tmp_path / "study", jobs=1).results

    return run


@pytest.mark.openfoam
def test_a_tutorial_obeys_similarity_and_is_run_again_only_when_it_changes(cavity, stored, tmp_path):
    original, folder = content_digest(Path(cavity["folder"])), tmp_path / "study"
    rows = [{"lid": 0.5, "viscosity": 0.01}, {"lid": "100 cm/s", "viscosity": 0.02}]  # the same Reynolds number
    study = {"case": cavity, "table": rows, "stop_after": "table"}
    slow, fast = (run.outputs for run in run_study(study, folder, jobs=1).results)
    assert fast["return_flow"] == pytest.approx(2 * slow["return_flow"], rel=0.01)
    assert fast["return_flow"] == pytest.approx(-0.207, rel=0.03)  # of the lid's speed, in creeping flow
    assert fast["courant"] == pytest.approx(2 * slow["courant"], rel=0.01)
    assert fast["peak_pressure"] == pytest.approx(4 * slow["peak_pressure"], rel=0.1)
    assert fast["swept"] == pytest.approx(1 * 0.1 * 0.01)
    assert content_digest(Path(cavity["folder"])) == original

    finished = stored(folder)
    run_study(study, folder)
    assert stored(folder) == finished
    controls = Path(cavity["folder"], "system/controlDict")
    controls.write_text(controls.read_text().replace("0.5;", "0.02;").replace("20;", "1;"))
    (short,) = run_study(study | {"table": rows[:1]}, folder, jobs=1).results
    assert short.status == "unsettled"
    assert len(stored(folder)) == 3


@pytest.mark.openfoam
def test_a_tutorial_is_exported_collected_modelled_and_reported(cavity, tmp_path):
    study = {"case": cavity, "samples": 5, "vary": {"lid": [0.5, 1]}, "outputs": ["return_flow"]}
    export_study(study, tmp_path / "study")
    subprocess.run([tmp_path / "study/export/Allrun"], check=True)
    shutil.rmtree(cavity["folder"])
    collect_study(tmp_path / "study")
    model = open_study(tmp_path / "study").model
    assert model.predict({"lid": 0.75})["return_flow"].item() == pytest.approx(-0.207 * 0.75, rel=0.03)
    page = (tmp_path / "study/report.html").read_text()
    assert "return_flow" in page
    assert "data:image/" in page


@pytest.mark.openfoam
def test_counts_and_flows_of_a_case_with_an_inlet(tmp_path):
    case = {
        "folder": str(tutorial("incompressible/simpleFoam/pitzDaily")),  # its inlet is 25.4 mm by 1 mm
        "command": "blockMesh && simpleFoam -noFunctionObjects",
        "parameters": {
            "speed": {"file": "0/U", "entry": "boundaryField/inlet/value/0"},
            "steps": {"file": "system/controlDict", "entry": ["endTime", "writeInterval"], "integer": True},
        },
        "outputs": {
            "outflow": {"field": "phi", "patch": "outlet", "statistic": "sum"},
            "inlet_speed": {"field": "U", "patch": "inlet", "statistic": "flow_mean"},
        },
    }
    study = {"case": case, "table": [{"speed": 8, "steps": 5}], "stop_after": "table"}
    (result,) = run_study(study, tmp_path / "study").results
    assert result.outputs == pytest.approx({"outflow": 8 * 0.0254 * 0.001, "inlet_speed": 8}, rel=0.05)
    assert "not known to have settled" in result.warnings[0]


@pytest.mark.openfoam
def test_designs_without_effect_get_a_warning(run_script, tmp_path):
    run_script("echo 7 > y", {"file": "y"}, values=(1, 2))
    assert "same outputs" in open_study(tmp_path / "study").warnings[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"folder": "nowhere"}, "has no system folder"),
        ({"command": []}, "case.command"),
        ({"parameters": {"lid": LID | {"file": "0/V"}}}, "has no file 0/V"),
        ({"parameters": {"lid": LID | {"file": "../U"}}}, "outside the case"),
        ({"parameters": {"lid": LID | {"entry": "boundaryField/lid/value"}}}, "there are movingWall, fixedWalls"),
        ({"parameters": {"lid": LID | {"entry": "boundaryField/movingWall/value"}}}, "add /0"),
        ({"parameters": {"lid": LID | {"entry": "boundaryField/movingWall/value/3"}}}, "no item 3"),
        ({"outputs": {"y": {"pattern": "drag"}}}, "brackets around the number"),
        ({"outputs": {"y": {"field": "U", "statistic": "flow_mean"}}}, "name the patch"),
        ({"outputs": {"lid": {"field": "U"}}}, "two columns"),
    ],
)
def test_a_wrong_name_is_refused_before_anything_runs(cavity, change, message):
    with pytest.raises(ValueError, match=message):
        load_spec({"case": cavity | change, "vary": {"lid": [0.5, 1]}})


def test_a_word_cannot_carry_more_entries_into_a_dictionary(cavity):
    wall = {"file": "0/U", "entry": "boundaryField/fixedWalls/type"}
    part = load_spec({"case": cavity | {"parameters": {"lid": LID, "wall": wall}}, "vary": {"lid": [0.5, 1]}}).part
    assert part.design({"wall": "slip"})["wall"] == "slip"
    with pytest.raises(ValueError, match="not one OpenFOAM word"):
        part.design({"wall": "slip; value 1"})


@pytest.mark.openfoam
def test_each_way_of_ending_gets_its_status(run_script):
    command = """case $(sed -n 's/^x *//p' system/settings) in
        1*) printf '# Time drag\\n1 9\\n2 3\\n3 3\\n' > forces.dat ;;
        2*) echo 'no licence'; exit 3 ;;
        3*) printf -- '--> FOAM FATAL ERROR:\\nbad keyword\\n' > log.solver ;;
        4*) printf '# Time drag\\n1 3\\n2 nan\\n' > forces.dat ;;
        5*) true ;;
        6*) sleep 600 ;;
    esac"""
    output = {"file": "*.dat", "column": "drag", "scale": 2}
    results = run_script(command, output, values=range(1, 7), solver={"timeout": 3})
    assert [run.status for run in results] == ["converged", "crashed", "crashed", "diverged", "unreadable", "hung"]
    assert results[0].outputs == {"y": 6}
    assert "code 3: no licence; see cases/" in results[1].reason
    assert results[2].reason.startswith("bad keyword")


@pytest.mark.openfoam
def test_the_users_programs_die_with_a_killed_worker(background, endless):
    study = background("study", endless, "--jobs", 1)
    (program,) = study.wait_for(lambda: study.descendants("sleep"))
    study.process.send_signal(signal.SIGSTOP)
    study.descendants()[0].kill()
    study.wait_for(lambda: program not in study.survivors())
