"""How well a time series knows its own mean."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

_BATCHES, _STUDENT = 6, 2.571
"""The series is cut into this many pieces. Student's factor is for 95 % and five degrees of freedom."""


def statistical_error(series: Sequence[float]) -> float:
    """The half-width of the mean's 95 % interval, as a fraction of the mean.

    Neighbouring samples are alike, so the error comes from the scatter between the means of long pieces of the series.
    A drift counts as scatter too. A series that is too short to cut gives 1.

    >>> statistical_error([1.0, 3.0] * 6)
    0.0
    """
    if len(series) < 2 * _BATCHES:
        return 1.0
    means = np.array([piece.mean() for piece in np.array_split(np.asarray(series), _BATCHES)])
    return float(_STUDENT * means.std(ddof=1) / np.sqrt(_BATCHES) / abs(means.mean()))
