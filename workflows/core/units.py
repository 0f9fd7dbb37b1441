"""Numbers as people type them: ``35 mm``, ``670degC``, ``0,035``."""

from __future__ import annotations

import math
import re
from functools import cache
from typing import Any

_NUMBER = re.compile(r"([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL)
# Only products and quotients of names with one-digit powers reach pint, whose parser also does arithmetic.
_FACTOR = r"\(?(?:[^\W\d]|[°%])+(?:(?:\^|\*\*)?-?\d)?\)?"
_UNIT = re.compile(rf"(?:1?/)?{_FACTOR}(?:(?: ?[*/·] ?| ){_FACTOR}){{0,5}}")
_HEADER = re.compile(r"(.+?)\s*(?:\[(.*)\]|\((.*)\)|,(.*))")
_SPELLINGS = {
    **dict.fromkeys(("c", "°c", "°с", "degc", "° c", "° с", "deg c", "ºc", "℃"), "degC"),
    **dict.fromkeys(("°", "º", "град"), "deg"),
    "f": "degF",
    **{unit.lower(): unit for unit in ("mm", "cm", "m", "m/s", "kg/s", "deg", "K", "Pa", "kPa", "W", "kW", "мм")},
}
"""By their lower case. Prefixes that differ only by case, as in mW and MW, are left to pint."""
_RUSSIAN = {"м": "m", "с": "s", "ч": "h", "сут": "day", "г": "g", "т": "t", "К": "K", "Па": "Pa", "бар": "bar"}
_RUSSIAN |= {"Вт": "W", "Дж": "J", "кал": "cal"}
_RUSSIAN_PREFIXES = {"мк": "u", "м": "m", "с": "c", "к": "k", "М": "M", "Г": "G", "": ""}
_IN_LATIN = {
    prefix + name: latin_prefix + latin
    for prefix, latin_prefix in _RUSSIAN_PREFIXES.items()
    for name, latin in _RUSSIAN.items()
}


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(on_redefinition="ignore")
    registry.define("calorie = 4.1868 * joule = cal")  # the steam-table calorie, as in Gcal/h
    return registry


def _respelled(unit: str) -> str:
    return "degC" if unit == "С" else _SPELLINGS.get(unit.lower(), unit)  # the Russian с is a second


def _for_pint(unit: str) -> str:
    unit = _respelled(unit).replace("²", "2").replace("³", "3").replace("·", "*")
    unit = re.sub(r"[А-я]+", lambda name: _IN_LATIN.get(name[0], name[0]), unit)
    return re.sub(r"(?<=[^\W\d])(-?\d)", r"**\1", unit)


def convert(value: float, unit: str, target: str) -> float:
    """`value` in `unit`, expressed in `target`; an empty unit means a pure number."""
    if unit == target:
        return value
    if len(unit) <= 40 and _UNIT.fullmatch(_respelled(unit)):
        try:
            given = _registry().Quantity(value, _for_pint(unit))
            converted = given.to(_for_pint(target))
            alike = given.to_root_units().units == converted.to_root_units().units  # an angle is no pure number
        except Exception:  # pint's parser raises anything from TokenError to AssertionError
            alike = False
        if alike:
            return float(f"{converted.magnitude:.14g}")  # 35 mm and 0.035 are the same design
    expected = f"a unit that converts to {target}" if target else "no unit"
    raise ValueError(f"cannot use the unit {unit!r}; give {expected}")


def parse_quantity(text: str, target: str) -> float:
    """A number with an optional unit, in `target`. A bare number is taken to be in `target` already."""
    match = _NUMBER.fullmatch(" ".join(text.replace("−", "-").split()))
    if not match:
        raise ValueError(f"{text!r} is not a number")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", match[1]):
        raise ValueError(f"the comma in {text!r} may mark decimals or thousands; use a point or leave it out")
    value = convert(float(match[1].replace(",", ".")), match[2] or target, target)
    if not math.isfinite(value):
        raise ValueError(f"{text!r} is not a finite number")
    return value


def with_unit(value: float, unit: str) -> str:
    """`value` to four figures, with its unit."""
    digits = f"{value:.0f}" if 1e4 <= abs(value) < 1e7 else f"{value:.4g}"
    return f"{digits} {unit}".rstrip()


def split_header(header: str) -> tuple[str, str]:
    """The name and the unit of a column headed ``plate_width [mm]``, ``plate_width (mm)`` or ``plate_width, mm``."""
    split = _HEADER.fullmatch(header)
    return (split[1], (split[2] or split[3] or split[4] or "").strip()) if split else (header, "")
