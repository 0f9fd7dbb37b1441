"""Fitting each candidate process to one output, and weighing them against each other."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .conditioning import condition
from .likelihood import Point, Posterior
from .predictor import Group, Link, Predictor
from .priors import Candidate, Prior
from .samples import Samples, is_constant, with_mesh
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


def fit(
    samples: Samples, log_bends: np.ndarray, cheaper: Predictor | None = None, groups: Sequence[Predictor] = ()
) -> Predictor:
    """A predictor whose intervals are not calibrated yet. It uses `cheaper` only if the evidence is for that.

    The correction to `cheaper` may then depend on `groups` too.
    """
    if is_constant(samples.values):
        return Predictor((), (), constant=float(samples.values[0]))
    fits = [_mix(samples, log_bends), *(_corrections(samples, log_bends, cheaper, groups) if cheaper else ())]
    predictor = min(fits, key=lambda pair: pair[0])[1]
    first = predictor.processes[0].transform
    like_logarithm = one_signed(samples.values) and not first.shift and first.power < 0.5
    return replace(predictor, sign=int(np.sign(samples.values[0])) if like_logarithm else 0)


def _corrections(
    samples: Samples, log_bends: np.ndarray, cheaper: Predictor, groups: Sequence[Predictor]
) -> Iterator[tuple[float, Predictor]]:
    """The ratio to `cheaper` and the difference from it, each with a cost that compares with the plain output's."""
    cheap = cheaper.mean(samples.points)
    if is_constant(cheap):
        return
    # A few designs can miss most of a quantity's range, and a trend over their part would be carried far beyond it.
    domain = np.vstack([samples.points, *(each.centres[:, : len(log_bends)] for each in cheaper.processes)])
    span = cheaper.mean(domain)
    varied = [(group, values) for group in groups if not is_constant(values := group.mean(domain))]
    ranged = tuple(Group(group, float(values.min()), float(values.max())) for group, values in varied)
    bends = np.array([*log_bends, _log_bend(span), *(_log_bend(values) for _, values in varied)])
    for ratio in (True, False) if one_signed(cheap) and one_signed(samples.values) else (False,):
        link = Link(cheaper, ratio, float(span.min()), float(span.max()), ranged)
        values = samples.values / cheap if ratio else samples.values - cheap
        scatter = samples.scatter / np.mean(cheap**2) if ratio else samples.scatter
        cost, own = _mix(
            replace(samples, points=link.extend(samples.points, cheap), values=values, scatter=scatter), bends
        )
        cost += (1 + LEFT_OUT_WEIGHT) * np.log(np.abs(cheap[_tuning(samples)])).sum() if ratio else 0
        yield cost, replace(own, link=link)


def _log_bend(values: np.ndarray) -> float:
    return abs(np.log(values.max() / values.min())) * np.sign(values[0]) if one_signed(values) else 0.0


def _tuning(samples: Samples) -> np.ndarray:
    shuffled = np.random.default_rng(0).permutation(len(samples))
    return np.sort(shuffled[np.argsort(samples.coarseness[shuffled], kind="stable")][:TUNING_DESIGNS])


def _mix(samples: Samples, log_bends: np.ndarray) -> tuple[float, Predictor]:
    if pooled := bool(samples.coarseness.any()):
        samples, log_bends = (
            replace(samples, points=with_mesh(samples.points, samples.coarseness)),
            np.append(log_bends, 0),
        )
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
    return best[0].cost, Predictor(processes, tuple((shares / shares.sum()).tolist()), pooled=pooled)
