"""Outputs along a coordinate, such as the heat flux along a wall."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...reports.chart import BLUE, GREEN, GREY, ORANGE, Chart, thinned
from ...reports.page import Page
from ...reports.quantity import percent
from .digest import Digest
from .trade_off import TradeOff

_MOST_CURVES = 40


def add_curves(page: Page, digest: Digest, trade_off: TradeOff | None) -> None:
    page.section("Curves")
    page.charts(_charts(digest, trade_off.best_run if trade_off else None))


def _charts(digest: Digest, best: int | None) -> Iterator[Chart]:
    for x, y in digest.part.curves:
        curves = {
            number: run.curves
            for number, run in digest.numbered
            if run.good and run.curves.get(y.name) and x.name in run.curves
        }
        if not curves:
            continue
        across, up, numbers = digest.quantity(x.name), digest.quantity(y.name), list(curves)
        shown = [numbers[at] for at in thinned(len(numbers), _MOST_CURVES)]
        means = {number: np.mean(curve[y.name]) for number, curve in curves.items()}
        which = "every good run" if shown == numbers else f"{len(shown)} of {len(numbers):,} good runs"
        caption = f"{y.description or up.title}. In grey, {which}."
        if digest.model and y.name in digest.model.curves:
            error = digest.model.curves[y.name].relative_error
            in_kelvin = up.difference(error * float(np.mean(list(means.values()))))
            caption += f" The model's mean error is {in_kelvin if digest.in_kelvin(y.name) else percent(error)}."
        chart = Chart(up.title, across.label, up.label, caption=caption)
        for number in shown:
            chart.line(across(curves[number][x.name]), up(curves[number][y.name]), colour=GREY, width=0.6)
        lowest, highest = min(means, key=means.__getitem__), max(means, key=means.__getitem__)
        for picked, title, colour in (
            (lowest, "lowest", GREEN),
            (highest, "highest", BLUE),
            (best, "best run", ORANGE),
        ):
            if picked is not None and picked in curves:
                chart.line(
                    across(curves[picked][x.name]), up(curves[picked][y.name]), f"{title}, no. {picked}", colour=colour
                )
        yield chart
