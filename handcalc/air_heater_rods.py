"""Gas rods: the conductivity of a rod in plug flow that stands for a tube's gas, film, deposit and wall.

`resistance` is always R′ in m K/W: from the gas's mixed mean temperature to the tube's outer surface, per length.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..physics.arrays import Values
from .air_heater import Rating

RULES = ("matched", "resistance", "source")

_QUARTER_WAVES = (np.arange(1, 31) + 0.25) * np.pi
_ZEROS_OF_J1 = _QUARTER_WAVES - 3 / (8 * _QUARTER_WAVES) + 3 / (128 * _QUARTER_WAVES**3)  # McMahon; good to 1e-4
_LONGEST = 10.0
"""A tube is cut off after this many decay lengths, because the rest adds only round-off to its duty."""


def _integral(rates: Values, length: float) -> Values:
    """The integral of exp(rate z) over the length."""
    exponents = np.where(np.abs(rates * length) < 1e-9, 1e-9, np.minimum(np.real(rates) * length, 200))
    return length * np.expm1(exponents) / exponents


def source_conductivity(resistance: Values, gas_conductivity: Values) -> Values:
    """The rod's conductivity by the dissertation's rule, 1/λ = 1/λ_gas + 4πR′, in W/(m K).

    >>> round(source_conductivity(0.24, gas_conductivity=0.057), 3)
    0.049
    """
    return 1 / (1 / gas_conductivity + 4 * np.pi * resistance)


def resistance_conductivity(resistance: Values) -> Values:
    """The rod's conductivity as 1/(8πR′), in W/(m K). Plug flow has Nu = 8 far from its inlet and at uniform flux.

    >>> round(resistance_conductivity(0.26), 3)
    0.153
    """
    return 1 / (8 * np.pi * resistance)


@dataclass(frozen=True, kw_only=True)
class Exchange:
    """How a tube gives up its heat: what a rod's duty depends on, besides its conductivity."""

    length: float
    capacity: float
    """The gas's mass flow in one tube times its heat capacity, W/K."""
    outside: float
    """The resistance of the air's film, m K/W."""
    decay: float
    """Along the tube, the difference between gas and air falls as exp(−decay z); 1/m."""

    def matched_conductivity(self, resistance: float) -> float:
        """The conductivity of the rod with the tube's duty, W/(m K). For a long tube at uniform flux it is 1/(8πR′)."""
        length = min(self.length, _LONGEST / max(abs(self.decay), 1e-9))
        total = resistance + self.outside
        tube = _integral(np.array(-self.decay), length) / total
        low, high = resistance_conductivity(resistance) * np.array([1e-3, 1e1])
        for _ in range(18):
            middle = np.sqrt(low * high)
            low, high = (middle, high) if self._rod_duty(middle, self.decay * total, length) < tube else (low, middle)
        return float(np.sqrt(low * high))

    def _rod_duty(self, conductivity: float, closing: float, length: float) -> float:
        """The rod's duty in W, if gas and air differ by d = 1 K at the inlet and each watt takes `closing` K off d.

        The rod's surface is colder than its bulk by the sum of its radial modes m, with γ the zeros of J₁:

            q′ = (d − Σm)/outside,    d′ = −closing q′,    m′ = (q′ − πλγ² m)/capacity
        """
        modes = np.ones(len(_ZEROS_OF_J1))
        higher_modes = 1 / (np.pi**3 * conductivity * (len(modes) + 0.75))  # they follow the flux at once
        flux = np.append(1, -modes) / (self.outside + higher_modes)
        fading = np.append(0, np.pi * conductivity * _ZEROS_OF_J1**2 / self.capacity)
        rates, vectors = np.linalg.eig(np.outer(np.append(-closing, modes / self.capacity), flux) - np.diag(fading))
        return float(np.real(flux @ vectors @ (np.linalg.inv(vectors)[:, 0] * _integral(rates, length))))

    def conductivity(self, rule: str, resistance: Values, gas_conductivity: Values) -> Values:
        """The rod's conductivity by one of `RULES`, W/(m K). A matched rod has one Nusselt number all along it."""
        if rule == "source":
            return source_conductivity(resistance, gas_conductivity)
        if rule == "resistance":
            return resistance_conductivity(resistance)
        mean = 1 / np.mean(1 / resistance)
        return self.matched_conductivity(mean) * mean / resistance


@dataclass(frozen=True, eq=False)
class Rods:
    """The rods that stand for a rated heater's tubes. Arrays have a value for each layer, from the top."""

    rating: Rating

    @property
    def resistance(self) -> Values:
        return 1 / np.mean(1 / self.rating.inner_resistance, axis=1)

    @property
    def exchange(self) -> Exchange:
        rating, heater = self.rating, self.rating.heater
        difference = np.maximum(np.mean(rating.gas - rating.air, axis=1), 1e-6)
        return Exchange(
            length=heater.length,
            capacity=float(heater.tube_flow * heater.gas.heat_capacity(rating.gas.mean())),
            outside=float(rating.air_resistance.mean()),
            decay=float(np.polyfit(rating.heights, np.log(difference), 1)[0]),
        )

    def conductivity(self, rule: str) -> Values:
        gas = self.rating.heater.gas.conductivity(self.rating.gas.mean(axis=1))
        return self.exchange.conductivity(rule, self.resistance, gas)

    def outputs(self) -> dict[str, float]:
        return {f"rod_conductivity_{rule}": float(self.conductivity(rule).mean()) for rule in RULES}
