"""An output that is read from text: a column of a function object's table, or a pattern in a log."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path

from ._copying import TIME, time_folders
from ._reading import COMPONENTS_OF, LOG, Reading, refuse_no_value
from ._start import Start

_ROW = re.compile(r"[\s(]*[-+]?\.?\d")
_CELL = re.compile(r'[^\s(),;"]+')
_NAME = re.compile(r'[^\s(),;"]+(?:\((?:[^\s()]|\([^\s()]*\))*\))?[^\s(),;"]*')
"""A name may hold brackets, as ``areaAverage(T)`` does."""
_GROUP = re.compile(rf"\([^()]*\)|{_NAME.pattern}")
_LOG_TIME = re.compile(rf"^Time = ({TIME.pattern})", re.MULTILINE)


def last_values(case: Path, reading: Reading, start: Start, warnings: list[str]) -> list[float]:
    """The last tenth of the output's values, and at least two if there are so many."""
    name = reading.file or LOG
    paths = sorted(path for path in case.glob(name) if path.is_file())
    if not paths:
        raise ValueError(f"the run left no {name}")
    if not (paths := [path for path in paths if not start.is_old(case, path)]):
        raise ValueError(f"{name} came with your case, and the run did not write it")
    if reading.pattern:
        path, cells = _matches(case, paths, reading.pattern, name)
        values = [_number(cell.strip(",;()"), path.name) for cell in _end(cells)]
    else:
        path, values = _table(case, paths, reading, name)
        if TIME.fullmatch(path.parent.name):
            later = [time for time in time_folders(path.parent.parent) if float(time.name) > float(path.parent.name)]
            if any((time / path.name).is_file() and time / path.name not in paths for time in later):
                warnings.append(
                    f"{reading.name} is read from {name}, but a later time has that file too; write * for the time"
                )
    return values


