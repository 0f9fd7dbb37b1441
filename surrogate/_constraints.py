"""Limits on a model's inputs and outputs, and on quantities that are calculated from them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .model import Model
from .tables.cells import parse_number
from .tables.columns import match


@dataclass(frozen=True)
class Column:
    """A quantity that is calculated from a table's inputs and outputs. Objectives and constraints may name it."""

    uses: tuple[str, ...]
    of: Callable[[pd.DataFrame], np.ndarray]


@dataclass(frozen=True)
class Constraint:
    """The quantity `name` must be at most, or at least, `limit`."""

    name: str
    at_most: bool
    limit: float
    bound: str = ""
    """The name of another quantity, which is then the limit."""

    @classmethod
    def parse(cls, text: str, model: Model, quantity: Callable[[str, str], float] | None = None) -> Constraint:
        """Read ``name<=5`` or ``name>=5``. `quantity` turns a name and the text of its limit into a number."""
        found = re.fullmatch(r"([^<>]+)([<>])=?([^<>]+)", text.replace("≤", "<=").replace("≥", ">="))
        if not found:
            raise ValueError(f"cannot read the constraint {text!r}; write name<=value or name>=value, in quotes")
        name = match(found[1].strip(), numeric_names(model), "output or numeric input")
        limit = quantity(name, found[3]) if quantity else parse_number(found[3])
        if limit is None or not np.isfinite(limit):
            raise ValueError(f"the limit in the constraint {text!r} is not a number")
        return cls(name, found[2] == "<", limit)

    def __str__(self) -> str:
        return f"{self.name} {'<=' if self.at_most else '>='} {self.bound or format(self.limit, 'g')}"

    @property
    def names(self) -> tuple[str, ...]:
        return (self.name, self.bound) if self.bound else (self.name,)

    def excess(self, table: pd.DataFrame, columns: Mapping[str, Column]) -> np.ndarray:
        """By how much each row breaks it, as a share of the limit. It is met where this is 0 or less."""
        limit = values_of(table, self.bound, columns) if self.bound else np.array(self.limit)
        excess = (values_of(table, self.name, columns) - limit) / np.where(limit == 0, 1, abs(limit))
        return np.nan_to_num(excess if self.at_most else -excess, nan=1e9)


def values_of(table: pd.DataFrame, name: str, columns: Mapping[str, Column]) -> np.ndarray:
    return np.broadcast_to(columns[name].of(table), len(table)) if name in columns else table[name].to_numpy(float)


def with_columns(table: pd.DataFrame, columns: Mapping[str, Column], names: Iterable[str]) -> pd.DataFrame:
    added = {name: values_of(table, name, columns) for name in names if name in columns}
    return table.assign(**added) if added else table


def outputs_behind(model: Model, names: Iterable[str], columns: Mapping[str, Column]) -> list[str]:
    """The model's outputs that must be predicted to know the quantities `names`."""
    used = {each for name in names for each in (columns[name].uses if name in columns else [name])}
    return [name for name in model.outputs if name in used]


def numeric_names(model: Model) -> list[str]:
    return [*model.outputs, *(entry.name for entry in model.inputs if not entry.levels)]
