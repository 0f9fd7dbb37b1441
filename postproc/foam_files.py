"""OpenFOAM's mesh and field files. foamlib reads the ASCII ones.

Binary ones are read here. foamlib guesses a bare list's type by where a ``)`` byte lies, and guesses wrong for about
one mesh in fifty. It is right about fields, but reading every snapshot of a run with it takes a twentieth of the run.
"""

from __future__ import annotations

import gzip
import re
from pathlib import Path
from typing import Any

import numpy as np
from foamlib import FoamFile

_OPENING = re.compile(rb"^(\d+)\s*\(", re.MULTILINE)
_TOKEN = re.compile(
    rb"""//[^\n]* | /\*.*?\*/ | \#\{.*?\#\} | "(?:[^"\\]|\\.)*"
    | List<(?P<kind>\w+)>\s*(?P<count>\d+)\s*(?P<filled>\()?
    | [{};] | [^\s{};"]+""",
    re.VERBOSE | re.DOTALL,
)
_SHAPES = {b"scalar": (), b"vector": (3,), b"symmTensor": (6,), b"tensor": (9,)}


def existing(path: Path) -> Path:
    """`path`, or its compressed twin."""
    for candidate in (path, path.with_name(f"{path.name}.gz")):
        if candidate.is_file():
            return candidate
    raise ValueError(f"{path} is missing; solve the case, or export it again")


def _binary(path: Path) -> tuple[bytes, str, str] | None:
    """What follows a binary file's header, and the types of its labels and scalars."""
    data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    head, _, body = data.partition(b"}")
    if not re.search(rb"format\s+binary", head):
        return None
    return body, "<i8" if b"label=64" in head else "<i4", "<f4" if b"scalar=32" in head else "<f8"


def _array(path: Path, data: bytes, kind: np.dtype[Any], count: int, start: int) -> np.ndarray:
    if len(data) < start + count * kind.itemsize:
        raise _cut_short(path)
    return np.frombuffer(data, kind, count, start)


def _cut_short(path: Path) -> ValueError:
    return ValueError(f"{path} is cut short; export or solve the case again")


def read_list(path: Path) -> Any:
    """The body of a polyMesh file."""
    if path.stem == "boundary" or not (binary := _binary(path)):
        return FoamFile(path)[None]
    data, label, scalar = binary
    kind = np.dtype((scalar, 3) if path.stem == "points" else label)
    lists, position = [], 0
    for _ in range(2 if path.stem == "faces" else 1):
        if not (opening := _OPENING.search(data, position)):
            raise _cut_short(path)
        lists.append(_array(path, data, kind, int(opening[1]), opening.end()))
        position = opening.end() + lists[-1].nbytes
    return tuple(lists) if path.stem == "faces" else lists[0]


def read_field(path: Path) -> Any:
    """A field's entries, nested as in the file: at least ``internalField``, and each patch's ``type`` and ``value``."""
    if not (binary := _binary(path)):
        return FoamFile(path).as_dict()
    data, _, scalar = binary
    open_entries: list[dict[str, Any]] = [{}]
    words: list[Any] = []
    position = 0
    while token := _TOKEN.search(data, position):
        text, position = token[0], token.end()
        if token["kind"]:
            if token["kind"] not in _SHAPES:
                return FoamFile(path).as_dict()
            words.append(_array(path, data, np.dtype((scalar, _SHAPES[token["kind"]])), int(token["count"]), position))
            position += words[-1].nbytes + bool(token["filled"])
        elif text == b"{":
            open_entries.append(open_entries[-1].setdefault(" ".join(words), {}))
            words = []
        elif text == b"}":
            open_entries.pop()
        elif text == b";":
            if len(words) > 1:
                open_entries[-1][words[0]] = _value(words[0], words[1:])
            words = []
        elif not text.startswith((b"//", b"/*")):
            words.append(text.decode(errors="replace"))
    if len(open_entries) != 1 or "boundaryField" not in open_entries[0]:
        raise _cut_short(path)
    return open_entries[0]


def _value(name: str, words: list[Any]) -> Any:
    if name not in ("internalField", "value") or isinstance(words[-1], np.ndarray):
        return words[-1]
    if words[0] == "nonuniform":  # an empty list has no type
        return np.empty(0)
    numbers = np.array(" ".join(words[1:]).strip("( )").split(), dtype=float)
    return numbers if words[1].startswith("(") else numbers[0]
