"""OpenFOAM's mesh and field files. foamlib reads the ASCII ones.

Binary ones are read by our own parser. foamlib guesses a bare list's type by where a ``)`` byte lies, and guesses wrong
for about one mesh in fifty. It is right about fields, but slow: reading every snapshot would take 5 % of a run's time.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from ._foam_source import WIDTHS, Source, cut_short
from ._foam_syntax import Node, parse

_NUMERIC = ("internalField", "value", "gradient")


def existing(path: Path) -> Path:
    """`path`, or the compressed file of the same name. Raises `ValueError` if there is neither."""
    for candidate in (path, path.with_name(f"{path.name}.gz")):
        if candidate.is_file():
            return candidate
    raise ValueError(f"{path} is missing; solve the case, or export it again")


def read_list(path: Path) -> Any:
    """The body of a polyMesh file."""
    if path.stem != "boundary" and (source := Source.read(path)).binary:
        return source.mesh_list(path.stem)
    from foamlib import FoamFile

    return FoamFile(path)[None]


def read_field(path: Path) -> Any:
    """A field's entries, nested as in the file: at least ``internalField``, and each patch's ``type`` and ``value``."""
    if not (source := Source.read(path)).binary:
        from foamlib import FoamFile

        return FoamFile(path).as_dict()
    entries = _field_entries(source)
    if not isinstance(entries.get("boundaryField"), dict):
        raise cut_short(source.name)
    return entries


def _field_entries(source: Source) -> dict[str, Any]:
    """The entries of a field in either format. Values are numbers or arrays; of any other entry, the last word."""
    try:
        root = parse(source)
    except ValueError:
        raise cut_short(source.name) from None
    entries = _plain(source, root, {})
    entries.pop("FoamFile", None)
    return entries


def _plain(source: Source, dictionary: Node, entries: dict[str, Any]) -> dict[str, Any]:
    for entry in dictionary.items:
        if entry.kind != "entry" or not entry.items:
            continue
        first, last = entry.items[0], entry.items[-1]
        if first.kind == "dictionary":
            earlier = entries.get(entry.text)
            entries[entry.text] = _plain(source, first, earlier if isinstance(earlier, dict) else {})
        elif last.kind == "binary" or (entry.text in _NUMERIC and first.text in ("uniform", "nonuniform")):
            entries[entry.text] = _values(source, entry)
        else:
            entries[entry.text] = last.text or source.data[last.start : last.end].decode(errors="replace")
    return entries


def _values(source: Source, entry: Node) -> Any:
    """A number or vector for a uniform value, and otherwise an array with a row for each cell or face."""
    last = entry.items[-1]
    if last.kind == "binary" and (item := source.item_type(last.text)) is not None:
        return source.binary_array(item, (last.end - last.start - 2) // item.itemsize, last.start + 1)
    if last.kind in ("macro", "word") or any(item.kind == "macro" for item in last.items):
        return source.data[last.start : last.end].decode(errors="replace")
    numbers = source.numbers(source.data[last.start : last.end])
    if entry.items[0].text == "uniform":
        return numbers[0] if last.kind == "number" else numbers
    if last.kind == "number":  # an empty list may be just its size
        return np.empty(0)
    if last.kind == "dictionary":  # one value for all items, as in 4{300}
        numbers = np.tile(numbers, int(entry.items[-2].text))
    width = WIDTHS.get(entry.items[1].text[5:-1], 1)
    return numbers.reshape(-1, width) if width > 1 else numbers
