"""Ash inside the tubes of an air heater: where it lies, and how fast it grows.

The growth curve is the dissertation's for Semey CHP-1 at nominal load. It calls the thickness a mean over the height,
and describes no measurement of it. Here it is the thickness at the cold end: as a mean over the dissertation's own
zones, 8.9 mm would need 19 mm at the cold end, which is more than the tube's radius.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..physics.arrays import Values

PROFILES = ("cold-end", "uniform", "dew-point")
CEMENTING_MARGIN = 10.0
"""Deposits cement where the metal is less than this many kelvin above the acid dew point."""

_DAYS = np.array([0, 4, 8, 12, 16, 20, 24, 28, 32, 36.0])
_THICKNESS = np.array([0, 5, 5.5, 5.9, 6.6, 7, 7.5, 8.3, 9.5, 10]) * 1e-3
LAST_RECORD = float(_THICKNESS[-1])
_LATER_GROWTH = float((_THICKNESS[-1] - _THICKNESS[1]) / (_DAYS[-1] - _DAYS[1]))
_FOULED_BELOW = 4 / 12.72
_LEAST_FOULED = 0.1
_LOOSE_ASH = 10.0
"""Ash also settles on a warm wall. It is assumed to do so as fast as this many kelvin of subcooling would add."""


def deposit_on_day(day: float) -> float:
    """The thickness of the deposit in metres, `day` days after cleaning.

    The curve ends at 36 days. After that, the deposit grows at its mean rate from day 4.

    >>> deposit_on_day(20)
    0.007
    """
    return float(np.interp(day, _DAYS, _THICKNESS) + _LATER_GROWTH * max(day - _DAYS[-1], 0))


def day_of_deposit(thickness: float) -> float:
    """The days after cleaning at which the deposit is `thickness` metres thick. It is the inverse of `deposit_on_day`.

    >>> round(day_of_deposit(0.0089))
    30
    """
    return float(np.interp(thickness, _THICKNESS, _DAYS) + max(thickness - LAST_RECORD, 0) / _LATER_GROWTH)


def deposit_share(height: ArrayLike, profile: str, fouled_height: float | None = None) -> NDArray[np.float64]:
    """The local thickness divided by that at the cold end. `height` runs from 0 at the gas exit to 1 at its inlet.

    Unless `profile` is ``uniform``, the deposit is full up to `fouled_height` and tapers to none at twice that height.
    By default these are the dissertation's zones: 4 m and 8 m of 12.72 m.

    >>> deposit_share([0.1, 0.3, 0.5], "dew-point", 0.2).round(3).tolist()
    [1.0, 0.5, 0.0]
    """
    at_top = {"cold-end": 0.0, "dew-point": 0.0, "uniform": 1.0}[profile]
    full = _FOULED_BELOW if fouled_height is None else fouled_height
    return np.interp(np.asarray(height, dtype=float), [full, 2 * full], [1.0, at_top])


def cementing_height(heights: Values, metal: Values, acid_dew_point: float) -> float:
    """The height up to which deposits cement, as a fraction of the tubes' length. It is at least a tenth.

    `heights` are rising fractions of the length, and `metal` is the temperature of the coldest tube at each, K.

    >>> round(cementing_height([0, 1], [330, 430], acid_dew_point=350), 3)
    0.3
    """
    coldest_above = np.minimum.accumulate(np.asarray(metal, dtype=float)[::-1])[::-1]
    return max(float(np.interp(acid_dew_point + CEMENTING_MARGIN, coldest_above, heights)), _LEAST_FOULED)


def fouling_drive(metal: Values, acid_dew_point: float) -> Values:
    """A temperature difference in K, to which the growth of the deposit is taken to be proportional.

    It is how far the coldest clean `metal` lies below the temperature at which deposits cement, plus 10 K for loose
    ash. The dissertation says only that a colder wall fouls faster, so the form of this law is an assumption.

    >>> float(fouling_drive(340, acid_dew_point=350))
    30.0
    """
    return _LOOSE_ASH + np.maximum(acid_dew_point + CEMENTING_MARGIN - np.asarray(metal), 0)
