"""A part's surrogate that learns in dimensionless terms, and is asked in the part's own parameters.

Its file is an ordinary model of the groups. `SimilarModel` wraps that with the part's `Similarity`. A few parameters
are its inputs, which sweeps and optima vary. The others that it covers stay at their defaults until they are named.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ...surrogate import Model
from ...surrogate.inputs import Input
from ...surrogate.model import Designs, as_table
from ...surrogate.predictor import with_arrays
from ...surrogate.scoring import HeldOut, Score
from ...surrogate.tables.columns import find_column, has_column, label, numbers
from ..core.component import Component, Similarity
from ..core.parameters import fold
from ..core.registry import get_part

KEY = "similar"
"""The entry of the metadata that describes the wrapper."""


@dataclass(frozen=True, kw_only=True, repr=False)
class SimilarModel(Model):
    inner: Model
    part: Component
    covered: dict[str, Input] = field(default_factory=dict)
    """Every parameter that may be changed, with its range. One that is text has no `levels`: any text will do."""
    stands_alone = False
    ties = ()

    @classmethod
    def around(cls, inner: Model) -> SimilarModel:
        stored, part = inner.metadata[KEY], get_part(inner.metadata["part"])
        if part.similarity is None or inner.metadata["revision"] != part.revision:
            raise ValueError(f"this model is of another version of {part.name}; use `{part.name}`, the one that ships")
        covered = {
            name: replace(Input(name, *ends), integer=part.parameter(name).integer)
            for name, ends in stored["covers"].items()
        }
        defaults = {each.name: each.default for each in part.parameters}
        return cls(
            inner=inner,
            part=part,
            covered=covered,
            inputs=tuple(replace(covered[name], low=low, high=high) for name, (low, high) in stored["inputs"].items()),
            predictors=inner.predictors,
            scores={name: Score(**entry) for name, entry in stored["scores"].items()},
            held_out={name: HeldOut(**with_arrays(entry)) for name, entry in stored["held_out"].items()},
            region=inner.region,
            curves=dict.fromkeys(stored["curves"]),  # type: ignore[arg-type]
            skipped=inner.skipped,
            units=part.units,
            defaults={name: defaults[name] for name in stored["inputs"]},
            fixed={name: value for name, value in defaults.items() if name not in stored["inputs"]},
            metadata={name: value for name, value in inner.metadata.items() if name != KEY},
        )

    @property
    def outputs(self) -> list[str]:
        return list(self.scores)

    @property
    def _terms(self) -> Similarity:
        assert self.part.similarity is not None
        return self.part.similarity

    def adjusted(self, values: Mapping[str, object]) -> SimilarModel:
        """This model with the covered parameters among `values` as inputs too. A value may be a column of texts."""
        given = {fold(name): value for name, value in values.items()}
        added = {name: entry for name, entry in self.covered.items() if name in self.fixed and fold(name) in given}
        for name in [name for name in added if not self.part.parameter(name).numeric]:
            texts = [label(each) for each in np.atleast_1d(np.array(given[fold(name)], dtype=object))]
            switch = isinstance(self.fixed[name], bool)
            added[name] = Input(name, levels=("false", "true") if switch else tuple(dict.fromkeys(filter(None, texts))))
        gone = {old for new, old in self._terms.replaces.items() if new in added and fold(old) not in given}
        return replace(
            self,
            inputs=(*(entry for entry in self.inputs if entry.name not in gone), *added.values()),
            defaults=self.defaults | {name: self.fixed[name] for name in added},
            fixed={name: value for name, value in self.fixed.items() if name not in added}
            | {name: self.part.parameter(name).default for name in gone},
        )

    def _columns(self, designs: Designs) -> tuple[pd.DataFrame, dict[str, np.ndarray]]:
        """The designs as a table, and a column for every parameter."""
        table, columns = as_table(designs), {}
        for each in self.part.parameters:
            if each.name not in self.covered or not has_column(table, each.name):
                columns[each.name] = np.full(len(table), each.default, dtype=float if each.numeric else object)
            elif each.numeric:
                columns[each.name] = numbers(table, each.name)
            else:
                codes, cells = pd.factorize(table[find_column(table, each.name)], use_na_sentinel=False)
                columns[each.name] = np.array([each.parse(label(cell)) for cell in cells], dtype=object)[codes]
        return table, columns

    def _inside(self, columns: Mapping[str, np.ndarray], groups: pd.DataFrame) -> np.ndarray:
        ranged = [entry for name, entry in self.covered.items() if self.part.parameter(name).numeric]
        return np.all([entry.holds(columns[entry.name]) for entry in ranged], axis=0) & self.inner.locate(groups)[2]

    def outside(self, design: Mapping[str, Any]) -> list[str]:
        """A sentence for each group of one design that lies outside the training range."""
        groups = self._terms.groups(self._columns(design)[1])
        return [
            f"{each.name} = {groups[each.name][0]:.3g} is outside the training range, {each.low:.3g} to {each.high:.3g}"
            for each in self.inner.inputs
            if not each.holds(groups[each.name])[0]
        ]

    def locate(self, designs: Designs) -> tuple[pd.DataFrame, np.ndarray, np.ndarray]:
        table, columns = self._columns(designs)
        groups = pd.DataFrame(self._terms.groups(columns))
        table = table.assign(**{name: self.defaults[name] for name in self.input_names if not has_column(table, name)})
        return table, self.inner.locate(groups)[1], self._inside(columns, groups)

    def in_range(self, designs: Designs) -> np.ndarray:
        return self.locate(designs)[2]

    def means(self, designs: Designs, outputs: Sequence[str] | None = None) -> pd.DataFrame:
        table, columns = self._columns(designs)
        learnt = self.inner.means(pd.DataFrame(self._terms.groups(columns)), self._learnt_for_outputs)
        found = self._terms.restore(columns, {name: learnt[name].to_numpy() for name in learnt})
        return pd.DataFrame({name: found[name] for name in map(self.output, outputs or self.outputs)}, table.index)

    def predict(self, designs: Designs, outputs: Sequence[str] | None = None) -> pd.DataFrame:
        table, columns = self._columns(designs)
        groups = pd.DataFrame(self._terms.groups(columns))
        learnt = self.inner.predict(groups, self._learnt_for_outputs)
        found = restored(self._terms.restore, columns, learnt, self._learnt_for_outputs)
        names = [name + end for name in map(self.output, outputs or self.outputs) for end in ("", "_lower", "_upper")]
        return pd.DataFrame(
            {name: found[name] for name in names} | {"in_range": self._inside(columns, groups)}, table.index
        )

    def predict_curve(self, name: str, designs: Designs) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """As `Model.predict_curve`. Where designs differ in their number of points, the shorter curves end in NaN."""
        columns = self._columns(designs)[1]
        learnt = self.inner.predict(pd.DataFrame(self._terms.groups(columns)))
        found = restored(self._terms.curves, columns, learnt, self.inner.outputs)
        return found[name], found[f"{name}_lower"], found[f"{name}_upper"]

    @property
    def _learnt_for_outputs(self) -> list[str]:
        return [name for name in self.inner.outputs if not name.startswith("curve_")]

    def _json(self) -> str:
        return self.inner._json()


def restored(
    restore: Any, columns: Mapping[str, np.ndarray], learnt: pd.DataFrame, names: Sequence[str]
) -> dict[str, np.ndarray]:
    """What `restore` gives, with intervals. Each learnt quantity is moved to its ends in turn, all in one call."""
    cases = [{name: name for name in names}]
    cases += [cases[0] | {name: name + end} for name in names for end in ("_lower", "_upper")]
    stacked = restore(
        {name: np.tile(column, len(cases)) for name, column in columns.items()},
        {name: np.concatenate([learnt[case[name]].to_numpy() for case in cases]) for name in names},
    )
    found: dict[str, np.ndarray] = {}
    for name, values in stacked.items():
        mean, *moved = np.split(values, len(cases))
        changes = np.reshape(np.array(moved) - mean, (len(names), 2, *mean.shape))
        down, up = (np.sqrt((pick(changes, axis=1) ** 2).sum(axis=0)) for pick in (np.min, np.max))
        found |= {name: mean, f"{name}_lower": mean - down, f"{name}_upper": mean + up}
    return found
