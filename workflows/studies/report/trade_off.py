"""The best designs, by the model where it can be trusted and else among the runs; the sweep and the Pareto front."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from ....surrogate.optimum import Infeasible, pareto_front
from ...models.optimizing import Optimum, find_optimum
from ...reports.chart import BLUE, GREY, INK, ORANGE, Chart
from ...reports.page import Page
from ...reports.wording import listed
from ._design import link
from .digest import GOOD, POOR, ROUGH, Digest

NO_EFFECT = 1e-4
"""An input with a smaller share of every objective's variance may take any value."""
_FRONT_ROWS = 15


@dataclass(frozen=True)
class TradeOff:
    """The best designs for a study's objectives."""

    objectives: dict[str, str]
    front: pd.DataFrame
    """The designs that no other beats in every objective."""
    predicted: bool
    """Whether `front` and `best` come from the model. If not, they are runs."""
    best: dict[str, Any]
    best_run: int | None
    """The number of the best run. It is None if no run meets the study's constraints."""

    @property
    def conflicting(self) -> bool:
        """False if one design is best in everything."""
        return len(self.front[list(self.objectives)].drop_duplicates()) > 1

    @property
    def title(self) -> str:
        return "Best compromise" if self.conflicting else "Best design"

    def extreme(self, name: str) -> dict[str, Any]:
        values = self.front[name].to_numpy()
        at = values.argmax() if self.objectives[name] == "max" else values.argmin()
        return dict(self.front.iloc[[at]].to_dict("records")[0])


def find_trade_off(digest: Digest) -> TradeOff | None:
    """Find the best designs. It gives None if no objective varies, or if no design meets the study's constraints."""
    objectives = {name: goal for name, goal in digest.part.objectives.items() if name in digest.varying}
    if not objectives:
        return None
    among_runs = None
    if len(runs := digest.meeting_demands.dropna(subset=list(objectives))):
        front = _unbeaten(runs, objectives)
        best = Optimum(front.assign(**{"run number": front.index}), objectives, [], []).best
        number = int(best.pop("run number"))
        among_runs = TradeOff(objectives, front, False, best, number)
    demanded = {name for rule in digest.rules.demands for name in rule.names if name in digest.grades}
    if digest.model and set(objectives) <= set(digest.graded(GOOD, ROUGH)) and not demanded & {*digest.graded(POOR)}:
        with suppress(Infeasible):
            optimum = find_optimum(digest.model, objectives)
            designs = [digest.completed(design) for design in optimum.designs.to_dict("records")]
            front = optimum.designs.assign(**{name: [each[name] for each in designs] for name in digest.dimensions})
            best = replace(optimum, designs=front).best
            return TradeOff(objectives, front, True, best, among_runs.best_run if among_runs else None)
    return among_runs


def _unbeaten(designs: pd.DataFrame, objectives: dict[str, str]) -> pd.DataFrame:
    signs = [-1 if goal == "max" else 1 for goal in objectives.values()]
    return designs[pareto_front(designs[list(objectives)].to_numpy(float) * signs)]


def aim(digest: Digest, name: str, goal: str) -> str:
    return f"{'highest' if goal == 'max' else 'lowest'} {digest.quantity(name).words}"


def add_trade_off(page: Page, digest: Digest, trade_off: TradeOff | None) -> None:
    if trade_off and trade_off.conflicting:
        page.section("Pareto front")
        among = "by the model" if trade_off.predicted else "among the runs"
        aims = listed(f"the {aim(digest, *objective)}" for objective in trade_off.objectives.items())
        page.text(
            f"No design has {aims} at once. Along the front, found {among}, one improves only at the cost of another. "
            "The compromise is the design nearest to the best of each, when each is scaled by its span on the front; "
            "your own costs may favour another."
        )
        pairs = list(combinations(trade_off.objectives, 2))[:3]
        page.charts([*(_front_chart(digest, trade_off, x, y) for y, x in pairs), *_path_chart(digest, trade_off)])
        _add_front_table(page, digest, trade_off)


