"""A plant's log, read by boilerlab's names. The user says which column is which, and renames nothing."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path

import numpy as np

from ....surrogate.tables._table import open_table
from ...core.parameters import match_name
from ...core.units import convert, split_header

_SCALED = re.compile(r"([+-]?[\d.]+(?:[eE][+-]?\d+)?)\s*\*\s*(.+)")


class Log:
    """`names` are those that may have a column. `columns` maps some of them to the log's own headers.

    A mapped header may be followed by a unit that the log leaves out, as in ``T out [degC]``. Or a factor may come
    before it, as in ``0.79 * Load``, which turns the column's numbers into boilerlab's unit.
    """

    def __init__(self, path: str | Path, names: Iterable[str], columns: Mapping[str, str]) -> None:
        names = list(names)
        mapped = {_our_name(name, text, names): str(text).strip() for name, text in columns.items()}
        expected = [
            split_header(scaled[2] if (scaled := _SCALED.fullmatch(text)) else text)[0] for text in mapped.values()
        ]
        self.path = path
        self.table = open_table(path, expect=[*expected, *names]).succeeded(expected)
        self.headers: dict[str, str] = {}
        self._units: dict[str, str] = {}
        self._factors: dict[str, float] = {}
        for name, text in mapped.items():
            self._map(name, text)
        taken = set(self.headers.values())
        found = {name: self.table.find(name) for name in names if name not in mapped}
        self.headers |= {name: header for name, header in found.items() if header and header not in taken}
        self.mapped = set(mapped)

    def _map(self, name: str, text: str) -> None:
        if text not in self.table.headers and (scaled := _SCALED.fullmatch(text)):
            self._factors[name], text = float(scaled[1]), scaled[2]
        bare, unit = split_header(text)
        header = self.table.find(text) or self.table.find(bare) or self.table.header(text)
        self.headers[name] = header
        if unit and text != header and not self.table.unit(header):
            self._units[name] = unit

    def __contains__(self, name: str) -> bool:
        return name in self.headers

    @property
    def lines(self) -> np.ndarray:
        return np.asarray(self.table.lines)

    def unit(self, name: str) -> str:
        """The unit that the log or the mapping gives the column."""
        return self._units.get(name) or self.table.unit(self.headers[name]) or ""

    def is_bare(self, name: str) -> bool:
        """Whether nothing says in which unit the column is."""
        return not self.unit(name) and name not in self._factors

    def numbers(self, name: str, unit: str | None, *, difference: bool = False, measured: bool = False) -> np.ndarray:
        """The column in `unit`, or in its own for None. Words give NaN, and so does −999 if it is `measured`."""
        header = self.headers[name]
        read = self.table.results if measured else partial(self.table.numbers, words_are_missing=True)
        if name in self._factors:
            return self._factors[name] * read(header)
        if name not in self._units or unit is None:
            return read(header, unit, difference=difference)
        try:
            zero, one = (convert(value, self._units[name], unit, difference=difference) for value in (0.0, 1.0))
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None
        return zero + (one - zero) * read(header)

    def lacking(self, name: str) -> ValueError:
        known = ", ".join(self.table.headers)
        return ValueError(
            f"{self.path} has no column for {name}; name it with --column '{name}=HEADER'. It has: {known}"
        )


def _our_name(name: str, text: str, names: list[str]) -> str:
    try:
        return match_name(name, names, "quantity")
    except ValueError as error:
        if text in names:
            raise ValueError(f"--column takes boilerlab's name first; write '{text}={name}'") from None
        raise ValueError(f"--column: {error}") from None


def some_lines(lines: Iterable[int]) -> str:
    """A few of the line numbers, for a message.

    >>> some_lines([3]), some_lines(range(2, 20))
    ('line 3', 'lines 2, 3, 4, 5, 6 and 13 more')
    """
    numbers = [str(line) for line in lines]
    more = f" and {len(numbers) - 5} more" if len(numbers) > 5 else ""
    return f"line{'s' * (len(numbers) > 1)} {', '.join(numbers[:5])}{more}"
