"""Finding the table among a file's rows: its header, its row of units, its repeated blocks and its comments."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from ._headers import is_wanted, split_suffix, unit_of
from ._text_rows import SPACES
from ._units import is_unit
from .cells import COMMENT_MARKS, Row, is_missing, lines_in_words, looks_numeric, starts_with_number

_LEGEND = re.compile(r"(P\d+) - .+")
_UNITS = re.compile(r"units?:?|ед\.? ?изм\.?|einheit(?:en)?", re.IGNORECASE)
"""The label of a row of units."""
_RULE = re.compile(r"[-=_:+]{3,}")


def arrange(
    rows: list[Row], wanted: set[str], separator: str, notes: list[str]
) -> tuple[dict[str, list[str]], list[int]]:
    """The cells of each column by its header, and the line number of each row. A workbook has no `separator`."""
    rows = list(_with_legend(row for row in rows if not _is_rule(row[1])))
    if not rows:
        raise ValueError("the file is empty; give a header and one row for each design")
    start = _header_position(rows, wanted)
    if above := [number for number, cells in rows[:start] if not _is_marked(cells)]:
        notes.append(f"took line {rows[start][0]} for the header, and left out {lines_in_words(above)} above it")
    commented = separator == SPACES or (start > 0 and _is_marked(rows[start - 1][1]))
    columns: dict[str, list[str]] = {}
    lines: list[int] = []
    known: dict[tuple[str, ...], list[str]] = {}
    remarks: list[int] = []
    for header, block in _blocks(rows[start:]):
        names = [" ".join(cell.split()) for cell in header]
        if _is_marked(names) and (commented or _only_hides(names[0], wanted)):
            names[0] = names[0].lstrip("#% ") or "#"
        with_units, body = take_units(names, block)
        if with_units != names:  # A repeated header need not repeat its units.
            known[tuple(names)] = with_units
        names = list(known.get(tuple(names), names))
        body = _fitted(_without_remarks(body, names, separator, remarks, notes), names, separator, notes)
        for name, cells in _columns(names, body, wanted, notes).items() if body else ():
            columns.setdefault(name, [""] * len(lines)).extend(cells)
        lines += [number for number, _ in body]
        for cells in columns.values():
            cells += [""] * (len(lines) - len(cells))
    if not lines:
        raise ValueError("the table has no rows below its header")
    if remarks:
        notes.append(f"left out {lines_in_words(sorted(remarks))} as comments or remarks")
    return columns, lines


def _is_rule(cells: Sequence[str]) -> bool:
    return all(_RULE.fullmatch(cell) for cell in cells if cell)


def _is_marked(cells: Sequence[str]) -> bool:
    return cells[0].startswith(COMMENT_MARKS) and not is_missing(cells[0])


def _only_hides(name: str, wanted: set[str]) -> bool:
    """Whether a wanted name follows a comment mark. In ``% load`` the mark may instead belong to the name."""
    return is_wanted(name.lstrip("#% "), wanted) and not is_wanted(name, wanted)


def _with_legend(rows: Iterator[Row]) -> Iterator[Row]:
    """Workbench heads its columns P1, P2 and so on, and gives their names and units in a comment above."""
    legend: dict[str, str] = {}
    for number, cells in rows:
        if cells[0] == "#":
            legend |= {match[1]: cell for cell in cells if (match := _LEGEND.fullmatch(cell))}
            if legend:
                cells = ["# " + " ".join(cells[1:])]
        elif legend and len(cells) > 1 and cells[1] in legend:
            cells = [legend.get(cell, cell) for cell in cells]
        yield number, cells


def _header_position(rows: Sequence[Row], wanted: set[str]) -> int:
    """The row of words with most of the wanted names or, if none has any, the fullest one above the numbers."""
    comments = next((at for at, (_, cells) in enumerate(rows[:2000]) if not _is_marked(cells)), 0)
    top = [[cell for cell in cells if cell] for _, cells in rows[: comments + 60]]
    usual = Counter(map(len, reversed(top[(len(top) + comments) // 2 :]))).most_common(1)[0][0]
    full = [len(cells) >= max(0.6 * usual, min(usual, 2)) for cells in top]
    words = [not any(map(looks_numeric, cells)) for cells in top]
    found = [
        sum(
            is_wanted(cell, wanted) or is_wanted(cell.lstrip("#% "), wanted)
            for cell in cells
            if not looks_numeric(cell)
        )
        for cells in top
    ]
    if max(found):
        best = max(
            (at for at in range(len(top)) if found[at]),
            key=lambda at: (full[at], words[at], found[at], not _is_marked(top[at]), len(top[at])),
        )
        return next(at for at in range(best + 1) if at == best or _is_earlier_header(top, at, best, found))
    first = next((at for at, cells in enumerate(top) if len(cells) >= usual and not words[at] and at >= comments), 0)
    headers = [at for at in range(first) if full[at] and words[at] and not _row_of_units(rows[at : at + 50])]
    if headers:
        return max(headers, key=lambda at: (min(len(top[at]), usual), at))
    for at, cells in enumerate(top):
        if full[at] and not all(map(looks_numeric, cells)):
            return at
    raise ValueError("the table has no header; put the columns' names in its first row")


def _is_earlier_header(top: Sequence[list[str]], at: int, best: int, found: Sequence[int]) -> bool:
    return found[at] == found[best] and top[at][0] == top[best][0] and _repeats(top[at], set(top[best]))


def _repeats(cells: Sequence[str], header: set[str]) -> bool:
    """Whether a row is the header again, perhaps in another order, or with more or fewer columns."""
    return len(header.intersection(cells)) >= max(2, len(header) / 2) and not any(map(looks_numeric, cells))


def take_units(names: Sequence[str], body: list[Row]) -> tuple[list[str], list[Row]]:
    """If the first row holds units, move them into the names."""
    units = _row_of_units(body)
    return (_with_units(names, units), body[1:]) if units else (list(names), body)


def _blocks(rows: Sequence[Row]) -> Iterator[tuple[list[str], list[Row]]]:
    """Each header with the rows below it. Logs and joined files repeat their header."""
    header, start = rows[0][1], 1
    names = set(filter(None, header))
    for at in range(1, len(rows)):
        cells = rows[at][1]
        if cells == header or _repeats(cells, names):
            yield header, list(rows[start:at])
            header, start = cells, at + 1
    yield header, list(rows[start:])


def _row_of_units(body: Sequence[Row]) -> list[str]:
    """The unit of each column, if the first row holds units where the next rows hold numbers."""
    if len(body) < 2 or any(starts_with_number(cell) and not cell.startswith("1/") for cell in body[0][1]):
        return []
    cells = [body[0][1][0].removeprefix("#").strip(), *body[0][1][1:]]
    numeric = {at for _, row in body[1:50] for at, cell in enumerate(row) if looks_numeric(cell)}
    given = {
        at: cell
        for at, cell in enumerate(cells)
        if at in numeric and not is_missing(cell) and not _UNITS.fullmatch(cell)
    }
    units = {at: cell[1:-1].strip() if re.fullmatch(r"\[.*\]|\(.*\)", cell) else cell for at, cell in given.items()}
    certain = sum(unit != given[at] or is_unit(unit) for at, unit in units.items())
    return [units.get(at, "") for at in range(len(cells))] if certain and certain >= len(units) / 2 else []


def _with_units(names: Sequence[str], units: Sequence[str]) -> list[str]:
    joined = list(names)
    for at, (name, unit) in enumerate(zip(names, units, strict=False)):
        if name and unit and unit_of(name) is None:
            joined[at] = f"{name} [{unit}]"
        elif name and unit and unit != split_suffix(name)[1]:
            raise ValueError(f"the column {name!r} has the other unit {unit!r} below its name; remove one")
    return joined


def _without_remarks(
    body: list[Row], names: Sequence[str], separator: str, remarks: list[int], notes: list[str]
) -> list[Row]:
    """Drop comments, and lines of words among or below the rows. Their line numbers are added to `remarks`."""
    plain = [cells for _, cells in body[:200] if not _is_marked(cells)]
    starts_numeric = 2 * sum(starts_with_number(cells[0]) for cells in plain) > len(plain)
    last = next((number for number, cells in reversed(body) if _has_values(cells)), body[-1][0] if body else 0)

    def is_remark(number: int, cells: list[str]) -> bool:
        if _is_marked(cells):
            misfit = bool(separator) and len(cells) != len(names)
            return separator == SPACES or starts_numeric or misfit or not _has_values(cells[1:])
        if len(names) < 2 or _has_values(cells):
            return False
        if number > last or (separator == SPACES and len(cells) != len(names)):
            return True
        a_heading = starts_numeric or (len(cells) == 1 and bool(separator)) or (len(names) > 2 and " " in cells[0])
        return a_heading and not any(cells[1:])

    dropped = {number for number, cells in body if is_remark(number, cells)}
    remarks += dropped
    kept = [row for row in body if row[0] not in dropped]
    if plain and (marked := [number for number, cells in kept if _is_marked(cells)]):
        notes.append(f"kept {lines_in_words(marked)}: a # or % comes first, but the cells fit the header")
    return kept


def _has_values(cells: Sequence[str]) -> bool:
    """Whether a row holds a number, or a mark such as #DIV/0! that stands for one."""
    return any(starts_with_number(cell) or (cell and is_missing(cell)) for cell in cells)


