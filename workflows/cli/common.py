"""Options and printing that the commands share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Annotated, Any

import typer

from ..core.files import to_json
from ..core.parameters import fold

_PROSE = 20
_EARLY_WARNINGS: list[str] = []
"""Warnings about the command line itself, which `print_json` adds to those of the command."""

Part = Annotated[str, typer.Argument(metavar="PART", help="A part's name; `boilerlab params` lists them.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", "-s", metavar="NAME=VALUE", help="Set a parameter, with an optional unit. Repeatable."),
]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook, by its name or number.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
Fidelity = Annotated[str, typer.Option(help="The mesh: coarse, medium or fine.")]
OpenFoam = Annotated[
    str | None, typer.Option("--openfoam", metavar="PATH", help="An OpenFOAM installation's folder or etc/bashrc.")
]


def on_sheet(table: Path, sheet: str | None) -> Path:
    """The path by which the table reader finds `sheet` in a workbook."""
    return Path(f"{table}#{sheet}") if sheet and table.is_file() else table


def parse_settings(settings: Iterable[str] | None) -> dict[str, str]:
    """Turn ``["a=1", "b=2 mm"]`` into a dictionary. If a name comes twice, its last value holds, with a warning."""
    values: dict[str, str] = {}
    spelled: dict[str, str] = {}
    for setting in settings or ():
        name, equals, value = (piece.strip() for piece in setting.partition("="))
        if not (name and equals):
            raise ValueError(f"cannot read the setting {setting!r}; write -s name=value")
        key = fold(name) if len(name) > 2 else name  # In a user's table, t and T may be two inputs.
        if key in spelled and (earlier := values.pop(spelled[key])) != value:
            warning = f"{name} is set twice, to {earlier} and then to {value}; the last one is used"
            print_warnings([warning])
            _EARLY_WARNINGS.append(warning)
        spelled[key], values[name] = name, value
    return values


def print_json(data: Any) -> None:
    if _EARLY_WARNINGS and isinstance(data, dict):
        data = data | {"warnings": [*_EARLY_WARNINGS, *data.get("warnings", ())]}
    _EARLY_WARNINGS.clear()
    typer.echo(to_json(data))


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]], title: str | None = None) -> None:
    """Print a table. Its cells are shown as plain text, never as markup."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    rows = list(rows)
    widths = [max(map(len, column)) for column in zip_longest(header, *rows, fillvalue="")]
    table = Table(box=box.SIMPLE_HEAD, padding=(0, 1, 0, 0), pad_edge=False, show_edge=False)
    for position, name in enumerate(header):
        table.add_column(Text(name), overflow="fold", no_wrap=position == 0 or widths[position] <= _PROSE)
    for row in rows:
        table.add_row(*map(Text, row))
    console = Console()
    # Only prose wraps: a table of numbers runs past a narrow terminal rather than break one.
    least = widths[0] + sum(min(width, _PROSE) + 2 for width in widths[1:])
    console.width = max(console.width, least) if console.is_terminal else max(200, least)
    with console.capture() as capture:
        console.print(table)
    lines = [line.rstrip() for line in capture.get().splitlines()]
    typer.echo("\n".join([*([title, ""] if title else []), *lines, ""]))


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        typer.echo(f"warning: {warning}", err=True)
