"""Moving each design of an approximate Pareto front until no other design beats it.

A genetic search spreads designs along the front, but leaves each a little behind it. Here all of them are improved
together, in a few large evaluations of the model. A design is only ever replaced by one that is no worse in any cost.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

Judge = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
"""From points in the unit cube to their costs, and to how much each misses the constraints."""

_MOST_ROUNDS, _QUIET_ROUNDS = 40, 5
_SETTLED = 2e-5
"""A round is quiet if no design gains more than this share of the front's span."""
_STEPS, _JUMPS, _SCOUTS, _TRIES = 8, 10, 600, 3
_NUDGE = 1e-5


def polish(
    shares: np.ndarray, judge: Judge, exists: Callable[[np.ndarray], np.ndarray] | None = None, seed: int = 0
) -> np.ndarray:
    """Improve each row of `shares`. `exists` is a further constraint, which is slow and so is asked only of winners.

    Only the first input trades one cost against the other here, so the second belongs at 0:

    >>> def judge(x):
    ...     return np.column_stack([x[:, 0] + x[:, 1], 1 - x[:, 0] + x[:, 1]]), np.zeros(len(x))
    >>> polish(np.array([[0.2, 0.1], [0.7, 0.3]]), judge)[:, 1].tolist()
    [0.0, 0.0]
    """
    random, shares = np.random.default_rng(seed), shares.copy()
    costs = judge(shares)[0]
    spans = np.maximum(np.ptp(costs, axis=0), 1e-3 * np.abs(costs).max(axis=0) + 1e-300)
    quiet = np.zeros(len(shares), dtype=int)
    for _ in range(_MOST_ROUNDS):
        if not (moving := quiet < _QUIET_ROUNDS).any():
            break
        slopes = _slopes(shares[moving], costs[moving], judge) / spans
        scouts = random.uniform(-1, 2, (_SCOUTS, shares.shape[1])).clip(0, 1)  # most optima have inputs at their bounds
        candidates = np.vstack([_candidates(shares[moving], slopes, shares, random), scouts])
        found, miss = judge(candidates)
        gains = (costs[:, None] - found) / spans  # for each design, candidate and cost
        least = gains.min(axis=2)
        merit = np.where((least >= 0) & (miss == 0), least + 0.01 * gains.sum(axis=2), 0)
        winners = _winners(merit, candidates, exists)
        gained = np.where(winners >= 0, merit[np.arange(len(shares)), winners], 0)
        better = gained > 1e-9
        shares[better], costs[better] = candidates[winners[better]], found[winners[better]]
        quiet = np.where(gained > _SETTLED, 0, quiet + 1)
    return shares


def _slopes(shares: np.ndarray, costs: np.ndarray, judge: Judge) -> np.ndarray:
    """The derivative of each cost, by design, input and cost."""
    count, inputs = shares.shape
    nudges = np.where(shares > 0.5, -_NUDGE, _NUDGE)
    nudged = shares[:, None] + nudges[:, :, None] * np.eye(inputs)
    changes = judge(nudged.reshape(-1, inputs))[0].reshape(count, inputs, -1) - costs[:, None]
    return changes / nudges[:, :, None]


def _candidates(shares: np.ndarray, slopes: np.ndarray, front: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Steps of many lengths that lower all costs alike. Some start with a jump, which the other inputs make up for.

    The jumps reach other local optima, and other values of counts and categories, whose slopes are zero.
    """
    shape = (len(shares), _STEPS + _JUMPS, shares.shape[1])
    here = np.broadcast_to(shares[:, None], shape)
    jumps = random.random(shape) < random.uniform(1, 3, (*shape[:2], 1)) / shape[2]
    jumps[:, :_STEPS] = False
    targets = [
        random.integers(0, 2, shape),
        random.random(shape),
        front[random.integers(0, len(front), shape[:2])],
        here + random.normal(size=shape) * 10 ** random.uniform(-3, -1, shape),
    ]
    target = np.choose(random.integers(0, len(targets), shape), targets).clip(0, 1)
    low, high = (np.where(jumps, target, end) - here for end in (0, 1))
    lengths = 10 ** (random.uniform(-2.5, 1, (*shape[:2], 1)) + random.normal(0, 0.4, shape))
    return (here + _balanced_step(slopes, lengths, low, high)).reshape(-1, shape[2]).clip(0, 1)


def _balanced_step(slopes: np.ndarray, lengths: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """A bounded step down a weighted sum of the costs, with weights that make all of them fall alike.

    Weight moves to the cost that falls least, in ever smaller amounts.
    """
    count = slopes.shape[2]
    weights = np.full((*lengths.shape[:2], count), 1 / count)
    for turn in range(16 * (count - 1)):
        step = (-lengths * (weights @ slopes.transpose(0, 2, 1))).clip(low, high)
        changes = step @ slopes
        worst = np.eye(count)[changes.argmax(axis=2)]
        best = np.eye(count)[np.where(weights > 0, changes, np.inf).argmin(axis=2)]
        amount = np.minimum(0.3 * 0.55 ** (turn / (count - 1)), (weights * best).sum(axis=2, keepdims=True))
        weights += amount * (worst - best)
    return step


def _winners(
    merit: np.ndarray, candidates: np.ndarray, exists: Callable[[np.ndarray], np.ndarray] | None
) -> np.ndarray:
    """For each design, the position of the best candidate that can exist, or -1 if none beats it."""
    accepted = np.full(len(candidates), exists is None)
    for _ in range(_TRIES if exists else 0):
        asked = np.unique(merit.argmax(axis=1)[merit.max(axis=1) > 0])
        if exists and len(asked := asked[~accepted[asked]]):
            accepted[asked] = exists(candidates[asked])
            merit[:, asked[~accepted[asked]]] = 0
    usable = merit * accepted
    return np.where(usable.max(axis=1) > 0, usable.argmax(axis=1), -1)
