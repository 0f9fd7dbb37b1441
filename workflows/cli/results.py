"""Printing the result of one design."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated

import typer

from ..core.registry import get_part
from ..core.units import with_unit
from .common import print_json, print_table, print_warnings

if TYPE_CHECKING:
    from ..core.component import Component
    from ..core.result import Result

Curves = Annotated[bool, typer.Option("--curves", help="Also list the outputs that vary along a coordinate.")]


def conclude(result: Result, *, curves: bool, as_json: bool, files: Mapping[str, object] | None = None) -> None:
    """Print `result`, and fail if it is not good. `files` are further entries of the JSON object."""
    component = get_part(result.part)
    if as_json:
        units = {name: unit for name, unit in component.units.items() if unit}
        print_json({**result.to_dict(), "units": units, **(files or {})})
    elif result.outputs:
        _print_outputs(component, result)
        if curves:
            _print_curves(component, result)
    print_warnings(result.warnings)
    if not result.good:
        raise RuntimeError(f"{result.status}: {result.reason}")


def _print_outputs(component: Component, result: Result) -> None:
    declared = [entry.name for entry in component.outputs if entry.name in result.outputs]
    meanings = {entry.name: entry.description for entry in component.outputs}
    rows = [
        (name, _quantity(name, result.outputs[name], component.units.get(name, "")), meanings.get(name, ""))
        for name in dict.fromkeys([*declared, *result.outputs])
    ]
    if result.fidelity == "hand":
        title = f"{component.name}, by hand"
    else:
        effort = f" after {result.iterations} iterations" if result.iterations else ""
        effort += f", {result.cpu_seconds:.1f} CPU seconds" if result.cpu_seconds else ""
        title = f"{component.name}, {result.fidelity} mesh: {result.status}{effort}"
    print_table(("output", "value", "meaning"), rows, title if result.good else f"{title}. DO NOT USE these values")


def _quantity(name: str, value: float, unit: str) -> str:
    absolute = unit == "K" and name.endswith(("temperature", "_point"))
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
