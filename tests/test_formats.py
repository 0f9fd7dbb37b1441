"""Files that earlier code wrote, kept as they were in formats/, still open whole."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from boilerlab.postproc.manifest import Manifest
from boilerlab.workflows import open_study

FORMATS = Path(__file__).with_name("formats")


def test_a_study_of_format_1_opens_with_its_runs_and_its_model(tmp_path):
    study = open_study(shutil.copytree(FORMATS / "study-1", tmp_path / "study"))
    stored = pd.read_csv(study.folder / "results.csv")
    assert study.table["nusselt"].tolist() == pytest.approx(stored["nusselt"].tolist())
    found = study.model.predict(stored)
    assert found["nusselt"].to_numpy() == pytest.approx(0.72 * stored.reynolds**0.53 * stored.prandtl**0.4, rel=1e-4)
    assert (found["nusselt_lower"] < found["nusselt_upper"]).all()


def test_a_case_manifest_of_format_1_opens():
    manifest = Manifest.read(FORMATS / "case-1")
    assert (manifest.part, manifest.inputs["rows"]) == ("flue-channel", 4)
    assert set(manifest.start_fields) >= {"U", "p", "T"}
