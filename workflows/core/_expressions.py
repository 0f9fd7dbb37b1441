"""Expressions and constraints in the names of a part or a model, with numbers that may carry units.

Reading turns ``diameter + 5 mm`` into ``diameter + 0.005``. That plain text is what a model stores.
"""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from .formula import MOST_CHARACTERS, RESERVED, Formula, parse_formula
from .parameters import fold, match_name
from .units import convert, parse_quantity

SI_UNITS = ("m", "m2", "m3", "kg", "s", "K", "Pa", "W", "J", "m/s", "kg/s", "m3/s", "kg/m3", "W/m2", "W/m3", "deg")
_NUMBER = r"(?>(?:\d+(?:[.,]\d+|\.)?|\.\d+)(?:[eE][+-]?\d+)?)"
_START = re.compile(rf"(?<![\w.^])(?<!\*\*){_NUMBER}")
_WHOLE = re.compile(rf"([+-]?{_NUMBER}) ?((?:[^\W\d]|[°%℃]).*)")
_FACTOR = re.compile(r"([ /·*]?)(%|℃|°[^\W\d]?|[^\W\d]\w*)(?:\^-?\d\b)?")
_COMPARISON = re.compile(r"(<=|>=|=<|=>|<|>|≤|≥)")


@dataclass(frozen=True)
class Expression:
    """A formula whose variables stand for the `names` of parameters or outputs."""

    formula: Formula
    names: tuple[str, ...]

    @classmethod
    def read(cls, text: str, known: Collection[str]) -> Expression:
        """Read a text without units. Its names may be in any letter case, with underscores for spaces."""
        formula = parse_formula(text)
        return cls(
            formula, tuple(each if each in known else match_name(each, known, "name") for each in formula.variables)
        )

    def __str__(self) -> str:
        return self.formula.text

    def __call__(self, values: Mapping[str, Any]) -> float:
        return self.formula(self._own(values))

    def over(self, columns: Any) -> Any:
        """Its values for a table, or for a mapping of arrays and numbers."""
        return self.formula.over(self._own(columns))

    def _own(self, values: Any) -> dict[str, Any]:
        return {variable: values[name] for variable, name in zip(self.formula.variables, self.names, strict=True)}


@dataclass(frozen=True)
class Inequality:
    left: Expression
    at_most: bool
    right: Expression

    def __str__(self) -> str:
        return f"{self.left} {'<=' if self.at_most else '>='} {self.right}"

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*self.left.names, *self.right.names]))

    def met(self, left: Any, right: Any) -> Any:
        """Whether values of its two sides meet it, apart from round-off. NaN does not."""
        return (left - right if self.at_most else right - left) <= 1e-12 * abs(right)


def comparisons(text: str) -> list[tuple[str, bool, str]]:
    """Split a constraint into its left side, whether that is at most the right side, and its right side.

    >>> comparisons("2 < a <= b")
    [('2', True, 'a'), ('a', True, 'b')]
    """
    pieces = [" ".join(piece.split()) for piece in _COMPARISON.split(text)]
    if len(pieces) not in (3, 5) or not all(pieces):
        raise ValueError(f"cannot read the constraint {text!r}; write name<=value or name>=value, in quotes")
    return [(pieces[at - 1], "<" in pieces[at] or pieces[at] == "≤", pieces[at + 1]) for at in range(1, len(pieces), 2)]


class _Literal(NamedTuple):
    """A number with a unit, and where it stands."""

    side: int
    span: tuple[int, int]
    number: str
    unit: str


