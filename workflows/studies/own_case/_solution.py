"""Finding the fields and the mesh of a solved case at each time, whether it is whole, decomposed or collated."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

from ....postproc._foam_source import Source
from ....postproc.grid import Grid
from ._copying import time_folders

_PROCESSOR = re.compile(r"processor(\d+)")
_COLLATED = re.compile(r"processors(\d+)(?:_(\d+)-(\d+))?")
_MESH_FILES = ("points", "faces", "owner", "neighbour", "boundary")

_Place = tuple[Path, int | None]
"""A folder or file. If it is collated, the number says which of its blocks is meant."""


@dataclass(frozen=True)
class _Share:
    """The whole case, or one processor's share of it."""

    folders: dict[float, list[_Place]]
    """By time. ``constant`` comes before all times."""

    @classmethod
    def of(cls, homes: Sequence[_Place]) -> _Share:
        folders: dict[float, list[_Place]] = {float("-inf"): [(home / "constant", block) for home, block in homes]}
        for home, block in homes:
            for time in time_folders(home):
                folders.setdefault(float(time.name), []).append((time, block))
        return cls(folders)

    def file(self, time: float, name: str) -> _Place | None:
        places = self.folders.get(time, [])
        paths = [(Path(f"{folder / name}{suffix}"), block) for folder, block in places for suffix in ("", ".gz")]
        return next((place for place in paths if place[0].is_file()), None)

    def latest_file(self, time: float, name: str) -> _Place | None:
        """As OpenFOAM finds a mesh's file: a moving mesh writes its points at each time, and other files seldom."""
        earlier = sorted((each for each in self.folders if each <= time), reverse=True)
        return next(filter(None, (self.file(each, name) for each in earlier)), None)


@dataclass(frozen=True)
class Piece:
    """One field at one time, on the whole mesh or on one processor's share of it."""

    grid: Grid
    field: Source
    flux: Source | None


class Solution:
    def __init__(self, case: Path, start_times: Sequence[float]) -> None:
        self._case = case
        self._layouts = [[_Share.of([(case, None)])], *_decompositions(case)]
        written = {time for shares in self._layouts for share in shares for time in share.folders}
        self.times = sorted(written - {float("-inf"), 0.0, *start_times})
        """The times that the run wrote."""
        self._blocks = lru_cache(8)(lambda path: Source.read(path, self._name(path)).blocks())
        self._grid = cache(self._read_grid)

    def holds(self, time: float, name: str) -> bool:
        return any(share.file(time, name) for shares in self._layouts for share in shares)

    def pieces(self, time: float, region: str, field: str, *, flux: bool) -> list[Piece]:
        """The field from the whole case if it is there, and otherwise from all processors. `flux` adds ``phi``."""
        names = [str(Path(region, name)) for name in (field, "phi")[: 1 + flux]]
        complete = [each for each in self._layouts if all(share.file(time, name) for share in each for name in names)]
        if not complete:
            where = " on every processor" if self._layouts[1:] else ""
            raise ValueError(f"time {time:g} does not hold {' and '.join(names)}{where}")
        if complete[1:] and complete[0] is not self._layouts[0]:
            raise ValueError(f"time {time:g} was written for two numbers of processors; remove one set of folders")
        pieces = []
        for share in complete[0]:
            mesh = tuple(share.latest_file(time, str(Path(region, "polyMesh", name))) for name in _MESH_FILES)
            if not all(mesh):
                raise ValueError(f"the run left no mesh in {Path('constant', region, 'polyMesh')}")
            sources = [self._source(share.file(time, name)) for name in names]
            pieces.append(Piece(self._grid(mesh), sources[0], sources[1] if flux else None))
        return pieces

    def _read_grid(self, mesh: tuple[_Place, ...]) -> Grid:
        places = dict(zip(_MESH_FILES, mesh, strict=True))
        return Grid(Path(self._name(mesh[0][0].parent)), source=lambda name: self._source(places[name]))

    def _source(self, place: _Place | None) -> Source:
        assert place
        path, block = place
        if block is None:
            return Source.read(path, self._name(path))
        if block >= len(blocks := self._blocks(path)):
            raise ValueError(f"{self._name(path)} holds only {len(blocks)} processors")
        return blocks[block]

    def _name(self, path: Path) -> str:
        return path.relative_to(self._case).as_posix()


def _decompositions(case: Path) -> list[list[_Share]]:
    """The shares of each decomposition. A mesh in ``processor0``, … may have its results in ``processors4``."""
    separate: dict[int, list[_Place]] = {}
    homes: dict[int, dict[int, list[_Place]]] = {}
    for path in sorted(path for path in case.glob("processor*") if path.is_dir()):
        if found := _PROCESSOR.fullmatch(path.name):
            separate[int(found[1])] = [(path, None)]
        elif found := _COLLATED.fullmatch(path.name):
            count = int(found[1])
            for block, rank in enumerate(range(int(found[2] or 0), int(found[3] or count - 1) + 1)):
                homes.setdefault(count, {}).setdefault(rank, []).append((path, block))
    for rank, places in separate.items():
        homes.setdefault(max(separate) + 1, {}).setdefault(rank, []).extend(places)
    return [[_Share.of(ranks.get(rank, [])) for rank in range(count)] for count, ranks in homes.items()]
