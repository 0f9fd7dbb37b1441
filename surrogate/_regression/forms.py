"""The forms that are tried. Each is a pattern that holds power laws, or a sum of simple terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Term:
    """A function of the variables. `text` has ``{0}`` for the first of them."""

    text: str
    values: np.ndarray
    power_of: int | None = None
    """If it is a variable's logarithm: that variable. In a power law, its constant is then an exponent."""


@dataclass(frozen=True)
class Pattern:
    text: str
    """With P and Q for power laws, and a, b and n for constants. Python can read it once ``^`` is ``**``."""
    function: Callable[..., Any]
    """Takes the power laws and the constants, by name."""
    starts: tuple[dict[str, float], ...] = ({},)
    """First guesses of the constants. a and b are in multiples of the output's usual size."""

    @property
    def laws(self) -> list[str]:
        return [name for name in "PQ" if name in self.text]


PATTERNS = (
    Pattern("a + P", lambda P, a: a + P, ({"a": 0.3}, {"a": -0.5})),
    Pattern("a - P", lambda P, a: a - P, ({"a": 3.0},)),
    Pattern("P + Q", lambda P, Q: P + Q),
    Pattern("P - Q", lambda P, Q: P - Q),
    Pattern("a / (1 + Q)", lambda Q, a: a / (1 + Q), ({"a": 3.0},)),
    Pattern("P / (1 + Q)", lambda P, Q: P / (1 + Q)),
    Pattern("a + P / (1 + Q)", lambda P, Q, a: a + P / (1 + Q), ({"a": 0.3},)),
    Pattern("a * (1 - exp(-Q))", lambda Q, a: -a * np.expm1(-Q), ({"a": 3.0},)),
    Pattern("P * (1 + Q)^n", lambda P, Q, n: P * (1 + Q) ** n, ({"n": 0.4}, {"n": -0.4}, {"n": 2.0})),
    Pattern("a * (1 + Q)^n", lambda Q, a, n: a * (1 + Q) ** n, ({"a": 0.3, "n": 0.4}, {"a": 0.1, "n": 2.0})),
    Pattern("a * ln(Q)^n", lambda Q, a, n: a * np.log(Q) ** n, ({"a": 25.0, "n": -2.0}, {"a": 0.2, "n": 1.0})),
)


def logarithms(columns: np.ndarray) -> list[Term]:
    """What a power law is made of. A variable that is not always positive enters as an exponential."""
    return [
        Term(f"ln({{{at}}})", np.log(column), at) if column.min() > 0 else Term(f"{{{at}}}", column)
        for at, column in enumerate(columns.T)
    ]


def exponent_terms(columns: np.ndarray) -> list[Term]:
    """What the logarithm of the output may be a sum of."""
    first = logarithms(columns)
    others = [
        each
        for at, column in enumerate(columns.T)
        if column.min() > 0
        for each in (Term(f"{{{at}}}", column), Term(f"1/{{{at}}}", 1 / column))
    ]
    return [*first, *others, *_products([*first, *others[1::2]])]


def plain_terms(columns: np.ndarray) -> list[Term]:
    """What the output itself may be a sum of."""
    first = [Term(f"{{{at}}}", column) for at, column in enumerate(columns.T)]
    positive = [(at, column) for at, column in enumerate(columns.T) if column.min() > 0]
    inverse = [Term(f"1/{{{at}}}", 1 / column) for at, column in positive]
    others = [
        each
        for at, column in positive
        for each in (Term(f"ln({{{at}}})", np.log(column)), Term(f"sqrt({{{at}}})", np.sqrt(column)))
    ]
    cubes = [Term(f"{{{at}}}^3", column**3) for at, column in enumerate(columns.T)]
    return [*first, *inverse, *others, *cubes, *_products([*first, *inverse])]


def _products(terms: Sequence[Term]) -> list[Term]:
    found = []
    for a, b in combinations_with_replacement(terms, 2):
        text = f"{a.text}^2" if a is b else a.text + b.text[1:] if b.text.startswith("1/") else f"{a.text} * {b.text}"
        if np.ptp(values := a.values * b.values) > 1e-9 * np.abs(values).max():
            found.append(Term(text, values))
    return found
