import json
from functools import partial

import numpy as np
import pandas as pd
import pytest
from synthetic_logs import exact_log, noisy

from boilerlab.workflows import hand, predict
from boilerlab.workflows.core.component import Component
from boilerlab.workflows.core.parameters import Output, Parameter
from boilerlab.workflows.core.result import Result
from boilerlab.workflows.validation._plant.calibrating import calibrate

CALLS = []


def cooling(design):
    CALLS.append(design)
    units = design["coefficient"] * design["area"] / (1000 * design["flow"])
    return Result({"exit": 300 + 300 * np.exp(-units), "drop": design["flow"] ** 2 / design["area"]})


COOLER = Component(
    "cooler",
    "A stream that is cooled by a wall at 300 K",
    (
        Parameter("flow", 1.0, "kg/s", "", (0.1, 10)),
        Parameter("coefficient", 50.0, "W/(m² K)", "", (1, 500)),
        Parameter("area", 10.0, "m²", "", (1, 100)),
        Parameter("paint", 1.0, "", "", (0, 2)),
        Parameter("tubes", 3, "", "", (1, 9)),
    ),
    (Output("exit", "K", "", main=True, datum="wall"), Output("drop", "Pa", "")),
    hand=cooling,
)


def log(path, rows=20, outputs=("exit",), change=lambda table: table):
    """The truth is a coefficient of 80 and an area of 12."""
    flow = np.random.default_rng(0).uniform(0.8, 2, rows)
    table = pd.DataFrame({"flow": flow, "exit": 300 + 300 * np.exp(-0.96 / flow), "drop": flow**2 / 12})
    change(noisy(table, 1, exit=1, drop=0.02 * table["drop"])[["flow", *outputs]]).to_csv(path / "log.csv", index=False)
    return path / "log.csv"


def holds(estimate, truth, within):
    return estimate.bounded and (1 - within) * truth < estimate.lower < truth < estimate.upper < (1 + within) * truth


def test_a_product_of_two_parameters_is_warned_of_until_a_second_output_separates_them(tmp_path):
    one = calibrate(COOLER, log(tmp_path), "coefficient,area")
    assert one.inseparable == [("coefficient", "area")]
    assert "cannot tell coefficient from area" in one.warnings[0]
    assert one.values["coefficient"] * one.values["area"] == pytest.approx(960, rel=0.01)
    assert one.parameters["area"].lower < 3 and one.parameters["area"].upper > 90
    two = calibrate(COOLER, log(tmp_path, outputs=("exit", "drop")), "coefficient,area")
    assert not two.warnings
    assert holds(two.parameters["coefficient"], 80, 0.03) and holds(two.parameters["area"], 12, 0.03)


def test_a_parameter_that_changes_nothing_is_named(tmp_path):
    found = calibrate(COOLER, log(tmp_path), "coefficient,paint", settings={"area": 12})
    assert found.warnings == ["paint changes none of the measured outputs here, so its value is not fitted"]
    assert holds(found.parameters["coefficient"], 80, 0.02)


def test_a_long_log_costs_no_more_calls_than_a_short_one(tmp_path):
    CALLS.clear()
    found = calibrate(COOLER, log(tmp_path, rows=2000), "coefficient", settings={"area": 12})
    assert len(CALLS) < 300
    assert found.outputs["exit"].readings == 2000
    assert found.values["coefficient"] == pytest.approx(80, rel=0.002)


def test_a_log_as_people_keep_it_is_read_by_its_own_headers(tmp_path):
    def spoil(table):
        table = pd.DataFrame({"Load, %": table["flow"] * 50, "T out": table["exit"] - 273.15, "Shift": "A"})
        table.loc[3, "T out"], table.loc[5, "T out"], table.loc[7, "Load, %"] = np.nan, 20, 0
        return table

    columns = {"flow": "0.02 * Load", "exit": "T out [degC]"}
    found = calibrate(COOLER, log(tmp_path, change=spoil), "coefficient", settings={"area": 12}, columns=columns)
    assert holds(found.parameters["coefficient"], 80, 0.02)
    for said in ("empty cells: line 5", "exit at line 7", "line 9; at the first, flow: 0 kg/s", "not used: Shift"):
        assert said in " ".join(found.warnings)
    with pytest.raises(ValueError, match=r"too cold.*\[degC\]"):
        calibrate(COOLER, tmp_path / "log.csv", "coefficient", columns=columns | {"exit": "T out"})


def test_a_model_that_cannot_fit_says_so(tmp_path):
    tilted = log(tmp_path, change=lambda table: table.assign(exit=table["exit"] + 20 * table["flow"] - 28))
    assert "residuals of exit change with flow" in " ".join(calibrate(COOLER, tilted, "coefficient").warnings)


def test_one_trial_is_enough_if_its_noise_is_stated(tmp_path):
    with pytest.raises(ValueError, match="--noise exit=SIZE"):
        calibrate(COOLER, log(tmp_path, rows=1), "coefficient")
    found = calibrate(COOLER, tmp_path / "log.csv", "coefficient", settings={"area": 12}, noise={"exit": "1 degC"})
    assert holds(found.parameters["coefficient"], 80, 0.04)


@pytest.mark.parametrize(
    ("fit", "options", "message"),
    [
        ("tubes", {}, "tubes: a choice or a count"),
        ("aera", {}, "did you mean area"),
        ("area", {"columns": {"exit": "outlet"}}, "outlet"),
        ("area", {"settings": {"flow": 1}}, "both a column"),
        ("area", {"outputs": ["drop"]}, "no column for drop"),
        ("area", {"ranges": {"area": "5"}}, "--range area=LOW:HIGH"),
    ],
)
def test_bad_input_names_its_remedy(tmp_path, fit, options, message):
    with pytest.raises(ValueError, match=message):
        calibrate(COOLER, log(tmp_path), fit, **options)


def test_a_surrogate_stands_in_for_the_hand_method(tmp_path):
    name, speeds = "air-heater-cell", np.linspace(8, 16, 6)
    exact = exact_log(
        partial(predict, name), {"deposit_thickness": 0.004}, ["overall_coefficient"], gas_velocity=speeds
    )
    noisy(exact, 0, overall_coefficient=0.1).to_csv(tmp_path / "log.csv", index=False)
    found = calibrate(name, tmp_path / "log.csv", "deposit_thickness", model=name)
    assert found.method == "surrogate"
    assert holds(found.parameters["deposit_thickness"], 0.004, 0.25)


def test_the_command_gives_json_and_a_page(cli, tmp_path):
    truth = {"wall_resistance": 0.012, "gas_temperature": 600}
    exact = exact_log(partial(hand, "pipe"), truth, ["exit_temperature"], velocity=np.linspace(12, 30, 8))
    noisy(exact, 0, exit_temperature=1).rename(columns={"velocity": "w"}).to_csv(tmp_path / "log.csv", index=False)
    options = ("--column", "velocity=w", "-s", "gas_temperature=600", "-o", "fit", "--json")
    done = cli("calibrate", "pipe", "--measurements", "log.csv", "--fit", "wall_resistance", *options)
    found = json.loads(done.stdout)["parameters"]["wall_resistance"]
    assert 0.011 < found["lower"] < found["value"] < found["upper"] < 0.013
    assert "Residuals against velocity" in (tmp_path / "fit/report.html").read_text()
    assert len(pd.read_csv(tmp_path / "fit/residuals.csv")) == 8
