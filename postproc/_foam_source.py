"""The bytes of an OpenFOAM file, whether it is plain, compressed or collated, and the arrays of numbers in them."""

from __future__ import annotations

import gzip
import re
import zlib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

COMMENT = rb"//[^\n]*|/\*.*?\*/"
WIDTHS = {"scalar": 1, "vector": 3, "sphericalTensor": 1, "symmTensor": 6, "tensor": 9}
"""How many numbers make one value of each type."""
_HEADER = re.compile(
    rb"(?:\s+|" + COMMENT + rb"|\xef\xbb\xbf)*+FoamFile\s*(?:(?:" + COMMENT + rb")\s*)*\{([^}]*)\}", re.DOTALL
)
_SETTING = re.compile(r'([\w.]+)\s+("[^"]*"|[^;\s]+)\s*;')
_OPENING = re.compile(rb"(?:\s+|" + COMMENT + rb")*+(\d+)\s*([({])?", re.DOTALL)
_NO_BRACKETS = bytes.maketrans(b"(){}", b"    ")


@dataclass(frozen=True, eq=False)
class Source:
    """One file, or one processor's share of a collated file."""

    name: str
    data: bytes
    header: dict[str, str]
    body: int
    """Where the text after the header begins."""

    @classmethod
    def of(cls, data: bytes, name: str) -> Source:
        found = _HEADER.match(data)
        return cls(
            name,
            data,
            dict(_SETTING.findall(_bare(found[1]).decode("latin-1"))) if found else {},
            found.end() if found else 0,
        )

    @classmethod
    def read(cls, path: Path, name: str = "") -> Source:
        data = path.read_bytes()
        try:
            return cls.of(gzip.decompress(data) if path.suffix == ".gz" else data, name or str(path))
        except (EOFError, gzip.BadGzipFile, zlib.error):
            raise cut_short(name or str(path)) from None

    @property
    def binary(self) -> bool:
        return self.header.get("format") == "binary"

    def item_type(self, kind: str) -> np.dtype[Any] | None:
        """How one item of a ``List<kind>`` is stored in a binary file. None for a type that is stored as text."""
        arch = self.header.get("arch", "")
        if kind in WIDTHS:
            scalar = "<f4" if "scalar=32" in arch else "<f8"
            return np.dtype(scalar if kind == "scalar" else (scalar, (WIDTHS[kind],)))
        other = {"label": "<i8" if "label=64" in arch else "<i4", "bool": "i1"}
        return np.dtype(other[kind]) if kind in other else None

    def binary_array(self, item: np.dtype[Any], count: int, start: int) -> np.ndarray:
        if len(self.data) < start + count * item.itemsize:
            raise cut_short(self.name)
        return np.frombuffer(self.data, item, count, start)

    def numbers(self, text: bytes) -> np.ndarray:
        """All the numbers of some ASCII text, in one row."""
        try:
            return np.array(_bare(text).translate(_NO_BRACKETS).split(), dtype=float)
        except ValueError as error:
            raise ValueError(f"{self.name} holds text where numbers belong ({error})") from None

    def blocks(self) -> list[Source]:
        """Each processor's share of a collated file. Only the first has a header, which holds for all."""
        blocks, position = [], self.body
        while opening := _OPENING.match(self.data, position):
            position = opening.end() + int(opening[1]) + bool(opening[2])
            if position > len(self.data):
                break
            blocks.append(Source.of(self.data[opening.end() : position - bool(opening[2])], self.name))
        if not blocks or position > len(self.data):
            raise cut_short(self.name)
        stated = {key.removeprefix("data."): value for key, value in self.header.items() if key.startswith("data.")}
        return [replace(block, header=self.header | stated | blocks[0].header) for block in blocks]

    def mesh_list(self, name: str) -> Any:
        """The body of the polyMesh file `name`. Faces come as two arrays: where each face starts, and all corners."""
        if name != "faces":
            return self._list(self.body, "vector" if name == "points" else "label")[0]
        if self.binary or "Compact" in self.header.get("class", ""):
            starts, position = self._list(self.body, "label")
            return starts, self._list(position, "label")[0]
        opening = self._opening(self.body)
        text = _bare(self.data[opening.end() :]).rpartition(b")")[0]
        labels = self.numbers(text.replace(b"(", b" -1 ")).astype(np.int64)  # so each face is its size, -1, its corners
        marks = np.flatnonzero(labels < 0)
        starts, corners = np.cumsum([0, *labels[marks - 1].tolist()]), np.delete(labels, np.r_[marks - 1, marks])
        if len(marks) != int(opening[1]) or starts[-1] != len(corners):
            raise cut_short(self.name)
        return starts, corners

    def _opening(self, position: int) -> re.Match[bytes]:
        opening = _OPENING.match(self.data, position)
        if not opening or (int(opening[1]) and not opening[2]):
            raise cut_short(self.name)
        return opening

    def _list(self, position: int, kind: str) -> tuple[np.ndarray, int]:
        """The list that begins at `position`, and where it ends."""
        opening, item = self._opening(position), self.item_type(kind)
        assert item is not None
        count, start = int(opening[1]), opening.end()
        if self.binary or not opening[2]:
            return self.binary_array(item, count, start), start + count * item.itemsize + bool(opening[2])
        if opening[2] == b"{":  # one value for all items
            end = self.data.find(b"}", start)
            values = np.tile(self.numbers(self.data[start:end]), count)
        else:
            end = self.data.rfind(b")") if item.shape else self.data.find(b")", start)
            values = self.numbers(self.data[start:end])
        if end < start or len(values) != count * WIDTHS.get(kind, 1):
            raise cut_short(self.name)
        return values.reshape(count, *item.shape) if item.shape else values.astype(np.int64), end + 1


def cut_short(name: str) -> ValueError:
    return ValueError(f"{name} is cut short; export or solve the case again")


def _bare(text: bytes) -> bytes:
    """`text` without its comments."""
    return re.sub(COMMENT, b" ", text, flags=re.DOTALL) if b"/" in text else text
