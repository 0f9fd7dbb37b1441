"""One design as the reader takes it away: as text to paste into a study file, and as a link to the explorer."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from ....surrogate.tables.columns import label
from ...reports.page import Cell
from .digest import Digest

COPIED_DIGITS = 6


def key(name: str) -> str:
    """A name as TOML writes it."""
    return name if re.fullmatch(r"[\w-]+", name, re.ASCII) else json.dumps(name, ensure_ascii=False)


def typed_unit(digest: Digest, name: str) -> str:
    """The unit that the report shows, as it is written in a study file."""
    unit = digest.quantity(name).unit
    return "deg" if unit == "°" else unit


def setting(digest: Digest, name: str, value: Any) -> str:
    """A line for ``[fixed]`` in a study file, such as ``plate_width = "35 mm"``."""
    parameter, quantity = digest.part.parameter(name), digest.quantity(name)
    if not parameter.numeric:
        return f"{key(name)} = {json.dumps(parameter.parse(value), ensure_ascii=False)}"
    number, unit = (
        f"{round(float(quantity(value)), 12):.{max(COPIED_DIGITS, quantity.digits)}g}",
        typed_unit(digest, name),
    )
    return f"{key(name)} = {json.dumps(f'{number} {unit}', ensure_ascii=False) if unit else number}"


def held_settings(digest: Digest) -> list[str]:
    """The lines that complete a design of the explorer: what the study holds, and its ``[derived]`` table."""
    lines = [setting(digest, name, digest.good[0].inputs[name]) for name in _held(digest)]
    derived = [
        f"{key(name)} = {json.dumps(str(rule), ensure_ascii=False)}" for name, rule in digest.rules.derived.items()
    ]
    return [*lines, "[derived]", *derived] if derived else lines


def design_text(digest: Digest, design: Mapping[str, Any]) -> str:
    """The lines that make this design. The study's own variables are comments, since the part does not know them."""
    values, names = digest.completed(design), [*digest.dimensions, *_held(digest)]
    return "\n".join("# " * (name in digest.own_variables) + setting(digest, name, values[name]) for name in names)


def _held(digest: Digest) -> list[str]:
    """What the study sets, or its table holds constant. The other parameters are at their defaults."""
    names = [*digest.spec.fixed, *(digest.spec.table.rows[0] if digest.spec.table else ())]
    return [name for name in names if name not in digest.dimensions]


def anchor(digest: Digest, design: Mapping[str, Any]) -> str:
    """What follows the ``#`` in a link that opens the design in the explorer. It is empty if there is no explorer."""
    if not digest.model:
        return ""
    values = {
        entry.name: label(design[entry.name]) if entry.levels else f"{design[entry.name]:.12g}"
        for entry in digest.model.inputs
    }
    return f"explorer?{urlencode(values)}"


def link(digest: Digest, design: Mapping[str, Any]) -> Cell:
    return Cell("Explore" if digest.model else "", anchor=anchor(digest, design))
