"""The gci command."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...postproc.richardson import GridConvergence, grid_convergence
from ..core.options import SolveOptions
from ._part_argument import find_part
from .cfd import DEFAULTS, MaxIterations, Processors, Timeout, Tolerance
from .common import Json, OpenFoam, Settings, parse_settings, print_json, print_table, print_warnings
from .progress import watching

if TYPE_CHECKING:
    from ..core.result import Result

app = typer.Typer()


@app.command()
def gci(
    part: Annotated[
        str | None, typer.Argument(metavar="[PART]", help="A part, or a study file, to solve on three meshes.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="Holds the three cases; by default, PART-gci.")
    ] = None,
    settings: Settings = None,
    outputs: Annotated[str, typer.Option(metavar="Y,Z", help="By default, the part's main outputs.")] = "",
    cells: Annotated[str, typer.Option(metavar="A,B,C", help="Without PART: cell counts, finest first.")] = "",
    values: Annotated[str, typer.Option(metavar="X,Y,Z", help="Without PART: the value on each mesh.")] = "",
    dim: Annotated[int | None, typer.Option(help="Without PART: in how many dimensions the mesh is refined.")] = None,
    processors: Processors = DEFAULTS.processors,
    tolerance: Tolerance = DEFAULTS.tolerance,
    max_iterations: MaxIterations = None,
    timeout: Timeout = DEFAULTS.timeout,
    openfoam: OpenFoam = None,
    as_json: Json = False,
) -> None:
    """Grid convergence: of a part on its three meshes, or of three values of your own."""
    from ..single import grid_study

    if part is None:
        if not (cells and values) or dim is None or settings or outputs or output:
            raise ValueError("give a PART with its options, or else --cells a,b,c --values x,y,z --dim 2 (or 3)")
        found = grid_convergence(_numbers("cells", cells), _numbers("values", values), dim)
        print_json(asdict(found)) if as_json else _print({"value": found})
        print_warnings(found.warnings)
        return
    if cells or values or dim is not None:
        raise ValueError("--cells, --values and --dim are for values of your own; leave out either them or PART")
    component = find_part(part, settings)
    folder = output or Path(f"{component.name}-gci")
    options = SolveOptions(
        tolerance=tolerance, max_iterations=max_iterations, timeout=timeout, processors=processors, openfoam=openfoam
    )
    chosen = [name for name in outputs.split(",") if name.strip()]
    with watching(folder):
        study = grid_study.gci(component, parse_settings(settings), folder, options, outputs=chosen, on_run=_announce)
    if as_json:
        print_json(study.to_dict())
    else:
        units = component.units
        _print({f"{name}, {units[name]}".removesuffix(", "): found for name, found in study.outputs.items()})
        typer.echo("They hold no error of the physical models; `boilerlab uncertainty` adds that.")
    print_warnings(study.warnings)


def _numbers(name: str, text: str) -> list[float]:
    """Separated by commas; or by semicolons, which lets the numbers have decimal commas."""
    pieces = [piece.replace(",", ".") for piece in text.split(";")] if ";" in text else text.split(",")
    try:
        return [float(piece) for piece in pieces]
    except ValueError:
        raise ValueError(f"{name}: cannot read {text!r}; give three numbers with commas between them") from None


def _announce(run: Result) -> None:
    cells = f"{run.outputs['cells']:.0f} cells, " if "cells" in run.outputs else ""
    typer.echo(f"{run.fidelity}: {cells}{run.iterations} iterations, {run.cpu_seconds:.1f} CPU seconds", err=True)


def _print(outputs: Mapping[str, GridConvergence]) -> None:
    def show(number: float | None, form: str) -> str:
        return "-" if number is None else format(number, form)

    print_table(
        ("output", "fine", "medium", "coarse", "extrapolated"),
        [
            (name, *(show(value, ".5g") for value in (*found.values, found.extrapolated)))
            for name, found in outputs.items()
        ],
    )
    rows = []
    for name, found in outputs.items():
        errors = show(found.gci, ".2%"), show(found.uncertainty, ".2%"), show(found.coarse_error, "+.2%")
        rows.append((name, found.convergence, show(found.order, ".2f"), *errors))
    print_table(("output", "convergence", "order", "GCI", "uncertainty", "coarse"), rows)
    typer.echo("GCI and uncertainty are the fine mesh's; coarse is that mesh's error against the extrapolated value.")
