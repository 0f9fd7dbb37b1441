"""The declaration of a part's inputs and outputs. Help, templates, checks and reference docs derive from it."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any, TypeVar

from .units import parse_quantity, share_unit, split_range, with_unit

Value = float | int | str | bool
Design = Mapping[str, Any]
"""Every parameter of a part by name: checked, read-only, in SI units with angles in degrees."""

_SWITCH = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}
_LARGEST: Any = 1e300
T = TypeVar("T")


@dataclass(frozen=True)
class Parameter:
    """One input of a part. It has the type of its default: write ``45.0`` for a real number, ``10`` for a count."""

    name: str
    default: Value
    unit: str
    description: str
    limits: tuple[float, float] | None = None
    choices: tuple[str, ...] = ()
    difference: bool = False
    """True for a difference of temperatures, to which °C and K give the same number."""

    @property
    def numeric(self) -> bool:
        return not isinstance(self.default, str | bool)

    @property
    def integer(self) -> bool:
        return self.numeric and isinstance(self.default, int)

    @property
    def allowed(self) -> str:
        """The values that are allowed, in words."""
        if isinstance(self.default, bool):
            return "true or false"
        if self.limits:
            return f"{with_unit(self.limits[0], '')} to {with_unit(self.limits[1], self.unit)}"
        return ", ".join(self.choices) or ("any number" if self.numeric else "text")

    def parse(self, raw: object) -> Value:
        """Convert text or a number to this parameter's type and unit. A `ValueError` names the parameter.

        >>> Parameter("gap", 0.02, "m", "Width of the gap").parse("35 mm")
        0.035
        """
        try:
            return self._number(raw) if self.numeric else self._word(raw)
        except ValueError as error:
            raise ValueError(f"{self.name}: {error}") from None

    def parse_all(self, values: Sequence[object]) -> list[Value]:
        """Parse the ends of a range, or a list of levels. A unit that is written once holds for all of them."""
        try:
            shared = share_unit(values, self.unit) if self.numeric else values
        except ValueError as error:
            raise ValueError(f"{self.name}: {error}") from None
        return [self.parse(value) for value in shared]

    def parse_range(self, raw: object) -> tuple[float, float]:
        """Parse ``low:high`` or a pair of ends. A single value gives two equal ends.

        >>> Parameter("inlet", 900.0, "K", "Inlet temperature").parse_range("500:700degC")
        (773.15, 973.15)
        """
        ends = split_range(raw) if isinstance(raw, str) else raw if isinstance(raw, list | tuple) else [raw]
        if not self.numeric or len(ends) not in (1, 2):
            raise ValueError(f"{self.name}: cannot read {raw!r} as a range of numbers; write low:high")
        values: list[Any] = self.parse_all(ends)
        if values[0] > values[-1]:
            raise ValueError(f"{self.name}: {raw} runs backwards; write low:high, each with its unit")
        return values[0], values[-1]

    def _word(self, raw: object) -> str | bool:
        text = str(raw).strip()
        options: Mapping[str, str | bool]
        options = _SWITCH if isinstance(self.default, bool) else {fold(choice): choice for choice in self.choices}
        if not options:
            return text
        if fold(text) not in options:
            raise ValueError(f"{text!r} is not a choice; use {self.allowed}")
        return options[fold(text)]

    def _number(self, raw: object) -> float | int:
        if isinstance(raw, str):
            value = parse_quantity(raw, self.unit, difference=self.difference)
        elif isinstance(raw, Real) and not isinstance(raw, bool) and -_LARGEST < raw < _LARGEST:
            value = float(raw)
        else:
            raise ValueError(f"{raw!r} is not a number; give {self.allowed}")
        if self.limits and not self.limits[0] <= value <= self.limits[1]:
            hint = f" (a bare number is in {self.unit}; a unit may follow it)" if self.unit else ""
            shown = f"{value:.12g} {self.unit}".rstrip()  # rounded, it might look like the limit itself
            raise ValueError(f"{shown} is out of range; give {self.allowed}{hint}")
        if self.integer and value != int(value):
            raise ValueError(f"{value:g} is not a whole number")
        return int(value) if self.integer else value


@dataclass(frozen=True)
class Output:
    """One result of a part. By default, studies model the `main` outputs and grid studies check them."""

    name: str
    unit: str
    description: str
    main: bool = False
    difference: bool = False
    """True for a difference of temperatures, to which °C and K give the same number."""
    datum: str = ""
    """For a temperature: the parameter or output from which the part changes it, such as the inlet temperature.

    Its errors are judged against that change, and not against the value in kelvin.
    """


def fold(name: str) -> str:
    """The form in which names are compared: lower case, with one underscore for spaces and hyphens."""
    return "_".join(name.casefold().replace("-", " ").replace("_", " ").split())


def match_name(name: str, known: Iterable[str], what: str) -> str:
    """Find `name` in `known`, in any letter case. If it is not there, a `ValueError` suggests the nearest."""
    by_fold = {fold(entry): entry for entry in known}
    if fold(name) in by_fold:
        return by_fold[fold(name)]
    near = difflib.get_close_matches(fold(name), by_fold, n=1)
    remedy = f"did you mean {by_fold[near[0]]}?" if near else f"use one of {', '.join(by_fold.values())}"
    raise ValueError(f"unknown {what} {name!r}; {remedy}")


def build(cls: type[T], design: Design, **others: Any) -> T:
    """Make the dataclass `cls` from `others` and from the parameters of `design` that have its fields' names."""
    names = [field.name for field in fields(cls)]  # type: ignore[arg-type]
    return cls(**{name: design[name] for name in names if name in design} | others)
