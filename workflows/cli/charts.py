"""The operator's commands: `boilerlab charts` and `boilerlab forecast`."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from .common import Json, Part, Settings, Sheet, on_sheet, parse_settings, print_json, print_warnings

app = typer.Typer()

Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="NAME=HEADER",
        help="The log's column for one of boilerlab's names. A unit may follow, as in 'T out [degC]'. Repeatable.",
    ),
]
Cleaned = Annotated[
    list[str] | None, typer.Option(metavar="DATE", help="A cleaning that the log does not mark. Repeatable.")
]
FullLoad = Annotated[
    str | None, typer.Option(metavar="VALUE", help="Full load, like '100 Gcal/h', if the log's load is not in %.")
]
Load = Annotated[
    str | None, typer.Option(metavar="SHARE", help="The load from now on, like 70%; by default, the last two weeks'.")
]
Limit = Annotated[
    str | None,
    typer.Option(metavar="TEMPERATURE", help="Your own gas exit at which to clean, at full load, like 165degC."),
]


def parse_columns(columns: Iterable[str] | None) -> dict[str, str]:
    for column in columns or ():
        if not all(piece.strip() for piece in column.partition("=")):
            raise ValueError(f"cannot read the column {column!r}; write --column 'NAME=HEADER'")
    return parse_settings(columns)


@app.command()
def charts(
    part: Annotated[str, typer.Argument(metavar="PART", help="A part that has operating charts.")] = "",
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The page.")] = Path("charts.html"),
    settings: Settings = None,
    measurements: Annotated[
        Path | None, typer.Option(metavar="LOG", help="Your plant's dated log, from which to learn how it fouls.")
    ] = None,
    column: Columns = None,
    cleaned: Cleaned = None,
    full_load: FullLoad = None,
    load: Load = None,
    limit: Limit = None,
    sheet: Sheet = None,
    as_json: Json = False,
) -> None:
    """Write a part's operating charts, such as its temperatures against load. Needs no OpenFOAM."""
    from ..core.registry import get_part, part_names

    def charted() -> list[str]:
        return [name for name in part_names() if get_part(name).charts]

    component = get_part(part or charted()[0])
    if component.charts is None:
        raise ValueError(f"{component.name} has no operating charts; use one of {', '.join(charted())}, or a study")
    if measurements:
        forecast(
            component.name, measurements, output, settings, column, cleaned, full_load, load, limit, sheet, as_json
        )
        return
    if column or cleaned or full_load or load or limit or sheet:
        raise ValueError("--measurements: the other options describe a log; name one, or leave them out")
    found = component.charts(parse_settings(settings), output)
    if as_json:
        print_json(found)
    else:
        print_warnings(found.get("warnings", ()))
        typer.echo(f"Wrote {found.get('page', output)}")


@app.command()
def forecast(
    part: Part,
    measurements: Annotated[Path, typer.Option(metavar="LOG", help="A dated log of load and temperatures.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Also write the operator's charts here.")
    ] = None,
    settings: Settings = None,
    column: Columns = None,
    cleaned: Cleaned = None,
    full_load: FullLoad = None,
    load: Load = None,
    limit: Limit = None,
    sheet: Sheet = None,
    as_json: Json = False,
) -> None:
    """Learn from your plant's log how fast a part fouls, and forecast the day to clean it."""
    from ..validation._plant import forecasting

    found = forecasting.forecast(
        part,
        on_sheet(measurements, sheet),
        output,
        settings=parse_settings(settings),
        columns=parse_columns(column),
        cleaned=cleaned or (),
        full_load=full_load,
        load=load,
        limit=limit,
    )
    if as_json:
        print_json(found.to_dict())
        return
    typer.echo(f"{found.summary}\n{found.errors_held}")
    print_warnings(found.warnings)
    if found.page:
        typer.echo(f"Wrote {found.page}")
