"""A correlation's constants, fitted again to the runs, with confidence intervals."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..core.component import Component
from ..core.formula import Formula, parse_formula
from ..reports._temperatures import datum_of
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
    """A method with new constants. The intervals hold only the scatter of the runs, and not their band."""

    equation: str
    constants: dict[str, Fitted]
    rms: float
    """The scatter that is left, as a fraction of the equation's left side or, for a temperature, of its change."""
    runs: int
    symbols: dict[str, str] = field(default_factory=dict)
    """What each name in `equation` stands for, with its unit. Pure numbers such as Re are left out."""


def refit(comparison: Comparison, runs: Sequence[Run], observed: Sequence[float], part: Component) -> Refit | None:
    """Fit the constants by least squares on logarithms. It gives None if there are too few runs.

    A method without constants of its own gets a multiplier. For a temperature, the change from its datum is fitted.
    """
    from scipy import optimize, stats

    linearised = bool(comparison.linearise and comparison.constants and not comparison.formula)
    datum = "" if linearised else datum_of(part, comparison.output)
    formula, rows, targets = _problem(comparison, runs, observed, datum)
    zeros = [run[datum] if datum else 0.0 for run in runs]

    def ratio(at: int, values: Sequence[float] | None = None) -> float:
        return (formula(rows[at], values) - zeros[at]) / (targets[at] - zeros[at] or math.nan)

    usable = [at for at in range(len(rows)) if 0 < ratio(at) < math.inf]
    if len(usable) <= _SPARE_RUNS:
        return None
    original = np.array([constant.value for constant in formula.constants])
    is_exponent = np.array([constant.exponent for constant in formula.constants])

    def constants(steps: np.ndarray) -> np.ndarray:
        """Factors move in logarithms, so they and their intervals keep their sign."""
        return original * np.where(is_exponent, 1 + steps, np.exp(steps.clip(-50, 50)))

    def residuals(steps: np.ndarray) -> np.ndarray:
        values = constants(steps).tolist()
        ratios = np.array([ratio(at, values) for at in usable])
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
        for at, name in enumerate(_names(formula))
    }
    left = f"linearise({comparison.output})" if linearised else comparison.output
    units = part.units
    symbols = {name: f"in {units[name]}" for name in formula.variables if units.get(name)}
    if _ORIGINAL in formula.variables:
        symbols[_ORIGINAL] = "the method's own value"
    if linearised:
        symbols["linearise"] = f"the comparison's function of that name, so the right side is not {comparison.output}"
    rms = float(np.sqrt(np.mean(np.expm1(fit.fun) ** 2)))
    return Refit(f"{left} = {formula.written(best.tolist())}", fitted, rms, len(usable), symbols)


def _problem(
    comparison: Comparison, runs: Sequence[Run], observed: Sequence[float], datum: str
) -> tuple[Formula, list[Mapping[str, float]], Sequence[float]]:
    """The formula to fit, its variables in each run, and the values that it should give."""
    if comparison.formula and comparison.formula[0].constants:
        formula, variables = comparison.formula
        return formula, [variables(run) for run in runs], observed
    if datum and not comparison.constants:
        formula = parse_formula(f"{datum} + 1.0 * ({_ORIGINAL} - {datum})")
        return formula, [{_ORIGINAL: comparison.predict(run), datum: run[datum]} for run in runs], observed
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


def _names(formula: Formula) -> list[str]:
    """A name for each constant, such as ``factor``, ``Re exponent`` or ``(length/diameter) exponent``."""
    names: list[str] = []
    for constant in formula.constants:
        bracket = re.search(r"(\w*\([^()]*\)) ?(?:\^|\*\*) ?$", formula.text[: constant.span[0]])
        base = constant.base or (bracket[1] if bracket else "")
        role = f"{base} exponent".strip() if constant.exponent else "factor"
        taken = sum(name == role or name.startswith(f"{role} ") for name in names)
        names.append(f"{role} {taken + 1}" if taken else role)
    return names
