"""Standard test functions of the computer-experiments literature, and a few typical of heat transfer."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy import cos, exp, log, pi, sin, sqrt
from scipy.stats import qmc


@dataclass(frozen=True)
class Function:
    formula: Callable[..., np.ndarray]
    bounds: list[tuple[float, float]]
    rows: int
    noise: float = 0.0
    """The standard deviation of each value, as a share of it."""

    def sample(self, rows: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
        """A Latin hypercube and the values on it."""
        random = np.random.default_rng(seed)
        points = qmc.scale(qmc.LatinHypercube(len(self.bounds), rng=random).random(rows), *np.transpose(self.bounds))
        return points, self.formula(*points.T) * (1 + self.noise * random.standard_normal(rows))


def borehole(rw, r, tu, hu, tl, hl, length, kw):
    return 2 * pi * tu * (hu - hl) / (log(r / rw) * (1 + 2 * length * tu / (log(r / rw) * rw**2 * kw) + tu / tl))


def wing_weight(sw, fuel, aspect, sweep, q, taper, thickness, load, gross, paint):
    c = cos(np.radians(sweep))
    shape = (aspect / c**2) ** 0.6 * taper**0.04 * (100 * thickness / c) ** -0.3
    return 0.036 * sw**0.758 * fuel**0.0035 * q**0.006 * shape * (load * gross) ** 0.49 + sw * paint


def otl_circuit(rb1, rb2, rf, rc1, rc2, beta):
    gain = beta * (rc2 + 9)
    return ((12 * rb2 / (rb1 + rb2) + 0.74) * gain + 11.35 * rf + 0.74 * rf * gain / rc1) / (gain + rf)


def piston(mass, area, v0, k, p0, ta, t0):
    a = p0 * area + 19.62 * mass - k * v0 / area
    volume = area / (2 * k) * (sqrt(a**2 + 4 * k * p0 * v0 * ta / t0) - a)
    return 2 * pi * sqrt(mass / (k + area**2 * p0 * v0 * ta / (t0 * volume**2)))


def robot_arm(*x):
    angles, lengths = np.cumsum(x[:4], axis=0), np.array(x[4:])
    return np.hypot((lengths * cos(angles)).sum(0), (lengths * sin(angles)).sum(0))


def branin(a, b):
    return (b - 5.1 * a**2 / (4 * pi**2) + 5 * a / pi - 6) ** 2 + 10 * (1 - 1 / (8 * pi)) * cos(a) + 10


def ishigami(a, b, c):
    return sin(a) + 7 * sin(b) ** 2 + 0.1 * c**4 * sin(a)


def friedman(a, b, c, d, e):
    return 10 * sin(pi * a * b) + 20 * (c - 0.5) ** 2 + 10 * d + 5 * e


def hartmann3(*x):
    rates = np.array([[3, 10, 30], [0.1, 10, 35], [3, 10, 30], [0.1, 10, 35]])
    centres = 1e-4 * np.array([[3689, 1170, 2673], [4699, 4387, 7470], [1091, 8732, 5547], [381, 5743, 8828]])
    return -exp(-(rates * (np.transpose(x)[:, None] - centres) ** 2).sum(2)) @ [1, 1.2, 3, 3.2]


def gnielinski(reynolds, prandtl, slenderness):
    f = (0.79 * log(reynolds) - 1.64) ** -2 / 8
    return f * (reynolds - 1000) * prandtl / (1 + 12.7 * sqrt(f) * (prandtl ** (2 / 3) - 1)) * (1 + slenderness**-0.667)


def exchanger(hot, cold, area, inlet):
    units = area / (1 / (60 * hot**0.8) + 1 / (90 * cold**0.6)) / (1100 * hot)
    decay = exp(-units * (1 - hot / cold))
    return inlet - (inlet - 300) * (1 - decay) / (1 - hot / cold * decay)


def franke(a, b):
    a, b = 9 * a, 9 * b
    peaks = 0.75 * exp(-((a - 2) ** 2 + (b - 2) ** 2) / 4) + 0.5 * exp(-((a - 7) ** 2 + (b - 3) ** 2) / 4)
    return peaks + 0.75 * exp(-((a + 1) ** 2) / 49 - (b + 1) / 10) - 0.2 * exp(-((a - 4) ** 2) - (b - 7) ** 2)


def sobol_g(*x):
    return np.prod([(np.abs(4 * value - 2) + a) / (1 + a) for value, a in zip(x, (0, 1, 4.5, 9), strict=True)], axis=0)


def rosenbrock(*x):
    return sum(100 * (b - a**2) ** 2 + (a - 1) ** 2 for a, b in pairwise(x))


def cantilever(width, height, modulus, across, down):
    return 4e6 / (modulus * width * height) * sqrt((down / height**2) ** 2 + (across / width**2) ** 2)


def dette_pepelyshev(a, b, c):
    return 4 * (a - 2 + 8 * b - 8 * b**2) ** 2 + (3 - 4 * b) ** 2 + 16 * sqrt(c + 1) * (2 * c - 1) ** 2


def park(a, b, c, d):
    return a / 2 * (sqrt(1 + (b + c**2) * d / a**2) - 1) + (a + 3 * d) * exp(1 + sin(c))


def currin(a, b):
    return (1 - exp(-0.5 / b)) * np.polyval([2300, 1900, 2092, 60], a) / np.polyval([100, 500, 4, 20], a)


def camel(a, b):
    return (4 - 2.1 * a**2 + a**4 / 3) * a**2 + a * b + (4 * b**2 - 4) * b**2


def oscillatory(*x):
    return cos(1 + np.array([2.0, 1.5, 1.2, 0.8, 0.5]) @ x)


def impedance(resistance, frequency, inductance, capacitance):
    return np.hypot(resistance, frequency * inductance - 1 / (frequency * capacitance))


def short_column(stress, moment, force):
    return 1 - 4 * moment / (1125 * stress) - (force / (75 * stress)) ** 2


def lim(a, b):
    return ((30 + 5 * a * sin(5 * a)) * (4 + exp(-5 * b)) - 100) / 6


def gramacy_lee(a, b, c, d, *idle):
    return exp(sin((0.9 * (a + 0.48)) ** 10)) + b * c + d


_UNIT = (0.0, 1.0)
_BOREHOLE = [
    (0.05, 0.15),
    (100, 5e4),
    (63070, 115600),
    (990, 1110),
    (63.1, 116),
    (700, 820),
    (1120, 1680),
    (9855, 12045),
]
_WING = [
    (150, 200),
    (220, 300),
    (6, 10),
    (-10, 10),
    (16, 45),
    (0.5, 1),
    (0.08, 0.18),
    (2.5, 6),
    (1700, 2500),
    (0.025, 0.08),
]
_PISTON = [(30, 60), (0.005, 0.02), (0.002, 0.01), (1000, 5000), (9e4, 1.1e5), (290, 296), (340, 360)]
_EXCHANGER = [(0.5, 2), (2.2, 6), (10, 60), (450, 900)]
_CANTILEVER = [(2, 4), (2, 4), (2.5e7, 3.3e7), (300, 700), (800, 1200)]

TUNING = {
    "borehole": Function(borehole, _BOREHOLE, 48),
    "wing weight": Function(wing_weight, _WING, 60),
    "OTL circuit": Function(otl_circuit, [(50, 150), (25, 70), (0.5, 3), (1.2, 2.5), (0.25, 1.2), (50, 300)], 40),
    "piston": Function(piston, _PISTON, 50),
    "robot arm": Function(robot_arm, [(0, 2 * pi)] * 4 + [_UNIT] * 4, 80),
    "Branin": Function(branin, [(-5, 10), (0, 15)], 24),
    "Ishigami": Function(ishigami, [(-pi, pi)] * 3, 60),
    "Friedman": Function(friedman, [_UNIT] * 5, 50),
    "Hartmann 3": Function(hartmann3, [_UNIT] * 3, 40),
    "Franke": Function(franke, [_UNIT] * 2, 30),
    "Sobol g": Function(sobol_g, [_UNIT] * 4, 50),
    "Rosenbrock": Function(rosenbrock, [(-2, 2)] * 3, 40),
    "Gnielinski": Function(gnielinski, [(4e3, 1e5), (0.7, 7), (10, 100)], 20),
    "exchanger": Function(exchanger, _EXCHANGER, 24),
    "exchanger, 0.5 % noise": Function(exchanger, _EXCHANGER, 30, 0.005),
    "borehole, 2 % noise": Function(borehole, _BOREHOLE, 48, 0.02),
    "Park": Function(park, [_UNIT] * 4, 32),
    "Park, 1 % noise": Function(park, [_UNIT] * 4, 40, 0.01),
}
"""The priors were chosen with these in view."""

HELD_OUT = {
    "cantilever": Function(cantilever, _CANTILEVER, 30),
    "Dette–Pepelyshev": Function(dette_pepelyshev, [_UNIT] * 3, 30),
    "Currin": Function(currin, [_UNIT] * 2, 20),
    "six-hump camel": Function(camel, [(-2, 2), (-1, 1)], 30),
    "Genz oscillatory": Function(oscillatory, [_UNIT] * 5, 50),
    "impedance": Function(impedance, [(0, 100), (40 * pi, 560 * pi), _UNIT, (1e-6, 11e-6)], 40),
    "short column": Function(short_column, [(4, 6.5), (1200, 2800), (300, 700)], 20),
    "Lim": Function(lim, [_UNIT] * 2, 20),
    "Gramacy–Lee": Function(gramacy_lee, [_UNIT] * 6, 60),
    "cantilever, 2 % noise": Function(cantilever, _CANTILEVER, 40, 0.02),
}
"""These had no part in choosing the kernels or the priors."""
