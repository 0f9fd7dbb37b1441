"""A study at zero cell size. Every design is solved on the coarse mesh, and a few, the probes, are extrapolated.

The ratio of the extrapolated value to the coarse one is learnt across the designs, and corrects all the others.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...surrogate._smoothing import Smoother
from ...surrogate.samples import spread_out
from ..batch.runner import Runner
from ..core._intervals import half_width, is_diagnostic, is_end, with_interval
from ..core.component import Component
from ..core.options import EXTRAPOLATED
from ..core.result import Result
from ..single.hand import _datum
from .spec import StudySpec

LEAST_PROBES, DESIGNS_PER_PROBE = 4, 6
_AT_ONCE = 24
"""Probes are solved in groups, while their coarse cases are still there to start from."""


@dataclass(frozen=True)
class Corrected:
    keys: list[str]
    """Those of the designs' coarse runs, in order."""
    runs: dict[str, Result]
    warnings: list[str]


def run_extrapolated(spec: StudySpec, designs: Sequence[Mapping[str, object]], runner: Runner) -> Corrected:
    wanted = spec.probes or max(LEAST_PROBES, len(designs) // DESIGNS_PER_PROBE)
    points = np.array([[axis.position(each[name]) for name, axis in spec.vary.items()] for each in designs])  # type: ignore[arg-type]
    sampled = spec.design in ("sobol", "random")
    order = list(range(len(designs))) if sampled else list(dict.fromkeys(spread_out(points, 3 * wanted).tolist()))
    order, probes, warnings = order[: 3 * wanted], dict[int, Result](), []
    while order and len(probes) < wanted:
        count = min(wanted - len(probes), _AT_ONCE)
        chosen, order = order[:count], order[count:]
        runs = runner.evaluate([designs[at] for at in chosen], "coarse")
        chosen = [at for at, run in zip(chosen, runs, strict=True) if run.good]
        runs = runner.evaluate([designs[at] for at in chosen], EXTRAPOLATED)
        probes |= {at: run for at, run in zip(chosen, runs, strict=True) if run.good}
        warnings += [
            f"a probe of the grid's error is left out: {run.status}: {run.reason}" for run in runs if not run.good
        ]

    coarse = runner.evaluate(designs, "coarse")
    keys = [runner.key(runner.complete(each), "coarse") for each in designs]
    if len(probes) < min(2, sum(run.good for run in coarse)):
        warnings.append(f"only {len(probes)} design(s) could be extrapolated, so the results are the coarse mesh's")
        return Corrected(keys, dict(zip(keys, coarse, strict=True)), warnings)
    with_ends = [*spec.part.main_outputs, *spec.outputs]
    return Corrected(
        keys, dict(zip(keys, correct(spec.part, coarse, probes, points, with_ends), strict=True)), warnings
    )


def correct(
    part: Component,
    coarse: Sequence[Result],
    probes: Mapping[int, Result],
    points: np.ndarray,
    with_ends: Sequence[str],
) -> list[Result]:
    """Each of the `coarse` runs at zero cell size. `probes` are the extrapolated runs, by their place among them.

    The outputs named in `with_ends` get an interval. It holds the probes' own, and what the learnt ratio may miss.
    For a temperature, the ratio is that of the change that the part makes.
    """
    counted = {each.name for each in part.outputs if each.datum}
    datums = [
        {name: _datum(part, name, run.inputs | run.outputs) for name in run.outputs if run.good and name in counted}
        for run in coarse
    ]
    changes = _correct_ratios(
        [_shifted(run, datum, -1) for run, datum in zip(coarse, datums, strict=True)],
        {at: _shifted(probe, datums[at], -1) for at, probe in probes.items()},
        points,
        with_ends,
    )
    return [_shifted(run, datum, 1) for run, datum in zip(changes, datums, strict=True)]


def _shifted(run: Result, datums: Mapping[str, float], sign: int) -> Result:
    shifts = {name + end: sign * datum for name, datum in datums.items() for end in ("", "_lower", "_upper")}
    return replace(run, outputs=run.outputs | {n: run.outputs[n] + by for n, by in shifts.items() if n in run.outputs})


def _correct_ratios(
    coarse: Sequence[Result], probes: Mapping[int, Result], points: np.ndarray, with_ends: Sequence[str]
) -> list[Result]:
    learnt = [at for at, run in enumerate(coarse) if run.good and at not in probes]
    factors, doubts = _learn(coarse, probes, points, learnt, with_ends) if learnt else ({}, {})
    results = [replace(run, fidelity=EXTRAPOLATED) for run in coarse]
    for at, probe in probes.items():
        dropped = [name for name in probe.outputs if is_end(name, probe.outputs) and name[:-6] not in with_ends]
        results[at] = replace(
            results[at],
            outputs={name: value for name, value in probe.outputs.items() if name not in dropped},
            curves=probe.curves,
            warnings=probe.warnings,
            cpu_seconds=coarse[at].cpu_seconds + probe.cpu_seconds,
        )
    for row, at in enumerate(learnt):
        outputs = {
            name: value * factors[name][row] if name in factors else value for name, value in coarse[at].outputs.items()
        }
        halves = {name: abs(outputs[name]) * doubts[name] for name in with_ends if name in doubts and name in outputs}
        curves = {name: _corrected_curve(name, values, coarse, probes) for name, values in coarse[at].curves.items()}
        results[at] = replace(results[at], outputs=with_interval(outputs, halves), curves=curves)
    return results


def _learn(
    coarse: Sequence[Result], probes: Mapping[int, Result], points: np.ndarray, learnt: list[int], main: Sequence[str]
) -> tuple[dict[str, list[float]], dict[str, float]]:
    """For each output, its factor at each of the `learnt` designs, and the half-width of its interval as a fraction."""
    ratios: dict[str, dict[int, float]] = {}
    points = np.column_stack([points, *_strengths(coarse, main)])
    for at, probe in probes.items():
        for name, value in coarse[at].outputs.items():
            if not is_diagnostic(name) and value * probe.outputs.get(name, 0) > 0:
                ratios.setdefault(name, {})[at] = math.log(probe.outputs[name] / value)
    whole = [list(ratios[name].values()) for name in dict.fromkeys(main) if len(ratios.get(name, ())) == len(probes)]
    shared = Smoother.chosen(points[list(probes)], np.transpose(whole or [[0.0] * len(probes)]))
    factors, doubts = {}, {}
    for name, known in ratios.items():
        if len(known) > 1:
            smoother, values = replace(shared, points=points[list(known)]), np.array([list(known.values())]).T
            factors[name] = np.exp(smoother.predict(values, points[learnt])[:, 0]).tolist()
            own = [(half_width(probes[at].outputs, name) or 0.0) / probes[at].outputs[name] for at in known]
            doubts[name] = math.hypot(float(smoother.half_width(values)[0]), math.sqrt(np.mean(np.square(own))))
    return factors, doubts


def _strengths(runs: Sequence[Result], names: Sequence[str]) -> list[np.ndarray]:
    """The logarithms of the first three outputs, scaled to 0..1. A stronger flow often has a larger grid error."""
    found = []
    for name in list(dict.fromkeys(names))[:3]:
        values = np.array([abs(run.outputs.get(name, 0.0)) if run.good else 0.0 for run in runs])
        known = values[values > 0]
        if known.size and known.max() > known.min():
            found.append(np.log(np.maximum(values, known.min()) / known.min()) / np.log(known.max() / known.min()))
    return found


def _corrected_curve(
    name: str, values: list[float], coarse: Sequence[Result], probes: Mapping[int, Result]
) -> list[float]:
    """By the probes' mean ratio: point by point where they have as many points, and else that of the whole curve."""
    pairs = [(probe.curves[name], coarse[at].curves[name]) for at, probe in probes.items() if name in probe.curves]
    if not pairs:
        return values
    alike = all(len(fine) == len(rough) == len(values) for fine, rough in pairs)
    after, before = (np.abs(side if alike else np.concatenate(side)).sum(axis=0) for side in zip(*pairs, strict=True))
    return [float(each) for each in np.array(values) * (after + 1e-300) / (before + 1e-300)]
