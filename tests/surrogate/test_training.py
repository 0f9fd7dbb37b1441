import json

import numpy as np
import pandas as pd
import pytest

from boilerlab.surrogate import Model, sensitivity, train


def inside(found, name, truth):
    return np.mean((found[f"{name}_lower"] <= truth) & (truth <= found[f"{name}_upper"]))


def test_intervals_and_scores_hold_on_unseen_noisy_rows(scatter):
    table = scatter(2100, a=(0, 1), b=(0, 1))
    table["y"] = np.sin(4 * table.a) + table.b + np.random.default_rng(0).normal(0, 0.05, len(table))
    model, unseen = train(table[:100], ["a", "b"], ["y"]), table[100:]
    found = model.predict(unseen)
    assert 0.90 <= inside(found, "y", unseen.y) <= 0.99
    assert np.std(found.y - unseen.y) == pytest.approx(0.05, rel=0.15)
    assert model.scores["y"].rmse == pytest.approx(0.05, rel=0.25)
    assert not model.warnings


def test_replicates_do_not_flatter_the_score(scatter):
    """The output has nothing to do with the inputs, so only a leak between folds could predict it."""
    random = np.random.default_rng(0)
    table = pd.concat([scatter(16, a=(0, 1), b=(0, 1)).assign(y=random.normal(size=16))] * 10)
    table["y"] += random.normal(0, 0.01, 160)
    model = train(table, ["a", "b"], ["y"])
    score = model.scores["y"]
    assert (score.designs, score.rows) == (16, 160)
    assert score.r2 < 0.2
    assert score.noise == pytest.approx(0.01, rel=0.2)
    assert "poorly predicted" in model.warnings[0]


def test_failed_rows_are_skipped_and_constants_are_named():
    a = np.linspace(1, 2, 9)
    table = pd.DataFrame({"a": a, "same": 3.0, "y": (a**2).astype(object), "flat": 7.0, "status": "converged"})
    table.loc[2, ["y", "status"]] = 1e200, "diverged"
    table.loc[4, "a"], table.loc[6, "y"] = np.nan, "#DIV/0!"
    model = train(table, ["a", "same"], ["y", "flat"])
    assert (model.skipped, model.scores["y"].rows) == (2, 6)
    assert {"the output flat is constant", "the input same is constant, so its effect is unknown"} < {*model.warnings}
    found = model.predict({"a": [1.25, 1.25], "same": [3, 4]})
    assert found.y.tolist() == pytest.approx([1.25**2] * 2, rel=1e-3)
    assert (found.flat.tolist(), found.in_range.tolist()) == ([7, 7], [True, False])
    assert sensitivity(model, samples=64)["flat"]["ST"] == {"a": 0, "same": 0}


def test_a_slip_in_one_row_is_pointed_out(scatter):
    table = scatter(20, a=(1, 2), b=(1, 2)).eval("y = a * b")
    table.loc[7, "y"] *= 10
    assert "y, row 8: the value is far" in train(table, ["a", "b"], ["y"]).warnings[-1]


def test_intervals_widen_between_the_levels_of_a_grid(scatter):
    formula = "y = b * (1 + tanh(2 * a))"
    table = pd.DataFrame([(a, b) for a in (0, 0.5, 1) for b in (1, 2, 3, 4)], columns=["a", "b"]).eval(formula)
    model, unseen = train(table, ["a", "b"], ["y"]), scatter(300, a=(0, 1), b=(1, 4)).eval(formula)
    assert inside(model.predict(unseen), "y", unseen.y) > 0.9
    on, between = model.predict({"a": [0.5, 0.25], "b": 2}).eval("y_upper - y_lower")
    assert on < between / 5


def test_designs_outside_the_ranges_or_off_the_trained_line_are_flagged(duct):
    assert duct.in_range({"v": [1, 4, 4.5, 2], "d": [1, 2, 1.5, 0.9]}).tolist() == [True, True, False, False]
    a = np.linspace(1, 2, 10)
    model = train(pd.DataFrame({"a": a, "b": 2 * a, "y": 1.0}), ["a", "b"], ["y"])
    assert model.in_range({"a": [1.5, 1.1], "b": [3, 3.8]}).tolist() == [True, False]


def test_a_cheap_fidelity_makes_up_for_missing_runs():
    """Forrester's pair of functions, with 21 cheap runs and 5 dear ones."""
    table = pd.DataFrame({"x": np.linspace(0, 1, 101)}).eval("y = (6 * x - 2)**2 * sin(12 * x - 4)")
    cheap = train(table[::5].eval("y = y / 2 + 10 * (x - 0.5) - 5"), ["x"], ["y"])
    both = train(table[::25], ["x"], ["y"], cheaper=cheap)
    assert np.abs(both.means(table).y - table.y).max() < 0.05 * table.y.std()
    assert table.x[both.means(table).y.argmin()] == pytest.approx(0.757, abs=0.01)


def test_a_correction_is_not_scored_better_than_the_cheap_model_that_it_rests_on(scatter):
    table = scatter(10, a=(0, 1), b=(0, 1)).assign(y=np.random.default_rng(0).uniform(1, 2, 10))
    cheap = train(table, ["a", "b"], ["y"])
    score = train(table[:6].eval("y = 1.1 * y"), ["a", "b"], ["y"], cheaper=cheap).scores["y"]
    assert score.correction_error < 0.02
    assert score.relative_error > 0.1


