"""Each exported file is run by the program that it is meant for, and must agree with `predict`."""

import ctypes
import json
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from boilerlab.surrogate import train
from boilerlab.workflows import export_model, load_model, predict

HOSTILE = '=1+1 "*/ \\ <&> """ ??/ Ø'
FORMATS = Path(__file__).parents[1] / "formats"


def needs(program):
    if not shutil.which(program):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {program}")


@pytest.fixture(scope="module")
def model():
    random = np.random.default_rng(0)
    table = pd.DataFrame(
        {HOSTILE: random.uniform(1, 9, 30), "b": random.uniform(-1, 1, 30), "kind": ["=a", "b*", "bc"] * 10}
    )
    table["y"] = table[HOSTILE] ** 0.7 * np.exp(table.b) * table.kind.map({"=a": 1, "b*": 2, "bc": 3})
    table["-z"] = np.sin(3 * table.b) + 0.1 * table[HOSTILE] + 0.01 * random.normal(size=30)
    return train(table, [HOSTILE, "b", "kind"], ["y", "-z"], units={HOSTILE: "m/s", "y": "W/(m² K)"})


DESIGNS = [
    {HOSTILE: 4.2, "b": -0.3, "kind": "b*"},
    {HOSTILE: 7.7, "b": 0.5, "kind": "=a"},
    {HOSTILE: -3.0, "b": 0.1, "kind": "bc"},
]
LEVELS = ["=a", "b*", "bc"]


def assert_agrees(model, design, found):
    wanted = model.predict(design).iloc[0]
    assert [found[name] for name in model.outputs] == pytest.approx(wanted[model.outputs].tolist(), rel=1e-6)
    assert bool(found["in_range"]) == wanted["in_range"]


def test_the_python_file_needs_only_the_standard_library(model, tmp_path):
    export_model(model, tmp_path / "exported.py")
    script = (
        "import exported, json, sys; print(json.dumps([exported.predict(**each) for each in json.load(sys.stdin)]))"
    )
    done = subprocess.run(
        [sys.executable, "-S", "-c", script], cwd=tmp_path, input=json.dumps(DESIGNS), capture_output=True, text=True
    )
    for design, found in zip(DESIGNS, json.loads(done.stdout), strict=True):
        assert_agrees(model, design, found)
    assert [each["in_range"] for each in json.loads(done.stdout)] == [True, True, False]
    exported = runpy.run_path(str(tmp_path / "exported.py"))
    assert (exported["INPUTS"][HOSTILE]["unit"], exported["OUTPUTS"]["y"]["rms_error"]) == (
        "m/s",
        model.scores["y"].rmse,
    )
    with pytest.raises(ValueError, match="no value for b"):
        exported["predict"](**{HOSTILE: 2})


@pytest.mark.parametrize("source", ["furnace", "air-heater-cell", "study-1", "model-2", "model-3"])
def test_shipped_and_released_models_export_exactly(source, tmp_path):
    """Among them are an older kernel, a correction to a cheaper model, and one that learnt from several meshes."""
    model = load_model(FORMATS / source if (FORMATS / source).exists() else source)
    export_model(model, tmp_path / "exported.py")
    exported = runpy.run_path(str(tmp_path / "exported.py"))["predict"]
    for shares in np.random.default_rng(0).uniform(-0.1, 1.1, (6, len(model.inputs))):
        design = {
            each.name: each.levels[0] if each.levels else each.low + share * (each.high - each.low)
            for each, share in zip(model.inputs, shares, strict=True)
        }
        assert_agrees(model, design, exported(**design))


def test_a_design_off_the_runs_one_mass_flow_is_flagged(tmp_path):
    gap = np.linspace(1, 3, 14)
    tied = train(pd.DataFrame({"gap": gap, "speed": 6 / gap, "y": gap**0.5}), ["gap", "speed"], ["y"])
    export_model(tied, tmp_path / "exported.py")
    exported = runpy.run_path(str(tmp_path / "exported.py"))["predict"]
    assert [exported(gap=2.1, speed=speed)["in_range"] for speed in (6 / 2.1, 3.1)] == [True, False]


