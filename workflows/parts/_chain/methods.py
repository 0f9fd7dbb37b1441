"""A stage by hand, by its surrogate or by CFD: each gives factors on the hand method's readings, and their errors."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from ...core.options import MESH_FIDELITIES, SolveOptions
from ...core.registry import get_part
from ...core.result import Result
from .loop import Loop, values_of
from .stage import Reading, Stage, State

if TYPE_CHECKING:
    from ....surrogate import Model


@dataclass(frozen=True)
class Correction:
    result: Result
    """The stage's own result: its inputs, warnings, status and cost."""
    factors: dict[str, float] = field(default_factory=dict)
    errors: dict[str, float] = field(default_factory=dict)


def _readings(stage: Stage, result: Result) -> dict[str, Reading]:
    return {name: reading for name, reading in stage.readings.items() if reading.applies(result.inputs)}


def _error(declared: float | Callable[[State], float], run: State) -> float:
    return declared(run) if callable(declared) else declared


def _factor(stage: Stage, reading: Reading, better: State, estimate: State) -> float:
    value, base = reading.of(better), reading.of(estimate)
    if value == base:
        return 1.0
    if not 0 < value * base < math.inf:
        raise ValueError(
            f"{stage.name}_method: it gives {reading.output} = {better[reading.output]:.4g} and by hand it is "
            f"{estimate[reading.output]:.4g}, and no factor leads from one to the other; use another method"
        )
    return value / base


def by_hand(stage: Stage, estimate: Result) -> Correction:
    run = values_of(estimate)
    errors = {name: _error(reading.hand_error, run) for name, reading in _readings(stage, estimate).items()}
    return Correction(estimate, errors=errors)


def by_cfd(stage: Stage, estimate: Result, folder: Path, options: SolveOptions) -> Correction:
    from ...single.solving import solve

    earlier = options.start_from / stage.name if options.start_from else None
    try:
        result = solve(stage.part, estimate.inputs, folder / stage.name, replace(options, start_from=earlier))
    except ValueError as error:
        raise ValueError(f"in the stage {stage.name}, {error}") from None
    if not result.good:
        return Correction(result)
    base, run, readings = values_of(estimate), values_of(result), _readings(stage, estimate)
    # A caller that names its own meshes is measuring the grid's error, and adds it itself.
    coarseness = 0.0 if options.refinement else 1 / options.mesh_refinement
    unsettled = max(result.iteration_error.values(), default=0.0)
    return Correction(
        result,
        {name: _factor(stage, reading, run, base) for name, reading in readings.items()},
        {
            name: math.hypot(_error(reading.model_error, base), reading.grid_error * coarseness, unsettled)
            for name, reading in readings.items()
        },
    )


def stage_model(stage: Stage, source: str) -> Model:
    """The model in a file or a study's folder or, if `source` is empty, the one that comes with the stage's part."""
    from ...models.store import load_model

    part = get_part(stage.part).name
    try:
        model = load_model(source or part)
    except ValueError as error:
        raise ValueError(f"{stage.name}_model: {error}") from None
    if model.metadata.get("part") != part:
        raise ValueError(f"{stage.name}_model: {source} is not a model of {part}; name a study of that part")
    return model


def by_surrogate(stage: Stage, estimate: Result, model: Model, loop: Loop) -> Correction:
    """Where the model holds a parameter at another value, the hand method supplies that parameter's effect.

    All of that effect counts as error. So does the hand method's own error, outside the model's range.
    """
    from ...models.predicting import parse_values, predict

    def accepted(name: str) -> bool:
        try:
            parse_values(model, {name: estimate.inputs[name]})
        except ValueError:
            return False
        return True

    asked = {name: value for name, value in estimate.inputs.items() if accepted(name)}
    prediction = predict(model, asked)
    defaults = {each.name: each.default for each in get_part(stage.part).parameters}
    covered = {**defaults, **model.fixed, **prediction.inputs, **asked}
    covered = {name: covered[name] for name in estimate.inputs}
    held = [name for name, value in estimate.inputs.items() if covered[name] != value]
    wanted, base = values_of(estimate), values_of(loop.by_hand(stage, covered) if held else estimate)
    run, notes = {**base, **prediction.outputs}, list(prediction.warnings)
    if held:
        notes.append(f"the surrogate was not trained for this {', '.join(held)}; the hand method supplies the effect")
    fidelity = model.metadata.get("fidelity")
    coarseness = 1 / SolveOptions(fidelity=fidelity).mesh_refinement if fidelity in MESH_FIDELITIES else 0.0
    factors, errors = {}, by_hand(stage, estimate).errors
    for name, reading in _readings(stage, estimate).items():
        if reading.output not in prediction.outputs or not reading.applies(covered):
            notes.append(f"the surrogate does not give {reading.output}, so that is by hand")
            continue
        factors[name] = _factor(stage, reading, run, base)
        ends = [reading.of(run | {reading.output: run[reading.output + end]}) for end in ("_lower", "_upper")]
        errors[name] = math.hypot(
            abs(ends[1] - ends[0]) / 2 / abs(reading.of(run) or 1.0),
            _error(reading.model_error, wanted),
            reading.grid_error * coarseness,
            math.expm1(abs(math.log(_factor(stage, reading, wanted, base)))),
            errors[name] if fidelity == "hand" or not prediction.in_range else 0.0,
        )
    return Correction(replace(estimate, warnings=[*estimate.warnings, *notes]), factors, errors)
