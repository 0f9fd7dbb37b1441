"""Recognising rows that sum up the others, such as ``Total`` and ``Average``.

A design may be named "max" too, so the numbers have a say as well as the label.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ._headers import is_wanted
from .cells import column_mark, lines_in_words, looks_numeric, parse_number, plain_numbers

_KINDS: list[tuple[str, Callable[..., Any]]] = [
    (r"(?:grand |sub-? ?)?totals?|sums?|итог[ои]?|всего|сумма|summe|gesamt|somme|suma|σ", np.nansum),
    (r"averages?|avg|mean|средн(?:ее|яя|ий)|mittelwert|mittel|durchschnitt|moyenne|promedio", np.nanmean),
    (r"median|медиана", np.nanmedian),
    (r"max(?:imum)?|макс(?:имум)?", np.nanmax),
    (r"min(?:imum)?|мин(?:имум)?", np.nanmin),
    (r"std|sd|st(?:d|andard)?\.? ?dev(?:iation)?(?:\.[sp])?|ско", lambda values: np.nanstd(values, ddof=1)),
    (r"count|количество|anzahl", len),
]
_WORDS = [(re.compile(rf"\b(?:{words})\b", re.IGNORECASE), measure) for words, measure in _KINDS]
_ANY = re.compile("|".join(pattern.pattern for pattern, _ in _WORDS), re.IGNORECASE)
_MOST = 500
"""A table with more such labels than this uses them as names."""


def summary_rows(
    columns: Mapping[str, Sequence[str]], lines: Sequence[int], wanted: set[str], decimal: str, notes: list[str]
) -> set[int]:
    """The positions of the summary rows."""
    numeric = [name for name, cells in columns.items() if _is_numeric(cells)]
    labelled = _labelled(columns, numeric)
    ordinary = np.array([at for at in range(len(lines)) if at not in labelled], dtype=int)
    if not len(ordinary) or not numeric or len(labelled) > _MOST:
        return set()
    if not labelled and len(lines) > 5000:  # Two columns are enough to find an unnamed total in a long table.
        numeric = numeric[:2]
    numbers = {name: _numbers(columns[name], decimal) for name in numeric}

    def agreeing(at: int, rows: np.ndarray, measure: Any) -> list[bool]:
        return [
            _agrees(columns[name][at], values[at], values[rows], measure)
            for name, values in numbers.items()
            if np.isfinite(values[at])
        ]

    found, doubtful = set(), []
    for at, (name, label) in labelled.items():
        pattern, measure = next(kind for kind in _WORDS if kind[0].search(label))
        alone = bool(pattern.fullmatch(label.strip(" :.=")))
        before = ordinary[ordinary < at]
        breaks = np.flatnonzero(np.diff(before) > 1)
        group = before[breaks[-1] + 1 :] if len(breaks) else before
        votes = [agreeing(at, rows, measure) for rows in (ordinary, group) if len(rows) > 1]
        adds_up = any(vote and 2 * sum(vote) > len(vote) for vote in votes)
        a_name = is_wanted(name, wanted) and name not in numeric
        if measure is np.nansum:
            plain = alone or at > ordinary[-1]
        else:
            plain = alone and at > ordinary[-1] and len(ordinary) > 2 and measure not in (np.nanmax, np.nanmin)
        if name in numeric or (adds_up and (alone or at > ordinary[-1] or measure is np.nansum)) or plain:
            if not a_name or (adds_up and at > ordinary[-1] and columns[name].count(label) == 1):
                found.add(at)
        elif alone and not a_name:
            doubtful.append(at)
    last = int(ordinary[-1])
    unnamed = any(not cells[last] and all(cells[at] for at in ordinary[:-1]) for cells in list(columns.values())[:1])
    for measure in (np.nansum, np.nanmean) if unnamed else (np.nansum,):
        vote = agreeing(last, ordinary[:-1], measure) if len(ordinary) > (3 if unnamed else 5) else []
        if len(vote) > 1 and all(vote):
            found.add(last)
    for rows, what in ((sorted(found), "left out {} as summary rows"), (doubtful, "kept {}, which sum up nothing")):
        if rows:
            named = ", ".join(dict.fromkeys(labelled[at][1] if at in labelled else "unnamed" for at in rows[:6]))
            notes.append(what.format(f"{lines_in_words([lines[at] for at in rows])} ({named})"))
    return found


def _numbers(cells: Sequence[str], decimal: str) -> np.ndarray:
    mark = column_mark(cells, decimal)[0]
    values = plain_numbers(cells) if mark != "," else None
    return np.array([parse_number(cell, mark) for cell in cells], dtype=float) if values is None else values


def _is_numeric(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells[:200] if cell]
    numbers = sum(map(looks_numeric, filled))
    return numbers > 0 and numbers >= sum(not _ANY.search(cell) for cell in filled) / 2


def _labelled(columns: Mapping[str, Sequence[str]], numeric: Sequence[str]) -> dict[int, tuple[str, str]]:
    """The rows that have a summary's word ahead of their numbers, each with the column and the text of that cell."""
    labelled: dict[int, tuple[str, str]] = {}
    for name, cells in list(columns.items())[:3]:
        labels = {cell for cell in set(cells) if cell[-1:] and len(cell) < 40 and _is_label(cell, name in numeric)}
        for at, cell in enumerate(cells) if labels else ():
            if cell in labels and (name not in numeric or _comes_first(columns, name, at)):
                labelled.setdefault(at, (name, cell))
    return labelled


def _is_label(cell: str, among_numbers: bool) -> bool:
    return not (among_numbers and cell[0] in "0123456789-+.") and bool(_ANY.search(cell))


def _comes_first(columns: Mapping[str, Sequence[str]], name: str, at: int) -> bool:
    """A remark such as "max iterations" in place of a result is no label."""
    return next(header for header, cells in columns.items() if cells[at]) == name


def _agrees(typed: str, value: float, others: np.ndarray, measure: Any) -> bool:
    """Whether `value` is that measure of the `others`, to the digits that were typed."""
    others = others[np.isfinite(others)]
    if len(others) < 2:
        return False
    decimals = re.search(r"[.,](\d+)$", typed)
    rounding = min(0.51 * 10.0 ** -len(decimals[1] if decimals else ""), 0.02 * abs(value))
    with np.errstate(all="ignore"):
        return bool(abs(measure(others) - value) <= max(rounding, 1e-4 * abs(value)))
