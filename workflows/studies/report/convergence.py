"""How well the CFD runs settled and balanced."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...core.options import EXTRAPOLATED
from ...core.result import Result
from ...reports.chart import Chart
from ...reports.page import Page
from ...reports.quantity import figures, percent
from ...reports.wording import duration
from .digest import Digest

_FLOOR = 1e-5
"""Per cent; what is smaller is drawn here, so that a logarithmic axis can hold it."""


def add_convergence(page: Page, digest: Digest) -> None:
    good = digest.good
    if digest.by_hand or not good:
        return
    page.section("Convergence")
    if digest.spec.case:
        page.text("A run counts as good when its commands succeed and each output that has a history has settled.")
    else:
        tolerance = percent(digest.spec.options.tolerance)
        subject = "STUDY.toml" if "geometry" in digest.spec.data else digest.part.name
        mesh = f"That bounds the error of iteration, not of the mesh: `boilerlab gci {subject}` measures that."
        if digest.spec.fidelity == EXTRAPOLATED:
            mesh = "The figures below are those of the coarse mesh."
        page.text(
            f"A run counts as good when its outputs have stopped moving, to within {tolerance}, "
            f"and its balances close. {mesh}"
        )
    balances = [name for name in good[0].outputs if name.endswith("_imbalance")]
    measures: list[tuple[str, Callable[[float], str], list[float]]] = [
        ("Iterations", figures, [run.iterations for run in good if run.iterations]),
        ("CPU time", duration, [run.cpu_seconds for run in good]),
        (
            "Last movement of the outputs",
            percent,
            [max(run.iteration_error.values()) for run in good if run.iteration_error],
        ),
        *((digest.quantity(name).title, percent, _sizes(good, name)) for name in balances),
        ("Cells", lambda count: figures(round(count), 7), _sizes(good, "cells")),
        ("Mean y+", lambda value: figures(value, 2), _sizes(good, "y_plus_mean")),
        ("Largest y+", lambda value: figures(value, 2), _sizes(good, "y_plus_max")),
    ]
    rows = [[title, *map(show, np.percentile(values, [0, 50, 100]))] for title, show, values in measures if values]
    page.table(["Over the good runs", "Least", "Median", "Most"], rows)
    traced = [(number, run) for number, run in digest.numbered if run.good and has_history(run)]
    if traced:
        number, slowest = max(traced, key=lambda entry: entry[1].iterations)
        charts = [history_chart(digest, slowest, f"The outputs of the slowest run, no. {number}")]
        if watched := [name for name in balances if name in slowest.history]:
            charts.append(Chart(f"The balances of run {number}", "Iteration", "Imbalance, %", log_y=True))
            for name in watched:
                sizes = np.maximum(100 * np.abs(_trace(slowest, name)), _FLOOR)
                charts[-1].line(slowest.history["iteration"], sizes, digest.quantity(name).words)
        page.charts(charts)


def has_history(run: Result) -> bool:
    return len(run.history.get("iteration", ())) > 2


def history_chart(digest: Digest, run: Result, title: str) -> Chart:
    """How much each watched output changed from one check to the next."""
    chart = Chart(title, "Iteration", "Change since the last check, %", log_y=True)
    for name in [name for name in run.history if name != "iteration" and not name.endswith("_imbalance")][:8]:
        values = _trace(run, name)
        with np.errstate(all="ignore"):
            change = 100 * np.abs(np.diff(values)) / np.maximum(np.abs(values[1:]), np.abs(values[:-1]))
        chart.line(run.history["iteration"][1 : len(values)], np.maximum(change, _FLOOR), digest.quantity(name).words)
    return chart


def _trace(run: Result, name: str) -> np.ndarray:
    return np.array(run.history[name], dtype=float)


def _sizes(runs: list[Result], name: str) -> list[float]:
    return [abs(run.outputs[name]) for run in runs if name in run.outputs]
