"""Runs and measurements as tables, with a column for each parameter and output."""

from __future__ import annotations

import difflib
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ..core._columns import is_blank, leave_out, read_parameters
from ..core.component import Component
from ..core.files import output_file
from ..core.options import FIDELITIES
from ..core.parameters import Design, fold, match_name
from ..core.registry import get_part
from ..core.result import CONVERGED, Result
from .names import spelled_out

if TYPE_CHECKING:
    from ...surrogate.tables._table import Table

_ABOUT_RUN = ("status", "reason", "fidelity", "iteration_error")
_UNUSED = ("cpu_seconds", "iterations", "warnings", "case")


def write_runs(part: str | Component, results: Sequence[Result], path: str | Path) -> None:
    """Write runs as a table that `validate` reads back. A parameter that is always at its default gets no column."""
    import pandas as pd

    from ...surrogate import write_table

    changed = [p.name for p in get_part(part).parameters if any(run.inputs[p.name] != p.default for run in results)]
    rows = [
        {name: run.inputs[name] for name in changed}
        | {"fidelity": run.fidelity, "status": run.status}
        | {name: float(f"{value:.7g}") for name, value in run.outputs.items()}
        | {"iteration_error": float(f"{max(run.iteration_error.values(), default=math.nan):.2g}")}
        for run in results
    ]
    with output_file(path) as draft:
        write_table(pd.DataFrame(rows), draft)


def read_runs(part: Component, path: str | Path, settings: Design) -> tuple[list[Result], list[str]]:
    """The rows of a table as results, and warnings. A parameter without a column is as in `settings`, or default."""
    from ...surrogate.tables._table import open_table

    parameters = [parameter.name for parameter in part.parameters]
    outputs = [output.name for output in part.outputs if output.name not in parameters]
    ends = [name + end for name in outputs for end in ("_lower", "_upper")]
    table = open_table(path, expect=[*parameters, *outputs, "Re", "Nu"])
    columns, unknown = _columns(table.headers, [*parameters, *outputs, *ends, *_ABOUT_RUN], path)
    if columns.keys().isdisjoint(outputs):
        raise ValueError(f"{path} has no column named after an output; `boilerlab params {part.name}` lists them")
    for name in sorted(columns.keys() & settings.keys()):
        raise ValueError(f"{name} is both a column of {path} and a setting; leave one out")
    failures = table.failures([header for name, header in columns.items() if name not in _ABOUT_RUN])
    good = table.take(not failure for failure in failures)
    results, refused = _results(part, good, columns, settings, [CONVERGED] * len(good))
    leave_out(good, refused)
    failed = replace(table.take(map(bool, failures)), remarks=[])
    with suppress(ValueError):  # A failed row may hold anything, and the notes already count it.
        statuses = [fold(failure).replace("_", " ") for failure in failures if failure]
        results |= _results(part, failed, columns, settings, statuses)[0]
    left_out = [f"{path}: not a parameter or an output, so left out: {', '.join(unknown)}"] if unknown else []
    return [results[line] for line in sorted(results)], [*left_out, *table.notes]


def _columns(headers: list[str], known: list[str], path: str | Path) -> tuple[dict[str, str], list[str]]:
    """The header of each known name, and the headers that mean nothing here."""
    from ...surrogate.tables._headers import spellings, split_suffix
    from ...surrogate.tables._outcomes import status_headers

    columns, unknown = {}, []
    for header in headers:
        names = {spelled_out(spelling, known) for spelling in spellings(header)}
        if meant := names.intersection(known):
            name = max(meant, key=len)
            if name in columns:
                raise ValueError(f"{path}: two columns give {name}; remove one")
            columns[name] = header
        elif names.isdisjoint(_UNUSED) and not status_headers([header]):
            for near in difflib.get_close_matches(fold(split_suffix(header)[0]), known, n=1, cutoff=0.9):
                raise ValueError(f"{path}: unknown column {header!r}; did you mean {near}? If not, rename it")
            unknown.append(header)
    return columns, unknown


def _results(
    part: Component, table: Table, columns: dict[str, str], settings: Design, statuses: Sequence[str]
) -> tuple[dict[int, Result], dict[int, str]]:
    """The result of each usable row by its line number, and the reason for each other row by its position."""
    parameters = {parameter.name: parameter for parameter in part.parameters}
    rows, refused = read_parameters(table, {columns[name]: parameters[name] for name in columns if name in parameters})
    outputs = {
        name: table.results(columns[name], output.unit, difference=output.difference).tolist()
        for output in part.outputs
        for name in (output.name, f"{output.name}_lower", f"{output.name}_upper")
        if name in columns and output.name not in parameters
    }
    blank = [""] * len(table)
    reasons, fidelities = (table.labels(columns[name]) if name in columns else blank for name in ("reason", "fidelity"))
    errors = table.numbers(columns["iteration_error"], "").tolist() if "iteration_error" in columns else blank
    defaults = {name: parameter.default for name, parameter in parameters.items()}
    results = {}
    for at, line in enumerate(table.lines):
        if at in refused:
            continue
        try:
            values = {**settings, **rows[at]}  # A failed run may be a design that the part refuses.
            results[line] = Result(
                {name: column[at] for name, column in outputs.items() if not is_blank(column[at])},
                status=statuses[at],
                reason=reasons[at],
                part=part.name,
                fidelity=fidelities[at] and match_name(fidelities[at], FIDELITIES, "fidelity"),
                inputs=dict(part.design(values)) if statuses[at] == CONVERGED else defaults | values,
                iteration_error={} if is_blank(errors[at]) else {"largest": float(errors[at])},
            )
        except ValueError as error:
            refused[at] = str(error)
    return results, refused
