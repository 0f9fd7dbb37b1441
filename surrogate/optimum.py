"""The best design by a model: a constrained optimum, a Pareto front, or a weighted score against a prototype."""

from __future__ import annotations

import copy
from collections.abc import Callable, Mapping, Sequence
from itertools import product

import numpy as np
import pandas as pd
from scipy.optimize import differential_evolution
from scipy.stats import qmc

from ._constraints import Column, numeric_names, outputs_behind, values_of, with_columns
from ._constraints import Constraint as Constraint
from ._front_polishing import polish
from .inputs import Input, designs_at
from .model import Designs, Model
from .sweeping import Allowed
from .tables.columns import match

MARGIN = 1e-6
"""The search stays this share inside a limit on an output, so that round-off cannot carry its answer over."""
LEAST_TRADE = 0.01
"""A gain under this share of the loss that it costs, each over its objective's span, is taken for the model's noise."""

Costs = Callable[[pd.DataFrame], np.ndarray]
"""What to minimise, one column an objective, from a table of inputs and predicted outputs."""


class Infeasible(RuntimeError):
    """No design meets the constraints."""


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
    columns: Mapping[str, Column] | None = None,
) -> pd.DataFrame:
    """Find the best design and give it with its predictions. For several objectives, give the Pareto front.

    `objectives` maps each name to ``max`` or ``min``. `weights` instead maximise the ``score``, which is
    Σ weight · (value − prototype's) / |prototype's|. Limits are in the model's units. With `cautious`, the whole 95 %
    interval must meet each constraint. `columns` are further quantities to name, and are added to the result.

    The search stays in the region that the training designs fill, unless the ranges of `inputs` go beyond it. If no
    design meets the constraints, it raises `Infeasible`.

    >>> from boilerlab.surrogate import train
    >>> model = train(pd.DataFrame({"x": [1, 2, 3, 4], "y": [3, 5, 7, 9]}), ["x"], ["y"])
    >>> optimize(model, {"x": "max"}, constraints=["y <= 8"])["x"].round(1).tolist()
    [3.5]
    """
    if bool(objectives) == bool(weights):
        raise ValueError("say what to maximise or minimise, or give weights for a score, but not both")
    columns = columns or {}
    limits = [Constraint.parse(each, model) if isinstance(each, str) else each for each in constraints]
    names = [
        name if name in columns else match(name, numeric_names(model), "output or numeric input")
        for name in objectives or weights or ()
    ]
    costs = _score(model, names, weights, prototype, columns) if weights else _directions(names, objectives or {})
    search = _Search(model, inputs or model.inputs, names, costs, limits, allowed, cautious, columns)
    shares = search.best(seed) if weights or len(names) == 1 else search.front(seed)
    designs = search.designs(shares)[0].drop_duplicates()
    found = with_columns(pd.concat([designs, model.predict(designs)], axis=1), columns, columns)
    if weights:
        found["score"] = -costs(found)[:, 0]
    return found.iloc[np.argsort(costs(found)[:, 0], kind="stable")].reset_index(drop=True)


def _directions(names: list[str], objectives: Mapping[str, str]) -> Costs:
    if wrong := set(objectives.values()) - {"max", "min"}:
        raise ValueError(f"an objective is 'max' or 'min', not {wrong.pop()!r}")
    signs = np.array([-1.0 if goal == "max" else 1.0 for goal in objectives.values()])
    return lambda table: table[names].to_numpy(float) * signs


