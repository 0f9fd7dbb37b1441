"""The PART of a command: the name of a part, or a study file."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..core.registry import get_part
from .common import parse_settings

if TYPE_CHECKING:
    from ..core.component import Component

PartOrStudy = Annotated[
    str, typer.Argument(metavar="PART", help="A part's name, or a study file, whose [fixed] values then apply.")
]


def find_part(name: str, settings: Iterable[str] | None = None) -> Component:
    """The part of that name, or that of a study file. `settings` are the command's ``-s`` options."""
    if name.lower().endswith(".geo"):
        raise ValueError(f"{name}: name a study file instead, whose [geometry] table names this file and its groups")
    try:
        if not name.lower().endswith(".toml"):
            return get_part(name)
    except ValueError:
        if not Path(name).is_file():
            raise
    from ..studies._part_file import load_part

    return load_part(name, parse_settings(settings))


def part_of_case(folder: Path) -> Component | None:
    """The part of a case of the user's own geometry; None for any other folder."""
    from ..studies._part_file import geometry_of_case

    return geometry_of_case(folder)
