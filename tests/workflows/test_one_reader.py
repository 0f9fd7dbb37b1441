"""train, predict, validate and study read a table by the same rules."""

import csv
import json
import random

import numpy as np
import openpyxl
import pandas as pd
import pytest
from typer.testing import CliRunner

from boilerlab.workflows.cli import app
from boilerlab.workflows.models import load_model, train_runs, train_table
from boilerlab.workflows.models.predicting import narrowed, predict, predict_table, quantity_of
from boilerlab.workflows.single.hand import hand
from boilerlab.workflows.studies import sample_designs

RANGES = {"velocity": (8, 25), "diameter": (0.03, 0.05), "gas_temperature": (500, 900)}
SI = {"velocity": "m/s", "diameter": "m", "gas_temperature": "K", "temperature_drop": "K"}
UNITS = {
    "velocity": [("m/s", 1, 0), ("km/h", 3.6, 0), ("m s^-1", 1, 0), ("м/с", 1, 0)],
    "diameter": [("m", 1, 0), ("mm", 1000, 0), ("мм", 1000, 0), ("cm", 100, 0)],
    "gas_temperature": [("K", 1, 0), ("°C", 1, -273.15), ("degF", 1.8, -459.67)],
    "temperature_drop": [("K", 1, 0), ("°C", 1, 0), ("degF", 1.8, 0)],
}
"""Each unit with the factor and the offset that lead to it from SI."""


@pytest.fixture(scope="module")
def pipe():
    runs = [hand("pipe", design) for design in sample_designs("pipe", RANGES, 10)]
    return train_runs("pipe", runs, list(RANGES), ["temperature_drop"], RANGES)


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        done = CliRunner().invoke(app, [*map(str, arguments), "--json"], catch_exceptions=False)
        assert done.exit_code == 0, done.output
        return json.loads(done.stdout)

    return run


def write_messy(clean, path, dice):
    """Save the table with a random choice of the faults that real files have."""
    separator = dice.choice([",", ";", "\t", "  ", "xlsx"])
    comma = separator in (";", "\t") and dice.random() < 0.7
    place = dice.choice(["{} [{}]", "{} ({})", "{}, {}", "row", "[row]"])
    columns = {"run": ["run", "", *(f"1.{10 * at}" for at in range(len(clean))), "Average"]}
    for name in dice.sample(list(clean), len(UNITS)):
        unit, factor, offset = dice.choice([each for each in UNITS[name] if separator != "  " or " " not in each[0]])
        values = [round(value, 8) for value in clean[name] * factor + offset]
        values.append(round(np.mean(values), 3))
        cells = values if separator == "xlsx" else [str(value).replace(".", "," if comma else ".") for value in values]
        shown = dice.choice([name, name.upper(), name.replace("_", " ").title()])
        head = [shown, place.replace("row", unit)] if "row" in place else [place.format(shown, unit), ""]
        columns[name] = [*head, *cells]
    columns["run"][1] = "Units" if "row" in place else ""
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    rows.insert(5, dice.choice([[], rows[0], ["# a new day"]]))
    rows = dice.choice([[], [["Trials"], []], [["# logger 2"]]]) + rows
    if separator == "xlsx":
        book = openpyxl.Workbook()
        book.active.append(["See the next sheet"])
        sheet = book.create_sheet("trials")
        for row in rows:
            sheet.append(row)
        book.save(path)
        return
    with path.open("w", encoding=dice.choice(["utf-8", "utf-8-sig", "utf-16", "cp1251"]), newline="") as file:
        if separator == "  ":
            file.writelines(separator.join(row) + "\n" for row in rows)
        else:
            csv.writer(file, delimiter=separator).writerows(rows)


