"""Properties of liquid water from 5 to 230 °C, as short fits. Pressure hardly changes them."""

from __future__ import annotations

import numpy as np

from .arrays import Values


def density(temperature: Values) -> Values:
    """Density in kg/m³ at a temperature in K.

    >>> round(float(density(353.15)))
    972
    """
    celsius = np.subtract(temperature, 273.15)
    return 1002.6 - 0.175 * celsius - 0.00257 * celsius**2


def viscosity(temperature: Values) -> Values:
    """Dynamic viscosity in Pa s at a temperature in K, by an equation of Vogel's form.

    >>> round(float(viscosity(293.15)) * 1e3, 2)
    1.0
    """
    return 2.414e-5 * 10 ** (247.8 / np.subtract(temperature, 140.0))


def conductivity(temperature: Values) -> Values:
    """Thermal conductivity in W/(m K) at a temperature in K.

    >>> round(float(conductivity(373.15)), 2)
    0.68
    """
    return 0.686 - 6.0e-6 * np.subtract(temperature, 408.0) ** 2


def heat_capacity(temperature: Values) -> Values:
    """Heat capacity in J/(kg K) at a temperature in K.

    >>> round(float(heat_capacity(313.15)))
    4175
    """
    return 4175 + 0.013 * np.subtract(temperature, 313.15) ** 2


def prandtl(temperature: Values) -> Values:
    """The Prandtl number at a temperature in K.

    >>> round(float(prandtl(293.15)), 1)
    6.9
    """
    return viscosity(temperature) * heat_capacity(temperature) / conductivity(temperature)
