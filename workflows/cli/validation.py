"""The command that judges hand correlations: validate."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from ..core.units import split_range
from .common import Json, OpenFoam, Part, Settings, Sheet, on_sheet, parse_settings, print_json, print_warnings

app = typer.Typer()


@app.command()
def validate(
    part: Part,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="The folder; by default, validate-PART.")
    ] = None,
    samples: Annotated[int | None, typer.Option(help="Designs to solve; 12 by default.")] = None,
    fidelity: Annotated[str | None, typer.Option(help="The mesh: coarse (the default), medium or fine.")] = None,
    settings: Settings = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=LOW:HIGH", help="What to sample, instead of the part's ranges. Repeatable."),
    ] = None,
    study: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="RUNS",
            help="Judge by existing runs: a study's folder, a table, or PART for the shipped ones. Repeatable.",
        ),
    ] = None,
    measurements: Annotated[
        Path | None,
        typer.Option(metavar="TABLE", help="Judge by your measurements; with --fidelity, CFD is judged too."),
    ] = None,
    sheet: Sheet = None,
    correlation: Annotated[
        list[str] | None,
        typer.Option(metavar="FORMULA", help="Your own, like 'Nu = 0.02 Re^0.8; Re > 1e4; error 15 %'. Repeatable."),
    ] = None,
    probes: Annotated[
        int | None,
        typer.Option(help="Designs solved on every mesh and model to measure the band: 1, or 0 with --study."),
    ] = None,
    band: Annotated[
        str | None, typer.Option(metavar="FRACTION", help="The uncertainty of the runs, like 5%, if you know it.")
    ] = None,
    jobs: Annotated[int | None, typer.Option("--jobs", "-j", help="Runs at once; by default, one a core.")] = None,
    openfoam: OpenFoam = None,
    as_json: Json = False,
) -> None:
    """Set hand correlations beside CFD or measurements, and say where they hold. Run again, it resumes."""
    from .. import validation
    from ..core.parameters import Parameter
    from ..core.registry import get_part
    from ..validation import sentences as wording

    if sheet and not measurements:
        raise ValueError("--sheet chooses a sheet of the measurements; give --measurements too")
    folder = output or Path(f"validate-{get_part(part).name}")
    try:
        found = validation.validate(
            part,
            folder,
            samples=samples,
            fidelity=fidelity,
            vary={
                name: get_part(part).parameter(name).parse_all(_ends(name, text))
                for name, text in parse_settings(vary).items()
            },
            settings=parse_settings(settings),
            study=study or [],
            measurements=measurements and on_sheet(measurements, sheet),
            correlations=correlation or [],
            probes=probes,
            band=None if band is None else float(Parameter("band", 0.0, "", "").parse(band)),
            jobs=jobs,
            openfoam=openfoam,
            progress=True,
        )
    except KeyboardInterrupt:
        typer.echo("Interrupted. The finished runs are stored; the same command resumes.", err=True)
        raise typer.Exit(130) from None
    if as_json:
        print_json(found.to_dict())
        return
    typer.echo(wording.title(found))
    for finding in found.findings:
        typer.echo("\n".join(["", *wording.lines(finding)]))
    typer.echo()
    for verdict, names in wording.by_verdict(found).items():
        typer.echo(f"{verdict.capitalize()}: {'; '.join(names)}")
    for advice in found.advice.values():
        typer.echo(f"\n{advice}")
    typer.echo(f"Charts: {folder / 'report.html'}")
    print_warnings(found.warnings)


def _ends(name: str, text: str) -> list[str]:
    ends = split_range(text)
    if len(ends) != 2:
        raise ValueError(f"cannot read the range {text!r}; write --vary {name}=low:high")
    return ends
