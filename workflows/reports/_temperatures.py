"""Which of a part's quantities in kelvin are temperatures, and so are shown in °C. A name never decides it."""

from __future__ import annotations

from ..core.component import Component
from ..core.registry import get_part, part_folder, part_names


def temperatures(part: Component) -> frozenset[str]:
    """The names of the parameters, outputs and curves that are known to be temperatures and not differences.

    A built-in part declares all of its differences, so its other quantities in kelvin are temperatures. In a user's
    part or case, only an output with a `datum`, and that datum, are known to be.

    >>> sorted(temperatures(get_part("pipe")) & {"exit_temperature", "temperature_drop"})
    ['exit_temperature']
    """
    in_kelvin = {name for name, unit in part.units.items() if unit == "K"} - part.differences
    declared = {name for output in part.outputs if output.datum for name in (output.name, output.datum)}
    built_in = get_part(part.name).units if _is_built_in(part) else {}  # without a study's own variables
    return frozenset(in_kelvin & {*declared, *built_in})


def datum_of(part: Component, name: str) -> str:
    """The temperature from which the part changes the output `name`. It is empty if none is declared."""
    return next((output.datum for output in part.outputs if output.name == name), "")


def _is_built_in(part: Component) -> bool:
    """A user's case may have the name of a built-in part, so the outputs are compared too."""
    return part.name in part_names() and part_folder(part.name).is_dir() and get_part(part.name).outputs == part.outputs
