"""An adaptive study: run a few designs, train, and run next whatever lowers the error most for its CPU time.

Each choice follows from the runs so far alone, so a resumed study retraces its steps through the stored runs.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..surrogate import Model
from ..surrogate.acquisition import first_designs, from_neighbours, most_informative
from ..surrogate.columns import label
from .models import train_runs
from .result import Result
from .studies.sampling import Values, sample_designs
from .studies.space import Levels, Range

if TYPE_CHECKING:
    from .studies import Runner, StudySpec

CANDIDATES = 600
"""How many designs are weighed against each other at once."""
LIKELY = 0.75
"""A design with a lower chance of converging is not run, and does not count as worth knowing."""
GROWTH = 0.25
"""A batch, as a share of the runs that its fidelity has."""
MOST_CHEAP_RUNS = 8
"""At a cheaper fidelity, for each of the study's `samples`."""
MOST_HAND_TRENDS = 200
"""Hand calculations cost nothing, but training on more than this many does."""
LOOSENING, LOOSEST = 5, 0.005
"""A cheaper mesh's runs stop at this many times the tolerance, up to that limit: their mesh errs by far more."""

Evaluate = Callable[[Sequence[Mapping[str, object]], str], list[Result]]


def run_adaptive(spec: StudySpec, runner: Runner) -> tuple[Model | None, dict[str, Any]]:
    """The model, and how the search went."""
    return new_search(spec, runner).run()


def new_search(spec: StudySpec, runner: Runner) -> Search:
    assert spec.adaptive is not None
    tolerance = runner.options.tolerance
    runner.looser = dict.fromkeys(spec.adaptive.cheaper, max(tolerance, min(LOOSENING * tolerance, LOOSEST)))
    return Search(spec, candidates(spec), runner.evaluate)


def candidates(spec: StudySpec) -> list[Values]:
    """The designs among which the search chooses."""
    count = max(CANDIDATES, 3 * spec.samples)
    return sample_designs(spec.part, spec.vary, count, fixed=spec.fixed, seed=spec.seed, method=spec.design)


@dataclass
class _Level:
    """One fidelity's runs, by their position among the candidate designs."""

    fidelity: str
    most: int
    runs: dict[int, Result] = field(default_factory=dict)
    model: Model | None = None
    trained_on: int = 0
    """The number of runs, here and below, that `model` has seen."""

    @property
    def good(self) -> list[int]:
        return [position for position, run in self.runs.items() if run.good]

    @property
    def seconds(self) -> float:
        return sum(run.cpu_seconds for run in self.runs.values())

    @property
    def cost(self) -> float:
        return self.seconds / max(len(self.runs), 1)


