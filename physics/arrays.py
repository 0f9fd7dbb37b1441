"""What the functions of this package take and give, and how they say that they were used outside their range."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np

Values = Any
"""A number or a NumPy array. Arguments broadcast, and numbers in give a number out."""

_QUIET = ContextVar("quiet", default=False)


class OutOfRangeWarning(UserWarning):
    """A method was used outside the range that its source supports. `variable` and `bound` say where."""

    def __init__(self, message: str, variable: str = "", bound: float = math.nan) -> None:
        super().__init__(message)
        self.variable = variable
        self.bound = bound


def extremes(values: Values) -> tuple[float, float]:
    """Return the least and the greatest of `values`. NaN is left out.

    >>> [float(each) for each in extremes([3.0, math.nan, 1.0])]
    [1.0, 3.0]
    """
    if isinstance(values, float | int):
        return values, values
    array = np.asarray(values, dtype=float)
    return np.fmin.reduce(array, axis=None, initial=math.inf), np.fmax.reduce(array, axis=None, initial=-math.inf)


def warn_outside(method: str, variable: str, values: Values, limits: tuple[float, float]) -> None:
    """Give an `OutOfRangeWarning` for each of `limits` that `values` cross. It names `method` and `variable`."""
    if _QUIET.get():
        return
    least, greatest = extremes(values)
    for crossed, value, side, bound in (
        (least < limits[0], least, "below its lower", limits[0]),
        (greatest > limits[1], greatest, "above its upper", limits[1]),
    ):
        if crossed:
            message = f"{method}: {variable} = {value:.5g} is {side} bound of {bound:g}"
            warnings.warn(OutOfRangeWarning(message, variable, bound), stacklevel=3)


@contextmanager
def quiet() -> Iterator[None]:
    """Switch off the warnings of ranges inside a ``with`` block, for the trial values of an iteration."""
    before = _QUIET.set(True)
    try:
        yield
    finally:
        _QUIET.reset(before)


def settle(improve: Callable[[Values], Values], guess: Values, *, tolerance: float = 1e-6) -> Values:
    """Repeat `improve` until it changes no value by more than `tolerance`. Only the last pass warns of ranges.

    >>> round(settle(lambda x: (x + 2 / x) / 2, 1.0), 5)
    1.41421
    """
    with quiet():
        for _ in range(200):
            previous, guess = guess, improve(guess)
            if not extremes(abs(guess - previous))[1] > tolerance:
                break
        else:
            raise RuntimeError("the hand calculation's iteration did not settle")
    return improve(guess)
