"""Commands that search a surrogate's design space."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..core.files import output_file
from ..models.store import load_model
from .common import Json, OpenFoam, parse_settings, print_json, print_table, print_warnings

if TYPE_CHECKING:
    import pandas as pd

    from ...surrogate import Model

CHECKED_SAMPLES = 1_000_000
"""The part's own check takes one design at a time, which is too slow for a longer sweep."""

ModelName = Annotated[str, typer.Argument(metavar="MODEL", help="A model file, a study's folder, or a part's name.")]
Held = Annotated[
    list[str] | None,
    typer.Option("--set", "-s", metavar="NAME=VALUE", help="Hold an input, or keep it to LOW:HIGH. Repeatable."),
]
Outputs = Annotated[list[str] | None, typer.Option(metavar="Y,Z", help="Only these outputs.")]
Constraints = Annotated[
    list[str] | None,
    typer.Option(metavar="'Z<=5'", help="A limit, such as 'z <= 5 kPa' or 'a >= 1.2 * b + 3 mm'. Repeatable."),
]
Seed = Annotated[int, typer.Option(min=0, help="The seed of the random numbers.")]
_GOAL = "An output, an input or an expression of them. Repeatable."


def sweep(
    model: ModelName,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="A CSV or xlsx file.")],
    samples: Annotated[int, typer.Option("--samples", "-n", help="How many designs.")] = 10_000,
    settings: Held = None,
    constraint: Constraints = None,
    outputs: Outputs = None,
    intervals: Annotated[bool, typer.Option(help="Add the 95 % intervals, which takes longer.")] = True,
    seed: Seed = 0,
    json: Json = False,
) -> None:
    """Predict any number of designs that fill the model's ranges, in constant memory."""
    from ...surrogate.tables.writing import XLSX_ROWS, write_table
    from ..models._searching import sweep_designs
    from ..models.predicting import can_exist, show

    loaded = load_model(model, parse_settings(settings))
    refuse_overwriting(output)
    if output.suffix.lower() == ".xlsx" and samples > XLSX_ROWS:
        raise ValueError(f"a workbook holds at most {XLSX_ROWS:,} rows; name a .csv file")
    chosen = [loaded.output(name) for name in names(outputs)] or loaded.outputs
    checked, warnings = samples <= CHECKED_SAMPLES, list[str]()
    if not checked and can_exist(loaded):
        warnings.append(f"past {CHECKED_SAMPLES:,} samples, designs that the part would refuse are not left out")
    pieces = sweep_designs(
        loaded,
        samples,
        values=parse_settings(settings),
        constraints=constraint or (),
        outputs=chosen,
        intervals=intervals,
        checked=checked,
        seed=seed,
        warnings=warnings,
    )
    extremes = {name: {"min": float("inf"), "max": -float("inf")} for name in chosen}

    def watched(pieces: Iterator[pd.DataFrame]) -> Iterator[pd.DataFrame]:
        for piece in pieces:
            for name, seen in extremes.items():
                seen.update(min=min(seen["min"], piece[name].min()), max=max(seen["max"], piece[name].max()))
            yield piece

    with output_file(output, warnings) as draft:
        write_table(watched(pieces), draft, figures=9)
    print_warnings(warnings)
    if json:
        print_json({"file": output, "samples": samples, "outputs": extremes, "warnings": warnings})
        return
    rows = [(name, show(loaded, name, seen["min"]), show(loaded, name, seen["max"])) for name, seen in extremes.items()]
    print_table(("output", "least", "most"), rows)
    typer.echo(f"Wrote {samples:,} designs to {output}")


def sensitivity(
    model: ModelName,
    samples: Annotated[int, typer.Option("--samples", "-n", help="The size of the Sobol base sample.")] = 8192,
    settings: Held = None,
    outputs: Outputs = None,
    seed: Seed = 0,
    json: Json = False,
) -> None:
    """Find the share of each output's variance that each input causes (Sobol indices)."""
    from ... import surrogate
    from ..models._searching import tie_warnings
    from ..models.predicting import narrowed

    loaded = load_model(model, parse_settings(settings))
    inputs, warnings = narrowed(loaded, parse_settings(settings))
    indices = surrogate.sensitivity(loaded, samples=samples, inputs=inputs, outputs=names(outputs), seed=seed)
    warnings += tie_warnings(loaded, "these indices take the inputs as independent, so do not trust them")
    for name, own in indices.items():
        if not any(own["ST"].values()):
            warnings.append(f"the output {name} is constant, so it has no sensitivities")
        elif (r2 := loaded.scores[name].r2) < 0.9:
            warnings.append(f"{name} has a cross-validated R² of {r2:.2f}, so its indices are rough")
    print_warnings(warnings)
    if json:
        print_json({"outputs": indices, "warnings": warnings})
        return
    for name, own in indices.items():
        ranked = sorted(own["ST"], key=lambda each: -own["ST"][each])
        rows = [
            (each, *(f"{own[k][each]:.3f} ± {own[k + '_conf'][each]:.3f}" for k in ("S1", "ST"))) for each in ranked
        ]
        print_table(("input", "alone (S1)", "with interactions (ST)"), rows, name)


