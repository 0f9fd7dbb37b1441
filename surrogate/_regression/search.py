"""Finding the best formula for each number of constants."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.stats import t as student

from ..samples import design_numbers
from ..threads import one_thread
from .candidates import LINEAR, POWER_LAW, Candidate, Target
from .forms import PATTERNS, Pattern, Term, exponent_terms, logarithms, plain_terms

MOST_ROWS, ROWS_PER_CONSTANT = 600, 3
_FOLDS, _STARTS, _MOST_IN_A_PATTERN = 10, 10, 5
_EXACT = 1e-7


@dataclass(frozen=True)
class Constant:
    value: float
    lower: float
    upper: float
    """The 95 % interval takes the formula's form as given, and its errors as independent."""


@dataclass(frozen=True)
class Fit:
    text: str
    """With ``{0}`` for the first variable."""
    constants: list[Constant]
    relative_error: float
    """The root mean square, on rows that were left out while the constants were fitted. The form saw every row."""
    worst_error: float
    recommended: bool


def search(columns: np.ndarray, values: np.ndarray, most_constants: int) -> list[Fit]:
    """Formulas for `values`, each with more constants and a smaller error than the one before."""
    rows = np.sort(np.random.default_rng(0).permutation(len(values))[:MOST_ROWS])
    columns, target, design = columns[rows], Target(values[rows]), design_numbers(_scaled(columns[rows]))
    most = min(most_constants, max((int(design.max()) + 1) // ROWS_PER_CONSTANT, 2))
    with one_thread(), np.errstate(all="ignore"):
        found = list(_stepwise(LINEAR, plain_terms(columns), target, most))
        if target.positive:
            laws = list(_stepwise(POWER_LAW, logarithms(columns), target, columns.shape[1] + 1))
            found += [*laws, *_stepwise(POWER_LAW, exponent_terms(columns), target, most)]
            strongest = laws[min(len(laws), _MOST_IN_A_PATTERN) - 1]
            found += [
                each for pattern in PATTERNS for each in _shrinking(_best_start(pattern, strongest, target), target)
            ]
        errors = {
            each: _left_out(each, target, design)
            for each in found
            if len(each.theta) <= most and _is_sound(each, target)
        }

        def cost(candidate: Candidate) -> float:
            """A plain power law wins a near tie, since it is the easiest to read."""
            plain = candidate.pattern is POWER_LAW and all(term.power_of is not None for term in candidate.slots["P"])
            return max(_rms(errors[candidate]), _EXACT) * (0.97 if plain else 1)

        front: list[Candidate] = []
        for candidate in sorted(errors, key=lambda each: (len(each.theta), cost(each))):
            if not front or (len(candidate.theta) > len(front[-1].theta) and cost(candidate) < 0.97 * cost(front[-1])):
                front.append(candidate)
        # Bayes's information criterion, with twice the usual price of a constant, because many forms were tried.
        best = min(front, key=lambda each: len(rows) * np.log(cost(each)) + len(each.theta) * np.log(len(rows)))
        return [_written(each, target, errors[each], each is best) for each in front]


def _scaled(columns: np.ndarray) -> np.ndarray:
    return np.asarray((columns - columns.min(axis=0)) / np.ptp(columns, axis=0))


def _rms(errors: np.ndarray) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def _stepwise(pattern: Pattern, terms: Sequence[Term], target: Target, most: int) -> Iterator[Candidate]:
    """Sparse regression: add the best term, then exchange terms for as long as that helps."""
    wanted = target.values if pattern is LINEAR else np.log(target.values)
    weights = 1 / target.values if pattern is LINEAR and target.positive else np.ones(len(wanted))
    matrix = (
        np.column_stack([np.ones(len(wanted)), *(term.values - term.values.mean() for term in terms)])
        * weights[:, None]
    )
    norms = np.linalg.norm(matrix, axis=0)
    matrix, wanted = matrix / norms, wanted * weights

    def best_addition(chosen: list[int]) -> int:
        basis = np.linalg.qr(matrix[:, [0, *chosen]])[0]
        rest = matrix - basis @ (basis.T @ matrix)
        sizes = (rest**2).sum(axis=0)
        return int(np.where(sizes > 1e-10, (wanted @ rest) ** 2 / sizes, -1).argmax())

    chosen: list[int] = []
    while len(chosen) + 1 < most and (added := best_addition(chosen)):
        chosen.append(added)
        for _ in range(3 * len(chosen)):
            chosen = [*chosen[1:], best_addition(chosen[1:]) or chosen[0]]
        used = [0, *sorted(chosen)]
        theta = np.linalg.lstsq(matrix[:, used], wanted, rcond=None)[0] / norms[used]
        yield Candidate(pattern, {pattern.text: tuple(terms[at - 1] for at in used[1:])}, (), theta).fitted(target)


def _best_start(pattern: Pattern, law: Candidate, target: Target) -> Candidate:
    """Each power law starts from the plain one, disturbed at random."""
    terms, random = law.slots["P"], np.random.default_rng(0)
    spreads, slopes = np.array([term.values.std() for term in terms]), law.theta[1:]
    trials = []
    for number in range(_STARTS):
        scalars = pattern.starts[number % len(pattern.starts)]
        theta = []
        for name in pattern.laws:
            carries_size = name == "P" or pattern.text in ("P + Q", "P - Q")
            level = np.log(target.size / 2) if carries_size else 5.0 if "ln(Q)" in pattern.text else 0.0
            level += np.log(4) * (name == "P" and pattern.text == "P - Q")
            direction = 1.0 if carries_size else random.choice((-1, 1))
            theta += [
                level,
                *(direction * slopes + 0.4 * random.normal(size=len(terms)) / spreads * (number > 0 or name == "Q")),
            ]
        theta += [value * (target.size if name == "a" else 1) for name, value in scalars.items()]
        trials.append(Candidate(pattern, dict.fromkeys(pattern.laws, terms), tuple(scalars), np.array(theta)))
    if len(trials[0].theta) >= len(target.values):
        return law
    return min((each.fitted(target, effort=15) for each in trials), key=lambda each: each.misfit(target)).fitted(
        target, effort=100
    )


def _shrinking(candidate: Candidate, target: Target) -> Iterator[Candidate]:
    """The candidate, and then each time the best one with a term fewer."""
    while True:
        yield candidate
        if not (simpler := [each.fitted(target, effort=10) for each in candidate.simpler()]):
            return
        candidate = min(simpler, key=lambda each: each.misfit(target)).fitted(target)


def _is_sound(candidate: Candidate, target: Target) -> bool:
    """It has a value at every row, and its constants can be written down."""
    constants = np.abs(candidate.constants(candidate.theta))
    return bool(
        candidate.misfit(target) < 10
        and all(candidate.slots.values())
        and constants.max() < 1e30
        and constants.min() > 1e-30
    )


def _left_out(candidate: Candidate, target: Target, design: np.ndarray) -> np.ndarray:
    """Each row's error when its design, with any repeats, is left out of the fit."""
    fold, errors = np.random.default_rng(0).permutation(design.max() + 1)[design] % _FOLDS, np.empty(len(design))
    for number in np.unique(fold):
        blind = candidate.fitted(target, fold != number, effort=6)
        errors[fold == number] = target.errors(blind.predict(blind.theta))[fold == number]
    return errors


def _written(candidate: Candidate, target: Target, errors: np.ndarray, recommended: bool) -> Fit:
    """With as few digits as leave the formula's values alone, to a tenth of its error."""
    constants, exact = candidate.constants(candidate.theta), candidate.predict(candidate.theta)
    levels = np.cumsum([0, *(1 + len(terms) for terms in candidate.slots.values())])[:-1]
    for digits in range(3, 13):
        rounded = np.array([float(f"{value:.{digits}g}") for value in constants])
        theta = rounded.copy()
        for at, (name, terms) in zip(levels, candidate.slots.items(), strict=True):
            offset = sum(factor * term.values.mean() for factor, term in zip(rounded[at + 1 :], terms, strict=False))
            theta[at] = (rounded[at] if name == "L" else np.log(rounded[at])) + offset
        if _rms(target.errors(candidate.predict(theta)) - target.errors(exact)) <= 0.1 * max(_rms(errors), _EXACT):
            break
    spread = np.linalg.cholesky(candidate.covariance(target) + 1e-300 * np.eye(len(constants)))
    draws = student.rvs(max(len(errors) - len(constants), 1), size=(2000, len(constants)), random_state=0) @ spread.T
    lower, upper = np.quantile(
        [candidate.constants(candidate.theta + each) for each in draws], [0.025, 0.975], axis=0, method="nearest"
    )
    text = candidate.text([repr(value) for value in rounded.tolist()])
    known = [
        Constant(*map(float, each))
        for each in zip(rounded, np.minimum(lower, rounded), np.maximum(upper, rounded), strict=True)
    ]
    return Fit(text, known, _rms(errors), float(np.abs(errors).max()), recommended)
