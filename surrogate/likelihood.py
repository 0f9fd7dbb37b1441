"""The posterior of a Gaussian process's hyperparameters, with its gradient and curvature.

The curvature is the "average information" of variance-component estimation. It costs little more than the gradient,
and lets Newton's method finish in tens of steps where a quasi-Newton method takes hundreds.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import lapack

from .kernels import Kernel, correlation, pairs, warp
from .priors import Prior
from .samples import Samples
from .transform import Transform

JITTER = 1e-13
"""The smallest nugget, as a share of the prior variance: about what double precision can factorise."""


@dataclass(frozen=True)
class Point:
    """The hyperparameters at one value of the vector, and the fit that they give."""

    theta: np.ndarray
    cost: float
    """Minus the log of the posterior density."""
    kernel: Kernel
    transform: Transform
    nugget: float
    u: np.ndarray
    terms: np.ndarray
    gaps: np.ndarray
    correlation: np.ndarray
    falloff: np.ndarray
    factor: np.ndarray
    weights: np.ndarray


class Posterior:
    """`transform` gives the output's shift, centre and width; its power is one of the hyperparameters."""

    def __init__(self, prior: Prior, samples: Samples, transform: Transform) -> None:
        self.prior, self.points, self.values, self.transform = prior, samples.points, samples.values, transform
        self.scatter = samples.scatter / samples.counts / transform.slope**2
        self.noisiness = samples.noisiness

    def at(self, theta: np.ndarray) -> Point | None:
        """None where the covariance cannot be factorised."""
        prior, count = self.prior, len(self.values)
        kernel, nugget, power = prior.unpack(theta)
        transform = replace(self.transform, power=power)
        u = warp(self.points, kernel.bends)
        terms = kernel.terms(u)
        columns = np.ascontiguousarray(u.T)
        gaps = columns[:, :, None] - columns[:, None, :]
        related, falloff = correlation(kernel.family, np.einsum("k,kij,kij->ij", kernel.rates, gaps, gaps))
        covariance = (terms * kernel.variances) @ terms.T + kernel.amplitude * related
        nugget += JITTER * covariance.trace() / count
        covariance.flat[:: count + 1] += nugget * self.noisiness + self.scatter
        factor, failed = lapack.dpotrf(covariance.T, lower=True, overwrite_a=True)
        if failed:
            return None
        z = transform.forward(self.values)
        weights = lapack.dpotrs(factor, z, lower=True)[0]
        away = theta - prior.mean
        cost = (z @ weights + away @ prior.precision @ away) / 2 + np.log(factor.diagonal() * transform.slope).sum()
        return Point(theta, cost, kernel, transform, nugget, u, terms, gaps, related, falloff, factor, weights)

    def slopes(self, point: Point) -> tuple[np.ndarray, np.ndarray]:
        """The gradient of the cost and a positive-definite stand-in for its Hessian."""
        prior, kernel, weights, terms = self.prior, point.kernel, point.weights, point.terms
        where = prior.places
        root = lapack.dtrtri(point.factor, lower=True)[0]
        inverse = root.T @ root
        # For each hyperparameter, with K' the covariance's derivative by it: K'·weights, and the trace of K⁻¹·K'.
        pulls, traces = np.zeros((len(weights), len(point.theta))), np.zeros(len(point.theta))

        steep = point.gaps * (kernel.amplitude * point.falloff)
        by_gap, traced = steep @ weights, np.einsum("kij,ij->ik", steep, inverse)

        def through_gaps(change: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            """For K' = falloff · rate · gap · (the gap in `change`), input by input."""
            moved = (steep @ (change.T * weights)[:, :, None])[:, :, 0]
            return (by_gap * change.T - moved).T * kernel.rates, 2 * (traced * change).sum(0) * kernel.rates

        pulls[:, where["rates"]], traces[where["rates"]] = through_gaps(point.u)
        pulls[:, where["amplitude"]] = kernel.amplitude * point.correlation @ weights[:, None]
        traces[where["amplitude"]] = kernel.amplitude * np.vdot(inverse, point.correlation)
        nuggets = np.exp(point.theta[where["nugget"]]) * self.noisiness
        pulls[:, where["nugget"]], traces[where["nugget"]] = (nuggets * weights)[:, None], nuggets @ inverse.diagonal()

        whitened = root @ terms
        coefficients = kernel.variances * (weights @ terms)
        pulls += (terms * coefficients) @ prior.to_terms
        traces += (kernel.variances * (whitened * whitened).sum(0)) @ prior.to_terms

        bending = (warp(self.points, kernel.bends + 1e-4) - warp(self.points, kernel.bends - 1e-4)) / 2e-4
        pull, trace = through_gaps(2 * bending)
        solved = root.T @ whitened
        for which, owner, change in _term_changes(point, bending):
            scale = kernel.variances[which]
            pull += (change * coefficients[which] + terms[:, which] * (scale * (weights @ change))) @ owner
            trace += 2 * (scale * (solved[:, which] * change).sum(0)) @ owner
        pulls[:, where["bends"]], traces[where["bends"]] = pull, trace

        gradient = (traces - weights @ pulls) / 2
        up, down = (replace(point.transform, power=point.transform.power + step) for step in (1e-4, -1e-4))
        stretch = (up.forward(self.values) - down.forward(self.values)) / 2e-4
        pulls[:, where["power"]], gradient[where["power"]] = -stretch[:, None], weights @ stretch

        # The logarithm of a variance gets half weight, and its own gradient as the second-order term.
        scaled = root @ (pulls * np.where(prior.logarithmic, 0.5**0.5, 1))
        curvature = scaled.T @ scaled + prior.precision + np.diag(np.maximum(gradient, 0) * prior.logarithmic)
        return gradient + prior.precision @ (point.theta - prior.mean), curvature

    def climb(self, theta: np.ndarray, steps: int = 60) -> tuple[Point, float]:
        """The mode nearest to `theta`, and minus the log of its evidence by Laplace's approximation."""
        prior = self.prior
        point = self.at(theta) or self.at(prior.start)
        assert point is not None  # the start has a generous nugget
        damping = 1.0
        for _ in range(steps):
            gradient, curvature = self.slopes(point)
            held = np.where(gradient > 0, point.theta <= prior.low, point.theta >= prior.high)
            free = np.flatnonzero(~held)
            for _ in range(8):
                step = np.zeros(len(theta))
                system = curvature[np.ix_(free, free)] + np.diag(damping * (1 + 1e-2 * curvature.diagonal()[free]))
                step[free] = -np.linalg.solve(system, gradient[free])
                trial = self.at(np.clip(point.theta + np.clip(step, -3, 3), prior.low, prior.high))
                if trial and trial.cost < point.cost:
                    break
                damping = max(damping * 6, 0.02)
            else:
                break
            gain, point = point.cost - trial.cost, trial
            if gain < 0.02 and damping < 0.1:
                break
            damping /= 4
        free = np.flatnonzero(prior.low < prior.high)
        spread = np.linalg.slogdet(curvature[np.ix_(free, free)])[1]
        return point, point.cost + (spread - np.linalg.slogdet(prior.precision[np.ix_(free, free)])[1]) / 2

    def left_out_error(self, point: Point) -> float:
        """The root-mean-square error, in the output's own unit, at each design when the others predict it."""
        root = lapack.dtrtri(point.factor, lower=True)[0]
        z = point.transform.forward(self.values) - point.weights / (root * root).sum(0)
        return float(np.sqrt(np.mean((point.transform.inverse(z) - self.values) ** 2)))


def _term_changes(point: Point, change: np.ndarray) -> list[tuple[slice, np.ndarray, np.ndarray]]:
    """How the trend's terms move with the warped inputs: which terms, by which input, and by how much."""
    u, degree = point.u, point.kernel.degree
    inputs = u.shape[1]
    second_kind = [np.ones_like(u), 2 * u]
    while len(second_kind) < degree:
        second_kind.append(2 * u * second_kind[-1] - second_kind[-2])
    moved = np.hstack([(order + 1) * second_kind[order] * change for order in range(degree)])
    first, second = pairs(inputs, point.kernel.joint)
    owner, end = np.tile(np.eye(inputs), (degree, 1)), 1 + degree * inputs
    return [
        (slice(1, end), owner, moved),
        (slice(end, None), owner[first], moved[:, first] * point.terms[:, 1 + second]),
        (slice(end, None), owner[second], point.terms[:, 1 + first] * moved[:, second]),
    ]
