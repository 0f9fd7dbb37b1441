"""An output that is a statistic of a field, over the cells or over a patch."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ....postproc._foam_source import WIDTHS, Source
from ....postproc.foam_files import _field_entries
from ....postproc.grid import Floats, Grid
from ._reading import COMPONENTS_OF, Reading, refuse_no_value
from ._solution import Piece

_CLASS = re.compile(r"(vol|surface)(\w+)Field(::Internal)?")
_LIKE_THE_CELL = ("zeroGradient", "empty")
_MIRRORS = ("slip", "symmetry", "symmetryPlane", "wedge")
_COUNTED = {"symmTensor": (1, 2, 2, 1, 2, 1), "sphericalTensor": (3,)}
"""How often each stored number occurs in the full tensor."""


def statistic(pieces: Sequence[Piece], reading: Reading, warnings: list[str]) -> float:
    values, weights = [], []
    for piece in pieces:
        grid, field = piece.grid, _Field(piece.field, piece.grid, warnings)
        if not reading.patch:
            values.append(field.component(field.cells(), reading.component))
            weights.append(grid.volumes)
        flux = _Field(piece.flux, grid, warnings) if piece.flux else None
        for patch in _patches(grid, reading.patch):
            values.append(field.component(field.on(patch), reading.component))
            weights.append(flux.on(patch)[:, 0] if flux else grid.patches[patch].areas)
    if not sum(map(len, values)):
        raise ValueError(f"the patch {reading.patch} has no faces")
    value, weight = np.concatenate(values), np.concatenate(weights)
    if reading.statistic in ("min", "max", "sum"):
        return float(getattr(np, reading.statistic)(value))
    if reading.statistic == "flow_mean" and abs(weight.sum()) <= 1e-4 * np.abs(weight).sum():
        raise ValueError(f"there is no net flow through {reading.patch}, so it has no flow_mean; use mean")
    with np.errstate(all="ignore"):
        return float(weight @ value / (1 if reading.statistic == "integral" else weight.sum()))


def _patches(grid: Grid, patch: str) -> list[str]:
    """`patch` if it has faces here, and the patches into which a decomposition moved faces of a cyclic one."""
    if patch and patch not in grid.patches:
        known = ", ".join(name for name in grid.patches if not name.startswith("procBoundary"))
        raise ValueError(f"the mesh has no patch {patch}; it has {known}")
    moved = re.compile(rf"(procBoundary\d+to\d+through)?{re.escape(patch)}")
    return [name for name, faces in grid.patches.items() if moved.fullmatch(name) and len(faces.cells)]


class _Field:
    """Values have a row for each cell or face, and a column for each component."""

    def __init__(self, source: Source, grid: Grid, warnings: list[str]) -> None:
        found = _CLASS.fullmatch(source.header.get("class", ""))
        self._kind = found[2][0].lower() + found[2][1:] if found else ""
        if not found or self._kind not in WIDTHS:
            raise ValueError(
                f"{source.name} is not a field on cells or faces: its class is {source.header.get('class')}"
            )
        self._on_faces, self._inside = found[1] == "surface", "value" if found[3] else "internalField"
        self._name, self._grid, self._warnings = source.name, grid, warnings
        self._entries = _field_entries(source)

    def cells(self) -> Floats:
        if self._on_faces:
            raise ValueError(f"{self._name} has values on faces, not in cells; name a patch")
        return self._rows(self._entries.get(self._inside), len(self._grid.volumes))

    def on(self, name: str) -> Floats:
        """The values on a patch. Where the file stores none, they follow from the cells and the boundary condition."""
        entry, patch = self._condition(name), self._grid.patches[name]
        kind = entry.get("type", "")
        if "value" in entry and kind != "empty":
            return self._rows(entry["value"], len(patch.cells))
        if kind == "noSlip" or (kind == "empty" and self._on_faces):
            return np.zeros((len(patch.cells), WIDTHS[self._kind]))
        values = self.cells()[patch.cells]
        if kind == "fixedGradient":
            return values + self._rows(entry.get("gradient"), len(patch.cells)) * patch.distances[:, None]
        if kind in _MIRRORS and self._kind == "vector":
            return values - patch.normals * np.einsum("ij,ij->i", values, patch.normals)[:, None]
        if kind not in _LIKE_THE_CELL and not (kind in _MIRRORS and self._kind == "scalar"):
            field = self._name.rpartition("/")[2]
            self._warnings.append(f"{field} stores no values on {name}, so those of the cells beside it stand in")
        return values

    def component(self, values: Floats, name: str) -> Floats:
        refuse_no_value(float(np.abs(values).max(initial=0)), self._name)
        if self._kind == "scalar":
            return values[:, 0]
        if name == "magnitude":
            with np.errstate(over="ignore"):
                return np.sqrt((values**2 * _COUNTED.get(self._kind, 1)).sum(axis=1))
        known = COMPONENTS_OF[self._kind]
        mirrored = name[::-1] if self._kind == "symmTensor" and name not in known else name
        if mirrored not in known:
            raise ValueError(f"{self._name} has no component {name}; use magnitude, {', '.join(known)}")
        return values[:, known.index(mirrored)]

    def _condition(self, patch: str) -> dict[str, Any]:
        """A solver names every patch, but a field that was only copied may use a pattern such as ``"wall.*"``."""
        conditions = self._entries.get("boundaryField", {})
        for key in (patch, *reversed(conditions)):
            with suppress(re.error):
                if key in conditions and (key == patch or (key[:1] == '"' and re.fullmatch(key[1:-1], patch))):
                    return dict(conditions[key])
        return {}

    def _rows(self, value: Any, count: int) -> Floats:
        if value is None or isinstance(value, str):
            raise ValueError(f"{self._name} holds {value or 'nothing'} where numbers are expected")
        array, width = np.asarray(value, dtype=float), WIDTHS[self._kind]
        if array.ndim == 0 or (array.shape == (width,) and self._kind != "scalar"):
            return np.broadcast_to(array, (count, width))
        if array.size != count * width:
            raise ValueError(f"{self._name} has {array.size // width} values for {count} cells or faces of the mesh")
        return array.reshape(count, width)
