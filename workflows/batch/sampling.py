"""Choosing designs: space-filling, random, or on a grid."""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Iterator, Mapping, Sequence

from ..core._derived import derived_values
from ..core.component import Component
from ..core.parameters import Value, match_name
from ..core.registry import get_part
from .space import Axis, parse_axes

MOST_DESIGNS = 100_000
_PATIENCE = 4096
"""Draws in a row that may be refused or repeated before the space counts as used up."""

Values = dict[str, Value]


def sample_designs(
    part: str | Component,
    vary: Mapping[str, object],
    samples: int,
    *,
    fixed: Mapping[str, object] | None = None,
    seed: int = 0,
    method: str = "sobol",
) -> list[Values]:
    """Choose `samples` different designs that the part accepts. Each holds its varied and fixed values, in SI units.

    A longer list starts with the shorter one. The list is too short only if the ranges hold fewer designs.

    >>> designs = sample_designs("pipe", {"diameter": ["30 mm", "50 mm"]}, 4)
    >>> len(designs), all(0.03 <= design["diameter"] <= 0.05 for design in designs)
    (4, True)
    """
    component = get_part(part)
    axes, constants = parse_axes(component, vary), parse_values(component, fixed or {})
    fractions = _sobol if match_name(method, ("sobol", "random"), "design") == "sobol" else _random
    designs: dict[tuple[Value, ...], Values] = {}
    refusal, misses = "", 0
    for point in fractions(len(axes), seed):
        if len(designs) >= samples or misses >= _PATIENCE:
            break
        drawn = tuple(axis.at(fraction) for axis, fraction in zip(axes.values(), point, strict=True))
        misses += 1
        if drawn in designs:
            continue
        values = dict(zip(axes, drawn, strict=True)) | constants
        try:
            component.design(values)
        except ValueError as error:
            refusal = str(error)
        else:
            designs[drawn], misses = values | derived_values(component, values), 0
    if refusal and not designs:
        raise ValueError(f"{component.name} accepts no design in these ranges; the last one tried: {refusal}")
    return list(designs.values())


def grid_designs(axes: Mapping[str, Axis], levels: int) -> list[Values]:
    """Every combination; the last parameter changes fastest."""
    lines = [axis.grid(levels) for axis in axes.values()]
    size = math.prod(map(len, lines))
    if size > MOST_DESIGNS:
        raise ValueError(f"the grid has {size} designs, and a study takes up to {MOST_DESIGNS}; use fewer levels")
    return [dict(zip(axes, point, strict=True)) for point in itertools.product(*lines)]


def parse_values(part: Component, values: Mapping[str, object]) -> Values:
    """Convert each value to its parameter's type and unit. Whether the values fit together is not checked."""
    parsed: Values = {}
    for name, raw in values.items():
        parameter = part.parameter(name)
        if parameter.name in parsed:
            raise ValueError(f"{parameter.name} is given twice; remove one")
        parsed[parameter.name] = parameter.parse(raw)
    return parsed


def _sobol(dimensions: int, seed: int) -> Iterator[Sequence[float]]:
    from scipy.stats import qmc

    sequence = qmc.Sobol(dimensions, rng=seed)
    while True:
        yield from sequence.random(256).tolist()


def _random(dimensions: int, seed: int) -> Iterator[Sequence[float]]:
    generator = random.Random(seed)
    while True:
        yield [generator.random() for _ in range(dimensions)]
