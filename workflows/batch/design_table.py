"""The user's own table of designs: one column for each parameter, one row for each design."""

from __future__ import annotations

import difflib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..core.component import Component
from ..core.parameters import Parameter, Value, fold
from ..core.units import convert, split_header
from .sampling import MOST_DESIGNS, Values
from .space import Axis, Levels, Range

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
    """From a CSV or xlsx file, or from a list of rows. Units may follow the names, or fill the row below them."""
    if isinstance(source, str | Path):
        from ...surrogate import read_table

        frame = read_table(base / source, expect=[parameter.name for parameter in part.parameters])
        columns = {str(header): column.tolist() for header, column in frame.items()}
        return _parse(part, columns, [f"line {line}" for line in frame.index], str(source))
    if isinstance(source, list | tuple) and source and all(isinstance(row, Mapping) for row in source):
        headers = dict.fromkeys(header for row in source for header in row)
        columns = {header: [row.get(header) for row in source] for header in headers}
        return _parse(part, columns, [f"row {row}" for row in range(1, len(source) + 1)], "table")
    raise ValueError('table: name a CSV or xlsx file, as in table = "designs.csv"')


def _parse(part: Component, columns: Mapping[str, list[Any]], places: list[str], source: str) -> DesignTable:
    if len(places) > MOST_DESIGNS:
        raise ValueError(f"{source} has {len(places)} designs, and a study takes up to {MOST_DESIGNS}; split it")
    parameters = {fold(parameter.name): parameter for parameter in part.parameters}
    ignored = {*RUN_COLUMNS, *(fold(output.name) for output in part.outputs)}
    values: dict[str, list[Value]] = {}
    labels = {}
    units = _row_of_units(parameters, columns) if len(places) > 1 else {}
    if units:
        columns, places = {header: cells[1:] for header, cells in columns.items()}, places[1:]
    for header, cells in columns.items():
        name, unit = split_header(header)
        name, unit = fold(name), unit or units.get(header, "")
        if parameter := parameters.get(name):
            if parameter.name in values:
                raise ValueError(f"{source}: two columns give {parameter.name}; remove one")
            pairs = zip(cells, places, strict=True)
            values[parameter.name] = [_value(parameter, cell, unit, f"{source}, {place}") for cell, place in pairs]
        elif name not in ignored:
            for near in difflib.get_close_matches(name, parameters, n=1, cutoff=0.75):
                raise ValueError(f"{source}: unknown column {header!r}; did you mean {near}? If not, rename it")
            labels[header] = ["" if is_blank(cell) else str(cell) for cell in cells]
    if not values:
        raise ValueError(f"{source} has no column named after a parameter; `boilerlab params {part.name}` lists them")
    return DesignTable(tuple(dict(zip(values, row, strict=True)) for row in zip(*values.values(), strict=True)), labels)


def _row_of_units(parameters: Mapping[str, Parameter], columns: Mapping[str, list[Any]]) -> dict[str, str]:
    """The first row by header, if it holds the parameters' units in place of their values."""
    units = {}
    for header, (cell, *_) in columns.items():
        parameter = parameters.get(fold(split_header(header)[0]))
        if parameter and not is_blank(cell) and (unit := str(cell).strip("[] ")) != "-":
            if not unit[:1].isalpha() and unit[:1] not in "°%":
                return {}
            try:
                convert(1, unit, parameter.unit)
            except ValueError:
                return {}
            units[header] = unit
    return units


def is_blank(cell: object) -> bool:
    return cell is None or cell != cell or cell == ""


def _value(parameter: Parameter, cell: object, unit: str, place: str) -> Value:
    if is_blank(cell):
        raise ValueError(f"{place}: {parameter.name} has no value; fill it in, or remove the row")
    bare = parameter.numeric and str(cell)[-1].isdigit() and not re.search(r"[^\d\s.,eE+−-]", str(cell))
    try:
        return parameter.parse(f"{cell} {unit}" if bare and unit not in ("", "-") else cell)
    except ValueError as error:
        raise ValueError(f"{place}: {error}") from None
