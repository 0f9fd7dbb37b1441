import json
import sys

import pandas as pd
import pytest

from boilerlab import surrogate
from boilerlab.workflows import models


def _broken(*arguments, **keywords):
    raise ArithmeticError("broken")


def test_the_model_learns_the_law_and_goes_when_the_study_changes(run_wall):
    study = run_wall(stop_after="model", sweep=50, vary={"thickness": [0.1, 0.2], "difference": [99, 101]})
    assert study.model.predict({"thickness": 0.125, "difference": 100})["flux"].item() == pytest.approx(4e4, rel=0.01)
    assert study.sensitivity["flux"]["ST"]["thickness"] > 0.95
    assert len(pd.read_csv(study.folder / "sweep.csv")) == 50
    assert run_wall(fixed={"layers": 2}).model is None
    assert not (study.folder / "sweep.csv").exists()


def test_too_few_runs_give_a_table_and_say_why_there_is_no_model(run_wall):
    study = run_wall(samples=2, stop_after="model")
    assert (len(study.table), study.model) == (2, None)
    assert "3 good runs" in study.warnings[0]


def test_a_failing_model_or_report_never_loses_the_table(run_wall, monkeypatch, tmp_path):
    monkeypatch.setattr(models, "train_runs", _broken)
    monkeypatch.setitem(sys.modules, "boilerlab.workflows.studies.report.sections", None)
    with pytest.raises(RuntimeError, match=r"model could not be made.*results.csv is complete"):
        run_wall(stop_after="report")
    assert len(pd.read_csv(tmp_path / "study/results.csv")) == 16
    warnings = json.loads((tmp_path / "study/study.json").read_text())["warnings"]
    assert [warning.split()[0] for warning in warnings] == ["model", "report.html"]


def test_a_failing_sensitivity_leaves_the_model_and_the_sweep(run_wall, monkeypatch, tmp_path):
    monkeypatch.setattr(surrogate, "sensitivity", _broken)
    with pytest.raises(RuntimeError, match=r"sensitivity\.json could not be made"):
        run_wall(samples=6, stop_after="model")
    assert {"model", "sweep.csv"} <= {path.name for path in (tmp_path / "study").iterdir()}


def test_a_hand_study_reaches_its_report_without_openfoam(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("BOILERLAB_OPENFOAM", str(tmp_path / "nowhere"))
    study = 'part = "pipe"\nsamples = 8\noutputs = ["nusselt"]\nfidelity = "{}"\n[vary]\nvelocity = [10, 20]\n'
    (tmp_path / "pipes.toml").write_text(study.format("hand"))
    done = json.loads(cli("study", "pipes.toml", "--json").stdout)
    assert (done["converged"], done["failed"]) == (8, 0)
    assert done["outputs"]["nusselt"]["r2"] > 0.999
    assert "nusselt" in (tmp_path / "pipes/report.html").read_text()

    (tmp_path / "pipes.toml").write_text(study.format("coarse"))
    assert "OpenFOAM" in cli("study", "pipes.toml", code=2).stderr
    status = cli("status", "pipes").stdout
    assert "8 of 8 designs converged" in status
    assert "report.html" in status


def test_bad_input_exits_2(cli):
    assert "does not exist" in cli("study", "absent.toml", code=2).stderr
    assert "holds no study" in cli("status", ".", code=2).stderr
