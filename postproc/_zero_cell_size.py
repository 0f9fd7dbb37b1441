"""Values at zero cell size, from a sequence of two or more meshes.

An order taken from one output on three meshes is easily spoilt by the scatter between meshes. So all outputs share one
order, which is kept between bounds. Extrapolation is then linear in the values, and sums and balances still hold.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .richardson import extrapolate

_SCATTER = 0.25
"""The share of a correction that may be only the scatter between meshes."""


@dataclass(frozen=True)
class Extrapolation:
    refinements: tuple[float, ...]
    """Of the meshes, coarsest first."""
    order: float
    orders: tuple[float, float]
    """The least and the greatest order that is credible."""

    @classmethod
    def observed(
        cls, refinements: Sequence[float], outputs: Sequence[Sequence[float]], orders: tuple[float, float]
    ) -> Extrapolation:
        """With the median order of those `outputs` that approach a limit from one side, or the middle of `orders`."""
        found = []
        for values in outputs if len(refinements) > 2 else ():
            coarse, medium, fine = refinements[-3:]
            if (values[-1] - values[-2]) * (values[-2] - values[-3]) > 0:
                found.append(extrapolate(values[::-1][:3], (fine / medium, medium / coarse)).order or 0.0)
        return cls(tuple(refinements), float(np.clip(np.median(found or orders), *orders)), orders)

    def _gain(self, order: float) -> float:
        """What remains beyond the finest mesh, as a multiple of the last step."""
        return float(1 / ((self.refinements[-1] / self.refinements[-2]) ** order - 1))

    def value(self, values: Sequence[float]) -> float:
        """The limit. A small quantity that would change its sign keeps the finest mesh's value.

        >>> Extrapolation((1, 2), order=2, orders=(1, 2)).value([9.0, 12.0])
        13.0
        """
        limit = values[-1] + (values[-1] - values[-2]) * self._gain(self.order)
        return float(limit if limit * values[-1] > 0 else values[-1])

    def half_width(self, values: Sequence[float], noise: float = 0.0) -> float:
        """Of the limit's interval. `noise` is the error of each value that does not shrink evenly, as a fraction.

        The interval holds the limit at every credible order. Where the last step is smaller than the one before it
        leads one to expect, the expected step counts instead.
        """
        step, sizes = abs(values[-1] - values[-2]), np.array(self.refinements) ** -self.order
        if len(values) > 2:
            step = max(step, abs(values[-2] - values[-3]) * (sizes[-2] - sizes[-1]) / (sizes[-3] - sizes[-2]))
        gain = self._gain(self.order)
        doubt = max(abs(self._gain(order) - gain) for order in self.orders)
        return float(
            np.linalg.norm([doubt * step, _SCATTER * gain * step, noise * values[-1] * np.hypot(gain, 1 + gain)])
        )
