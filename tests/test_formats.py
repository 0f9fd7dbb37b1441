"""Files that earlier code wrote, kept as they were in formats/, still open whole."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from boilerlab.postproc.manifest import Manifest
from boilerlab.surrogate import Model
from boilerlab.workflows import open_study, post, predict, validate

FORMATS = Path(__file__).with_name("formats")
NUMBERS = json.loads((FORMATS / "numbers-674d1ef.json").read_text())
"""What the release that wrote each of these files read from it."""


def test_a_study_of_format_1_opens_with_its_runs_and_its_model(tmp_path):
    study = open_study(shutil.copytree(FORMATS / "study-1", tmp_path / "study"))
    stored = pd.read_csv(study.folder / "results.csv")
    assert study.table["nusselt"].tolist() == pytest.approx(stored["nusselt"].tolist())
    found = study.model.predict(stored)
    assert found["nusselt"].to_numpy() == pytest.approx(0.72 * stored.reynolds**0.53 * stored.prandtl**0.4, rel=1e-4)
    assert (found["nusselt_lower"] < found["nusselt_upper"]).all()


def test_a_model_of_format_2_opens_with_its_cheaper_fidelity():
    """It corrects x² + x/3 to 3x² + x."""
    model = Model.load(FORMATS / "model-2")
    assert model.predictors["y"].link
    assert model.predict({"x": [1.1, 1.7]}).y.tolist() == pytest.approx([4.73, 10.37], rel=1e-3)


def test_a_case_manifest_of_format_1_opens():
    manifest = Manifest.read(FORMATS / "case-1")
    assert (manifest.part, manifest.inputs["rows"]) == ("flue-channel", 4)
    assert set(manifest.start_fields) >= {"U", "p", "T"}


def test_a_model_of_format_3_gives_the_numbers_that_its_release_gave():
    found = predict(FORMATS / "model-3", {"x": 1.4, "kind": "b"}).outputs
    assert found == pytest.approx(NUMBERS["model-3"], rel=1e-6)


def test_a_released_cfd_study_opens_with_the_same_runs_and_predictions(tmp_path):
    study = open_study(shutil.copytree(FORMATS / "cfd-study-1", tmp_path / "study"))
    stored = pd.read_csv(study.folder / "results.csv").select_dtypes("number").dropna(axis=1)
    assert len(stored) == 6
    assert study.table[stored.columns].to_numpy() == pytest.approx(stored.to_numpy())
    assert predict(study.folder, {"velocity": 9}).outputs == pytest.approx(NUMBERS["cfd-study-1"], rel=1e-6)


def test_a_released_solved_case_gives_the_same_outputs(tmp_path):
    shutil.unpack_archive(FORMATS / "solved-case-1.tar.gz", tmp_path)
    result = post(tmp_path / "solved-case-1")
    assert result.good
    assert result.outputs == pytest.approx(NUMBERS["solved-case-1"], rel=1e-9, abs=1e-12)


def test_a_released_validation_serves_again_as_runs(tmp_path):
    assert validate("pipe", tmp_path / "again", study=FORMATS / "validation-1").runs == 6
