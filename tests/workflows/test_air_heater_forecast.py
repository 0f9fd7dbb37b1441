import json

import numpy as np
import pandas as pd
import pytest
from synthetic_logs import heater_log
from typer.testing import CliRunner

from boilerlab.workflows import hand
from boilerlab.workflows.cli import app
from boilerlab.workflows.validation._plant.forecasting import forecast

EXIT = "gas_exit_temperature [degC]"


@pytest.fixture
def of(tmp_path):
    def run(table, **options):
        table.to_csv(tmp_path / "log.csv", index=False)
        return forecast("air-heater", tmp_path / "log.csv", **options)

    return run


def holds(span, truth):
    return span.lower <= truth <= (span.upper or np.inf)


@pytest.mark.parametrize("cycle", [20, 45, 60])
def test_a_quiet_log_gives_its_own_day(of, cycle):
    found = of(heater_log(0, cycle=cycle, days=25, noise=0.05, offset=-6))
    assert found.cleaning_day.value == pytest.approx(cycle, rel=0.04)
    assert found.offset.value == pytest.approx(-6, abs=0.3)
    assert ("overdue" in found.summary) == (cycle < 25)


def test_the_interval_holds_day_45_from_30_noisy_days(of):
    days = [of(heater_log(seed)).cleaning_day for seed in range(12)]
    assert sum(holds(each, 45) for each in days) >= 10
    assert np.median([each.lower for each in days]) > 35


def test_a_workbook_with_gaps_cleanings_faults_and_its_own_headers(tmp_path):
    table = heater_log(1, days=110, cleanings=(0, 44.5, 85.25), a_day=4, loads=(0.6, 0.8, 1.0), offset=4)
    table = table.set_axis(["Дата", "Нагрузка, Гкал/ч", "t ух"], axis=1).assign(Примечание="")
    table.loc[178, "Примечание"] = "чистка"
    table.loc[[30, 31], "t ух"], table.loc[60, "t ух"], table.loc[90, "t ух"] = np.nan, 0, 250
    table.drop(range(240, 270)).iloc[::-1].to_excel(tmp_path / "log.xlsx", index=False)
    columns = {"load": "Нагрузка", "gas_exit_temperature": "t ух", "cleaned": "Примечание"}
    found = forecast("air-heater", tmp_path / "log.xlsx", columns=columns, full_load="100 Gcal/h")
    assert found.cleanings == ["2026-01-01", "2026-02-14", "2026-03-27"]
    assert holds(found.cleaning_day, 45) and found.cleaning_day.upper - found.cleaning_day.lower < 12
    assert found.cleaning_date.lower <= "2026-05-11" <= found.cleaning_date.upper
    for said in ("read as °C", "is impossible", "far from the readings", "falls suddenly on 2026-03-27"):
        assert said in " ".join(found.warnings)
    due = hand("air-heater", {"gas_flow": 0.7 * 79, "air_flow": 0.7 * 62, "deposit_thickness": 0.0089}).outputs
    assert found.by_load["cleaning_exit_temperature"][2] == pytest.approx(due["gas_exit_temperature"] + 4, abs=1)


def test_the_command_prints_the_date(tmp_path):
    heater_log(0, noise=0.05).rename(columns={EXIT: "T"}).to_csv(tmp_path / "log.csv", index=False)
    command = [
        "forecast",
        "air-heater",
        "--measurements",
        str(tmp_path / "log.csv"),
        "--column",
        "gas exit temperature=T",
    ]
    date = json.loads(CliRunner().invoke(app, [*command, "--json"]).stdout)["cleaning_date"]
    assert "2026-02-10" < date["lower"] <= date["value"] <= date["upper"] < "2026-02-20"
    assert f"Clean on {date['value']}" in CliRunner().invoke(app, command).stdout


def test_days_at_a_standstill_do_not_foul(of):
    table = heater_log(0, noise=0.1)
    idle = pd.DataFrame({"date": table["date"][15:25].to_numpy(), "load [%]": 0.0, EXIT: 20.0})
    table.loc[15:, "date"] += pd.Timedelta(days=10)
    assert of(pd.concat([table, idle])).cleaning_day.value == pytest.approx(55, abs=2)


def test_a_log_that_starts_in_mid_cycle_takes_the_date_of_its_cleaning(of):
    table = heater_log(0, noise=0.05)[10:]
    assert "--cleaned" in " ".join(of(table).warnings)
    assert holds(of(table, cleaned=["01.01.2026"]).cleaning_day, 45)


def test_low_load_brings_the_day_nearer(of):
    table = heater_log(0, noise=0.1)
    assert of(table, load="50 %").days_to_cleaning.value < 0.95 * of(table).days_to_cleaning.value


def test_the_plants_own_limit_needs_no_conductivity(of):
    table = heater_log(0, noise=0.1)
    limit = heater_log(0, noise=0, days=40)[EXIT][38]
    for conductivity in (0.2, 0.15):
        found = of(table, limit=f"{limit} degC", settings={"deposit_conductivity": conductivity})
        assert found.cleaning_day.value == pytest.approx(38, abs=1.5)


def test_readings_about_the_clean_value_are_noise_and_give_no_date(of):
    found = of(heater_log(0, cycle=1e6, noise=0.2, offset=-0.5))
    assert found.cleaning_date.value is None
    assert "too little growth" in found.summary


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda table: table[:5], {}, "too few dated readings"),
        (lambda table: table.drop(columns="date"), {}, "no column for date"),
        (lambda table: table.rename(columns={EXIT: "T"}), {}, "--column 'gas_exit_temperature=HEADER'"),
        (lambda table: table.rename(columns={"load [%]": "load [MW]"}), {}, "--full-load"),
        (lambda table: table, {"cleaned": ["last week"]}, "--cleaned: cannot read"),
        (lambda table: table, {"settings": {"days": 3}}, "days: the log gives the deposit"),
        (lambda table: table, {"limit": "100 degC"}, "--limit: from clean to blocked"),
    ],
)
def test_bad_input_names_its_remedy(of, change, options, message):
    with pytest.raises(ValueError, match=message):
        of(change(heater_log(0)), **options)
