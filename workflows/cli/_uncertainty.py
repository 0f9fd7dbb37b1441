"""The uncertainty command."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from .common import Json, OpenFoam, Settings, parse_settings, print_json, print_table, print_warnings
from .exploring import ModelName

app = typer.Typer()


@app.command()
def uncertainty(
    model: ModelName,
    settings: Settings = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="X=DIST", help="A tolerance: normal(mean,sd), uniform(a,b) or triangular(a,b,c)."),
    ] = None,
    limit: Annotated[
        list[str] | None,
        typer.Option("--limit", "--constraint", metavar="'Y <= V'", help="Give the chance of meeting this limit."),
    ] = None,
    solve: Annotated[bool, typer.Option("--solve", help="Measure this design's grid and model errors by CFD.")] = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="For the runs of --solve.")
    ] = None,
    jobs: Annotated[
        int | None, typer.Option("--jobs", "-j", help="Runs at once; by default, one for each core.")
    ] = None,
    openfoam: OpenFoam = None,
    as_json: Json = False,
) -> None:
    """Predict one design with one interval for all errors: surrogate, iteration, grid, physical model and inputs."""
    from ..core.units import with_unit
    from ..models.store import load_model
    from ..validation._uncertainty import budget

    loaded = load_model(model)
    found = budget.uncertainty(
        loaded,
        parse_settings(settings),
        vary=parse_settings(vary),
        limits=limit or (),
        solve=solve,
        folder=output,
        jobs=jobs,
        openfoam=openfoam,
        progress=True,
    )
    print_warnings(found.warnings)
    units = {name: loaded.units.get(name, "") for name in found.outputs}
    if as_json:
        print_json(found.to_dict() | {"units": units})
        return
    rows = [
        (
            name,
            with_unit(each.value, units[name]),
            f"{with_unit(each.lower, '')} to {with_unit(each.upper, '')}",
            *(f"{each.shares[source]:.0%}" for source in budget.SOURCES),
        )
        for name, each in found.outputs.items()
    ]
    print_table(
        ("output", "value", "95 %, all sources", *budget.SOURCES), rows, "The interval, and each source's share of it"
    )
    print_table(("source", "where its size comes from"), list(found.basis.items()))
    if found.chances:
        print_table(
            ("limit", "chance of meeting it"), [(text, f"{chance:.1%}") for text, chance in found.chances.items()]
        )
    advised: dict[str, list[str]] = {}
    for name, each in found.outputs.items():
        advised.setdefault(each.advice, []).append(name)
    for advice, names in advised.items():
        typer.echo(f"For {', '.join(names) if len(advised) > 1 else 'every output'}, {advice}.")
