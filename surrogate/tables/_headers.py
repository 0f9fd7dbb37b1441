"""The name and the unit in a column's header, and the names by which a user may ask for that column."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache

from ._units import is_unit
from .text import fold

_WITH_SUFFIX = [
    re.compile(pattern)
    for pattern in (
        r"(.+?),?\s*\[([^\[\]]*)\]",
        r"(.+?)(?<![/*·^]),?\s*\(((?:[^()]|\([^()]*\))*)\)",
        r"(.+),(.*)",
        r"(.+?) / (.+)",
        r"(.+) (%|°[CFС])",
    )
]
_FUNCTION = re.compile(r"\S\([^\W\dmsKWCNмсКС]\)$")
"""A field's letter in brackets, as in ``max(T)``, is not a unit."""
_NUMBERED = re.compile(r"(P\d+) - (.+)|Probe (\d+(?:_\w+)?)")
"""Workbench's ``P1 - velocity`` and OpenFOAM's ``Probe 0``."""


@lru_cache(maxsize=10_000)
def split_suffix(header: str) -> tuple[str, str]:
    """Split a header into its name and what follows in brackets or after a comma, which is usually a unit.

    >>> split_suffix("alpha, W/(m2 K)"), split_suffix("max(T) (K)"), split_suffix("max(T)")
    (('alpha', 'W/(m2 K)'), ('max(T)', 'K'), ('max(T)', ''))
    """
    for pattern in () if len(header) > 200 or _FUNCTION.search(header) else _WITH_SUFFIX:
        if split := pattern.fullmatch(header):
            return split[1].strip(), split[2].strip()
    return header, ""


def unit_of(header: str) -> str | None:
    """The unit that a header states: empty for ``[-]``, and None if it states none, as in ``heat (measured)``."""
    suffix = split_suffix(header)[1]
    if suffix in ("-", "–", "—") or header.endswith(("[]", "[1]", "(1)")):
        return ""
    return suffix if suffix and (header.endswith("]") or is_unit(suffix)) else None


def spellings(header: str) -> set[str]:
    """Every name, folded, that means this column."""
    names = {header, split_suffix(header)[0]}
    for name in list(names):
        if numbered := _NUMBERED.fullmatch(name):
            names.update(filter(None, numbered.groups()))
    return set(map(fold, names))


def wanted_names(expect: Iterable[str]) -> set[str]:
    """The folded names to look for in a header, each with and without its unit."""
    return {fold(spelling) for name in expect for spelling in (name, split_suffix(name)[0])}


def is_wanted(header: str, wanted: set[str]) -> bool:
    return not wanted.isdisjoint(spellings(header))


def headers_for(name: str, headers: Iterable[str]) -> list[str]:
    """The headers that `name` may mean. One that is spelled exactly so comes first."""
    bare = split_suffix(name)[0]
    found = [header for header in headers if fold(name) in spellings(header)]
    if not found and bare != name and unit_of(name) is not None:
        found = [header for header in headers if fold(bare) in spellings(header) and _is_plain(header)]
    return sorted(found, key=lambda header: (header != name, fold(header) != fold(name)))


def _is_plain(header: str) -> bool:
    """Whether nothing but a unit follows the name."""
    return not split_suffix(header)[1] or unit_of(header) is not None
