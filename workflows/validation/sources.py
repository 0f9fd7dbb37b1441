"""Finding the runs that were solved before: in a study, a table, a case, or among the shipped ones."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...surrogate.tables.text import split_sheet
from ..batch.store import RECORD, read_study_record
from ..core.component import Component
from ..core.options import MESH_FIDELITIES
from ..core.parameters import Design, fold
from ..core.result import Result
from ..models.store import shipped_folder
from ..single.case_folder import load_result
from .run_tables import read_runs

MARKER, RUNS = ".boilerlab-validation", "runs.csv"


def gather(part: Component, sources: Sequence[str | Path], settings: Design) -> tuple[list[Result], list[str]]:
    """The runs of all `sources`, and warnings. `settings` give the parameters for which a table has no column."""
    results, notes = [], []
    for source in map(Path, sources):
        if recorded := _recorded(source):
            if settings:
                raise ValueError(f"{source} records every parameter of its runs; leave out -s")
            if recorded[0].part != part.name:
                raise ValueError(f"{source} holds runs of {recorded[0].part}; validate that part, or name other runs")
            defaults = {parameter.name: parameter.default for parameter in part.parameters}
            results += [
                replace(run, inputs={name: run.inputs.get(name, value) for name, value in defaults.items()})
                for run in recorded
            ]
            if str(source) == part.name and shipped_folder(part.name).is_dir():
                notes.append(f"the folder {source} was read, not the shipped runs; for those, work in another folder")
            continue
        for table in _tables(part, source):
            rows, remarks = read_runs(part, table, settings)
            results += rows
            notes += remarks
    return results, notes


def _recorded(folder: Path) -> list[Result]:
    """What `study`, `solve` or `gci` left in a folder."""
    if (folder / RECORD).is_file():
        return list(read_study_record(folder)["runs"].values())
    return [run for name in ("", *MESH_FIDELITIES) if (run := load_result(folder / name))]


def _tables(part: Component, source: Path) -> list[Path]:
    if split_sheet(source)[0].is_file():
        return [source]
    if (source / MARKER).exists() and (source / RUNS).exists():
        return [source / RUNS]
    if fold(str(source)) != fold(part.name):
        raise ValueError(f"{source} holds no runs; name a study's folder, a table, or {part.name} for the shipped runs")
    shipped = [path for name in ("results.csv", "probes.csv") if (path := shipped_folder(part.name) / name).exists()]
    if not shipped:
        raise ValueError(f"{part.name} comes with no table of runs; leave out --study to solve some")
    return shipped
