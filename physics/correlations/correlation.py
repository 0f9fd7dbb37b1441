"""A correlation: a function of dimensionless groups that carries its own definitions, range and source."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Values, extremes, warn_outside


@dataclass(frozen=True, eq=False, kw_only=True)
class Correlation:
    """A formula with its range and source. Call it as you would `function`.

    Outside `ranges` it still answers, and gives an `OutOfRangeWarning`.

    >>> from boilerlab.physics.correlations import gnielinski
    >>> round(float(gnielinski(1e4, 0.7)), 1), bool(gnielinski.covers(1e3, 0.7))
    (29.8, False)
    """

    name: str
    quantity: str
    """What it gives, such as ``nusselt`` or ``friction_factor``."""
    equation: str
    function: Callable[..., Values]
    length: str
    velocity: str
    temperature: str
    """At which the properties are taken."""
    ranges: Mapping[str, tuple[float, float]]
    """Bounds on the arguments, by name."""
    stated_error: float | None
    """As a fraction, or None where the source states none."""
    source: str
    notes: str = ""
    constants: Mapping[str, float] = field(default_factory=dict)
    """For a power law: ``factor``, and each argument's exponent."""

    @cached_property
    def arguments(self) -> tuple[str, ...]:
        return tuple(inspect.signature(self.function).parameters)

    def __call__(self, *args: Any, **kwargs: Any) -> Values:
        named = self._named(args, kwargs)
        for name, values in named.items():
            if not isinstance(values, str) and extremes(values)[0] <= 0:
                raise ValueError(f"{self.name}: {name} = {extremes(values)[0]:g} is impossible; give a number above 0")
        value = self.function(**named)
        for name, limits in self.ranges.items():
            if name in named:
                warn_outside(self.name, name, named[name], limits)
        return value

    def covers(self, *args: Any, **kwargs: Any) -> Values:
        """Whether each point lies inside `ranges`."""
        inside = np.True_
        for name, values in self._named(args, kwargs).items():
            if name in self.ranges:
                inside = inside & (values >= self.ranges[name][0]) & (values <= self.ranges[name][1])
        return inside

    def _named(self, args: tuple[Any, ...], kwargs: dict[str, Any]) -> dict[str, Any]:
        if len(args) > len(self.arguments) or not kwargs.keys() <= set(self.arguments[len(args) :]):
            raise TypeError(f"{self.name} takes {', '.join(self.arguments)}, each once")
        named = dict(zip(self.arguments, args, strict=False)) | kwargs
        return {
            name: value if isinstance(value, str | float | int) else np.asarray(value, dtype=float)
            for name, value in named.items()
            if value is not None
        }


def correlation(**description: Any) -> Callable[[Callable[..., Values]], Correlation]:
    """A decorator that turns a function into a `Correlation`. `description` gives its other fields."""
    return lambda function: Correlation(function=function, **description)


def power_law(factor: float, reynolds: float, prandtl: float | None = None, /, **description: Any) -> Correlation:
    """Make the correlation factor · Re^reynolds · Pr^prandtl. `description` gives its other fields."""
    constants = {"factor": factor, "reynolds": reynolds}
    equation = f"{'Nu' if description['quantity'] == 'nusselt' else 'f'} = {factor:g} Re^{reynolds:g}"
    m, n = reynolds, prandtl
    if n is None:
        return Correlation(
            function=lambda reynolds: factor * reynolds**m, equation=equation, constants=constants, **description
        )
    return Correlation(
        function=lambda reynolds, prandtl: factor * reynolds**m * prandtl**n,
        equation=f"{equation} Pr^{n:g}",
        constants=constants | {"prandtl": n},
        **description,
    )
