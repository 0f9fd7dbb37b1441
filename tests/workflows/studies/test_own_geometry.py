"""A .geo file as a part: the study file, known answers, a stored study, and the commands."""

import json
import math
import shutil
import sys
from pathlib import Path

import pytest

from boilerlab.physics.gas import Gas
from boilerlab.workflows import gci, open_study, run_study, solve
from boilerlab.workflows.cli import main
from boilerlab.workflows.studies import load_spec
from boilerlab.workflows.studies._part_file import load_part

EXAMPLES = Path(__file__).parents[3] / "examples"
CHANNEL = {"file": str(EXAMPLES / "channel.geo"), "inlet": "in", "outlet": "out", "cooled": ["walls"]}
WARM = {"gas_temperature": 305, "wall_temperature": 300}
VISCOSITY = float(Gas.parse("air").viscosity(300))
"""The gas's properties have tests of their own. These are about the flow."""


@pytest.fixture(scope="module")
def channel():
    return load_part(EXAMPLES / "channel.toml", WARM)


@pytest.fixture
def call(tmp_path, monkeypatch, capsys):
    """The command in this process, in a folder with the plane channel's files."""
    for file in EXAMPLES.glob("channel.*"):
        shutil.copy(file, tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("signal.signal", lambda *_: None)

    def run(line, code=0):
        monkeypatch.setattr(sys, "argv", ["boilerlab", *line.split()])
        with pytest.raises(SystemExit) as ended:
            main()
        printed = capsys.readouterr()
        assert ended.value.code == code, printed
        return json.loads(printed.out) if "--json" in line else printed.out + printed.err

    return run


def good(part, values, folder):
    result = solve(part, values, folder)
    assert result.good, result.reason
    return result


@pytest.mark.openfoam
def test_the_developed_flow_of_a_plane_channel_has_the_laminar_pressure_gradient_and_nusselt(channel, tmp_path):
    short, long = (good(channel, {"velocity": 0.3, "length": x}, tmp_path / str(x)).outputs for x in (0.5, 1.0))
    decay = math.log((short["exit_temperature"] - 300) / (long["exit_temperature"] - 300))
    coefficient = decay * long["mass_flow"] * 1007 / (2 * 0.5)  # Air at 300 K has 1007 J/(kg K) and 0.0263 W/(m K).
    assert coefficient * 0.02 / 0.0263 == pytest.approx(7.541, rel=0.01)
    cooled_velocity = 0.3 * 300 / 305
    gradient = (long["pressure_drop"] - short["pressure_drop"]) / 0.5
    assert gradient == pytest.approx(12 * VISCOSITY * cooled_velocity / 0.01**2, rel=0.005)
    assert long["mass_flow"] == pytest.approx(101325 / (287.05 * 305) * 0.3 * 0.01, rel=2e-3)
    assert long["heat"] == pytest.approx(long["mass_flow"] * 1007 * long["temperature_drop"], rel=0.01)


@pytest.mark.openfoam
def test_a_gas_that_leaves_at_the_walls_temperature_gives_no_coefficient(channel, tmp_path):
    result = good(channel, {"velocity": 0.1, "length": 2}, tmp_path)
    assert result.outputs["pressure_drop"] == pytest.approx(12 * VISCOSITY * 0.1 * 300 / 305 * 2 / 0.01**2, rel=0.02)
    assert "nusselt" not in result.outputs
    assert "leaves at the wall's temperature" in result.warnings[0]


def variant(folder, edit=lambda text: text, **table):
    (folder / "pipe.geo").write_text(edit((EXAMPLES / "channel.geo").read_text()))
    return CHANNEL | {"file": str(folder / "pipe.geo")} | table


@pytest.mark.openfoam
def test_an_insulated_pipe_of_the_same_file_loses_poiseuilles_pressure(tmp_path):
    geometry = variant(tmp_path, kind="axisymmetric", cooled=[], insulated=["walls"])
    part = load_spec({"geometry": geometry, "vary": {"gap": [0.005, 0.01]}}).part
    assert (part.name, part.main_outputs) == ("own-pipe", ["pressure_drop"])
    values = {"gap": 0.005, "length": 1, "velocity": 0.05, "gas_temperature": 300}
    outputs = good(part, values, tmp_path / "case").outputs
    assert outputs["pressure_drop"] == pytest.approx(32 * VISCOSITY * 0.05 / 0.01**2, rel=0.02)
    assert outputs["hydraulic_diameter"] == pytest.approx(0.01, rel=1e-3)
    assert outputs["mass_flow"] == pytest.approx(101325 / (287.05 * 300) * 0.05 * math.pi * 0.005**2, rel=2e-3)


@pytest.mark.openfoam
def test_wall_cells_that_do_not_suit_the_model_are_named(channel, tmp_path):
    fast = {"velocity": 15, "gap": 0.05, "length": 1}
    (warning,) = good(channel, fast, tmp_path).warnings
    assert "y+ on walls" in warning
    assert "use realizableKE" in warning
    assert good(channel, fast | {"turbulence_model": "realizableKE"}, tmp_path).warnings == []


@pytest.mark.openfoam
def test_the_three_meshes_of_a_file_converge_at_second_order(tmp_path):
    table = "\n".join(f"{key} = {json.dumps(value)}" for key, value in variant(tmp_path, coarser).items())
    (tmp_path / "study.toml").write_text(f"[geometry]\n{table}\n[fixed]\nvelocity = 0.2\nlength = 1")
    study = gci(load_part(tmp_path / "study.toml", WARM), {}, tmp_path / "gci", outputs=["pressure_drop"])
    assert [run.outputs["cells"] for run in study.runs.values()] == [45 * 18, 30 * 12, 20 * 8]
    assert study.outputs["pressure_drop"].order == pytest.approx(2, abs=0.4)


def coarser(text):
    return text.replace("= 61", "= 21").replace("= 25", "= 9")


@pytest.mark.openfoam
def test_a_stored_study_outlives_its_file_and_an_edit_makes_it_run_again(tmp_path):
    study = {"geometry": variant(tmp_path, coarser), "vary": {"velocity": [0.2, 0.4]}, "samples": 1, "jobs": 1}
    first = run_study(study, tmp_path / "out", stop_after="table")
    assert [run.good for run in first.results] == [True]
    assert run_study(study, tmp_path / "out", stop_after="table").results == first.results

    variant(tmp_path, lambda text: coarser(text).replace("= 9", "= 11"))
    stored = open_study(tmp_path / "out")
    with pytest.raises(ValueError, match="has changed since the study ran"):
        solve(stored.part, {}, tmp_path / "case")
    second = run_study(study, tmp_path / "out", stop_after="table")
    assert [run.outputs["cells"] for run in (*first.results, *second.results)] == [160, 200]

    (tmp_path / "pipe.geo").unlink()
    stored = open_study(tmp_path / "out")
    assert stored.results == second.results
    assert (stored.part.parameters, stored.part.revision) == (second.part.parameters, second.part.revision)


@pytest.mark.openfoam
def test_the_commands_take_a_study_file_and_post_needs_only_the_case(call, tmp_path):
    listed = call("params channel.toml --json")
    assert listed["parameters"]["gap"]["limits"] == [0.002, 0.05]
    assert listed["parameters"]["gas_temperature"]["default"] == 323.15
    meshed = call("mesh channel.toml --fidelity medium --json")
    assert (meshed["cells"], Path(meshed["files"][-1]).name) == (90 * 36, "mesh.volume.msh")
    solved = call("solve channel.toml -s gap=8mm -s velocity=0.4 --no-pictures --json")
    assert (solved["inputs"]["gap"], solved["units"]["heat"]) == (0.008, "W/m")
    (tmp_path / "channel.geo").unlink()
    assert call("post channel-case --no-pictures --json")["outputs"] == pytest.approx(solved["outputs"])
    assert "there is no file" in call("solve channel.toml", code=2)
    assert "name a study file" in call("solve channel.geo", code=2)


def test_which_constants_are_parameters(tmp_path):
    extra = """DefineConstant[a = 0.02, b = 2 * a, c = 3 * a, n = {4, Step 1, Name "n"}, cells = 3, velocity = 7,
    w = {5, Name "Plate/1Width [mm]"}, r = {1, ReadOnly 1, Name "r"}];"""
    geometry = variant(tmp_path, lambda text: extra + text)

    def part(**vary):
        return load_spec({"geometry": geometry, "vary": vary}).part

    found = {each.name: each for each in part(a=["10 mm", "30 mm"], c=[0.05, 0.1]).parameters}
    assert list(found)[:7] == ["a", "c", "n", "velocity", "w", "gap", "length"]
    assert (found["a"].unit, found["w"].unit, found["w"].description) == ("m", "mm", "Width")
    assert (found["n"].integer, found["c"].default, found["velocity"].default) == (True, 0.06, 7)
    for vary, message in (
        ({"cells": [1, 2]}, "rename it"),
        ({"r": [1, 2]}, "ReadOnly"),
        ({"a": ["10 m", "30 m"]}, "does not say in which unit"),
        ({"gapp": [1, 2]}, "did you mean gap"),
    ):
        with pytest.raises(ValueError, match=message):
            part(**vary)


@pytest.mark.parametrize(
    ("change", "others", "message"),
    [
        ({"inlet": None}, {}, "geometry.inlet is missing"),
        ({"kind": "2.5d"}, {}, "geometry.kind"),
        ({"insulated": "walls"}, {}, "under both cooled and insulated"),
        ({"cooled": "wals"}, {}, "geometry.cooled: there is no Physical Curve 'wals'; did you mean walls"),
        ({"file": "duct.step"}, {}, 'Merge "duct.step"'),
        ({}, {"part": "pipe"}, "pipe has its own geometry"),
        ({}, {"fidelity": "hand"}, "hand"),
    ],
)
def test_a_bad_table_is_refused_before_anything_runs(change, others, message):
    with pytest.raises(ValueError, match=message):
        load_spec({"geometry": CHANNEL | change, "vary": {"gap": [0.01, 0.02]}} | others)


@pytest.mark.openfoam
def test_the_3d_example_runs_a_study_to_its_report(tmp_path):
    """On a mesh of an eighth of the cells, and with the fewest runs that train a model."""
    text = (EXAMPLES / "bend.geo").read_text().replace("= 12 Using Progression 1.55", "= 7 Using Progression 2")
    (tmp_path / "bend.geo").write_text(text.replace("Layers{6}", "Layers{3}").replace("Layers{12}", "Layers{6}"))
    (tmp_path / "bend.toml").write_text((EXAMPLES / "bend.toml").read_text().replace("samples = 8", "samples = 3"))
    study = run_study(tmp_path / "bend.toml", tmp_path / "out", jobs=1)
    assert [run.good for run in study.results] == [True] * 3
    for run in study.results:  # The secondary flow carries the hot core to the outer wall.
        assert run.outputs["heat_to_outer"] > run.outputs["heat_to_inner"] > 0
    assert {"heat", "pressure_drop", "exit_temperature"} <= set(study.model.outputs)
    assert "Wall heat flux" in (tmp_path / "out/report.html").read_text()