def test_a_correction_keeps_to_its_size_far_from_the_few_runs_that_taught_it(scatter):
    """The dear runs are 3 % above the cheap ones, give or take 2, and see only the lowest tenth of the output."""
    table = scatter(40, v=(1, 10), d=(1, 4)).eval("y = v**2 * d")
    cheap, low = train(table, ["v", "d"], ["y"]), table.nsmallest(5, "y")
    model = train(low.assign(y=low.y * [1.01, 1.02, 1.04, 1.03, 1.05]), ["v", "d"], ["y"], cheaper=cheap)
    assert (model.means(table).y / table.y).between(0.9, 1.2).all()


def test_a_group_makes_a_correction_along_it_quicker_to_learn(scatter, tmp_path):
    table = scatter(200, a=(1, 2), b=(1, 2), c=(1, 2)).eval("g = a * b / c").eval("y = a + b")
    cheap, table = train(table[:30], ["a", "b", "c"], ["y", "g"]), table.eval("y = y * (3 + sin(3 * g))")
    plain, guided = (train(table[:16], ["a", "b", "c"], ["y"], cheaper=cheap, groups=each) for each in ([], ["G "]))
    guided.save(tmp_path / "model")
    errors = [np.abs(model.means(table).y - table.y).mean() for model in (plain, Model.load(tmp_path / "model"))]
    assert errors[1] < errors[0] / 3


def pooled(table, coarse):
    """A model of 6 rows of `table`, and of 24 others as the coarser mesh gives them."""
    rows = pd.concat([table[:6], table[6:30].assign(y=coarse)])
    return train(rows, ["a", "b"], ["y"], coarseness=[0] * 6 + [1] * 24)


def test_a_coarser_mesh_teaches_the_shape_but_not_its_bias(scatter):
    table = scatter(200, a=(0, 1), b=(0, 1)).eval("y = 3 + sin(5 * a) * (1 + b)")
    model = pooled(table, 0.9 * table.y * np.random.default_rng(0).normal(1, 0.005, 200))
    found = model.predict(table)
    assert np.abs(found.y - table.y).mean() < 0.015 * table.y.mean()
    assert table.y.between(found.y_lower, found.y_upper).mean() > 0.9
    assert model.validation("y").row.tolist() == list(range(6)) and not model.warnings


def test_a_coarser_mesh_that_is_plain_wrong_shows_in_the_score(scatter):
    table = scatter(30, a=(0, 1), b=(0, 1)).eval("y = 3 + sin(5 * a) * (1 + b)")
    assert pooled(table, table.eval("3 + cos(4 * b) + a")).scores["y"].relative_error > 0.05


def test_a_design_left_out_is_left_out_on_every_mesh(scatter):
    noise = scatter(12, a=(0, 1), b=(0, 1)).assign(y=np.random.default_rng(0).uniform(1, 2, 12))
    model = train(pd.concat([noise, noise]), ["a", "b"], ["y"], coarseness=[0] * 12 + [1] * 12)
    assert model.scores["y"].r2 < 0.5


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"groups": ["a"]}, "groups: "), ({"coarseness": [0, 1]}, "each row"), ({"coarseness": [0, 0, 1]}, "at least 3")],
)
def test_groups_and_meshes_that_cannot_be_used_are_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        train(pd.DataFrame({"a": [1, 2, 3], "y": [1, 4, 9]}), ["a"], ["y"], **options)


def test_a_table_of_abandoned_runs_trains_nothing():
    with pytest.raises(ValueError, match="0 distinct good design"):
        train(pd.DataFrame({"a": [1, 2, 3], "y": [1, 4, 9], "status": "abandoned"}), ["a"], ["y"])


def test_a_curve_is_predicted_along_its_length(scatter):
    along, table = np.linspace(0, 1, 30), scatter(12, power=(1, 2), decay=(1, 3)).assign(y=1.0)
    curves = [row.power * np.exp(-row.decay * along) for row in table.itertuples()]
    model = train(table, ["power", "decay"], ["y"], curves={"flux": [*curves[:-1], None]})
    mean, lower, upper = model.predict_curve("flux", {"power": 1.5, "decay": 2})
    assert mean[0] == pytest.approx(1.5 * np.exp(-2 * along), rel=2e-3)
    assert (lower < mean).all() and (mean < upper).all()


@pytest.mark.parametrize(
    ("inputs", "outputs", "cause"),
    [(["a"], ["a"], "named twice"), (["a"], ["z"], "no column is named 'z'"), (["b"], ["y"], "at least 3")],
)
def test_a_table_that_cannot_be_modelled_names_the_cause(inputs, outputs, cause):
    with pytest.raises(ValueError, match=cause):
        train(pd.DataFrame({"a": [1, 2, 3], "b": [1, 1, 2], "y": [1, 4, 9]}), inputs, outputs)


def test_a_stored_model_predicts_the_same(duct, scatter, tmp_path):
    duct.save(tmp_path / "model")
    designs = scatter(50, v=(0, 6), d=(0.5, 3))
    pd.testing.assert_frame_equal(Model.load(tmp_path / "model").predict(designs), duct.predict(designs))


def test_other_files_are_neither_loaded_nor_overwritten(duct, tmp_path):
    path, text = tmp_path / "model", json.dumps(duct.to_dict())
    for content, cause in {text[:500]: "damaged", text.replace('"version": 4', '"version": 9'): "upgrade"}.items():
        path.write_text(content)
        with pytest.raises(ValueError, match=cause):
            Model.load(path)
    path.write_text("my notes")
    for action in (Model.load, duct.save):
        with pytest.raises(ValueError, match="not a model"):
            action(path)
    assert path.read_text() == "my notes"
