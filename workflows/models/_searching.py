"""Objectives, constraints and sweeps of a model, in the user's names, expressions and units."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...surrogate import Model, sweep
from ...surrogate._constraints import Column, Constraint, outputs_behind
from ...surrogate.tables.columns import match
from ..core._expressions import Expression, Inequality, Vocabulary, comparisons
from ._study_part import derived_columns, model_rules
from .predicting import can_exist, differences_of, narrowed, quantity_of
from .store import load_model


class Terms:
    """Reads what the user types, and collects the `columns` that must be calculated for it."""

    def __init__(self, model: Model) -> None:
        self.model, self.rules = model, model_rules(model)
        self.own = [*model.outputs, *(entry.name for entry in model.inputs if not entry.levels)]
        held = [name for name, value in model.fixed.items() if not isinstance(value, str | bool)]
        units: dict[str, str | None] = {
            name: model.units.get(name, "") for name in (*self.own, *held, *self.rules.derived)
        }
        units |= {each.name: None for each in self.rules.added if each.name in self.rules.derived}
        self.vocabulary = Vocabulary(units, differences_of(model))
        self.columns: dict[str, Column] = {}
        self.warnings: list[str] = []

    def name(self, text: str) -> str:
        """The name of the column that holds an input, an output, or an expression of them."""
        try:
            return match(text, self.own, "output or numeric input")
        except ValueError:
            if not (re.search(r"[-+*/^(]|^[\d.]", text) or all(map(self.vocabulary.knows, text.split()))):
                raise
        return self._column(*self.vocabulary.read(text))

    def objective(self, text: str) -> str:
        """The same as `name`, for a quantity that must differ between designs."""
        name = self.name(text)
        if name in self.columns and set(self.columns[name].uses) <= self.model.fixed.keys():
            raise ValueError(f"{name} is the same for every design of this model; name an output or a varied input")
        return name

    def values(self, name: str, table: pd.DataFrame) -> np.ndarray:
        name = self.name(name)
        return self.columns[name].of(table) if name in self.columns else table[name].to_numpy(float)

    def outputs(self, names: Iterable[str]) -> list[str]:
        """The outputs that the columns `names` need."""
        return outputs_behind(self.model, names, self.columns)

    def constraints(self, texts: Sequence[str], *, demands: bool) -> list[Constraint]:
        """The study's constraints on parameters, then the user's, and with `demands` the study's on outputs.

        The user's limit on a quantity replaces the study's demand on it.
        """
        typed = [each for text in texts for sides in comparisons(text) for each in self._read(*sides)]
        found = [*map(self._constraint, self.rules.limits), *typed]
        for demand in self.rules.demands if demands else ():
            if lacking := [name for name in demand.names if name not in self.vocabulary.units]:
                self.warnings.append(f"the study's constraint {demand} is ignored: {lacking[0]} has no model")
                continue
            own = self._constraint(demand)
            if not any((each.name, each.at_most) == (own.name, own.at_most) for each in typed):
                found.append(own)
        return list(dict.fromkeys(found))

    def with_derived(self, table: pd.DataFrame) -> pd.DataFrame:
        """A table of inputs and predictions, with the study's derived parameters after the inputs."""
        if not self.rules.derived:
            return table
        inputs, derived = self.model.input_names, derived_columns(self.model, table)
        return pd.concat([table[inputs], derived, table.drop(columns=[*inputs, *derived], errors="ignore")], axis=1)

    def _read(self, left: str, at_most: bool, right: str) -> list[Constraint]:
        with suppress(ValueError):  # the name of a table's column may hold anything, such as spaces and brackets
            name = match(left, self.own, "")
            if right.split()[-1] not in self.vocabulary.units:
                return [Constraint(name, at_most, float(quantity_of(self.model, name).parse(right)))]
        left, right = ("_".join(side.split()) if self.vocabulary.knows(side) else side for side in (left, right))
        return list(map(self._constraint, self.vocabulary.inequalities(f"{left} {'<=' if at_most else '>='} {right}")))

    def _constraint(self, inequality: Inequality) -> Constraint:
        name, right = self._column(inequality.left), inequality.right
        if right.names:
            return Constraint(name, inequality.at_most, 0.0, self._column(right))
        if not np.isfinite(right({})):
            raise ValueError(f"the limit in the constraint {inequality} is not a number")
        return Constraint(name, inequality.at_most, right({}))

    def _column(self, expression: Expression) -> str:
        def of(table: pd.DataFrame) -> Any:
            known = self.rules.columns(self.model.fixed | {name: table[name] for name in self.own if name in table})
            return np.broadcast_to(expression.over(known), len(table))

        name = expression.names[0] if (str(expression),) == expression.formula.variables else str(expression)
        if name not in self.own:
            self.columns[name] = Column(expression.names, of)
        return name


def tie_warnings(model: Model, consequence: str) -> list[str]:
    """Say which inputs moved together in all of the model's runs."""
    return [
        f"in every run that this model learnt from, {first} "
        + (f"followed from {', '.join(others)}" if others else "was the same")
        + f"; {consequence}"
        for first, *others in model.tied_inputs
    ]


def sweep_designs(
    model: str | Path | Model,
    samples: int,
    *,
    values: Mapping[str, object] | None = None,
    constraints: Sequence[str] = (),
    outputs: Sequence[str] | None = None,
    intervals: bool = True,
    checked: bool = True,
    seed: int = 0,
    warnings: list[str] | None = None,
) -> Iterator[pd.DataFrame]:
    """Predict `samples` designs that fill the model's ranges and meet the `constraints`. The table comes in pieces.

    `values` holds inputs at a value, or keeps them to ``low:high``. Unless `checked` is false, designs that the part
    would refuse are left out. Remarks are added to `warnings`. Bare numbers are in the model's units, SI for a part.
    """
    loaded = load_model(model, values)
    terms, exists = Terms(loaded), can_exist(loaded) if checked else None
    limits = terms.constraints(constraints, demands=False)
    needed = terms.outputs(name for limit in limits for name in limit.names)
    inputs, remarks = narrowed(loaded, values or {})
    if warnings is not None:
        warnings += [*remarks, *tie_warnings(loaded, "designs that do not keep to that have in_range false")]

    def allowed(designs: pd.DataFrame) -> np.ndarray:
        table = pd.concat([designs, loaded.means(designs, needed)], axis=1) if needed else designs
        kept = np.ones(len(designs), dtype=bool)
        for limit in limits:
            kept &= limit.excess(table, terms.columns) <= 1e-12
        if exists and kept.any():
            kept[kept] = exists(designs[kept])
        return kept

    chosen = allowed if limits or exists else None
    pieces = sweep(loaded, samples, inputs=inputs, outputs=outputs, intervals=intervals, allowed=chosen, seed=seed)
    return map(terms.with_derived, pieces)
