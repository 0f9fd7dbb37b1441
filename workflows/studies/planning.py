"""Which designs a study runs, given what its folder has solved already.

More samples extend the same sequence. New ranges would move every point of it, so the solved designs that still fit
stay in the plan, and the sequence supplies only the newly opened region and what is missing from the count.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..batch.runner import Runner
from ..batch.sampling import Values, grid_designs, sample_designs
from ..batch.space import Axis, axis_to_data, parse_axes
from ..batch.store import PLAN, digest, read_record, write_record
from ..core._derived import derived_values, rules_of
from .spec import StudySpec


def fresh_designs(spec: StudySpec) -> list[Values]:
    """The plan for an empty folder. Each design holds the varied, the fixed and the derived values."""
    if spec.table or spec.design == "grid":
        rows = spec.table.rows if spec.table else grid_designs(spec.vary, spec.levels)
        return [_whole(spec, row) for row in rows]
    return sample_designs(spec.part, spec.vary, spec.samples, fixed=spec.fixed, seed=spec.seed, method=spec.design)


def plan_designs(spec: StudySpec, fresh: list[Values], runner: Runner) -> list[Values]:
    """The plan for the runner's folder. It is stored there, so that an interruption cannot change it."""
    if spec.design not in ("sobol", "random"):
        return fresh
    path = runner.folder / PLAN
    vary = {name: axis_to_data(axis) for name, axis in spec.vary.items()}
    changing = {*vary, *spec.derived}
    constants = {name: value for name, value in runner.complete(spec.fixed).items() if name not in changing}
    rules = [[name, str(expression)] for name, expression in spec.derived.items()]
    sequence = digest([spec.part.name, spec.design, spec.seed, runner.key({}, spec.fidelity), *rules])
    plan = {"sequence": sequence, "vary": vary, "constants": constants, "samples": spec.samples}
    designs, inherits = fresh, False
    before = _earlier_plan(path)
    if before.get("sequence") == sequence and (
        before["inherits"] or list(before["vary"].items()) != list(vary.items())
    ):
        earlier = [before["constants"] | row for row in before["designs"]]
        fitting = [design for design in earlier if _inside(design, spec.vary, constants) and _allowed(spec, design)]
        fitting = [design | derived_values(spec.part, design) for design in fitting]
        if (before["vary"], before["constants"]) != (vary, constants):
            fitting = [design for design in fitting if runner.key(design, spec.fidelity) in runner.runs]
            covered = parse_axes(spec.part, before["vary"]), before["constants"]
            opened = [design for design in fresh if not _inside(constants | design, *covered)]
        else:
            fitting, opened = fitting[: spec.samples] if spec.samples < before["samples"] else fitting, []
        if fitting:
            kept = [_whole(spec, {name: design[name] for name in vary}) for design in fitting]
            designs, inherits = _fill(kept + opened, fresh, spec.vary), True
    rows = [{name: design[name] for name in vary} for design in designs]
    write_record(path, plan | {"inherits": inherits, "designs": rows})
    return designs


def _whole(spec: StudySpec, varied: Values) -> Values:
    values = varied | dict(spec.fixed)
    return values | derived_values(spec.part, values)


def _allowed(spec: StudySpec, design: Values) -> bool:
    """Whether an earlier design meets the constraints that the study has now."""
    rules = rules_of(spec.part)
    values = rules.complete(design)
    return all(limit.met(limit.left(values), limit.right(values)) for limit in rules.limits)


def _earlier_plan(path: Path) -> dict[str, Any]:
    """The stored plan. A damaged one counts as none."""
    plan = read_record(path) or {}
    kinds = {"vary": dict, "constants": dict, "samples": int, "inherits": bool, "designs": list}
    whole = all(isinstance(plan.get(name), kind) for name, kind in kinds.items())
    return plan if whole and all(isinstance(row, dict) for row in plan["designs"]) else {}


def _inside(design: Values, axes: Mapping[str, Axis], constants: Values) -> bool:
    varied = all(name in design and axis.holds(design[name]) for name, axis in axes.items())
    return varied and constants.items() <= design.items()


def _fill(designs: list[Values], candidates: Sequence[Values], axes: Mapping[str, Axis]) -> list[Values]:
    """Add candidates to `designs`, each in the widest gap, until there are as many designs as `candidates`."""
    import numpy as np
    from scipy.spatial import KDTree

    def positions(rows: Sequence[Values]) -> np.ndarray:
        return np.array([[axis.position(row[name]) for name, axis in axes.items()] for row in rows])

    points = positions(candidates)
    gaps = KDTree(positions(designs)).query(points)[0] ** 2
    designs = list(designs)
    while len(designs) < len(candidates) and gaps[widest := int(gaps.argmax())] > 0:
        designs.append(candidates[widest])
        gaps = np.minimum(gaps, ((points - points[widest]) ** 2).sum(axis=1))
    return designs
