import json

import pytest

from boilerlab.workflows.core.registry import get_part
from boilerlab.workflows.single.hand import hand
from boilerlab.workflows.studies import run_study
from boilerlab.workflows.validation import assess, own_correlation, validate
from boilerlab.workflows.validation.sources import gather

TABLE = "Re,Pr,Nu\n20000,0.7,52\n40000,0.7,90\n80000,0.7,150\n"
HALF_AS_MUCH_AGAIN = "Nu = 0.0345 Re^0.8 Pr^0.4"


@pytest.fixture
def table(tmp_path):
    (tmp_path / "trials.csv").write_text(TABLE)
    return tmp_path / "trials.csv"


@pytest.mark.openfoam
def test_cfd_supports_gnielinski_and_contradicts_a_formula_wrong_by_half(cli, tmp_path):
    options = ("--samples", 3, "--vary", "velocity=8:20", "-s", "length=2.4", "--jobs", 1)
    found = json.loads(
        cli("validate", "pipe", "-o", "out", *options, "--correlation", HALF_AS_MUCH_AGAIN, "--json").stdout
    )
    findings = {finding["name"]: finding for finding in found["findings"]}
    assert (found["runs"], found["warnings"]) == (3, [])
    assert findings["Gnielinski"]["verdict"] == "supported"
    assert findings[HALF_AS_MUCH_AGAIN]["verdict"] == "contradicted"
    band = findings["Gnielinski"]["band"]
    assert not band["assumed"]
    assert all(band["shares"][share] > 0 for share in ("grid", "iteration", "model"))

    stored = {path: path.stat().st_mtime_ns for path in (tmp_path / "out/cfd/runs").iterdir()}
    again = validate("pipe", tmp_path / "out", samples=3, vary={"velocity": (8, 20)}, settings={"length": 2.4})
    assert stored == {path: path.stat().st_mtime_ns for path in (tmp_path / "out/cfd/runs").iterdir()}
    from_table = validate("pipe", tmp_path / "other", study=tmp_path / "out/runs.csv")
    assert not (tmp_path / "other/cfd").exists()
    for repeated in (again, from_table):
        assert repeated["Gnielinski"].bias == pytest.approx(findings["Gnielinski"]["bias"], abs=1e-5)
        assert repeated["Gnielinski"].band.total == pytest.approx(band["total"], abs=1e-3)


def test_the_shipped_runs_give_the_manuals_answer_on_the_flue_channel():
    part = get_part("flue-channel")
    found = assess(part, gather(part, [part.name], {})[0])
    assert found["Otynchiyeva, friction"].verdict == "contradicted"
    own = found["Otynchiyeva, her own fit"]
    assert own.verdict == "cannot tell"
    assert not {"grid", "model"} & set(own.band.assumed)
    assert own.band.below < own.band.total


