"""The doctor command."""

from __future__ import annotations

from dataclasses import asdict

import typer

from .common import Json, OpenFoam, print_json, print_table

app = typer.Typer()


@app.command()
def doctor(openfoam: OpenFoam = None, as_json: Json = False) -> None:
    """Find OpenFOAM, probe its known faults, try gmsh and drawing, and say what to do."""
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
