"""A correlation's constants, fitted again to the runs, with confidence intervals."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..core.formula import Constant, Formula, parse_formula
from .comparison import Comparison, Run

_LEAST_LEVERAGE = 0.01
"""A constant is held unless doubling it would move the runs by this fraction in a way that the others cannot."""
_SPARE_RUNS = 2
_ORIGINAL = "original"


@dataclass(frozen=True)
class Fitted:
    """`lower` and `upper` bound the 95 % interval. They are None for a constant that the runs cannot determine."""

    original: float
    value: float
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True)
class Refit:
    """The intervals come from the runs' scatter alone. An error that all runs share, within their band, is on top."""

    equation: str
    constants: dict[str, Fitted]
    rms: float
    """The scatter that is left, as a fraction; of the linearised quantity, if the comparison has one."""
    runs: int


def refit(comparison: Comparison, runs: Sequence[Run], observed: Sequence[float]) -> Refit | None:
    """Least squares on logarithms. A method without constants of its own gets a multiplier. None for too few runs."""
    from scipy import optimize, stats

    formula, rows, targets = _problem(comparison, runs, observed)
    usable = [at for at, row in enumerate(rows) if targets[at] > 0 and 0 < formula(row) < math.inf]
    if len(usable) <= _SPARE_RUNS:
        return None
    original = np.array([constant.value for constant in formula.constants])
    is_exponent = np.array([constant.exponent for constant in formula.constants])

    def constants(steps: np.ndarray) -> np.ndarray:
        """Factors move in logarithms, so they and their intervals keep their sign."""
        return original * np.where(is_exponent, 1 + steps, np.exp(steps.clip(-50, 50)))

    def residuals(steps: np.ndarray) -> np.ndarray:
        values = constants(steps).tolist()
        ratios = np.array([formula(rows[at], values) / targets[at] for at in usable])
        return np.log(np.nan_to_num(ratios, nan=1e-9).clip(1e-9, 1e9))

    slopes = np.atleast_2d(optimize.approx_fprime(np.zeros(len(original)), residuals, 1e-6))
    free = _determined(slopes, most=len(usable) - _SPARE_RUNS, order=np.argsort(is_exponent, kind="stable").tolist())
    if not free:
        return None
    spread = np.eye(len(original))[:, free]
    fit = optimize.least_squares(lambda steps: residuals(spread @ steps), np.zeros(len(free)))
    if not fit.success:
        return None
    spare = len(usable) - len(free)
    deviations = np.sqrt(np.diag(np.linalg.pinv(fit.jac.T @ fit.jac)) * (fit.fun @ fit.fun) / spare)
    margin = spread @ deviations * stats.t.ppf(0.975, spare)
    best, ends = constants(spread @ fit.x), np.sort([constants(spread @ fit.x + side * margin) for side in (-1, 1)], 0)
    fitted = {
        name: Fitted(float(original[at]), float(best[at]), *(ends[:, at].tolist() if at in free else ()))
        for at, name in enumerate(_names(formula.constants))
    }
    left = f"linearised {comparison.output}" if comparison.linearise and comparison.constants else comparison.output
    rms = float(np.sqrt(np.mean(np.expm1(fit.fun) ** 2)))
    return Refit(f"{left} = {formula.written(best.tolist())}", fitted, rms, len(usable))


def _problem(
    comparison: Comparison, runs: Sequence[Run], observed: Sequence[float]
) -> tuple[Formula, list[Mapping[str, float]], Sequence[float]]:
    """What to fit, its variables in each run, and what it should give."""
    if comparison.formula and comparison.formula[0].constants:
        formula, variables = comparison.formula
        return formula, [variables(run) for run in runs], observed
    if not comparison.constants:
        return parse_formula(f"1.0 * {_ORIGINAL}"), [{_ORIGINAL: comparison.predict(run)} for run in runs], observed
    symbols = {name: re.sub(r"\W", "_", name) for name in comparison.constants if name != "factor"}
    powers = [f"{symbol}^{float(comparison.constants[name])}" for name, symbol in symbols.items()]
    formula = parse_formula(" ".join([str(float(comparison.constants["factor"])), *powers]))
    groups = [comparison.groups(run) for run in runs]
    rows: list[Mapping[str, float]] = [{symbol: each[name] for name, symbol in symbols.items()} for each in groups]
    return formula, rows, [comparison.linearise(value) for value in observed] if comparison.linearise else observed


def _determined(slopes: np.ndarray, *, most: int, order: list[int]) -> list[int]:
    """The constants, taken in `order`, whose effect on the runs differs from that of those before them."""
    free: list[int] = []
    for at in order:
        column = slopes[:, at]
        if free:
            column = column - slopes[:, free] @ np.linalg.lstsq(slopes[:, free], column)[0]
        if len(free) < most and np.sqrt(np.mean(column**2)) >= _LEAST_LEVERAGE:
            free.append(at)
    return free


def _names(constants: Sequence[Constant]) -> list[str]:
    names: list[str] = []
    for constant in constants:
        role = f"{constant.base} exponent".strip() if constant.exponent else "factor"
        taken = sum(name == role or name.startswith(f"{role} ") for name in names)
        names.append(f"{role} {taken + 1}" if taken else role)
    return names
