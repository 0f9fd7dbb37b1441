"""The one way in for tables. Every command opens its file here, and reports the table's notes."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from pathlib import Path

import numpy as np
import pandas as pd

from ._dates import looks_like_date, parse_dates
from ._headers import headers_for, split_suffix, unit_of
from ._outcomes import status_headers, succeeded, without_failure_marks
from ._units import conversion, is_unit
from .cells import (
    Stored,
    StoredPercent,
    column_mark,
    is_error,
    is_missing,
    lines_in_words,
    looks_numeric,
    parse_number,
    plain_numbers,
    split_quantity,
)
from .columns import label, match
from .reading import read_cells
from .text import fold


def open_table(path: str | Path, *, expect: Iterable[str] = (), sheet: str | None = None) -> Table:
    """Read a CSV, xlsx or space-separated file. The names in `expect` help to find its sheet and its header."""
    notes: list[str] = []
    columns, lines, decimal = read_cells(path, expect, sheet, notes)
    return Table(str(path), columns, lines, decimal, notes)


@dataclass(frozen=True)
class Table:
    """A file's cells as they were typed. A column is found by its name, in any case, with or without its unit."""

    source: str
    columns: dict[str, list[str]]
    lines: list[int]
    """The line number of each row."""
    decimal: str
    """What the file shows of its decimal mark, for `column_mark`."""
    remarks: list[str]
    """The notes so far. A selection of rows shares this list with the whole table."""

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def headers(self) -> list[str]:
        return list(self.columns)

    @property
    def notes(self) -> list[str]:
        """Everything that was left out or guessed. Reading a column can add to it, so ask for it last."""
        return [f"{self.source}: {remark}" for remark in dict.fromkeys(self.remarks)]

    def find(self, name: str, *, only: bool = False) -> str | None:
        """The header that `name` means, or None. Of several, the exact one is taken, unless it must be the `only`."""
        found = headers_for(name, self.headers)
        exact = bool(found) and (found[0] == name or [fold(each) for each in found].count(fold(name)) == 1)
        rivals = [header for header in found[1:] if not exact or unit_of(header) is not None]
        if rivals and (only or not exact):
            raise ValueError(f"{self.source}: two columns give {name}, {found[0]!r} and {rivals[0]!r}; remove one")
        if rivals:
            self.remarks.append(f"took the column {found[0]!r} for {name}, and not {rivals[0]!r}")
        return found[0] if found else None

    def header(self, name: str) -> str:
        """As `find`, but a missing column raises a `ValueError` that suggests the nearest."""
        found = self.find(name)
        if found is None:
            bare = {split_suffix(header)[0]: header for header in self.headers}
            try:
                found = bare[match(name, bare, "column")]
            except ValueError as error:
                raise ValueError(f"{self.source}: {error}") from None
        return found

    def labels(self, name: str) -> list[str]:
        """A column exactly as typed."""
        return list(map(str, self.columns[self.header(name)]))

    def words(self, name: str) -> list[str]:
        """A column of categories, with empty text where a cell has no value. The word "none" is a category."""
        return ["" if is_error(cell) or cell.lower() == "nan" else label(cell) for cell in self.labels(name)]

    def unit(self, name: str) -> str | None:
        """The unit in a column's header or, if each number is followed by one, the first. None if there is none."""
        header = self.header(name)
        if (unit := unit_of(header)) is not None:
            return unit
        units = [split_quantity(cell)[1] for cell in self.columns[header][:200] if split_quantity(cell)[0]]
        return units[0] if units and all(units) and is_unit(units[0]) else None

    def numbers(
        self, name: str, unit: str | None = None, *, difference: bool = False, words_are_missing: bool = False
    ) -> np.ndarray:
        """A column as floats in `unit`, or in its own unit. An empty cell or a spreadsheet's error gives NaN.

        Numbers for which the table states no unit are taken to be in `unit` already. `difference` declares a
        difference of temperatures. With `words_are_missing`, a cell such as ``diverged`` also gives NaN.
        """
        return self._read(name, unit, difference, words_are_missing, marks=False)

    def results(self, name: str, unit: str | None = None, *, difference: bool = False) -> np.ndarray:
        """As `numbers`, for what runs or trials gave: words, and marks of failure such as -999, give NaN."""
        return self._read(name, unit, difference, True, marks=True)

    def _read(self, name: str, unit: str | None, difference: bool, lenient: bool, *, marks: bool) -> np.ndarray:
        header = self.header(name)
        values, units = self._parse(header, lenient)
        if marks:
            values = without_failure_marks(header, values, self.lines, self.remarks)
        own = self.unit(header)
        if own is None and unit:  # What follows the name may be a misspelled unit, so it cannot be ignored.
            own = split_suffix(header)[1] or None
        target = own if unit is None else unit
        for given in dict.fromkeys(units or [""]):
            rows = np.array([each == given for each in units]) if units else np.ones(len(values), dtype=bool)
            place = f"{header}, line {self.lines[int(rows.argmax())]}" if given else split_suffix(header)[0]
            if target is None and given:
                remedy = "put the unit in the header, or after every number"
                raise ValueError(f"{self.source}: {place}: only some numbers have a unit; {remedy}")
            if target is not None and (source := given or own) is not None and source != target:
                try:
                    factor, offset = conversion(source, target, difference=difference)
                except ValueError as error:
                    raise ValueError(f"{self.source}: {place}: {error}") from None
                # Rounded as `convert` rounds, so that 35 mm and 0.035 are the same design.
                values[rows] = [float(f"{value * factor + offset:.14g}") for value in values[rows].tolist()]
        return values

    def _parse(self, header: str, lenient: bool) -> tuple[np.ndarray, list[str]]:
        """The numbers of a column, and the unit that follows each. The list is empty if none does."""
        cells = self.columns[header]
        mark, guess = column_mark(cells, self.decimal)
        if guess:
            self.remarks.append(f"{header}: {guess}")
        values = plain_numbers(cells) if mark != "," else None
        units: list[str] = []
        if values is None:
            values, units = np.full(len(cells), np.nan), [""] * len(cells)
            unusable = []
            for at, cell in enumerate(cells):
                value = parse_number(cell, mark)
                number, suffix = (cell, "") if value is not None else split_quantity(cell)
                if value is None and suffix and is_unit(suffix):
                    value, units[at] = parse_number(number, mark), suffix
                if value is not None:
                    values[at] = value
                elif not lenient or number or (any(map(str.isdigit, cell)) and not cell.startswith("#")):
                    raise ValueError(f"{self.source}: {header}, line {self.lines[at]}: {_problem(cell)}")
                if value is None or is_error(cell):
                    unusable.append(at)
            if unusable:
                held = ", ".join(list(dict.fromkeys(repr(cells[at][:30]) for at in unusable))[:3])
                where = lines_in_words([self.lines[at] for at in unusable])
                self.remarks.append(f"{header}, {where}: {held} is not a number, and counts as an empty cell")
        if unit_of(header) == "%":  # A cell that Excel shows as 60 % holds 0.6.
            values = np.where([isinstance(cell, StoredPercent) for cell in cells], (100 * values).round(12), values)
        return np.where(np.isfinite(values), values, np.nan), units if any(units) else []

    @property
    def date_columns(self) -> list[str]:
        """The headers of the columns that hold dates."""

        def holds_dates(cells: Sequence[str]) -> bool:
            filled = [cell for cell in cells[:200] if not is_missing(cell)]
            return 2 * sum(map(looks_like_date, filled)) > len(filled)

        return [header for header, cells in self.columns.items() if holds_dates(cells)]

    def dates(self, name: str) -> np.ndarray:
        """A column as ``datetime64[s]``, with NaT for an empty cell."""
        header = self.header(name)
        try:
            return parse_dates(header, self.columns[header], self.lines, self.remarks)
        except ValueError as error:
            raise ValueError(f"{self.source}: {error}") from None

    def take(self, keep: Iterable[bool]) -> Table:
        """The rows for which `keep` is true."""
        keep = list(keep)
        columns = {header: list(compress(cells, keep)) for header, cells in self.columns.items()}
        return replace(self, columns=columns, lines=list(compress(self.lines, keep)))

    def failures(self, used: Collection[str] = ()) -> list[str]:
        """For each row, the status that marks it as failed, or empty text. The names in `used` are not statuses."""
        reasons = [""] * len(self)
        for header in status_headers(self.headers, [self.find(name) or "" for name in used]):
            cells = ["" if is_missing(cell) and not is_error(cell) else str(cell) for cell in self.columns[header]]
            failed = np.flatnonzero(~succeeded(header, cells, self.remarks)).tolist()
            for at in failed:
                reasons[at] = reasons[at] or (cells[at] if "status" in fold(header) else "") or "failed"
            if failed:
                said = ", ".join(
                    list(dict.fromkeys(repr(cells[at][:30]) if cells[at] else "empty" for at in failed))[:5]
                )
                where = lines_in_words([self.lines[at] for at in failed])
                self.remarks.append(f"{len(failed)} row(s) count as failed, because {header} is {said} ({where})")
        return reasons

    def succeeded(self, used: Collection[str] = ()) -> Table:
        """The table without the rows whose status says that they failed."""
        return self.take(not reason for reason in self.failures(used))

    def copied(self, name: str) -> pd.Series:
        """A column to write out again: as numbers only if that loses nothing that was typed, as ``1.10`` would."""
        cells = self.columns[self.header(name)]
        index = pd.Index(self.lines, name="line")
        plain = [cell.replace(",", ".") if self.decimal == "," else cell for cell in cells]
        values = plain_numbers(plain) if any(cells) else None
        if values is not None and not (self.decimal == "," and any("." in cell for cell in cells)):
            pairs = list(zip(plain, values.tolist(), strict=True))
            if all(abs(value) < 1e15 and cell == f"{value:.0f}" for cell, value in pairs):
                return pd.Series(values.astype(np.int64), index)
            if all(not cell or (cell != "nan" and cell in (repr(value), f"{value:.0f}")) for cell, value in pairs):
                whole = [int(cell) if cell.lstrip("-").isdecimal() else value for cell, value in pairs]
                return pd.Series(whole, index, dtype=object if int in map(type, whole) else float)
        stored = [(int(c) if c.isdecimal() else float(c)) if isinstance(c, Stored) else c for c in cells]
        return pd.Series(stored, index, dtype=object)


def _problem(cell: str) -> str:
    if looks_numeric(cell) or is_unit(split_quantity(cell)[1]):
        return f"the comma in {cell!r} may mark decimals or thousands; use a point or leave it out"
    if looks_like_date(cell):
        return f"{cell!r} is a date, not a number; if a spreadsheet changed the number, type it again"
    return f"{cell[:40]!r} is not a number; correct it or clear it"
