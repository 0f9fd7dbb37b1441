"""Splitting a text file into rows of cells: at a separator, or at spaces as Dakota, Fluent and OpenFOAM write."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from .cells import COMMENT_MARKS, Row, looks_numeric, starts_with_number

SPACES = " "
_WORD = re.compile(r'"[^"]*"|\d+[-./]\d+[-./]\d+ \d+:\d\d\S*|\S+')
"""A quoted name, a date with its time, or anything between spaces."""
_VALUE = re.compile(rf"\([^()]*\)|{_WORD.pattern}")
_NAMED_GROUP = re.compile(r"(\w*)\(([A-Za-z]\w+(?: \w\w+)+)\)")
"""OpenFOAM's ``(total_x total_y total_z)`` and ``forces(pressure viscous)``."""
_NAME_AND_UNIT = re.compile(r"\S+(?: (?:\((?:[^()]|\([^()]*\))*\)|\[[^\]]*\]))?")
_COMPONENTS = {3: "x y z", 6: "xx xy xz yy yz zz", 9: "xx xy xz yx yy yz zx zy zz"}
_FLUENT_NAMES = re.compile(r'\((?:labels )?((?:\s*"[^"]*")+)\s*\)')


def text_rows(text: str) -> tuple[Iterator[Row], str]:
    """The rows of a text, and the separator of its columns."""
    declared = re.match(r'"?sep=(.)"?[^\w\n]*\n', text, re.IGNORECASE)
    if declared:
        text, separator = "\n" + text[declared.end() :], declared[1]
    else:
        separator = _separator(text)
    return _spaced_rows(text) if separator == SPACES else _separated_rows(text, separator), separator


def _separated_rows(text: str, separator: str) -> Iterator[Row]:
    reader, last = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True), (0, [""])
    before = 0
    for cells in reader:
        if cells:
            before, last = last[0], (reader.line_num, cells)
            yield reader.line_num, [cell.strip() for cell in cells]
    if text.count('"') % 2 and "\n" in last[1][-1]:
        raise ValueError(f"a quote after line {before} is never closed; remove or close it")


def _separator(text: str) -> str:
    """The one that splits most lines alike. A comma counts for less, because it may mark decimals."""
    every = [line for line in text[:400_000].split("\n")[:2000] if line.strip()]
    lines = [line for line in every if not line.startswith(COMMENT_MARKS)][:200] or every[:200]

    def agreement(separator: str) -> float:
        widths = [len(cells) for cells in csv.reader(lines, delimiter=separator, skipinitialspace=True)]
        split = sum(width > 1 for width in widths)
        return split / len(widths) if split else 0.0

    if _is_spaced(every):
        return SPACES
    best = max("\t;|,", key=lambda separator: agreement(separator) * (0.6 if separator == "," else 1))
    if best == "," and len(lines) > 1 and "," not in lines[0] and all(map(looks_numeric, lines[1:])):
        return ";"  # one column with decimal commas
    return best if agreement(best) else ","


def _is_spaced(lines: Sequence[str]) -> bool:
    first = next((at for at in range(len(lines)) if all(map(_is_data, lines[at : at + 2]))), None)
    if first is None:
        return False
    body = [line for line in lines[first : first + 200] if not line.startswith(COMMENT_MARKS)]
    above = lines[max(first - 2, 0) : first]
    if sum(map(_is_data, body)) < 0.6 * len(body) or any(re.search("[;|]", line) for line in body[:2]):
        return False
    if above and len(above[-1].split()) < 2:
        return False
    if any("," in line and _is_data(line) for line in body[:20]) and (not above or "," in above[-1]):
        return False
    if any("\t" in line for line in body[:20]):  # OpenFOAM and Fluent pad with tabs, below a header of their own kind
        exported = bool(above) and lines[0].startswith((*COMMENT_MARKS, "(")) and above[-1][0] in "#%("
        return exported and not any(re.search(r"^ *\t|\t *\t|\w +[^\W\d]", line) for line in body)
    return True


