"""The report's opening: the best design, what matters most, and how far to trust it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...reports.page import Cell, Fact, Page
from ...reports.quantity import percent
from ...reports.wording import listed
from ._design import anchor, design_text, link
from ._trust import add_trust
from .digest import GOOD, LEAST_COVERAGE, POOR, ROUGH, Digest
from .trade_off import NO_EFFECT, TradeOff, aim

_LITTLE_EFFECT = 0.01


def add_answer(page: Page, digest: Digest, trade_off: TradeOff | None) -> None:
    page.section("The answer")
    if not digest.good:
        causes = Counter(run.status for run in digest.runs).most_common()
        how = listed(f"{count:,} {status}" for status, count in causes) if causes else "none has finished"
        page.note(f"No run is good ({how}), so there is no model and no best design.", "bad", lead="No answer.")
        return
    if trade_off:
        _add_design(page, digest, trade_off)
        page.heading("What it gives")
    elif digest.rules.demands and digest.meeting_demands.empty:
        wanted = listed(f"`{rule}`" for rule in digest.rules.demands)
        page.note(
            f"No design was found that meets {wanted}. Relax that, or widen the ranges.", "bad", lead="No answer."
        )
    page.facts(_facts(digest, trade_off))
    if trade_off:
        page.text(_best(digest, trade_off), lead=f"{trade_off.title if trade_off.predicted else 'Best run'}.")
    if influences := _influences(digest):
        page.text(" ".join(influences), lead="What matters most.")
    add_trust(page, digest, trade_off)
    if trade_off:
        _add_choices(page, digest, trade_off)
    else:
        _add_extremes(page, digest)


def _add_design(page: Page, digest: Digest, trade_off: TradeOff) -> None:
    """The headline: the dimensions and conditions of the best design."""
    best, idle = trade_off.best, _idle(digest, trade_off)

    def remark(name: str) -> str:
        if name in digest.rules.derived:
            return "derived"
        if name in idle:
            return "made no difference"
        return "at the end of its range" if _on_edge(digest, name, best[name]) else ""

    which = f"the {trade_off.title.lower()}" if trade_off.predicted else f"the best run, no. {trade_off.best_run}"
    page.heading(f"What to build: {which}")
    quantities = map(digest.quantity, digest.dimensions)
    page.facts(Fact(each.title, each.text(best[each.name]), remark(each.name)) for each in quantities)
    page.include("design.html", text=design_text(digest, best), anchor=anchor(digest, best))


def _idle(digest: Digest, trade_off: TradeOff) -> list[str]:
    """The inputs that may take any value. One that a constraint could depend on is never called that."""
    free = trade_off.predicted and not (digest.rules.limits or digest.rules.demands)
    return digest.idle_inputs(trade_off.objectives, NO_EFFECT) if free else []


def _facts(digest: Digest, trade_off: TradeOff | None) -> list[Fact]:
    facts = []
    for name in trade_off.objectives if trade_off else digest.outputs[:2]:
        quantity, values = digest.quantity(name), digest.table[name]
        if trade_off:
            where = f"at the {trade_off.title.lower()}" if trade_off.predicted else f"in run {trade_off.best_run}"
            if ends := _cell(digest, name, trade_off.best).detail:
                where += f"; 95\u00a0%: {ends}"
            facts.append(Fact(quantity.title, quantity.text(trade_off.best[name]), where))
        else:
            facts.append(Fact(quantity.title, quantity.span(values.min(), values.max()), "over the good runs"))
    model, modelled = digest.model, digest.graded(GOOD, ROUGH, POOR)
    if model and modelled:
        weakest = min(
            modelled,
            key=lambda name: ((POOR, ROUGH, GOOD).index(digest.grades[name]), -model.scores[name].relative_error),
        )
        grade, words = digest.grades[weakest], digest.quantity(weakest).words
        detail = f"mean error {digest.error(weakest)} in {words}{', the least accurate' * (len(modelled) > 1)}"
        if (coverage := model.scores[weakest].coverage) < LEAST_COVERAGE:
            detail += f"; only {100 * coverage:.0f}\u00a0% of runs inside its interval"
        facts.append(
            Fact(
                f"Fit to {'the hand method' if digest.by_hand else 'CFD'}", grade.text.capitalize(), detail, grade.tone
            )
        )
    good, runs = len(digest.good), len(digest.runs)
    return [*facts, Fact("Good runs", f"{good:,} of {runs:,}", digest.method, "good" if good == runs else "warning")]


def _best(digest: Digest, trade_off: TradeOff) -> str:
    best = trade_off.best
    aims = listed(f"the {aim(digest, *objective)}" for objective in trade_off.objectives.items())
    gives = listed(
        f"{digest.quantity(name).words} {digest.quantity(name).text(best[name], kelvin=True)}"
        for name in trade_off.objectives
    )
    idle = _idle(digest, trade_off)
    chosen = [name for name in digest.inputs if name not in idle]
    if digest.rules.demands:
        aims += f" with {listed(f'`{rule}`' for rule in digest.rules.demands)}"
    text = f"{'To balance' if trade_off.conflicting else 'For'} {aims}, take {digest.describe(best, chosen)}"
    text += f"; {digest.words(idle)} made no difference{' in the hand method' * digest.by_hand}. " if idle else ". "
    if not trade_off.predicted:
        return text + f"Run {trade_off.best_run} gave {gives} there; a design that was not run may do better."
    text += f"The model gives {gives} there."
    if edges := [name for name in chosen if _on_edge(digest, name, best[name])]:
        text += f" This design is at the end of the range of {digest.words(edges)}, so a better one may lie beyond."
    return text


def _on_edge(digest: Digest, name: str, value: Any) -> bool:
    """Whether a value lies at an end of the study's range, beyond which the part itself would still allow it."""
    parameter = digest.part.parameter(name)
    if not parameter.numeric:
        return False
    low, high = digest.extent(name)
    return any(abs(value - end) < 0.005 * (high - low) for end in {low, high} - set(parameter.limits or ()))


