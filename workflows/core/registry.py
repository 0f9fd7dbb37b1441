"""Finding a part by its name: built in, or from another package's ``boilerlab.parts`` entry point."""

from __future__ import annotations

import importlib
import pkgutil
from collections.abc import Callable
from functools import cache, partial
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path

from .component import Component
from .parameters import match_name

# The built-in parts are found on disk and imported by name, since they import everything else in this package.
_PARTS = Path(__file__).parents[1] / "parts"


def part_folder(name: str) -> Path:
    """The folder of the built-in part `name`."""
    return _PARTS / name.replace("-", "_")


def _built_in(module: str) -> Component:
    component: Component = importlib.import_module(f"...parts.{module}", __name__).COMPONENT
    return component


def _installed(entry: EntryPoint) -> Component:
    try:
        component = entry.load()
    except Exception as error:  # another package's code can raise anything
        raise RuntimeError(f"the part {entry.name} cannot be loaded from {entry.value}: {error!r}") from error
    if not isinstance(component, Component) or component.name != entry.name:
        raise RuntimeError(f"the entry point {entry.value} must be a Component whose name is {entry.name!r}")
    return component


@cache
def _loaders() -> dict[str, Callable[[], Component]]:
    modules = [module.name for module in pkgutil.iter_modules([str(_PARTS)]) if not module.name.startswith("_")]
    loaders: dict[str, Callable[[], Component]] = {name.replace("_", "-"): partial(_built_in, name) for name in modules}
    for entry in entry_points(group="boilerlab.parts"):
        loaders.setdefault(entry.name, partial(_installed, entry))
    return loaders


def part_names() -> list[str]:
    return sorted(_loaders())


def get_part(part: str | Component) -> Component:
    """The part of that name. A `Component` is returned as it is, so any call that takes a name takes one too."""
    if isinstance(part, Component):
        return part
    return _loaders()[match_name(part, part_names(), "part")]()
