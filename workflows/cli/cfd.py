"""The commands of one design by CFD: mesh, export, solve and post."""

from __future__ import annotations

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..core.options import SolveOptions
from ..core.registry import get_part
from ..single import meshing, solving
from .common import Fidelity, Json, OpenFoam, Part, Settings, parse_settings, print_json, print_table, print_warnings
from .progress import watching
from .results import Curves, conclude

if TYPE_CHECKING:
    from ..core.result import Result

app = typer.Typer()

DEFAULTS = SolveOptions()
CaseFolder = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="DIR", help="New, empty, or an earlier case. By default, PART-case."),
]
Tolerance = Annotated[float, typer.Option(help="The fraction by which the outputs may still move.")]
MaxIterations = Annotated[int | None, typer.Option(help="For each attempt; by default, the part's own limit.")]
Timeout = Annotated[float, typer.Option(help="Seconds of silence after which gmsh or OpenFOAM counts as hung.")]
Processors = Annotated[int, typer.Option("--processors", "-n", help="More than one runs the solver over MPI.")]
Pictures = Annotated[bool, typer.Option(help="Draw the fields into the case's pictures folder.")]


@app.command()
def mesh(
    part: Part,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="The folder to write; by default, PART-mesh.")
    ] = None,
    settings: Settings = None,
    fidelity: Fidelity = DEFAULTS.fidelity,
    formats: Annotated[
        str, typer.Option("--format", metavar="A,B", help=f"Any of {', '.join(meshing.MESH_FORMATS)}.")
    ] = "msh,vtu",
    as_json: Json = False,
) -> None:
    """Mesh one design, for gmsh, ParaView or another solver. Needs no OpenFOAM."""
    component, options = get_part(part), SolveOptions(fidelity=fidelity)
    folder, values = output or Path(f"{component.name}-mesh"), parse_settings(settings)
    suffixes = tuple(dict.fromkeys(name.strip().lower().removeprefix(".") for name in formats.split(",")))
    made = meshing.mesh(component, values, folder, options, formats=suffixes)
    files = [folder / f"mesh.{suffix}" for suffix in suffixes]
    groups = {
        "regions": {name: len(cells) * made.layers for name, cells in made.regions.items()},
        "patches": {name: len(edges) * made.layers for name, edges in made.patches.items()},
    }
    if as_json:
        design = {"part": component.name, "fidelity": options.fidelity, "inputs": component.design(values)}
        print_json({**design, "cells": made.cell_count, **groups, "files": files})
        return
    rows = [(name, f"{count} cells") for name, count in groups["regions"].items()]
    rows += [(name, f"{count} faces") for name, count in groups["patches"].items()]
    print_table(("region or patch", "size"), rows, f"{component.name}, {options.fidelity} mesh")
    typer.echo(f"Wrote {', '.join(map(str, files))}")


@app.command()
def export(
    part: Part,
    output: CaseFolder = None,
    settings: Settings = None,
    fidelity: Fidelity = DEFAULTS.fidelity,
    openfoam: OpenFoam = None,
    as_json: Json = False,
) -> None:
    """Write a self-contained OpenFOAM case, which runs by its Allrun without Python."""
    component, options = get_part(part), SolveOptions(fidelity=fidelity, openfoam=openfoam)
    values = parse_settings(settings)
    case = solving.export(component, values, output or f"{component.name}-case", options)
    if as_json:
        design = {"part": component.name, "fidelity": options.fidelity, "inputs": component.design(values)}
        print_json({**design, "case": case})
    else:
        script, folder = shlex.quote(str(case / "Allrun")), shlex.quote(str(case))
        typer.echo(f"Wrote the case. Solve it with `sh {script}`, then read it with `boilerlab post {folder}`.")


@app.command()
def solve(
    part: Part,
    output: CaseFolder = None,
    settings: Settings = None,
    fidelity: Fidelity = DEFAULTS.fidelity,
    processors: Processors = DEFAULTS.processors,
    start_from: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A solved case of the same part, as the first guess.")
    ] = None,
    tolerance: Tolerance = DEFAULTS.tolerance,
    max_iterations: MaxIterations = None,
    timeout: Timeout = DEFAULTS.timeout,
    pictures: Pictures = True,
    curves: Curves = False,
    openfoam: OpenFoam = None,
    as_json: Json = False,
) -> None:
    """Solve one design by CFD, until its outputs have settled and its balances close."""
    component = get_part(part)
    folder = output or Path(f"{component.name}-case")
    options = SolveOptions(
        fidelity=fidelity,
        tolerance=tolerance,
        max_iterations=max_iterations,
        timeout=timeout,
        processors=processors,
        openfoam=openfoam,
        start_from=start_from,
    )
    if start_from:
        _check_donor(start_from, folder, component.name)
    with watching(folder):
        result = solving.solve(component, parse_settings(settings), folder, options)
    _finish(result, folder, pictures=pictures, curves=curves, as_json=as_json)


def _check_donor(donor: Path, folder: Path, part: str) -> None:
    """The library passes over a first guess that it cannot use; whoever typed one wants to know."""
    from ...cases.solver import written_times
    from ...postproc.manifest import MANIFEST, Manifest
    from ..single.case_folder import load_result

    if donor.resolve().is_relative_to(folder.resolve()):
        raise ValueError(f"start-from: solving in {folder} would replace {donor}; name another folder with -o")
    if (donor / MANIFEST).is_file() and written_times(donor):
        found = Manifest.read(donor).part
    elif (recorded := load_result(donor)) and recorded.outputs:
        found = recorded.part
    else:
        raise ValueError(f"start-from: {donor} holds no solved case; name a folder that `boilerlab solve` wrote")
    if found != part:
        raise ValueError(f"start-from: {donor} is a case of {found}; name one of {part}")


@app.command()
def post(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A case from `export` or `solve`, once solved.")],
    tolerance: Tolerance = DEFAULTS.tolerance,
    pictures: Pictures = True,
    curves: Curves = False,
    openfoam: OpenFoam = None,
    as_json: Json = False,
) -> None:
    """Give the results of a case that was solved anywhere, judged as `solve` would."""
    result = solving.post(folder, SolveOptions(tolerance=tolerance, openfoam=openfoam))
    _finish(result, folder, pictures=pictures, curves=curves, as_json=as_json)


def _finish(result: Result, folder: Path, *, pictures: bool, curves: bool, as_json: bool) -> None:
    from ...geometry.isolated import call_apart
    from ..single.case_folder import PICTURES, adopt

    drawn: list[Path] = []
    if pictures and result.outputs:
        try:
            drawn = call_apart(solving.draw, folder, folder / PICTURES)
            adopt(folder, drawn)
        except (RuntimeError, ImportError, OSError, ValueError) as error:
            print_warnings([f"no pictures were drawn ({error}); `boilerlab doctor` checks what drawing needs"])
    conclude(result, curves=curves, as_json=as_json, files={"case": folder, "pictures": drawn})
    if not as_json:
        typer.echo(f"The case is in {folder}" + (f", with pictures in {folder / PICTURES}" if drawn else ""))