def _influences(digest: Digest) -> list[str]:
    sentences = []
    for output, found in list(digest.trusted_indices.items())[:4]:
        first, *others = sorted(found["ST"], key=found["ST"].__getitem__, reverse=True)
        share = found["S1"][first]
        text = f"{digest.quantity(output).title} {_trend(digest, output, first)} {digest.quantity(first).words}"
        if others:
            text += f", which explains {percent(share) if share < 0.985 else 'nearly all'} of its variation"
            if found["S1"][others[0]] >= 0.1:
                text += f" ({digest.quantity(others[0]).words}: {percent(found['S1'][others[0]])})"
        sentences.append(f"{text}.")
    if idle := digest.idle_inputs(digest.graded(GOOD, ROUGH, POOR), _LITTLE_EFFECT):
        sentences.append(f"Over these ranges, {digest.words(idle)} made little difference.")
    return sentences


def _trend(digest: Digest, output: str, name: str) -> str:
    """Say that an output rises or falls only if it does so over the whole range, whatever the other inputs are."""
    starts, steps = digest.swept.head(20), 17
    if digest.model and name in digest.numeric_inputs and len(starts):
        values = np.linspace(*digest.extent(name), steps)
        designs = starts.iloc[np.arange(len(starts)).repeat(steps)].assign(**{name: np.tile(values, len(starts))})
        changes = np.diff(digest.model.means(designs, [output]).to_numpy().reshape(-1, steps))
        if abs(changes.sum()) > 0.96 * np.abs(changes).sum():
            return "rises with" if changes.sum() > 0 else "falls with"
    return "depends most on" if len(digest.inputs) > 1 else "depends on"


def _add_choices(page: Page, digest: Digest, trade_off: TradeOff) -> None:
    designs = {trade_off.title: trade_off.best} if trade_off.predicted else {}
    if trade_off.best_run:
        designs[f"Best run (no. {trade_off.best_run})"] = digest.table.loc[trade_off.best_run].to_dict()
    for name, goal in trade_off.objectives.items() if trade_off.conflicting else ():
        designs[f"For the {aim(digest, name, goal)}"] = trade_off.extreme(name)
    names = dict.fromkeys([*digest.dimensions, *trade_off.objectives, *digest.outputs])
    caption = (
        "Beneath a prediction is its 95\u00a0% interval, unless that is too narrow to show."
        if trade_off.predicted
        else ""
    )
    if trade_off.predicted and not digest.spec.case:
        caption += " In the study's folder, `boilerlab optimize . --confirm` checks the choice by a real run."
    rows = [[digest.quantity(name).label, *(_cell(digest, name, each) for each in designs.values())] for name in names]
    if digest.model:
        rows.append(["", *(link(digest, each) for each in designs.values())])
    page.table(["", *designs], rows, caption=caption)


def _cell(digest: Digest, name: str, design: Mapping[str, Any]) -> Cell:
    quantity = digest.quantity(name)
    ends = [quantity.number(design[end]) for end in (f"{name}_lower", f"{name}_upper") if end in design]
    return Cell(quantity.number(design.get(name)), detail=" to ".join(ends) if len(set(ends)) > 1 else "")


def _add_extremes(page: Page, digest: Digest) -> None:
    rows = []
    for name in digest.varying:
        quantity, values = digest.quantity(name), digest.table[name]
        for word, number in (("lowest", values.idxmin()), ("highest", values.idxmax())):
            design = digest.table.loc[number]
            inputs = (digest.quantity(each).number(design[each]) for each in digest.inputs)
            rows.append([f"{quantity.title}, {word}", quantity.text(values[number]), *inputs, number])
    page.table(["", "Value", *(digest.quantity(name).label for name in digest.inputs), "Run"], rows)
