"""Tolerances on inputs as people type them: ``normal(35mm, 0.5mm)``, ``uniform(5, 7)`` or ``triangular(a, b, c)``."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np
from scipy import stats

from ...core.parameters import Parameter, fold

_FORMS = {"normal": "mean, standard deviation", "uniform": "low, high", "triangular": "low, most likely, high"}


@dataclass(frozen=True)
class Tolerance:
    kind: str
    numbers: tuple[float, ...]

    @classmethod
    def parse(cls, parameter: Parameter, text: object) -> Tolerance:
        """A standard deviation may be a percentage of the mean. With decimal commas, separate by semicolons.

        >>> Tolerance.parse(Parameter("gap", 0.0, "m", ""), "normal(40 mm, 5 %)")
        Tolerance(kind='normal', numbers=(0.04, 0.002))
        """
        found = re.fullmatch(r"\s*(\w+)\s*\((.*)\)\s*", str(text))
        kind = fold(found[1]) if found else ""
        pieces = [piece.strip() for piece in found[2].split(";" if ";" in found[2] else ",")] if found else []
        if kind not in _FORMS or len(pieces) != _FORMS[kind].count(",") + 1:
            forms = ", ".join(f"{name}({arguments})" for name, arguments in _FORMS.items())
            raise ValueError(f"{parameter.name}: cannot read the tolerance {text!r}; write one of {forms}")
        if kind != "normal":
            numbers = tuple(float(parameter.parse(piece)) for piece in pieces)
            if sorted(numbers) != list(numbers) or numbers[0] == numbers[-1]:
                raise ValueError(f"{parameter.name}: the numbers in {text!r} must rise; write {kind}({_FORMS[kind]})")
            return cls(kind, numbers)
        mean = float(parameter.parse(pieces[0]))
        if pieces[1].endswith("%"):
            if parameter.unit == "K" and not parameter.difference:
                raise ValueError(f"{parameter.name}: a percentage of a temperature is ambiguous; give it in K")
            deviation = abs(mean) * float(replace(parameter, unit="").parse(pieces[1]))
        else:
            deviation = float(replace(parameter, difference=parameter.unit == "K").parse(pieces[1]))
        if not deviation > 0 or (
            deviation > abs(mean) > 0 and parameter.unit and not re.search(r"[^\d\s.,eE+-]", pieces[1])
        ):
            remedy = f"give one above 0, with its unit (a bare number is in {parameter.unit or 'no unit'})"
            raise ValueError(f"{parameter.name}: a standard deviation of {pieces[1]} is not credible; {remedy}")
        return cls(kind, (mean, deviation))

    @property
    def nominal(self) -> float:
        return (
            self.numbers[0]
            if self.kind == "normal"
            else self.numbers[1]
            if self.kind == "triangular"
            else sum(self.numbers) / 2
        )

    def at(self, shares: np.ndarray) -> np.ndarray:
        """The values below which these shares of all values lie."""
        if self.kind == "normal":
            return np.asarray(stats.norm.ppf(shares, *self.numbers))
        low, width = self.numbers[0], self.numbers[-1] - self.numbers[0]
        if self.kind == "uniform":
            return low + width * shares
        return np.asarray(stats.triang.ppf(shares, (self.numbers[1] - low) / width, low, width))
