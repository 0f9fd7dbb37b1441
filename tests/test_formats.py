"""Files that earlier code wrote, kept as they were in formats/, still open whole."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from boilerlab.postproc.manifest import Manifest
from boilerlab.surrogate import Model
from boilerlab.workflows import open_study

FORMATS = Path(__file__).with_name("formats")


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
