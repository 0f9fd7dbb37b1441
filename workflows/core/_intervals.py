"""An output ``y`` with the ends of its interval, ``y_lower`` and ``y_upper``, in one flat mapping."""

from __future__ import annotations

import math
from collections.abc import Mapping

_ENDS = ("_lower", "_upper")
_DIAGNOSTIC = ("cells", "y_plus_mean", "y_plus_max", "_imbalance", "_error", "_time_step_change")


def is_diagnostic(name: str) -> bool:
    """Whether an output describes the run and not the part, and so has no value at zero cell size."""
    return name.endswith(_DIAGNOSTIC)


def is_end(name: str, outputs: Mapping[str, object]) -> bool:
    return name.endswith(_ENDS) and name.rpartition("_")[0] in outputs


def half_width(outputs: Mapping[str, float], name: str) -> float | None:
    """Half the width of the output's interval, or None if it has none."""
    lower, upper = (outputs.get(name + end) for end in _ENDS)
    return None if lower is None or upper is None else (upper - lower) / 2


def with_interval(outputs: Mapping[str, float], half_widths: Mapping[str, float]) -> dict[str, float]:
    """`outputs` with intervals. An interval that an output has already is combined with the new one, in squares."""
    found = dict(outputs)
    for name, half in half_widths.items():
        for end, sign in zip(_ENDS, (-1, 1), strict=True) if not is_end(name, outputs) else ():
            found[name + end] = outputs[name] + sign * math.hypot(
                half, outputs.get(name + end, outputs[name]) - outputs[name]
            )
    return found
