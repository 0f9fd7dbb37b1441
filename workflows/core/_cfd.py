"""Declarations that the CFD parts share."""

from __future__ import annotations

import importlib
from collections.abc import Callable
from typing import Any

from .parameters import Design, Output

TURBULENCE_MODELS = ("kOmegaSST", "kOmega", "LaunderSharmaKE", "realizableKE", "RNGkEpsilon", "kEpsilon", "laminar")

CHECKS = (
    Output("y_plus_mean", "", "CFD: mean y+ of the cells along the walls"),
    Output("y_plus_max", "", "CFD: largest y+"),
    Output("mass_imbalance", "", "CFD: mass not accounted for, as a fraction of the flow"),
    Output("energy_imbalance", "", "CFD: energy not accounted for, as a fraction of the heat transferred"),
    Output("cells", "", "CFD: cells in the mesh"),
)


def lazily(module: str, function: str) -> Callable[..., Any]:
    """A function of boilerlab, such as ``("postproc.pipe", "draw")``, that is imported when first called."""

    def call(*arguments: Any) -> Any:
        return getattr(importlib.import_module(f"boilerlab.{module}"), function)(*arguments)

    return call


def check_stream(design: Design) -> None:
    """For a part with a ``gas`` at ``gas_temperature`` and walls at ``wall_temperature``."""
    from ...physics.gas import Gas

    try:
        Gas.parse(design["gas"])
    except ValueError as error:
        raise ValueError(f"gas: {error}") from None
    if abs(design["gas_temperature"] - design["wall_temperature"]) < 5:
        raise ValueError("gas_temperature: too near wall_temperature to measure heat transfer; keep them 5 K apart")
