"""Reading a table as people and programs save it: CSV, xlsx, or columns separated by spaces."""

from __future__ import annotations

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from ._headers import wanted_names
from ._layout import arrange
from ._summaries import summary_rows
from ._text_rows import text_rows
from ._workbook import workbook_rows
from .cells import COMMAS, SEMICOLONS, Row, column_mark, decimal_marks, typed_column
from .text import decode_text, encoding_doubt, read_bytes, split_sheet

MAX_ROWS = 1_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 20_000_000


def read_table(path: str | Path, *, expect: Iterable[str] = (), sheet: str | None = None) -> pd.DataFrame:
    """Read the table in a file, indexed by line number. Columns of numbers are numeric; the others stay text.

    The names in `expect` help to find the header below a title, and the right sheet of a workbook. `sheet` chooses
    the sheet by its name or number. A row of units becomes part of the headers, as in ``gap [mm]``; no number is
    converted. ``attrs["notes"]`` lists what was left out or guessed.
    """
    notes: list[str] = []
    columns, lines, decimal = read_cells(path, expect, sheet, notes)
    notes += [f"{name}: {guess}" for name, cells in columns.items() if (guess := column_mark(cells, decimal)[1])]
    typed = {name: typed_column(cells, decimal) for name, cells in columns.items()}
    table = pd.DataFrame(typed, index=pd.Index(lines, name="line"))
    table.attrs["notes"] = notes
    return table


def read_cells(
    path: str | Path, expect: Iterable[str], sheet: str | None, notes: list[str]
) -> tuple[dict[str, list[str]], list[int], str]:
    """The text of each column by its header, the line number of each row, and the file's decimal mark."""
    file, named = split_sheet(path)
    data, wanted, sheet = read_bytes(file), wanted_names(expect), sheet or named
    try:
        rows, separator = _rows(data, wanted, sheet, notes)
        columns, lines = arrange(_filled(rows), wanted, separator, notes)
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{file}: {error}") from None
    decimal = _decimal_mark(list(columns.values()), separator)
    if summaries := summary_rows(columns, lines, wanted, decimal, notes):
        kept = [at for at in range(len(lines)) if at not in summaries]
        columns, lines = (
            {name: [cells[at] for at in kept] for name, cells in columns.items()},
            [lines[at] for at in kept],
        )
    return columns, lines, decimal


def _rows(data: bytes, wanted: set[str], sheet: str | None, notes: list[str]) -> tuple[Iterable[Row], str]:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old or password-protected Excel file; save it as xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        return workbook_rows(data, wanted, sheet, notes), ""
    if sheet:
        raise ValueError(f"this is a text file, so it has no sheet {sheet!r}; leave the sheet out")
    text = decode_text(data)
    notes += encoding_doubt(data)
    if text.count("\n") > 2 * MAX_ROWS + 100:
        raise ValueError(f"the table has more than {MAX_ROWS:,} rows; split it")
    return text_rows(text)


def _filled(rows: Iterable[Row]) -> list[Row]:
    kept, count = [], 0
    for number, cells in rows:
        if any(cells):
            kept.append((number, cells))
        count += len(cells)
        if len(kept) > MAX_ROWS + 50 or count > MAX_CELLS or any(cells[MAX_COLUMNS:]):
            limits = f"{MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells"
            raise ValueError(f"the table has more than {limits}; split it")
    return kept


def _decimal_mark(columns: Sequence[Sequence[str]], separator: str) -> str:
    """The mark that the file's numbers show. If they show none, the separator has to do: see `column_mark`."""
    marks = decimal_marks(cell for cells in columns for cell in cells[:300])
    if marks:
        return marks.pop() if len(marks) == 1 else ""
    return {";": SEMICOLONS, ",": COMMAS}.get(separator, "")
