"""Cross-validation: how wrong a predictor is on designs that it never saw, and how wide its intervals must be."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .fitting import fit
from .predictor import Z95, Gaps, Predictor
from .samples import Samples, design_numbers, is_constant

ENOUGH_SCORED = 400
"""This many designs settle the scores, so a long table is scored on only some of its folds."""
MAX_SCORED = 1_000
USUAL_MISS = 2.3
"""In standard deviations: what 95 % of the misses stay below, over many tables. It counts as `USUAL_DESIGNS`."""
USUAL_DESIGNS = 8
ALLOWANCE = 1.1
"""For the chance in a quantile of few misses: too narrow an interval does more harm than too wide a one."""
GRID_LEVELS = 7


@dataclass(frozen=True)
class Score:
    """Every figure comes from rows whose design was left out of the whole fit, its choice of model included."""

    r2: float
    nrmse: float
    """The root-mean-square error over the output's standard deviation."""
    coverage: float
    """The share of rows inside their 95 % interval."""
    rmse: float
    relative_error: float
    """The mean of |error| over the mean of |output|."""
    correction_error: float
    """What `relative_error` would be if the cheaper fidelity, where one is used, were known exactly."""
    designs: int
    rows: int
    noise: float
    """The standard deviation of replicates."""
    constant: bool

    @classmethod
    def of(cls, held: HeldOut, corrected: np.ndarray, samples: Samples) -> Score:
        counts = {"designs": len(samples), "rows": int(samples.counts.sum()), "noise": samples.scatter**0.5}
        if is_constant(held.observed):
            return cls(1.0, 0.0, 1.0, 0.0, 0.0, 0.0, constant=True, **counts)
        errors = held.predicted - held.observed
        rmse = float(np.sqrt(np.mean(errors**2)))
        nrmse = rmse / float(held.observed.std())
        coverage = float(np.mean((held.lower <= held.observed) & (held.observed <= held.upper)))
        relative, own = np.abs([errors, corrected - held.observed]).mean(1) / np.abs(held.observed).mean()
        return cls(1 - nrmse**2, nrmse, coverage, rmse, float(relative), float(own), constant=False, **counts)


@dataclass(frozen=True)
class HeldOut:
    """Cross-validated predictions of some or all of the training rows."""

    row: np.ndarray
    observed: np.ndarray
    predicted: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    points: np.ndarray

    def take(self, which: np.ndarray) -> HeldOut:
        return HeldOut(**{name: column[which] for name, column in vars(self).items()})

    def outlier(self) -> int | None:
        """The row with the largest error, if that is far outside its interval and large for this table."""
        errors = np.abs(self.predicted - self.observed)
        worst = int(errors.argmax())
        usual = max(self.upper[worst] - self.lower[worst], 4 * np.median(errors), 0.05 * self.observed.std())
        return int(self.row[worst]) if len(errors) >= 12 and errors[worst] > 3 * usual > 0 else None

    def replace_known(self, points: np.ndarray, mean: np.ndarray, deviation: np.ndarray) -> None:
        """Overwrite the predictions at those of `points` that are training designs with the blind ones."""
        design = design_numbers(np.vstack([points, self.points]))
        position = np.full(len(design), -1)
        position[design[len(points) :]] = np.arange(len(self.points))
        found = position[design[: len(points)]]
        known, found = found >= 0, found[found >= 0]
        mean[known] = self.predicted[found]
        deviation[known] = np.maximum(self.upper - self.predicted, self.predicted - self.lower)[found] / Z95