def _score(
    model: Model,
    names: list[str],
    weights: Mapping[str, float],
    prototype: Designs | None,
    columns: Mapping[str, Column],
) -> Costs:
    design = model.locate({} if prototype is None else prototype)[0]
    table = pd.concat([design[model.input_names], model.means(design)], axis=1)
    reference = with_columns(table, columns, names)[names].to_numpy(float)[0]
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
        columns: Mapping[str, Column],
    ) -> None:
        self.model, self.inputs, self.names, self.costs, self.limits = model, inputs, names, costs, limits
        self.allowed, self.cautious, self.columns = allowed, cautious, columns
        self.needed = outputs_behind(model, [*names, *(name for limit in limits for name in limit.names)], columns)
        self.probes = qmc.Sobol(len(inputs), rng=0).random(1024)
        designs, arrived = self.designs(self.probes)
        self.keep_on_ties = arrived.any()
        self.keep_in_range = model.in_range(designs).any() and all(
            known.levels or known.holds(np.array([own.low, own.high])).all()
            for known, own in zip(model.inputs, inputs, strict=True)
        )

    def designs(self, shares: np.ndarray) -> tuple[pd.DataFrame, np.ndarray]:
        """The designs, and whether each obeys the relations that the training designs did."""
        return self.model.onto_region(designs_at(self.inputs, shares), self.inputs)

    def judge(self, shares: np.ndarray, margin: float = MARGIN) -> tuple[np.ndarray, np.ndarray]:
        """The costs, and by how much each design misses the constraints."""
        designs, arrived = self.designs(shares)
        predict = self.model.predict if self.cautious else self.model.means
        table = pd.concat([designs, predict(designs, self.needed)], axis=1) if self.needed else designs
        costs = self.costs(with_columns(table, self.columns, self.names))
        miss = np.isnan(costs).any(1).astype(float)
        for limit in self.limits:
            exact = not limit.bound and limit.name in self.model.input_names
            miss += np.tanh(np.maximum(self._excess(limit, table) + margin * (not exact), 0) / 100)
        if self.keep_on_ties:
            miss += ~arrived
        if self.keep_in_range:
            miss += ~self.model.in_range(designs)
        if self.allowed:
            miss += ~self.allowed(designs)
        return np.nan_to_num(costs), miss

    def _excess(self, limit: Constraint, table: pd.DataFrame) -> np.ndarray:
        """When cautious, the largest at any combination of the ends of its outputs' intervals."""
        if not self.cautious:
            return limit.excess(table, self.columns)
        outputs = outputs_behind(self.model, limit.names, self.columns)
        ends = [[(name, table[f"{name}_{end}"]) for end in ("lower", "upper")] for name in outputs]
        return np.max([limit.excess(table.assign(**dict(each)), self.columns) for each in product(*ends)], axis=0)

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
        found = minimize(problem, NSGA2(pop_size=80, sampling=self.probes), ("n_gen", 50), seed=seed + 1)
        shares = self._feasible(found.pop.get("X").clip(0, 1))
        unchecked = copy.copy(self)  # The part's check is slow, so `polish` asks it only about the winners.
        unchecked.allowed = None

        def quickly(shares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            costs, miss = unchecked.judge(shares)
            return costs @ mix, miss

        shares = polish(shares, quickly, lambda shares: self.judge(shares)[1] == 0, seed)
        return shares[pareto_front(judge(shares)[0])]

    def _feasible(self, shares: np.ndarray) -> np.ndarray:
        miss = self.judge(shares, margin=0)[1]
        if (miss == 0).any():
            return shares[miss == 0]
        if not self.limits:
            raise Infeasible("no design in these ranges can exist; change the ranges or the settings")
        design = self.designs(shares[[miss.argmin()]])[0]
        nearest = pd.concat([design, self.model.means(design)], axis=1)
        names = dict.fromkeys(name for limit in self.limits for name in limit.names)
        reached = ", ".join(f"{name} = {values_of(nearest, name, self.columns)[0]:.5g}" for name in names)
        wanted = " and ".join(map(str, self.limits))
        raise Infeasible(f"no design in range meets {wanted}; the nearest has {reached}, so relax a constraint")


def pareto_front(costs: np.ndarray) -> np.ndarray:
    """Say which rows no other row beats, when every column should be as low as possible.

    >>> pareto_front(np.array([[1, 3], [2, 2], [3, 3]])).tolist()
    [True, True, False]
    """
    kept = np.ones(len(costs), dtype=bool)
    for row in np.lexsort(costs.T):
        if kept[row]:
            kept &= (costs < costs[row]).any(1) | (costs == costs[row]).all(1)
    return kept
