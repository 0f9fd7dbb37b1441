"""Searching the model of a study that has expressions or a part of the user's own, and confirming the optimum."""

import json
import math
import runpy
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from boilerlab.workflows.cli import app
from boilerlab.workflows.models._searching import sweep_designs
from boilerlab.workflows.models.optimizing import confirm_design, find_optimum
from boilerlab.workflows.models.predicting import predict
from boilerlab.workflows.studies import load_spec, run_study
from boilerlab.workflows.studies._confirming import confirm_optimum

EXAMPLES = Path(__file__).parents[3] / "examples"
QUICK = {"stop_after": "model", "sweep": 0, "jobs": 1}
ROD = """\
from math import pi
from boilerlab.workflows import Component, Output, Parameter, Result

def conduct(diameter, length, hot):
    return Result({"drop": 0.1 * length / (pi * diameter**2 / 4) * hot / 1000})

ROD = Component(
    name="rod",
    summary="A rod that conducts heat",
    parameters=(
        Parameter("diameter", 0.02, "m", "Diameter", (0.001, 1)),
        Parameter("length", 1.0, "m", "Length", (0.01, 10)),
        Parameter("hot", 1000.0, "K", "Temperature of its hot end", (300, 2000)),
    ),
    outputs=(Output("drop", "K", "Temperature drop", main=True, difference=True),),
    hand=lambda design: conduct(**design),
)
"""


def answer(*arguments):
    return json.loads(CliRunner().invoke(app, [*map(str, arguments), "--json"], catch_exceptions=False).stdout)


@pytest.fixture(scope="module")
def rod(tmp_path_factory):
    """A part that is not installed, with length = ratio · diameter. So drop = 0.4 ratio / (π diameter)."""
    folder = tmp_path_factory.mktemp("rod")
    (folder / "rod.py").write_text(ROD)
    study = {
        "part": runpy.run_path(folder / "rod.py")["ROD"],
        "vary": {"diameter": "10:30 mm", "ratio": [20, 60]},
        "derived": {"length": "ratio * diameter"},
        "constraints": ["length <= 1.5 m", "drop <= 400 degC"],
        "samples": 12,
    }
    return run_study(study | QUICK | {"sweep": 50}, folder / "study")


def test_the_studys_constraints_hold_in_its_sweep_and_its_optimum(rod):
    swept = pd.read_csv(rod.folder / "sweep.csv")
    assert swept.length.tolist() == pytest.approx((swept.ratio * swept.diameter).tolist(), rel=1e-5)
    assert swept.length.max() <= 1.5 and swept["drop"].max() > 400
    assert find_optimum(rod.folder, {"drop": "max"}).best["drop"] == pytest.approx(400, rel=1e-3)
    assert find_optimum(rod.folder, {"drop": "max"}, constraints=["drop<=500"]).best["drop"] == pytest.approx(500, 1e-3)


def test_the_least_surface_for_a_duty_is_found_and_confirmed(rod):
    """The surface is π ratio d². With drop >= 300 K and length >= 0.5 m, both limits bind: d² = 0.2 / (300 π)."""
    goal = ["--minimize", "pi * diameter * max(length, 0)", "--constraint", "300 degC <= drop"]
    goal += ["--constraint", "length >= 50 cm", "--constraint", "drop <= 300.1", "--confirm"]
    found = answer("optimize", rod.folder, *goal, "--part", rod.folder.parent / "rod.py")
    diameter = math.sqrt(0.2 / (300 * math.pi))
    assert found["inputs"] == pytest.approx({"diameter": diameter, "ratio": 0.5 / diameter, "length": 0.5}, rel=2e-3)
    assert found["confirmation"]["outputs"]["drop"] == pytest.approx(300, rel=2e-3)
    with pytest.raises(ValueError, match=r"rod of this model is not installed.*--part FILE\.py"):
        answer("optimize", rod.folder, *goal)