def fit_and_validate(
    points: np.ndarray,
    values: np.ndarray,
    log_bends: np.ndarray,
    *,
    cheaper: tuple[Predictor, HeldOut] | None = None,
    groups: Sequence[Predictor] = (),
    coarseness: np.ndarray | None = None,
    folds: int = 10,
) -> tuple[Predictor, HeldOut, Score]:
    """The predictor from all rows, calibrated by fitting again from nothing without each fold of designs.

    A new design will have no cheaper run either, so a design that is left out is also scored without its own.

    The finest mesh's rows may be too few and too alike to judge by. So one with a `coarseness` is scored too, as if it
    had missed by as many standard deviations on the finest mesh as on its own. The score is the worse of that with
    such rows and that without, and only the finest mesh's rows are returned.
    """
    learn = partial(fit, log_bends=log_bends, cheaper=cheaper[0] if cheaper else None, groups=groups)
    coarseness = np.zeros(len(values)) if coarseness is None else coarseness
    samples = Samples.merge(points, values, coarseness)
    predictor, design = learn(samples), design_numbers(points)
    designs = int(design.max()) + 1
    folds = min(max(folds, designs // MAX_SCORED), designs)
    fold = _deal(design, coarseness) % folds
    used = min(folds, max(1, round(ENOUGH_SCORED * folds / designs)))
    means, deviations, corrected = np.empty((3, len(values)))
    observed = values.copy()
    for number in range(used):
        out = fold == number
        blind = learn(Samples.merge(points[~out], values[~out], coarseness[~out]))
        means[out], deviations[out] = blind.mean_and_deviation(points[out])
        corrected[out] = means[out]
        cheap, doubt = np.zeros((2, out.sum()))
        if cheaper and blind.link:
            cheap, doubt = cheaper[0].mean_and_deviation(points[out])
            cheaper[1].replace_known(points[out], cheap, doubt)
            means[out], deviations[out] = blind.corrected(points[out], cheap, doubt)
        if coarseness[out].any():
            mean, deviation = blind.corrected(points[out], cheap, doubt, coarseness[out])
            miss = (values[out] - mean) / np.where(deviation > 0, deviation, np.inf)
            observed[out] = np.where(coarseness[out] > 0, means[out] + miss * deviations[out], values[out])
    rows = np.flatnonzero(fold < used)
    means, deviations, design = means[rows], deviations[rows], design[rows]
    misses = np.abs(means - observed[rows]) / np.where(deviations > 0, deviations, np.inf)
    # A row's own miss has no say in the width of the interval that it is scored against.
    group = fold[rows] if used > 2 else design % 5
    for number in np.unique(group):
        deviations[group == number] *= widening(misses[group != number], design[group != number])
    held = HeldOut(rows, observed[rows], means, *predictor.ends(means, deviations), points[rows])
    gaps = _gaps(samples, learn, relative=bool(predictor.sign))
    predictor = replace(predictor, widening=widening(misses, design), gaps=gaps)
    fine = coarseness[rows] == 0
    scores = Score.of(held, corrected[rows], samples), Score.of(held.take(fine), corrected[rows][fine], samples)
    return predictor, held.take(fine), max(scores, key=lambda score: score.relative_error)


def _deal(design: np.ndarray, coarseness: np.ndarray) -> np.ndarray:
    """A random number for each row's design. The finest mesh's come first, so that the folds share them evenly."""
    finest = np.full(design.max() + 1, np.inf)
    np.minimum.at(finest, design, coarseness)
    order = np.lexsort([np.random.default_rng(0).permutation(len(finest)), finest])
    return np.argsort(order)[design]


def widening(misses: np.ndarray, design: np.ndarray) -> float:
    """The factor on the standard deviation that puts 95 % of `misses`, given in standard deviations, inside."""
    designs = len(np.unique(design))
    if not designs:
        return 1.0
    found = np.clip(np.quantile(misses, min(0.95 + 0.3 / designs, 1)), 0.2, 10 + designs)
    drawn_up = np.exp(np.average(np.log([found, USUAL_MISS]), weights=[designs, USUAL_DESIGNS]))
    return float(ALLOWANCE * max(found, drawn_up) / Z95)


def _gaps(samples: Samples, learn: Callable[[Samples], Predictor], *, relative: bool) -> tuple[Gaps, ...]:
    """A design left out of a grid has neighbours on its own levels. Only a whole level left out tests what is between.

    That doubles the gap, which makes the error about four times as large.
    """
    found = []
    for column, position in enumerate(samples.points.round(6).T):
        levels = np.unique(position)
        if 3 <= len(levels) <= min(GRID_LEVELS, len(samples) / 3):
            out = position == levels[len(levels) // 2]
            left = samples.take(out & (samples.coarseness == samples.coarseness[out].min()))
            errors = (learn(samples.take(~out)).mean(left.points) - left.values) / (left.values if relative else 1)
            found.append(Gaps(column, levels.tolist(), float(np.sqrt(np.mean(errors**2))) / 4))
    return tuple(found)
