"""Learning how a hidden quantity grows between resets, from a noisy signal that it moves.

Thirty readings cannot prove the form of a curve. So a few dozen forms are each fitted by Bayesian linear regression,
and weighed by their evidence. The result is a sample of curves, whose spread holds the doubt about the form too.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np

from ._resets import scatter

_SAMPLES = 2000
_MEMORIES = {0.0: 0.7, 0.4: 0.15, 0.7: 0.1, 0.9: 0.05}
"""The correlation of the errors one day apart, with its prior probability."""
_DIFFERENCES = (0.03, 0.12, 0.35)
"""How much one cycle's growth may differ from the next's, as a fraction."""


@dataclass(frozen=True, eq=False)
class Readings:
    """Each array has a value for each reading, in the order of time."""

    days: np.ndarray
    signal: np.ndarray
    weights: np.ndarray
    """A reading of weight 0.5 has twice the variance of an ordinary one."""
    cycles: np.ndarray
    """The number of resets before the reading, counted from 0."""
    ages: np.ndarray
    """Days of growth since the reset. It has a row for each of several clocks, between which the data will choose."""
    biases: np.ndarray
    """A column for each error that the expected signal may have, at the size of its prior standard deviation."""


@dataclass(frozen=True, eq=False)
class Growth:
    """A sample of curves for one cycle. Arrays have a row for each curve."""

    forms: np.ndarray
    span: float
    amplitude: np.ndarray
    remainder: np.ndarray
    """What the reset left behind."""
    clock: np.ndarray
    biases: np.ndarray
    noise: float
    fitted: np.ndarray
    """The hidden quantity at each reading, as a mean over the curves."""

    def level(self, ages: np.ndarray) -> np.ndarray:
        """The hidden quantity. `ages` has a row for each curve, or one for all."""
        return self.remainder[:, None] + self.amplitude[:, None] * _form(self.forms, ages, self.span)

    def age_at(self, level: np.ndarray | float, longest: float) -> np.ndarray:
        """The age at which each curve reaches `level`, or infinity if it has not by the age `longest`."""
        low, high = np.zeros(len(self.forms)), np.full(len(self.forms), longest)
        reached = self.level(high[:, None])[:, 0] >= level
        for _ in range(18):
            middle = (low + high) / 2
            above = self.level(middle[:, None])[:, 0] >= level
            low, high = np.where(above, low, middle), np.where(above, middle, high)
        return np.where(reached, high, np.inf)


def _forms(span: float) -> tuple[np.ndarray, np.ndarray]:
    """Each form as (share of a layer that levels off, its time constant, power of the rest), and its prior."""
    families = (
        (0.35, [(0, 1, 1)]),
        (0.2, [(0, 1, power) for power in np.linspace(0.3, 1.5, 13)]),
        (0.3, [(share, days, 1) for share in np.linspace(0.1, 0.9, 9) for days in (0.7, 1.5, 3, 6)]),
        (0.15, [(1, days, 1) for days in span * np.geomspace(0.15, 4, 12)]),
    )
    forms = [form for _, family in families for form in family]
    return np.array(forms, dtype=float), np.array([prior / len(family) for prior, family in families for _ in family])


def _form(forms: np.ndarray, ages: np.ndarray, span: float) -> np.ndarray:
    """Curves that rise from 0 at age 0 to 1 at the age `span`."""
    share, days, power = forms.T[:, :, None]
    return share * np.expm1(-ages / days) / np.expm1(-span / days) + (1 - share) * (ages / span) ** power


def learn_growth(
    readings: Readings, expected: Callable[[np.ndarray], np.ndarray], clock_priors: np.ndarray, present: int
) -> Growth:
    """Fit the readings, and return the curves of the cycle `present`, which may be the one after the last reading.

    `expected` gives the signal for a value of the hidden quantity at each reading. That quantity runs from 0 to 1.
    """
    level = np.full(len(readings.days), 0.3)
    for _ in range(3):  # The signal is nearly linear in the quantity, so its tangents soon settle.
        here = expected(level)
        gain = (expected(level + 1e-3) - here) / 1e-3
        growth = _linear(readings, readings.signal - here + gain * level, gain, level.max(), clock_priors, present)
        level = np.clip(growth.fitted, 0, 1)
    return growth


def _linear(
    readings: Readings, target: np.ndarray, gain: np.ndarray, size: float, clock_priors: np.ndarray, present: int
) -> Growth:
    span, count, several = max(float(readings.ages.max()), 1e-3), len(target), present > 0
    forms, form_priors = _forms(span)
    noise = max(scatter(target), 0.02 * float(np.abs(gain).mean()))

    # For each clock and form, the columns that make the level: common growth, then each cycle's own, and remainders.
    curves = np.concatenate([_form(forms, ages, span) for ages in readings.ages])[:, :, None]
    member = (readings.cycles[:, None] == np.arange(present + 1 if several else 0)) * np.ones_like(curves)
    own = member.shape[2]
    levels = np.concatenate([curves, curves * member, member], axis=2)
    biases = np.broadcast_to(readings.biases, (len(curves), *readings.biases.shape))
    columns = np.concatenate([levels * gain[:, None], biases, target[:, None] * np.ones_like(curves)], axis=2)
    columns = columns * np.sqrt(readings.weights)[:, None]
    log_prior = np.log(np.outer(clock_priors, form_priors).ravel())

    sums = {memory: _products(columns, readings.days, memory) for memory in _MEMORIES}
    fits = []
    for memory, difference in product(_MEMORIES, _DIFFERENCES if several else (0.0,)):
        (products, log_size), spread = sums[memory], difference * max(size, 0.05)
        # Priors that scale with the noise let its size be integrated out, which leaves Student's t.
        prior = np.concatenate([[1.0], [spread] * own, [spread / 3] * own, np.ones(biases.shape[2])]) / noise
        inverse = np.linalg.inv(products[:, :-1, :-1] + np.diag(prior**-2))
        mean = np.einsum("hij,hj->hi", inverse, products[:, :-1, -1])
        squares = np.maximum(products[:, -1, -1] - np.sum(mean * products[:, :-1, -1], axis=1), 1e-12)
        evidence = np.linalg.slogdet(inverse)[1] / 2 - np.log(prior).sum() - log_size - count / 2 * np.log(squares)
        fits.append((evidence + log_prior + np.log(_MEMORIES[memory]), mean, inverse, squares))
    evidence, mean, inverse, squares = (np.concatenate(each) for each in zip(*fits, strict=True))
    weights = np.exp(evidence - evidence.max())
    weights /= weights.sum()

    random = np.random.default_rng(0)
    drawn = np.searchsorted(np.cumsum(weights), (np.arange(_SAMPLES) + 0.5) / _SAMPLES)
    deviation = np.sqrt(squares[drawn] / random.chisquare(count, _SAMPLES))
    steps = np.einsum("hij,hj->hi", np.linalg.cholesky(inverse[drawn]), random.standard_normal(mean[drawn].shape))
    sample = mean[drawn] + deviation[:, None] * steps
    clock, form = np.divmod(drawn % len(curves), len(forms))
    weighted = (weights[:, None] * mean[:, : levels.shape[2]]).reshape(-1, len(curves), levels.shape[2]).sum(axis=0)
    return Growth(
        forms=forms[form],
        span=span,
        amplitude=sample[:, 0] + (sample[:, own] if several else 0),
        remainder=sample[:, 2 * own] if several else np.zeros(_SAMPLES),
        clock=clock,
        biases=sample[:, levels.shape[2] :],
        noise=float(np.median(deviation)),
        fitted=np.einsum("hrc,hc->r", levels, weighted),
    )


def _products(columns: np.ndarray, days: np.ndarray, memory: float) -> tuple[np.ndarray, float]:
    """The sums of products of the columns after their errors are made independent, and the log of that scaling."""
    kept = memory ** np.maximum(np.diff(days), 0.25)[:, None]
    fresh = np.sqrt(1 - kept**2)
    white = np.concatenate([columns[:, :1], (columns[:, 1:] - kept * columns[:, :-1]) / fresh], axis=1)
    return white.transpose(0, 2, 1) @ white, float(np.log(fresh).sum())
