"""One fitted Gaussian process, as plain numbers."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from .kernels import Kernel, pairs, singles, warp
from .transform import Transform


@dataclass(frozen=True)
class Process:
    kernel: Kernel
    transform: Transform
    centres: np.ndarray
    """Training points, scaled to 0..1: all of them, or a spread of them from a long table."""
    weights: np.ndarray
    """Of each centre's correlation in the mean."""
    coefficients: np.ndarray
    """Of each of the trend's terms in the mean."""
    noises: np.ndarray
    """The variance of the value at each centre."""
    noise: float
    """The variance of one new value."""
    roughness: float = 0.0
    """The variance of what may lie between the designs unseen, such as the jumps from one mesh to the next."""

    @cached_property
    def _warped(self) -> np.ndarray:
        return warp(self.centres, self.kernel.bends)

    @cached_property
    def _factor(self) -> np.ndarray:
        return cholesky(self.kernel.between(self._warped, self._warped) + np.diag(self.noises), lower=True)

    @cached_property
    def _products(self) -> np.ndarray:
        inputs = self.centres.shape[1]
        matrix = np.zeros((inputs * self.kernel.joint,) * 2)
        matrix[pairs(inputs, self.kernel.joint)] = self.coefficients[1 + self.kernel.degree * inputs :]
        return matrix

    def _latent(self, u: np.ndarray) -> np.ndarray:
        single = singles(u, self.kernel.degree)
        low = single[:, : len(self._products)]
        trend = self.coefficients[0] + single @ self.coefficients[1 : 1 + single.shape[1]]
        if self.kernel.joint:
            trend += np.einsum("ij,ij->j", self._products @ low.T, low.T)
        return trend + self.kernel.weighted(u, self._warped, self.weights)

    def _known(self, u: np.ndarray) -> np.ndarray:
        return solve_triangular(self._factor, self.kernel.between(u, self._warped).T, lower=True, check_finite=False)

    def mean(self, points: np.ndarray) -> np.ndarray:
        return self.transform.inverse(self._latent(warp(points, self.kernel.bends)))

    def mean_and_deviation(
        self, points: np.ndarray, noisiness: np.ndarray | float = 1
    ) -> tuple[np.ndarray, np.ndarray]:
        u = warp(points, self.kernel.bends)
        z = self._latent(u)
        known = self._known(u)
        unknown = np.maximum(self.kernel.at(u) - np.einsum("ij,ij->j", known, known), 0)
        deviation = np.sqrt(unknown + self.noise * noisiness + self.roughness)
        back = self.transform.inverse
        return back(z), np.abs(back(z + deviation) - back(z - deviation)) / 2

    def covariance(self, points: np.ndarray) -> np.ndarray:
        """Of the transformed output between `points`, given the training designs."""
        u = warp(points, self.kernel.bends)
        known = self._known(u)
        return self.kernel.between(u, u) - known.T @ known

    def slopes(self, points: np.ndarray) -> np.ndarray:
        """Of the output by the transformed output."""
        z = self._latent(warp(points, self.kernel.bends))
        return (self.transform.inverse(z + 1e-3) - self.transform.inverse(z - 1e-3)) / 2e-3
