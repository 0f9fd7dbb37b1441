"""Solved cases: how much of each stays on disk, and which one a new run starts from.

A case stays whole while the study runs, so that its neighbours can start from it. Unless the user keeps all, it is
marked as spare, and trimmed when the study ends or too many have gathered.
"""

from __future__ import annotations

import re
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

from ..core.options import CFD_FIDELITIES, EXTRAPOLATED, MESH_FIDELITIES
from ..core.parameters import Design
from ..core.result import Result
from .store import case_folder

MOST_SPARE = 48
_SPARE, _TRIMMED = ".spare", ".trimmed"
_BULK = re.compile(r"polyMesh|processors?\d+|VTK|.*\.(msh|vt[kupm])|(?!0$)\d+(\.\d+)?(e[+-]?\d+)?")
_LARGE_BYTES = 100_000


def shelve_case(solved: Path, place: Path, keep: str) -> None:
    if not solved.is_dir():
        return
    if keep != "all":
        (solved / _SPARE).touch()
    place.parent.mkdir(exist_ok=True)
    place.unlink() if place.is_symlink() else shutil.rmtree(place, ignore_errors=True)
    shutil.move(solved, place)


def is_whole(case: Path) -> bool:
    return case.is_dir() and not (case / _TRIMMED).exists()


def trim_case(case: Path, keep: str) -> None:
    """Cut a spare case down to what the user keeps. A case that was made to be kept whole is never touched."""
    if keep == "all" or not (case / _SPARE).exists():
        return
    (case / _TRIMMED).touch()
    if keep == "none":
        shutil.rmtree(case, ignore_errors=True)
        return
    _drop_bulk(case)
    (case / _SPARE).unlink()


def _drop_bulk(folder: Path) -> None:
    for path in folder.iterdir():
        if path.is_dir() and not path.is_symlink():
            if _BULK.fullmatch(path.name):
                shutil.rmtree(path, ignore_errors=True)
            elif path.name != "postProcessing":
                _drop_bulk(path)
        elif _BULK.fullmatch(path.name) or ("log" not in path.name and path.lstat().st_size > _LARGE_BYTES):
            path.unlink()


def thin_meshes(cache: Path, most: int) -> None:
    """Remove the oldest meshes beyond `most`: where every design has its own shape, none is used again."""
    for mesh in sorted(cache.glob("*.npz"), key=lambda mesh: -mesh.stat().st_mtime)[most:]:
        mesh.unlink()


class Shelf:
    """The good, whole cases of one part in a study's folder."""

    def __init__(self, folder: Path, part: str, runs: Mapping[str, Result], keep: str) -> None:
        self._folder, self._keep = folder, keep
        self._whole: dict[str, Result] = {}
        for key, result in runs.items():
            if result.part == part:
                self.add(key, result)

    def add(self, key: str, result: Result) -> None:
        if result.fidelity == "hand" or not is_whole(case_folder(self._folder, key)):
            return
        if not result.good:
            if self._keep != "all":  # Its reason points to its log.
                trim_case(case_folder(self._folder, key), "logs")
        elif result.fidelity == EXTRAPOLATED:  # It holds several cases, and is no first guess.
            trim_case(case_folder(self._folder, key), self._keep)
        else:
            self._whole[key] = result

    def nearest(self, design: Design, fidelity: str) -> Path | None:
        """The case to start `design` from: the closest one with the same choices, on the closest mesh."""
        choices = {name: value for name, value in design.items() if isinstance(value, str | bool)}
        usable = {key: run for key, run in self._whole.items() if choices.items() <= run.inputs.items()}
        if not usable:
            return None
        distances = _distances(design, [run.inputs for run in usable.values()])
        fidelity = "coarse" if fidelity == EXTRAPOLATED else fidelity
        meshes = [abs(MESH_FIDELITIES.index(run.fidelity) - MESH_FIDELITIES.index(fidelity)) for run in usable.values()]
        costs = {key: distance + 0.1 * mesh for key, distance, mesh in zip(usable, distances, meshes, strict=True)}
        return case_folder(self._folder, min(costs, key=costs.__getitem__))

    def thin(self, wanted: Sequence[str], most: int) -> None:
        """Trim the oldest cases until `most` are whole, sparing the most central of the `wanted` ones."""
        if self._keep == "all" or len(self._whole) <= most:
            return
        example = most_central({key: self._whole[key] for key in wanted if key in self._whole} or self._whole)
        for key in list(self._whole)[: len(self._whole) - most]:
            if key != example or self._keep == "none":
                trim_case(case_folder(self._folder, key), self._keep)
                del self._whole[key]


def most_central(runs: Mapping[str, Result]) -> str | None:
    """The key of the run, among those on the finest mesh, that lies closest to the middle of them all."""
    if not runs:
        return None
    finest = max((run.fidelity for run in runs.values()), key=CFD_FIDELITIES.index)
    designs = {key: run.inputs for key, run in runs.items() if run.fidelity == finest}
    middle = {name: (min(column) + max(column)) / 2 for name, column in _columns(list(designs.values())).items()}
    return min(zip(_distances(middle, list(designs.values())), designs, strict=True))[1]


def _columns(designs: Sequence[Design]) -> dict[str, list[float]]:
    numeric = [name for name, value in designs[0].items() if not isinstance(value, str | bool)]
    return {name: [design.get(name, designs[0][name]) for design in designs] for name in numeric}


def _distances(origin: Design, designs: Sequence[Design]) -> list[float]:
    """Squared, with each parameter scaled by its spread."""
    distances = [0.0] * len(designs)
    for column in _columns([origin, *designs]).values():
        if spread := max(column) - min(column):
            steps = [((value - column[0]) / spread) ** 2 for value in column[1:]]
            distances = [distance + step for distance, step in zip(distances, steps, strict=True)]
    return distances