def optimize(
    model: ModelName,
    maximize: Annotated[list[str] | None, typer.Option("--maximize", "--maximise", metavar="Y", help=_GOAL)] = None,
    minimize: Annotated[list[str] | None, typer.Option("--minimize", "--minimise", metavar="Z", help=_GOAL)] = None,
    constraint: Constraints = None,
    cautious: Annotated[
        bool, typer.Option("--cautious", help="The whole 95 % interval must meet each constraint.")
    ] = False,
    weight: Annotated[
        list[str] | None, typer.Option(metavar="Y=0.7", help="Maximise a weighted sum of changes from a prototype.")
    ] = None,
    prototype: Annotated[
        list[str] | None, typer.Option(metavar="NAME=VALUE", help="The design that --weight compares with.")
    ] = None,
    settings: Held = None,
    confirm: Annotated[
        bool, typer.Option("--confirm", help="Run the optimum for real, at the model's fidelity.")
    ] = False,
    case: Annotated[Path | None, typer.Option(metavar="DIR", help="Keep the case that --confirm solves.")] = None,
    part: Annotated[
        Path | None, typer.Option(metavar="FILE.py", help="The Python file that defines a part that is not installed.")
    ] = None,
    openfoam: OpenFoam = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE", help="A CSV or xlsx file.")] = None,
    seed: Seed = 0,
    json: Json = False,
) -> None:
    """Find the best design under constraints or, for several objectives, the Pareto front."""
    from ...surrogate import write_table
    from ..models._study_part import model_rules
    from ..models.optimizing import confirm_design, find_optimum, require_part
    from ..models.predicting import show
    from ..studies._confirming import ready_to_run

    loaded, options = ready_to_run(model, part) if confirm or part else (load_model(model), None)
    loaded = load_model(loaded, parse_settings(prototype) | parse_settings(settings))
    refuse_overwriting(output)
    if confirm:
        require_part(loaded)
    elif case:
        typer.echo("warning: --case does nothing without --confirm", err=True)
    if both := set(names(maximize)) & set(names(minimize)):
        raise ValueError(f"{min(both)} cannot be both maximised and minimised")
    found = find_optimum(
        loaded,
        dict.fromkeys(names(maximize), "max") | dict.fromkeys(names(minimize), "min"),
        constraints=constraint or (),
        weights=parse_settings(weight),
        prototype=parse_settings(prototype),
        values=parse_settings(settings),
        cautious=cautious,
        seed=seed,
    )
    if output:
        with output_file(output, found.warnings) as draft:
            write_table(found.designs, draft)
    print_warnings(found.warnings)
    best, front = found.best, len(found.objectives) > 1
    inputs = {name: best[name] for name in [*loaded.input_names, *model_rules(loaded).derived]}
    if not json:
        if front:
            columns = list(dict.fromkeys([*found.objectives, *loaded.input_names]))
            some = found.designs.iloc[:: max(len(found.designs) // 12, 1)].to_dict("records")
            title = f"Pareto front: {len(some)} of {len(found.designs)} designs"
            print_table(columns, ([show(loaded, name, row[name]) for name in columns] for row in some), title)
        print_design(loaded, best, "A compromise on the front" if front else "Optimum")
        for name in found.objectives.keys() - {*inputs, *loaded.outputs, "score"}:
            typer.echo(f"{name} = {best[name]:.4g}")
        if found.constraints:
            typer.echo(f"It meets: {'; '.join(map(str, found.constraints))}")
    check = None
    if confirm:
        check = confirm_design(loaded, inputs, found.constraints, folder=case, openfoam=openfoam, options=options)
        print_warnings(check.warnings)
    warnings = found.warnings + (check.warnings if check else [])
    if json:
        predicted = {name: value for name, value in best.items() if name not in inputs and name != "in_range"}
        data = {"objectives": found.objectives, "inputs": inputs, "outputs": predicted, "in_range": best["in_range"]}
        data["constraints"] = list(map(str, found.constraints))
        data |= {"front": found.designs.to_dict("records")} if front else {}
        print_json(data | ({"confirmation": vars(check)} if check else {}) | {"warnings": warnings})
    elif check and check.outputs:
        rows = [
            (name, show(loaded, name, best[name]), show(loaded, name, value), f"{100 * check.errors[name]:+.2f} %")
            for name, value in check.outputs.items()
        ]
        print_table(("output", "predicted", "run", "error"), rows, f"Run at {check.fidelity} fidelity: {check.status}")
    if check and not check.outputs:
        raise typer.Exit(1)


def names(options: Sequence[str] | None) -> list[str]:
    """Split lists of names at semicolons or, if there is none, at the commas that are not inside brackets."""
    split = (
        re.split(";" if ";" in option else r",(?![^()]*(?:\([^()]*\)[^()]*)*\))", option) for option in options or ()
    )
    return [" ".join(name.split()) for each in split for name in each if name.strip()]


def refuse_overwriting(output: Path | None, source: Path | None = None) -> None:
    from ...surrogate.model import is_model_file

    if output and output.is_file():
        if is_model_file(output):
            raise ValueError(f"{output} is a model; name another file for the output")
        if source and source.exists() and output.samefile(source):
            raise ValueError(f"{output} is the table itself; name another file for the output")


def print_design(model: Model, row: Mapping[str, Any], title: str | None = None) -> None:
    from ..models._study_part import model_rules
    from ..models.predicting import show

    ranges = {e.name: ", ".join(e.levels) or f"{e.low:.4g} to {show(model, e.name, e.high)}" for e in model.inputs}
    ranges |= {name: f"derived as {text}" for name, text in model_rules(model).derived.items() if name in row}
    print_table(("input", "value", "trained on"), [(n, show(model, n, row[n]), r) for n, r in ranges.items()], title)
    rows = [
        (
            name,
            show(model, name, row[name]),
            f"{show(model, '', row[name + '_lower'])} to {show(model, name, row[name + '_upper'])}",
        )
        for name in model.outputs
    ]
    print_table(
        ("output", "predicted", "95 % interval"),
        rows + ([("score", f"{row['score']:.4g}", "")] if "score" in row and "score" not in model.outputs else []),
    )
