from __future__ import annotations

from typing import Any

from ...surrogate import sweep
from .predicting import can_exist


def sweep_designs(model: Any, samples: int, *, checked: bool) -> Any:
    return sweep(model, samples, allowed=can_exist(model) if checked else None)
