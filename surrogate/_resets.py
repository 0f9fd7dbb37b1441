"""Finding single wild readings, and the sudden falls at which a slowly rising signal starts again."""

from __future__ import annotations

import numpy as np

_WINDOW = 4
_CERTAIN = 4.5
"""In standard errors of a fall."""


def scatter(signal: np.ndarray) -> float:
    """The standard deviation of the noise, from the steps between readings. Trends and a few jumps do not move it."""
    steps = np.diff(signal)
    return float(1.4826 * np.median(np.abs(steps - np.median(steps))) / np.sqrt(2))


def spikes(signal: np.ndarray, least: float) -> np.ndarray:
    """True for each reading that differs from both neighbours, in one direction, by `least` and far more than noise.

    The last reading is compared with the two before it.

    >>> spikes(np.array([0, 1, 2, 40, 4, 5, 6, 0, 1, 2.0]), least=3).nonzero()[0].tolist()
    [3]
    """
    limit, wild = max(least, 7 * scatter(signal)), np.zeros(len(signal), dtype=bool)
    before, after = signal[1:] - signal[:-1], signal[1:] - np.append(signal[2:], signal[-3])
    wild[1:] = (np.minimum(before, after) > limit) | (np.maximum(before, after) < -limit)
    return wild


def falls(signal: np.ndarray, others: np.ndarray, least: float) -> list[int]:
    """The positions of the first readings after lasting falls of at least `least`.

    Each column of `others` is a condition that may move the signal by about that column's own change. A fall that
    such a change could explain does not count.
    """
    count, noise = len(signal), max(scatter(signal), least / 10)
    fitted = {}
    for split in range(2, count - 1):
        rows = np.arange(max(split - _WINDOW, 0), min(split + _WINDOW, count))
        basis = np.column_stack([rows < split, np.ones(len(rows)), others[rows] - others[rows].mean(axis=0)])
        inverse = np.linalg.inv(basis.T @ basis + np.diag([0, 0, *[noise**2] * others.shape[1]]))
        found = inverse @ basis.T @ signal[rows]
        freedom = max(len(rows) - np.trace(inverse @ basis.T @ basis), 1)
        fitted[split] = found[0], np.sqrt(inverse[0, 0]), np.sum((signal[rows] - basis @ found) ** 2) / freedom
    if not fitted:
        return []
    noise = max(1.1 * float(np.sqrt(np.median([each[2] for each in fitted.values()]))), least / 10)
    scores = {split: fall / (error * noise) for split, (fall, error, _) in fitted.items() if fall > least}
    splits: list[int] = []
    for split in sorted(scores, key=scores.__getitem__, reverse=True):
        if scores[split] > _CERTAIN and all(abs(split - other) > _WINDOW for other in splits):
            splits.append(split)
    return sorted(splits)


def steepest_fall(signal: np.ndarray) -> int:
    """The position that best divides `signal` into a higher part and a lower part after it."""
    before = np.arange(1, len(signal))
    return int(np.argmax(np.cumsum(signal - signal.mean())[:-1] / np.sqrt(before * (len(signal) - before)))) + 1