def _fitted(body: list[Row], names: list[str], separator: str, notes: list[str]) -> list[Row]:
    """Give every row as many cells as the header has."""
    if not separator:
        names += [""] * (max((len(cells) for _, cells in body), default=0) - len(names))
    width = len(names)
    named = max((at + 1 for at, name in enumerate(names) if name), default=0)
    ends_in_words = separator == SPACES and not any(looks_numeric(c) for _, row in body for c in row[width - 1 :])
    short = []
    for number, cells in body:
        if ends_in_words and len(cells) > width:  # such as the status "not converged"
            cells[width - 1 :] = [" ".join(cells[width - 1 :])]
        if any(cells[width:]):
            hint = "with decimal commas, separate the columns by semicolons" if separator == "," else "correct it"
            raise ValueError(f"line {number} has {len(cells)} cells, but the header has {width}; {hint}")
        if separator and len(cells) < named - ends_in_words:
            short.append(number)
        cells += [""] * (width - len(cells))
    if short and separator == SPACES:
        notes.append(f"left out {lines_in_words(short)}: there are too few cells to tell which column each is in")
        unsure = set(short)
        return [row for row in body if row[0] not in unsure]
    if short:
        notes.append(f"{lines_in_words(short)}: fewer cells than the header has, so the last ones were taken as empty")
    return body


