"""Dates as logs write them: ``2026-01-31``, ``31.01.2026 14:00``, ``1/31/26``, ``31 Jan 2026``."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

import numpy as np

from .cells import is_missing, parse_number

_TIME = r"(?:[ T,]+\d{1,2}:\d\d.*)?"
_YEAR_FIRST = re.compile(rf"\d{{4}}([-./])\d\d?\1\d\d?{_TIME}")
_YEAR_LAST = re.compile(rf"(\d\d?)([-./])(\d\d?)\2(?:\d\d){{1,2}}{_TIME}")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_IN_WORDS = re.compile(rf"(?:\d\d?[-. ]+{_MONTH}|{_MONTH} \d\d?)[-, ]+(?:\d\d){{1,2}}{_TIME}", re.IGNORECASE)
_EXCEL_ZERO = datetime(1899, 12, 30)


def looks_like_date(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern in (_YEAR_FIRST, _YEAR_LAST, _IN_WORDS))


def parse_dates(name: str, cells: Sequence[str], lines: Sequence[int], notes: list[str]) -> np.ndarray:
    """A column as ``datetime64[s]``, with NaT for an empty cell. A time with a zone is given in UTC."""
    day_first = _day_comes_first(name, cells, lines)
    dates: list[datetime | None] = []
    serial = False
    for cell, line in zip(cells, lines, strict=True):
        number = parse_number(cell)
        if is_missing(cell):
            dates.append(None)
        elif number is not None and 20_000 < number < 80_000:
            serial = True
            dates.append(_EXCEL_ZERO + timedelta(seconds=round(number * 86_400)))
        elif date := _date(cell, day_first):
            dates.append(date.astimezone(UTC).replace(tzinfo=None) if date.tzinfo else date)
        else:
            raise ValueError(f"{name}, line {line}: {cell[:40]!r} is not a date; write it like 2026-01-31")
    if serial:
        notes.append(f"{name}: numbers were read as Excel's dates, which count days from 1900")
    return np.array(dates, dtype="datetime64[s]")


def _date(cell: str, day_first: bool) -> datetime | None:
    from dateutil import parser

    if not looks_like_date(cell):
        return None
    try:
        if _YEAR_FIRST.fullmatch(cell):
            return parser.parse(cell, yearfirst=True)
        return parser.parse(cell, dayfirst=day_first)
    except (ValueError, OverflowError):
        return None


def _day_comes_first(name: str, cells: Sequence[str], lines: Sequence[int]) -> bool:
    """The whole column decides the order. Dates with points always have the day first."""
    split = [(line, match) for line, cell in zip(lines, cells, strict=True) if (match := _YEAR_LAST.fullmatch(cell))]
    day_first = any(int(match[1]) > 12 or match[2] == "." for _, match in split)
    month_first = any(int(match[3]) > 12 for _, match in split)
    if day_first == month_first:
        for line, match in split:
            if int(match[1]) != int(match[3]):
                problem = f"cannot tell the day from the month in {match[0]!r}; write the dates like 2026-01-31"
                raise ValueError(f"{name}, line {line}: {problem}")
    return not month_first
