"""From a user's table to the clean numbers that a model is trained on."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ._headers import unit_of
from ._table import Table
from ._units import is_difference
from .columns import holds_categories


def training_rows(
    table: Table,
    inputs: Sequence[str],
    outputs: Sequence[str],
    *,
    units: Mapping[str, str] | None = None,
    differences: Collection[str] = (),
) -> tuple[pd.DataFrame, dict[str, str]]:
    """One column for each name, indexed by line number, and the units of those that have one.

    A row whose status says that it failed is all NaN. A column is converted to its entry in `units`, or to the unit
    in the name that asks for it. An input of dates becomes days, as `days` counts them.
    """
    names = [*inputs, *outputs]
    headers = [table.header(name) for name in names]
    for position, header in enumerate(headers):
        if header in headers[:position]:
            raise ValueError(f"{header} is named twice; a column is one input or one output")
    good, dated = table.succeeded(names), table.date_columns
    columns: dict[str, Sequence[object] | np.ndarray] = {}
    found = {}
    for name, header in zip(names, headers, strict=True):
        if name in inputs and header in dated:
            columns[name], found[name] = days(good.dates(header)), "day"
            table.remarks.append(f"{header} holds dates, which the model counts in days from 1970-01-01")
        elif name in inputs and holds_categories(pd.Series(good.words(header), dtype=object)):
            columns[name] = good.words(header)
        else:
            choices = ((units or {}).get(name), unit_of(name), good.unit(header))
            unit = next((choice for choice in choices if choice is not None), None)
            read = good.numbers if name in inputs else good.results
            columns[name] = read(header, unit, difference=name in differences)
            found |= {} if unit is None else {name: unit}
    frame = pd.DataFrame(columns, index=pd.Index(good.lines, name="line"))
    return frame.reindex(pd.Index(table.lines, name="line")), found


def described(
    table: Table, inputs: Sequence[str], units: Mapping[str, str], differences: Collection[str] = ()
) -> dict[str, Any]:
    """What a model must remember, beside its units, to read values as this table gave them."""
    dated = table.date_columns
    about = {
        "differences": sorted({*differences, *(name for name, unit in units.items() if is_difference(unit))}),
        "dates": [name for name in inputs if table.header(name) in dated],
    }
    return {key: names for key, names in about.items() if names}


def days(dates: np.ndarray) -> np.ndarray:
    """Days from 1970-01-01, with NaN for NaT."""
    return np.asarray((dates - np.datetime64("1970-01-01")) / np.timedelta64(1, "D"))
