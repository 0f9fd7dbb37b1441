"""Fuels: a gas by its composition, a coal by its analysis.

A fuel's *unit* is a normal cubic metre (0 °C, 1 atm) of gas or a kilogram of coal. Heating values, volumes of air
and products, and fuel flows are all per unit.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import ClassVar, NamedTuple

from ._species import formation_enthalpies
from .gas import normalise, parse_composition

NORMAL_VOLUME = 22.41397
"""m³/kmol of an ideal gas at 0 °C and 1 atm."""


class Elements(NamedTuple):
    """The atoms in a unit of fuel and its moisture, in kmol."""

    carbon: float = 0.0
    hydrogen: float = 0.0
    oxygen: float = 0.0
    nitrogen: float = 0.0
    sulphur: float = 0.0

    @property
    def oxygen_demand(self) -> float:
        """The O2 that burns these atoms completely, kmol."""
        return self.carbon + self.sulphur + self.hydrogen / 4 - self.oxygen / 2


_ATOMIC_MASSES = Elements(12.011, 1.008, 15.999, 14.007, 32.06)
_MOLECULES = {  # the name in Cantera's NASA data, and the atoms
    "CH4": ("CH4", Elements(1, 4)),
    "C2H6": ("C2H6", Elements(2, 6)),
    "C3H8": ("C3H8", Elements(3, 8)),
    "C4H10": ("C4H10,n-butane", Elements(4, 10)),
    "C5H12": ("C5H12,n-pentane", Elements(5, 12)),
    "C2H4": ("C2H4", Elements(2, 4)),
    "H2": ("H2", Elements(hydrogen=2)),
    "CO": ("CO", Elements(1, oxygen=1)),
    "H2S": ("H2S", Elements(hydrogen=2, sulphur=1)),
    "CO2": ("CO2", Elements(1, oxygen=2)),
    "H2O": ("H2O", Elements(hydrogen=2, oxygen=1)),
    "N2": ("N2", Elements(nitrogen=2)),
    "O2": ("O2", Elements(oxygen=2)),
}


@dataclass(frozen=True)
class GasFuel:
    """A fuel gas. Make it with `of` or `parse`.

    >>> round(GasFuel.parse("methane").heating_value / 1e6, 1)
    35.8
    """

    unit: ClassVar[str] = "m3"
    composition: tuple[tuple[str, float], ...]
    assumptions: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.elements.oxygen_demand <= 1e-12:
            raise ValueError("this gas needs no air to burn; give a fuel such as 'CH4:96, C2H6:3, N2:1'")

    @classmethod
    def of(cls, shares: Mapping[str, float]) -> GasFuel:
        """Make a fuel from shares by volume. They are scaled to sum to one."""
        return cls(normalise(shares, _MOLECULES))

    @staticmethod
    @lru_cache(maxsize=256)
    def parse(text: str) -> GasFuel:
        """Read a fuel from a name in `GAS_FUELS`, or from text such as ``CH4:96, C2H6:3, N2:1``."""
        name = "-".join(text.casefold().replace("_", " ").split())
        if name in GAS_FUELS:
            return GAS_FUELS[name]
        if not any(character.isdigit() for character in text):
            raise ValueError(f"unknown fuel {text!r}; use {', '.join(GAS_FUELS)}, or shares like 'CH4:96, N2:4'")
        return GasFuel.of(parse_composition(text))

    @cached_property
    def elements(self) -> Elements:
        """The atoms in a normal m³."""
        molecules = [[fraction * count for count in _MOLECULES[name][1]] for name, fraction in self.composition]
        return Elements(*(sum(counts) / NORMAL_VOLUME for counts in zip(*molecules, strict=True)))

    @property
    def mass(self) -> float:
        """The mass of a normal m³, kg."""
        return sum(count * mass for count, mass in zip(self.elements, _ATOMIC_MASSES, strict=True))

    @cached_property
    def heating_value(self) -> float:
        """The lower heating value, from enthalpies of formation, J per normal m³."""
        formation, atoms = formation_enthalpies(), self.elements
        before = sum(fraction * formation[_MOLECULES[name][0]] for name, fraction in self.composition)
        after = atoms.carbon * formation["CO2"] + atoms.hydrogen / 2 * formation["H2O"]
        return before / NORMAL_VOLUME - after - atoms.sulphur * formation["SO2"]


@dataclass(frozen=True, kw_only=True)
class Coal:
    """A solid fuel as fired, in fractions by mass that sum to one.

    >>> coal = Coal(carbon=0.8, hydrogen=0.04, oxygen=0, nitrogen=0, sulphur=0, moisture=0.09, ash=0.07)
    >>> round(coal.heating_value / 1e6, 1)
    31.0
    """

    unit: ClassVar[str] = "kg"
    carbon: float
    hydrogen: float
    oxygen: float
    nitrogen: float
    sulphur: float
    moisture: float
    ash: float
    measured_heating_value: float | None = None
    """The lower one, J/kg. Without it, Mendeleev's formula is used."""
    assumptions: tuple[str, ...] = ()
    """What the source of this analysis did not give, and what stands in for it."""

    def __post_init__(self) -> None:
        parts = {name: getattr(self, name) for name in (*Elements._fields, "moisture", "ash")}
        for name, share in parts.items():
            if not 0 <= share <= 1:
                raise ValueError(f"{name} is {100 * share:g} % of the coal; give a share of 0 to 100 %")
        if abs(sum(parts.values()) - 1) > 0.005:
            raise ValueError(f"the coal's analysis sums to {100 * sum(parts.values()):.1f} %; make it sum to 100 %")
        if not (0 < self.heating_value < math.inf and self.elements.oxygen_demand > 0):
            raise ValueError("this coal gives no heat; check its analysis and heating value")

    @cached_property
    def elements(self) -> Elements:
        """The atoms in a kilogram, with those of its moisture."""
        dry = Elements(*(getattr(self, name) / mass for name, mass in _ATOMIC_MASSES._asdict().items()))
        water = self.moisture / (2 * _ATOMIC_MASSES.hydrogen + _ATOMIC_MASSES.oxygen)
        return dry._replace(hydrogen=dry.hydrogen + 2 * water, oxygen=dry.oxygen + water)

    @property
    def mass(self) -> float:
        """The kilograms of a kilogram that join the gas: all but the ash."""
        return 1 - self.ash

    @property
    def mendeleev_heating_value(self) -> float:
        """The lower heating value by Mendeleev's formula, J/kg.

        In kJ/kg, with shares in %, it is 339 C + 1030 H − 108.9 (O − S) − 25.1 W.
        """
        return 1e5 * (
            339 * self.carbon + 1030 * self.hydrogen - 108.9 * (self.oxygen - self.sulphur) - 25.1 * self.moisture
        )

    @property
    def heating_value(self) -> float:
        """The lower heating value, J/kg: the measured one if there is one, and otherwise Mendeleev's."""
        return self.mendeleev_heating_value if self.measured_heating_value is None else self.measured_heating_value


Fuel = GasFuel | Coal

NATURAL_GAS = GasFuel.of({"CH4": 96.57, "C2H6": 1.4, "C3H8": 0.4, "C4H10": 0.18, "C5H12": 0.1, "N2": 1.2, "CO2": 0.12})
"""The gas of Suleimenov's Turboterm-500."""
GAS_FUELS = {"natural-gas": NATURAL_GAS, "methane": GasFuel.of({"CH4": 1}), "propane": GasFuel.of({"C3H8": 1})}
