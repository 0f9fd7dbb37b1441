"""Fitting each candidate process to one output, and weighing them against each other."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from .conditioning import condition
from .likelihood import Point, Posterior
from .predictor import Link, Predictor
from .priors import Candidate, Prior
from .samples import Samples, is_constant
from .transform import Transform, one_signed

CANDIDATES = (
    Candidate("cauchy", logarithmic=True, degree=2),
    Candidate("cauchy", logarithmic=False, degree=0),
    Candidate("cauchy", logarithmic=False, degree=10),
    Candidate("gaussian", logarithmic=False, degree=0, warped=False),
    Candidate("gaussian", logarithmic=False, degree=4, warped=False),
    Candidate("matern52", logarithmic=False, degree=0, least_designs=60),
)
"""Cauchy's kernel predicts in a third of Matérn's time, and as well, until the designs are enough to show a kink."""
MEMBERS = 2
LEFT_OUT_WEIGHT = 0.1
"""Evidence alone favours a logarithm that fits the smallest values, whatever it does to the largest."""
TEMPERATURE = 3.0
"""Candidates are weighed as if the designs were this many times fewer, since none of them is the truth."""
TUNING_DESIGNS = 250
"""The hyperparameters are learnt from at most this many designs."""


@dataclass(frozen=True)
class _Trial:
    cost: float
    point: Point


def fit(samples: Samples, log_bends: np.ndarray, cheaper: Predictor | None = None) -> Predictor:
    """A predictor whose intervals are not calibrated yet. It uses `cheaper` only if the evidence is for that."""
    if is_constant(samples.values):
        return Predictor((), (), constant=float(samples.values[0]))
    cost, predictor = _mix(samples, log_bends)
    if cheaper is not None:
        cheap = cheaper.mean(samples.points)
        if not is_constant(cheap):
            positive = one_signed(cheap) and one_signed(samples.values)
            bend = abs(np.log(cheap.max() / cheap.min())) * np.sign(cheap[0]) if one_signed(cheap) else 0
            for ratio in (True, False) if positive else (False,):
                link = Link(cheaper, ratio, float(cheap.min()), float(cheap.max()))
                values = samples.values / cheap if ratio else samples.values - cheap
                scatter = samples.scatter / np.mean(cheap**2) if ratio else samples.scatter
                corrections = Samples(link.extend(samples.points, cheap), values, samples.counts, scatter)
                own_cost, own = _mix(corrections, np.append(log_bends, bend))
                own_cost += (1 + LEFT_OUT_WEIGHT) * np.log(np.abs(cheap[_tuning(samples)])).sum() if ratio else 0
                if own_cost < cost:
                    cost, predictor = own_cost, replace(own, link=link)
    first = predictor.processes[0].transform
    like_logarithm = one_signed(samples.values) and not first.shift and first.power < 0.5
    return replace(predictor, sign=int(np.sign(samples.values[0])) if like_logarithm else 0)


def _tuning(samples: Samples) -> np.ndarray:
    return np.sort(np.random.default_rng(0).permutation(len(samples))[:TUNING_DESIGNS])


def _mix(samples: Samples, log_bends: np.ndarray) -> tuple[float, Predictor]:
    tuning = _tuning(samples)
    few, transform = samples.take(tuning), Transform.of(samples.values, tuning)
    trials = []
    for candidate in (each for each in CANDIDATES if len(few) >= each.least_designs):
        prior = Prior(candidate, log_bends, len(few))
        posterior = Posterior(prior, few, transform)
        point, cost = posterior.climb(prior.start)
        error = max(posterior.left_out_error(point) / transform.slope, 1e-12)
        trials.append(_Trial(cost + LEFT_OUT_WEIGHT * len(few) * np.log(error * transform.slope), point))
    best = sorted(trials, key=lambda trial: trial.cost)[:MEMBERS]
    shares = np.exp([(best[0].cost - trial.cost) / TEMPERATURE for trial in best])
    shares = shares[shares > 0.1][: 1 if len(samples) > 2 * TUNING_DESIGNS else None]
    processes = tuple(condition(trial.point, samples) for trial in best[: len(shares)])
    return best[0].cost, Predictor(processes, tuple((shares / shares.sum()).tolist()))
