"""What the sections of a study's report share: its runs sorted out, their units, and how far the model holds."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ....surrogate import sweep
from ....surrogate.samples import is_constant
from ...batch.space import Range
from ...core._derived import rules_of
from ...core.options import EXTRAPOLATED
from ...models.predicting import can_exist
from ...reports._temperatures import datum_of, temperatures
from ...reports.chart import MOST_POINTS, thinned
from ...reports.page import Cell
from ...reports.quantity import Quantity, percent
from ...reports.wording import clipped, kind_of, listed
from ...validation._hand_outputs import RunWithHand
from ..study import Study

GOOD, ROUGH, POOR, CONSTANT = Cell("good", "good"), Cell("rough", "warning"), Cell("poor", "bad"), Cell("constant")
GOOD_R2, ROUGH_R2, LEAST_COVERAGE = 0.95, 0.8, 0.8


class Digest:
    """A study's runs and model, sorted out once for all the sections of its report."""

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
        self.rules = rules_of(self.part)
        self.own_variables = {parameter.name for parameter in self.rules.added}
        """Those that the study adds, and the part does not know."""
        self.dimensions = [*self.inputs, *(name for name in self.rules.derived if name not in self.own_variables)]
        """What tells one design from another: the varied inputs, and the parameters derived from them."""
        self.good = [run for run in self.runs if run.good]
        self.outputs = [
            name
            for name in self.spec.outputs
            if name not in self.dimensions and any(math.isfinite(run.outputs.get(name, math.nan)) for run in self.good)
        ]
        columns = {name: [run.inputs[name] for run in self.good] for name in self.dimensions}
        columns |= {name: [run.outputs.get(name, math.nan) for run in self.good] for name in self.outputs}
        self.table = pd.DataFrame(columns, index=[number for number, run in self.numbered if run.good])
        """The good runs, by their number."""
        self.varying = [name for name in self.outputs if not is_constant(self.table[name].dropna().to_numpy())]
        self._quantities: dict[str, Quantity] = {}

    @property
    def method(self) -> str:
        if self.spec.case:
            return "your own OpenFOAM case"
        if self.spec.fidelity == EXTRAPOLATED:
            return "OpenFOAM, extrapolated to zero cell size"
        return "hand calculation" if self.by_hand else f"OpenFOAM on the {self.spec.fidelity} mesh"

    def quantity(self, name: str) -> Quantity:
        """One unit for a parameter, an output or a curve, throughout the report."""
        if name not in self._quantities:
            self._quantities[name] = Quantity.of(
                name, self.part.units.get(name, ""), self._values(name), temperature=name in temperatures(self.part)
            )
        return self._quantities[name]

    def extent(self, name: str) -> tuple[float, float]:
        """The lowest and the highest value that the study gives to a numeric input."""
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
        """Give the design's values of `names` in words; by default, those of the varied inputs."""
        quantities = map(self.quantity, names or self.inputs)
        return listed(f"{quantity.words} {quantity.text(design[quantity.name])}" for quantity in quantities)

    def words(self, names: Iterable[str]) -> str:
        return listed(self.quantity(name).words for name in names)

    @property
    def numeric_inputs(self) -> list[str]:
        """The inputs that are numbers, and differ between the good runs."""
        return [name for name in self.inputs if self.part.parameter(name).numeric and self.table[name].nunique() > 1]

    @cached_property
    def entangled(self) -> list[str]:
        """Inputs that follow from one another in the good runs, so that no model can tell their effects apart."""
        alike = self.table[self.numeric_inputs].corr("spearman").abs() > 0.95
        tied = {name for names in (self.model.tied_inputs if self.model else ()) if len(names) > 1 for name in names}
        return [name for name in alike if alike[name].sum() > 1 or name in tied]

    @property
    def trusted_indices(self) -> dict[str, dict[str, dict[str, float]]]:
        """The Sobol indices that are sound enough to quote."""
        sound = [] if self.entangled else self.graded(GOOD, ROUGH)
        return {name: found for name, found in self.study.sensitivity.items() if name in sound}

    def idle_inputs(self, outputs: Collection[str], share: float) -> list[str]:
        """The inputs that cause less than `share` of the variance of each of `outputs`. A poor model gives none."""
        if not outputs or not set(outputs) <= self.trusted_indices.keys():
            return []
        totals = [self.trusted_indices[name]["ST"] for name in outputs]
        return [name for name in self.inputs if all(total.get(name, 1) < share for total in totals)]

    @cached_property
    def warnings(self) -> list[tuple[int, str]]:
        """Each kind of warning from the good runs, the commonest first: its number of runs, and an example."""
        counts = Counter(kind for run in self.good for kind in dict.fromkeys(map(kind_of, run.warnings)))
        examples = {kind_of(warning): warning for run in reversed(self.good) for warning in run.warnings}
        return [(count, clipped(examples[kind])) for kind, count in counts.most_common()]

    @property
    def least_designs(self) -> int:
        """With fewer designs than this, the cross-validated error is itself uncertain."""
        return 2 * len(self.inputs) + 4

    @cached_property
    def grades(self) -> dict[str, Cell]:
        """How good the model of each output is."""
        grades = {}
        for name, score in self.model.scores.items() if self.model else ():
            sound = score.r2 >= GOOD_R2 and score.coverage >= LEAST_COVERAGE and score.designs >= self.least_designs
            grades[name] = CONSTANT if score.constant else GOOD if sound else ROUGH if score.r2 >= ROUGH_R2 else POOR
        return grades

    def graded(self, *grades: Cell) -> list[str]:
        return [name for name, grade in self.grades.items() if grade in grades]

    def in_kelvin(self, name: str) -> bool:
        """Whether an output may be a temperature. A share of its value would then understate its error."""
        return self.part.units.get(name) == "K" and name not in self.part.differences

    def error(self, name: str) -> str:
        """The model's mean cross-validated error. A temperature's is in K, and a share of the part's change in it."""
        assert self.model
        if not self.in_kelvin(name):
            return percent(self.model.scores[name].relative_error)
        held = self.model.held_out[name]
        error, change = float(np.abs(held.predicted - held.observed).mean()), self._changes.get(name)
        return self.quantity(name).difference(error) + (f" ({percent(error / change)} of the change)" if change else "")

    @cached_property
    def _changes(self) -> dict[str, float]:
        """For each temperature with a datum, the mean size of its change over a sample of the runs, K."""
        runs, changes = [RunWithHand(self.part, self.good[at]) for at in thinned(len(self.good), 20)], {}
        for name in self.outputs:
            if datum := datum_of(self.part, name):
                with suppress(KeyError):
                    changes[name] = float(np.nanmean([abs(run[name] - run[datum]) for run in runs if name in run]))
        return changes

    def completed(self, design: Mapping[str, Any]) -> dict[str, Any]:
        """A design of the model, with the values that the study holds fixed or derives."""
        return self.rules.complete({**self.good[0].inputs, **design})

    @cached_property
    def meeting_demands(self) -> pd.DataFrame:
        """The rows of `table` that meet the study's constraints on outputs."""
        rules, numbers = self.rules.demands, []
        for number, run in self.numbered:
            values = run.outputs | dict(run.inputs)
            with suppress(KeyError):
                numbers += [number] * (run.good and all(x.met(x.left(values), x.right(values)) for x in rules))
        return self.table.loc[numbers]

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