@pytest.mark.parametrize("seed", range(10))
def test_the_same_messy_table_gives_the_same_numbers_through_all_four_commands(
    pipe, command, tmp_path, monkeypatch, seed
):
    from boilerlab.workflows.validation import findings_page, validating

    dice = random.Random(seed)
    clean = pd.DataFrame({name: [round(dice.uniform(*ends), 4) for _ in range(6)] for name, ends in RANGES.items()})
    clean["temperature_drop"] = [
        round(hand("pipe", design).outputs["temperature_drop"], 4) for design in clean.to_dict("records")
    ]
    write_messy(clean, tmp_path / "messy", dice)
    labels, answers = [f"1.{10 * at}" for at in range(6)], []

    names = "--inputs", ",".join(RANGES), "--outputs", "temperature_drop", "--differences", "temperature_drop"
    answers.append(command("train", "messy", *names, "-o", "own"))
    own = load_model(tmp_path / "own")
    for name, unit in SI.items():
        in_own_unit = [quantity_of(own, name).parse(f"{value} {unit}") for value in clean[name]]
        if name in RANGES:
            assert list(answers[-1]["inputs"][name].values()) == pytest.approx([min(in_own_unit), max(in_own_unit)])
        else:
            assert sorted(own.validation(name)["observed"]) == pytest.approx(sorted(in_own_unit))

    pipe.save(tmp_path / "pipe.model")
    answers.append(command("predict", "pipe.model", "messy"))
    predicted = pd.DataFrame(answers[-1]["predictions"])
    assert predicted.temperature_drop.tolist() == pytest.approx(pipe.means(clean).temperature_drop.tolist())
    assert predicted.run.tolist() == labels

    judged, assess = [], validating.assess_measurements
    monkeypatch.setattr(validating, "assess_measurements", lambda *a, **k: judged.extend(a[1]) or assess(*a, **k))
    monkeypatch.setattr(findings_page, "write_page", lambda *_, **__: None)  # Its charts take most of the time.
    answers.append(command("validate", "pipe", "--measurements", "messy"))
    np.testing.assert_allclose(pd.DataFrame([row.inputs | row.outputs for row in judged])[list(clean)], clean)

    (tmp_path / "s.toml").write_text(
        'part = "pipe"\nfidelity = "hand"\ntable = "messy"\nstop_after = "table"\njobs = 1'
    )
    answers.append(command("study", "s.toml", "-o", "study"))
    results = pd.read_csv(tmp_path / "study/results.csv", dtype={"run": str})
    np.testing.assert_allclose(results[list(clean)], clean, rtol=1e-5)
    assert results.run.tolist() == labels

    notes = [{note.split(": ", 1)[1] for note in each["warnings"] if note.startswith("messy: l")} for each in answers]
    assert all(each == notes[0] for each in notes) and any("(Average) as summary" in note for note in notes[0])


def test_a_row_past_the_limits_gets_the_reason_and_the_others_are_answered(pipe, command, tmp_path):
    (tmp_path / "t.csv").write_text("velocity,diameter,Nu,status\n12,30,40,ok\n12,0.03,40,ok\n#DIV/0!,0.03,40,ok\n")
    with pytest.raises(ValueError, match="a bare number is in m") as refusal:
        predict(pipe, {"diameter": "30"})
    table, warnings = predict_table(pipe, tmp_path / "t.csv")
    assert table.temperature_drop.notna().tolist() == [False, True, False]
    assert table.reason[2] == str(refusal.value) and any(str(refusal.value) in warning for warning in warnings)
    (tmp_path / "s.toml").write_text(
        'part = "pipe"\nfidelity = "hand"\ntable = "t.csv"\nstop_after = "table"\njobs = 1'
    )
    for arguments in (("study", "s.toml", "-o", "study"), ("validate", "pipe", "--measurements", "t.csv")):
        said = "\n".join(command(*arguments)["warnings"])
        assert f"line 2 was left out: {refusal.value}" in said and "line 4 was left out" in said
    assert pd.read_csv(tmp_path / "study/results.csv").diameter.tolist() == [0.03]
    (tmp_path / "t.csv").write_text("diameter\n30\n")
    assert predict_table(pipe, tmp_path / "t.csv")[0].temperature_drop.isna().all()


def test_a_users_model_keeps_its_units_and_reads_its_own_files_back(command, tmp_path):
    (tmp_path / "t.csv").write_text("=gap,swing\nmm,K\n" + "".join(f"{gap},{2 * gap}\n" for gap in range(10, 60, 10)))
    assert command("train", "t.csv", "--inputs", "=gap", "--outputs", "swing")["units"] == {"=gap": "mm", "swing": "K"}
    assert predict(tmp_path / "model", {"=gap": "0.03 m"}).outputs["swing"] == pytest.approx(60, rel=1e-3)
    command("sweep", "model", "-n", 4, "-o", "sweep.csv")
    again = pd.DataFrame(command("predict", "model", "sweep.csv")["predictions"])
    assert again.swing.tolist() == pytest.approx(again.swing_given.tolist())
    command("predict", "model", "t.csv", "-o", "once.csv")
    assert (tmp_path / "once.csv").read_text().startswith("'=gap [mm],swing_given [K],swing,")
    assert command("predict", "model", "once.csv")["predictions"][2]["swing"] == pytest.approx(60, rel=1e-3)


def test_a_date_can_be_an_input(tmp_path):
    (tmp_path / "t.csv").write_text("date;loss\n" + "".join(f"{day}.01.2026;{100 + day}\n" for day in range(1, 30, 5)))
    model = train_table(tmp_path / "t.csv", ["date"], ["loss"])
    assert predict(model, {"date": "2026-01-14"}).outputs["loss"] == pytest.approx(114, rel=1e-3)
    assert predict_table(model, tmp_path / "t.csv")[0].loss[3] == pytest.approx(106, rel=1e-3)


def test_a_range_shares_its_unit(pipe):
    (entry,) = [
        each for each in narrowed(pipe, {"gas_temperature": "300:500degC"})[0] if each.name == "gas_temperature"
    ]
    assert (entry.low, entry.high) == (573.15, 773.15)


def test_a_parameter_set_twice_gets_a_warning(command):
    found = command("hand", "pipe", "-s", "velocity=5", "-s", "Velocity=12")
    assert found["inputs"]["velocity"] == 12 and "set twice, to 5 and then to 12" in found["warnings"][0]
