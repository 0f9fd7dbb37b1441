"""Arithmetic as engineers write it, such as ``0.023 Re^0.8 Pr^0.4``. It is parsed here and never executed."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

MOST_CHARACTERS = 1000
_MOST_DEPTH = 40
_Function = Callable[[Any, Any], Any]
"""Takes the module to calculate with, `math` or `numpy`, and the argument."""
_FUNCTIONS: dict[str, _Function] = {
    "sqrt": lambda module, x: module.sqrt(x),
    "exp": lambda module, x: module.exp(x),
    "ln": lambda module, x: module.log(x),
    "log": lambda module, x: module.log(x),
    "lg": lambda module, x: module.log10(x),
    "log10": lambda module, x: module.log10(x),
    "abs": lambda module, x: abs(x),
    "tanh": lambda module, x: module.tanh(x),
    "sin": lambda module, degrees: module.sin(module.radians(degrees)),
    "cos": lambda module, degrees: module.cos(module.radians(degrees)),
    "tan": lambda module, degrees: module.tan(module.radians(degrees)),
}
# These names, and min and max, are functions only before a bracket. The 1e-9 keeps floor(0.3 / 0.1) at 3.
_ROUNDINGS: dict[str, _Function] = {
    "round": lambda module, x: module.floor(x + 0.5 + 1e-9),
    "floor": lambda module, x: module.floor(x + 1e-9),
    "ceil": lambda module, x: module.ceil(x - 1e-9),
}
RESERVED = frozenset([*_FUNCTIONS, *_ROUNDINGS, "min", "max", "pi", "π"])
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_SIGNS = str.maketrans("−–×·⋅", "--***")
_TOKEN = re.compile(
    r"\s*(?:((?:[0-9]+(?:[.,][0-9]+|\.)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)|([^\W\d]\w*)|(\*\*|[-+*/^(),]))"
)

_Term = Callable[[Mapping[str, Any], Sequence[float]], Any]


class Constant(NamedTuple):
    """A number written with a decimal point or an exponent. Whole numbers are taken to be exact."""

    value: float
    span: tuple[int, int]
    exponent: bool
    base: str
    """The variable whose exponent it is, if any."""


class _Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


@dataclass(frozen=True)
class Formula:
    """A parsed formula. Call it with the values of its `variables`."""

    text: str
    variables: tuple[str, ...]
    constants: tuple[Constant, ...]
    _term: _Term

    def __call__(self, values: Mapping[str, float], constants: Sequence[float] | None = None) -> float:
        """Its value, optionally with other `constants`; NaN where it has none."""
        try:
            return float(self._term(values, [c.value for c in self.constants] if constants is None else constants))
        except (ArithmeticError, ValueError):
            return math.nan

    def over(self, columns: Mapping[str, Any]) -> Any:
        """Its values for arrays of its variables, as an array; NaN where it has none."""
        import numpy as np

        arrays = {name: np.atleast_1d(np.asarray(columns[name], dtype=float)) for name in self.variables}
        try:
            with np.errstate(all="ignore"):
                found = np.atleast_1d(self._term(arrays, [c.value for c in self.constants])).astype(float)
        except (ArithmeticError, ValueError):
            found = np.array([math.nan])
        return np.where(np.isfinite(found), found, math.nan)

    def __reduce__(self) -> tuple[Callable[[str], Formula], tuple[str]]:
        return parse_formula, (self.text,)

    def written(self, constants: Sequence[float]) -> str:
        """The text with other constants."""
        text = self.text
        for constant, value in reversed(list(zip(self.constants, constants, strict=True))):
            if value != constant.value:
                text = f"{text[: constant.span[0]]}{value:.4g}{text[constant.span[1] :]}"
        return text


def parse_formula(text: str) -> Formula:
    """Read a formula. Angles are in degrees. A `ValueError` shows where reading stopped.

    >>> parse_formula("2 max(a, 3) + sin(30)")({"a": 1})
    6.5
    """
    if len(text) > MOST_CHARACTERS:
        raise ValueError(f"the formula has {len(text)} characters; keep it under {MOST_CHARACTERS}")
    parser = _Parser(" ".join(text.translate(_SIGNS).split()))
    term = parser.sum()
    parser.take("end", "an operator")
    return Formula(parser.text, tuple(dict.fromkeys(parser.variables)), tuple(parser.constants), term)


def _combine(sign: str, left: _Term, right: _Term) -> _Term:
    operation = _OPERATORS.get(sign, _power)
    return lambda values, constants: operation(left(values, constants), right(values, constants))


def _module(*arguments: Any) -> Any:
    if not any(getattr(argument, "ndim", 0) for argument in arguments):
        return math
    import numpy

    return numpy


def _power(base: Any, exponent: Any) -> Any:
    return math.pow(base, exponent) if _module(base, exponent) is math else base**exponent


def _apply(function: _Function, argument: _Term) -> _Term:
    return lambda values, constants: function(_module(x := argument(values, constants)), x)


def _extreme(name: str, left: _Term, right: _Term) -> _Term:
    def term(values: Mapping[str, Any], constants: Sequence[float]) -> Any:
        pair = left(values, constants), right(values, constants)
        if (module := _module(*pair)) is not math:
            return (module.minimum if name == "min" else module.maximum)(*pair)
        return math.nan if any(map(math.isnan, pair)) else (min if name == "min" else max)(pair)

    return term


class _Parser:
    """Recursive descent. A space multiplies, and binds as ``*`` does."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.variables: list[str] = []
        self.constants: list[Constant] = []
        self._bases: list[str] = []
        self._depth = 0
        self.next = self._read(0)

    def _read(self, position: int) -> _Token:
        if position == len(self.text):
            return _Token("end", "", position, position)
        found = _TOKEN.match(self.text, position)
        if not found or not found.lastindex:
            raise self._error(position, "a number, a name or one of + - * / ^ ( )")
        word = found[found.lastindex]
        kind = ("number", "name", word.replace("**", "^"))[found.lastindex - 1]
        return _Token(kind, word, found.start(found.lastindex), found.end())

    def _error(self, position: int, expected: str) -> ValueError:
        rest = self.text[position:].strip()
        return ValueError(f"cannot read {self.text!r} at {repr(rest[:20]) if rest else 'its end'}; expected {expected}")

    def take(self, kind: str = "", expected: str = "") -> _Token:
        token = self.next
        if kind and token.kind != kind:
            raise self._error(token.start, expected)
        self.next = self._read(token.end)
        return token

    def sum(self) -> _Term:
        term = self._product()
        while self.next.kind in ("+", "-"):
            term = _combine(self.take().kind, term, self._product())
        return term

    def _product(self) -> _Term:
        term, sign = self._signed(), "*"
        while self.next.kind in ("*", "/", "name", "("):
            if self.next.kind in ("*", "/"):
                sign = self.take().kind
            elif sign == "/":
                raise self._error(self.next.start, "* or brackets, since a/b c may mean (a/b) c or a/(b c)")
            term = _combine(sign, term, self._signed())
        return term

    def _signed(self) -> _Term:
        self._depth += 1
        if self._depth > _MOST_DEPTH:
            raise self._error(self.next.start, "fewer levels of brackets")
        if self.next.kind in ("+", "-"):
            sign = self.take()
            if self._bases and self.next.kind == "number" and self._read(self.next.end).kind != "^":
                term = self._number(sign.text + self.next.text, sign.start)  # so that a refit may change its sign
            else:
                term = _combine(sign.kind, lambda values, constants: 0.0, self._signed())
        else:
            base, term = self.next, self._atom()
            if self.next.kind == "^":
                self.take()
                self._bases.append(base.text if base.kind == "name" and base.text not in _FUNCTIONS else "")
                term = _combine("^", term, self._signed())
                self._bases.pop()
        self._depth -= 1
        return term

    def _atom(self) -> _Term:
        if self.next.kind == "number":
            return self._number(self.next.text, self.next.start)
        if self.next.kind != "name":
            return self._bracket("a number, a name or a bracket")
        name = self.take().text
        if name in _FUNCTIONS:
            return _apply(_FUNCTIONS[name], self._bracket(f"a bracket after {name}"))
        if name in _ROUNDINGS and self.next.kind == "(":
            return _apply(_ROUNDINGS[name], self._bracket(""))
        if name in ("min", "max") and self.next.kind == "(":
            return self._extreme(name)
        if name in ("pi", "π"):
            return lambda values, constants: math.pi
        self.variables.append(name)
        return lambda values, constants: values[name]

    def _extreme(self, name: str) -> _Term:
        start = self.take().start
        term = self.sum()
        while self.next.kind == ",":
            self.take()
            term = _extreme(name, term, self.sum())
        inside = self.text[start : self.take(")", "a comma or a closing bracket").end]
        if "," not in inside or re.search(r"(?<![\w.])\d+,\d", inside):
            raise self._error(start, f"{name}(a, b), with a space after each comma and a point in each decimal")
        return term

    def _bracket(self, expected: str) -> _Term:
        self.take("(", expected)
        term = self.sum()
        self.take(")", "a closing bracket")
        return term

    def _number(self, digits: str, start: int) -> _Term:
        if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", digits):
            raise self._error(start, "a point or no comma, since this one may mark decimals or thousands")
        value, end = float(digits.replace(",", ".")), self.take().end
        if digits.lstrip("+-").isdigit() or not value:
            return lambda values, constants: value
        position = len(self.constants)
        self.constants.append(Constant(value, (start, end), bool(self._bases), "".join(self._bases[-1:])))
        return lambda values, constants: constants[position]
