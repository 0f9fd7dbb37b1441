"""The flue channel's friction and heat transfer, fitted to boilerlab's own CFD. They are not measurements.

Each logarithm is a sum of terms, and each term is a constant times one or two of the `variables`. The runs are steady
k-ω SST, extrapolated to zero cell size. ``benchmarks/flue_channel_fit.py`` fits the constants and gives their errors.
"""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from ._flue_section import FlueSection
from .arrays import Values, warn_outside

NAME = "Fit to CFD"
FRICTION = {
    "1": -1.0179,
    "reynolds": -0.0338,
    "shadow": 6.2554,
    "rows": -0.1677,
    "width": -0.7359,
    "pitch*entry": -1.8456,
    "width*rows": -0.6003,
    "squeeze": 2.2332,
    "blockage*shadow": -3.3793,
    "pitch": 1.7197,
    "lean*lean": -0.2868,
    "shadow*lean": 0.6967,
    "lane*entry": 0.2951,
}
NUSSELT = {
    "1": 3.1075,
    "reynolds": 0.7401,
    "shadow": 2.5965,
    "width*blockage": -0.4048,
    "blockage*blockage": -0.4571,
    "lane*entry": 0.3678,
    "rows*gap": -0.1486,
    "pitch*rows": 0.3102,
    "width": -0.2236,
}
PRANDTL_POWER = 0.36
"""Žukauskas's. The runs differ too little in Prandtl number to fit it."""
RANGES = {
    "reynolds": (400.0, 25_000.0),
    "longitudinal_pitch / tube_diameter": (1.3, 1.9),
    "transverse_pitch / tube_diameter": (1.15, 1.85),
    "cover_gap / tube_diameter": (0.45, 1.35),
    "blockage": (0.0, 1.35),
    "plate_angle": (25.0, 75.0),
    "rows": (3, 20),
}


def ratios(section: FlueSection, reynolds: Values) -> dict[str, Values]:
    """The quantities that `RANGES` limits."""
    lengths = {
        f"{name} / tube_diameter": getattr(section, name) / section.tube_diameter
        for name in ("longitudinal_pitch", "transverse_pitch", "cover_gap")
    }
    angle = np.where(section.plate_width > 0, section.plate_angle, 45.0)
    return {"reynolds": reynolds, **lengths, "blockage": section.blockage, "plate_angle": angle, "rows": section.rows}


def variables(section: FlueSection, reynolds: Values) -> dict[str, Values]:
    """What the terms are made of. Those that would run away beyond their range are held at its ends."""
    diameter, width = section.tube_diameter, section.open_width
    blockage = np.minimum(section.blockage, RANGES["blockage"][1])
    return {
        "reynolds": np.log(reynolds / 3000),
        "squeeze": np.log(width / section.throat),
        "width": np.log(width / diameter / 1.5),
        "pitch": np.log(section.longitudinal_pitch / diameter / 1.5),
        "gap": np.log(section.cover_gap / diameter / 0.8),
        "lane": np.log(section.panel_gap / width / 0.3),
        "blockage": blockage,
        "shadow": blockage * section.cover_gap / width,
        "lean": blockage * (np.clip(section.plate_angle, *RANGES["plate_angle"]) - 45) / 30,
        "rows": np.log(np.minimum(section.rows, RANGES["rows"][1]) / 6),
        "entry": 3 / section.rows,
    }


def term(name: str, known: Mapping[str, Values]) -> Values:
    return math.prod(known[factor] for factor in name.split("*") if factor != "1")


def _exponential(constants: Mapping[str, float], known: Mapping[str, Values]) -> Values:
    return np.exp(sum(constant * term(name, known) for name, constant in constants.items()))


def friction_factor(section: FlueSection, reynolds: Values) -> Values:
    """Darcy's, on twice the open width. `reynolds` is on the tube diameter and the velocity in that width."""
    for name, values in ratios(section, reynolds).items():
        low, high = RANGES[name]
        warn_outside(NAME, name, values, (low * (1 - 1e-9), high * (1 + 1e-9)))
    return _exponential(FRICTION, variables(section, reynolds))


def nusselt(section: FlueSection, reynolds: Values, prandtl: Values) -> Values:
    """Of convection alone, with properties at the mean gas temperature."""
    return _exponential(NUSSELT, variables(section, reynolds)) * prandtl**PRANDTL_POWER
