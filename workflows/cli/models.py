"""Commands that train a surrogate and ask it about designs."""

from __future__ import annotations

import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..models import load_model, train_table
from . import exploring
from .common import Json, Settings, parse_settings, print_json, print_table, print_warnings
from .exploring import ModelName, names, print_design, refuse_overwriting

if TYPE_CHECKING:
    from ...surrogate import Model

app = typer.Typer()


@app.command()
def train(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="A CSV or xlsx file with one row for each run.")],
    inputs: Annotated[list[str], typer.Option(metavar="A,B", help="The columns that describe a design.")],
    outputs: Annotated[list[str], typer.Option(metavar="Y,Z", help="The columns to predict.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="MODEL", help="The file to write.")] = Path("model"),
    integers: Annotated[list[str] | None, typer.Option(metavar="A,B", help="Inputs that are counts.")] = None,
    curve: Annotated[
        list[str] | None, typer.Option(metavar="START", help="Model the columns whose names start so as one curve.")
    ] = None,
    cheaper: Annotated[
        str | None, typer.Option(metavar="MODEL", help="A model of a cheaper fidelity, to learn the correction to.")
    ] = None,
    json: Json = False,
) -> None:
    """Train a surrogate on any table, and give its cross-validated error."""
    from ...surrogate.model import refuse_other_file

    refuse_other_file(output)
    below = load_model(cheaper) if cheaper else None
    model = train_table(
        table, names(inputs), names(outputs), integers=names(integers), curves=curve or (), cheaper=below
    )
    model.save(output)
    print_warnings(model.warnings)
    if json:
        print_json({"model": output, **describe(model)})
        return
    rows = [
        (name, f"{s.r2:.4f}", f"{s.nrmse:.3g}", f"{100 * s.relative_error:.3g} %", f"{s.coverage:.0%}", str(s.designs))
        for name, s in model.scores.items()
    ]
    rows += [(name, "", "", f"{100 * each.relative_error:.3g} %", "", "") for name, each in model.curves.items()]
    header = ("output", "R²", "rms error / spread", "mean error", "inside 95 % interval", "designs")
    print_table(header, rows, "On designs left out of the fit")
    typer.echo(f"Wrote {output}")


def describe(model: Model) -> dict[str, object]:
    return {
        "inputs": {e.name: {"levels": e.levels} if e.levels else {"low": e.low, "high": e.high} for e in model.inputs},
        "outputs": {name: asdict(score) for name, score in model.scores.items()},
        "curves": {name: {"relative_error": curve.relative_error} for name, curve in model.curves.items()},
        "skipped": model.skipped,
        "warnings": model.warnings,
    }


@app.command()
def predict(
    model: ModelName,
    table: Annotated[Path | None, typer.Argument(metavar="[TABLE]", help="Designs, as CSV or xlsx.")] = None,
    settings: Settings = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE", help="A CSV or xlsx file.")] = None,
    json: Json = False,
) -> None:
    """Predict one design, or a table of them, with 95 % intervals."""
    import pandas as pd

    from ...surrogate.tables.writing import write_csv, write_table
    from ..models import predicting

    loaded, values = load_model(model), parse_settings(settings)
    refuse_overwriting(output, table)
    if table:
        rows, warnings = predicting.predict_table(loaded, table, values)
        print_warnings(warnings)
        if output:
            write_table(rows, output)
        if json:
            listed = {"file": output} if output else {"predictions": rows.to_dict("records")}
            print_json({"rows": len(rows), "out_of_range": (~rows["in_range"]).sum(), **listed, "warnings": warnings})
        elif output:
            typer.echo(f"Wrote {len(rows)} predictions to {output}")
        else:
            write_csv([rows], sys.stdout)
        return
    found = predicting.predict(loaded, values)
    print_warnings(found.warnings)
    row = found.inputs | found.outputs | {"in_range": found.in_range}
    if output:
        write_table(pd.DataFrame([row]), output)
    if json:
        units = {name: unit for name, unit in loaded.units.items() if name in row or name in found.curves}
        print_json(asdict(found) | {"units": units})
    else:
        print_design(loaded, row)


for _command in (exploring.sweep, exploring.sensitivity, exploring.optimize):
    app.command()(_command)
