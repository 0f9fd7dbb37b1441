"""The model's cross-validated accuracy, and its Sobol indices."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...reports.chart import BLUE, RED, Chart, thinned
from ...reports.page import Page
from ...reports.quantity import figures, percent
from .digest import CONSTANT, GOOD, GOOD_R2, LEAST_COVERAGE, POOR, ROUGH, ROUGH_R2, Digest

_MOST_POINTS, _MOST_BARS = 300, 12


def add_accuracy(page: Page, digest: Digest) -> None:
    model = digest.model
    if not model or not digest.graded(GOOD, ROUGH, POOR):
        return
    page.section("Model accuracy")
    page.text(
        "The model is a Gaussian process for each output. To test it, the runs were split into groups. Each group was "
        "then predicted by a model that was fitted without it."
    )
    if any(predictor.pooled for predictor in model.predictors.values()):
        page.text(
            "It also learnt from the runs on coarser meshes. The table gives the worse of its scores with those runs "
            f"and without them; the charts show the {digest.spec.fidelity} mesh alone."
        )
    rows: list[list[object]] = []
    for name, score in model.scores.items():
        quantity, r2 = digest.quantity(name), f"{score.r2:.4f}" if score.r2 > 0 else figures(score.r2, 2)
        scores = [r2, digest.error(name), quantity.difference(score.rmse), percent(score.coverage)]
        rows.append([quantity.title, digest.grades[name], *(["–"] * 4 if score.constant else scores)])
    page.table(
        ["Output", "Model", "R²", "Mean error", "RMS error", "In the 95\u00a0% interval"],
        rows,
        caption=f"Good: R² of {GOOD_R2} or more, {percent(LEAST_COVERAGE)} or more inside the interval, and at least "
        f"{digest.least_designs} designs. Poor: R² under {ROUGH_R2}.",
        cards=True,
    )
    page.charts(_parity(digest, name, model.validation(name)) for name in digest.graded(GOOD, ROUGH, POOR))


def _parity(digest: Digest, name: str, held: pd.DataFrame) -> Chart:
    """A parity plot. Where the intervals are too short to see, an inset enlarges the errors."""
    quantity, shown = digest.quantity(name), held.iloc[thinned(len(held), _MOST_POINTS)]
    unit = f", {quantity.unit}" if quantity.unit else ""
    source = "Hand calculation" if digest.by_hand else "CFD"
    caption = f"A sample of {len(shown)} runs." if len(shown) < len(held) else ""
    chart = Chart(quantity.title, source + unit, f"Model{unit}", caption=caption)
    errors = Chart("Error, K" if quantity.offset else f"Error{unit}")
    observed, predicted, lower, upper = quantity(shown[["observed", "predicted", "lower", "upper"]]).T
    inside = (lower <= observed) & (observed <= upper)
    for rows, label, colour in ((inside, "in its 95 % interval", BLUE), (~inside, "outside", RED)):
        if rows.any():
            x, y, low, high = observed[rows], predicted[rows], lower[rows], upper[rows]
            chart.points(x, y, label, lower=low, upper=high, colour=colour)
            errors.points(x, y - x, lower=low - x, upper=high - x, colour=colour, size=2.5)
    reach = max((upper - observed).max(), (observed - lower).max()) / np.ptp(observed)
    return chart.inset(errors.level(0)).diagonal() if 1e-6 < reach < 0.1 else chart.diagonal()


def add_sensitivity(page: Page, digest: Digest) -> None:
    indices = {name: found for name, found in digest.study.sensitivity.items() if digest.grades.get(name) != CONSTANT}
    if not digest.model or len(digest.model.inputs) < 2 or not indices or digest.entangled:
        return
    page.section("Sensitivity")
    page.text(
        "Sobol indices of the model: the share of each output's variance that an input causes alone (first order), "
        "and with its interactions (total). They hold for these ranges, with the inputs varied independently and "
        "evenly. The whiskers are 95\u00a0% of the sampling error; the model's own error comes on top."
    )
    page.charts(_bars(digest, name, found) for name, found in indices.items())


def _bars(digest: Digest, output: str, found: dict[str, dict[str, float]]) -> Chart:
    names = sorted(found["ST"], key=found["ST"].__getitem__, reverse=True)[:_MOST_BARS]
    caption = "The model of this output is poor, so these shares may be wrong." if digest.grades[output] == POOR else ""
    values, errors = (
        {
            title: [100 * found[kind + end][name] for name in names]
            for title, kind in (("alone", "S1"), ("with interactions", "ST"))
        }
        for end in ("", "_conf")
    )
    chart = Chart(digest.quantity(output).title, "Share of the variance, %", caption=caption)
    return chart.bars([digest.quantity(name).words for name in names], values, errors).draw(
        lambda axes: axes.set_xlim(0, 104)
    )
