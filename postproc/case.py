"""Reading one snapshot of a solved case in full precision. (pyvista's reader gives float32, and no fluxes.)"""

from __future__ import annotations

import copy
from pathlib import Path
from typing import Any

import numpy as np

from .foam_files import existing, read_field
from .grid import Floats, Grid, Patch
from .manifest import Manifest


class SolvedCase:
    """The fields of a case at one iteration, in one region. Files are read once, when first needed."""

    def __init__(self, folder: Path, time: int) -> None:
        self.folder = folder
        self.time = time
        self.region = ""
        self.manifest = Manifest.read(folder)
        self.inputs = self.manifest.inputs
        self.conditions = self.manifest.conditions
        self._grids: dict[str, Grid] = {}
        self._fields: dict[tuple[str, str], Any] = {}

    def at(self, time: int) -> SolvedCase:
        """The same case at another iteration."""
        other = copy.copy(self)
        other.time, other._fields = time, {}
        return other

    def in_region(self, region: str) -> SolvedCase:
        other = copy.copy(self)
        other.region = region
        return other

    @property
    def grid(self) -> Grid:
        if self.region not in self._grids:
            self._grids[self.region] = Grid(self.folder / "constant" / self.region / "polyMesh")
        return self._grids[self.region]

    @property
    def patches(self) -> dict[str, Patch]:
        return self.grid.patches

    def _path(self, field: str) -> Path:
        return Path(self.folder, str(self.time), self.region, field)

    def has(self, field: str) -> bool:
        return (self.region, field) in self._fields or self._path(field).exists() or self._path(f"{field}.gz").exists()

    def _field(self, field: str) -> Any:
        if (key := (self.region, field)) not in self._fields:
            self._fields[key] = read_field(existing(self._path(field)))
        return self._fields[key]

    def cells(self, field: str) -> Floats:
        """The values of `field`, with a row for each cell. ``phi`` has a row for each internal face."""
        count = len(self.grid.neighbour if field == "phi" else self.grid.volumes)
        return _rows(self._field(field)["internalField"], count, field)

    def on(self, patch: str, field: str) -> Floats:
        """The values of `field` on each face of `patch`. Where the file has none, those of the cells behind it."""
        entry, cells = self._field(field)["boundaryField"].get(patch, {}), self.patches[patch].cells
        if "value" in entry:
            return _rows(entry["value"], len(cells), field)
        inside = self.cells(field)[cells]
        return np.zeros_like(inside) if entry.get("type") == "noSlip" else inside

    def flow(self, patch: str) -> float:
        """The mass flow out through `patch`, kg/s."""
        return float(self.on(patch, "phi").sum())

    def mixed(self, patch: str, values: Floats) -> float:
        """The mass-weighted mean over `patch` of values on its faces."""
        return float(np.sum(self.on(patch, "phi") * values) / np.float64(self.flow(patch)))


def _rows(value: Any, count: int, field: str) -> Floats:
    array = np.asarray(value, dtype=float)
    if array.ndim == (1 if field == "U" else 0):
        return np.broadcast_to(array, (count, *array.shape))
    return array