def test_a_run_that_breaks_a_constraint_between_two_quantities_is_not_confirmed(rod):
    found = find_optimum(rod.model, {"diameter": "min"}, constraints=["drop <= 10 * ratio"], cautious=True)
    assert found.best["diameter"] == pytest.approx(0.04 / math.pi, rel=5e-3)
    assert not any("breaks" in each for each in confirm_optimum(rod.folder, found, part=rod.part).warnings)
    wrong = confirm_design(rod.model, {"diameter": 0.01, "ratio": 30}, found.constraints)
    assert not wrong.confirmed and "breaks drop <= 10 * ratio" in wrong.warnings[-1]


def test_a_sweep_takes_constraints_and_a_range_with_one_unit(rod):
    limits = ["drop >= 250 degC", "length > 2 diameter + 600 mm"]
    table = pd.concat(sweep_designs(rod.folder, 100, constraints=limits, values={"diameter": "15:25mm"}))
    assert len(table) == 100 and table.diameter.between(0.015, 0.025).all()
    assert 250 <= table["drop"].min() < 270 and (table.length > 2 * table.diameter + 0.6).all()


def test_a_prediction_gives_the_derived_values_and_refuses_to_set_them(rod):
    assert predict(rod.folder, {"diameter": "20 mm", "ratio": 30}).inputs["length"] == pytest.approx(0.6)
    with pytest.raises(ValueError, match=r"derived as ratio \* diameter"):
        predict(rod.folder, {"length": 1})


@pytest.mark.parametrize("typed", ["500:700degC", [500, "700 degC"], {"min": 500, "max": "700 °C"}])
def test_a_unit_at_one_end_of_a_range_holds_for_both(typed):
    axis = load_spec({"part": "flue-channel", "vary": {"gas_temperature": typed}}).vary["gas_temperature"]
    assert (axis.low, axis.high) == (773.15, 973.15)


@pytest.mark.openfoam
def test_the_optimum_of_an_own_case_is_confirmed_by_that_case(tmp_path):
    """The case has the name of an installed part, and a parameter of that part."""
    (tmp_path / "pipe/system").mkdir(parents=True)
    (tmp_path / "pipe/system/settings").write_text("velocity 1;\n")
    case = {
        "folder": str(tmp_path / "pipe"),
        "command": "awk '/^velocity/ {print \"loss\", 3 * $2 * $2}' system/settings",
        "parameters": {"velocity": {"file": "system/settings", "entry": "velocity"}},
        "outputs": {"loss": {"pattern": r"loss (\S+)"}},
    }
    run_study({"case": case, "vary": {"velocity": [1, 3]}, "levels": 5} | QUICK, tmp_path / "study")
    found = answer("optimize", tmp_path / "study", "--maximize", "velocity", "--constraint", "loss<=10", "--confirm")
    assert found["confirmation"]["outputs"]["loss"] == pytest.approx(3 * found["inputs"]["velocity"] ** 2, rel=1e-4)
    assert found["inputs"]["velocity"] == pytest.approx(math.sqrt(10 / 3), rel=0.01)


@pytest.mark.openfoam
def test_the_optimum_of_an_own_geometry_is_confirmed_by_cfd(tmp_path):
    """A plane channel that is 50 gaps long. Its laminar pressure drop is about 12 μ u L / gap², plus the entry's."""
    study = {
        "geometry": {"file": str(EXAMPLES / "channel.geo"), "inlet": "in", "outlet": "out", "cooled": ["walls"]},
        "vary": {"gap": [0.008, 0.01, 0.012]},
        "derived": {"length": "50 gap"},
        "fixed": {"velocity": 0.3, "gas_temperature": 305, "wall_temperature": 300},
        "outputs": ["pressure_drop"],
        "levels": 3,
    }
    run_study(study | QUICK, tmp_path)
    found = answer("optimize", tmp_path, "--minimize", "pressure_drop", "--constraint", "length <= 55 cm", "--confirm")
    assert found["inputs"] == pytest.approx({"gap": 0.011, "length": 0.55}, rel=1e-4)
    laminar = 12 * 1.846e-5 * 0.3 * 0.55 / 0.011**2
    assert laminar < found["confirmation"]["outputs"]["pressure_drop"] < 1.2 * laminar
    assert abs(found["confirmation"]["errors"]["pressure_drop"]) < 0.03
