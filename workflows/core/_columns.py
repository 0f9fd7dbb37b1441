"""A table's columns as a part's parameters, by the rules that hold for ``-s``."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING, Any

from .parameters import Parameter, Value

if TYPE_CHECKING:
    from ...surrogate.tables._table import Table

_LISTED = 5


def read_parameter(table: Table, header: str, parameter: Parameter, refused: dict[int, str]) -> list[Value | None]:
    """A column in the parameter's type and unit, with None where a cell has no value or is not allowed.

    The reason why a value is not allowed is added to `refused`, under the position of its row.
    """
    cells: list[Any]
    if parameter.numeric:
        cells = table.numbers(header, parameter.unit, difference=parameter.difference).tolist()
    else:
        cells = (
            table.words(header) if parameter.choices or isinstance(parameter.default, bool) else table.labels(header)
        )
    return checked(parameter, cells, refused)


def checked(parameter: Parameter, cells: list[Any], refused: dict[int, str]) -> list[Value | None]:
    """Each cell parsed by `parameter`. See `read_parameter`."""
    parse = cache(parameter.parse)
    values: list[Value | None] = []
    for at, cell in enumerate(cells):
        try:
            values.append(None if is_blank(cell) else parse(cell))
        except ValueError as error:
            values.append(None)
            refused[at] = f"{refused[at]}. {error}" if at in refused else str(error)
    return values


def read_parameters(table: Table, columns: Mapping[str, Parameter]) -> tuple[list[dict[str, Any]], dict[int, str]]:
    """The design in each row, and the reason for each row that cannot be used. `columns` is keyed by header.

    An empty cell is an error, because it is not clear whether the default was meant.
    """
    refused: dict[int, str] = {}
    rows: list[dict[str, Any]] = [{} for _ in range(len(table))]
    for header, parameter in columns.items():
        values = read_parameter(table, header, parameter, refused)
        for at, (value, typed) in enumerate(zip(values, table.labels(header), strict=True)):
            if not typed:
                problem = f"{parameter.name} has no value; fill it in, or remove the row"
                raise ValueError(f"{table.source}, line {table.lines[at]}: {problem}")
            if value is None:
                refused.setdefault(at, f"{parameter.name} has no value")
            rows[at][parameter.name] = value
    return rows, refused


def report_refused(table: Table, refused: Mapping[int, str], outcome: str) -> None:
    """Note the first few refused rows with their reasons, and count the others."""
    table.remarks.extend(f"line {table.lines[at]} {outcome}: {refused[at]}" for at in sorted(refused)[:_LISTED])
    if len(refused) > _LISTED:
        table.remarks.append(f"the same holds for {len(refused) - _LISTED} more row(s)")


def leave_out(table: Table, refused: Mapping[int, str]) -> None:
    """Note the refused rows as left out. If no row remains, the first reason is raised."""
    if refused and len(refused) == len(table):
        raise ValueError(f"{table.source}, line {table.lines[0]}: {refused[0]}")
    report_refused(table, refused, "was left out")


def is_blank(cell: object) -> bool:
    return cell is None or cell != cell or cell == ""
