"""Reading a CSV or xlsx table as people save it."""

from __future__ import annotations

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd

from .cells import decimal_marks, looks_numeric, typed_column
from .text import MAX_BYTES, decode_text, fold, read_bytes

MAX_ROWS = 1_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 20_000_000

Row = tuple[int, list[str]]
"""A line number and its cells."""


def read_table(path: str | Path, *, expect: Iterable[str] = ()) -> pd.DataFrame:
    """The table in a file, indexed by line number. Columns of numbers are numeric; the others stay text.

    The names in `expect` help to find the header below a title, and the right sheet of a workbook.
    """
    data = read_bytes(path)
    wanted = {fold(name) for name in expect}
    try:
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise ValueError("this is an old or password-protected Excel file; save it as xlsx or CSV")
        if data.startswith(b"PK\x03\x04"):
            return _table(_workbook_rows(data, wanted), wanted, "")
        rows, separator = _text_rows(decode_text(data))
        return _table(rows, wanted, separator)
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{path}: {error}") from None


def _text_rows(text: str) -> tuple[list[Row], str]:
    if text.count("\n") > 2 * MAX_ROWS + 100:
        raise ValueError(f"the table has more than {MAX_ROWS:,} rows; split it")
    declared = re.match(r'"?sep=(.)"?[^\w\n]*\n', text, re.IGNORECASE)
    if declared:
        text, separator = "\n" + text[declared.end() :], declared[1]
    else:
        separator = _separator(text)
    if separator == " ":
        return _filled((number, line.split()) for number, line in enumerate(text.split("\n"), 1)), separator
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows = _filled((reader.line_num, cells) for cells in reader)
    if rows and text.count('"') % 2 and "\n" in rows[-1][1][-1]:
        raise ValueError(f"a quote after line {rows[-2][0] if rows[1:] else 0} is never closed; remove or close it")
    return rows, separator


def _separator(text: str) -> str:
    """The one that splits most lines alike. A comma comes late, because it may mark decimals."""
    lines = [line for line in text[:200_000].split("\n")[:200] if line.strip() and not line.startswith("#")]

    def agreement(separator: str) -> float:
        widths = [len(cells) for cells in csv.reader(lines, delimiter=separator, skipinitialspace=True)]
        split = sum(width > 1 for width in widths)
        return split / len(widths) if split else 0.0

    best = max("\t;|,", key=lambda separator: agreement(separator) * (0.6 if separator == "," else 1))
    words = lines[-1].split() if lines else []
    if len(words) > 1 and all(map(looks_numeric, words)) and best not in lines[0] + "\t" * ("\t" in lines[-1]):
        return " "
    if best == "," and len(lines) > 1 and "," not in lines[0] and not any(map(_has_letters, lines[1:])):
        return ";"  # one column with decimal commas
    return best if agreement(best) else ","


def _has_letters(line: str) -> bool:
    return not looks_numeric(line)


def _workbook_rows(data: bytes, wanted: set[str]) -> list[Row]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(entry.file_size for entry in archive.infolist())
        if unpacked <= MAX_BYTES:
            with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
                book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)

                def merit(sheet: object) -> tuple[int, bool, bool]:
                    top = _filled(islice(_sheet_rows(sheet), 60))
                    found = max((len(wanted & set(map(fold, cells))) for _, cells in top), default=0)
                    has_numbers = any(looks_numeric(cell) for _, cells in top[1:] for cell in cells)
                    return found, getattr(sheet, "sheet_state", "") == "visible", has_numbers

                return _filled(_sheet_rows(max(book.worksheets, key=merit)))
    except _TooLarge:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise ValueError(f"cannot read the workbook ({error}); save it again as xlsx or CSV") from None
    raise ValueError(f"the workbook unpacks to more than {MAX_BYTES / 1e6:g} MB; split it")


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs declare a wrong size
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        # The exponent keeps a true number such as 1.234 from being taken for one with grouped thousands.
        yield number, ["" if v is None else f"{v:.16e}" if isinstance(v, float) else str(v) for v in values]


class _TooLarge(ValueError):
    pass


def _filled(rows: Iterable[Row]) -> list[Row]:
    kept, count = [], 0
    for number, cells in rows:
        cells = [cell.strip() for cell in cells]
        if any(cells):
            kept.append((number, cells))
        count += len(cells)
        if len(kept) > MAX_ROWS + 50 or count > MAX_CELLS or any(cells[MAX_COLUMNS:]):
            limits = f"{MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells"
            raise _TooLarge(f"the table has more than {limits}; split it")
    return kept


def _header_position(rows: Sequence[Row], wanted: set[str]) -> int:
    """The first row with most of the wanted names or, failing that, the first as full as the table's body."""
    top = [[cell for cell in cells if cell] for _, cells in rows[:60]]
    found = [len(wanted & {fold(cell.lstrip("#")) for cell in cells}) for cells in top]
    if max(found):
        return max(range(len(top)), key=lambda row: (found[row], len(top[row]) * (len(top[row]) > 2)))
    usual = Counter(map(len, top[len(top) // 2 :])).most_common(1)[0][0]
    for position, cells in enumerate(top):
        if len(cells) >= max(0.6 * usual, min(usual, 2)) and not all(map(looks_numeric, cells)):
            return position
    raise ValueError("the table has no header; put the columns' names in its first row")


def _table(rows: list[Row], wanted: set[str], separator: str) -> pd.DataFrame:
    if not rows:
        raise ValueError("the file is empty; give a header and one row for each design")
    position = _header_position(rows, wanted)
    header = [" ".join(cell.split()) for cell in rows[position][1]]
    if separator == " " and header[0] == "#":
        header = header[1:]
    elif fold(header[0].lstrip("#")) in wanted:
        header[0] = header[0].lstrip("# ")
    body = [row for row in rows[position + 1 :] if row[1] != rows[position][1] and not _is_note(row[1], header)]
    if not body:
        raise ValueError("the table has no rows below its header")
    if not separator:
        header += [""] * (max(len(cells) for _, cells in body) - len(header))
    for number, cells in body:
        if any(cells[len(header) :]):
            hint = "; with decimal commas, separate the columns by semicolons" if separator == "," else "; mend it"
            raise ValueError(f"line {number} has {len(cells)} cells, but the header has {len(header)}{hint}")
        cells += [""] * (len(header) - len(cells))
    marks = decimal_marks(cell for _, cells in body[:300] for cell in cells) if separator else set()
    decimal = marks.pop() if len(marks) == 1 else "," if separator == ";" and not marks else ""
    columns = {}
    for place, name in enumerate(header):
        cells = [row[place] for _, row in body]
        if name in columns:
            raise ValueError(f"two columns are named {name!r}; rename one")
        if name or any(cells):
            columns[name or f"column {place + 1}"] = typed_column(cells, decimal)
    return pd.DataFrame(columns, index=pd.Index([number for number, _ in body], name="line"))


def _is_note(cells: Sequence[str], header: Sequence[str]) -> bool:
    """A comment, or a line of words under a table of several columns."""
    if any(cells[1:]):
        return cells[0].startswith("# ") and len(cells) != len(header)
    return cells[0].startswith("#") or (len(header) > 2 and " " in cells[0] and not looks_numeric(cells[0]))
