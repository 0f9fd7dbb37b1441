"""From a study's runs to its products: the table, the model, its sensitivities and sweep, and the report."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

from ... import surrogate
from ..batch.space import Range
from ..batch.store import FULL_DISK, MODEL, REPORT, RESULTS, SENSITIVITY, SWEEP, VERSION
from ..core.files import to_json, write_atomically
from .study import Study

if TYPE_CHECKING:
    from ...surrogate import Model


def write_results(study: Study) -> None:
    """Record the study as far as it has come, with the table of its finished runs."""
    study.save()
    if study.results:
        surrogate.write_table(study.table, study.folder / RESULTS)


def finish(study: Study, model: Model | None = None) -> Study:
    """Write the products, up to the study's `stop_after`. The model is trained here unless it is given.

    The table comes first. A later step that fails does not keep the others from being tried, and raises at the end.
    """
    spec, study = study.spec, replace(study, warnings=[*study.warnings, *_no_effect(study)])
    write_results(study)
    errors: dict[str, Exception] = {}

    @contextmanager
    def step(product: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if isinstance(error, OSError) and error.errno in FULL_DISK:
                raise
            message = f"{product} could not be made: {type(error).__name__}: {error}"
            errors[message] = error
            study.warnings.append(message)

    if spec.stop_after != "table":
        with step(MODEL):
            if model := model or _train(study):
                model.save(study.folder / MODEL)
        if model:
            with step(SENSITIVITY):
                indices = {"version": VERSION, "outputs": surrogate.sensitivity(model)}
                write_atomically(study.folder / SENSITIVITY, to_json(indices))
        if model and spec.sweep:
            with step(SWEEP):
                from ..models.predicting import can_exist

                allowed = (
                    None if spec.table else can_exist(model)
                )  # between a table's rows, hardly any design may exist
                swept = surrogate.sweep(model, spec.sweep, allowed=allowed)
                surrogate.write_table(swept, study.folder / SWEEP, figures=7)
    if study.warnings:
        study.save()
    if spec.stop_after == "report" and study.results:
        with step(REPORT):
            from .report.sections import write_report

            write_report(study)
    for message, error in errors.items():
        study.save()
        raise RuntimeError(f"{message}; the runs are stored, and {study.folder / RESULTS} is complete") from error
    return study


def _no_effect(study: Study) -> list[str]:
    """A user's commands may overwrite the varied file, as restoring ``0`` from ``0.orig`` does."""
    good = [run for run in study.results if run.good]
    differ = any(run.inputs != good[0].inputs for run in good)
    if study.spec.case and differ and all(run.outputs == good[0].outputs for run in good):
        return ["every design gave the same outputs; check that the commands use the varied files and entries"]
    return []


def _train(study: Study) -> Model | None:
    from ..models import train_runs

    spec = study.spec
    runs = [run for run in study.results if run.fidelity == spec.fidelity]
    ranges = {name: (axis.low, axis.high) for name, axis in spec.vary.items() if isinstance(axis, Range)}
    try:
        model = train_runs(study.part, runs, list(spec.vary), spec.outputs, ranges)
    except ValueError as error:
        study.warnings.append(f"no model was trained: {error}")
        return None
    if "outputs" in spec.data:
        absent = [name for name in spec.outputs if name not in model.outputs]
        study.warnings.extend(f"{name} has no model: the runs do not give it" for name in absent)
    return model
