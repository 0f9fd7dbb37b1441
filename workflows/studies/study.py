"""A study's folder, opened for reading: its description, results, cases and model."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..batch.design_table import RUN_COLUMNS
from ..batch.retention import is_whole, most_central
from ..batch.store import (
    MODEL,
    PRODUCTS,
    RECORD,
    SENSITIVITY,
    damaged,
    digest,
    read_record,
    read_study_record,
    write_record,
)
from ..batch.tasks import LOST
from ..core.component import Component
from ..core.files import remove_output, to_json
from ..core.options import EXTRAPOLATED
from ..core.result import Result
from .spec import StudySpec, parse_spec

if TYPE_CHECKING:
    import pandas as pd

    from ...surrogate import Model


@dataclass(frozen=True)
class Study:
    """A study with its results so far. `run_study` and `open_study` give one."""

    folder: Path
    spec: StudySpec
    keys: Sequence[str] = field(repr=False)
    """The key of every planned run, in order."""
    runs: Mapping[str, Result] = field(repr=False)
    warnings: list[str] = field(default_factory=list)
    adaptive: dict[str, Any] | None = None
    """How an adaptive study ended."""

    @property
    def part(self) -> Component:
        return self.spec.part

    @cached_property
    def results(self) -> list[Result]:
        """One for each row of `table`: the finished runs, good or not, of every fidelity."""
        return [self.runs[key] for key in self.keys if key in self.runs]

    @cached_property
    def table(self) -> pd.DataFrame:
        """What ``results.csv`` holds, in SI units."""
        import pandas as pd

        rows = [(at, key, self.runs[key]) for at, key in enumerate(self.keys) if key in self.runs]
        given = self.spec.table
        columns: dict[str, list[Any]] = {}
        for name, labels in (given.labels if given else {}).items():
            columns[name] = [labels[at] for at, _, _ in rows]
        for name in [*(given.rows[0] if given else self.spec.vary), *self.spec.derived, *self.spec.fixed]:
            columns[name] = [run.inputs.get(name) for run in self.results]
        found = dict.fromkeys(name for run in self.results for name in run.outputs)
        for name in dict.fromkeys([*(output.name for output in self.part.outputs), *found]):
            if name in found and name not in columns:
                columns[name] = [run.outputs.get(name, float("nan")) for run in self.results]
        for name in RUN_COLUMNS[:-1]:
            columns[name] = [getattr(run, name) for run in self.results]
        cases = {path.name: f"cases/{path.name}" for path in self.folder.glob("cases/*")}
        columns["case"] = [cases.get(key, "") for _, key, _ in rows]
        columns["warnings"] = ["; ".join(warnings) for warnings in columns["warnings"]]
        columns["cpu_seconds"] = [round(seconds, 6) for seconds in columns["cpu_seconds"]]
        if self.spec.case:
            columns["fidelity"] = ["own case"] * len(rows)
        return pd.DataFrame(columns)

    @cached_property
    def model(self) -> Model | None:
        """None if the study stopped after its table, or had too few good runs."""
        from ...surrogate import Model
        from ..models._study_part import attach_part

        if not (self.folder / MODEL).exists():
            return None
        model = Model.load(self.folder / MODEL)
        return model if self.spec.installed else attach_part(model, self.part)

    @cached_property
    def sensitivity(self) -> dict[str, dict[str, dict[str, float]]]:
        """The model's Sobol indices, as ``[output]["ST"][input]``; empty without a model."""
        path = self.folder / SENSITIVITY
        indices = (read_record(path) or {}).get("outputs") if path.exists() else {}
        if not isinstance(indices, dict):
            raise ValueError(damaged(path))
        return indices

    def case(self, result: Result) -> Path | None:
        """The solved case behind one of `results`, if it was kept whole."""
        return self._whole_cases.get(id(result))

    @cached_property
    def example(self) -> Result | None:
        """The most central good run whose case was kept whole: the one to draw."""
        key = most_central({key: run for key, run in self.runs.items() if run.good and self.case(run)})
        return self.runs[key] if key else None

    def draw(self, into: str | Path) -> list[Path]:
        """PNG pictures of the `example`'s fields, the most informative first; none if no case was kept.

        Raises `RuntimeError` on a machine where VTK cannot draw.
        """
        from ...geometry.isolated import call_apart
        from ..single.solving import draw

        case = self.case(self.example) if self.example else None
        if not case:
            return []
        drawer = self.spec.case.draw if self.spec.case else partial(draw, part=self.part)
        return call_apart(drawer, case, Path(into))

    @cached_property
    def _whole_cases(self) -> dict[int, Path]:
        planned = set(self.keys) & self.runs.keys()
        cases = [path for path in self.folder.glob("cases/*") if path.name in planned and is_whole(path)]
        return {id(self.runs[path.name]): path for path in cases}

    def reads(self, product: str) -> bool:
        """Whether the file of that name in the folder is the table from which the study takes its designs."""
        source, path = self.spec.table_file, self.folder / product
        return bool(source and source.exists() and path.exists() and source.samefile(path))

    def save(self, *, finished: bool = False) -> None:
        """Record the plan, and remove the products of a different plan or of other results.

        A product that the user has changed is kept under another name. `finished` says that every product is written.
        """
        unstored = {key: vars(run) for key in self.keys if (run := self.runs.get(key)) and _unstored(run)}
        plan: dict[str, Any] = {"spec": json.loads(to_json(self.spec.data, indent=None)), "keys": list(self.keys)}
        plan["results"] = digest([(run.status, run.cpu_seconds) for run in self.results])
        before, source = read_record(self.folder / RECORD) or {}, next(filter(self.reads, PRODUCTS), None)
        if any(before.get(name) != value for name, value in plan.items()):
            for name in PRODUCTS:
                if name != source:
                    remove_output(self.folder / name)
        notes = {"unstored": unstored, "warnings": self.warnings, "adaptive": json.loads(to_json(self.adaptive))}
        write_record(self.folder / RECORD, plan | notes | {"finished": finished, "source": source})


def _unstored(run: Result) -> bool:
    return run.status in (LOST, "invalid") or run.fidelity == EXTRAPOLATED


def open_study(folder: str | Path, *, part: Component | None = None) -> Study:
    """Open the folder of a study, finished or not. Give `part` only for a `Component` that is not installed."""
    folder = Path(folder).resolve()
    record = read_study_record(folder)
    try:
        spec = parse_spec(record["spec"] | ({"part": part} if part else {}), folder, recorded=True)
    except ValueError as error:
        raise ValueError(f"{folder / RECORD}: {error}") from None
    if record.get("source") in PRODUCTS:
        spec = replace(spec, table_file=folder / record["source"])
    return Study(folder, spec, record["keys"], record["runs"], record["warnings"], record["adaptive"])
