import json

import numpy as np
import pandas as pd
import pytest
from known_correlations import KNOWN, table

from boilerlab.workflows import find_formula, run_study
from boilerlab.workflows.core.formula import parse_formula
from boilerlab.workflows.validation import own_correlation


def found_in(frame, folder, output="y", **options):
    frame.to_csv(folder / "runs.csv", index=False)
    return find_formula(folder / "runs.csv", output, inputs=[name for name in frame if name != output], **options)


def values_of(formula, frame):
    return parse_formula(formula.partition("=")[2]).over(frame)


@pytest.mark.parametrize("name", ["Ranz and Marshall", "Ergun", "Hausen", "Petukhov"])
def test_a_correlation_that_is_no_power_law_is_found_within_the_noise(tmp_path, name):
    found, true = found_in(table(name, 60, 0.02, 1), tmp_path), table(name, 500, 0, 2)
    assert np.sqrt(np.mean((values_of(found.best.formula, true) / true.y - 1) ** 2)) < 0.015
    assert found.best.relative_error == pytest.approx(0.02, rel=0.35)
    errors = [each.relative_error for each in found.formulas]
    assert errors == sorted(errors, reverse=True)
    assert [text.split()[2] for text in found.ranges] == list(KNOWN[name][0])


def test_the_constants_intervals_hold_the_true_ones(tmp_path):
    best = found_in(table("Dittus and Boelter", 60, 0.03, 3), tmp_path).best
    assert all(each.lower < true < each.upper for each, true in zip(best.constants, (0.023, 0.8, 0.4), strict=True))
    assert best.constants[1].upper - best.constants[1].lower < 0.02
    assert best.excel.startswith("=0.02")
    assert r"\mathrm{Re}^{0." in best.latex


def test_an_output_that_changes_sign_and_names_that_are_no_variables(tmp_path):
    a, b = np.random.default_rng(0).uniform(-2, 2, (2, 30))
    frame = pd.DataFrame({"gas speed [m/s]": a, "=1+1": b, "lambda": 1 + 2 * a - 3 * a * b})
    found = found_in(frame, tmp_path, "lambda")
    assert found.best.formula == "lambda = 1.0 + 2.0 * gas_speed - 3.0 * gas_speed * x2"
    assert found.best.excel == "=1+2*A2-3*A2*B2"
    assert found.units["gas_speed"] == "m/s"


def test_a_studys_formula_is_in_its_groups_and_goes_straight_into_validate(cli, tmp_path):
    vary = {"velocity": [8, 40], "diameter": [0.03, 0.08]}
    study = run_study(
        {"part": "pipe", "fidelity": "hand", "samples": 16, "vary": vary}, tmp_path / "study", stop_after="table"
    )
    found = json.loads(cli("formula", "study", "--output", "f", "--inputs", "Re", "--constants", "3", "--json").stdout)
    assert found["formula"].startswith("f = ")
    comparison = own_correlation("pipe", found["correlation"])
    for run in study.results:
        assert comparison.predict(run.outputs) == pytest.approx(0.316 * run.outputs["reynolds"] ** -0.25, rel=0.05)
        assert comparison.ranges["reynolds"][0] <= run.outputs["reynolds"] <= comparison.ranges["reynolds"][1]


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        ({"x": [1, 2, 3], "y": [1, 4, 9]}, "a formula needs 6"),
        ({"x": range(8), "y": [2] * 8}, "same in all rows"),
        ({"x": list("abcdabcd"), "y": range(8)}, "holds words"),
    ],
)
def test_a_table_without_a_formula_in_it_is_refused(tmp_path, frame, message):
    with pytest.raises(ValueError, match=message):
        found_in(pd.DataFrame(frame), tmp_path)
