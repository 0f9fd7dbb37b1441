"""The best design by a model: a constrained optimum, a Pareto front, or a weighted score against a prototype."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import differential_evolution
from scipy.stats import qmc

from .inputs import Input, designs_at
from .model import Designs, Model
from .sweeping import Allowed
from .tables.cells import parse_number
from .tables.columns import match

MARGIN = 1e-6
"""The search stays this share inside a limit on an output, so that round-off cannot carry its answer over."""
LEAST_TRADE = 0.01
"""A gain under this share of the loss that it costs, each over its objective's span, is taken for the model's noise."""

Costs = Callable[[pd.DataFrame], np.ndarray]
"""What to minimise, one column an objective, from a table of inputs and predicted outputs."""


class Infeasible(RuntimeError):
    """No design meets the constraints."""


@dataclass(frozen=True)
class Constraint:
    name: str
    at_most: bool
    limit: float

    @classmethod
    def parse(cls, text: str, model: Model, quantity: Callable[[str, str], float] | None = None) -> Constraint:
        """Reads ``name<=5`` or ``name>=5``. `quantity` turns a name and the text of its limit into a number."""
        found = re.fullmatch(r"([^<>]+)([<>])=?([^<>]+)", text.replace("≤", "<=").replace("≥", ">="))
        if not found:
            raise ValueError(f"cannot read the constraint {text!r}; write name<=value or name>=value, in quotes")
        name = match(found[1].strip(), _numeric_names(model), "output or numeric input")
        limit = quantity(name, found[3]) if quantity else parse_number(found[3])
        if limit is None or not np.isfinite(limit):
            raise ValueError(f"the limit in the constraint {text!r} is not a number")
        return cls(name, found[2] == "<", limit)

    def __str__(self) -> str:
        return f"{self.name} {'<=' if self.at_most else '>='} {self.limit:g}"


def optimize(
    model: Model,
    objectives: Mapping[str, str] | None = None,
    *,
    constraints: Sequence[Constraint | str] = (),
    weights: Mapping[str, float] | None = None,
    prototype: Designs | None = None,
    inputs: Sequence[Input] | None = None,
    allowed: Allowed | None = None,
    cautious: bool = False,
    seed: int = 0,
) -> pd.DataFrame:
    """The best design with its predictions or, for several `objectives` (name to ``max`` or ``min``), the Pareto front.

    `weights` instead maximise ``score`` = Σ weight · (value − prototype's) / |prototype's|. With `cautious`, the whole
    95 % interval must meet each constraint. The search keeps to the training region, unless `inputs` reach beyond it.
    """
    if bool(objectives) == bool(weights):
        raise ValueError("say what to maximise or minimise, or give weights for a score, but not both")
    limits = [Constraint.parse(each, model) if isinstance(each, str) else each for each in constraints]
    names = [match(name, _numeric_names(model), "output or numeric input") for name in objectives or weights or ()]
    costs = _score(model, names, weights, prototype) if weights else _directions(names, objectives or {})
    search = _Search(model, inputs or model.inputs, names, costs, limits, allowed, cautious)
    shares = search.best(seed) if weights or len(names) == 1 else search.front(seed)
    designs = designs_at(search.inputs, shares).drop_duplicates()
    found = pd.concat([designs, model.predict(designs)], axis=1)
    if weights:
        found["score"] = -costs(found)[:, 0]
    return found.iloc[np.argsort(costs(found)[:, 0], kind="stable")].reset_index(drop=True)


def _numeric_names(model: Model) -> list[str]:
    return [*model.outputs, *(entry.name for entry in model.inputs if not entry.levels)]


def _directions(names: list[str], objectives: Mapping[str, str]) -> Costs:
    if wrong := set(objectives.values()) - {"max", "min"}:
        raise ValueError(f"an objective is 'max' or 'min', not {wrong.pop()!r}")
    signs = np.array([-1.0 if goal == "max" else 1.0 for goal in objectives.values()])
    return lambda table: table[names].to_numpy(float) * signs


def _score(model: Model, names: list[str], weights: Mapping[str, float], prototype: Designs | None) -> Costs:
    design = model.locate({} if prototype is None else prototype)[0]
    reference = pd.concat([design[model.input_names], model.means(design)], axis=1)[names].to_numpy(float)[0]
    if not reference.all():
        raise ValueError(f"the prototype's {names[int(np.argmin(reference != 0))]} is 0, so it cannot be weighted")
    factors = np.array(list(weights.values())) / np.abs(reference)
    return lambda table: -(table[names].to_numpy(float) - reference) @ factors[:, None]


class _Search:
    """Works on the unit cube, in which integers and categories are steps."""

    def __init__(
        self,
        model: Model,
        inputs: Sequence[Input],
        names: Sequence[str],
        costs: Costs,
        limits: Sequence[Constraint],
        allowed: Allowed | None,
        cautious: bool,
    ) -> None:
        self.model, self.inputs, self.costs, self.limits = model, inputs, costs, limits
        self.allowed, self.cautious = allowed, cautious
        self.needed = [name for name in model.outputs if name in {*names, *(limit.name for limit in limits)}]
        self.probes = qmc.Sobol(len(inputs), rng=0).random(1024)
        self.keep_in_range = model.in_range(designs_at(inputs, self.probes)).any() and all(
            known.levels or known.holds(np.array([own.low, own.high])).all()
            for known, own in zip(model.inputs, inputs, strict=True)
        )

    def judge(self, shares: np.ndarray, margin: float = MARGIN) -> tuple[np.ndarray, np.ndarray]:
        """The costs, and by how much each design misses the constraints."""
        designs = designs_at(self.inputs, shares)
        predict = self.model.predict if self.cautious else self.model.means
        table = pd.concat([designs, predict(designs, self.needed)], axis=1)
        miss = np.zeros(len(table))
        for limit in self.limits:
            end = f"{limit.name}_{'upper' if limit.at_most else 'lower'}"
            excess = table[end if self.cautious and limit.name in self.needed else limit.name].to_numpy() - limit.limit
            excess = (excess if limit.at_most else -excess) / (abs(limit.limit) or 1)
            miss += np.tanh(np.maximum(excess + margin * (limit.name in self.needed), 0) / 100)
        if self.keep_in_range:
            miss += ~self.model.in_range(designs)
        if self.allowed:
            miss += ~self.allowed(designs)
        return self.costs(table), miss

    def best(self, seed: int) -> np.ndarray:
        costs, miss = self.judge(self.probes)
        centre, scale = np.median(costs), float(costs.std()) or 1.0

        def penalised(columns: np.ndarray) -> np.ndarray:
            costs, miss = self.judge(columns.T)
            return np.where(miss > 0, 2 + np.sqrt(miss), np.arctan((costs[:, 0] - centre) / scale / 10))

        size = min(max(20 * len(self.inputs), 60), 200)
        start = self.probes[np.lexsort([costs[:, 0], miss])[:size]]
        bounds = [(-0.02, 1.02)] * len(self.inputs)  # clipped, so that an optimum on a bound is met exactly
        options = {"maxiter": 400, "tol": 0, "atol": 1e-8, "polish": False, "updating": "deferred", "vectorized": True}
        found = differential_evolution(lambda x: penalised(x.clip(0, 1)), bounds, init=start, rng=seed, **options)
        return self._feasible(found.population[np.argsort(found.population_energies)].clip(0, 1))[:1]

    def front(self, seed: int) -> np.ndarray:
        from pymoo.algorithms.moo.nsga2 import NSGA2
        from pymoo.config import Config
        from pymoo.core.problem import Problem
        from pymoo.optimize import minimize

        Config.warnings["not_compiled"] = False  # it would print to stdout
        spans = np.ptp(self.judge(self.probes)[0], axis=0)
        mix = (np.eye(len(spans)) + LEAST_TRADE) / np.where(spans > 0, spans, 1)[:, None]

        def judge(shares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            costs, miss = self.judge(shares)
            return costs @ mix, miss

        class Front(Problem):
            def _evaluate(
                self, shares: np.ndarray, out: dict[str, np.ndarray], *args: object, **kwargs: object
            ) -> None:
                out["F"], out["G"] = judge(shares.clip(0, 1))

        problem = Front(n_var=len(self.inputs), n_obj=len(spans), n_ieq_constr=1, xl=-0.02, xu=1.02)
        found = minimize(problem, NSGA2(pop_size=80, sampling=self.probes), ("n_gen", 80), seed=seed + 1)
        shares = self._feasible(found.pop.get("X").clip(0, 1))
        return shares[pareto_front(judge(shares)[0])]

    def _feasible(self, shares: np.ndarray) -> np.ndarray:
        miss = self.judge(shares, margin=0)[1]
        if (miss == 0).any():
            return shares[miss == 0]
        if not self.limits:
            raise Infeasible("no design in these ranges can exist; change the ranges or the settings")
        design = designs_at(self.inputs, shares[[miss.argmin()]])
        nearest = pd.concat([design, self.model.means(design)], axis=1).iloc[0]
        reached = ", ".join(f"{limit.name} = {nearest[limit.name]:.5g}" for limit in self.limits)
        wanted = " and ".join(map(str, self.limits))
        raise Infeasible(f"no design in range meets {wanted}; the nearest has {reached}, so relax a constraint")


def pareto_front(costs: np.ndarray) -> np.ndarray:
    """Which rows no other row beats, when every column is to be as low as can be."""
    kept = np.ones(len(costs), dtype=bool)
    for row in np.lexsort(costs.T):
        if kept[row]:
            kept &= (costs < costs[row]).any(1) | (costs == costs[row]).all(1)
    return kept
