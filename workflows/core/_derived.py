"""Parameters that follow from others, and constraints: what a study adds to its part, and what its model remembers."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import partial
from types import MappingProxyType
from typing import Any

from ._expressions import Expression, Inequality, comparisons
from .component import Component
from .parameters import Design, Parameter


@dataclass(frozen=True)
class Rules:
    derived: Mapping[str, Expression] = field(default_factory=dict)
    """In an order in which each uses only those before it."""
    limits: tuple[Inequality, ...] = ()
    """Constraints on the parameters alone. A design that breaks one is never run."""
    demands: tuple[Inequality, ...] = ()
    """Constraints that name an output. They apply to the optimum."""
    added: tuple[Parameter, ...] = ()
    """The study's own variables, which are not parameters of the part: free ones, and intermediate results."""

    def __bool__(self) -> bool:
        return bool(self.derived or self.limits or self.demands)

    def complete(self, design: Design) -> dict[str, Any]:
        """`design` with its derived values, which are NaN where an expression has no value."""
        values = dict(design)
        for name, expression in self.derived.items():
            values[name] = float(f"{expression(values):.12g}")
        return values

    def columns(self, designs: Mapping[str, Any]) -> dict[str, Any]:
        """The same as `complete`, for arrays of designs."""
        values = dict(designs)
        for name, expression in self.derived.items():
            values[name] = expression.over(values)
        return values

    def to_data(self) -> dict[str, Any]:
        return {
            "derived": [[name, str(expression)] for name, expression in self.derived.items()],
            "limits": list(map(str, self.limits)),
            "demands": list(map(str, self.demands)),
            "added": [[each.name, each.default, each.unit, each.description] for each in self.added],
        }

    @classmethod
    def from_data(cls, data: Mapping[str, Any], names: list[str]) -> Rules:
        """Read what `to_data` gave. `names` are those of the other parameters and the outputs."""
        known = [*names, *(name for name, _ in data["derived"])]

        def inequalities(texts: list[str]) -> tuple[Inequality, ...]:
            return tuple(
                Inequality(Expression.read(left, known), at_most, Expression.read(right, known))
                for text in texts
                for left, at_most, right in comparisons(text)
            )

        return cls(
            {name: Expression.read(text, known) for name, text in data["derived"]},
            inequalities(data["limits"]),
            inequalities(data["demands"]),
            tuple(Parameter(*each) for each in data["added"]),
        )


@dataclass(frozen=True, kw_only=True)
class RuledPart(Component):
    """A part with a study's rules. Its designs hold the study's own variables too; the part never sees those."""

    base: Component
    rules: Rules

    def design(self, values: Mapping[str, object] | None = None) -> Design:
        return MappingProxyType(_resolve(self.base, self.rules, dict(super().design(values))))


def with_rules(part: Component, rules: Rules) -> Component:
    """The part as a study with these rules sees it."""
    if not rules:
        return part
    own = {each.name: getattr(part, each.name) for each in fields(Component)}
    # The check applies a derived parameter's limits, so that a design outside them is refused like any other.
    declared = [replace(each, limits=None) if each.name in rules.derived else each for each in part.parameters]
    own |= {"parameters": (*declared, *rules.added), "check": partial(_resolve, part, rules)}
    if added := {each.name for each in rules.added}:

        def plain(function: Any) -> Any:
            return function and partial(_without, added, function)

        own |= {"hand": plain(part.hand), "solve": plain(part.solve)}
        if cfd := part.cfd:
            own["cfd"] = replace(cfd, shape=plain(cfd.shape), write=plain(cfd.write), prepare=plain(cfd.prepare))
    return RuledPart(**own, base=part, rules=rules)


def rules_of(part: Component) -> Rules:
    return part.rules if isinstance(part, RuledPart) else Rules()


def derived_values(part: Component, values: Mapping[str, Any]) -> dict[str, Any]:
    """The derived parameters of the design that has these parsed `values`, and the defaults for the rest.

    One that cannot be its parameter's value is left out. The part's check then refuses the design, and says why.
    """
    if not (rules := rules_of(part)).derived:
        return {}
    design = rules.complete({each.name: each.default for each in part.parameters} | dict(values))
    found = {name: design[name] for name in rules.derived if abs(design[name]) < 1e300}
    whole = {name for name in found if part.parameter(name).integer}
    return {name: int(x) if name in whole else x for name, x in found.items() if name not in whole or x == int(x)}


def _without(names: set[str], function: Callable[..., Any], design: Design, *others: Any) -> Any:
    return function(MappingProxyType({name: value for name, value in design.items() if name not in names}), *others)


def _resolve(part: Component, rules: Rules, given: Design) -> dict[str, Any]:
    """The design with its derived values. Raises `ValueError` if it breaks a limit of the part or of the study."""
    design, added = rules.complete(given), {each.name for each in rules.added}
    for name, expression in rules.derived.items():
        if not math.isfinite(design[name]):
            raise ValueError(f"{name} = {expression} has no value for this design")
        if name not in added:
            parameter = part.parameter(name)
            try:
                design[name] = parameter.parse(design[name])
            except ValueError as error:
                hint = "; use round(), floor() or ceil()" if parameter.integer and design[name] % 1 else ""
                raise ValueError(
                    f"{str(error).partition(' (a bare')[0]}{hint} (it is derived as {expression})"
                ) from None
    for limit in rules.limits:
        if not limit.met(left := limit.left(design), right := limit.right(design)):
            raise ValueError(f"the design breaks the constraint {limit}, with {left:.5g} against {right:.5g}")
    if part.check:
        part.check({name: value for name, value in design.items() if name not in added})
    return design
