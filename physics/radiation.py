"""Radiation from the carbon dioxide and water vapour of a flue gas at one atmosphere. Soot and ash are left out."""

from __future__ import annotations

import numpy as np

from .arrays import Values, warn_outside
from .gas import PRESSURE, Gas

STEFAN_BOLTZMANN = 5.670374419e-8
EMISSIVITY_MODELS = ("wsgg", "normative")

# Smith, Shen and Friedman, J. Heat Transfer 104 (1982), for H2O/CO2 = 1 and 2: absorption coefficients in 1/(atm m),
# and each grey gas's weight as a cubic in temperature. As quoted, alike, in several public radiation codes.
_ABSORPTION = np.array([[0.4303, 7.055, 178.1], [0.4201, 6.516, 131.9]])
_WEIGHTS = np.array(
    [
        [[5.150, -2.303, 0.9779, -1.494], [0.7749, 3.399, -2.297, 3.770], [1.907, -1.824, 0.5608, -0.5122]],
        [[6.508, -5.551, 3.029, -5.353], [-0.2504, 6.112, -3.882, 6.528], [2.718, -3.118, 1.221, -1.612]],
    ]
) * np.array([1e-1, 1e-4, 1e-7, 1e-11])


def beam_length(volume: Values, area: Values) -> Values:
    """The mean beam length 3.6 V/F in m, of a gas `volume` in m³ inside walls of `area` in m².

    >>> float(beam_length(1.0, 6.0))
    0.6
    """
    return 3.6 * np.divide(volume, area)


def normative_emissivity(gas: Gas, temperature: Values, length: Values) -> Values:
    """Gurvich and Mitor's formula for triatomic gases, from the normative method of boiler calculation.

    ε = 1 − exp(−k p s), k = ((7.8 + 16 r_H2O)/√(10 p s) − 1)(1 − 0.37 T/1000), with the partial pressure p of
    CO2 and H2O in MPa and the beam length s in m.

    >>> round(float(normative_emissivity(Gas.parse("flue"), 1300.0, 0.65)), 2)
    0.17
    """
    water = gas.fraction("H2O")
    path = (water + gas.fraction("CO2")) * PRESSURE * 1e-6 * np.asarray(length, dtype=float)
    warn_outside("normative emissivity", "temperature", temperature, (500.0, 2300.0))
    thickness = ((7.8 + 16 * water) * np.sqrt(path / 10) - path) * (1 - 0.37e-3 * np.minimum(temperature, 2300.0))
    return -np.expm1(-np.maximum(thickness, 0.0))


def wsgg_emissivity(gas: Gas, temperature: Values, length: Values) -> Values:
    """Smith, Shen and Friedman's weighted sum of three grey gases, ε = Σ a_i(T) (1 − exp(−κ_i p s)).

    It was fitted for 600–2400 K, p s of 0.001–10 atm m, and H2O/CO2 of 1 (oil) and 2 (natural gas). Ratios between
    them are interpolated. Other ratios and temperatures take the nearest fitted one.

    >>> round(float(wsgg_emissivity(Gas.parse("flue"), 1300.0, 0.65)), 2)
    0.2
    """
    water, dioxide = gas.fraction("H2O"), gas.fraction("CO2")
    path = (water + dioxide) * np.asarray(length, dtype=float)
    ratio = water / dioxide if dioxide else np.inf
    if water + dioxide > 0.01:
        name = "weighted sum of grey gases"
        warn_outside(name, "temperature", temperature, (600.0, 2400.0))
        warn_outside(name, "pressure path (atm m)", path, (0.001, 10.0))
        warn_outside(name, "H2O/CO2", ratio, (0.5, 4.0))  # a factor of two beyond the fitted mixtures
    powers = np.clip(temperature, 600.0, 2400.0)[..., None] ** np.arange(4)
    weights = np.einsum("mgp,...p->...mg", _WEIGHTS, powers)
    mixtures = (weights * -np.expm1(-_ABSORPTION * path[..., None, None])).sum(axis=-1)
    share = min(max(ratio - 1, 0.0), 1.0)
    return mixtures @ np.array([1 - share, share])


def emissivity(gas: Gas, temperature: Values, length: Values, *, model: str = "wsgg") -> Values:
    """The total emissivity of a gas at `temperature` in K, over the beam `length` in m.

    `model` is one of `EMISSIVITY_MODELS`.

    >>> round(float(emissivity(Gas.parse("flue"), 1300.0, 0.65)), 2)
    0.2
    """
    if model not in EMISSIVITY_MODELS:
        raise ValueError(f"unknown emissivity model {model!r}; use one of {', '.join(EMISSIVITY_MODELS)}")
    return (wsgg_emissivity if model == "wsgg" else normative_emissivity)(gas, temperature, length)


def absorption_coefficient(gas: Gas, temperature: Values, length: Values, *, model: str = "wsgg") -> Values:
    """The absorption coefficient in 1/m of the grey gas that has the same `emissivity`: −ln(1 − ε)/s.

    `temperature` is in K, and the beam `length` s in m.

    >>> round(float(absorption_coefficient(Gas.parse("flue"), 1300.0, 0.65)), 2)
    0.35
    """
    return -np.log1p(-emissivity(gas, temperature, length, model=model)) / length


def radiative_coefficient(
    gas_emissivity: Values, gas_temperature: Values, wall_temperature: Values, *, wall_emissivity: Values
) -> Values:
    """The heat-transfer coefficient of radiation from a grey gas to the grey wall around it, W/(m² K).

    The temperatures are in K.

    >>> round(radiative_coefficient(0.1, 1200.0, 400.0, wall_emissivity=0.8), 1)
    14.2
    """
    exchange = gas_emissivity * wall_emissivity / (1 - (1 - gas_emissivity) * (1 - wall_emissivity))
    return exchange * quartic_slope(gas_temperature, wall_temperature)


def quartic_slope(first: Values, second: Values) -> Values:
    """The radiation between black bodies at two temperatures in K, per kelvin between them, W/(m² K).

    >>> round(quartic_slope(300.0, 300.0), 2)
    6.12
    """
    return STEFAN_BOLTZMANN * (first**2 + second**2) * (first + second)


def exchange_areas(
    gas_emissivity: Values, *, areas: tuple[Values, Values], view: Values, wall_emissivity: Values
) -> tuple[Values, Values, Values]:
    """The exchange areas of a grey gas between two grey surfaces, m².

    They are for the gas and the first surface, the gas and the second, and the two surfaces. Each, times σ (T₁⁴ − T₂⁴),
    is a net heat with all reflections. `areas` are in m². `view` is either surface's area times its view factor of the
    other.

    >>> exchange_areas(0.25, areas=(1.0, 1.0), view=1.0, wall_emissivity=1.0)
    (0.25, 0.25, 0.75)
    """
    across = view * (1 - gas_emissivity)
    gas_1, gas_2 = (area * gas_emissivity for area in areas)
    skin_1, skin_2 = ((1 - wall_emissivity) / (wall_emissivity * area) for area in areas)
    own_1, own_2 = 1 + skin_1 * (gas_1 + across), 1 + skin_2 * (gas_2 + across)
    determinant = own_1 * own_2 - skin_1 * skin_2 * across**2
    return (
        (gas_1 * own_2 + gas_2 * skin_2 * across) / determinant,
        (gas_2 * own_1 + gas_1 * skin_1 * across) / determinant,
        across / determinant,
    )
