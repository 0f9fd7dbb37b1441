"""A model's prediction as a list of plain steps, which each exporter writes in its own language.

An expression holds numbers, names, ``+ - * /``, ``<=`` (giving 0 or 1), and the functions exp, log, sqrt, abs, min and
max. The names are ours: ``x0`` is the first input, ``v1`` a step, and ``c0`` a table's first column. No user's text
ever enters an expression.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._ties import Tie
from ..inputs import Input
from ..kernels import FLOOR, REACH, pairs
from ..model import Model
from ..predictor import Predictor
from ..process import Process

_TOKEN = re.compile(r"(?<![\w.])[A-Za-z]\w*")
_TERMS_IN_A_SUM = 30
"""A spreadsheet limits the length of a formula."""
_CORRELATIONS = {
    "gaussian": "exp(0.0 - {0})",
    "cauchy": "1.0 / (1.0 + {0})",
    "matern52": "(1.0 + sqrt({0}) + {0} / 3.0) * exp(0.0 - sqrt({0}))",
    "matern32": "(1.0 + sqrt({0})) * exp(0.0 - sqrt({0}))",
}


@dataclass(frozen=True)
class Step:
    name: str
    expression: str
    table: np.ndarray | None = None
    """With a table, the step is the sum, or the least, of `expression` over its rows."""
    distance: str = ""
    """What ``s`` stands for in each row."""
    least: bool = False


@dataclass
class Program:
    steps: list[Step] = field(default_factory=list)
    outputs: dict[str, str] = field(default_factory=dict)
    """The step that gives each output."""
    in_range: str = ""

    @classmethod
    def of(cls, model: Model) -> Program:
        program = cls()
        point = [column for at, entry in enumerate(model.inputs) for column in program._encoded(entry, f"x{at}")]
        program.outputs = {name: program._mean(model.predictors[name], point) for name in model.outputs}
        program.in_range = program._inside(model, point)
        return program

    def _let(self, expression: str, **table: object) -> str:
        self.steps.append(Step(f"v{len(self.steps)}", expression, **table))  # type: ignore[arg-type]
        return self.steps[-1].name

    def _sum(self, terms: Iterable[str]) -> str:
        terms = list(terms) or ["0.0"]
        pieces = [
            self._let(" + ".join(terms[at : at + _TERMS_IN_A_SUM])) for at in range(0, len(terms), _TERMS_IN_A_SUM)
        ]
        return pieces[0] if len(pieces) == 1 else self._sum(pieces)

    def _encoded(self, entry: Input, given: str) -> list[str]:
        """A category arrives as its position among the levels."""
        if entry.width > 1:
            return [self._let(f"1.0 * (abs({given} - {number(level)}) <= 0.5)") for level in range(entry.width)]
        return [self._let(f"({given} - {number(entry.low)}) / {number(entry.high - entry.low)}")] if entry.width else []

    def _mean(self, predictor: Predictor, point: Sequence[str]) -> str:
        if not predictor.processes:
            return self._let(number(predictor.constant))
        extended, link = list(point), predictor.link
        if link:
            known: list[tuple[str, Any]] = [
                (self._mean(each, point), ends)
                for each, ends in ((link.cheaper, link), *((group.predictor, group) for group in link.groups))
            ]
            extended += [
                self._let(f"({name} - {number(ends.low)}) / {number(ends.high - ends.low)}") for name, ends in known
            ]
        extended += ["1.0"] * predictor.pooled
        mean = self._sum(
            f"{number(share)} * {self._process(each, extended)}"
            for share, each in zip(predictor.shares, predictor.processes, strict=True)
        )
        return self._let(f"{mean} {'*' if link.ratio else '+'} {known[0][0]}") if link else mean

    def _process(self, process: Process, point: Sequence[str]) -> str:
        kernel, transform = process.kernel, process.transform
        warped = [self._warped(name, bend) for name, bend in zip(point, kernel.bends, strict=True)]
        singles = [
            name for order in zip(*(self._polynomials(u, kernel.degree) for u in warped), strict=True) for name in order
        ]
        terms = [
            "1.0",
            *singles,
            *(f"{singles[a]} * {singles[b]}" for a, b in zip(*pairs(len(point), kernel.joint), strict=True)),
        ]
        trend = [f"{number(factor)} * {term}" for factor, term in zip(process.coefficients, terms, strict=True)]
        near = self._let(
            f"c{len(point)} * ({_CORRELATIONS[kernel.family].format('s')})",
            table=np.column_stack([process._warped, process.weights]),
            distance=_distance(warped, kernel.rates),
        )
        scaled = self._let(f"{number(transform.width)} * {self._sum([*trend, near])}")
        if transform.power == 1:
            return self._let(f"{number(transform.shift)} + {number(transform.centre)} * (1.0 + {scaled})")
        if transform.power != 0:
            step = self._let(f"max({number(transform.power)} * {scaled}, {number(-1 + 1e-9)})")
            scaled = self._let(f"{_log1p(step, small=abs(transform.power) < 1e-5)} / {number(transform.power)}")
        return self._let(f"{number(transform.shift)} + {number(transform.centre)} * exp(min({scaled}, 50.0))")

    def _warped(self, name: str, bend: float) -> str:
        bend = 1e-7 if abs(bend) < 1e-7 else bend
        least = FLOOR * min(1, math.exp(bend)) - 1
        step = self._let(f"{name} * {number(math.expm1(bend))}")
        kept = self._let(f"max({step}, {number(least)})")
        return self._let(
            f"({_log1p(kept, small=abs(bend) < 1e-3)} + ({step} - {kept}) / {number(1 + least)})"
            f" * {number(2 / bend)} - 1.0"
        )

    def _polynomials(self, u: str, degree: int) -> list[str]:
        """Chebyshev's, as `kernels.chebyshev` gives them."""
        if degree == 1:
            return [u]
        held = ["1.0", self._let(f"min(max({u}, {number(-REACH)}), {number(REACH)})")]
        for _ in range(degree - 1 if degree > 2 else 0):
            held.append(self._let(f"2.0 * {held[1]} * {held[-1]} - {held[-2]}"))
        return [u, self._let(f"2.0 * {u} * {u} - 1.0"), *held[3:]]

    def _inside(self, model: Model, point: Sequence[str]) -> str:
        tests = []
        for at, entry in enumerate(model.inputs):
            room = entry.slack * (entry.high - entry.low) + 1e-9 * max(abs(entry.low), abs(entry.high))
            low, high = (0, len(entry.levels) - 1) if entry.levels else (entry.low - room, entry.high + room)
            tests.append(_between(low, f"x{at}", high))
        region = model.region
        if numeric := [point[int(column)] for column in region.columns]:
            nearest = self._let(
                "s", table=region.landmarks, distance=_distance(numeric, np.ones(len(numeric))), least=True
            )
            tests.append(f"({nearest} <= {number(region.reach**2)})")
            for direction, low, high in zip(
                region.directions.reshape(-1, len(numeric)), region.lows, region.highs, strict=True
            ):
                tests.append(
                    _between(
                        low, self._sum(f"{number(a)} * {b}" for a, b in zip(direction, numeric, strict=True)), high
                    )
                )
            tests += [self._on_tie(tie, numeric, model._bends) for tie in model.ties]
        return self._let(f"1.0 * ({number(len(tests))} <= {self._sum(f'1.0 * {test}' for test in tests)})")

    def _on_tie(self, tie: Tie, numeric: Sequence[str], bends: np.ndarray) -> str:
        """As `_ties.factors_of` and `Tie.misfit`. The floor only keeps a design far out of range from failing."""
        grown = [
            self._let(f"max(1.0 + {name} * {number(math.expm1(bend))}, 1e-09)")
            for name, bend in zip(numeric, bends, strict=True)
        ]
        known = list(zip(numeric, grown, bends, strict=True))
        factors = [*numeric, *(f"log({each}) / {number(bend)}" if bend else name for name, each, bend in known)]
        factors += [f"{name} * {number(math.exp(bend))} / {each}" for name, each, bend in known]
        factors = [*(self._let(f"{each} - 0.5") for each in factors), "1.0"]
        terms = (
            " * ".join([number(weight), *(factors[at] for at in term)])
            for weight, term in zip(tie.weights, tie.terms, strict=True)
        )
        return f"(abs({self._sum(terms)}) <= {number(tie.room)})"


def number(value: float) -> str:
    text = repr(float(value))
    return f"({text})" if text.startswith("-") else text


def translated(expression: str, words: Mapping[str, str], other: Callable[[str], str] = str) -> str:
    """The expression with each name or function replaced by its entry in `words`, or else by `other` of it."""
    return _TOKEN.sub(lambda found: words.get(found[0]) or other(found[0]), expression)


def _distance(names: Sequence[str], rates: np.ndarray) -> str:
    terms = (
        f"{number(rate)} * ({name} - c{at}) * ({name} - c{at})"
        for at, (name, rate) in enumerate(zip(names, rates, strict=True))
    )
    return " + ".join(terms) or "0.0"


def _between(low: float, name: str, high: float) -> str:
    return f"({number(low)} <= {name}) * ({name} <= {number(high)})"


def _log1p(name: str, *, small: bool) -> str:
    """A spreadsheet has no log1p, so a small argument takes the series."""
    return f"({name} * (1.0 - {name} * (0.5 - {name} * (1.0 / 3.0 - {name} / 4.0))))" if small else f"log(1.0 + {name})"