def test_a_compiler_builds_the_c_file(model, tmp_path):
    needs("cc")
    export_model(model, tmp_path / "model.c")
    subprocess.run(
        [
            "cc",
            "-std=c99",
            "-pedantic",
            "-Wall",
            "-Werror",
            "-Wno-unused-variable",
            "-shared",
            "-fPIC",
            "-o",
            "model.so",
            "model.c",
            "-lm",
        ],
        cwd=tmp_path,
        check=True,
    )
    library = ctypes.CDLL(str(tmp_path / "model.so"))
    assert ctypes.c_char_p.in_dll(library, "boilerlab_inputs").value.decode() == HOSTILE
    for design in DESIGNS:
        inputs, outputs = (
            (ctypes.c_double * 3)(design[HOSTILE], design["b"], LEVELS.index(design["kind"])),
            (ctypes.c_double * 2)(),
        )
        in_range = library.boilerlab_predict(inputs, outputs)
        assert_agrees(model, design, {"y": outputs[0], "-z": outputs[1], "in_range": in_range})


@pytest.mark.parametrize("kind", ["CoSimulation", "ModelExchange"])
def test_fmpy_validates_and_runs_the_fmu(model, tmp_path, kind):
    needs("cc")
    from fmpy import simulate_fmu
    from fmpy.validation import validate_fmu

    path = str(export_model(model, tmp_path / "model.fmu").file)
    assert validate_fmu(path) == []
    for design in DESIGNS:
        start = design | {"kind": LEVELS.index(design["kind"])}
        assert_agrees(
            model,
            design,
            simulate_fmu(
                path, stop_time=1, output_interval=0.5, start_values=start, fmi_type=kind, solver="Euler", step_size=0.5
            )[-1],
        )


def test_libreoffice_recalculates_the_workbook(model, tmp_path):
    needs("soffice")
    export_model(model, tmp_path / "model.xlsx")
    for number, design in enumerate(DESIGNS):
        book = openpyxl.load_workbook(tmp_path / "model.xlsx")
        for row, value in enumerate(design.values(), start=5):
            book["Model"][f"B{row}"] = value
            book["Model"][f"B{row}"].data_type = "s" if isinstance(value, str) else "n"
        book.save(tmp_path / f"{number}.xlsx")
    command = [
        "soffice",
        f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}",
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        "done",
    ]
    subprocess.run([*command, "0.xlsx", "1.xlsx", "2.xlsx"], cwd=tmp_path, check=True, capture_output=True)
    for number, design in enumerate(DESIGNS):
        sheet = openpyxl.load_workbook(tmp_path / f"done/{number}.xlsx", data_only=True)["Model"]
        found = {name: value for name, value, *_ in sheet.iter_rows(values_only=True)}
        assert found[HOSTILE] == design[HOSTILE]
        assert_agrees(model, design, found)


def test_a_model_that_leans_on_a_hand_method_is_distilled_within_its_stated_error(cli, tmp_path):
    settings = (
        "-s plate_angle=45 -s gas_temperature=900 -s rows=6 -s tube_diameter=36mm:40mm --outputs nusselt,pressure_drop"
    )
    done = json.loads(cli("export-model", "flue-channel", "-o", "flue.py", *settings.split(), "--json").stdout)
    assert done["inputs"] == ["velocity", "plate_width", "tube_diameter"]
    design = {"velocity": 6.3, "plate_width": 0.031, "tube_diameter": 0.039}
    found = runpy.run_path(str(tmp_path / "flue.py"))["predict"](**design)
    wanted = predict("flue-channel", design | {"gas_temperature": 900, "rows": 6}).outputs
    for name, error in done["added_error"].items():
        assert abs(found[name] / wanted[name] - 1) <= error < 0.03


def test_an_unknown_suffix_is_refused(model, tmp_path):
    with pytest.raises(ValueError, match=r"end it with \.xlsx"):
        export_model(model, tmp_path / "model.txt")
    assert not list(tmp_path.iterdir())
