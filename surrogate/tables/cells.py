"""Numbers as spreadsheets and solvers write them: ``0,035``, ``1 200,5``, ``1,200.5``, ``−4``, ``1.5D+03``."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

import numpy as np

MISSING = frozenset(["", "nan", "na", "n/a", "n.a.", "null", "none", "-", "--", "—", "–", "#n/a", "#н/д", "н/д"])
"""Spellings of "no value", in lower case."""
COMMENT_MARKS = ("#", "%")
SEMICOLONS, COMMAS = "semicolons", "commas"
"""These stand for the decimal mark of a file in which only the separator hints at it."""

Row = tuple[int, list[str]]
"""A line number and its cells."""

_TIDY = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'", "D": "e", "d": "e"})
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_ERROR = re.compile(
    r"#[^\W\d][\w/ ]*[!?]|#[¡¿].+|#(?:N/A|NV|N/D|Н/Д|ИМЯ)|#{3,}|\*{3,}|Err:\d+|[+-]?1\.#\w+|[+-]?nan\(\w*\)",
    re.IGNORECASE,
)
_START = re.compile(r"[-+−–]?[.,]?\d")
_QUANTITY = re.compile(r"([-+−–]?[.,]?\d(?:[\d.,'’]|\s(?=\d{3}))*(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)


class Stored(str):
    """A number that a workbook stores as a number. Its point is certainly a decimal point."""


class StoredPercent(Stored):
    """A stored fraction that the workbook shows as a percentage."""


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([ '{thousands}])\d{{3}}(?:\1\d{{3}})*"
    indian = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if thousands == "," else ""
    return re.compile(rf"[+-]?(?:(?:\d+|{grouped}{indian})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def is_error(text: str) -> bool:
    """Whether a cell holds a program's mark of an error, such as ``#DIV/0!`` or ``-1.#IND``."""
    return bool(_ERROR.fullmatch(text))


def is_missing(text: str) -> bool:
    """Whether a cell is empty, says that it has no value, or holds a mark of an error."""
    lower = text.lower()
    return lower in MISSING or lower.lstrip("+-") in ("inf", "infinity", "nan") or is_error(text)


def parse_number(text: str, decimal: str = "") -> float | None:
    """Read `text` as a number. The result is NaN if the text says "no value", and None if it is something else.

    `decimal` decides ``1,234`` and ``1.234``. Without it the point marks decimals, and the comma is undecided.

    >>> parse_number("1 200,5"), parse_number("4.120", ","), parse_number("#DIV/0!"), parse_number("1,234")
    (1200.5, 4120.0, nan, None)
    """
    if isinstance(text, Stored):
        return float(text)
    text = text.strip()
    if is_missing(text):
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


def starts_with_number(text: str) -> bool:
    return bool(_START.match(text))


def split_quantity(text: str) -> tuple[str, str]:
    """Split ``35 mm`` into its number and the rest. Both are empty if the text does not start with a number."""
    split = _QUANTITY.fullmatch(text)
    return (split[1], split[2]) if split else ("", "")


def _typed_numbers(cells: Iterable[str]) -> list[str]:
    return [split_quantity(cell)[0].translate(_TIDY) for cell in cells if not isinstance(cell, Stored)]


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that the cells show beyond doubt."""
    found = set()
    for text in _typed_numbers(cells):
        marks = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(text)]
        if len(marks) == 1:
            found.add(marks[0])
    return found


def column_mark(cells: Sequence[str], decimal: str) -> tuple[str, str]:
    """The decimal mark of a column, and a sentence if taking it was a guess. `decimal` is that of the whole file."""
    if decimal in (".", COMMAS) and "," not in "".join(cells):
        return ".", ""
    sample = cells[:2000]
    own = decimal_marks(sample)
    doubtful = next(filter(_EITHER.fullmatch, _typed_numbers(sample)), "")
    if len(own) == 1:
        mark = own.pop()
        certain = mark in doubtful
    elif own:
        mark, certain = "", False
    elif decimal in _NUMBER:
        mark, certain = decimal, decimal in doubtful
    else:
        mark = "," if decimal == SEMICOLONS and "." not in doubtful else ""
        certain = decimal == COMMAS
    value = parse_number(doubtful, mark) if doubtful and not certain else None
    if value is None:
        return mark, ""
    sign = "point" if "." in doubtful else "comma"
    meaning = "to group thousands" if abs(value) >= 1000 else "to mark decimals"
    return mark, f"{doubtful} was read as {value:g}, taking the {sign} {meaning}; check that"


def typed_column(cells: Sequence[str], decimal: str) -> np.ndarray:
    """A column as numbers, if every cell is a number or is empty, and otherwise as text.

    Among text, a cell such as ``1,234`` still becomes a number, because only here is its decimal mark known.
    """
    if any(re.fullmatch(r"0\d+|\d{16,}", cell) for cell in cells if cell.isdigit()):
        return np.array(list(map(str, cells)), dtype=object)  # labels such as 007
    decimal = column_mark(cells, decimal)[0]
    values = plain_numbers(cells) if decimal != "," else None
    if values is None:
        parsed = [parse_number(cell, decimal) for cell in cells]
        if None in parsed:
            pairs = zip(cells, parsed, strict=True)
            return np.array([v if _EITHER.fullmatch(c) and v is not None else str(c) for c, v in pairs], dtype=object)
        values = np.array(parsed, dtype=float)
    if np.isnan(values).all():
        return np.array(cells, dtype=object)
    whole = all(cell.lstrip("-").isdigit() for cell in cells)
    return values.astype(np.int64) if whole and np.abs(values).max() < 1e15 else values


def plain_numbers(cells: Sequence[str]) -> np.ndarray | None:
    """The quick way for a column that Python can read as it is. None for any other column."""
    if "_" in "".join(cells):  # Python would read 1_2 as 12
        return None
    try:
        return np.array([float(cell or "nan") for cell in cells])
    except ValueError:
        return None


def lines_in_words(numbers: Sequence[int]) -> str:
    """Name a few line numbers, and count the rest.

    >>> lines_in_words([4]), lines_in_words([4, 7, 9]), lines_in_words(range(2, 12))
    ('line 4', 'lines 4, 7 and 9', 'lines 2, 3, 4, 5, 6 and 5 more')
    """
    words = [*map(str, numbers[:5]), f"{len(numbers) - 5} more"] if len(numbers) > 6 else list(map(str, numbers))
    return f"line {words[0]}" if len(words) == 1 else f"lines {', '.join(words[:-1])} and {words[-1]}"
