"""The commands of one design by CFD: mesh, export, solve and post."""

from __future__ import annotations

import shlex
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..core.options import SolveOptions
from ..single import meshing, solving
from ._part_argument import PartOrStudy, find_part, part_of_case
from .common import Fidelity, Json, OpenFoam, Settings, parse_settings, print_json, print_table, print_warnings
from .progress import watching
from .results import Curves, conclude

if TYPE_CHECKING:
    from ..core.component import Component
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
    part: PartOrStudy,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="The folder to write; by default, PART-mesh.")
    ] = None,
    settings: Settings = None,
    fidelity: Fidelity = DEFAULTS.fidelity,
    formats: Annotated[
        str, typer.Option("--format", metavar="A,B", help=f"Any of {', '.join(meshing.MESH_FORMATS)}.")
    ] = "msh,vtu,volume.msh",
    as_json: Json = False,
) -> None:
    """Mesh one design, for gmsh, ParaView or another solver. Needs no OpenFOAM."""
    from ...geometry._quality import assess

    component, options = find_part(part, settings), SolveOptions(fidelity=fidelity)
    folder, values = output or Path(f"{component.name}-mesh"), parse_settings(settings)
    suffixes = tuple(dict.fromkeys(name.strip().lower().removeprefix(".") for name in formats.split(",")))
    made = meshing.mesh(component, values, folder, options, formats=suffixes)
    quality = assess(made)
    print_warnings(quality.warnings)
    files = [folder / f"mesh.{suffix}" for suffix in suffixes]
    groups = {
        "regions": {name: len(cells) * made.layers for name, cells in made.regions.items()},
        "patches": {name: len(edges) * made.layers for name, edges in made.patches.items()},
    }
    if as_json:
        design = {"part": component.name, "fidelity": options.fidelity, "inputs": component.design(values)}
        shape = {name: getattr(quality, name) for name in ("non_orthogonality", "skewness", "warnings")}
        print_json({**design, "cells": made.cell_count, **groups, **shape, "files": files})
        return
    rows = [(name, f"{count} cells") for name, count in groups["regions"].items()]
    rows += [(name, f"{count} faces") for name, count in groups["patches"].items()]
    print_table(("region or patch", "size"), rows, f"{component.name}, {options.fidelity} mesh")
    typer.echo(f"Wrote {', '.join(map(str, files))}")


@app.command()
def export(
    part: PartOrStudy,
    output: CaseFolder = None,
    settings: Settings = None,
    fidelity: Fidelity = DEFAULTS.fidelity,
    openfoam: OpenFoam = None,
    as_json: Json = False,
) -> None:
    """Write a self-contained OpenFOAM case, which runs by its Allrun without Python."""
    component, options = find_part(part, settings), SolveOptions(fidelity=fidelity, openfoam=openfoam)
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
    part: PartOrStudy,
    output: CaseFolder = None,
    settings: Settings = None,
    fidelity: Annotated[
        str, typer.Option(help="coarse, medium or fine for one mesh; extrapolated for the values at zero cell size.")
    ] = DEFAULTS.fidelity,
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
    component = find_part(part, settings)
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
    _finish(result, folder, component, pictures=pictures, curves=curves, as_json=as_json)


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
    part = part_of_case(folder)
    result = solving.post(folder, SolveOptions(tolerance=tolerance, openfoam=openfoam), part=part)
    _finish(result, folder, part, pictures=pictures, curves=curves, as_json=as_json)


def _finish(
    result: Result, folder: Path, part: Component | None, *, pictures: bool, curves: bool, as_json: bool
) -> None:
    from ...geometry.isolated import call_apart
    from ..single.case_folder import PICTURES, adopt

    drawn: list[Path] = []
    if pictures and result.outputs:
        try:
            drawn = call_apart(partial(solving.draw, part=part), folder, folder / PICTURES)
            adopt(folder, drawn)
        except (RuntimeError, ImportError, OSError, ValueError) as error:
            print_warnings([f"no pictures were drawn ({error}); `boilerlab doctor` checks what drawing needs"])
    conclude(result, part=part, curves=curves, as_json=as_json, files={"case": folder, "pictures": drawn})
    if not as_json:
        typer.echo(f"The case is in {folder}" + (f", with pictures in {folder / PICTURES}" if drawn else ""))
