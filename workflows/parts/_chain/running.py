"""One design of a chain: the loop by hand, corrected by the better methods, then the outputs' intervals."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from ...core.result import Result, after
from .loop import Loop, Pass
from .methods import Correction, by_hand
from .stage import Stage

Method = tuple[Callable[[Result], Correction], float]
"""What corrects a stage's hand result, and by what fraction the stage's inputs may move before it must run again."""
_MOST_ROUNDS = 8


def run(loop: Loop, methods: Mapping[str, Method], outputs: Sequence[str], bounded: Sequence[str]) -> Result:
    """`methods` are by the name of their stage; other stages are by hand. `bounded` outputs get intervals."""
    stages = [step for step in loop.steps if isinstance(step, Stage)]
    closed, factors = loop.close({}), dict[str, float]()
    found: dict[str, Correction] = {}
    spent = [Result({})]

    def stale(name: str) -> bool:
        return name not in found or _drift(found[name].result, closed.by_hand[name]) > methods[name][1]

    for _ in range(_MOST_ROUNDS):
        for name in filter(stale, methods):
            found[name] = correction = methods[name][0](closed.by_hand[name])
            spent.append(result := correction.result)
            if not result.good:
                reason = f"in the stage {name}, {result.reason}"
                return replace(after(spent), outputs={}, curves={}, history={}, iteration_error={}, reason=reason)
            factors |= correction.factors
            closed = loop.close(factors, closed)
        if not (unsettled := list(filter(stale, methods))):
            break

    errors, notes = dict[str, float](), []
    for stage in stages:
        estimate = closed.by_hand[stage.name]
        correction = found.get(stage.name) or by_hand(stage, estimate)
        drift = _drift(correction.result, estimate)
        errors |= {name: math.hypot(error, drift) for name, error in correction.errors.items()}
        notes += [f"{stage.name}: {warning}" for warning in correction.result.warnings]
    ends, gaps = _intervals(loop, closed, factors, errors, [name for name in bounded if name in closed.state])
    cost = after(spent)
    return Result(
        {name: float(closed.state[name]) for name in outputs if name in closed.state} | ends,
        list(dict.fromkeys([*closed.warnings, *notes, *gaps])),
        status="unsettled" if unsettled else cost.status,
        reason=f"the inputs of the stage {unsettled[0]} still move after {_MOST_ROUNDS} runs" if unsettled else "",
        iterations=cost.iterations,
        cpu_seconds=cost.cpu_seconds,
        solver_seconds=cost.solver_seconds,
    )


def _drift(then: Result, now: Result) -> float:
    """The largest fraction by which one of a stage's inputs has changed."""
    changed = [(then.inputs[name], value) for name, value in now.inputs.items() if then.inputs[name] != value]
    return max((math.inf if isinstance(a, str) else abs(a - b) / max(abs(a), abs(b)) for a, b in changed), default=0.0)


def _intervals(
    loop: Loop, closed: Pass, factors: Mapping[str, float], errors: Mapping[str, float], outputs: Sequence[str]
) -> tuple[dict[str, float], list[str]]:
    """Move each reading to either end of its error, close the loop again, and add the changes in squares."""
    squares = {f"{name}_{end}": 0.0 for name in outputs for end in ("lower", "upper")}
    notes = []
    for reading, error in errors.items():
        moved = []
        for factor in (1 + error, 1 / (1 + error)) if error else ():
            try:
                moved.append(loop.close({**factors, reading: factors.get(reading, 1.0) * factor}, closed, 2e-3).state)
            except ValueError as refusal:
                notes.append(f"the intervals are too narrow: within the error of {reading}, {refusal}")
        for name in outputs:
            changes = [0.0, *(state[name] - closed.state[name] for state in moved)]
            squares[f"{name}_lower"] += min(changes) ** 2
            squares[f"{name}_upper"] += max(changes) ** 2
    ends = {
        f"{name}_{end}": float(closed.state[name] + sign * math.sqrt(squares[f"{name}_{end}"]))
        for name in outputs
        for end, sign in (("lower", -1), ("upper", 1))
    }
    return ends, notes
