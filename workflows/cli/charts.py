"""`boilerlab charts`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from .common import Json, Settings, parse_settings, print_json, print_warnings

app = typer.Typer()


@app.command()
def charts(
    part: Annotated[str, typer.Argument(metavar="PART", help="A part that has operating charts.")] = "",
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The page.")] = Path("charts.html"),
    settings: Settings = None,
    as_json: Json = False,
) -> None:
    """Write a part's operating charts, such as its temperatures against load. Needs no OpenFOAM."""
    from ..core.registry import get_part, part_names

    def charted() -> list[str]:
        return [name for name in part_names() if get_part(name).charts]

    component = get_part(part or charted()[0])
    if component.charts is None:
        raise ValueError(f"{component.name} has no operating charts; use one of {', '.join(charted())}, or a study")
    found = component.charts(parse_settings(settings), output)
    if as_json:
        print_json(found)
    else:
        print_warnings(found.get("warnings", ()))
        typer.echo(f"Wrote {found.get('page', output)}")
