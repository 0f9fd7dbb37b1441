"""Numbers as spreadsheets write them: ``0,035``, ``1 200,5``, ``1,200.5``, ``−4``."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

import numpy as np

MISSING = frozenset(["", "nan", "na", "n/a", "null", "none", "-", "—", "–", "#n/a", "#н/д", "н/д"])
"""Spellings of "no value", in lower case."""

_TIDY = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}([ '{thousands}])\d{{3}}(?:\1\d{{3}})*)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def parse_number(text: str, decimal: str = "") -> float | None:
    """`text` as a number, NaN if it says "no value", and None if it is something else.

    `decimal` settles ``1,234`` and ``1.234``. Without it the point marks decimals, and the comma is undecided.
    """
    text = text.strip()
    if text.lower() in MISSING or text.lower().lstrip("+-") in ("inf", "infinity", "nan"):
        return np.nan
    text = text.translate(_TIDY)
    assumed = decimal or ("." if "." in text else "")
    marks = assumed if _EITHER.fullmatch(text) else ".,"
    for mark in marks:
        if _NUMBER[mark].fullmatch(text):
            return float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))
    return None


def looks_numeric(text: str) -> bool:
    text = text.strip().translate(_TIDY)
    return any(pattern.fullmatch(text) for pattern in _NUMBER.values())


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell leaves no doubt about."""
    found = set()
    for cell in cells:
        text = cell.translate(_TIDY)
        marks = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(text)]
        if len(marks) == 1:
            found.add(marks[0])
    return found


def typed_column(cells: Sequence[str], decimal: str) -> np.ndarray:
    """Numbers if every cell is one or is empty; else the text, with what only `decimal` can settle made a number."""
    if any(re.fullmatch(r"0\d+|\d{16,}", cell) for cell in cells if cell.isdigit()):
        return np.array(cells, dtype=object)  # labels such as 007
    sample = cells[:2000]
    own = decimal_marks(sample)
    if len(own) == 1:
        decimal = own.pop()
    elif own or (decimal == "," and any("." in cell for cell in sample)):
        decimal = ""  # the column itself does not confirm that its points group thousands
    values = _plain_numbers(cells) if decimal != "," else None
    if values is None:
        parsed = [parse_number(cell, decimal) for cell in cells]
        if None in parsed:
            settled = [v if _EITHER.fullmatch(c) and v is not None else c for c, v in zip(cells, parsed, strict=True)]
            return np.array(settled, dtype=object)
        values = np.array(parsed, dtype=float)
    if np.isnan(values).all():
        return np.array(cells, dtype=object)
    whole = all(cell.lstrip("-").isdigit() for cell in cells)
    return values.astype(np.int64) if whole and np.abs(values).max() < 1e15 else values


def _plain_numbers(cells: Sequence[str]) -> np.ndarray | None:
    if "_" in "".join(cells):  # Python would read 1_2 as 12
        return None
    try:
        return np.array([float(cell or "nan") for cell in cells])
    except ValueError:
        return None
