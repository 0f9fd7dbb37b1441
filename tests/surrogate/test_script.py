import numpy as np
import pandas as pd
import pytest

from boilerlab.surrogate import predictor_script, train


@pytest.mark.browser
def test_the_script_gives_pythons_predictions_for_a_pooled_correction_on_a_grid_and_a_curve(scatter, chromium):
    formula = "y = 2 + sin(3 * a) * b"
    cheap = train(scatter(16, a=(0, 1), b=(1, 2)).eval(formula).eval("g = a * b"), ["a", "b"], ["y", "g"])
    table = pd.DataFrame([(a, b) for a in (0, 0.4, 1) for b in (1, 1.5, 2)] * 2, columns=["a", "b"])
    table = table.assign(mesh=[0] * 9 + [1] * 9).eval(f"{formula} + 0.1 * a**2 - 0.05 * mesh")
    options = {"cheaper": cheap, "groups": ["g"], "coarseness": table.mesh}
    model = train(table, ["a", "b"], ["y"], curves={"flux": [[y, y * y] for y in table.y]}, **options)
    assert model.predictors["y"].link.groups and model.predictors["y"].gaps and model.predictors["y"].pooled
    designs = scatter(30, 1, a=(-0.3, 1.3), b=(0.8, 2.2))
    call = "(designs, predict) => designs.map((design) => [predict(design), predict.curves(design).flux])"
    script = f"([model, designs]) => {{ {predictor_script()}; return ({call})(designs, boilerlabPredictor(model)); }}"
    found = chromium.new_page(offline=True).evaluate(script, [model.to_dict(), designs.to_dict("records")])
    expected = model.predict(designs)
    assert [own["in_range"] for own, _ in found] == expected.in_range.tolist()
    ends = {"mean": "y", "lower": "y_lower", "upper": "y_upper"}
    for (end, column), curve in zip(ends.items(), model.predict_curve("flux", designs), strict=True):
        np.testing.assert_allclose([own["outputs"]["y"][end] for own, _ in found], expected[column], rtol=1e-4)
        np.testing.assert_allclose([flux[end] for _, flux in found], curve, rtol=1e-4)


@pytest.mark.browser
def test_the_script_knows_a_relation_that_all_training_designs_obey(scatter, chromium):
    table = scatter(20, a=(1, 2), b=(1, 2)).eval("c = 3 / (a * b)").eval("y = a + c")
    model = train(table, ["a", "b", "c"], ["y"])
    designs = [{"a": 1.4, "b": 1.5, "c": share * 3 / 2.1} for share in (1, 1.04, 0.96)]
    call = "designs.map(boilerlabPredictor(model)).map((found) => found.in_range)"
    script = f"([model, designs]) => {{ {predictor_script()}; return {call}; }}"
    assert chromium.new_page(offline=True).evaluate(script, [model.to_dict(), designs]) == [True, False, False]
