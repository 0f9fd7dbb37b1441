"""Training a model on a table."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .curves import Curve
from .inputs import Input, encode, log_bends
from .model import Model
from .region import Region
from .samples import design_numbers, is_constant
from .scoring import fit_and_validate
from .tables._outcomes import status_headers, succeeded
from .tables._runs import described, training_rows
from .tables._table import open_table
from .tables.columns import find_column, holds_categories, label, numbers, place
from .tables.text import fold
from .threads import one_thread

MIN_DESIGNS = 3
MAX_DESIGN_ROWS = 200_000
MAX_INPUT_COLUMNS = 60
MAX_LEVELS = 20
MAX_COARSENESS = 2


def train(
    table: pd.DataFrame | str | Path,
    inputs: Sequence[str],
    outputs: Sequence[str],
    *,
    ranges: Mapping[str, tuple[float, float]] | None = None,
    integers: Collection[str] = (),
    curves: Mapping[str, Sequence[Any]] | None = None,
    cheaper: Model | None = None,
    groups: Sequence[str] = (),
    coarseness: Sequence[int] | None = None,
    units: Mapping[str, str] | None = None,
    defaults: Mapping[str, Any] | None = None,
    fixed: Mapping[str, Any] | None = None,
    metadata: Mapping[str, Any] | None = None,
) -> Model:
    """Train a model of `outputs`, and cross-validate it. Rows that failed or have empty cells are skipped and counted.

    `table` is a data frame, or a file. The model keeps a file's units, and warns of what was left out of it.

    `ranges` are the ranges that the designs were drawn from; by default, the table's extremes. `curves` holds one
    sequence of numbers, or None, for each row.

    `cheaper` is a model of the same inputs at a cheaper fidelity. The new model learns the correction to it, and keeps
    a copy of it. `groups` are outputs of the cheaper model on which that correction is likely to depend, such as a
    blockage. `coarseness` says for each row how many meshes coarser than the predicted one it was solved on; the mesh
    is then learnt like one more input. The remaining options are only stored.
    """
    _check_lists(inputs, outputs)
    notes: list[str] = []
    if not isinstance(table, pd.DataFrame):
        source = open_table(table, expect=[*inputs, *outputs])
        units = {**(cheaper.units if cheaper else {}), **(units or {})}
        declared = (metadata or {}).get("differences", ())
        table, stated = training_rows(source, inputs, outputs, units=units, differences=declared)
        units, notes = units | stated, source.notes
        metadata = {**(metadata or {}), **described(source, inputs, stated, declared)}
    _check_names(table, inputs, outputs)
    if groups and not cheaper:
        raise ValueError("groups: they are outputs of a cheaper fidelity's model; give that model too")
    guides = [cheaper.predictors[cheaper.output(name)] for name in groups] if cheaper else []
    meshes = np.zeros(len(table)) if coarseness is None else np.asarray(coarseness, dtype=float)
    if meshes.shape != (len(table),) or not np.isin(meshes, range(MAX_COARSENESS + 1)).all():
        raise ValueError(f"coarseness: give one whole number from 0 to {MAX_COARSENESS} for each row")
    usable = _not_failed(table, [*inputs, *outputs], notes)
    targets = {name: _masked(table, name, usable) for name in outputs}
    usable &= np.isfinite(list(targets.values())).any(0)
    for name in inputs:
        column = table[find_column(table, name)]
        known = [bool(label(cell)) for cell in column] if holds_categories(column) else None
        usable[usable] = np.array(known)[usable] if known else np.isfinite(numbers(table[usable], name))
    rows = np.flatnonzero(usable)
    _check_enough("the table", len(rows), len(table))
    kept = table.iloc[rows]
    entries = tuple(_describe(kept, name, (ranges or {}).get(name), name in integers) for name in inputs)
    if cheaper:
        entries = _scaled_as(cheaper, entries)
    points = encode(entries, [entry.read(kept) for entry in entries])
    if points.shape[1] > MAX_INPUT_COLUMNS:
        raise ValueError(f"the inputs and their categories number over {MAX_INPUT_COLUMNS}; use fewer")
    bends, meshes = log_bends(entries), meshes[rows]
    fine = meshes == 0

    fits = {}
    with one_thread():
        for name, values in targets.items():
            has = np.isfinite(values[rows])
            _check_enough(name, _designs(points[has & fine]), len(table))
            below = (cheaper.predictors[name], cheaper.held_out[name]) if cheaper and name in cheaper.outputs else None
            folds = 10 if len(outputs) <= 8 else 5
            predictor, held, score = fit_and_validate(
                points[has], values[rows][has], bends, cheaper=below, groups=guides, coarseness=meshes[has], folds=folds
            )
            fits[name] = predictor, replace(held, row=rows[has][held.row]), score
        shaped = {
            name: _fit_curve(name, [each[row] for row in rows[fine].tolist()], points[fine], bends)
            for name, each in (curves or {}).items()
        }

    numeric = np.repeat([not entry.levels for entry in entries], [entry.width for entry in entries])
    model = Model(
        inputs=entries,
        predictors={name: fit[0] for name, fit in fits.items()},
        held_out={name: fit[1] for name, fit in fits.items()},
        scores={name: fit[2] for name, fit in fits.items()},
        region=Region.around(points, np.flatnonzero(numeric)),
        curves=shaped,
        skipped=len(table) - len(rows),
        units=dict(units or {}),
        defaults=dict(defaults or {}),
        fixed=dict(fixed or {}),
        metadata=dict(metadata or {}),
    )
    return replace(model, warnings=[*notes, *_warnings(model, table, cheaper)])


def _check_lists(inputs: Sequence[str], outputs: Sequence[str]) -> None:
    if not inputs or not outputs or isinstance(inputs, str) or isinstance(outputs, str):
        raise ValueError("give a list of at least one input, and a list of at least one output")


def _check_names(table: pd.DataFrame, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    if len(table) > MAX_DESIGN_ROWS:
        raise ValueError(f"the table has {len(table):,} rows; train on at most {MAX_DESIGN_ROWS:,}")
    columns = [find_column(table, name) for name in (*inputs, *outputs)]
    for position, column in enumerate(columns):
        if column in columns[:position]:
            raise ValueError(f"{column} is named twice; a column is one input or one output")
    added = {"in_range", *(f"{name}_{end}" for name in outputs for end in ("lower", "upper"))}
    if clash := added & {*inputs, *outputs}:
        raise ValueError(f"predictions add a column named {min(clash)}; rename that column of the table")


def _not_failed(table: pd.DataFrame, used: Sequence[str], notes: list[str]) -> np.ndarray:
    """Which rows no status column marks as failed."""
    usable = np.ones(len(table), dtype=bool)
    for header in status_headers(map(str, table.columns), [find_column(table, name) for name in used]):
        usable &= succeeded(header, list(map(label, table[header])), notes)
    return usable


def _masked(table: pd.DataFrame, name: str, usable: np.ndarray) -> np.ndarray:
    values = np.full(len(table), np.nan)
    values[usable] = numbers(table[usable], name, words_are_missing=True)
    if np.nanmax(np.abs(values), initial=0) > 1e100:
        raise ValueError(f"{name} has a value above 1e100, as a diverged run would; remove that row")
    return values


def _designs(points: np.ndarray) -> int:
    return int(design_numbers(points).max()) + 1 if points.size else min(len(points), 1)


def _check_enough(what: str, designs: int, rows: int) -> None:
    if designs < MIN_DESIGNS:
        found = f"{what} has numbers for {designs} distinct good design(s) in {rows} row(s)"
        raise ValueError(f"{found}; a model needs at least {MIN_DESIGNS}, and about ten for each input")


def _describe(table: pd.DataFrame, name: str, declared: tuple[float, float] | None, integer: bool) -> Input:
    column = table[find_column(table, name)]
    if holds_categories(column):
        levels = {fold(level): level for level in map(label, column[::-1])}
        if len(levels) > MAX_LEVELS:
            raise ValueError(
                f"{name} holds {len(levels)} different words; an input is numbers, or at most {MAX_LEVELS}"
            )
        return Input(name, levels=tuple(levels[key] for key in sorted(levels)))
    values = numbers(table, name)
    low, high = float(values.min()), float(values.max())
    if is_constant(values):
        return Input(name, low, low, integer=integer)
    if declared:
        return Input(name, min(low, float(declared[0])), max(high, float(declared[1])), integer=integer)
    # Scattered designs stop short of the range that they were drawn from by about one gap between them.
    return Input(name, low, high, integer=integer, slack=min(1 / len(values), 0.04))


def _scaled_as(cheaper: Model, own: Sequence[Input]) -> tuple[Input, ...]:
    if sorted(cheaper.input_names) != sorted(entry.name for entry in own):
        raise ValueError(f"the cheaper model has the inputs {', '.join(cheaper.input_names)}; use the same")
    return cheaper.inputs


def _fit_curve(name: str, curves: Sequence[Any], points: np.ndarray, bends: np.ndarray) -> Curve:
    has = np.array([np.ndim(curve) == 1 and len(curve) > 0 and bool(np.isfinite(curve).all()) for curve in curves])
    _check_enough(name, _designs(points[has]), len(curves))
    kept = list(compress(curves, has))
    if len({len(curve) for curve in kept}) > 1:
        raise ValueError(f"the curves of {name} differ in length; give every design the same number of points")
    return Curve.fit(points[has], np.array(kept, dtype=float), bends)


def _warnings(model: Model, table: pd.DataFrame, cheaper: Model | None) -> list[str]:
    rows = len(table) - model.skipped
    found = [f"skipped {model.skipped} row(s) that failed or have empty cells"] if model.skipped else []
    found += [
        f"the input {entry.name} is constant, so its effect is unknown" for entry in model.inputs if entry.constant
    ]
    for name, score in model.scores.items():
        if score.rows < rows:
            found.append(f"{name}: skipped {rows - score.rows} more row(s) without a number for it")
        if score.constant:
            found.append(f"the output {name} is constant")
        elif score.r2 < 0.5:
            found.append(f"{name} is poorly predicted (cross-validated R² {score.r2:.2f}); add designs or inputs")
        if cheaper and not score.constant and not model.predictors[name].link:
            found.append(f"{name}: the cheaper fidelity does not help, and is not used")
        if (row := model.held_out[name].outlier()) is not None:
            found.append(f"{name}, {place(table, row)}: the value is far from what the other rows suggest; check it")
    return found
