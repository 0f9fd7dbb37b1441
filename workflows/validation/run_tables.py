"""Runs and measurements as tables, with a column for each parameter and output."""

from __future__ import annotations

import difflib
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..batch.design_table import is_blank
from ..core.component import Component
from ..core.options import FIDELITIES
from ..core.parameters import Design, Parameter, fold, match_name
from ..core.registry import get_part
from ..core.result import CONVERGED, Result
from ..core.units import parse_quantity, split_header
from .names import spelled_out

_ABOUT_RUN = ("status", "reason", "fidelity", "iteration_error")
_UNUSED = ("cpu_seconds", "iterations", "warnings", "case")
_DIFFERENCE = re.compile(r"_(drop|rise|margin|difference)\b")


def write_runs(part: str | Component, results: Sequence[Result], path: str | Path) -> None:
    """A table that `validate` reads back as a study. Parameters that never leave their default get no column."""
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
    write_table(pd.DataFrame(rows), path)


def read_runs(part: Component, path: str | Path, settings: Design) -> tuple[list[Result], list[str]]:
    """The rows of a CSV or xlsx file, and warnings. A parameter without a column is as in `settings`, or default."""
    from ...surrogate import read_table

    parameters = {parameter.name: parameter for parameter in part.parameters}
    outputs = {output.name: output.unit for output in part.outputs if output.name not in parameters}
    table = read_table(path, expect=[*parameters, *outputs, "Re", "Nu"])
    columns, unknown = _columns([str(header) for header in table.columns], [*parameters, *outputs, *_ABOUT_RUN], path)
    if not columns.keys() & outputs.keys():
        raise ValueError(f"{path} has no column named after an output; `boilerlab params {part.name}` lists them")
    for name in sorted(columns.keys() & settings.keys()):
        raise ValueError(f"{name} is both a column of {path} and a setting; leave one out")
    results = []
    for line, row in zip(table.index, table.to_dict("records"), strict=True):
        cells = {name: (row[header], unit) for name, (header, unit) in columns.items() if not is_blank(row[header])}
        try:
            for name in sorted((columns.keys() & parameters.keys()) - cells.keys()):
                raise ValueError(f"{name} has no value; fill it in, or remove the row")
            results.append(_result(part, cells, outputs, settings))
        except ValueError as error:
            raise ValueError(f"{path}, line {line}: {error}") from None
    return results, [f"{path}: not a parameter or an output, so left out: {', '.join(unknown)}"] if unknown else []


def _columns(headers: list[str], known: list[str], path: str | Path) -> tuple[dict[str, tuple[str, str]], list[str]]:
    """The header and the unit of each name, and the headers that mean nothing here."""
    columns, unknown = {}, []
    for header in headers:
        name, unit = split_header(header)
        name = spelled_out(fold(name), known)
        if name in columns:
            raise ValueError(f"{path}: two columns give {name}; remove one")
        if name in known:
            columns[name] = header, "" if unit == "-" else unit
        elif name not in _UNUSED:
            for near in difflib.get_close_matches(name, known, n=1, cutoff=0.9):
                raise ValueError(f"{path}: unknown column {header!r}; did you mean {near}? If not, rename it")
            unknown.append(header)
    return columns, unknown


def _result(part: Component, cells: dict[str, tuple[Any, str]], outputs: dict[str, str], settings: Design) -> Result:
    about = {name: cells.pop(name)[0] for name in _ABOUT_RUN if name in cells}
    status = fold(str(about.get("status", CONVERGED))).replace("_", " ")
    values = {name: _typed(part.parameter(name), *cell) for name, cell in cells.items() if name not in outputs}
    if status != CONVERGED:  # it may be a design that the part refuses
        inputs = {p.name: p.default for p in part.parameters} | dict(settings) | values
    else:
        inputs = dict(part.design({**settings, **values}))
    return Result(
        {name: _output(name, outputs[name], *cell) for name, cell in cells.items() if name in outputs},
        status=status,
        reason=str(about.get("reason", "")),
        part=part.name,
        fidelity=match_name(str(about["fidelity"]), FIDELITIES, "fidelity") if "fidelity" in about else "",
        inputs=inputs,
        iteration_error={"largest": _output("iteration_error", "", about["iteration_error"], "")}
        if "iteration_error" in about
        else {},
    )


def _bare(cell: object) -> bool:
    return not re.search(r"[^\d\s.,eE+−-]", str(cell))


def _typed(parameter: Parameter, cell: object, unit: str) -> Any:
    return parameter.parse(f"{cell} {unit}" if unit and parameter.numeric and _bare(cell) else cell)


def _output(name: str, target: str, cell: object, unit: str) -> float:
    text = f"{cell} {unit}" if _bare(cell) else str(cell)
    try:
        value = parse_quantity(text, target)
        if _DIFFERENCE.search(name):  # a drop of 10 °C is 10 K
            value -= parse_quantity(re.sub(r"^[\d.,+−-]+([eE][+-]?\d+)?", "0", text), target)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    return value
