"""The commands that check a machine and install OpenFOAM on it."""

from __future__ import annotations

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from .common import Json, OpenFoam, print_json, print_table

app = typer.Typer()


@app.command()
def doctor(openfoam: OpenFoam = None, as_json: Json = False) -> None:
    """Find OpenFOAM, probe its known faults, try MPI, gmsh and drawing, and say what to do."""
    from ..single import doctor as checkup

    state = checkup.doctor(openfoam)
    if as_json:
        found = state.openfoam and {name: getattr(state.openfoam, name) for name in ("version", "folder", "origin")}
        checks = {name: asdict(check) for name, check in state.checks.items()}
        print_json({"ready": state.ready, "openfoam": found, "checks": checks})
    else:
        checks_by_label = {name.replace("_", " "): check for name, check in state.checks.items()}
        print_table(("check", "status", "found"), [(name, c.status, c.detail) for name, c in checks_by_label.items()])
        for name, check in checks_by_label.items():
            if check.advice:
                typer.echo(f"{name}: {check.advice}\n")
        typer.echo("Ready for CFD." if state.ready else "Not ready for CFD.")
    if not state.ready:
        raise typer.Exit(1)


@app.command("install-openfoam")
def install_openfoam(
    into: Annotated[
        Path | None, typer.Option(help="A new or empty folder. By default: ~/.local/share/boilerlab/openfoam.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Install OpenFOAM v2412 from conda-forge, without root.

    It takes about 1.1 GB, and needs micromamba, mamba or conda. Any other OpenFOAM stays as it is.
    """
    from ...cases.installation import OpenFoamNotFound, find_openfoam
    from ..single import _openfoam_installing

    installed = _openfoam_installing.install_openfoam(into)
    try:
        in_use = Path(find_openfoam().folder).samefile(installed.folder)
    except OpenFoamNotFound:
        in_use = False
    if as_json:
        print_json({"version": installed.version, "folder": installed.folder, "in_use": in_use})
        return
    typer.echo(f"OpenFOAM {installed.version} is in {installed.folder}.")
    if in_use:
        typer.echo("boilerlab uses it from now on. `boilerlab doctor` checks it.")
    else:
        typer.echo(f"To use it: export BOILERLAB_OPENFOAM={installed.folder}")
