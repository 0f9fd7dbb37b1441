"""How far to trust a study's answer: the errors that it holds and lacks, and the cautions."""

from __future__ import annotations

from ...models._error_summary import of_prediction, of_run
from ...reports.page import Page
from ...reports.quantity import figures, percent
from ...reports.wording import counted, listed
from .digest import GOOD, POOR, ROUGH, Digest
from .trade_off import TradeOff


def add_trust(page: Page, digest: Digest, trade_off: TradeOff | None) -> None:
    page.text(_model_error(digest) or "The model's outputs are all constant.", lead="How far to trust it.")
    if not (digest.by_hand or digest.spec.case):
        page.bullets(_cfd_errors(digest, trade_off))
    _add_cautions(page, digest)


def _model_error(digest: Digest) -> str:
    model, modelled, text = digest.model, digest.graded(GOOD, ROUGH, POOR), ""
    if model and modelled:
        errors = listed(f"{digest.error(name)} in {digest.quantity(name).words}" for name in modelled[:6])
        coverage = sum(model.scores[name].coverage for name in modelled) / len(modelled)
        text = (
            f"On runs that it was not shown, the model's mean error was {errors}; "
            f"its 95\u00a0% intervals held {percent(coverage)} of the values. "
        )
    elif not model:
        text = "There is no model, so this report shows only the runs themselves. "
    if digest.by_hand:
        return text + "The error of the hand method itself is not included, and may well be far larger."
    if digest.spec.case:
        return text + "The errors of the case's own mesh and physical models are not included."
    return text.strip()


def _cfd_errors(digest: Digest, trade_off: TradeOff | None) -> list[str]:
    """The errors of the grid and of the physical models, at the best design or else at the most central run."""
    if digest.model and trade_off and trade_off.predicted:
        inputs = {name: trade_off.best[name] for name in digest.dimensions}
        outputs = {name: trade_off.best[name] for name in digest.model.outputs}
        return of_prediction(digest.model, inputs, outputs, "STUDY").sentences
    run = dict(digest.numbered)[trade_off.best_run] if trade_off and trade_off.best_run else digest.study.example
    return of_run(digest.part, run or digest.good[0]).sentences


def _add_cautions(page: Page, digest: Digest) -> None:
    model, study = digest.model, digest.study
    if model and (poor := digest.graded(POOR)):
        which = listed(f"{digest.quantity(name).words} (R² {figures(model.scores[name].r2, 2)})" for name in poor)
        remedy = "Do not choose a design by it: raise `samples` and run the study again, or narrow the ranges."
        page.note(f"It misses much of the variation in {which}. {remedy}", "bad", lead="The model is poor.")
    if model and len(digest.good) < digest.least_designs:
        few = f"{counted(len(digest.good), 'good run')} for {counted(len(digest.inputs), 'input')}"
        page.note(
            f"With {few}, even the model's error is uncertain. Aim for ten runs for each input.", lead="Few runs."
        )
    if model and digest.entangled:
        text = (
            f"The runs never vary {digest.words(digest.entangled)} separately, so their effects cannot be told apart."
        )
        page.note(text, lead="Inputs move together.")
    if digest.by_hand:
        remedy = ' Set `fidelity = "coarse"` to check it by CFD.' if digest.part.cfd or digest.part.solve else ""
        page.note(f"Every figure here comes from the hand method.{remedy}", lead="No CFD was run.")
    if len(digest.good) > 1 and (same := [name for name in digest.outputs if name not in digest.varying]):
        page.note(f"Every good run gave {digest.describe(digest.table[same].max(), same)}.", "", lead="Constant.")
    if failed := len(digest.runs) - len(digest.good):
        doubt = ", so predictions near a failed one are less sure than their intervals say" if model else ""
        page.note(f"Only good runs are used{doubt}.", lead=f"{counted(failed, 'run')} failed.")
    if warned := sum(bool(run.warnings) for run in digest.good):
        page.note(
            f"The commonest: {digest.warnings[0][1].rstrip('.')}.", lead=f"{counted(warned, 'good run')} gave warnings."
        )
    if pending := len(study.keys) - len(study.results):
        page.note(f"{counted(pending, 'design')} still to run.", lead="Unfinished.")
    for warning in study.warnings:
        page.note(f"{warning[:1].upper()}{warning[1:].rstrip('.')}.")
