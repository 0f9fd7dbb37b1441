"""Printing the result of one design."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from ..core._intervals import is_end
from ..core.options import EXTRAPOLATED
from ..core.registry import get_part
from ..core.units import with_unit
from .common import print_json, print_table, print_warnings

if TYPE_CHECKING:
    from ..core.component import Component
    from ..core.result import Result

Curves = Annotated[bool, typer.Option("--curves", help="Also list the outputs that vary along a coordinate.")]


def conclude(
    result: Result,
    *,
    curves: bool,
    as_json: bool,
    files: Mapping[str, object] | None = None,
    part: Component | None = None,
) -> None:
    """Print `result`, and fail if it is not good. `files` are further entries of the JSON object."""
    component, errors = get_part(part or result.part), None
    if result.good and result.fidelity != "hand":
        from ..models._error_summary import of_run

        errors = of_run(component, result)
    if as_json:
        units = {name: unit for name, unit in component.units.items() if unit}
        print_json(
            {**result.to_dict(), "units": units, **({"errors": asdict(errors)} if errors else {}), **(files or {})}
        )
    elif result.outputs:
        _print_outputs(component, result)
        if curves:
            _print_curves(component, result)
        for sentence in errors.sentences if errors else ():
            typer.echo(sentence)
    print_warnings(result.warnings)
    if not result.good:
        raise RuntimeError(f"{result.status}: {result.reason}")


def _print_outputs(component: Component, result: Result) -> None:
    declared = [entry.name for entry in component.outputs if entry.name in result.outputs]
    meanings = {entry.name: entry.description for entry in component.outputs}
    names = [name for name in dict.fromkeys([*declared, *result.outputs]) if not is_end(name, result.outputs)]
    intervals = {
        name: " to ".join(with_unit(result.outputs[name + end], "") for end in ("_lower", "_upper"))
        for name in names
        if f"{name}_lower" in result.outputs
    }
    rows = [
        (
            name,
            _quantity(component, name, result.outputs[name]),
            *([intervals.get(name, "")] if intervals else []),
            meanings.get(name, ""),
        )
        for name in names
    ]
    if result.fidelity == "hand":
        title = f"{component.name}, by hand"
    else:
        effort = f" after {result.iterations} iterations" if result.iterations else ""
        effort += f", {result.cpu_seconds:.1f} CPU seconds" if result.cpu_seconds else ""
        mesh = "extrapolated to zero cell size" if result.fidelity == EXTRAPOLATED else f"{result.fidelity} mesh"
        title = f"{component.name}, {mesh}: {result.status}{effort}"
    header = ("output", "value", *(["interval"] if intervals else []), "meaning")
    print_table(header, rows, title if result.good else f"{title}. DO NOT USE these values")


def _quantity(component: Component, name: str, value: float) -> str:
    unit = component.units.get(name, "")
    absolute = unit == "K" and name not in component.differences
    return with_unit(value, unit) + (f" ({value - 273.15:.1f} °C)" if absolute else "")


def _print_curves(component: Component, result: Result) -> None:
    """One table for each coordinate."""
    tables: dict[str, list[str]] = {}
    for along, quantity in component.curves:
        if quantity.name in result.curves:
            tables.setdefault(along.name, [along.name]).append(quantity.name)
    for names in tables.values():
        header = [f"{name}, {component.units[name]}".removesuffix(", ") for name in names]
        points = zip(*(result.curves[name] for name in names), strict=True)
        print_table(header, [[with_unit(value, "") for value in point] for point in points])
