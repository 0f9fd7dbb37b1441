"""Writing tables: whole or not at all, and with text that a spreadsheet cannot take for a formula."""

from __future__ import annotations

import csv
import os
import re
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import Any, TextIO

import numpy as np
import pandas as pd

from .cells import looks_numeric

XLSX_ROWS = 1_048_575


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a draft that replaces `path` if the block ends without an error. An `OSError` names `path`."""
    if path.is_dir():
        raise ValueError(f"{path} is a folder; name a file for the output")
    if path.exists() and not path.is_file():  # a pipe or a device
        yield path
        return
    named, path = str(path), path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        if error.errno and (not error.filename or str(error.filename) == str(draft)):
            raise OSError(error.errno, error.strerror, named) from error
        raise
    finally:
        with suppress(OSError):
            draft.unlink()


def write_table(table: pd.DataFrame | Iterable[pd.DataFrame], path: str | Path, *, figures: int | None = None) -> None:
    """Write a table, or its pieces one at a time: a workbook if the name ends in ``.xlsx``, else CSV.

    `figures` rounds the numbers of a CSV file, which makes a long one smaller and quicker to write. A file that is
    already at `path` is replaced, as in pandas; the commands keep it under another name first.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_table(pd.DataFrame({"name": ["=1+1"], "x": [2 / 3]}), Path(folder, "t.csv"), figures=3)
    ...     Path(folder, "t.csv").read_text().split()
    ['name,x', "'=1+1,0.667"]
    """
    path = Path(path)
    if path.suffix.lower() in (".xls", ".ods", ".parquet", ".json", ".npy", ".npz", ".gz", ".zip"):
        raise ValueError(f"cannot write a table as {path.suffix}; name a .csv or .xlsx file")
    pieces = iter([table] if isinstance(table, pd.DataFrame) else table)
    with replacing(path) as draft:
        first = next(pieces)
        if path.suffix.lower() == ".xlsx":
            _write_workbook(chain([first], pieces), draft)
            return
        words = [*first.columns, *(cell for _, column in first.items() if _is_text(column) for cell in column)]
        plain = all(str(word).isascii() for word in words)  # without a mark, Excel misreads anything else
        with draft.open("w", encoding="utf-8" if plain else "utf-8-sig", newline="") as file:
            write_csv(chain([first], pieces), file, figures=figures)


def write_csv(pieces: Iterable[pd.DataFrame], file: TextIO, *, figures: int | None = None) -> None:
    writer = csv.writer(file, lineterminator="\n")
    for position, piece in enumerate(pieces):
        if position == 0:
            writer.writerow(_as_text(name) for name in piece.columns)
        columns = [column for _, column in piece.items()]
        if figures and not any(_is_text(column) or column.hasnans for column in columns):
            line = ",".join(f"%.{figures}g" if column.dtype.kind == "f" else "%s" for column in columns) + "\n"
            file.writelines(line % row for row in zip(*(column.tolist() for column in columns), strict=True))
        else:
            writer.writerows(zip(*([_csv_cell(cell, figures) for cell in column] for column in columns), strict=True))


def _is_text(column: pd.Series) -> bool:
    return not pd.api.types.is_numeric_dtype(column)


def _is_empty(cell: object) -> bool:
    return cell is None or cell is pd.NA or (isinstance(cell, float) and not np.isfinite(cell))


def _as_text(cell: object) -> str:
    text = str(cell).replace("\r", "\n")
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) and not looks_numeric(text) else text


def _csv_cell(cell: object, figures: int | None) -> object:
    if _is_empty(cell):
        return ""
    if isinstance(cell, float):
        return f"{cell:.{figures}g}" if figures else float(cell)
    return _as_text(cell) if isinstance(cell, str) else cell


def _write_workbook(pieces: Iterable[pd.DataFrame], path: Path) -> None:
    import openpyxl
    from openpyxl.cell import WriteOnlyCell

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("table")
    sheet.freeze_panes = "A2"

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return None if _is_empty(value) else value
        text = WriteOnlyCell(sheet, re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", " ", value))
        text.data_type = "s"
        return text

    rows = 0
    for piece in pieces:
        if not rows:
            sheet.append([cell(str(name)) for name in piece.columns])
        rows += len(piece)
        if rows > XLSX_ROWS:
            raise ValueError(f"a workbook holds at most {XLSX_ROWS:,} rows; name a .csv file")
        for row in piece.itertuples(index=False):
            sheet.append([cell(value) for value in row])
    book.save(path)
