"""`boilerlab calibrate`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from .charts import Columns, parse_columns
from .common import Json, Settings, Sheet, on_sheet, parse_settings, print_json, print_table, print_warnings

app = typer.Typer()


@app.command()
def calibrate(
    part: Annotated[str, typer.Argument(metavar="PART", help="A part's name, or a model that has no part.")],
    measurements: Annotated[Path, typer.Option(metavar="LOG", help="A table with a row for each reading.")],
    fit: Annotated[
        str, typer.Option(metavar="A,B", help="The parameters to fit. A value from -s is where one starts.")
    ],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="The folder; by default, calibration.")
    ] = None,
    column: Columns = None,
    settings: Settings = None,
    outputs: Annotated[str, typer.Option(metavar="Y,Z", help="Fit to these outputs; by default, all in the log.")] = "",
    model: Annotated[
        str | None,
        typer.Option("--model", metavar="MODEL", help="Use a surrogate: a file, a study, or PART for the shipped one."),
    ] = None,
    ranges: Annotated[
        list[str] | None, typer.Option("--range", metavar="NAME=LOW:HIGH", help="Search only here. Repeatable.")
    ] = None,
    noise: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=SIZE", help="A reading's standard deviation, like 1K or 2%, if known. Repeatable."),
    ] = None,
    sheet: Sheet = None,
    as_json: Json = False,
) -> None:
    """Fit a part's uncertain parameters to your measurements, with intervals and residual plots."""
    from ..core.units import with_unit
    from ..validation._plant import calibrating, calibration_page

    folder = output or Path("calibration")
    found = calibrating.calibrate(
        part,
        on_sheet(measurements, sheet),
        fit,
        folder,
        settings=parse_settings(settings),
        columns=parse_columns(column),
        outputs=[name for name in outputs.split(",") if name.strip()],
        model=model,
        ranges=parse_settings(ranges),
        noise=parse_settings(noise),
    )
    if as_json:
        print_json(found.to_dict() | {"page": folder / calibration_page.PAGE})
        return
    print_table(
        ["parameter", "value", "95 % interval"],
        [
            (
                name,
                with_unit(each.value, each.unit),
                f"{with_unit(each.lower, '')} to {with_unit(each.upper, each.unit)}",
            )
            for name, each in found.parameters.items()
        ],
    )
    print_table(
        ["output", "readings", "rms miss before", "after"],
        [
            (name, str(each.readings), with_unit(each.rms_before, each.unit), with_unit(each.rms, each.unit))
            for name, each in found.outputs.items()
        ],
    )
    typer.echo(f"{found.errors_held}\nResidual plots: {folder / calibration_page.PAGE}")
    print_warnings(found.warnings)
