"""The commands that hand a surrogate to someone without Python: formula and export-model."""

from __future__ import annotations

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from .common import Json, Sheet, parse_settings, print_json, print_table, print_warnings
from .exploring import ModelName, names

app = typer.Typer()


@app.command()
def formula(
    source: Annotated[
        str, typer.Argument(metavar="SOURCE", help="A table, a study's folder, or a part with shipped runs.")
    ],
    output: Annotated[
        str, typer.Option(metavar="Y", help="What the formula gives; for a part, its first main output.")
    ] = "",
    inputs: Annotated[
        list[str] | None, typer.Option(metavar="A,B", help="Its variables; for a part, its dimensionless groups.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", "-s", metavar="NAME=LOW:HIGH", help="Use only a part's runs with this value or range."),
    ] = None,
    constants: Annotated[int, typer.Option(help="The most constants that a formula may have.")] = 8,
    sheet: Sheet = None,
    as_json: Json = False,
) -> None:
    """Find a handbook correlation in runs: a short list of formulas, from simple to accurate."""
    from ..validation._formulas import find_formula

    found = find_formula(
        source, output or None, inputs=names(inputs), values=parse_settings(settings), constants=constants, sheet=sheet
    )
    print_warnings(found.warnings)
    best = found.best
    if as_json:
        print_json(asdict(best) | asdict(found))
        return
    rows = [
        (
            "*" * (each is best),
            str(len(each.constants)),
            f"{each.relative_error:.1%}",
            f"{each.worst_error:.1%}",
            each.formula,
        )
        for each in found.formulas
    ]
    print_table(
        ("", "constants", "rms error", "worst", "formula"), rows, f"From {found.rows} runs; errors are cross-validated"
    )
    print_table(
        ("constant", "95 % interval"),
        [(f"{each.value:g}", f"{each.lower:.4g} to {each.upper:.4g}") for each in best.constants],
        "* is recommended",
    )
    typer.echo(f"Range: {'; '.join(found.ranges)}\nExcel: {best.excel}\nLaTeX: {best.latex}")
    if best.correlation:
        typer.echo(f"To judge it: --correlation '{best.correlation}'")


@app.command("export-model")
def export_model(
    model: ModelName,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="Ending in .xlsx, .c, .fmu or .py.")],
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", "-s", metavar="NAME=VALUE", help="Hold an input, or give it a range LOW:HIGH."),
    ] = None,
    outputs: Annotated[list[str] | None, typer.Option(metavar="Y,Z", help="By default, all of the model's.")] = None,
    as_json: Json = False,
) -> None:
    """Write a model as a workbook, a C file, an FMU or a Python file that needs no boilerlab."""
    from ..models import _exporting

    done = _exporting.export_model(model, output, parse_settings(settings), outputs=names(outputs))
    print_warnings(done.warnings)
    if as_json:
        print_json(asdict(done))
        return
    if done.added_error:
        rows = [(name, f"{error:.2%}") for name, error in done.added_error.items()]
        print_table(("output", "largest added error"), rows, "The model was distilled into one that stands alone")
    typer.echo(f"Wrote {output}, with the inputs {', '.join(done.inputs)}")
