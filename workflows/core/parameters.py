"""The declaration of a part's inputs and outputs. Help, templates, checks and reference docs derive from it."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any, TypeVar

from .units import parse_quantity, with_unit

Value = float | int | str | bool
Design = Mapping[str, Any]
"""Every parameter of a part by name: checked, read-only, in SI units with angles in degrees."""

_SWITCH = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}
_LARGEST: Any = 1e300
T = TypeVar("T")


@dataclass(frozen=True)
class Parameter:
    """One input. The default's type is the parameter's: write ``45.0`` for a real and ``10`` for a count."""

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
        """What may be given, in words."""
        if isinstance(self.default, bool):
            return "true or false"
        if self.limits:
            return f"{with_unit(self.limits[0], '')} to {with_unit(self.limits[1], self.unit)}"
        return ", ".join(self.choices) or ("any number" if self.numeric else "text")

    def parse(self, raw: object) -> Value:
        """`raw`, as typed or as a number, in this parameter's type and unit. Raises `ValueError` naming it."""
        try:
            return self._number(raw) if self.numeric else self._word(raw)
        except ValueError as error:
            raise ValueError(f"{self.name}: {error}") from None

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
            value = parse_quantity(raw, self.unit)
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
    """One result. Studies model, and grid studies check, the `main` ones unless told otherwise."""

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
    """A name without its letter case, stray spaces, or the choice between space, hyphen and underscore."""
    return "_".join(name.casefold().replace("-", " ").replace("_", " ").split())


def match_name(name: str, known: Iterable[str], what: str) -> str:
    """The entry of `known` that `name` spells, or a `ValueError` that suggests the nearest."""
    by_fold = {fold(entry): entry for entry in known}
    if fold(name) in by_fold:
        return by_fold[fold(name)]
    near = difflib.get_close_matches(fold(name), by_fold, n=1)
    remedy = f"did you mean {by_fold[near[0]]}?" if near else f"use one of {', '.join(by_fold.values())}"
    raise ValueError(f"unknown {what} {name!r}; {remedy}")


def build(cls: type[T], design: Design, **others: Any) -> T:
    """A lower layer's dataclass, filled with the like-named parameters of `design` and with `others`."""
    names = [field.name for field in fields(cls)]  # type: ignore[arg-type]
    return cls(**{name: design[name] for name in names if name in design} | others)
