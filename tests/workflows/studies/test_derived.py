"""Derived parameters, free variables and constraints in a study."""

import math

import cloudpickle
import pandas as pd
import pytest

from boilerlab.workflows.single.hand import hand
from boilerlab.workflows.studies import load_spec, open_study, run_study

QUICK = {"part": "pipe", "fidelity": "hand", "stop_after": "table", "jobs": 1}
SLENDER = QUICK | {
    "vary": {"diameter": ["30 mm", "50 mm"], "slenderness": [60, 120]},
    "derived": {"length": "Slenderness * diameter + 5 cm", "velocity": "0.015 m3/s / area", "area": "pi diameter^2/4"},
    "samples": 14,
}


def test_derived_parameters_reach_the_runs_and_the_table(tmp_path):
    run_study(SLENDER, tmp_path)
    table = pd.read_csv(tmp_path / "results.csv")
    assert table.length.tolist() == pytest.approx((table.slenderness * table.diameter + 0.05).tolist())
    assert (table.velocity * math.pi * table.diameter**2 / 4).tolist() == pytest.approx([0.015] * 14)
    plain = hand("pipe", table.loc[0, ["diameter", "length", "velocity"]].to_dict())
    assert table.pressure_drop[0] == pytest.approx(plain.outputs["pressure_drop"])
    assert open_study(tmp_path).table.length.tolist() == pytest.approx(table.length.tolist())


def test_a_part_with_rules_can_be_sent_to_a_worker():
    part = cloudpickle.loads(cloudpickle.dumps(load_spec(SLENDER).part))
    assert part.design({"diameter": 0.04, "slenderness": 100})["length"] == pytest.approx(4.05)


def test_runs_are_reused_until_an_expression_changes(tmp_path):
    first = set(run_study(SLENDER, tmp_path).keys)
    wider = SLENDER | {"vary": SLENDER["vary"] | {"slenderness": [60, 140]}, "samples": 20}
    assert first < set(run_study(wider, tmp_path).keys)
    changed = run_study(wider | {"derived": SLENDER["derived"] | {"length": "slenderness * diameter"}}, tmp_path)
    assert first.isdisjoint(changed.keys)
    assert changed.table.length.tolist() == pytest.approx((changed.table.slenderness * changed.table.diameter).tolist())


def test_a_constraint_on_parameters_limits_what_is_run(tmp_path):
    study = QUICK | {"vary": {"diameter": [0.03, 0.05], "length": [1, 5]}, "constraints": ["length >= 90 diameter"]}
    table = run_study(study, tmp_path / "a").table
    assert len(table) == 16 and (table.length >= 90 * table.diameter).all()
    grid = run_study(study | {"levels": 2}, tmp_path / "b").table
    assert grid.status.tolist() == ["invalid", "converged"] * 2
    assert "breaks the constraint length >= 90 diameter" in grid.reason[0]


def test_a_row_whose_derived_value_is_impossible_is_refused_alone(tmp_path):
    rows = [{"diameter": 0.04, "ratio": ratio} for ratio in (100, -1, 0)]
    table = run_study(QUICK | {"table": rows, "derived": {"length": "10000 diameter / ratio"}}, tmp_path).table
    assert table.status.tolist() == ["converged", "invalid", "invalid"]
    assert "out of range" in table.reason[1] and "has no value" in table.reason[2]


def test_a_free_variable_may_have_a_unit():
    spec = load_spec(QUICK | {"vary": {"extra": ["10 cm", "30 cm"]}, "derived": {"length": "4 + extra"}})
    assert (spec.part.units["extra"], spec.part.design()["length"]) == ("m", 4.2)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"derived": {"lenght": "100 * diameter"}}, "did you mean length"),
        ({"derived": {"length": "100 * diametr"}}, "derived.length: .*did you mean diameter"),
        ({"derived": {"length": "100 diametr"}}, "did you mean diameter"),
        ({"derived": {"length": "diameter + 5 kg"}}, "converts to m"),
        ({"derived": {"length": "velocity", "velocity": "length"}}, "in a circle"),
        ({"derived": {"length": "nusselt"}}, "is an output"),
        ({"derived": {"length": 4}}, "in quotes"),
        ({"derived": {"diameter": "length / 100"}}, "also varied or fixed"),
        ({"derived": {"length": "__import__('os').getcwd()"}}, "cannot read"),
        ({"derived": {"length": "diameter.real"}}, "cannot read"),
        ({"derived": {"length": "-diameter"}}, "derived as -diameter"),
        ({"derived": {"constraints": ["length > 1"]}}, "above the first"),
        ({"vary": {"ratio": [1, 2]}}, "unknown pipe parameter 'ratio'"),
        ({"constraints": ["diameter = 0.04"]}, "write name<=value"),
        ({"constraints": ["diameter > 1"]}, "accepts no design"),
    ],
)
def test_a_mistake_is_named_before_anything_runs(change, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        run_study(QUICK | {"vary": {"diameter": [0.03, 0.05]}} | change, tmp_path / "study")
    assert not (tmp_path / "study").exists()
