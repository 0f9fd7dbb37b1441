"""Units as engineers write them: ``W/m2K``, ``m s^-1``, ``Nm3/h``, ``Вт/(м2·°С)``.

The spelling is taken apart here. pint is asked only about single names, because its own parser does arithmetic.
"""

from __future__ import annotations

import re
from functools import cache, lru_cache
from typing import Any

_NO_UNIT = ("", "-", "–", "—", "1")
_LONGEST = 40
_PHRASES = [
    (re.compile(pattern, re.IGNORECASE), name)
    for pattern, name in (
        (r"[Δ∆] ?(?:° ?|deg ?)?[CСKК]\b|delta_(?:degC|degree_Celsius)", " delta_degC"),
        (r"[Δ∆] ?(?:° ?|deg ?)?F\b", " delta_degF"),
        (r"(?:°|(?<!delta_)deg(?:rees?)?\.?|град\.?) ?(?:[CС]|celsius)\b|^[oо][CС]$", " degC"),
        (r"(?:°|(?<!delta_)deg(?:rees?)?\.?) ?F\b", " degF"),
        (r"(?:°|deg) ?[KК]\b", " K"),
        (r"mm ?(?:H2O|w\.?[cgs]\.?)|мм\.? ?вод\.? ?ст\.?", "mmWater"),
        (r"in(?:ch)? ?(?:H2O|w\.?[cg]\.?)", "inWater"),
        (r"мм\.? ?рт\.? ?ст\.?", "mmHg"),
        (r"\b[nн]\.?[mм]\^?3", "m3"),  # The parts state every volume of gas at normal conditions.
        (r"\btph\b", "t/h"),
        (r"об/мин", "rpm"),
        (r" per ", "/"),
    )
]
_SIGNS = str.maketrans(
    dict(zip("⁰¹²³⁴⁻−·⋅∙•×º˚", "01234--*****°°", strict=True)) | {"℃": "°C", "℉": "°F", "₂": "2", "\u212a": "K"}
)
_TOKEN = re.compile(r" *(?:(?P<name>[^\W\d]+|[°%‰])(?:(?:\^|\*\*)?(?P<power>-?\d)(?!\d))?|(?P<sign>[-*./()]))")
_GLUED = re.compile(r"(m|м|kg|кг)?(h|ч)?([KCКС])")
"""The end of ``W/mK`` or ``kcal/mhC``."""

_ANY_CASE = {
    name.lower(): name
    for name in ("mm", "cm", "km", "m", "s", "h", "hr", "min", "kg", "t", "deg", "K", "Pa", "kPa", "bar", "W", "kW")
}
_ANY_CASE |= {name.lower(): name for name in ("J", "kJ", "kWh", "kcal", "Gcal", "Btu", "psi", "ft", "lb", "rpm")}
_ANY_CASE |= {"c": "degC", "f": "degF", "°": "deg", "град": "deg", "ton": "t", "tons": "t", "мм": "mm", "квт": "kW"}
"""By their lower case. Prefixes that differ only by case, as in mW and MW, must be written exactly."""
_RUSSIAN = {"м": "m", "с": "s", "г": "g", "т": "t", "л": "l", "Н": "N", "К": "K", "Па": "Pa", "бар": "bar"}
_RUSSIAN |= {"Вт": "W", "Дж": "J", "кал": "cal"}
_RUSSIAN_PREFIXES = {"мк": "u", "м": "m", "с": "c", "д": "d", "к": "k", "М": "M", "Г": "G", "": ""}
_EXACT = {
    prefix + name: latin_prefix + latin
    for prefix, latin_prefix in _RUSSIAN_PREFIXES.items()
    for name, latin in _RUSSIAN.items()
}
_EXACT |= {"ч": "h", "час": "h", "мин": "min", "сек": "s", "сут": "day", "кгс": "kgf", "атм": "atm", "ат": "at"}
_EXACT |= {"С": "degC", "Т": "t", "рад": "rad", "Mpa": "MPa", "MPA": "MPa", "%": "percent", "‰": "permille"}
_ZEROS = {"degC": 273.15, "degF": 459.67 * 5 / 9}
"""The zero of each temperature scale, in kelvin."""

Factors = tuple[tuple[str, int], ...]
"""Names with their powers."""


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(on_redefinition="ignore")
    registry.define("calorie = 4.1868 * joule = cal")  # the steam-table calorie, as in Gcal/h
    registry.define("mmWater = 9.80665 * pascal")
    registry.define("inWater = 25.4 * mmWater")
    return registry


