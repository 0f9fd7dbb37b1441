"""From a log to the rows that a calibration fits: each row's design, and what was measured there."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...core.parameters import Parameter, match_name
from ...reports.wording import counted
from .columns import Log, some_lines
from .subject import Subject

_COLDEST = 200.0
"""A temperature below this many kelvin was meant to be in °C."""


@dataclass(frozen=True, eq=False)
class Measurements:
    lines: np.ndarray
    designs: list[dict[str, Any]]
    """For each row, the settings and the parameters that have a column."""
    inputs: list[str]
    outputs: list[str]
    values: np.ndarray
    """A row for each design and a column for each output, in SI units. NaN is a missing reading."""
    headers: dict[str, str]
    bare: list[str]
    """The outputs whose columns have no unit."""

    def take(self, rows: np.ndarray) -> Measurements:
        """Only the rows at these positions."""
        return replace(
            self, lines=self.lines[rows], designs=[self.designs[row] for row in rows], values=self.values[rows]
        )


def read_measurements(
    subject: Subject,
    path: str | Path,
    columns: Mapping[str, str],
    settings: Mapping[str, Any],
    start: Mapping[str, float],
    outputs: Sequence[str],
    warnings: list[str],
) -> Measurements:
    """`start` has the fitted parameters. What is left out is reported in `warnings`."""
    log = Log(path, dict.fromkeys([*subject.parameters, *subject.outputs, *subject.fixed]), columns)
    outputs = [match_name(name, subject.outputs, "output") for name in outputs]
    outputs = outputs or [name for name in subject.outputs if name in log and name not in subject.parameters]
    for name in outputs or [max(subject.outputs.values(), key=lambda each: each.main).name]:
        if name not in log:
            raise log.lacking(name)
    inputs = [name for name in subject.parameters if name in log and name not in start]
    if both := [name for name in inputs if name in settings]:
        raise ValueError(f"{both[0]} is both a column of {path} and a setting; leave one out")
    warnings += [
        f"the column {log.headers[name]} is not used, because {name} is fitted" for name in start if name in log
    ]
    warnings += [
        f"the column {log.headers[name]} is not used, because the surrogate never varied {name}"
        for name in subject.fixed
        if name in log and name not in outputs
    ]
    others = [each for each in log.table.headers if each not in {*log.headers.values(), *log.table.date_columns}]
    if others:
        warnings.append(f"these columns are not used: {', '.join(others)}. Name any that matter with --column")

    cells = {name: _cells(log, subject.parameters[name]) for name in inputs}
    values = np.column_stack([_measured(log, subject, name) for name in outputs])
    designs, refused = {}, dict[int, str]()
    empty = [not np.isfinite(row).any() or any(cells[n][at] is None for n in inputs) for at, row in enumerate(values)]
    for row in np.flatnonzero(~np.array(empty, dtype=bool)):
        try:
            design = {**settings, **{name: _parsed(subject, name, cells[name][row]) for name in inputs}}
            subject.check({**design, **start})
            designs[row] = design
        except ValueError as error:
            refused[log.lines[row]] = str(error)
    if not designs:
        reason = next((f"line {line}: {why}" for line, why in refused.items()), "each lacks an input or all readings")
        raise ValueError(f"no row of {path} can be used; {reason}")
    if any(empty):
        warnings.append(f"left out {counted(sum(empty), 'row')} with empty cells: {some_lines(log.lines[empty])}")
    if refused:
        warnings.append(f"left out {some_lines(refused)}; at the first, {next(iter(refused.values()))}")
    warnings += log.table.notes
    rows = list(designs)
    bare = [name for name in outputs if log.is_bare(name)]
    headers = {name: log.headers[name] for name in (*inputs, *outputs)}
    return Measurements(log.lines[rows], list(designs.values()), inputs, outputs, values[rows], headers, bare)


def _cells(log: Log, parameter: Parameter) -> list[Any]:
    if not parameter.numeric:
        return [text or None for text in log.table.labels(log.headers[parameter.name])]
    numbers = log.numbers(parameter.name, parameter.unit, difference=parameter.difference)
    return [float(value) if np.isfinite(value) else None for value in numbers]


def _parsed(subject: Subject, name: str, cell: object) -> Any:
    return subject.settings({name: cell})[name]


def _measured(log: Log, subject: Subject, name: str) -> np.ndarray:
    output = subject.outputs[name]
    values = log.numbers(name, output.unit, difference=output.difference, measured=True)
    if not np.isfinite(values).any():
        raise ValueError(f"{name}: the column {log.headers[name]} holds no number; choose other columns with --outputs")
    if output.unit == "K" and output.datum and log.is_bare(name) and np.nanmedian(values) < _COLDEST:
        raise ValueError(
            f"{name}: {np.nanmedian(values):.4g} K is too cold. If the column is in °C, say so with "
            f"--column '{name}={log.headers[name]} [degC]'"
        )
    return values