def add_sweep(page: Page, digest: Digest) -> None:
    if len(digest.good) > 2 and digest.varying and digest.numeric_inputs:
        page.section("Sweep")
        if len(digest.inputs) > 1:
            page.text("Each output against the input that moves it most. The spread comes from the other inputs.")
        page.charts(_sweep_chart(digest, name, _leading(digest, name)) for name in digest.varying)


def _front_chart(digest: Digest, trade_off: TradeOff, x: str, y: str) -> Chart:
    across, up = digest.quantity(x), digest.quantity(y)
    front = trade_off.front.sort_values(x)
    wide = bool(digest.table[x].max() > 30 * digest.table[x].min() > 0 and front[x].min() > 0)
    corner = f"{'upper' if trade_off.objectives[y] == 'max' else 'lower'} "
    corner += "right" if trade_off.objectives[x] == "max" else "left"
    caption = f"Better is towards the {corner}."
    chart = Chart(f"{up.title} against {across.words}", across.label, up.label, caption=caption, log_x=wide)
    if trade_off.predicted and len(digest.swept):
        chart.points(across(digest.swept[x]), up(digest.swept[y]), "model's sweep", colour=GREY, size=2.5)
    chart.points(across(digest.table[x]), up(digest.table[y]), "runs", colour=BLUE, size=4)
    if trade_off.predicted and len(trade_off.objectives) == 2:
        chart.band(across(front[x]), up(front[f"{y}_lower"]), up(front[f"{y}_upper"]), colour=ORANGE)
        chart.line(across(front[x]), up(front[y]), "Pareto front", colour=ORANGE)
    else:
        chart.points(across(front[x]), up(front[y]), "Pareto front", colour=ORANGE, size=5)
    return chart.points(across(trade_off.best[x]), up(trade_off.best[y]), "compromise", colour=INK, marker="*", size=13)


def _path_chart(digest: Digest, trade_off: TradeOff) -> list[Chart]:
    """What to change in order to move along the front."""
    along = digest.quantity(next(iter(trade_off.objectives)))
    front = trade_off.front.sort_values(along.name)
    caption = "An input that stays at 0 or 100 % is best at that end of its range, whatever the trade."
    chart = Chart("The designs along the front", along.label, "Position in its range, %", caption=caption)
    idle = digest.idle_inputs(trade_off.objectives, NO_EFFECT)
    names = [name for name in digest.numeric_inputs if name not in idle][:8]
    for name in names:
        low, high = digest.extent(name)
        chart.points(
            along(front[along.name]), 100 * (front[name] - low) / (high - low), digest.quantity(name).words, size=3.5
        )
    return [chart.draw(lambda axes: axes.set_ylim(-5, 105))] if trade_off.predicted and len(names) > 1 else []


def _add_front_table(page: Page, digest: Digest, trade_off: TradeOff) -> None:
    front = trade_off.front.sort_values(next(iter(trade_off.objectives)))
    shown = front.iloc[np.unique(np.linspace(0, len(front) - 1, _FRONT_ROWS).round().astype(int))]
    quantities = [digest.quantity(name) for name in (*trade_off.objectives, *digest.dimensions)]
    page.table(
        ["", *(quantity.label for quantity in quantities)],
        [
            [link(digest, row), *(quantity.number(row[quantity.name]) for quantity in quantities)]
            for row in shown.to_dict("records")
        ],
        caption=f"{len(shown)} of the {len(front)} designs found along the front." if len(shown) < len(front) else "",
    )


def _leading(digest: Digest, output: str) -> str:
    """The numeric input that matters most to `output`: by the model or, without one, by rank correlation."""
    names, totals = digest.numeric_inputs, digest.study.sensitivity.get(output, {}).get("ST")
    totals = totals or digest.table[[output, *names]].corr("spearman")[output].abs().fillna(0).to_dict()
    return max(names, key=lambda name: totals.get(name, 0))


def _sweep_chart(digest: Digest, output: str, along: str) -> Chart:
    across, up = digest.quantity(along), digest.quantity(output)
    chart = Chart(up.title, across.label, up.label)
    if output in digest.graded(GOOD, ROUGH) and len(digest.swept):
        chart.points(across(digest.swept[along]), up(digest.swept[output]), "model's sweep", colour=GREY, size=2.5)
    return chart.points(across(digest.table[along]), up(digest.table[output]), "runs", colour=BLUE, size=4)