def _factors(unit: str, *, slash_takes_all: bool) -> Factors | None:
    """Take a unit apart. With `slash_takes_all`, ``W/m2 K`` means W/(m² K), and otherwise (W/m²) K."""
    text = " ".join(unit.translate(_SIGNS).split())
    if text in _NO_UNIT:
        return ()
    for pattern, name in _PHRASES:
        text = pattern.sub(name, text)
    text = re.sub(r"\^\((-?\d)\)", r"\1", re.sub(r"^1 ?/", "/", text.strip()))
    factors: list[tuple[str, int]] = []
    brackets, below, position = [(1, False)], False, 0
    while position < len(text):
        if not (token := _TOKEN.match(text, position)):
            return None
        position, sign = token.end(), brackets[-1][0] * (-1 if below else 1)
        if token["name"]:
            glued = _GLUED.fullmatch(token["name"]) if sign < 0 else None
            names = filter(None, glued.groups()) if glued else [token["name"]]
            factors += [(_latin(name), sign * int(token["power"] or 1)) for name in names]
            below &= slash_takes_all
        elif token["sign"] == "/":
            below = True
        elif token["sign"] == "(":
            brackets.append((sign, below and slash_takes_all))
            below = False
        elif token["sign"] == ")":
            if len(brackets) == 1:
                return None
            below = brackets.pop()[1]
    return tuple(factors) if factors and len(brackets) == 1 and text[-1] not in "-*/" else None


def _latin(name: str) -> str:
    if name in _EXACT:
        return _EXACT[name]
    if name.lower() in _ANY_CASE:
        return _ANY_CASE[name.lower()]
    return {"celsius": "degC", "degree_celsius": "degC", "fahrenheit": "degF"}.get(name.lower(), name)


@lru_cache(maxsize=1000)
def _readings(unit: str) -> list[tuple[Any, float, Factors]]:
    """For each way to read `unit`: its base units, its size in them, and its factors."""
    found = []
    for slash_takes_all in (True, False) if len(unit) <= _LONGEST else ():
        if (factors := _factors(unit, slash_takes_all=slash_takes_all)) is None:
            continue
        try:
            size = _registry().Quantity(1.0)
            for name, power in factors:
                single = _registry().Unit(_registry().get_name(f"delta_{name}" if name in _ZEROS else name))
                size = size * _registry().Quantity(1.0, single).to_root_units() ** power
        except Exception:  # pint raises several unrelated kinds of error for a name that it does not know
            continue
        found.append((size.units, float(size.magnitude), factors))
    return found


def is_unit(text: str) -> bool:
    """Whether `text` spells a known unit."""
    return text.strip() not in _NO_UNIT and bool(_readings(text))


def is_difference(unit: str) -> bool:
    """Whether the unit itself declares a difference of temperatures, as ``Δ°C`` and ``delta_degC`` do."""
    return any(name.startswith("delta_") for name, _ in _factors(unit, slash_takes_all=True) or ())


def conversion(unit: str, target: str, *, difference: bool = False) -> tuple[float, float]:
    """The factor and the offset that turn a number in `unit` into one in `target`.

    >>> conversion("°C", "K"), conversion("°C", "K", difference=True)
    ((1.0, 273.15), (1.0, 0.0))
    """
    if unit == target or (unit in _NO_UNIT and target in _NO_UNIT):
        return 1.0, 0.0
    for base, size, factors in _readings(unit):
        for target_base, target_size, target_factors in _readings(target):
            if base == target_base:  # An angle has radians as its base, and so is not a pure number.
                relative = difference or is_difference(unit) or is_difference(target)
                offset = 0.0 if relative else _zero(factors) - _zero(target_factors)
                return size / target_size, offset / target_size
    expected = f"a unit that converts to {target}" if target else "no unit"
    raise ValueError(f"cannot use the unit {unit!r}; give {expected}")


def _zero(factors: Factors) -> float:
    return _ZEROS.get(factors[0][0], 0.0) if len(factors) == 1 and factors[0][1] == 1 else 0.0


def convert(value: float, unit: str, target: str, *, difference: bool = False) -> float:
    """Convert `value` from `unit` to `target`. An empty unit means a pure number.

    With `difference`, the value is a difference of temperatures, so 10 °C is 10 K.

    >>> convert(35, "mm", "m"), convert(3.6, "ton/h", "kg/s"), convert(18, "°F", "K", difference=True)
    (0.035, 1.0, 10.0)
    """
    if unit == target:
        return value
    factor, offset = conversion(unit, target, difference=difference)
    return float(f"{value * factor + offset:.14g}")  # Rounded, so that 35 mm and 0.035 are the same design.
