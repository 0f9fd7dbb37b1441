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
    "1": -0.7547,
    "re": -0.0217,
    "shadow": 6.8155,
    "b*b": -1.1943,
    "squeeze*entry": 1.4315,
    "squeeze*gap": -1.4501,
    "along*entry": -0.998,
}
NUSSELT = {
    "1": 3.0865,
    "re": 0.6955,
    "shadow": 2.2608,
    "b*b": -0.3142,
    "width*shadow": -1.4827,
    "gap*T": -0.5178,
    "entry*lean": -0.1439,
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


def variables(section: FlueSection, reynolds: Values, temperature_ratio: Values = 2.0) -> dict[str, Values]:
    L, d, s = np.log, section.tube_diameter, section
    return {
        "re": L(reynolds / 3000),
        "squeeze": L(s.open_width / s.throat),
        "width": L(s.open_width / d / 1.5),
        "along": L(s.longitudinal_pitch / d / 1.5),
        "b": s.blockage,
        "shadow": s.blockage * s.cover_gap / s.open_width,
        "lane": L(s.panel_gap / s.open_width / 0.3),
        "entry": 3 / s.rows,
        "lrows": L(s.rows / 6),
        "lean": s.blockage * (s.plate_angle - 45) / 30,
        "gap": L(s.cover_gap / d / 0.8),
        "T": L(temperature_ratio / 2),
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


def nusselt(section: FlueSection, reynolds: Values, prandtl: Values, temperature_ratio: Values) -> Values:
    """Of convection alone. `temperature_ratio` is the mean gas temperature over the walls'."""
    return _exponential(NUSSELT, variables(section, reynolds, temperature_ratio)) * prandtl**PRANDTL_POWER
