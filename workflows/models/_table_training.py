"""Training a surrogate from a user's table."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..core.options import FIDELITIES
from ..core.parameters import fold, match_name

if TYPE_CHECKING:
    import pandas as pd

    from ...surrogate import Model
    from ...surrogate.tables._table import Table


def train_table(
    table: str | Path,
    inputs: Sequence[str],
    outputs: Sequence[str],
    *,
    integers: Sequence[str] = (),
    curves: Sequence[str] = (),
    cheaper: Model | None = None,
    differences: Sequence[str] = (),
    sheet: str | None = None,
) -> Model:
    """Train a model on a file. The model keeps the table's units, and its warnings say what was left out.

    Each of `curves` is the start that the names of one curve's columns share. `differences` names the inputs and
    outputs that are differences of temperatures. If a ``fidelity`` column names several of boilerlab's fidelities,
    each one corrects the one below it.
    """
    from ...surrogate import train
    from ...surrogate.tables._runs import described, training_rows
    from ...surrogate.tables._table import open_table
    from ._values import differences_of

    if unknown := set(integers) - set(inputs):
        raise ValueError(f"--integers names {min(unknown)}, which is not one of the inputs")
    declared = {match_name(name, [*inputs, *outputs], "name in --differences") for name in differences}
    declared |= differences_of(cheaper) if cheaper else set()
    source = open_table(table, expect=[*inputs, *outputs], sheet=sheet)
    rows, units = training_rows(source, inputs, outputs, units=cheaper.units if cheaper else {}, differences=declared)
    shapes = {start: _curve(source, start, [*inputs, *outputs], units) for start in curves}
    about = {"table": Path(table).name} | described(source, inputs, units, declared)
    groups = _by_fidelity(source, rows, inputs)
    for fidelity, own in groups.items():
        last = fidelity == list(groups)[-1]
        known = [name for name in outputs if last or own[name].notna().any()]
        options: dict[str, Any] = {"integers": integers, "cheaper": cheaper, "units": units}
        options["metadata"] = about | ({"fidelity": fidelity} if fidelity else {})
        options["curves"] = {start: list(each.reindex(own.index).to_numpy()) for start, each in shapes.items() if last}
        try:
            cheaper = train(own, inputs, known, **options) if known or last else cheaper
        except ValueError as error:  # What was left out is often the cause.
            raise ValueError(". ".join([str(error), *source.notes])) from None
    assert cheaper is not None
    return replace(cheaper, warnings=[*source.notes, *cheaper.warnings])


def _by_fidelity(source: Table, rows: pd.DataFrame, inputs: Sequence[str]) -> dict[str, pd.DataFrame]:
    if "fidelity" not in map(fold, inputs) and source.find("fidelity"):
        named = list(map(fold, source.labels("fidelity")))
        if set(named) <= set(FIDELITIES):
            return {
                fidelity: rows[[each == fidelity for each in named]] for fidelity in FIDELITIES if fidelity in named
            }
    return {"": rows}


def _curve(source: Table, start: str, used: Sequence[str], units: dict[str, str]) -> pd.DataFrame:
    """The points of one curve for each good row, all in the unit of the first, which is added to `units`."""
    import pandas as pd

    headers = [header for header in source.headers if fold(header).startswith(fold(start))]
    if len(headers) < 2:
        raise ValueError(f"--curve {start}: at least two column names must start with {start!r}")
    good, unit = source.succeeded(used), source.unit(headers[0])
    if unit is not None:
        units.setdefault(start, unit)
    return pd.DataFrame({header: good.results(header, unit) for header in headers}, index=good.lines)