def _end(series: Sequence[str]) -> Sequence[str]:
    return series[-max(2, len(series) // 10) :]


def _matches(case: Path, paths: Sequence[Path], pattern: str, name: str) -> tuple[Path, list[str]]:
    """The matches in the log that gets furthest in time. The date of a file changes when it is copied."""
    found = []
    for path in paths:
        text = path.read_text(errors="replace")
        if cells := re.findall(pattern, text, re.MULTILINE):
            times = [float(time[1]) for time in _LOG_TIME.finditer(text)] if paths[1:] else []
            found.append((times[-1] if times else -math.inf, path, cells))
    if not found:
        raise ValueError(f"{name} has no match of {pattern}")
    *others, (time, path, cells) = sorted(found)
    if rivals := [other for at, other, its in others if at in (time, -math.inf) and its[-1] != cells[-1]]:
        raise _ambiguous(case, name, [*rivals, path])
    return path, cells


def _table(case: Path, paths: Sequence[Path], reading: Reading, name: str) -> tuple[Path, list[float]]:
    """The values from the last start of the solver that wrote any.

    OpenFOAM begins a table in a folder named by the start time. If ``0/force.dat`` exists, it writes ``0/force_0.dat``.
    """
    repeats = [path.with_stem(f"{path.stem}_{path.parent.name}") for path in paths if path.suffix]
    places = {path: _place(path.relative_to(case)) for path in [*paths, *filter(Path.is_file, repeats)]}
    if len(series := {table: path for path, (table, _) in places.items()}) > 1:
        raise _ambiguous(case, name, list(series.values()))
    for path in sorted(places, key=lambda path: places[path][1], reverse=True):
        if values := _column(path.read_text(encoding="utf-8-sig", errors="replace"), reading, path.name):
            return path, values
    raise ValueError(f"{name} has no rows of numbers")


def _place(path: Path) -> tuple[tuple[str, ...], list[float]]:
    """The path without the times in it, which is the same for all parts of one table; and those times."""
    times = [float(part) for part in path.parent.parts if TIME.fullmatch(part)]
    repeat = re.fullmatch(rf"(.+)_({TIME.pattern})", path.stem) if times and path.suffix else None
    if repeat and float(repeat[2]) >= times[-1]:
        path, times = path.with_stem(repeat[1]), [*times, float(repeat[2])]
    return tuple("*" if TIME.fullmatch(part) else part for part in path.parts), times


def _ambiguous(case: Path, name: str, paths: Sequence[Path]) -> ValueError:
    names = ", ".join(path.relative_to(case).as_posix() for path in paths[:4])
    return ValueError(f"{name} fits different files ({names}); name one of them")


def _column(text: str, reading: Reading, file: str) -> list[float]:
    header, rows = "", []
    for line in text.splitlines():
        if _ROW.match(line):
            rows.append(line)
        elif line.strip("#- \t") and not rows:
            header = line.lstrip("# ")
    rows = list(_end(_chosen(rows, reading, file))) if rows else []
    if rows[1:] and len(_CELL.findall(rows[-1])) < len(_CELL.findall(rows[-2])):
        raise ValueError(f"the last row of {file} is cut short")
    return [_value(_cells(row, header, reading), reading, file) for row in rows]


def _chosen(rows: list[str], reading: Reading, file: str) -> list[str]:
    """Some tables have a row for each patch or field at each time, with its name in a column."""
    time = _CELL.findall(rows[-1])[0]
    last = [_GROUP.findall(row) for row in takewhile(lambda row: _CELL.findall(row)[0] == time, reversed(rows))][::-1]
    labels = list(dict.fromkeys(" ".join(cell for cell in cells if _is_label(cell)) for cells in last))
    wanted = {reading.patch, reading.row} - {""}
    if wanted:
        rows = [row for row in rows if all(word in row for word in wanted) and wanted <= set(_GROUP.findall(row))]
        if not (matching := [label for label in labels if wanted <= set(label.split())]):
            known = f"it has {', '.join(labels)}" if any(labels) else "its rows have no names"
            raise ValueError(f"the last time of {file} has no row for {' '.join(sorted(wanted))}; {known}")
        labels = matching
    if labels[1:]:
        raise ValueError(
            f"{file} has a row for each patch or field at each time ({', '.join(labels)}); "
            f'choose one with row = "{next(filter(None, labels)).split()[-1]}"'
        )
    return rows


def _is_label(cell: str) -> bool:
    return not (_ROW.match(cell) or cell.lower().strip("()-").split(" ")[0] in ("nan", "inf", "n/a", "true", "false"))


def _cells(row: str, header: str, reading: Reading) -> list[str]:
    """The cell of the wanted column, or the cells of its vector. By number, each component is a column."""
    column, groups = reading.column, _GROUP.findall(row)
    flat = [cell for group in groups for cell in (_CELL.findall(group) if group[0] == "(" else [group])]
    if isinstance(column, int):
        if not 0 < abs(column) <= len(flat):
            raise ValueError(f"there is no column {column}; give 1 to {len(flat)}")
        if reading.component:
            raise ValueError("a column given by its number holds one component already; remove `component`")
        return [flat[column - (column > 0)]]
    for names in (
        _NAME.findall(header),
        *([name.strip(' "') for name in header.strip().split(mark)] for mark in "\t,;"),
    ):
        for cells in (flat, groups):
            if names.count(column) == 1 and len(names) == len(cells):
                return _CELL.findall(cells[names.index(column)])
    raise ValueError(
        f"cannot tell which column is {column} from the header {' '.join(header.split())}; give its number"
    )


def _value(cells: list[str], reading: Reading, file: str) -> float:
    numbers = [_number(cell, file) for cell in cells]
    if len(numbers) == 1:
        return numbers[0]
    known = next((names for names in COMPONENTS_OF.values() if len(names) == len(numbers)), ())
    if reading.component in known:
        return numbers[known.index(reading.component)]
    if reading.component == "magnitude" and len(known) in (3, 9):
        return math.hypot(*numbers)
    choices = ", ".join([*known, "magnitude"] if len(known) in (3, 9) else known)
    raise ValueError(f"{reading.column} in {file} has {len(numbers)} components; set `component` to one of {choices}")


def _number(cell: str, file: str) -> float:
    try:
        value = float(cell)
    except ValueError:
        raise ValueError(f"{file} holds {cell[:40]!r} where a number is expected") from None
    refuse_no_value(value, file)
    return value
