"""Suleimenov's furnace with two exits: one to the smoke tubes, and a bypass with a damper that leads to the stack."""

from __future__ import annotations

import numpy as np

from ..physics.arrays import Values

OPENING_LOSS = 1.5
"""Loss coefficient of either exit on its own velocity: 0.5 for a sharp entry, and 1 for the jet that leaves it."""


def bypass_share(area_ratio: Values, *, loss_ratio: Values, temperature_ratio: Values = 1.0) -> Values:
    """The share of the gas that takes the bypass, when both ways lose the same pressure.

    `area_ratio` is the bypass's area over the other exit's, F₁/F₂. `loss_ratio` is ζ₂/ζ₁, the loss coefficient of the
    way through the tubes over the bypass's. `temperature_ratio` is T₂/T₁, of the gas in the two exits, in kelvin.

    >>> float(bypass_share(0.5, loss_ratio=4.0))
    0.5
    """
    relative = area_ratio * np.sqrt(np.multiply(loss_ratio, temperature_ratio))
    return relative / (1 + relative)


def damper_share(damper_opening: Values, tube_resistance: Values) -> Values:
    """`bypass_share` for sharp-edged exits that pass equally hot gas.

    `tube_resistance` is the pressure that the smoke tubes lose, over ρw²/2 in the exit that leads to them.

    >>> float(damper_share(1.0, 0.0))
    0.5
    """
    return bypass_share(damper_opening, loss_ratio=1 + np.divide(tube_resistance, OPENING_LOSS))
