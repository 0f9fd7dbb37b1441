"""The root of a function of one number, without the half second that importing SciPy's takes."""

from __future__ import annotations

from collections.abc import Callable

from ..physics.arrays import quiet


def root(function: Callable[[float], float], low: float, high: float) -> float:
    """The zero of a function whose sign differs at `low` and `high`, by the Illinois form of false position.

    Trial values raise no warning of a correlation's range.

    >>> round(root(lambda x: x**3 - 2, 0.0, 5.0), 8)
    1.25992105
    """
    with quiet():
        at_low, at_high = function(low), function(high)
        if at_low == 0 or at_high == 0:
            return low if at_low == 0 else high
        if (at_low > 0) == (at_high > 0):
            raise RuntimeError(f"the hand calculation has no solution between {low:g} and {high:g}")
        tolerance = 1e-11 * max(abs(low), abs(high))
        for _ in range(200):
            trial = high - at_high * (high - low) / (at_high - at_low)
            value = function(trial)
            if value == 0 or abs(trial - high) < tolerance:
                return float(trial)
            low, at_low = (high, at_high) if (value > 0) != (at_high > 0) else (low, at_low / 2)
            high, at_high = trial, value
    raise RuntimeError("the hand calculation's iteration did not settle")
