"""A table to a model, and a model to predictions, sensitivities and optima."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from . import _moved as _moved

if TYPE_CHECKING:
    from .estimator import Kriging
    from .model import Model, predictor_script
    from .optimum import optimize
    from .sobol import sensitivity
    from .sweeping import sweep
    from .tables.columns import find_column, numbers
    from .tables.reading import read_table
    from .tables.text import decode_text, read_text
    from .tables.writing import write_table
    from .training import train

# Imported on first use, so that reading a text file does not load pandas or scikit-learn.
_HOMES = {
    "Kriging": "estimator",
    "Model": "model",
    "decode_text": "tables.text",
    "find_column": "tables.columns",
    "numbers": "tables.columns",
    "optimize": "optimum",
    "predictor_script": "model",
    "read_table": "tables.reading",
    "read_text": "tables.text",
    "sensitivity": "sobol",
    "sweep": "sweeping",
    "train": "training",
    "write_table": "tables.writing",
}
__all__ = [
    "Kriging",
    "Model",
    "decode_text",
    "find_column",
    "numbers",
    "optimize",
    "predictor_script",
    "read_table",
    "read_text",
    "sensitivity",
    "sweep",
    "train",
    "write_table",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)
