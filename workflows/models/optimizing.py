"""The best design by a model, in the user's units, and a real run to confirm it."""

from __future__ import annotations

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...surrogate import Model, optimize
from ...surrogate.optimum import Constraint
from ..core.component import Component
from ..core.options import FIDELITIES, SolveOptions
from ..core.parameters import Parameter
from ..core.result import Result
from ..single.hand import hand
from ._searching import Terms, tie_warnings
from ._study_part import attach_part, part_for
from .predicting import can_exist, full_design, narrowed, parse_values, predict, show
from .store import load_model


@dataclass(frozen=True)
class Optimum:
    """What `find_optimum` found."""

    designs: pd.DataFrame
    """The best design with its predictions, or the Pareto front."""
    objectives: dict[str, str]
    constraints: list[Constraint]
    warnings: list[str]

    @property
    def best(self) -> dict[str, Any]:
        """The best design. On a front, it is the one nearest to the best of all objectives, each scaled by its span."""
        values = self.designs[list(self.objectives)].to_numpy(float)
        ideal = np.where([goal == "max" for goal in self.objectives.values()], values.max(0), values.min(0))
        distances = np.linalg.norm((values - ideal) / np.maximum(np.ptp(values, axis=0), 1e-300), axis=1)
        return dict(self.designs.to_dict("records")[int(distances.argmin())])


@dataclass(frozen=True)
class Confirmation:
    """How a real run of a design compares with the model's prediction."""

    fidelity: str
    status: str
    outputs: dict[str, float]
    """Empty unless the run was good."""
    errors: dict[str, float]
    """The errors of the prediction, as fractions of the run's outputs.

    A temperature's error is a fraction of the change that the part makes, where the part declares that.
    """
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
    """Find the best design that the model's part accepts or, for several objectives, the Pareto front.

    `objectives` maps a name or an expression to ``max`` or ``min``; by default they are the part's usual trade-off.
    `constraints` are texts such as ``"pressure_drop <= 0.3 kPa"`` or ``"pitch >= 1.25 * diameter"``, and are added to
    those of the model's study. `values` holds inputs at a value, or keeps them to ``low:high``. Bare numbers are in
    the model's units, which for a part are SI. `surrogate.optimize` describes the other arguments.
    """
    loaded = load_model(model, {**(prototype or {}), **(values or {})})
    if prototype and not weights:
        raise ValueError("a prototype serves a weighted score; add --weight name=value")
    if not objectives and not weights:
        objectives = {
            name: goal for name, goal in loaded.metadata.get("objectives", {}).items() if name in loaded.outputs
        }
        if not objectives:
            raise ValueError(f"give --maximize or --minimize with one of {', '.join(loaded.outputs)}")
    terms = Terms(loaded)
    goals = {terms.objective(text): goal for text, goal in (objectives or {}).items()}
    factors = {
        terms.objective(text): float(Parameter(f"the weight of {text}", 0.0, "", "").parse(raw))
        for text, raw in (weights or {}).items()
    }
    limits = terms.constraints(constraints, demands=True)
    inputs, warnings = narrowed(loaded, values or {})
    designs = optimize(
        loaded,
        goals,
        constraints=limits,
        weights=factors,
        prototype=parse_values(loaded, prototype or {}),
        inputs=inputs,
        allowed=can_exist(loaded),
        cautious=cautious,
        seed=seed,
        columns=terms.columns,
    )
    if not warnings and not designs["in_range"].all():
        warnings.append("with these settings the optimum lies far from every training design; confirm it by a real run")
    warnings += [*terms.warnings, *tie_warnings(loaded, "the search keeps to that")]
    for name in terms.outputs([*goals, *factors, *(name for limit in limits for name in limit.names)]):
        if (r2 := loaded.scores[name].r2) < 0.9:
            warnings.append(f"{name} has a cross-validated R² of {r2:.2f}, so confirm the optimum by a real run")
    return Optimum(terms.with_derived(designs), goals or {"score": "max"}, limits, warnings)


def require_part(model: Model) -> Component:
    """The part on which the model's optimum can be run. Raises `ValueError`, with the remedy, if there is none."""
    if "part" not in model.metadata or model.metadata.get("fidelity") not in FIDELITIES:
        raise ValueError("only the model of a study can be confirmed, not one of a table; leave out --confirm")
    if (component := part_for(model)) is None:
        raise ValueError(
            f"the part {model.metadata['part']} of this model is not installed. For your own case or geometry, name "
            "the study's folder. For a Component, give the file that defines it with --part FILE.py"
        )
    return component


def _run(
    component: Component, design: Mapping[str, Any], fidelity: str, folder: Path | None, options: SolveOptions
) -> Result:
    if fidelity == "hand":
        return hand(component, design)
    from ..single.solving import solve

    with tempfile.TemporaryDirectory(prefix="boilerlab-") as scratch:
        return solve(component, design, folder or Path(scratch), replace(options, fidelity=fidelity))


def confirm_design(
    model: Model,
    design: Mapping[str, Any],
    constraints: Sequence[Constraint] = (),
    *,
    folder: Path | None = None,
    openfoam: str | None = None,
    part: Component | None = None,
    options: SolveOptions | None = None,
) -> Confirmation:
    """Run a design at the fidelity that the model learnt from, and compare the run with the prediction.

    `design` gives the model's inputs. The case is kept only if `folder` is given. Give `part` for a `Component` that
    is not installed.
    """
    model = load_model(model, {name: value for name, value in design.items() if name in model.fixed})
    model = attach_part(model, part) if part else model
    component, fidelity, options = require_part(model), model.metadata["fidelity"], options or SolveOptions()
    design = {name: design[name] for name in model.input_names}
    options = replace(options, openfoam=openfoam or options.openfoam)
    result = _run(component, full_design(model, design), fidelity, folder, options)
    if not result.good:
        remedy = "" if folder else "; add --case DIR to keep its logs"
        return Confirmation(fidelity, result.status, {}, {}, False, [f"the run failed: {result.reason}{remedy}"])
    predicted = predict(model, design).outputs
    outputs = {name: result.outputs[name] for name in model.outputs if name in result.outputs}
    datums = {each.name: (result.inputs | result.outputs).get(each.datum, 0.0) for each in component.outputs}
    errors = {name: (predicted[name] - y) / (abs(y - datums.get(name, 0.0)) or 1) for name, y in outputs.items()}
    misses = [
        f"the run's {name}, {show(model, name, value)}, lies outside the model's 95 % interval"
        for name, value in outputs.items()
        if not predicted[f"{name}_lower"] <= value <= predicted[f"{name}_upper"] and abs(errors[name]) > 1e-9
    ]
    terms, run = Terms(model), pd.DataFrame([result.inputs | result.outputs])
    for limit in constraints:
        values = [terms.values(name, run)[0] for name in limit.names]
        if (excess := limit.excess(run, terms.columns)[0]) > 1e-11:
            by = f" by {100 * excess:.2g} %" if limit.limit or limit.bound else ""
            misses.append(f"the run's {limit.name}, {values[0]:.6g}, breaks {limit}{by}; --cautious leaves a margin")
    changed = model.metadata.get("revision", component.revision) != component.revision
    notes = [f"{component.name} has changed since the model was trained; run its study again"] * changed
    return Confirmation(fidelity, result.status, outputs, errors, not misses, result.warnings + notes + misses)
