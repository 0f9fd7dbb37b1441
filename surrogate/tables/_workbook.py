"""Choosing a sheet of an Excel workbook, and reading its rows."""

from __future__ import annotations

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from ._headers import is_wanted
from .cells import Row, Stored, StoredPercent, starts_with_number
from .text import MAX_BYTES, fold


@contextmanager
def _reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # They concern styles and extensions, which are not read.
            yield
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise ValueError(f"cannot read the workbook ({error}); save it again as xlsx or CSV") from None


def workbook_rows(data: bytes, wanted: set[str], sheet: str | None, notes: list[str]) -> Iterator[Row]:
    """The rows of `sheet` or, without one, of the sheet whose header has most of the `wanted` names."""
    import openpyxl

    with _reading(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(entry.file_size for entry in archive.infolist())
    if unpacked > MAX_BYTES:
        raise ValueError(f"the workbook unpacks to more than {MAX_BYTES / 1e6:g} MB; split it")
    with _reading():
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = {each.title: each for each in book.worksheets}
        if not sheet:
            sheet = _best(sheets, wanted, notes)
    chosen = sheets[_named(sheet, list(sheets))]
    with _reading():
        yield from _rows(chosen)


def _named(sheet: str, titles: list[str]) -> str:
    for title in sorted(titles, key=lambda title: title != sheet):
        if fold(title) == fold(sheet):
            return title
    if sheet.isdecimal() and 1 <= int(sheet) <= len(titles):
        return titles[int(sheet) - 1]
    raise ValueError(f"no sheet is named {sheet!r}; choose one of {', '.join(map(repr, titles))}")


def _best(sheets: dict[str, Any], wanted: set[str], notes: list[str]) -> str:
    def merit(sheet: Any) -> tuple[bool, int, bool]:
        top = [cells for _, cells in islice(_rows(sheet), 60) if any(cells)]
        found = max((sum(is_wanted(cell, wanted) for cell in cells) for cells in top), default=0)
        has_numbers = any(starts_with_number(cell) for cells in top[1:] for cell in cells)
        return has_numbers and (found > 0 or not wanted), found, sheet.sheet_state == "visible"

    merits = {title: merit(sheet) for title, sheet in sheets.items()}
    best = max(merits, key=lambda title: merits[title])
    if others := [repr(title) for title, (fits, *_) in merits.items() if fits and title != best]:
        notes.append(
            f"read the sheet {best!r}, and not {' or '.join(others)}; "
            "to choose, add --sheet NAME, or write #NAME after the file's name"
        )
    return best


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs declare a wrong size.
    for number, cells in enumerate(sheet.iter_rows(), 1):
        yield number, [_text(cell) for cell in cells]


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        shown = cell.number_format or ""
        in_percent = "%" in shown and '%"' not in shown and "\\%" not in shown
        return (StoredPercent if in_percent else Stored)(repr(value))
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return "" if value is None else str(value).strip()
