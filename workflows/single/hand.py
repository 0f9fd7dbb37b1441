"""One design by hand methods."""

from __future__ import annotations

import time
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..core.component import Component
from ..core.registry import get_part
from ..core.result import Result


def hand(part: str | Component, values: Mapping[str, object] | None = None) -> Result:
    """Calculate a design by hand methods. A correlation used outside its range adds to the result's `warnings`."""
    component = get_part(part)
    if component.hand is None:
        raise ValueError(f"{component.name} has no hand method; solve it by CFD")
    design = component.design(values)
    start = time.process_time()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        result = component.hand(design)
    raised = [str(warning.message) for warning in caught if issubclass(warning.category, UserWarning)]
    return replace(
        result,
        part=component.name,
        fidelity="hand",
        inputs=dict(design),
        outputs={name: float(value) for name, value in result.outputs.items()},
        warnings=list(dict.fromkeys([*result.warnings, *raised])),
        cpu_seconds=time.process_time() - start,
    )


def _datum(part: Component, name: str, values: Mapping[str, Any]) -> float:
    """The temperature from which the part changes its output `name`, K. It is 0 for an output that has none.

    `values` are a design and its outputs. A datum that is not among them comes from the hand method.
    """
    datum = next((each.datum for each in part.outputs if each.name == name), "")
    if datum and datum not in values and part.hand:
        values = hand(part, {each.name: values[each.name] for each in part.parameters}).outputs
    return float(values.get(datum, 0.0))