def test_a_folder_that_hides_the_shipped_runs_is_named(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_study({"part": "furnace", "fidelity": "hand", "vary": {"swirl": [0, 1]}}, "furnace", stop_after="table")
    runs, notes = gather(get_part("furnace"), ["furnace"], {})
    assert len(runs) == 12 and "not the shipped runs" in notes[0]


def test_measurements_at_the_command_line(cli, table, tmp_path):
    shown = cli(
        "validate", "pipe", "--measurements", table, "--band", "4%", "--correlation", f"{HALF_AS_MUCH_AGAIN}; Re < 1e5"
    )
    assert "Gnielinski (nusselt): SUPPORTED" in shown.stdout
    assert f"Contradicted: {HALF_AS_MUCH_AGAIN}" in shown.stdout
    summary = json.loads((tmp_path / "validate-pipe/validation.json").read_text())
    assert summary["findings"][0]["band"]["shares"] == {"measurement": 0.04}


def test_measurements_with_units_as_excel_saves_them(tmp_path):
    drops = [hand("pipe", {"velocity": v, "gas_temperature": 473.15}).outputs["temperature_drop"] for v in (8, 16)]
    rows = [
        f"{trial};{v};200;{drop / 1.25:.4f}".replace(".", ",")
        for trial, v, drop in zip("АБ", (8, 16), drops, strict=True)
    ]
    text = "\n".join(["Испытания", "", "Опыт;Velocity, m/s;gas temperature [°C];Temperature drop (degC)", *rows])
    (tmp_path / "trials.csv").write_bytes(text.encode("cp1251"))
    own = own_correlation("pipe", lambda reynolds: 100.0, output="temperature_drop", name="<script>x</script>")
    found = validate("pipe", tmp_path / "out", measurements=tmp_path / "trials.csv", correlations=own)
    assert [finding.output for finding in found.findings] == ["temperature_drop"] * 2  # nothing unmeasured is judged
    assert found["Hand calculation"].bias == pytest.approx(0.25, abs=1e-5)
    assert "left out: Опыт" in found.warnings[0]
    assert "<script>x" not in (tmp_path / "out/report.html").read_text()


def test_a_part_without_cfd_takes_measurements(tmp_path):
    (tmp_path / "trials.csv").write_text("power [kW],efficiency [%]\n137,60\n")
    found = validate("grate-boiler", tmp_path / "out", measurements=tmp_path / "trials.csv")
    assert [(finding.output, finding.verdict) for finding in found.findings] == [("efficiency", "contradicted")]
    with pytest.raises(ValueError, match="has no CFD model"):
        validate("grate-boiler", tmp_path / "out")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"samples": 0}, "samples: 0"),
        ({"probes": -1}, "probes: -1"),
        ({"band": 5}, "band: 5"),
        ({"jobs": 0}, "jobs: 0"),
        ({"fidelity": "hand"}, "mesh fidelity"),
        ({"settings": {"velocty": 3}}, "did you mean velocity"),
        ({"vary": {"velocity": (3, 9)}, "settings": {"velocity": 4}}, "both varied and set"),
        ({"study": "nowhere"}, "holds no runs"),
        ({"study": "nowhere", "samples": 4}, "would go unused"),
        ({"correlations": "Nu = Re^"}, "correlation: cannot read"),
    ],
)
def test_bad_input_is_refused_before_anything_is_made(tmp_path, options, message):
    with pytest.raises(ValueError, match=message):
        validate("pipe", tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("velocity,speed\n3,4\n", "no column named after an output"),
        ("velocity,Nu\n3,40\n,50\n", "line 3: velocity has no value"),
        ("velocity,Nu\n300,40\n", "line 2: velocity: 300 m/s is out of range"),
        ("velocity,heat [m]\n3,40\n", "heat: cannot use the unit"),
        ("velocty,Nu\n3,40\n", "did you mean velocity"),
        ("Nu,nusselt\n3,40\n", "two columns give nusselt"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(tmp_path, text, message):
    (tmp_path / "trials.csv").write_text(text)
    with pytest.raises(ValueError, match=message):
        validate("pipe", tmp_path / "out", measurements=tmp_path / "trials.csv")


def test_a_hand_study_is_no_evidence(tmp_path):
    run_study(
        {"part": "pipe", "fidelity": "hand", "levels": 2, "vary": {"velocity": [5, 9]}},
        tmp_path / "study",
        stop_after="table",
    )
    with pytest.raises(ValueError, match="no good CFD run"):
        validate("pipe", tmp_path / "out", study=tmp_path / "study")
    with pytest.raises(ValueError, match="holds runs of pipe"):
        validate("flue-channel", tmp_path / "out", study=tmp_path / "study")


def test_a_folder_with_other_files_is_left_alone(table, tmp_path):
    with pytest.raises(ValueError, match="holds other files"):
        validate("pipe", tmp_path, measurements=table)
    assert [path.name for path in tmp_path.iterdir()] == ["trials.csv"]
