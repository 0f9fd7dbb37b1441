"""The command line's contract, as far as it needs no solver."""

import json
import os
import subprocess
import sys

import meshio
import pytest

from boilerlab.workflows import get_part, part_names
from boilerlab.workflows.cli import main

COMMANDS = "doctor params init hand mesh export solve post study train predict sweep optimize sensitivity gci validate"


@pytest.fixture
def call(tmp_path, monkeypatch, capsys):
    """The command in this process, which is quicker than `cli`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("signal.signal", lambda *_: None)

    def run(line, code=0):
        monkeypatch.setattr(sys, "argv", ["boilerlab", *line.split()])
        with pytest.raises(SystemExit) as ended:
            main()
        printed = capsys.readouterr()
        assert ended.value.code == code, printed
        return printed

    return run


def test_help_lists_every_command(call):
    listed = {line.split()[0] for line in call("--help").out.partition("Commands:\n")[2].splitlines()}
    assert listed >= set(COMMANDS.split())
    for command in COMMANDS.split():
        assert "--json" in call(f"{command} -h").out
    assert call("--version").out.startswith("boilerlab 0.")


@pytest.mark.parametrize("line", ["--help", "hand pipe"])
def test_quick_commands_load_no_heavy_library(line):
    command = [sys.executable, "-X", "importtime", "-m", "boilerlab.workflows", *line.split()]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {entry.rpartition("|")[2].strip() for entry in log.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"pandas", "sklearn", "gmsh", "pyvista", "matplotlib", "pint", "foamlib", "dask"}


def test_params_lists_the_parts_and_all_of_a_part(call):
    parts = json.loads(call("params --json").out)["parts"]
    assert set(parts) >= {"flue-channel", "furnace", "air-heater", "air-heater-cell", "grate-boiler", "pipe"}
    assert parts["grate-boiler"]["methods"] == ["hand"]
    assert "flue-channel" in call("params").out
    text, described = call("params furnace").out, json.loads(call("params furnace --json").out)
    assert all(name in text for name in get_part("furnace").units)
    assert described["parameters"]["power"]["unit"] == "W"


@pytest.mark.parametrize("part", [name for name in part_names() if get_part(name).hand])
def test_hand_gives_declared_outputs_without_openfoam(call, monkeypatch, part):
    monkeypatch.setenv("BOILERLAB_OPENFOAM", "nowhere")
    result = json.loads(call(f"hand {part} --json").out)
    assert result["status"] == "converged"
    assert result["inputs"] == get_part(part).design()
    assert isinstance(result["warnings"], list)
    assert all(isinstance(value, float) for value in result["outputs"].values())
    assert {*result["outputs"], *result["curves"]} <= set(get_part(part).units)
    text = call(f"hand {part} --curves").out
    names = [name.removesuffix("_lower").removesuffix("_upper") for name in result["outputs"]]
    assert all(name in text for name in [*names, *result["curves"]])


def test_settings_take_units(call):
    inputs = json.loads(call("hand pipe -s diameter=35mm -s gas_temperature=670degC --json").out)["inputs"]
    assert (inputs["diameter"], inputs["gas_temperature"]) == (0.035, 943.15)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("hand pype", "did you mean pipe?"),
        ("hand pipe -s velocity", "write -s name=value"),
        ("hand pipe -s velocity=fast --json", "velocity: 'fast' is not a number"),
        ("hand pipe -s diameter=40", "diameter: 40 m is out of range; give 0.005 to 0.5 m"),
        ("mesh pipe --fidelity finest", "did you mean fine?"),
        ("mesh pipe --format stl", "format: 'stl' is not a choice"),
        ("export grate-boiler", "use `boilerlab hand grate-boiler`"),
        ("solve pipe -s length=-1", "length: -1 m is out of range"),
        ("solve pipe --processors 0", "processors: 0 is out of range"),
        ("solve pipe --openfoam nowhere", "not an OpenFOAM installation"),
        ("solve pipe --start-from nowhere", "start-from: nowhere holds no solved case"),
        ("solve pipe -o case --start-from case", "name another folder"),
        ("post nowhere", "nowhere has no boilerlab.json"),
        ("gci", "give a PART"),
        ("gci pipe --dim 2", "leave out either them or PART"),
        ("gci pipe --outputs nuselt", "did you mean nusselt?"),
        ("gci --cells 9,4,x --values 1,2,3 --dim 2", "cells: cannot read"),
        (f"mesh pipe -o {'x' * 300}", "File name too long"),
    ],
)
def test_bad_input_is_one_line_and_exit_2_and_writes_nothing(call, tmp_path, line, message):
    printed = call(line, code=2)
    assert printed.out == ""
    assert len(printed.err.splitlines()) == 1
    assert message in printed.err
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize("command", ["mesh", "export"])
def test_the_users_folder_or_file_is_never_the_output(call, tmp_path, command):
    (tmp_path / "mine/system").mkdir(parents=True)
    (tmp_path / "mine/system/controlDict").write_text("mine")
    assert "holds other files" in call(f"{command} pipe -o mine", code=2).err
    assert "is a file" in call(f"{command} pipe -o mine/system/controlDict", code=2).err
    assert [path.read_text() for path in tmp_path.rglob("*") if path.is_file()] == ["mine"]


def test_a_mesh_reads_back_with_its_named_patches(call):
    made = json.loads(call("mesh pipe -s length=2 --json").out)
    read = meshio.read(made["files"][0], "gmsh")
    assert len(read.cells_dict["quad"]) == made["cells"]
    assert set(read.field_data) == {"gas", "inlet", "outlet", "wall"} == {*made["patches"], *made["regions"]}
    assert read.points.max(axis=0) == pytest.approx([2, 0.02, 0])


def test_output_is_utf8_whatever_the_locale(cli):
    done = cli("params", "pipe", "--json", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert json.loads(done.stdout)["parameters"]["wall_resistance"]["unit"] == "m² K/W"


def test_another_packages_broken_part_is_named_and_hides_no_other(cli, tmp_path):
    record = tmp_path / "theirs-1.dist-info"
    record.mkdir()
    (record / "METADATA").write_text("Name: theirs\nVersion: 1\n")
    (record / "entry_points.txt").write_text("[boilerlab.parts]\ndrum = not_there:DRUM\nfan = math:pi\n")
    done = cli("params", env=os.environ | {"PYTHONPATH": str(tmp_path)})
    assert "pipe" in done.stdout
    assert "drum cannot be loaded from not_there:DRUM" in done.stderr
    assert "math:pi must be a Component" in done.stderr