class Search:
    """Chooses among `designs`. One that is run at a fidelity has been run at each cheaper one."""

    def __init__(self, spec: StudySpec, designs: Sequence[Values], evaluate: Evaluate) -> None:
        assert spec.adaptive is not None
        self.spec, self.goal, self.designs, self.evaluate = spec, spec.adaptive, designs, evaluate
        self.points = np.array([[axis.position(each[name]) for name, axis in spec.vary.items()] for each in designs])
        self.levels = [
            _Level(fidelity, MOST_HAND_TRENDS if fidelity == "hand" else MOST_CHEAP_RUNS * spec.samples)
            for fidelity in self.goal.cheaper
        ]
        self.top = _Level(spec.fidelity, spec.samples)
        self.levels.append(self.top)

    def steps(self) -> Iterator[dict[str, Any]]:
        """Runs batch after batch, and says where the search stands after each."""
        self._start()
        while True:
            self._train()
            error = max(self._errors().values(), default=None)
            yield {"runs": len(self.top.runs), "cpu_seconds": self._spent(), "error": error}
            if self._met() or not any(self._extend(level, self._batch(level)) for level in self._by_promise()):
                return

    def _met(self) -> bool:
        enough = self.top.model is not None and len(self.top.good) >= self._first(self.top)
        return enough and max(self._errors().values()) <= self.goal.target_error

    def run(self) -> tuple[Model | None, dict[str, Any]]:
        history = list(self.steps())
        error, met = history[-1]["error"], self._met()
        if self.top.model and any(run.curves for run in self.top.runs.values()):
            self.top.model = self._fit(self.top, curves=True)
        return self.top.model, {
            "reason": self._reason(error, met),
            "met": met,
            "error": error,
            "target_error": self.goal.target_error,
            "cpu_seconds": self._spent(),
            "runs": {level.fidelity: len(level.runs) for level in self.levels},
            "history": history,
        }

    def _first(self, level: _Level) -> int:
        """The size of a first batch. A correction to CFD is smoother than an output, and takes fewer runs."""
        inputs, below = len(self.spec.vary), self._below(level)
        if level.fidelity == "hand" and level is not self.top:
            return min(20 * inputs, 100)
        corrects_cfd = any(each.fidelity != "hand" for each in below)
        return min(max(inputs + 1, 5) if corrects_cfd else self._enough_alone(), level.most)

    def _enough_alone(self) -> int:
        """The runs that a first model needs with no cheaper CFD to lean on."""
        return max(2 * len(self.spec.vary) + 2, 6)

    def _start(self) -> None:
        for level in self.levels:
            if self.goal.budget is not None:
                self._extend(level, 1)  # to learn what a run costs
            self._extend(level, self._first(level) - len(level.runs))

    def _below(self, level: _Level) -> list[_Level]:
        return self.levels[: [each.fidelity for each in self.levels].index(level.fidelity)]

    def _cheaper_model(self, level: _Level) -> Model | None:
        return next((each.model for each in reversed(self._below(level)) if each.model), None)

    def _spent(self) -> float:
        return sum(level.seconds for level in self.levels)

    def _room(self, level: _Level) -> int:
        """How many more runs the limits allow. Enough of the budget is kept for a first model at the top."""
        room = min(level.most, len(self.designs)) - len(level.runs)
        if self.goal.budget is None:
            return room
        left = self.goal.budget - self._spent()
        if level is not self.top and len(self.top.runs) < self._first(self.top):
            left -= self.goal.budget / 2
        return max(min(room, int(left / level.cost) if level.cost else room * (left > 0)), 0)

    def _batch(self, level: _Level) -> int:
        size = max(round(GROWTH * len(level.runs)), 2)
        return 4 * size if level.fidelity == "hand" and level is not self.top else self.goal.batch or size

    def _extend(self, level: _Level, count: int) -> bool:
        """Run up to `count` more designs; False if there was none to run."""
        chosen = self._choose(level, min(count, self._room(level)))
        for each in [*self._below(level), level]:
            if missing := [position for position in chosen if position not in each.runs]:
                results = self.evaluate([self.designs[position] for position in missing], each.fidelity)
                each.runs |= zip(missing, results, strict=True)
        return bool(chosen)

    def _choose(self, level: _Level, count: int) -> list[int]:
        if count < 1:
            return []
        chances = np.ones(len(self.designs))
        if tried := {at: run.good for each in [*self._below(level), level] for at, run in each.runs.items()}:
            if any(tried.values()):
                chances = from_neighbours(self.points, self.points[list(tried)], np.array(list(tried.values())))
            elif len(level.runs) >= 2 * self._first(level):
                return []
        likely = chances >= LIKELY
        free = likely & ~np.isin(np.arange(len(chances)), list(level.runs))
        for each in self._below(level)[-1:]:
            solved = free & np.isin(np.arange(len(chances)), each.good)
            free = solved if each.fidelity != "hand" and solved.sum() >= count else free
        worth = chances * free / self._costs(level)
        if level.model is None:
            return self._first_designs(level, worth, count)
        # A model cannot speak of a category that it never saw.
        for entry in level.model.inputs:
            likely &= [not entry.levels or label(design[entry.name]) in entry.levels for design in self.designs]
        shown = np.flatnonzero(likely)
        shown = shown[np.argsort(~free[shown], kind="stable")[:CANDIDATES]]
        table = pd.DataFrame([self.designs[position] for position in shown.tolist()])
        weights = {name: self._errors().get(name, 0) ** 2 + 1e-12 for name in level.model.outputs}
        return shown[most_informative(level.model, table, worth[shown], count, weights)].tolist()

    def _costs(self, level: _Level) -> np.ndarray:
        """The CPU seconds that each design is likely to take."""
        if level.fidelity == "hand" or not level.runs:
            return np.ones(len(self.designs))
        seconds = np.array([run.cpu_seconds for run in level.runs.values()]) + 1e-3
        return from_neighbours(self.points, self.points[list(level.runs)], seconds)

    def _first_designs(self, level: _Level, worth: np.ndarray, count: int) -> list[int]:
        """Listed values are set far apart, so that the designs hold every one of them if they can."""
        shown = np.array([*level.runs, *np.flatnonzero(worth)[:CANDIDATES]], dtype=int)
        points = [self.points[shown]]
        for name, axis in self.spec.vary.items():
            if isinstance(axis, Levels):
                points.append(2.0 * np.array([[each[name] == v for v in axis.values] for each in self.designs])[shown])
        return shown[first_designs(np.hstack(points), range(len(level.runs)), worth[shown], count)].tolist()

    def _train(self) -> None:
        for level in self.levels:
            runs = sum(len(each.runs) for each in [*self._below(level), level])
            if runs > level.trained_on:
                level.model, level.trained_on = self._fit(level, curves=False), runs

    def _fit(self, level: _Level, *, curves: bool) -> Model | None:
        spec, results = self.spec, list(level.runs.values())
        ranges = {name: (axis.low, axis.high) for name, axis in spec.vary.items() if isinstance(axis, Range)}
        cheaper = self._cheaper_model(level)
        try:
            return train_runs(spec.part, results, list(spec.vary), spec.outputs, ranges, curves=curves, cheaper=cheaper)
        except ValueError:  # too few good runs so far, or a fidelity that gives none of the outputs
            return None

    def _errors(self) -> dict[str, float]:
        """A few runs can pass cross-validation by luck, so they are trusted no more than the model they correct."""
        if not (model := self.top.model):
            return {}
        errors = {name: score.relative_error for name, score in model.scores.items()}
        if len(self.top.good) < self._enough_alone() and (cheaper := self._cheaper_model(self.top)):
            for name, score in model.scores.items():
                if model.predictors[name].link:
                    both = math.hypot(score.correction_error, cheaper.scores[name].relative_error)
                    errors[name] = max(errors[name], both)
        return errors

    def _by_promise(self) -> list[_Level]:
        """The fidelities by their fall in squared error for a CPU second. That error falls about as one over the runs.

        A cheaper one counts only while the outputs that miss the target rest on it, and it is itself too uncertain.
        """
        if len(self.top.good) < self._first(self.top) or not self.top.model:
            return [self.top]
        missing = [name for name, error in self._errors().items() if error > self.goal.target_error]
        promises = []
        for level in reversed(self.levels):
            if not level.model:
                continue
            scores = [level.model.scores[name] for name in missing if name in level.model.scores]
            if level is self.top or any(score.relative_error > self.goal.target_error / 3 for score in scores):
                gain = sum(score.correction_error**2 for score in scores)
                promises.append((gain / (level.seconds + 1e-9), level))
            missing = [name for name in missing if name in level.model.scores and level.model.predictors[name].link]
        return [level for _, level in sorted(promises, key=lambda pair: -pair[0])]

    def _reason(self, error: float | None, met: bool) -> str:
        target = f"the target of {100 * self.goal.target_error:.3g} %"
        if met and error is not None:
            return f"the cross-validated error, {100 * error:.2g} %, meets {target}"
        state = (
            "too few good runs for a model" if error is None else f"an error of {100 * error:.2g} % against {target}"
        )
        if len(self.top.runs) >= self.top.most:
            return f"all {self.top.most} samples are run, with {state}"
        if len(self.top.runs) < len(self.designs) and not self._room(self.top):
            return f"the budget of {self.goal.budget:g} CPU seconds is spent, with {state}"
        return f"no design is left that is likely to converge, with {state}"
