"""The user's own correlation, as a formula or a Python function."""

from __future__ import annotations

import inspect
import math
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..core.component import Component
from ..core.formula import parse_formula
from ..core.parameters import match_name
from ..core.registry import get_part
from ..core.units import parse_quantity
from .comparison import Comparison, Run
from .names import spelled_out

_EXAMPLE = "Nu = 0.023 Re^0.8 Pr^0.4; 1e4 < Re < 1e5; error 15 %"
_ERROR = re.compile(r"(?:error ?[=:]? ?|(?=±|\+/?-))(?:±|\+/?-)? ?(.+)", re.IGNORECASE)


def own_correlation(part: str | Component, correlation: str | Callable[..., float], **others: Any) -> Comparison:
    """Make a `Comparison` of your own formula or function, to pass to `validate` or `assess`.

    Variables and arguments are named after the part's parameters and outputs, in SI units. An output that the runs do
    not give, such as the flue channel's ``blockage``, comes from the hand calculation. The correlation predicts the
    Nusselt number unless its left side, or `output`, names another output. `others` set any field of the result.

    >>> mine = own_correlation("pipe", "Nu = 0.02 Re^0.8; Re > 1e4; error 15 %")
    >>> round(mine.predict({"reynolds": 1e5})), mine.stated_error
    (200, 0.15)
    """
    component = get_part(part)
    try:
        if "ranges" in others:
            others["ranges"] = {_variable(component, name): ends for name, ends in others["ranges"].items()}
        if isinstance(correlation, str):
            return replace(_from_formula(component, correlation, others.pop("output", "Nu")), **others)
        return replace(_from_function(component, correlation, others.pop("output", "Nu")), **others)
    except ValueError as error:
        raise ValueError(f"correlation: {error}") from None


def _variable(part: Component, name: str) -> str:
    known = [*(entry.name for entry in part.parameters if entry.numeric), *(entry.name for entry in part.outputs)]
    return match_name(spelled_out(name, known), known, f"{part.name} variable")


def _output(part: Component, name: str) -> str:
    known = [output.name for output in part.outputs]
    return match_name(spelled_out(name, known), known, f"{part.name} output")


def _groups(part: Component, names: tuple[str, ...], output: str) -> dict[str, str]:
    groups = {name: _variable(part, name) for name in names}
    if output in groups.values():
        raise ValueError(f"it uses {output} to predict {output}; leave it out of the right-hand side")
    return groups


def _from_function(part: Component, function: Callable[..., float], output: str) -> Comparison:
    arguments = inspect.signature(function).parameters.values()
    output = _output(part, output)
    groups = _groups(part, tuple(entry.name for entry in arguments if entry.default is entry.empty), output)
    name = getattr(function, "__name__", "<lambda>")
    return Comparison(
        name="Your function" if name == "<lambda>" else name,
        output=output,
        predict=lambda run: function(**{argument: run[name] for argument, name in groups.items()}),
        groups=lambda run: {name: run[name] for name in groups.values()},
        source="your own",
    )


def _from_formula(part: Component, text: str, output: str) -> Comparison:
    equation, *clauses = (" ".join(clause.split()) for clause in text.split(";"))
    left, _, right = (side.strip() for side in equation.rpartition("="))
    formula, output = parse_formula(right), _output(part, left or output)
    groups = _groups(part, formula.variables, output)
    ranges: dict[str, tuple[float, float]] = {}
    stated_error = None
    for clause in filter(None, clauses):
        if error := _ERROR.fullmatch(clause):
            stated_error = parse_quantity(error[1], "")
            if not 0 <= stated_error < 1:
                raise ValueError(f"an error of {error[1]} is out of range; give it like 15 % or 0.15")
        else:
            name, low, high = _bounds(part, clause)
            before = ranges.get(name, (-math.inf, math.inf))
            ranges[name] = max(low, before[0]), min(high, before[1])
            if not ranges[name][0] < ranges[name][1]:
                raise ValueError(f"the range of {name} is empty; write it like 1e4 < Re < 1e5")

    def variables(run: Run) -> dict[str, float]:
        return {symbol: run[name] for symbol, name in groups.items()}

    return Comparison(
        name=f"{left or output} = {formula.text}",
        output=output,
        predict=lambda run: formula(variables(run)),
        groups=lambda run: {name: run[name] for name in (*ranges, *groups.values())},
        ranges=ranges,
        stated_error=stated_error,
        formula=(formula, variables),
        equation=f"{left or output} = {formula.text}",
        definitions=" ".join(_definition(part, symbol, name) for symbol, name in groups.items()),
        source="your own",
    )


def _definition(part: Component, symbol: str, name: str) -> str:
    descriptions = {output.name: output.description for output in part.outputs}
    description = descriptions[name] if name in descriptions else part.parameter(name).description
    unit = f", in {part.units[name]}" if part.units[name] else ""
    return f"{symbol}{unit}: {(description or name).rstrip('.')}."


def _bounds(part: Component, clause: str) -> tuple[str, float, float]:
    """``a < name < b``, with either bound left out or the whole written with ``>``."""
    rising, falling = re.split("<=?|≤", clause), re.split(">=?|≥", clause)
    terms = [term.strip() for term in (rising if len(falling) == 1 else falling[::-1])]
    named = [at for at, term in enumerate(terms) if term[:1].isalpha()]
    if (len(rising) > 1) == (len(falling) > 1) or len(named) != 1 or named[0] > 1 or len(terms) - named[0] > 2:
        raise ValueError(f"cannot read {clause!r} as a range or an error; write it like {_EXAMPLE!r}")
    name = _variable(part, terms[named[0]])
    low, high = (
        [parse_quantity(t, part.units[name]) for t in side] for side in (terms[: named[0]], terms[named[0] + 1 :])
    )
    return name, max(low, default=-math.inf), min(high, default=math.inf)
