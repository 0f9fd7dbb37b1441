"""The user's own table of designs: one column for each parameter, one row for each design."""

from __future__ import annotations

import difflib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..core._columns import is_blank as is_blank
from ..core._columns import leave_out, read_parameters
from ..core.component import Component
from ..core.parameters import Parameter, Value, fold
from .sampling import MOST_DESIGNS, Values
from .space import Axis, Levels, Range

if TYPE_CHECKING:
    from ...surrogate.tables._table import Table

RUN_COLUMNS = ("status", "reason", "fidelity", "cpu_seconds", "iterations", "warnings", "case")
"""What ``results.csv`` adds to the inputs and outputs. They are ignored here, so it can serve as a design table."""


@dataclass(frozen=True)
class DesignTable:
    rows: tuple[Values, ...]
    labels: Mapping[str, list[str]]
    """The columns that are not parameters, which go to ``results.csv`` as they are."""
    notes: tuple[str, ...] = ()
    """What was left out or guessed when the table was read."""

    def axes(self, part: Component) -> dict[str, Axis]:
        axes: dict[str, Axis] = {}
        for name in self.rows[0]:
            values: list[Any] = list(dict.fromkeys(row[name] for row in self.rows))
            if len(values) > 1:
                parameter = part.parameter(name)
                extent = Range(min(values), max(values), integer=parameter.integer)
                axes[name] = extent if parameter.numeric else Levels(tuple(values))
        return axes

    def to_data(self) -> list[dict[str, Value]]:
        return [row | {name: column[at] for name, column in self.labels.items()} for at, row in enumerate(self.rows)]


def read_designs(part: Component, source: object, base: Path) -> DesignTable:
    """Read designs from a file or from a list of rows. A file's rows that break the part's limits are left out."""
    if isinstance(source, str | Path):
        from ...surrogate.tables._table import open_table

        table = open_table(base / source, expect=[parameter.name for parameter in part.parameters])
        return _parse(part, replace(table, source=str(source)), whole=False)
    if isinstance(source, list | tuple) and source and all(isinstance(row, Mapping) for row in source):
        try:
            return _parse(part, _as_table(source), whole=True)
        except ValueError as error:
            raise ValueError(re.sub(r", line (\d+):", r", row \1:", str(error), count=1)) from None
    raise ValueError('table: name a CSV or xlsx file, as in table = "designs.csv"')


def _as_table(rows: Sequence[Mapping[str, object]]) -> Table:
    from ...surrogate.tables._layout import take_units
    from ...surrogate.tables._table import Table
    from ...surrogate.tables.cells import Stored

    def text(cell: object) -> str:
        return "" if is_blank(cell) else Stored(cell) if isinstance(cell, float) else str(cell)

    keys = list(dict.fromkeys(key for row in rows for key in row))
    headers, body = take_units(keys, [(at, [text(row.get(key)) for key in keys]) for at, row in enumerate(rows, 1)])
    columns = {header: [cells[at] for _, cells in body] for at, header in enumerate(headers)}
    return Table("table", columns, [number for number, _ in body], "", [])


def _parse(part: Component, table: Table, *, whole: bool) -> DesignTable:
    """With `whole`, a row that cannot be used is an error."""
    from ...surrogate.tables._headers import spellings, split_suffix

    source = table.source
    if len(table) > MOST_DESIGNS:
        raise ValueError(f"{source} has {len(table)} designs, and a study takes up to {MOST_DESIGNS}; split it")
    parameters = {fold(parameter.name): parameter for parameter in part.parameters}
    ignored = {*RUN_COLUMNS, *(fold(output.name) for output in part.outputs)}
    columns: dict[str, Parameter] = {}
    labels = []
    for header in table.headers:
        names = spellings(header) | {fold(header)}
        if known := names & parameters.keys():
            parameter = parameters[max(known, key=len)]
            if parameter in columns.values():
                raise ValueError(f"{source}: two columns give {parameter.name}; remove one")
            columns[header] = parameter
        elif not names & ignored:
            for near in difflib.get_close_matches(fold(split_suffix(header)[0]), parameters, n=1, cutoff=0.75):
                raise ValueError(f"{source}: unknown column {header!r}; did you mean {near}? If not, rename it")
            labels.append(header)
    if not columns:
        raise ValueError(f"{source} has no column named after a parameter; `boilerlab params {part.name}` lists them")
    rows, refused = read_parameters(table, columns)
    if whole and refused:
        raise ValueError(f"{source}, line {table.lines[min(refused)]}: {refused[min(refused)]}")
    leave_out(table, refused)
    kept = table.take(at not in refused for at in range(len(table)))
    designs = tuple(row for at, row in enumerate(rows) if at not in refused)
    return DesignTable(designs, {header: list(map(str, kept.columns[header])) for header in labels}, tuple(table.notes))
