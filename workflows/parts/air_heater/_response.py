"""The hand method as a polynomial over the conditions of one log, so that a year of hourly rows costs seconds."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ....handcalc.air_heater import AirHeater, rate
from ....handcalc.air_heater_fouling import fouling_drive
from ....physics.arrays import quiet
from ....surrogate._polynomial import Polynomial
from ...core.parameters import Design
from ._air_side import air_side_of
from ._design import clean_heater, dew_point_of

_STEPS = np.array([0.1, 0.05, 10, 10])
"""The ranges of the conditions are widened to multiples of these, so that similar logs share one polynomial."""


@dataclass(frozen=True, eq=False)
class Response:
    """Conditions are rows as in `HeaterLog`. A level is the deposit as a fraction of `thickest`."""

    polynomial: Polynomial
    thickest: float
    dew_point: float

    @classmethod
    def over(cls, design: Design, conditions: np.ndarray) -> Response:
        low, high = conditions.min(axis=0), conditions.max(axis=0)
        low[0], high[0] = min(low[0], 0.5), max(high[0], 1.0)
        varies = high - low > 1e-9
        low = np.where(varies, np.floor(low / _STEPS + 1e-9) * _STEPS, low)
        high = np.where(varies, np.ceil(high / _STEPS - 1e-9) * _STEPS, low)
        heater = clean_heater(design)
        polynomial = _polynomial(heater, design["air_side"], tuple(low), tuple(high))
        return cls(polynomial, heater.tubes.thickest_deposit, dew_point_of(design))

    def _temperatures(self, conditions: np.ndarray, level: np.ndarray | float) -> np.ndarray:
        points = np.column_stack(
            [np.log(conditions[:, :2]), conditions[:, 2:], np.broadcast_to(level, len(conditions))]
        )
        points[:, :4] = np.clip(points[:, :4], self.polynomial.low[:4], self.polynomial.high[:4])
        gas, air = conditions[:, 2:3], conditions[:, 3:4]
        return air + (gas - air) * self.polynomial(points)

    def exit(self, conditions: np.ndarray, level: np.ndarray | float) -> np.ndarray:
        """The gas exit temperature, K."""
        return self._temperatures(conditions, level)[:, 0]

    def drive(self, conditions: np.ndarray) -> np.ndarray:
        """See `fouling_drive`."""
        return np.asarray(fouling_drive(self._temperatures(conditions, 0.0)[:, 1], self.dew_point))


@lru_cache(maxsize=8)
def _polynomial(heater: AirHeater, method: str, low: tuple[float, ...], high: tuple[float, ...]) -> Polynomial:
    air_side = air_side_of(heater, method)[0]

    def shares(point: np.ndarray) -> np.ndarray:
        """Where the gas exit and the coldest metal lie between the two inlet temperatures."""
        (load, ratio), (gas, air, level) = np.exp(point[:2]), point[2:]
        flows = {"gas_flow": heater.gas_flow * load, "air_flow": heater.air_flow * load * ratio}
        deposit = level * heater.tubes.thickest_deposit
        with quiet():
            rating = rate(
                replace(heater, gas_temperature=gas, air_temperature=air, deposit_thickness=deposit, **flows), air_side
            )
            return (np.array([rating.gas_exit_temperature, rating.metal.min()]) - air) / (gas - air)

    ends = [np.array([*np.log(end[:2]), *end[2:], level]) for end, level in ((low, 0), (high, 1))]
    return Polynomial.of(shares, *ends)
