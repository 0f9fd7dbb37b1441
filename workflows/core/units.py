"""Numbers and ranges as people type them: ``35 mm``, ``670degC``, ``0,035``, ``500:700degC``."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

from ...surrogate.tables._units import convert as convert

_NUMBER = re.compile(r"([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL)
_HEADER = re.compile(r"(.+?)\s*(?:\[(.*)\]|\((.*)\)|,(.*))")
_WIDEST = 100
"""If a shared unit would make one end of a range this many times the other, the user hardly meant to share it."""


def _split(text: str) -> tuple[float, str]:
    match = _NUMBER.fullmatch(" ".join(text.replace("−", "-").split()))
    if not match:
        raise ValueError(f"{text!r} is not a number")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", match[1]):
        raise ValueError(f"the comma in {text!r} may mark decimals or thousands; use a point or leave it out")
    return float(match[1].replace(",", ".")), match[2]


def parse_quantity(text: str, target: str, *, difference: bool = False) -> float:
    """Read a number with an optional unit, and return it in `target`. A bare number is in `target` already.

    With `difference`, the quantity is a difference of temperatures.

    >>> parse_quantity("250 degC", "K"), parse_quantity("250 degC", "K", difference=True)
    (523.15, 250.0)
    """
    number, unit = _split(text)
    value = convert(number, unit or target, target, difference=difference)
    if not math.isfinite(value):
        raise ValueError(f"{text!r} is not a finite number")
    return value


def split_range(text: str) -> list[str]:
    """The two ends of ``low:high`` or ``low..high``, or the one value of any other text."""
    return [end.strip() for end in re.split(r":|\.{2,3}|…", text, maxsplit=1)]


def share_unit(values: Sequence[object], target: str) -> list[object]:
    """The ends of a range, or a list of levels, with a unit that is written only once given to all of them.

    A bare number stays in `target` if it fits the others only that way, as in ``0.02:35mm``.

    >>> share_unit(["500", "700degC"], "K"), share_unit([0.02, "35 mm"], "m")
    (['500.0 degC', '700degC'], [0.02, '35 mm'])
    """
    try:
        pairs = [_split(str(value)) for value in values]
    except ValueError:
        return list(values)  # Parsing each value gives the message.
    units = {unit for _, unit in pairs if unit}
    if not units or all(unit for _, unit in pairs):
        return list(values)
    if len(units) > 1:
        raise ValueError("the values have different units, and some have none; write a unit after each")
    (shared,) = units
    try:
        zero = convert(0, shared, target)
    except ValueError:
        return list(values)
    if zero == 0:  # A scale of temperature is always shared.
        apart = [convert(number, unit or target, target) for number, unit in pairs]
        together = [number for number, _ in pairs]
        in_order = apart == sorted(apart)
        if _width(apart) < _width(together) >= _WIDEST and (in_order or len(pairs) > 2):
            return list(values)
        if in_order and together != sorted(together):
            return list(values)
    return [value if unit else f"{number!r} {shared}" for value, (number, unit) in zip(values, pairs, strict=True)]


def _width(values: Sequence[float]) -> float:
    sizes = [abs(value) for value in values if value] or [1.0]
    return max(sizes) / min(sizes)


def with_unit(value: float, unit: str) -> str:
    """Write `value` to four significant figures, followed by its unit."""
    digits = f"{value:.0f}" if 1e4 <= abs(value) < 1e7 else f"{value:.4g}"
    return f"{digits} {unit}".rstrip()


def split_header(header: str) -> tuple[str, str]:
    """The name and the unit of a column headed ``plate_width [mm]``, ``plate_width (mm)`` or ``plate_width, mm``."""
    split = _HEADER.fullmatch(header)
    return (split[1], (split[2] or split[3] or split[4] or "").strip()) if split else (header, "")
