"""SI values as an engineer reads them: 35 mm, 670 °C, 1.2 MW."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

ZERO_CELSIUS = 273.15
_PREFIXED = ("W", "W/m²", "Pa", "J/m³", "J/kg")
_NUMBERS = ("nusselt", "reynolds", "prandtl", "euler")
_PROPER = (*_NUMBERS, "lukyanov", "kachan")


def figures(value: float, digits: int = 4) -> str:
    """Write `value` to `digits` significant figures, with a true minus sign. What is not a number becomes a dash.

    >>> figures(-0.123456, 3)
    '−0.123'
    """
    if not math.isfinite(value):
        return "–"
    text = f"{value + 0.0:.{digits}g}"
    if "e+" in text and abs(value) < 1e7:
        text = f"{float(text):,.0f}".replace(",", "\u202f" if abs(value) >= 1e4 else "")
    return text.replace("-", "−")


def percent(fraction: float, digits: int = 2) -> str:
    """Write a fraction as a percentage, with a space that does not break.

    >>> percent(0.0213).split()
    ['2.1', '%']
    """
    if 0 < abs(fraction) < 1e-4:
        return "under 0.01\u00a0%"
    return f"{figures(100 * fraction, digits)}\u00a0%" if math.isfinite(fraction) else "–"


@dataclass(frozen=True)
class Quantity:
    """How to show one parameter or output. Its methods take SI values.

    >>> Quantity.of("plate_width", "m", [0.02, 0.04]).label
    'Plate width, mm'
    >>> Quantity.of("exit_temperature", "K", temperature=True).number(473.15)
    '200'
    """

    name: str
    unit: str = ""
    """The unit that is shown. To get it, an SI value is multiplied by `factor`, and `offset` is added."""
    factor: float = 1.0
    offset: float = 0.0
    digits: int = 4

    @classmethod
    def of(cls, name: str, unit: str, values: ArrayLike = (), *, temperature: bool = False) -> Quantity:
        """Choose the unit that suits `values`, and enough figures to tell them apart.

        Kelvin become °C only with `temperature`, since a quantity in kelvin may be a difference.
        """
        known = np.asarray(values, dtype=float).ravel()
        known = known[np.isfinite(known)]
        size = float(np.abs(known).max(initial=0))
        shown, factor, offset = {"deg": "°"}.get(unit, unit), 1.0, 0.0
        if unit == "K" and temperature:
            shown, offset = "°C", -ZERO_CELSIUS
        elif unit == "m" and 0 < size < 0.5:
            shown, factor = "mm", 1e3
        elif unit in _PREFIXED and size >= 1e4:
            shown, factor = (f"M{unit}", 1e-6) if size >= 5e6 else (f"k{unit}", 1e-3)
        span = float(np.ptp(known)) * factor if len(known) else 0.0
        needed = 2 + math.ceil(math.log10(abs(size * factor + offset) / span + 1)) if span > 1e-9 * size * factor else 4
        return cls(name, shown, factor, offset, min(max(needed, 4), 10))

    @property
    def words(self) -> str:
        """The name inside a sentence."""
        words = [word.capitalize() if word in _PROPER else word for word in self.name.split("_")]
        return " ".join([*words, "number"] if words[-1].lower() in _NUMBERS else words).strip()

    @property
    def title(self) -> str:
        words = self.words
        return words[:1].upper() + words[1:] if len(words.partition(" ")[0]) > 2 and words[:2].islower() else words

    @property
    def label(self) -> str:
        """The title and the unit, for an axis or a column."""
        return f"{self.title}, {self.unit}" if self.unit else self.title

    def __call__(self, values: ArrayLike) -> np.ndarray:
        return np.asarray(values, dtype=float) * self.factor + self.offset

    def number(self, value: Any) -> str:
        """Write a value without its unit. Words and switches are written as they are."""
        if isinstance(value, bool | np.bool_):
            return "true" if value else "false"
        if isinstance(value, str) or value is None:
            return value or "–"
        return figures(round(float(self(value)), 9) if self.offset else float(self(value)), self.digits)

    def text(self, value: Any, *, kelvin: bool = False) -> str:
        """Write a value with its unit. With `kelvin`, a temperature is also given in K."""
        if isinstance(value, str | bool | np.bool_) or value is None or not math.isfinite(value):
            return self.number(value)
        absolute = f" ({figures(value, self.digits)}\u00a0K)" if kelvin and self.offset else ""
        return self._with_unit(self.number(value)) + absolute

    def span(self, low: float, high: float) -> str:
        ends = self.number(low), self.number(high)
        return self._with_unit(ends[0] if ends[0] == ends[1] else " to ".join(ends))

    def difference(self, value: float) -> str:
        """Write an error or a change, to two figures."""
        number = figures(value * self.factor, 2)
        return f"{number}\u00a0K" if self.offset else self._with_unit(number)

    def _with_unit(self, number: str) -> str:
        return number + self.unit if self.unit in ("", "°") else f"{number}\u00a0{self.unit}"
