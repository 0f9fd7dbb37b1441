"""A whole boiler's hand calculation, as `validate` sets it beside CFD or a trial."""

from __future__ import annotations

from ...core.registry import get_part
from ...validation.comparison import Comparison, Comparisons


def comparisons(part: str) -> Comparisons:
    component = get_part(part)
    by_hand: dict[str, object] = {each.name: "hand" for each in component.parameters if each.name.endswith("_method")}
    return Comparisons(
        [
            Comparison.from_hand(
                f"{output.replace('_', ' ').capitalize()}, by hand",
                part,
                output,
                settings=by_hand,
                axis="power",
                equation="Every stage by its hand method, repeated until the fuel flow gives the power",
                source="The methods of the boiler's stages",
            )
            for output in component.main_outputs
        ]
    )
