"""Predicting every row of a user's table."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...surrogate import Model
from ...surrogate.tables._headers import split_suffix, unit_of
from ...surrogate.tables._runs import days
from ...surrogate.tables._table import Table, open_table
from ...surrogate.tables.cells import typed_column
from ..core._columns import checked, read_parameter, report_refused
from ..core.parameters import fold
from ._study_part import derived_columns
from ._values import input_parser, is_same, never_varied, parse_values, quantity_of, show
from .store import load_model, part_of


def predict_table(
    model: Model, path: str | Path, values: Mapping[str, object] | None = None, *, sheet: str | None = None
) -> tuple[pd.DataFrame, list[str]]:
    """A file's table with the predictions added, and warnings. `values` are inputs that hold for every row.

    A column that is named like an output is kept as ``y_given``. A row that the part refuses gets no numbers, and the
    cause is in a column ``reason``.
    """
    table = open_table(path, expect=[*model.input_names, *model.fixed], sheet=sheet)
    headers = {name: header for name in (*model.input_names, *model.fixed) if (header := table.find(name, only=True))}
    model = load_model(model, {name: table.columns[header] for name, header in headers.items()} | dict(values or {}))
    settings = parse_values(model, values or {})
    refused: dict[int, str] = {}
    given = {name: _column(model, table, name, header, refused) for name, header in headers.items()}
    constants, warnings = _constants(model, table, headers, settings)
    _check_rows(model, given, constants, refused, len(table))
    index = pd.Index(table.lines, name="line")
    answered = np.array([at not in refused for at in range(len(table))])
    designs = pd.DataFrame(given | constants, index=index)[model.input_names]
    designs = designs.astype({entry.name: object if entry.levels else float for entry in model.inputs})
    empty = designs.isna().any(axis=1).to_numpy() & answered
    answered &= ~empty
    found = _predictions(model, designs[answered]).reindex(index)
    found["in_range"] = found["in_range"].eq(True)
    for name in [name for name in model.fixed if name in given]:
        differs = answered & [cell is not None and not is_same(cell, model.fixed[name]) for cell in given[name]]
        if differs.any():
            found["in_range"] &= ~differs
            warnings.append(f"{never_varied(model, name)}; {differs.sum()} row(s) differ, which the predictions ignore")
    derived = _derived(model, table, designs[answered], found, warnings)
    if empty.any():
        first = index[empty.argmax()]
        warnings.append(f"{empty.sum()} row(s) have an empty input, and so no prediction; the first is line {first}")
    if outside := int((~found["in_range"] & answered).sum()):
        warnings.append(f"{outside} of {len(table)} design(s) lie outside the training region; see the column in_range")
    if refused:
        found["reason"] = [refused.get(at, "") for at in range(len(table))]
        report_refused(table, refused, "gets no prediction")
    numeric = [header for name, header in headers.items() if name in model.units or _is_numeric(model, name)]
    copy = _copy(table, numeric, list(found.columns))
    return pd.concat([copy.assign(**settings), derived, found], axis=1), [*table.notes, *warnings]


def _is_numeric(model: Model, name: str) -> bool:
    return any(entry.name == name and not entry.levels for entry in model.inputs)


def _column(model: Model, table: Table, name: str, header: str, refused: dict[int, str]) -> list[Any]:
    """The values of an input, or of something that the training held fixed. None stands for no value."""
    entry = next((entry for entry in model.inputs if entry.name == name), None)
    parameter = input_parser(model, entry) if entry else replace(quantity_of(model, name), default=model.fixed[name])
    if not parameter.numeric:
        return read_parameter(table, header, parameter, refused)
    if name in model.metadata.get("dates", ()) and header in table.date_columns:
        numbers = days(table.dates(header))
    else:
        unit = model.units.get(name, unit_of(name))  # An older model has its units only in its names.
        numbers = table.numbers(header, unit, difference=parameter.difference)
        if unit is None and (stated := table.unit(header)):
            table.remarks.append(
                f"the model does not know the unit of {name}, so the numbers in {stated} were used as they are; "
                "to have them converted, train it on a table with units"
            )
    component = part_of(model)
    return checked(
        component.parameter(name) if component else replace(parameter, default=0.0), numbers.tolist(), refused
    )


def _constants(
    model: Model, table: Table, headers: Mapping[str, str], settings: Mapping[str, Any]
) -> tuple[dict[str, Any], list[str]]:
    """The inputs that have no column, and a warning for each that takes its default."""
    constants, warnings = dict(settings), []
    for name in model.input_names:
        if name in headers and name in settings:
            raise ValueError(f"{name} is both a column of {table.source} and a setting; leave one out")
        if name not in headers and name not in settings:
            if name not in model.defaults:
                table.header(name)  # It raises, and suggests the nearest name.
            constants[name] = model.defaults[name]
            warnings.append(f"{table.source} has no column {name}; using {show(model, name, constants[name])}")
    if len(warnings) == len(model.inputs):
        raise ValueError(f"{table.source} has no column for any of the model's inputs: {', '.join(model.input_names)}")
    return constants, warnings


def _check_rows(
    model: Model, given: Mapping[str, list[Any]], constants: Mapping[str, Any], refused: dict[int, str], rows: int
) -> None:
    """Add to `refused` the rows whose values are each allowed, but do not fit together."""
    if not (component := part_of(model)):
        return
    base = {parameter.name: parameter.default for parameter in component.parameters} | model.fixed
    base |= {name: component.parameter(name).parse(value) for name, value in constants.items()}
    varied = {name: column for name, column in given.items() if name not in model.fixed}
    varied |= {
        e.name: checked(component.parameter(e.name), varied[e.name], refused)
        for e in model.inputs
        if e.levels and e.name in varied
    }
    for at in range(rows):
        design = {name: column[at] for name, column in varied.items()}
        if component.check and at not in refused and None not in design.values():
            try:
                component.check(base | design)
            except ValueError as error:
                refused[at] = str(error)


def _predictions(model: Model, designs: pd.DataFrame) -> pd.DataFrame:
    if designs.empty:  # The columns are still wanted, so one design is predicted and then dropped.
        middle = pd.DataFrame({entry.name: entry.spread(np.array([0.5])) for entry in model.inputs})
        return _predictions(model, middle).iloc[:0]
    found = model.predict(designs)
    for name in model.curves:
        curve = model.predict_curve(name, designs)[0]
        found = found.join(pd.DataFrame(curve, designs.index, [f"{name}_{i + 1}" for i in range(curve.shape[1])]))
    return found


def _derived(
    model: Model, table: Table, designs: pd.DataFrame, found: pd.DataFrame, warnings: list[str]
) -> pd.DataFrame:
    """The derived parameters that the table lacks. A row that gives one another value is marked in `found`."""
    derived = derived_columns(model, designs).reindex(found.index)
    for name in [name for name in derived.columns if table.find(name, only=True)]:
        given = table.numbers(name, model.units.get(name), difference=quantity_of(model, name).difference)
        expected = derived.pop(name).to_numpy(dtype=float)
        if (differs := np.abs(given - expected) > 1e-3 * np.abs(expected)).any():
            found["in_range"] &= ~differs
            warnings.append(
                f"{name} follows from the inputs in this model; {differs.sum()} row(s) give it another value, "
                "which the predictions ignore"
            )
    return derived


def _copy(table: Table, numeric: list[str], added: list[str]) -> pd.DataFrame:
    """The user's columns, with labels as they were typed, and with no name that the predictions need."""
    taken, columns = set(map(fold, added)), {}
    for header, cells in table.columns.items():
        name = header if fold(header) in taken or unit_of(header) is None else split_suffix(header)[0]
        renamed = header
        if fold(name) in taken:
            renamed = f"{name}_given{header[len(name) :]}"
            while renamed in table.columns:
                renamed += "_"
        as_numbers = header in numeric or renamed != header
        columns[renamed] = typed_column(cells, table.decimal) if as_numbers else table.copied(header)
    return pd.DataFrame(columns, index=pd.Index(table.lines, name="line"))
