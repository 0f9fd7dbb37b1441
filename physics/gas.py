"""Properties of an ideal-gas mixture at one atmosphere, from Cantera."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from . import _species
from ._species import GRID, PRESSURE, SPECIES, STANDARD_TEMPERATURE
from .arrays import Values, warn_outside

__all__ = ["AIR", "FLUE_GAS", "PRESSURE", "SPECIES", "STANDARD_TEMPERATURE", "Gas"]

GAS_CONSTANT = 8314.46261815324
"""J/(kmol K)."""
TEMPERATURE_RANGE = (200.0, 3500.0)

_ENTRY = re.compile(r"([A-Z][A-Z0-9]*) ?[:= ] ?(-?(?:\d+(?:[.,]\d+)?|\.\d+)(?:E[+-]?\d+)?) ?%?(?:[ ,;]+|$)")
_LOOKALIKES = str.maketrans("СНО₀₁₂₃₄₅₆₇₈₉", "CHO0123456789")  # Cyrillic letters, subscripts


def parse_composition(text: str) -> dict[str, float]:
    """Read shares such as ``N2:79, O2:21``. Any letter case, ``=``, ``;``, ``%`` and decimal commas are accepted.

    >>> parse_composition("n2 = 79,1 %; O2: 20.9")
    {'N2': 79.1, 'O2': 20.9}
    """
    plain = " ".join(text.upper().translate(_LOOKALIKES).split())
    shares: dict[str, float] = {}
    position = 0
    while position < len(plain) or not shares:
        entry = _ENTRY.match(plain, position)
        if not entry:
            raise ValueError(f"cannot read the composition {text!r}; write it like 'N2:76, CO2:13, H2O:11'")
        if entry[1] in shares:
            raise ValueError(f"{entry[1]} is given twice in {text!r}; give it once")
        shares[entry[1]] = float(entry[2].replace(",", "."))
        position = entry.end()
    return shares


def normalise(shares: Mapping[str, float], known: Iterable[str]) -> tuple[tuple[str, float], ...]:
    """Scale shares to sum to one. Zeros are dropped, and the rest come in the order of `known`.

    >>> normalise({"O2": 1, "N2": 3}, SPECIES)
    (('N2', 0.75), ('O2', 0.25))
    """
    amounts = dict.fromkeys(known, 0.0)
    for name, share in shares.items():
        if name.upper() not in amounts:
            raise ValueError(f"unknown species {name!r}; use {', '.join(amounts)}")
        if not 0 <= share < math.inf:
            raise ValueError(f"the share of {name} is {share:g}; give a finite number, zero or more")
        amounts[name.upper()] += float(share)
    total = sum(amounts.values())
    if not 0 < total < math.inf:
        raise ValueError("the composition is empty; give at least one species a share above zero")
    return tuple((name, float(f"{amount / total:.13g}")) for name, amount in amounts.items() if amount > 0)


@dataclass(frozen=True)
class Gas:
    """A mixture of fixed composition. Methods take temperatures in kelvin, as numbers or arrays.

    >>> round(float(Gas.parse("N2:76, CO2:13, H2O:11").density(473.15)), 3)
    0.747
    """

    composition: tuple[tuple[str, float], ...]
    """(species, mole fraction) pairs that sum to one. `of` and `parse` make them."""

    @classmethod
    def of(cls, shares: Mapping[str, float]) -> Gas:
        """Make a gas from shares by volume. They are scaled to sum to one."""
        return cls(normalise(shares, SPECIES))

    @staticmethod
    @lru_cache(maxsize=256)
    def parse(text: str) -> Gas:
        """Read a gas from text such as ``N2:79, O2:21``, or ``air``, or ``flue`` for the standard flue gas."""
        named = {"air": AIR, "flue": FLUE_GAS}
        return named.get(text.strip().casefold()) or Gas.of(parse_composition(text))

    def __str__(self) -> str:
        return ", ".join(f"{name}:{100 * fraction:.6g}" for name, fraction in self.composition)

    def fraction(self, species: str) -> float:
        """The mole fraction, which is also the partial pressure in atmospheres; zero for an absent species."""
        return self.mole_fractions.get(species.upper(), 0.0)

    @property
    def mole_fractions(self) -> dict[str, float]:
        """Each species' share by volume."""
        return dict(self.composition)

    @property
    def mass_fractions(self) -> dict[str, float]:
        """Each species' share by mass."""
        masses = dict(zip(SPECIES, _species.molar_masses(), strict=True))
        return {name: float(fraction * masses[name] / self.molar_mass) for name, fraction in self.composition}

    @property
    def molar_mass(self) -> float:
        """Molar mass, kg/kmol."""
        return _thermal(self)[0]

    def density(self, temperature: Values) -> Values:
        """Density, kg/m³."""
        return np.divide(PRESSURE * self.molar_mass / GAS_CONSTANT, temperature)

    def heat_capacity(self, temperature: Values) -> Values:
        """Heat capacity at constant pressure, J/(kg K)."""
        return _read(_thermal(self)[1], temperature)

    def enthalpy(self, temperature: Values) -> Values:
        """Sensible enthalpy, J/kg. It is zero at 25 °C, as in OpenFOAM, and water stays vapour."""
        return _read(_thermal(self)[2], temperature)

    def temperature(self, enthalpy: Values) -> Values:
        """The temperature in K at which the gas holds `enthalpy`, in J/kg."""
        temperature = np.interp(enthalpy, _thermal(self)[2], GRID)
        warn_outside("gas properties", "temperature", temperature, TEMPERATURE_RANGE)
        return temperature

    def mean_heat_capacity(self, first: Values, second: Values) -> Values:
        """The change of enthalpy between two temperatures, over their difference, J/(kg K)."""
        middle, half = np.add(first, second) / 2, np.maximum(np.abs(np.subtract(first, second)) / 2, 1e-3)
        return (self.enthalpy(middle + half) - self.enthalpy(middle - half)) / (2 * half)

    def viscosity(self, temperature: Values) -> Values:
        """Dynamic viscosity, Pa s."""
        return _read(_transport(self)[0], temperature)

    def conductivity(self, temperature: Values) -> Values:
        """Thermal conductivity by multicomponent kinetic theory, W/(m K)."""
        return _read(_transport(self)[1], temperature)

    def prandtl(self, temperature: Values) -> Values:
        """The Prandtl number."""
        return self.viscosity(temperature) * self.heat_capacity(temperature) / self.conductivity(temperature)


def _read(table: Values, temperature: Values) -> Values:
    warn_outside("gas properties", "temperature", temperature, TEMPERATURE_RANGE)
    return np.interp(temperature, GRID, table)


def _vector(gas: Gas) -> Values:
    fractions = gas.mole_fractions
    return np.array([fractions.get(name, 0.0) for name in SPECIES])


@lru_cache(maxsize=256)
def _thermal(gas: Gas) -> tuple[float, Values, Values]:
    fractions = _vector(gas)
    molar_mass = float(fractions @ _species.molar_masses())
    capacity, enthalpy = _species.molar_tables()
    return molar_mass, fractions @ capacity / molar_mass, fractions @ enthalpy / molar_mass


@lru_cache(maxsize=256)
def _transport(gas: Gas) -> tuple[Values, Values]:
    return _species.transport_tables(_vector(gas))


AIR = Gas.of({"N2": 78.09, "O2": 20.95, "AR": 0.93, "CO2": 0.03})
"""Dry air."""
FLUE_GAS = Gas.of({"N2": 76, "CO2": 13, "H2O": 11})
"""The flue gas of mean composition for which boiler handbooks tabulate properties."""
