"""Finding a table's column by name, and taking numbers or categories from it."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable
from numbers import Real

import numpy as np
import pandas as pd

from .cells import is_missing, looks_numeric, parse_number
from .text import fold


def match(name: str, known: Iterable[object], what: str) -> str:
    """Find `name` in `known`, in any letter case. If it is not there, a `ValueError` suggests the nearest."""
    names = [str(entry) for entry in known]
    if name in names:
        return name
    alike = [entry for entry in names if fold(entry) == fold(name)]
    alike = alike or [entry for entry in names if re.fullmatch(r"P\d+", name) and entry.startswith(f"{name} - ")]
    if len(alike) == 1:
        return alike[0]
    if alike:
        raise ValueError(f"the {what} {name!r} may be {' or '.join(map(repr, alike))}; spell it exactly")
    near = difflib.get_close_matches(name, names, n=1)
    listed = ", ".join(entry[:60] for entry in names[:40]) + (", …" if len(names) > 40 else "")
    raise ValueError(f"no {what} is named {name!r}; " + (f"did you mean {near[0]}?" if near else f"there are {listed}"))


def find_column(table: pd.DataFrame, name: str) -> str:
    return match(name, table.columns, "column")


def has_column(table: pd.DataFrame, name: str) -> bool:
    return any(fold(column) == fold(name) for column in table.columns)


def place(table: pd.DataFrame, position: int) -> str:
    """Name a row by its line in the file or, for a table that came from no file, by its number."""
    return f"line {table.index[position]}" if table.index.name == "line" else f"row {position + 1}"


def numbers(table: pd.DataFrame, name: str, *, words_are_missing: bool = False) -> np.ndarray:
    """A column as floats, NaN where it has no value. Other text raises `ValueError` naming the line.

    With `words_are_missing`, a cell such as ``diverged`` or ``#DIV/0!`` counts as having no value.
    """
    column = table[find_column(table, name)]
    if pd.api.types.is_numeric_dtype(column):
        values = column.to_numpy(dtype=float, na_value=np.nan)
    else:
        values = np.full(len(column), np.nan)
        for position, cell in enumerate(column):
            if cell is None or cell is pd.NA:
                continue
            text = str(cell)
            value = float(cell) if isinstance(cell, Real) else parse_number(text)
            if value is not None:
                values[position] = value
            elif looks_numeric(text):
                problem = f"the comma in {text!r} may mark decimals or thousands; use a point or leave it out"
                raise ValueError(f"{name}, {place(table, position)}: {problem}")
            elif not (words_are_missing and (text.startswith("#") or not any(map(str.isdigit, text)))):
                raise ValueError(
                    f"{name}, {place(table, position)}: {text[:40]!r} is not a number; correct or clear it"
                )
    return np.where(np.isfinite(values), values, np.nan)


def label(cell: object) -> str:
    """A cell as the name of a category, or empty text if it has no value."""
    if cell is None or cell is pd.NA or cell != cell:
        return ""
    text = " ".join(str(cell).split())
    return {"true": "true", "истина": "true", "false": "false", "ложь": "false"}.get(text.lower(), text)


def holds_categories(column: pd.Series) -> bool:
    """Whether a column holds words, and not numbers with a few typing errors among them."""
    if pd.api.types.is_bool_dtype(column):
        return True
    if pd.api.types.is_numeric_dtype(column):
        return False
    labels = [text for text in map(label, column) if text and (not is_missing(text) or text.lower() == "none")]
    return sum(text.lstrip("+-−.$€(")[:1].isdigit() for text in labels) < len(labels) / 2
