"""Training a part's surrogate from its runs, with the part's units and defaults."""

from __future__ import annotations

import statistics
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..core._intervals import half_width
from ..core.component import Component
from ..core.options import EXTRAPOLATED, FIDELITIES
from ..core.registry import get_part
from ..core.result import Result
from ..single.hand import _datum

if TYPE_CHECKING:
    from ...surrogate import Model


class TooFewRuns(ValueError):
    """The runs so far cannot train a model: too few are good, or they give none of the outputs."""


def train_runs(
    part: str | Component,
    runs: Sequence[Result],
    inputs: Sequence[str],
    outputs: Sequence[str],
    ranges: Mapping[str, tuple[float, float]] | None = None,
    *,
    curves: bool = True,
    cheaper: Model | None = None,
    coarser: Sequence[Result] = (),
) -> Model:
    """A model of a part's runs at one fidelity, with the part's units, and its defaults for the inputs.

    Inputs that the good runs do not vary, and outputs that they do not give, are left out. `coarser` runs, of
    the same part on coarser meshes, are learnt from too.
    """
    import pandas as pd

    from ...surrogate import train
    from ...surrogate.training import MIN_DESIGNS

    component, good = get_part(part), [run for run in runs if run.good]
    if len(good) < MIN_DESIGNS:
        raise TooFewRuns(f"it takes {MIN_DESIGNS} good runs, and this study has {len(good)}")
    coarser = [run for run in coarser if run.good]
    varied = [name for name in inputs if len({run.inputs[name] for run in [*good, *coarser]}) > 1]
    inputs = cheaper.input_names if cheaper else varied
    table = pd.DataFrame([(run.outputs if run.good else {}) | run.inputs for run in [*runs, *coarser]])
    given = table[: len(runs)].count()
    outputs = [name for name in outputs if name not in inputs and given.get(name, 0) >= MIN_DESIGNS]
    steps = [FIDELITIES.index(good[0].fidelity) - FIDELITIES.index(run.fidelity) for run in coarser]
    if not (inputs and outputs):
        raise TooFewRuns("the good runs are all the same design" if outputs else "the runs give none of its outputs")
    shaped = [name for name in good[0].curves if curves and len({len(run.curves.get(name, ())) for run in good}) == 1]
    model = train(
        table[[*inputs, *outputs]],
        inputs,
        outputs,
        ranges=ranges,
        integers=[parameter.name for parameter in component.parameters if parameter.integer],
        curves={name: [run.curves[name] if run.good else None for run in runs] for name in shaped},
        cheaper=cheaper,
        groups=[name for name in component.groups if cheaper and name in cheaper.outputs],
        coarseness=[0] * len(runs) + steps,
        units=component.units,
        defaults={name: component.parameter(name).default for name in inputs},
        fixed={name: value for name, value in good[0].inputs.items() if name not in inputs},
        metadata=metadata_of(component, good, outputs),
    )
    return with_grid_error(model, _grid_shares(good, outputs))


def metadata_of(part: Component, good: Sequence[Result], outputs: Sequence[str]) -> dict[str, Any]:
    """What a model records of its part and of its runs' own errors, which are fractions at 95 %."""
    return {
        "part": part.name,
        "revision": part.revision,
        "fidelity": good[0].fidelity,
        "objectives": dict(part.objectives),
        "differences": sorted(part.differences),
        "grid_error": _grid_shares(good, outputs, part),
        "iteration_error": statistics.median(max(run.iteration_error.values(), default=0.0) for run in good),
    }


def _grid_shares(good: Sequence[Result], outputs: Sequence[str], part: Component | None = None) -> dict[str, float]:
    """The median half-width of each output, as a fraction of it or, given a `part`, of the change that it makes."""
    shares: dict[str, list[float]] = {}
    for run in good if good[0].fidelity == EXTRAPOLATED else ():
        for name in outputs:
            if half := half_width(run.outputs, name):
                change = run.outputs[name] - (_datum(part, name, run.inputs | run.outputs) if part else 0)
                shares.setdefault(name, []).extend([half / abs(change)] if change else [])
    return {name: statistics.median(each) for name, each in shares.items() if each}


def with_grid_error(model: Model, shares: Mapping[str, float]) -> Model:
    """The model with the grid's error inside its intervals. `shares` are fractions of the outputs, at 95 %."""
    from ...surrogate.predictor import Z95

    widened = {name: replace(model.predictors[name], data_error=(share / Z95, 0.0)) for name, share in shares.items()}
    return replace(model, predictors=model.predictors | widened)
