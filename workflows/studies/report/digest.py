"""What the sections of a study's report share: its runs sorted out, their units, and how far the model holds."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ....surrogate import sweep
from ....surrogate.samples import is_constant
from ...batch.space import Range
from ...models.predicting import can_exist
from ...reports.chart import MOST_POINTS
from ...reports.page import Cell
from ...reports.quantity import Quantity, percent
from ...reports.wording import clipped, kind_of, listed
from ..study import Study

GOOD, ROUGH, POOR, CONSTANT = Cell("good", "good"), Cell("rough", "warning"), Cell("poor", "bad"), Cell("constant")
GOOD_R2, ROUGH_R2, LEAST_COVERAGE = 0.95, 0.8, 0.8


class Digest:
    def __init__(self, study: Study) -> None:
        self.study, self.spec, self.part, self.model = study, study.spec, study.part, study.model
        self.by_hand = self.spec.fidelity == "hand"
        self.numbered = [
            (number, run)
            for number, run in enumerate(study.results, start=1)
            if not self.spec.adaptive or run.fidelity == self.spec.fidelity
        ]
        """The runs at the study's own fidelity, each with its row in ``results.csv``."""
        self.runs = [run for _, run in self.numbered]
        self.inputs = list(self.spec.vary)
        self.good = [run for run in self.runs if run.good]
        self.outputs = [
            name
            for name in self.spec.outputs
            if name not in self.inputs and any(math.isfinite(run.outputs.get(name, math.nan)) for run in self.good)
        ]
        columns = {name: [run.inputs[name] for run in self.good] for name in self.inputs}
        columns |= {name: [run.outputs.get(name, math.nan) for run in self.good] for name in self.outputs}
        self.table = pd.DataFrame(columns, index=[number for number, run in self.numbered if run.good])
        """The good runs, by their number."""
        self.varying = [name for name in self.outputs if not is_constant(self.table[name].dropna().to_numpy())]
        self._quantities: dict[str, Quantity] = {}

    @property
    def method(self) -> str:
        if self.spec.case:
            return "your own OpenFOAM case"
        return "hand calculation" if self.by_hand else f"OpenFOAM on the {self.spec.fidelity} mesh"

    def quantity(self, name: str) -> Quantity:
        """One unit for a parameter, an output or a curve, throughout the report."""
        if name not in self._quantities:
            self._quantities[name] = Quantity.of(name, self.part.units.get(name, ""), self._values(name))
        return self._quantities[name]

    def extent(self, name: str) -> tuple[float, float]:
        """Of a numeric input."""
        axis = self.spec.vary[name]
        values = [axis.low, axis.high] if isinstance(axis, Range) else list(map(float, axis.values))
        return min(values), max(values)

    def _values(self, name: str) -> Any:
        if name in self.inputs and self.part.parameter(name).numeric:
            return self.extent(name)
        values: list[Any] = [run.outputs.get(name, run.inputs.get(name)) for run in self.good or self.runs]
        values += [value for run in self.good[:100] for value in run.curves.get(name, ())]
        return [value for value in values if isinstance(value, int | float)]

    def describe(self, design: Mapping[str, Any], names: Iterable[str] = ()) -> str:
        """Its varied inputs in words, or else its `names`."""
        quantities = map(self.quantity, names or self.inputs)
        return listed(f"{quantity.words} {quantity.text(design[quantity.name])}" for quantity in quantities)

    def words(self, names: Iterable[str]) -> str:
        return listed(self.quantity(name).words for name in names)

    @property
    def numeric_inputs(self) -> list[str]:
        """Those that are numbers, and differ between the good runs."""
        return [name for name in self.inputs if self.part.parameter(name).numeric and self.table[name].nunique() > 1]

    @cached_property
    def entangled(self) -> list[str]:
        """Inputs that rise and fall together in the good runs, so that no model can tell their effects apart."""
        alike = self.table[self.numeric_inputs].corr("spearman").abs() > 0.95
        return [name for name in alike if alike[name].sum() > 1]

    @property
    def trusted_indices(self) -> dict[str, dict[str, dict[str, float]]]:
        """The Sobol indices that are sound enough to quote."""
        sound = [] if self.entangled else self.graded(GOOD, ROUGH)
        return {name: found for name, found in self.study.sensitivity.items() if name in sound}

    def idle_inputs(self, outputs: Collection[str], share: float) -> list[str]:
        """Those that cause less than `share` of the variance of each of `outputs`, by a model that can tell."""
        if not outputs or not set(outputs) <= self.trusted_indices.keys():
            return []
        totals = [self.trusted_indices[name]["ST"] for name in outputs]
        return [name for name in self.inputs if all(total.get(name, 1) < share for total in totals)]

    @cached_property
    def warnings(self) -> list[tuple[int, str]]:
        """Each kind that good runs gave, the commonest first: in how many runs, and as the first of them gave it."""
        counts = Counter(kind for run in self.good for kind in dict.fromkeys(map(kind_of, run.warnings)))
        examples = {kind_of(warning): warning for run in reversed(self.good) for warning in run.warnings}
        return [(count, clipped(examples[kind])) for kind, count in counts.most_common()]

    @property
    def least_designs(self) -> int:
        """With fewer, cross-validation itself says little."""
        return 2 * len(self.inputs) + 4

    @cached_property
    def grades(self) -> dict[str, Cell]:
        """For each output of the model."""
        grades = {}
        for name, score in self.model.scores.items() if self.model else ():
            sound = score.r2 >= GOOD_R2 and score.coverage >= LEAST_COVERAGE and score.designs >= self.least_designs
            grades[name] = CONSTANT if score.constant else GOOD if sound else ROUGH if score.r2 >= ROUGH_R2 else POOR
        return grades

    def graded(self, *grades: Cell) -> list[str]:
        return [name for name, grade in self.grades.items() if grade in grades]

    def error(self, name: str) -> str:
        """The model's, cross-validated. A share of an absolute temperature would flatter it, so that one is in K."""
        assert self.model
        held, quantity = self.model.held_out[name], self.quantity(name)
        if quantity.offset:
            return quantity.difference(float(np.abs(held.predicted - held.observed).mean()))
        return percent(self.model.scores[name].relative_error)

    @cached_property
    def swept(self) -> pd.DataFrame:
        """Designs that fill the model's region, with their predictions; empty without a model."""
        if not self.model:
            return pd.DataFrame()
        try:
            designs = pd.concat(sweep(self.model, MOST_POINTS, intervals=False, allowed=can_exist(self.model)))
        except ValueError:  # hardly any design can exist, as between the rows of a user's table
            return pd.DataFrame()
        return designs[designs["in_range"]]
