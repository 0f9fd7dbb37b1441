"""What is believed of a process's hyperparameters before the data: a normal distribution over one vector."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .kernels import Kernel, pairs


@dataclass(frozen=True)
class Candidate:
    """One kind of process to try."""

    family: str
    logarithmic: bool
    """Whether it expects a power law, and so starts from the logarithms of the inputs and the output."""
    degree: int
    """Of the trend in each input alone, where the designs are many enough; 0 for no trend."""
    warped: bool = True
    """Whether the warps of the inputs and the power of the output are learnt, or stay where they start."""
    least_designs: int = 0


@dataclass(frozen=True)
class Belief:
    """About one group of hyperparameters. They stray from `mean` together, alone, and with their input's relevance."""

    mean: float
    together: float
    alone: float = 0.0
    relevance: float = 0.0
    limits: tuple[float, float] = (-30, 12)


BELIEFS = {
    "rates": Belief(-1.5, 2.0, 1.5, 1.0, (-14, 7)),
    "linear": Belief(-1.5, 1.5, 1.0, 1.5),
    "curved": Belief(-4.0, 3.0, 1.5, 2.0),
    "decay": Belief(-2.0, 1.0, 0.7, 0.0, (-6, 0)),
    "pairs": Belief(-2.5, 1.5, 0.7, 1.0, (-15, 5)),
    "pair_decay": Belief(-2.0, 1.0, 0.7, 0.0, (-6, 0)),
    "bends": Belief(0.0, 0.1, 0.8, 0.0, (-12, 12)),
    "amplitude": Belief(0.0, 4.0, limits=(-30, 16)),
    "nugget": Belief(-10.0, 6.0, limits=(-32, 2)),
    "power": Belief(0.0, 0.5, limits=(-1, 2.5)),
}
MAX_JOINT = 20
_SAME_REACH = {"gaussian": 0.0, "cauchy": -0.5, "matern52": 1.0, "matern32": 1.0}
_TREND = ("linear", "curved", "decay", "pairs", "pair_decay")
_SINGLE = ("amplitude", "nugget", "power")


class Prior:
    """`log_bends` holds the bend that takes each input's logarithm, or 0 where it has none."""

    def __init__(self, candidate: Candidate, log_bends: np.ndarray, designs: int) -> None:
        self.candidate = candidate
        inputs = len(log_bends)
        self.degree = max(min(candidate.degree, max(designs // 4, 2)), 1)
        self.joint = min(candidate.degree, self.degree, 6, MAX_JOINT // inputs)
        sizes = [1 if name in _SINGLE else inputs for name in BELIEFS]
        ends = np.cumsum(sizes)
        self.places = {name: slice(end - size, end) for name, size, end in zip(BELIEFS, sizes, ends, strict=True)}
        self.mean, self.low, self.high = np.empty((3, ends[-1]))
        covariance, relevance = np.zeros((ends[-1], ends[-1])), np.zeros((ends[-1], inputs))
        for (name, belief), size in zip(BELIEFS.items(), sizes, strict=True):
            place = self.places[name]
            self.mean[place], (self.low[place], self.high[place]) = belief.mean, belief.limits
            covariance[place, place] = belief.together**2 + belief.alone**2 * np.eye(size)
            relevance[place] = belief.relevance * np.eye(size, inputs)
        self.mean[self.places["rates"]] += _SAME_REACH[candidate.family]
        if candidate.logarithmic:
            self.mean[self.places["bends"]] = np.clip(log_bends, *BELIEFS["bends"].limits)
        else:
            self.mean[self.places["power"]] = 1
        for name in () if candidate.degree else ("linear", "curved", "pairs"):
            self.mean[self.places[name]] = BELIEFS[name].limits[0]
        pinned = [*(() if candidate.warped else ("bends", "power")), *(() if candidate.degree else _TREND)]
        for place in map(self.places.__getitem__, pinned):
            self.low[place] = self.high[place] = self.mean[place]
        free = np.ix_(self.low < self.high, self.low < self.high)
        self.precision = np.zeros_like(covariance)
        self.precision[free] = np.linalg.inv((covariance + relevance @ relevance.T)[free])
        self.start = self.mean.copy()
        self.start[self.places["nugget"]] = -12
        self.start[self.places["amplitude"]] = -1
        self.start[self.places["rates"]] += 1
        self.logarithmic = np.ones(ends[-1], dtype=bool)
        self.logarithmic[self.places["bends"]] = self.logarithmic[self.places["power"]] = False
        self.to_terms = self._to_terms(inputs)

    def _to_terms(self, inputs: int) -> np.ndarray:
        """The matrix that turns the vector into the log variances of the trend's terms. The constant's is 0."""
        vector = np.eye(len(self.mean))
        linear, curved, decay, paired = (vector[self.places[name]] for name in ("linear", "curved", "decay", "pairs"))
        first, second = pairs(inputs, self.joint)
        fading = vector[self.places["pair_decay"]]
        paired = np.vstack([paired + order * fading for order in range(max(self.joint, 1))])
        higher = [curved + order * decay for order in range(self.degree - 1)]
        return np.vstack([np.zeros(len(self.mean)), linear, *higher, paired[first] + paired[second]])

    def unpack(self, theta: np.ndarray) -> tuple[Kernel, float, float]:
        """The kernel, the nugget and the output's power."""
        amplitude, nugget, power = (float(theta[self.places[name]][0]) for name in _SINGLE)
        bends, rates = theta[self.places["bends"]], np.exp(theta[self.places["rates"]])
        variances = np.exp(self.to_terms @ theta)
        kernel = Kernel(
            self.candidate.family, bends, rates, float(np.exp(amplitude)), self.degree, self.joint, variances
        )
        return kernel, float(np.exp(nugget)), power
