"""The temperatures below which water and sulphuric acid condense from a flue gas."""

from __future__ import annotations

import math

from .fuels import Coal
from .gas import PRESSURE, Gas


def water_dew_point(gas: Gas) -> float:
    """The water dew point of a gas at one atmosphere, K. Antoine's equation, which gives it, holds from 1 to 100 °C.

    >>> round(water_dew_point(Gas.parse("N2:76, CO2:13, H2O:11")) - 273.15)
    48
    """
    pressure = gas.fraction("H2O") * PRESSURE
    if not pressure:
        raise ValueError("a dry gas has no dew point; give it some H2O")
    return 273.15 + 1730.63 / (8.07131 - math.log10(pressure / 133.322)) - 233.426


def acid_dew_point(gas: Gas, coal: Coal, *, fly_ash: float = 0.95) -> float:
    """The acid dew point in K, by the normative formula: the water dew point plus 125 S^(1/3) / 1.05^(a A).

    S and A are the coal's sulphur and ash in % per 1,000 kcal/kg. Ash binds the acid; `fly_ash` (a) is the share of
    it that the gas carries, 0.95 for pulverised firing.
    """
    reduced = 100 * 4.1868e6 / coal.heating_value
    return water_dew_point(gas) + 125 * (coal.sulphur * reduced) ** (1 / 3) / 1.05 ** (fly_ash * coal.ash * reduced)
