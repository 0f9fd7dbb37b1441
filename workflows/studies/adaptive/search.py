"""An adaptive study: run a few designs, train, and run next whatever lowers the error most for its CPU time.

Each choice follows from the runs so far alone, so a resumed study retraces its steps through the stored runs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ....surrogate import Model
from ....surrogate.acquisition import first_designs, most_informative
from ....surrogate.tables.columns import label
from ....surrogate.training import MIN_DESIGNS
from ...batch.sampling import Values, sample_designs
from ...batch.space import Levels, Range
from ...core.result import Result
from ...models import train_runs
from ...models._training import TooFewRuns
from .levels import Level, chances, iteration_limit

if TYPE_CHECKING:
    from ...batch.runner import Runner
    from ..spec import StudySpec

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
LOOSENING, LOOSEST = 10, 0.01
"""A cheaper mesh's runs stop at this many times the tolerance, up to that limit. Their mesh error is far larger."""

Evaluate = Callable[[Sequence[Mapping[str, object]], str, int | None], list[Result]]
"""Runs designs at a fidelity, and gives up any that takes more than so many iterations."""


def run_adaptive(spec: StudySpec, runner: Runner) -> tuple[Model | None, dict[str, Any]]:
    """The model, and how the search went."""
    return new_search(spec, runner).run()


def new_search(spec: StudySpec, runner: Runner) -> Search:
    assert spec.adaptive is not None
    tolerance = runner.options.tolerance
    looser = min(LOOSENING * tolerance, LOOSEST, spec.adaptive.target_error / 2)
    runner.looser = dict.fromkeys(spec.adaptive.cheaper, max(tolerance, looser))
    return Search(spec, candidates(spec), runner.evaluate)


def candidates(spec: StudySpec) -> list[Values]:
    """The designs among which the search chooses."""
    count = max(CANDIDATES, 3 * spec.samples)
    return sample_designs(spec.part, spec.vary, count, fixed=spec.fixed, seed=spec.seed, method=spec.design)


