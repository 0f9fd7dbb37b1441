"""From hyperparameters and samples to a process: exactly or, for a long table, through a spread of centres."""

from __future__ import annotations

import numpy as np
from scipy.linalg import cho_factor, cho_solve, cholesky, solve_triangular
from scipy.linalg.lapack import dtrtri

from .kernels import Kernel, warp
from .likelihood import Point
from .process import Process
from .samples import Samples, spread_out

EXACT_DESIGNS = 1_500
CENTRES = 800


def condition(point: Point, samples: Samples) -> Process:
    kernel, transform = point.kernel, point.transform
    u, z = warp(samples.points, kernel.bends), transform.forward(samples.values)
    scatter = samples.scatter / transform.slope**2
    kept = np.arange(len(samples))
    if len(samples) > EXACT_DESIGNS:
        kept = spread_out(u * np.sqrt(kernel.rates), CENTRES)
    covariance = kernel.between(u[kept], u[kept])
    # Room for round-off, so that another machine or a browser can factorise the same matrix.
    nugget = max(point.nugget, 4e-15 * covariance.trace())
    noises = nugget * samples.noisiness + scatter / samples.counts
    if len(kept) == len(samples):
        factor = cholesky(covariance + np.diag(noises), lower=True)
        solved, roughness = cho_solve((factor, True), z), _roughness(factor, noises)
        weights, coefficients = kernel.amplitude * solved, kernel.variances * (solved @ kernel.terms(u))
    else:
        (weights, coefficients), roughness = _projected(kernel, u, z, noises, u[kept]), 0.0
    centres = samples.points[kept]
    return Process(kernel, transform, centres, weights, coefficients, noises[kept], nugget + scatter, roughness)


def _roughness(factor: np.ndarray, noises: np.ndarray) -> float:
    """The variance that the other designs leave of a typical one, its noise aside.

    Noise below this cannot be told from signal, so a fit absorbs it, and would be too sure of itself near its designs.
    """
    inverse = dtrtri(factor, lower=True)[0]
    return max(float(np.median(1 / np.einsum("ij,ij->j", inverse, inverse) - noises)), 0.0)


def _projected(
    kernel: Kernel, u: np.ndarray, z: np.ndarray, noises: np.ndarray, centres: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Regression of every row on the centres' correlations and the trend, in time linear in the rows.

    What the centres cannot explain of a row counts as its noise (the "fully independent training conditional").
    """
    root = cholesky(kernel.stationary(centres, centres) + 1e-11 * np.eye(len(centres)), lower=True)
    whiten = solve_triangular(root, np.eye(len(centres)), lower=True).T
    scale, scales = np.sqrt(kernel.amplitude), np.sqrt(kernel.variances)
    size = len(centres) + len(scales)
    normal, right = np.zeros((size, size)), np.zeros(size)
    for start in range(0, len(u), 4_000):
        rows = slice(start, start + 4_000)
        related = kernel.stationary(u[rows], centres) @ whiten
        unexplained = kernel.amplitude * np.maximum(1 - np.einsum("ij,ij->i", related, related), 0)
        trust = (noises[rows] + unexplained) ** -0.5
        basis = np.hstack([related * scale, kernel.terms(u[rows]) * scales]) * trust[:, None]
        normal += basis.T @ basis
        right += (z[rows] * trust) @ basis
    normal.flat[:: size + 1] += 1 + 1e-13 * normal.diagonal()
    solved = cho_solve(cho_factor(normal), right)
    return scale * whiten @ solved[: len(centres)], scales * solved[len(centres) :]
