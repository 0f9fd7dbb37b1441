"""One formula with free constants: fitting it, judging it, and writing it down."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import leastsq

from .forms import Pattern, Term

LINEAR = Pattern("L", lambda L: L)
POWER_LAW = Pattern("P", lambda P: P)
_FAR = 1e3
"""The residual of a row at which a formula has no value."""


@dataclass(frozen=True)
class Target:
    values: np.ndarray

    @cached_property
    def positive(self) -> bool:
        return bool(self.values.min() > 0)

    @cached_property
    def size(self) -> float:
        return float(np.exp(np.log(self.values).mean()) if self.positive else np.sqrt(np.mean(self.values**2)))

    def errors(self, predicted: np.ndarray) -> np.ndarray:
        """As fractions of each value or, if the values are not all positive, of their root mean square."""
        return np.nan_to_num((predicted - self.values) / (self.values if self.positive else self.size), nan=_FAR)

    def residuals(self, predicted: np.ndarray) -> np.ndarray:
        found = np.log(predicted / self.values) if self.positive else self.errors(predicted)
        return np.where(np.isfinite(found), found, _FAR)


@dataclass(frozen=True, eq=False)
class Candidate:
    pattern: Pattern
    slots: Mapping[str, tuple[Term, ...]]
    """The terms of each power law's logarithm or, under L, of a plain sum."""
    scalars: tuple[str, ...]
    theta: np.ndarray
    """Each slot's level and factors, then the scalars. Terms count from their means, which keeps the fit well posed."""

    @cached_property
    def _matrices(self) -> dict[str, np.ndarray]:
        return {
            name: np.column_stack([term.values - term.values.mean() for term in terms]) if terms else np.empty((1, 0))
            for name, terms in self.slots.items()
        }

    def _pieces(self, theta: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
        start = 0
        for name, terms in self.slots.items():
            yield name, theta[start : start + 1 + len(terms)]
            start += 1 + len(terms)

    def predict(self, theta: np.ndarray) -> np.ndarray:
        sums = {name: piece[0] + self._matrices[name] @ piece[1:] for name, piece in self._pieces(theta)}
        laws = {name: each if name == "L" else np.exp(each) for name, each in sums.items()}
        return np.asarray(
            self.pattern.function(
                **laws, **dict(zip(self.scalars, theta[len(theta) - len(self.scalars) :], strict=True))
            )
        )

    def fitted(self, target: Target, rows: np.ndarray | slice = slice(None), effort: int = 40) -> Candidate:
        def residuals(theta: np.ndarray) -> np.ndarray:
            return target.residuals(self.predict(theta))[rows]

        return replace(
            self, theta=leastsq(residuals, self.theta, maxfev=effort * (len(self.theta) + 1), full_output=True)[0]
        )

    def misfit(self, target: Target) -> float:
        return float(np.sqrt(np.mean(target.residuals(self.predict(self.theta)) ** 2)))

    def simpler(self) -> Iterator[Candidate]:
        """Each way to leave out one term."""
        at = 0
        for name, terms in self.slots.items():
            for number in range(len(terms)):
                fewer = {**self.slots, name: terms[:number] + terms[number + 1 :]}
                if fewer[name] or len(self.slots) > 1:
                    yield replace(self, slots=fewer, theta=np.delete(self.theta, at + 1 + number))
            at += 1 + len(terms)

    def constants(self, theta: np.ndarray) -> np.ndarray:
        """The numbers as they are written, in the order of `theta`."""
        found = []
        for name, piece in self._pieces(theta):
            level = piece[0] - sum(
                factor * term.values.mean() for factor, term in zip(piece[1:], self.slots[name], strict=True)
            )
            found += [level if name == "L" else np.exp(level), *piece[1:]]
        return np.array([*found, *theta[len(theta) - len(self.scalars) :]])

    def covariance(self, target: Target) -> np.ndarray:
        """Of `theta`, from the scatter of the rows about the formula."""
        residuals = target.residuals(self.predict(self.theta))
        steps = 1e-6 * np.diag(np.maximum(np.abs(self.theta), 1e-3))
        slopes = np.column_stack(
            [(target.residuals(self.predict(self.theta + step)) - residuals) / step.max() for step in steps]
        )
        scale = np.linalg.norm(slopes, axis=0) + 1e-300
        inverse = np.linalg.inv((slopes / scale).T @ (slopes / scale) + 1e-12 * np.eye(len(scale)))
        return np.asarray(
            inverse / np.outer(scale, scale) * (residuals @ residuals) / max(len(residuals) - len(scale), 1)
        )

    def text(self, numbers: Sequence[str]) -> str:
        """The formula with these `numbers` for its `constants`, and with ``{0}`` for the first variable."""
        words = dict(zip(self.scalars, numbers[len(numbers) - len(self.scalars) :], strict=True))
        for name, piece in self._pieces(np.array(numbers, dtype=object)):
            paired = list(zip(piece[1:], self.slots[name], strict=True))
            powers = [
                f"{{{term.power_of}}}^{number}" for number, term in paired if name != "L" and term.power_of is not None
            ]
            others = [
                number + term.text[1:] if term.text.startswith("1/") else f"{number} * {term.text}"
                for number, term in paired
                if name == "L" or term.power_of is None
            ]
            words[name] = (
                " + ".join([piece[0], *others])
                if name == "L"
                else " * ".join([piece[0], *powers, *([f"exp({' + '.join(others)})"] if others else [])])
            )
        return re.sub(r"\b[PQLan]\b", lambda found: words[found[0]], self.pattern.text).replace("+ -", "- ")