def _columns(names: Sequence[str], body: Sequence[Row], wanted: set[str], notes: list[str]) -> dict[str, list[str]]:
    columns: dict[str, list[str]] = {}
    for at, name in enumerate(names):
        cells, name = [row[at] for _, row in body], _unguarded(name)
        if re.search("['=]", "".join(cells)):
            cells = list(map(_unguarded, cells))
        if name in columns and cells == columns[name]:
            notes.append(f"two columns are named {name!r} and hold the same; one was left out")
        elif name in columns and (not wanted or is_wanted(name, wanted)):
            raise ValueError(f"two columns are named {name!r}; rename one")
        elif name in columns:
            notes.append(f"two columns are named {name!r}; the second is now 'column {at + 1}: {name}'")
            columns[f"column {at + 1}: {name}"] = cells
        elif name or any(cells):
            columns[name or f"column {at + 1}"] = cells
    return columns


def _unguarded(cell: str) -> str:
    """Remove what keeps a spreadsheet from changing a text: the apostrophe of ``'=x``, or the quotes of ``="007"``."""
    if guarded := re.fullmatch(r"""'(\s*[-=+@].*|\d[\d.,]*)|="([^"]*)\"""", cell, re.DOTALL):
        return guarded[1] or guarded[2]
    return cell
