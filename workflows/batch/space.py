"""How one parameter is varied: over a range, or among listed values."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..core.component import Component
from ..core.parameters import Parameter, Value
from ..core.toml_table import Fields
from ..core.units import split_range

GRID_LEVELS = 3


@dataclass(frozen=True)
class Range:
    """Any value from `low` to `high`, in the parameter's unit. With `log`, samples are even in the logarithm."""

    low: float
    high: float
    log: bool = False
    integer: bool = False
    levels: int | None = None
    """How many values a grid takes from it."""

    def at(self, fraction: float) -> Value:
        """The value at `fraction` of the way. Uniform fractions give each whole number its fair share."""
        margin = 0.5 if self.integer else 0.0
        return self._tidy(self._between(self.low - margin, self.high + margin, fraction))

    def position(self, value: Value) -> float:
        scale = math.log if self.log else float
        return (scale(float(value)) - scale(self.low)) / (scale(self.high) - scale(self.low))

    def holds(self, value: Value) -> bool:
        return self.low <= float(value) <= self.high

    def grid(self, levels: int) -> tuple[Value, ...]:
        steps = (self.levels or levels) - 1
        inner = [self._tidy(self._between(self.low, self.high, step / steps), 12) for step in range(1, steps)]
        return tuple(dict.fromkeys([self.low, *inner, self.high]))

    def _between(self, low: float, high: float, fraction: float) -> float:
        return low * (high / low) ** fraction if self.log else low + fraction * (high - low)

    def _tidy(self, value: float, digits: int = 6) -> Value:
        """Round a value so that it is easy to read and to type again, and is the same on every machine."""
        scale = min(value, self.high - self.low) if self.log else self.high - self.low
        rounded = round(value) if self.integer else round(value, digits - math.floor(math.log10(scale)))
        return min(max(rounded, self.low), self.high)


@dataclass(frozen=True)
class Levels:
    """One of the listed `values`."""

    values: tuple[Value, ...]

    def at(self, fraction: float) -> Value:
        return self.values[min(int(fraction * len(self.values)), len(self.values) - 1)]

    def position(self, value: Value) -> float:
        return (self.values.index(value) + 0.5) / len(self.values)

    def holds(self, value: Value) -> bool:
        return value in self.values

    def grid(self, levels: int) -> tuple[Value, ...]:
        return self.values


Axis = Range | Levels


def parse_axes(part: Component, vary: Mapping[str, object]) -> dict[str, Axis]:
    """Read a study's ``[vary]`` table. The result's keys are the parameters' declared names."""
    axes: dict[str, Axis] = {}
    for name, raw in vary.items():
        parameter = part.parameter(name)
        if parameter.name in axes:
            raise ValueError(f"{parameter.name} is varied twice; remove one line")
        axes[parameter.name] = parse_axis(parameter, raw)
    return axes


def axis_to_data(axis: Axis) -> dict[str, object]:
    """The axis as a study file would spell it out."""
    if isinstance(axis, Levels):
        return {"values": list(axis.values)}
    return {"min": axis.low, "max": axis.high, "log": axis.log} | ({"levels": axis.levels} if axis.levels else {})


def parse_axis(parameter: Parameter, raw: object) -> Axis:
    """Read ``[low, high]``, ``"low:high"``, a longer list of values, or a table with ``min`` and ``max``."""
    if isinstance(raw, str) and parameter.numeric:
        raw = ends if len(ends := split_range(raw)) == 2 else raw
    if isinstance(raw, Range | Levels):
        raw = axis_to_data(raw)
    if isinstance(raw, Mapping):
        fields = Fields(raw, ("min", "max", "log", "levels", "values"), f"vary.{parameter.name}")
        if "values" in fields and len(raw) == 1:
            return _levels(parameter, fields.items("values"))
        if "values" not in fields and "min" in fields and "max" in fields and parameter.numeric:
            levels = fields.count("levels", least=2, most=100_000)
            return _range(parameter, fields["min"], fields["max"], fields.switch("log", False), levels)
    elif isinstance(raw, Sequence) and not isinstance(raw, str) and len(raw) >= 2:
        return _range(parameter, raw[0], raw[1]) if len(raw) == 2 and parameter.numeric else _levels(parameter, raw)
    raise ValueError(
        f"{parameter.name}: cannot vary it by {raw!r}; write [low, high] or {{ values = [a, b, c] }}, "
        "or put a single value under [fixed]"
    )


def _range(parameter: Parameter, first: object, last: object, log: bool = False, levels: int | None = None) -> Range:
    low, high = parameter.parse_all([first, last])
    assert not isinstance(low, str) and not isinstance(high, str)
    if low == high:
        raise ValueError(f"{parameter.name}: both ends of the range are {first}; widen it, or put it under [fixed]")
    if low > high:
        raise ValueError(f"{parameter.name}: the range runs from {first} down to {last}; write [low, high]")
    if not math.isfinite(high - low):
        raise ValueError(f"{parameter.name}: the range is too wide to sample; narrow it")
    if log and low <= 0:
        raise ValueError(f"{parameter.name}: a logarithmic range must start above 0, not at {first}")
    return Range(low, high, log, parameter.integer, levels)


def _levels(parameter: Parameter, raw: Sequence[object]) -> Levels:
    values = tuple(dict.fromkeys(parameter.parse_all(raw)))
    if len(values) < 2:
        raise ValueError(f"{parameter.name}: give at least two different values, or put it under [fixed]")
    return Levels(values)
