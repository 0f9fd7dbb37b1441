"""What a study stores and reuses, tried on a part that costs nothing."""

import errno
import json
import os
from dataclasses import replace

import pandas as pd
import pytest

from boilerlab.workflows.core.result import Result
from boilerlab.workflows.studies import Execution, open_study, run_designs, study_status


def test_the_table_holds_each_design_with_its_answer(run_wall, wall):
    study = run_wall(fixed={"material": "brick"})
    table = pd.read_csv(study.folder / "results.csv")
    assert list(table.columns[:4]) == ["thickness", "material", "flux", "status"]
    assert list(table["flux"]) == pytest.approx(list(100 / table["thickness"]))
    assert open_study(study.folder, part=wall).results == study.results


def test_more_or_fewer_samples_reuse_what_is_solved(run_wall, calls):
    first = run_wall(samples=10)
    assert run_wall(samples=25).results[:10] == first.results
    assert run_wall(samples=4).results == first.results[:4]
    assert len(calls) == 25


def test_a_wider_range_reuses_what_is_solved_and_fills_the_rest(run_wall, calls):
    first = run_wall()
    wider = run_wall(samples=32, vary={"thickness": [0.1, 0.3]})
    assert wider.results[:16] == first.results
    assert [call["thickness"] > 0.2 for call in calls] == [False] * 16 + [True] * 16
    assert run_wall(samples=32, vary={"thickness": [0.1, 0.3]}).results == wider.results
    assert len(calls) == 32


def test_a_narrower_range_drops_what_lies_outside(run_wall, calls):
    run_wall()
    narrower = run_wall(vary={"thickness": [0.1, 0.15]})
    assert len(narrower.results) == 16
    assert narrower.table["thickness"].max() <= 0.15
    assert len(calls) == 16 + 8


def test_the_same_design_in_other_words_is_not_run_again(run_wall, calls):
    run_wall()
    run_wall(vary={"Thickness": ["100 mm", "20 cm"]}, fixed={"difference": 100})
    assert len(calls) == 16


def test_a_changed_value_or_revision_never_reuses(run_wall, wall, calls):
    before = run_wall().table["flux"]
    assert list(run_wall(fixed={"difference": 200}).table["flux"]) == pytest.approx(list(2 * before))
    run_wall(part=replace(wall, revision=2))
    assert len(calls) == 48
    run_wall()
    assert len(calls) == 48


def test_a_repeated_row_is_solved_once_and_labels_stay_text(run_wall, calls):
    rows = [{"note": "=1+1", "layers": 2}, {"note": "ещё", "layers": 2}, {"note": "c", "layers": 4}]
    table = pd.read_csv(run_wall(vary={}, table=rows).folder / "results.csv", encoding="utf-8-sig")
    assert list(table["flux"]) == [25_000, 25_000, 12_500]
    assert list(table["note"]) == ["'=1+1", "ещё", "c"]
    assert len(calls) == 2


def test_results_serve_as_a_table_of_designs(run_wall, tmp_path, calls):
    first = run_wall()
    (first.folder / "results.csv").rename(tmp_path / "designs.csv")
    assert run_wall(vary={}, table=str(tmp_path / "designs.csv")).results == first.results
    assert len(calls) == 16


def test_a_damaged_run_is_run_again_and_a_newer_format_is_refused(run_wall, calls):
    study = run_wall()
    single = study.folder / "runs" / f"{study.keys[0]}.json"
    single.write_bytes(single.read_bytes()[:40])
    assert run_wall().table["flux"].equals(study.table["flux"])
    assert len(calls) == 17
    single.write_text(json.dumps({"version": 99}))
    with pytest.raises(ValueError, match="newer boilerlab"):
        run_wall()


def test_failures_are_explained_and_only_those_of_the_machine_are_tried_again(run_wall, wall, calls):
    def troubled(design):
        if design["layers"] == 2:
            return Result({}, status="diverged", reason="it blew up")
        return wall.hand(design) if design["layers"] == 1 else 1 / 0

    rows = [{"layers": layers} for layers in (1, 2, 3)]
    folder = run_wall(troubled, vary={}, table=rows).folder
    status = study_status(folder)
    assert (status["converged"], status["failed"], status["pending"], status["running"]) == (1, 2, 0, False)
    assert [(run["inputs"], run["status"], run["reason"]) for run in status["failures"]] == [
        ({"layers": 2}, "diverged", "it blew up"),
        ({"layers": 3}, "crashed", "ZeroDivisionError: division by zero"),
    ]
    assert list(run_wall(vary={}, table=rows).table["status"]) == ["converged", "diverged", "converged"]
    assert all(
        run.good for run in run_designs(wall, rows, folder, fidelity="hand", execution=Execution(retry_failed=True))
    )
    assert [call["layers"] for call in calls] == [1, 3, 2]
    assert study_status(folder)["failed"] == 0


def test_an_interruption_leaves_the_table_so_far(run_wall, wall, calls, tmp_path):
    def interrupted(design):
        assert study_status(tmp_path / "study")["running"]
        if len(calls) == 10:
            raise KeyboardInterrupt
        return wall.hand(design)

    with pytest.raises(KeyboardInterrupt):
        run_wall(interrupted)
    kept = len(pd.read_csv(tmp_path / "study/results.csv"))
    assert study_status(tmp_path / "study")["pending"] == 16 - kept < 16
    assert len(run_wall().results) == 16
    assert len(calls) == 10 + 16 - kept


def test_a_full_disk_stops_the_study_and_spoils_nothing(run_wall, wall, calls, monkeypatch, tmp_path):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    def filling(design):
        if len(calls) == 1:
            monkeypatch.setattr(os, "fsync", full)
        return wall.hand(design)

    with pytest.raises(OSError, match="No space"):
        run_wall(filling)
    monkeypatch.undo()
    assert not list((tmp_path / "study").rglob("*.part"))
    assert all(run.good for run in run_wall().results)
    assert calls.count(calls[0]) == 1


@pytest.mark.parametrize("name", ["results.csv", "model", "cases/mine"])
def test_a_folder_with_the_users_things_is_left_alone(run_wall, tmp_path, name):
    mine = tmp_path / "study" / name
    mine.parent.mkdir(parents=True)
    mine.write_text("mine")
    with pytest.raises(ValueError, match="not a study's folder"):
        run_wall()
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [mine]
    assert mine.read_text() == "mine"


def test_a_folder_may_hold_the_study_file(run_wall, tmp_path):
    (tmp_path / "study").mkdir()
    (tmp_path / "study/study.toml").write_text("mine")
    assert (run_wall().folder / "study.toml").read_text() == "mine"
