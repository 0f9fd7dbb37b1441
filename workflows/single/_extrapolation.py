"""One design at zero cell size: solved on a sequence of meshes, or once beside such a sequence of its stand-in."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from ..core._intervals import is_diagnostic, with_interval
from ..core.component import Component
from ..core.options import SolveOptions
from ..core.parameters import Design
from ..core.registry import get_part
from ..core.result import Result, after
from .hand import _datum

_LEAST_ORDER = 0.7
"""Where a mesh gave no answer, the others may be far from their limit."""
Solve = Callable[[Component, Mapping[str, object], Path, SolveOptions], Result]


@dataclass(frozen=True)
class _Limit:
    result: Result
    """The values at zero cell size, without their intervals."""
    half_widths: dict[str, float]
    coarse: dict[str, float]


def extrapolated(part: Component, design: Design, folder: Path, options: SolveOptions, solve: Solve) -> Result:
    """Each output ``y`` at zero cell size, with ``y_lower`` and ``y_upper`` for the errors of grid and iteration."""
    options = replace(options, fidelity="coarse", refinement=None)
    found = (_by_stand_in if part.stand_in else _by_sequence)(part, design, folder, options, solve)
    return replace(found.result, outputs=with_interval(found.result.outputs, found.half_widths))


def _by_sequence(
    part: Component, design: Design, folder: Path, options: SolveOptions, solve: Solve, coarse: Result | None = None
) -> _Limit:
    """`coarse` is the run on the coarse mesh, if `folder` holds it already."""
    from ...postproc._zero_cell_size import Extrapolation

    runs: dict[float, Result] = {}
    for refinement in part.refinements:
        case, mesh = _case(folder, refinement), replace(options, refinement=refinement)
        runs[refinement] = coarse if coarse and refinement == 1 else solve(part, design, case, mesh)
        if runs[refinement].good:
            options = replace(options, start_from=case)
        elif refinement == 1:
            break
    good = {refinement: run for refinement, run in runs.items() if run.good}
    notes = [
        f"the mesh of refinement {refinement:.3g} is left out, so the interval is wider: {run.status}: {run.reason}"
        for refinement, run in runs.items()
        if not run.good
    ]
    spent = after(list(runs.values()))
    if 1 not in good or len(good) < 2:
        failed = next(run for run in reversed(runs.values()) if not run.good)
        return _Limit(replace(spent, outputs={}, curves={}, status=failed.status, reason=failed.reason), {}, {})

    finest = good[max(good)]
    series = {
        name: [run.outputs[name] for run in good.values()]
        for name in finest.outputs
        if not is_diagnostic(name) and all(name in run.outputs for run in good.values())
    }
    orders = (min(part.orders[0], _LEAST_ORDER), part.orders[1]) if notes else part.orders
    rule = Extrapolation.observed(list(good), [series[name] for name in part.main_outputs if name in series], orders)
    noise = math.hypot(part.scatter, max(finest.iteration_error.values(), default=0.0))
    curves = {
        name: [rule.value(values) for values in zip(*(run.curves[name] for run in good.values()), strict=True)]
        for name in finest.curves
        if len({len(run.curves.get(name, ())) for run in good.values()}) == 1
    }
    result = replace(
        finest,
        outputs=finest.outputs | {name: rule.value(values) for name, values in series.items()},
        curves=finest.curves | curves,
        warnings=[*finest.warnings, *notes],
        iterations=spent.iterations,
        cpu_seconds=spent.cpu_seconds,
        solver_seconds=spent.solver_seconds,
    )
    # A temperature's noise is a share of the change that the part makes.
    datums = {name: _datum(part, name, {**design, **finest.outputs}) for name in series}
    halves = {name: rule.half_width([each - datums[name] for each in series[name]], noise) for name in series}
    return _Limit(result, halves, good[1].outputs)


def _case(folder: Path, refinement: float) -> Path:
    return folder / f"mesh-{refinement:.3g}"


def _by_stand_in(part: Component, design: Design, folder: Path, options: SolveOptions, solve: Solve) -> _Limit:
    assert part.stand_in is not None
    stand_in, small = part.stand_in, get_part(part.stand_in.part)
    base = solve(part, design, _case(folder, 1), options)
    if not base.good:
        return _Limit(replace(base, outputs={}, curves={}), {}, {})
    cold = replace(options, start_from=None, tolerance=max(options.tolerance, stand_in.tolerance))
    values, inner = small.design(stand_in.design(base)), folder / small.name
    trial = solve(small, values, _case(inner, 1), cold)
    alike = trial.good and stand_in.resembles(base, trial)
    found = _by_sequence(small, values, inner, cold, solve, trial) if alike else _Limit(trial, {}, {})
    if not found.half_widths:
        settings = replace(options, tolerance=cold.tolerance)
        own = _by_sequence(part, design, folder, settings, solve, base)
        return replace(own, result=after([replace(found.result, warnings=[]), own.result]))
    notes = [f"{small.name}: {warning}" for warning in found.result.warnings]
    spent = after([replace(found.result, warnings=notes), base])

    factors = {
        name: found.result.outputs[name] / found.coarse[name] for name in found.half_widths if found.coarse[name]
    }
    doubts = {
        name: math.hypot(found.half_widths[name] / found.result.outputs[name], stand_in.error(name, factors[name]))
        for name in small.main_outputs
    }
    carried = stand_in.carry(base, factors)
    half_widths = {name: 0.0 for name in carried.outputs if not is_diagnostic(name)}
    for signs in itertools.product((-1, 1), repeat=len(doubts)):
        ends = {name: factors[name] * (1 + sign * doubts[name]) for name, sign in zip(doubts, signs, strict=True)}
        moved = stand_in.carry(base, factors | ends).outputs
        half_widths = {name: max(most, abs(moved[name] - carried.outputs[name])) for name, most in half_widths.items()}
    return _Limit(replace(spent, outputs=carried.outputs, curves=carried.curves), half_widths, base.outputs)