def _is_data(line: str) -> bool:
    """Whether a line has several words, with enough numbers among them."""
    if line.lstrip().startswith((*COMMENT_MARKS, '("')):
        return False
    words = _WORD.findall(re.sub("[()]", " ", line).replace("\xa0", ""))
    return len(words) > 1 and sum(map(looks_numeric, words)) >= len(words) / 4


def _spaced_rows(text: str) -> Iterator[Row]:
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip(" \t()")]
    data = [line for _, line in lines[:2000] if _is_data(line)][:200]
    shapes = Counter(tuple(len(value) for value in _values(line)) for line in reversed(data))
    shape = shapes.most_common(1)[0][0] if shapes else ()
    headers = {
        number: names
        for number, line in lines
        if not starts_with_number(line) and not _is_row(line, shape) and (names := _names(line, shape))
    }
    if probes := _probe_names(lines[:2000], shape):
        headers = probes
    for number, line in lines:
        if number in headers:
            yield number, headers[number]
        elif line.startswith(("(title", "((xy")) or (headers and line.startswith(COMMENT_MARKS)):
            yield number, [line if line.startswith(COMMENT_MARKS) else f"# {line}"]
        else:
            yield number, [cell for value in _values(line) for cell in value]


def _is_row(line: str, shape: Sequence[int]) -> bool:
    return _is_data(line) and tuple(map(len, _values(line))) == tuple(shape)


def _values(line: str) -> list[list[str]]:
    """The values on a line. A vector in brackets is one value of several cells."""
    if not re.search('[(":\xa0]', line):
        return [[word] for word in line.split()]
    line = re.sub(r"(?<=\d)\xa0(?=\d{3})", "", line)
    line = re.sub(r"\((?:\s*\()+", "(", re.sub(r"\)(?:\s*\))+", ")", line))
    return [value.strip("()").split() if value[0] == "(" else [value.strip('"')] for value in _VALUE.findall(line)]


def _names(line: str, shape: Sequence[int]) -> list[str] | None:
    """A line as the names of the columns, if some way to split it gives the right number of them."""
    mark = line[0] if line.startswith(COMMENT_MARKS) else ""
    line = line.lstrip("#% \t")
    if fluent := _FLUENT_NAMES.fullmatch(line):
        line = fluent[1]
    line, groups = _NAMED_GROUP.subn(lambda g: " ".join(f"{g[1]}_{name}".lstrip("_") for name in g[2].split()), line)
    splits = (
        re.split(r"\s*\t\s*", line),
        re.split(r"\s\s+", line),
        _NAME_AND_UNIT.findall(line),
        _WORD.findall(line),
        re.findall(r"\S.*?[)\]](?= |$)|\S.*", line),
    )
    for split in [_WORD.findall(line)] if groups or '"' in line else splits:
        names = [name.strip().strip('"') for name in split]
        if len(names) == len(shape):
            names = _with_components(names, shape)
        if names and len(names) == sum(shape):
            return [mark + names[0], *names[1:]]
    return None


def _with_components(names: Sequence[str], shape: Sequence[int]) -> list[str]:
    def of(name: str, size: int) -> list[str]:
        ends = _COMPONENTS.get(size, " ".join(map(str, range(size))))
        return [name] if size == 1 else [f"{name}_{end}" for end in ends.split()]

    return [component for name, size in zip(names, shape, strict=True) for component in of(name, size)]


def _probe_names(lines: Sequence[tuple[int, str]], shape: Sequence[int]) -> dict[int, list[str]]:
    """The header of an OpenFOAM probes file, which some versions spread over two lines."""
    probes = [match[1] for _, line in lines if (match := re.match(r"#\s*Probe (\d+) \(", line))]
    if not probes or len(probes) + 1 != len(shape):
        return {}
    names = _with_components(["#Time", *(f"Probe {probe}" for probe in probes)], shape)
    return {number: names for number, line in lines if re.match(r"#\s*Time\b", line)}