@dataclass(frozen=True)
class Vocabulary:
    """The names that an expression may use."""

    units: Mapping[str, str | None]
    """By name. None stands for a quantity that is calculated from others, so that its unit is not declared."""
    differences: Collection[str] = ()
    """The names that are differences of temperatures."""

    def inequalities(self, text: str) -> list[Inequality]:
        """One constraint, or two for ``a <= b <= c``. A side that is only a number is put on the right.

        >>> print(*Vocabulary({"gas": "K", "wall": "K"}).inequalities("50 degC <= gas - wall"))
        gas - wall >= 50
        >>> print(*Vocabulary({"gas": "K", "wall": "K"}).inequalities("(gas + wall) / 2 <= 50 degC"))
        (gas + wall) / 2 <= 323.15
        """
        found = []
        for first, at_most, second in comparisons(text):
            left, right = self.read(first, second)
            if not (left.names or right.names):
                raise ValueError(f"the constraint {text!r} compares only numbers; name a parameter or an output")
            found.append(Inequality(left, at_most, right) if left.names else Inequality(right, not at_most, left))
        return found

    def read(self, *sides: str) -> list[Expression]:
        """One expression, or the two sides of an equation or a constraint, with every unit converted."""
        texts = [" ".join(side.replace("−", "-").split()) for side in sides]
        if max(map(len, texts)) > MOST_CHARACTERS:
            raise ValueError(f"the expression is too long; keep it under {MOST_CHARACTERS} characters")
        literals = [literal for side, text in enumerate(texts) for literal in self._literals(side, text)]
        shapes = self._with(texts, literals, [1.0] * len(literals))
        names = list(dict.fromkeys(name for shape in shapes for name in shape.names))
        products = any(re.search(r"[*/^]|[\w)] [\w(]", str(shape)) for shape in shapes)
        targets = [self._target(literal, names, products) for literal in literals]
        values = [parse_quantity(f"{each.number} {each.unit}", to) for each, to in zip(literals, targets, strict=True)]
        zeros = [parse_quantity(f"0 {each.unit}", to) for each, to in zip(literals, targets, strict=True)]
        if any(zeros):
            values = self._temperatures(texts, literals, values, zeros, names)
        return self._with(texts, literals, values)

    def knows(self, word: str) -> bool:
        """Whether a word is one of the names, or a function."""
        return word in RESERVED or fold(word) in map(fold, self.units)

    def _literals(self, side: int, text: str) -> Iterator[_Literal]:
        whole = _WHOLE.fullmatch(text)
        if whole and not re.search(r"\+| -|[ */]\d", whole[2]) and not self._names_in(whole[2]):
            yield _Literal(side, whole.span(), whole[1], whole[2])
            return
        end = 0
        for number in _START.finditer(text):
            if number.start() < end:
                continue
            end = number.end()
            while (factor := _FACTOR.match(text, end)) and not self.knows(factor[2]):
                if (factor[1] in ("", " ")) != (end == number.end()):
                    break
                end = factor.end()
            if end > number.end():
                yield _Literal(side, (number.start(), end), number[0], text[number.end() : end].strip())

    def _names_in(self, text: str) -> bool:
        """Whether the words after a number are names. A single unit, such as K, is a unit even if a name is k."""
        words = re.findall(r"[^\W\d]\w*", text)
        declared = {*SI_UNITS, *self.units.values()}
        return any(map(self.knows, words)) and (text not in declared or text in self.units)

    def _with(self, texts: Sequence[str], literals: Sequence[_Literal], values: Sequence[float]) -> list[Expression]:
        plain = list(texts)
        for (side, (start, end), _, _), value in reversed(list(zip(literals, values, strict=True))):
            number = f"({value:.13g})" if value < 0 and start else f"{value:.13g}"
            plain[side] = plain[side][:start] + number + plain[side][end:]
        return [Expression.read(text, self.units) for text in plain]

    def _target(self, literal: _Literal, names: Sequence[str], products: bool) -> str:
        """The unit to convert to: that of a like quantity beside it or else, among products of SI quantities, SI."""
        units = [self.units[name] for name in names]
        in_si = all(not unit or unit.replace("²", "2").replace("³", "3") in SI_UNITS for unit in units)
        calculated = None in units or (products and any(units))
        # A single letter is more likely a mistyped name than a day, a litre or a tonne.
        others = SI_UNITS if in_si and calculated and (len(literal.unit) > 1 or literal.unit in SI_UNITS) else ()
        for target in [*filter(None, units), *others, ""]:
            try:
                convert(1.0, literal.unit, target)
            except ValueError:
                continue
            return target
        wanted = " or ".join(dict.fromkeys(filter(None, units)))
        remedy = f"give a unit that converts to {wanted}" if wanted else "give no unit"
        try:
            match_name(literal.unit, self.units, "name")
        except ValueError as error:
            remedy = str(error).partition("; ")[2] if "did you mean" in str(error) else remedy
        raise ValueError(f"{literal.unit!r} is not a name, or a unit that fits {', '.join(names) or 'here'}; {remedy}")

    def _temperatures(
        self,
        texts: Sequence[str],
        literals: Sequence[_Literal],
        values: Sequence[float],
        zeros: Sequence[float],
        names: Sequence[str],
    ) -> list[float]:
        """Decide for each number in °C or °F whether it is a temperature or a difference.

        The right reading is the one that stays true if the zero of the temperature scale is moved.
        """
        scaled = [at for at, zero in enumerate(zeros) if zero]
        absolute = {name for name in names if name not in self.differences and _is_temperature(self.units[name])}
        decidable = len(texts) == 2 and len(scaled) <= 4 and all(self.units[name] is not None for name in names)

        def gap(reading: Sequence[int], shift: float) -> float:
            left, right = self._with(
                texts, literals, [each + shift * (at in reading) for at, each in enumerate(values)]
            )
            point = {name: 1.3 + 0.37 * at + shift * (name in absolute) for at, name in enumerate(names)}
            return left(point) - right(point)

        readings = (
            [each for size in range(len(scaled) + 1) for each in itertools.combinations(scaled, size)]
            if decidable
            else []
        )
        fitting = [each for each in readings if math.isclose(gap(each, 0), gap(each, 1000), abs_tol=1e-7)]
        if len(fitting) != 1:
            first = literals[scaled[0]]
            raise ValueError(f"{first.number} {first.unit} may be a temperature or a difference here; give it in K")
        return [value - (at not in fitting[0]) * zeros[at] for at, value in enumerate(values)]


def _is_temperature(unit: str | None) -> bool:
    try:
        convert(1.0, unit or "", "K")
    except ValueError:
        return False
    return True
