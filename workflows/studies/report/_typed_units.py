"""The units that may follow a number typed into the explorer. The page cannot run the library that reads units."""

from __future__ import annotations

from contextlib import suppress

from ...core.parameters import Parameter
from ...core.units import convert

_FAMILIES = (
    ("mm", "cm", "m", "in", "ft", "мм", "см", "м"),
    ("m/s", "km/h", "ft/s", "м/с"),
    ("°C", "K", "°F", "degC", "C", "degF", "°С", "К"),
    ("°", "deg", "rad", "град"),
    ("W", "kW", "MW", "Gcal/h", "Вт", "кВт", "МВт"),
    ("Pa", "kPa", "MPa", "bar", "mbar", "psi", "Па", "кПа", "МПа"),
    ("kg/s", "kg/h", "t/h", "кг/с", "кг/ч", "т/ч"),
    ("m³/s", "m³/h"),
    ("", "%"),
)


def typed_units(parameter: Parameter, shown: str) -> list[tuple[str, float, float]]:
    """Each spelling, with the factor and the offset that turn a number in it into the parameter's own unit."""
    family = next((each for each in _FAMILIES if parameter.unit in each), ())
    found = []
    for unit in filter(None, dict.fromkeys([shown, parameter.unit, *(() if parameter.integer else family)])):
        with suppress(ValueError):
            zero, one = (convert(x, unit, parameter.unit, difference=parameter.difference) for x in (0.0, 1.0))
            found.append((unit, float(f"{one - zero:.11g}"), zero))
    return found