class Search:
    """Chooses among `designs`. The runs on all meshes train one model, which corrects the hand method's trend."""

    def __init__(self, spec: StudySpec, designs: Sequence[Values], evaluate: Evaluate) -> None:
        assert spec.adaptive is not None
        self.spec, self.goal, self.designs, self.evaluate = spec, spec.adaptive, designs, evaluate
        self.points = np.array([[axis.position(each[name]) for name, axis in spec.vary.items()] for each in designs])
        self.hand = Level("hand", MOST_HAND_TRENDS) if "hand" in self.goal.cheaper else None
        self.coarser = [Level(each, MOST_CHEAP_RUNS * spec.samples) for each in self.goal.cheaper if each != "hand"]
        self.top = Level(spec.fidelity, spec.samples)
        self.pooled = [*self.coarser, self.top]
        self.levels = [self.hand, *self.pooled] if self.hand else self.pooled
        self.trend: Model | None = None
        self.model: Model | None = None

    def steps(self) -> Iterator[dict[str, Any]]:
        """Runs batch after batch, and says where the search stands after each."""
        if self.hand:
            self._learn_trend(self.hand)
        self._start()
        while True:
            self.model = self._fit(curves=False)
            error = max(self._errors().values(), default=None)
            yield {"runs": len(self.top.runs), "cpu_seconds": self._spent(), "error": error}
            if self.met or not any(self._extend(level, self._batch(level)) for level in self._in_turn()):
                return

    def run(self) -> tuple[Model | None, dict[str, Any]]:
        history = list(self.steps())
        error, met = history[-1]["error"], self.met
        if self.model and any(run.curves for run in self.top.runs.values()):
            self.model = self._fit(curves=True)
        return self.model, {
            "reason": self._reason(error, met),
            "met": met,
            "error": error,
            "target_error": self.goal.target_error,
            "cpu_seconds": self._spent(),
            "runs": {level.fidelity: len(level.runs) for level in self.levels},
            "history": history,
        }

    @property
    def _enough(self) -> int:
        """The runs that a first model needs. Fewer could also pass cross-validation by luck."""
        return max(2 * len(self.spec.vary) + 2, 6)

    def _errors(self) -> dict[str, float]:
        return {name: score.relative_error for name, score in self.model.scores.items()} if self.model else {}

    @property
    def met(self) -> bool:
        enough = self.model is not None and len(self.top.good) >= min(self._enough, self.top.most, len(self.designs))
        return enough and max(self._errors().values()) <= self.goal.target_error

    def _learn_trend(self, hand: Level) -> None:
        """The hand method's model: from twice as many designs, while its own error would matter."""
        outputs = list(dict.fromkeys([*self.spec.outputs, *self.spec.part.groups]))
        while count := min(len(hand.runs) or 20 * len(self.spec.vary), self._room(hand)):
            self._run(hand, self._first_designs(list(hand.runs), hand.untried(self.points), count))
            self.trend = self._train(hand, outputs, curves=False)
            errors = [score.relative_error for score in self.trend.scores.values()] if self.trend else []
            if max(errors, default=0) <= self.goal.target_error / 3:
                break
        if self.trend and (groups := [name for name in self.spec.part.groups if name in self.trend.outputs]):
            # Designs that are alike in a group tend to fail and to take their time alike, so it counts twice.
            found = self.trend.means(pd.DataFrame(self.designs), groups)
            self.points = np.hstack([self.points, 2 * ((found - found.min()) / (found.max() - found.min())).fillna(0)])

    def _start(self) -> None:
        for level in self.pooled:
            if self.goal.budget is not None:
                self._extend(level, 1)  # to learn what a run costs
            self._extend(level, (self._enough if level is self.pooled[0] else MIN_DESIGNS) - len(level.runs))

    def _in_turn(self) -> list[Level]:
        """The meshes share the CPU time evenly, so that a useless coarser one at most doubles it.

        A coarser one is passed over while all that is lacking is runs to score the model by.
        """
        if not self.model or max(self._errors().values()) <= self.goal.target_error or not self._room(self.top):
            return [self.top]
        return sorted(self.pooled, key=lambda level: level.seconds)

    def _spent(self) -> float:
        return sum(level.seconds for level in self.levels)

    def _room(self, level: Level) -> int:
        """How many more runs the limits allow. Enough of the budget is kept for a first model at the top."""
        room = min(level.most, len(self.designs)) - len(level.runs)
        if self.goal.budget is None:
            return room
        left = self.goal.budget - self._spent()
        if level is not self.top and not self.model:
            left -= self.goal.budget / 2
        return max(min(room, int(left / level.cost) if level.cost else room * (left > 0)), 0)

    def _batch(self, level: Level) -> int:
        return self.goal.batch or max(round(GROWTH * len(level.runs)), 2)

    def _extend(self, level: Level, count: int) -> bool:
        """Run up to `count` more designs; False if there was none to run."""
        if chosen := self._choose(level, min(count, self._room(level))):
            self._run(level, chosen)
        return bool(chosen)

    def _run(self, level: Level, chosen: list[int]) -> None:
        limit = iteration_limit(level, self.coarser) if level is self.top else None
        results = self.evaluate([self.designs[position] for position in chosen], level.fidelity, limit)
        level.runs |= zip(chosen, results, strict=True)

    def _choose(self, level: Level, count: int) -> list[int]:
        tried = list(dict.fromkeys(position for each in self.pooled for position in each.runs))
        if count < 1 or (len(tried) >= 2 * self._enough and not any(each.good for each in self.pooled)):
            return []
        chance = chances(self.points, self.pooled)
        likely, chance = chance >= LIKELY, chance * level.in_time(self.points)
        free = (chance >= LIKELY) & level.untried(self.points)
        worth = chance * free / level.costs(self.points)
        if self.model is None:
            return self._first_designs(tried, worth, count)
        # A model cannot speak of a category that it never saw.
        for entry in self.model.inputs:
            likely &= [not entry.levels or label(design[entry.name]) in entry.levels for design in self.designs]
        shown = np.flatnonzero(likely)
        shown = shown[np.argsort(~free[shown], kind="stable")[:CANDIDATES]]
        table = pd.DataFrame([self.designs[position] for position in shown.tolist()])
        weights = {name: error**2 + 1e-12 for name, error in self._errors().items()}
        below = level.steps_below(self.top)
        return shown[most_informative(self.model, table, worth[shown], count, weights, coarseness=below)].tolist()

    def _first_designs(self, tried: list[int], worth: np.ndarray, count: int) -> list[int]:
        """Listed values are set far apart, so that the designs hold every one of them if they can."""
        shown = np.array([*tried, *np.flatnonzero(worth)[:CANDIDATES]], dtype=int)
        points = [self.points[shown]]
        for name, axis in self.spec.vary.items():
            if isinstance(axis, Levels):
                points.append(2.0 * np.array([[each[name] == v for v in axis.values] for each in self.designs])[shown])
        worth = np.where(np.arange(len(shown)) < len(tried), 0.0, worth[shown])
        return shown[first_designs(np.hstack(points), range(len(tried)), worth, count)].tolist()

    def _fit(self, *, curves: bool) -> Model | None:
        coarser = [run for level in self.coarser for run in level.runs.values()]
        return self._train(self.top, self.spec.outputs, curves=curves, cheaper=self.trend, coarser=coarser)

    def _train(self, level: Level, outputs: Sequence[str], **options: Any) -> Model | None:
        vary = self.spec.vary
        ranges = {name: (axis.low, axis.high) for name, axis in vary.items() if isinstance(axis, Range)}
        try:
            return train_runs(self.spec.part, list(level.runs.values()), list(vary), outputs, ranges, **options)
        except TooFewRuns:
            return None

    def _reason(self, error: float | None, met: bool) -> str:
        target = f"the target of {100 * self.goal.target_error:.3g} %"
        if met and error is not None:
            return f"the cross-validated error, {100 * error:.2g} %, meets {target}"
        state = (
            "too few good runs for a model" if error is None else f"an error of {100 * error:.2g} % against {target}"
        )
        if error is not None and error <= self.goal.target_error:
            state += ", but too few good runs to trust that"
        if len(self.top.runs) >= self.top.most:
            return f"all {self.top.most} samples are run, with {state}"
        if len(self.top.runs) < len(self.designs) and not self._room(self.top):
            return f"the budget of {self.goal.budget:g} CPU seconds is spent, with {state}"
        return f"no design is left that is likely to converge, with {state}"
