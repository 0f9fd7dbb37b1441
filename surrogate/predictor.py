"""One output's predictor: a weighted mean of a few processes, which may correct a cheaper fidelity's predictor."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .kernels import Kernel
from .process import Process
from .samples import NOISIER, with_mesh
from .transform import Transform

Z95 = 1.959963984540054
"""Half of a 95 % interval, in standard deviations."""


@dataclass(frozen=True)
class Group:
    """A quantity that follows from the inputs, such as a Reynolds number, with its range."""

    predictor: Predictor
    low: float
    high: float

    def position(self, points: np.ndarray) -> np.ndarray:
        return (self.predictor.mean(points) - self.low) / (self.high - self.low)


@dataclass(frozen=True)
class Link:
    """A cheaper fidelity's prediction is one more input; the processes learn the ratio to it, or the difference."""

    cheaper: Predictor
    ratio: bool
    low: float
    high: float
    groups: tuple[Group, ...] = ()
    """Further inputs."""

    def extend(self, points: np.ndarray, cheap: np.ndarray) -> np.ndarray:
        groups = [group.position(points) for group in self.groups]
        return np.column_stack([points, (cheap - self.low) / (self.high - self.low), *groups])


@dataclass(frozen=True)
class Gaps:
    """The doubt between the few levels that one input was trained on: none at a level, and `size` half-way."""

    column: int
    levels: list[float]
    size: float
    """A standard deviation; as a share of the output, if that cannot cross zero."""

    def variance(self, points: np.ndarray) -> np.ndarray:
        position = np.interp(points[:, self.column], self.levels, range(len(self.levels)))
        return (self.size * np.sin(np.pi * position)) ** 2


@dataclass(frozen=True)
class Predictor:
    """Takes points with each input scaled to 0..1 over the training range. It works in pieces that fit the cache."""

    processes: tuple[Process, ...]
    shares: tuple[float, ...]
    constant: float = 0.0
    """The output, if there are no processes."""
    link: Link | None = None
    widening: float = 1.0
    """The factor on the standard deviation that cross-validation called for."""
    sign: int = 0
    """1 or -1 for an output that cannot cross zero, so that its interval does not either."""
    gaps: tuple[Gaps, ...] = ()
    pooled: bool = False
    """Whether the processes also learnt from coarser meshes, and so take the mesh as their last input."""
    data_error: tuple[float, float] = (0.0, 0.0)
    """The standard deviation that all training values share, such as a grid's: a share of the output, and an amount."""

    def extend(self, points: np.ndarray, cheap: Any, coarseness: np.ndarray | float = 0) -> np.ndarray:
        """The processes' inputs, given the cheaper fidelity's mean."""
        points = self.link.extend(points, cheap) if self.link else points
        return with_mesh(points, coarseness) if self.pooled else points

    def mean(self, points: np.ndarray) -> np.ndarray:
        return np.concatenate([self._mean(piece) for piece in _pieces(points, 4_000)])

    def mean_and_deviation(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        centres = max((len(process.centres) for process in self.processes), default=1)
        pieces = _pieces(points, min(max(100_000 // centres, 200), 2_000))
        mean, deviation = np.hstack([self._mean_and_deviation(piece) for piece in pieces])
        return mean, deviation

    def interval(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The mean and the ends of its 95 % interval."""
        mean, deviation = self.mean_and_deviation(points)
        return mean, *self.ends(mean, deviation)

    def ends(self, mean: np.ndarray, deviation: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        lower, upper = mean - Z95 * deviation, mean + Z95 * deviation
        if self.sign > 0:
            lower = np.maximum(lower, np.minimum(mean, 0))
        if self.sign < 0:
            upper = np.minimum(upper, np.maximum(mean, 0))
        return lower, upper

    def _mean(self, points: np.ndarray) -> np.ndarray:
        if not self.processes or not len(points):
            return np.full(len(points), self.constant)
        cheap = self.link.cheaper.mean(points) if self.link else 0.0
        points = self.extend(points, cheap)
        mean = np.array(self.shares) @ [process.mean(points) for process in self.processes]
        return (mean * cheap if self.link.ratio else mean + cheap) if self.link else mean

    def _mean_and_deviation(self, points: np.ndarray) -> np.ndarray:
        cheap, doubt = self.link.cheaper.mean_and_deviation(points) if self.link else (0.0, 0.0)
        return self.corrected(points, cheap, doubt)

    def corrected(self, points: np.ndarray, cheap: Any, doubt: Any, coarseness: np.ndarray | float = 0) -> np.ndarray:
        """The mean and the standard deviation, given those of the cheaper fidelity."""
        if not self.processes or not len(points):
            return np.array([np.full(len(points), self.constant), np.zeros(len(points))])
        points, noisiness = self.extend(points, cheap, coarseness), NOISIER**coarseness
        means, deviations = np.stack([each.mean_and_deviation(points, noisiness) for each in self.processes], axis=1)
        mean = self.shares @ means
        deviation = np.sqrt(self.shares @ (deviations**2 + (means - mean) ** 2))
        if self.link and self.link.ratio:
            mean, deviation = mean * cheap, np.hypot(deviation * cheap, doubt * mean)
        elif self.link:
            mean, deviation = mean + cheap, np.hypot(deviation, doubt)
        between = sum(each.variance(points) for each in self.gaps) * (mean**2 if self.sign else 1)
        shared = self.data_error[0] * np.abs(mean) + self.data_error[1]
        return np.array([mean, np.sqrt((deviation * self.widening) ** 2 + between + shared**2)])

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Predictor:
        """Reads what `dataclasses.asdict` wrote."""
        fields: dict[str, Any] = dict(data, shares=tuple(data["shares"]))
        fields["data_error"] = tuple(data.get("data_error", (0.0, 0.0)))
        fields["processes"] = tuple(map(_process, data["processes"]))
        fields["gaps"] = tuple(Gaps(**each) for each in data["gaps"])
        if link := data["link"]:
            groups = tuple(
                Group(cls.from_dict(each["predictor"]), each["low"], each["high"]) for each in link.get("groups", ())
            )
            fields["link"] = Link(cls.from_dict(link["cheaper"]), link["ratio"], link["low"], link["high"], groups)
        return cls(**fields)


def _pieces(points: np.ndarray, size: int) -> Iterator[np.ndarray]:
    """Each with its columns contiguous, so that numpy's loops run along the many points and not the few inputs."""
    return (np.asfortranarray(points[start : start + size]) for start in range(0, max(len(points), 1), size))


def _process(data: dict[str, Any]) -> Process:
    fields = with_arrays(data)
    fields.update(kernel=Kernel(**with_arrays(data["kernel"])), transform=Transform(**data["transform"]))
    return Process(**fields)


def with_arrays(data: dict[str, Any]) -> dict[str, Any]:
    """Stored fields, with each list made an array again."""
    return {name: np.array(value) if isinstance(value, list) else value for name, value in data.items()}
