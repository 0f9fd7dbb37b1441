"""The commands that need no mesh: params and hand."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from ..core.registry import get_part, part_names
from ..core.units import with_unit
from ._part_argument import find_part
from .common import Json, Part, Settings, parse_settings, print_json, print_table, print_warnings
from .results import Curves, conclude

if TYPE_CHECKING:
    from ..core.component import Component
    from ..core.parameters import Parameter

app = typer.Typer()


@app.command()
def params(
    part: Annotated[str | None, typer.Argument(metavar="[PART]", help="A part's name, or a study file.")] = None,
    as_json: Json = False,
) -> None:
    """List a part's parameters and outputs, or with no name, the parts."""
    if part is None:
        _list_parts(as_json)
        return
    component = find_part(part)
    curves = {quantity.name: (along, quantity) for along, quantity in component.curves}
    if as_json:
        print_json(
            {
                "part": component.name,
                **_summary(component),
                "parameters": {entry.name: asdict(entry) for entry in component.parameters},
                "outputs": {entry.name: asdict(entry) for entry in component.outputs},
                "curves": {name: asdict(curve) | {"along": along.name} for name, (along, curve) in curves.items()},
            }
        )
        return
    print_table(
        ("parameter", "default", "allowed", "meaning"),
        [(entry.name, _default(entry), entry.allowed, entry.description) for entry in component.parameters],
        f"{component.name}: {component.summary}",
    )
    rows = [(entry.name + " *" * entry.main, entry.unit, entry.description) for entry in component.outputs]
    rows += [(name, curve.unit, f"{curve.description}, along {along.name}") for name, (along, curve) in curves.items()]
    print_table(("output", "unit", "meaning"), rows)
    typer.echo("* A main output: studies model it, and gci checks it.")
    typer.echo("Set a parameter with -s name=value. A unit may follow the number; a bare one is in the unit shown.")


def _list_parts(as_json: bool) -> None:
    parts = {}
    for name in part_names():
        try:
            parts[name] = _summary(get_part(name))
        except RuntimeError as error:  # one broken package does not hide the other parts
            print_warnings([str(error)])
    if as_json:
        print_json({"parts": parts})
    else:
        rows = [(name, ", ".join(part["methods"]), str(part["summary"])) for name, part in parts.items()]
        print_table(("part", "methods", "what it is"), rows)


def _summary(component: Component) -> dict[str, str | list[str]]:
    methods = {"hand": component.hand, "cfd": component.cfd or component.solve}
    return {"summary": component.summary, "methods": [name for name, present in methods.items() if present]}


def _default(parameter: Parameter) -> str:
    value = parameter.default
    if isinstance(value, bool):
        return str(value).lower()
    return value if isinstance(value, str) else with_unit(value, parameter.unit)


@app.command()
def hand(part: Part, settings: Settings = None, curves: Curves = False, as_json: Json = False) -> None:
    """Calculate one design by hand methods. Needs no OpenFOAM."""
    from ..single import hand as calculating

    conclude(calculating.hand(part, parse_settings(settings)), curves=curves, as_json=as_json)
