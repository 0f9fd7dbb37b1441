"""The discretisation error of a value found on three meshes.

The order, the extrapolated value and the grid-convergence index (GCI) follow the procedure of Celik et al. (2008). It
assumes a smooth approach to a limit, so the answer also says how the values behave, and gives a cautious `uncertainty`.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

_SAFETY = 1.25
_SAFETY_WITHOUT_ORDER = 3.0
_SCHEME_ORDER = 2.0
_LEAST_ORDER = 0.5
_ORDERS = (1e-6, 100.0)
_LEAST_RATIO = 1.3


@dataclass(frozen=True, kw_only=True)
class GridConvergence:
    """Errors are fractions. What three such values cannot tell is ``None``."""

    values: tuple[float, ...]
    """Finest first."""
    convergence: str
    """``monotonic``, ``oscillatory``, ``divergent``, or ``unchanged`` within the iteration error."""
    order: float | None = None
    extrapolated: float | None = None
    gci: float | None = None
    """Of the fine mesh, at the observed order."""
    uncertainty: float
    """Of the fine mesh: the GCI where the values behave well, and a rule of thumb where they do not."""
    coarse_error: float | None = None
    """The coarse mesh's value over the extrapolated one, less 1."""
    warnings: list[str] = field(default_factory=list)


def grid_convergence(cells: Sequence[float], values: Sequence[float], dim: int) -> GridConvergence:
    """From the cell counts and values of three meshes in `dim` dimensions, finest first."""
    for name, numbers in (("cells", cells), ("values", values)):
        if len(numbers) != 3 or not all(map(math.isfinite, numbers)):
            raise ValueError(f"{name}: give three finite numbers, the finest mesh first")
    if dim not in (1, 2, 3):
        raise ValueError(f"dim: {dim} is not a choice; use 1, 2 or 3")
    if not 1e15 > cells[0] > cells[1] > cells[2] >= 1:
        raise ValueError("cells: give three different counts of 1 or more, the finest mesh first; values in that order")
    ratios = ((cells[0] / cells[1]) ** (1 / dim), (cells[1] / cells[2]) ** (1 / dim))
    return extrapolate(values, ratios)


def extrapolate(values: Sequence[float], ratios: tuple[float, float], noise: float = 0.0) -> GridConvergence:
    """`ratios` are the cell sizes, medium over fine and coarse over medium; `noise` is the iteration error."""
    fine, medium, coarse = values = tuple(map(float, values))
    scale = abs(fine) or max(map(abs, values)) or 1.0
    spread, last_step = (max(values) - min(values)) / scale, abs(medium - fine) / scale
    if spread <= noise:
        found = GridConvergence(
            values=values, convergence="unchanged", extrapolated=fine, gci=spread, uncertainty=noise
        )
    elif fine == medium:
        note = "the two finer meshes agree exactly, so the order is unknown; give more digits if there are any"
        found = GridConvergence(
            values=values, convergence="monotonic", extrapolated=fine, gci=0.0, uncertainty=spread / 2, warnings=[note]
        )
    elif (order := _order((coarse - medium) / (medium - fine), ratios)) is None:
        note = (
            f"the steps between meshes do not shrink, so there is no order and no GCI; the values span {spread:.2%}, "
            "and the uncertainty, three times that, is a rule of thumb"
        )
        found = GridConvergence(
            values=values, convergence="divergent", uncertainty=_SAFETY_WITHOUT_ORDER * spread, warnings=[note]
        )
    else:
        found = _converging(values, ratios[0], order, scale)
        if last_step < 3 * noise:
            found.warnings.append("the last step is near the iteration error, which blurs the order")
    if min(ratios) < _LEAST_RATIO:
        found.warnings.append(f"a refinement ratio of {min(ratios):.2f} is small; the method wants {_LEAST_RATIO}")
    if fine == 0 and spread:
        found.warnings.append("the fine mesh's value is 0, so the errors are fractions of the largest value")
    return replace(
        found,
        uncertainty=max(found.uncertainty, noise),
        coarse_error=coarse / found.extrapolated - 1 if found.extrapolated else None,
    )


def _converging(values: tuple[float, ...], ratio: float, order: float, scale: float) -> GridConvergence:
    fine, medium, coarse = values

    def remaining(power: float) -> float:
        shrinking = ratio**-power
        return (fine - medium) * shrinking / (1 - shrinking)

    uncertainty, notes = _SAFETY * abs(remaining(min(order, _SCHEME_ORDER))) / scale, []
    oscillatory, spread = (coarse > medium) != (medium > fine), (max(values) - min(values)) / scale
    if oscillatory:
        uncertainty = max(uncertainty, spread / 2)
        notes.append("the values oscillate, so the order and the extrapolated value are doubtful; use the uncertainty")
    elif order > 1.25 * _SCHEME_ORDER:
        notes.append(
            f"order {order:.1f} is more than second-order schemes give, so the true error may be larger than the GCI"
        )
    elif order < _LEAST_ORDER:
        # The index has no bound as the order nears 0, yet such values are no worse than ones that diverge.
        uncertainty = min(uncertainty, _SAFETY_WITHOUT_ORDER * spread)
        notes.append(
            f"order {order:.2f} is low: these meshes may be too coarse to extrapolate from; "
            "the uncertainty is at most three times the values' span, a rule of thumb"
        )
    return GridConvergence(
        values=values,
        convergence="oscillatory" if oscillatory else "monotonic",
        order=order,
        extrapolated=fine + remaining(order),
        gci=_SAFETY * abs(remaining(order)) / scale,
        uncertainty=uncertainty,
        warnings=notes,
    )


def _order(growth: float, ratios: tuple[float, float]) -> float | None:
    """The order at which the first step would be `growth` times the second, if there is a positive one."""
    from scipy.optimize import brentq

    sign, (finer, coarser) = math.copysign(1, growth), ratios

    def excess(order: float) -> float:
        expected = order * math.log(coarser) + math.log((1 - sign * coarser**-order) / (1 - sign * finer**-order))
        return expected - math.log(abs(growth))

    if growth == 0 or excess(_ORDERS[0]) >= 0:
        return None
    return float(brentq(excess, *_ORDERS)) if excess(_ORDERS[1]) > 0 else _ORDERS[1]
