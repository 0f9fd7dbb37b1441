"""The best design by a model, in the user's units, and a real run to confirm it."""

from __future__ import annotations

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...surrogate import Model, optimize
from ...surrogate.optimum import Constraint
from ...surrogate.tables.columns import match
from ..core.component import Component
from ..core.options import FIDELITIES, SolveOptions
from ..core.parameters import Parameter
from ..single.hand import hand
from .predicting import can_exist, full_design, narrowed, parse_values, predict, show
from .store import load_model, part_of


@dataclass(frozen=True)
class Optimum:
    designs: pd.DataFrame
    """The best design with its predictions, or the Pareto front."""
    objectives: dict[str, str]
    constraints: list[Constraint]
    warnings: list[str]

    @property
    def best(self) -> dict[str, Any]:
        """Of a front, the design nearest to the best of every objective, each scaled by its span."""
        values = self.designs[list(self.objectives)].to_numpy(float)
        ideal = np.where([goal == "max" for goal in self.objectives.values()], values.max(0), values.min(0))
        distances = np.linalg.norm((values - ideal) / np.maximum(np.ptp(values, axis=0), 1e-300), axis=1)
        return dict(self.designs.to_dict("records")[int(distances.argmin())])


@dataclass(frozen=True)
class Confirmation:
    fidelity: str
    status: str
    outputs: dict[str, float]
    """Empty unless the run was good."""
    errors: dict[str, float]
    """The prediction's, as fractions of the run's outputs."""
    confirmed: bool
    """Whether the run lies inside every 95 % interval and meets every constraint."""
    warnings: list[str]


def find_optimum(
    model: str | Path | Model,
    objectives: Mapping[str, str] | None = None,
    *,
    constraints: Sequence[str] = (),
    weights: Mapping[str, object] | None = None,
    prototype: Mapping[str, object] | None = None,
    values: Mapping[str, object] | None = None,
    cautious: bool = False,
    seed: int = 0,
) -> Optimum:
    """`surrogate.optimize` among the designs that the model's part accepts; by default, for its usual trade-off.

    `values` holds inputs, or keeps them to ``low:high``.
    """
    loaded = load_model(model)

    def quantity(name: str, raw: object) -> float:
        return float(Parameter(name, 0.0, loaded.units.get(name, ""), "").parse(raw))

    if prototype and not weights:
        raise ValueError("a prototype serves a weighted score; add --weight name=value")
    if not objectives and not weights:
        objectives = {
            name: goal for name, goal in loaded.metadata.get("objectives", {}).items() if name in loaded.outputs
        }
        if not objectives:
            raise ValueError(f"give --maximize or --minimize with one of {', '.join(loaded.outputs)}")
    known = [*loaded.outputs, *loaded.input_names]
    goals = {match(name, known, "output or input"): goal for name, goal in (objectives or {}).items()}
    limits = [Constraint.parse(text, loaded, quantity) for text in constraints]
    inputs, warnings = narrowed(loaded, values or {})
    designs = optimize(
        loaded,
        goals,
        constraints=limits,
        weights={name: quantity(f"the weight of {name}", raw) for name, raw in (weights or {}).items()},
        prototype=parse_values(loaded, prototype or {}),
        inputs=inputs,
        allowed=can_exist(loaded),
        cautious=cautious,
        seed=seed,
    )
    for name in dict.fromkeys([*goals, *(limit.name for limit in limits)]):
        if name in loaded.scores and (r2 := loaded.scores[name].r2) < 0.9:
            warnings.append(f"{name} has a cross-validated R² of {r2:.2f}, so confirm the optimum by a real run")
    return Optimum(designs, goals or {"score": "max"}, limits, warnings)


def require_part(model: Model) -> Component:
    component = part_of(model)
    if component is None or model.metadata.get("fidelity") not in FIDELITIES:
        raise ValueError("only the model of a study of an installed part can be confirmed; leave out --confirm")
    return component


def confirm_design(
    model: Model,
    design: Mapping[str, Any],
    constraints: Sequence[Constraint] = (),
    *,
    folder: Path | None = None,
    openfoam: str | None = None,
) -> Confirmation:
    """Run a design at the fidelity that the model learnt from. The case is kept only if `folder` is given."""
    component, fidelity = require_part(model), model.metadata["fidelity"]
    if fidelity == "hand":
        result = hand(component, full_design(model, design))
    else:
        from ..single.solving import solve

        with tempfile.TemporaryDirectory(prefix="boilerlab-") as scratch:
            options = SolveOptions(fidelity=fidelity, openfoam=openfoam)
            result = solve(component, full_design(model, design), folder or Path(scratch), options)
    if not result.good:
        remedy = "" if folder else "; add --case DIR to keep its logs"
        return Confirmation(fidelity, result.status, {}, {}, False, [f"the run failed: {result.reason}{remedy}"])
    predicted = predict(model, design).outputs
    outputs = {name: result.outputs[name] for name in model.outputs if name in result.outputs}
    errors = {name: (predicted[name] - value) / (abs(value) or 1) for name, value in outputs.items()}
    misses = [
        f"the run's {name}, {show(model, name, value)}, lies outside the model's 95 % interval"
        for name, value in outputs.items()
        if not predicted[f"{name}_lower"] <= value <= predicted[f"{name}_upper"] and abs(errors[name]) > 1e-9
    ]
    for limit in constraints:
        value = {**design, **result.outputs}[limit.name]
        if value > limit.limit if limit.at_most else value < limit.limit:
            misses.append(f"the run's {limit.name}, {value:.6g}, breaks {limit}; --cautious leaves a margin")
    return Confirmation(fidelity, result.status, outputs, errors, not misses, result.warnings + misses)
