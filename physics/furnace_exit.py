"""The normative (Gurvich) method for the temperature at which gas leaves a furnace."""

from __future__ import annotations

from collections.abc import Callable

from .arrays import Values, settle
from .gas import Gas
from .radiation import STEFAN_BOLTZMANN


def furnace_emissivity(flame_emissivity: Values, thermal_efficiency: Values, grate_share: Values = 0.0) -> Values:
    """The furnace's emissivity, a_T = (a_f + (1 − a_f) ρ) / (1 − (1 − a_f)(1 − ψ)(1 − ρ)).

    a_f is `flame_emissivity`, and ψ the walls' `thermal_efficiency`. ρ is `grate_share`, the burning bed's area divided
    by that of the whole enclosure. All are fractions.

    >>> round(furnace_emissivity(0.2, 0.9), 3)
    0.217
    """
    clear = 1 - flame_emissivity
    return (flame_emissivity + clear * grate_share) / (1 - clear * (1 - thermal_efficiency) * (1 - grate_share))


def exit_temperature(
    adiabatic_temperature: Values,
    *,
    heat_capacity_rate: Values,
    effective_area: Values,
    emissivity: Values,
    flame_parameter: Values,
) -> Values:
    """The temperature at which gas leaves a furnace, T″ = T_a / (M (σ ψF a_T T_a³ / (φ B Vc))^0.6 + 1), in K.

    `adiabatic_temperature` is T_a in K. `heat_capacity_rate` is φ B Vc in W/K, as a mean between T″ and T_a.
    `effective_area` is ψF in m². `emissivity` is the furnace's a_T, and `flame_parameter` is M.

    >>> round(exit_temperature(2160, heat_capacity_rate=320, effective_area=5, emissivity=0.2, flame_parameter=0.5))
    1265
    """
    boltzmann = heat_capacity_rate / (STEFAN_BOLTZMANN * effective_area * emissivity * adiabatic_temperature**3)
    return adiabatic_temperature / (flame_parameter * boltzmann**-0.6 + 1)


def solve_exit_temperature(
    adiabatic_temperature: Values,
    *,
    products: Gas,
    mass_flow: Values,
    effective_area: Values,
    emissivity: Callable[[Values], Values],
    flame_parameter: Values,
    heat_retention: Values = 1.0,
) -> Values:
    """Solve `exit_temperature` with the heat capacity and the emissivity taken at the answer, in K.

    `mass_flow` is the flow of `products` in kg/s. `emissivity` gives a_T for an exit temperature. `heat_retention` is
    φ, the share of the heat that the casing does not lose.

    >>> furnace = {"mass_flow": 0.22, "effective_area": 5.0, "flame_parameter": 0.5}
    >>> round(solve_exit_temperature(2160.0, products=Gas.parse("flue"), emissivity=lambda _: 0.2, **furnace))
    1247
    """

    def improve(guess: Values) -> Values:
        capacity = products.mean_heat_capacity(guess, adiabatic_temperature)
        return exit_temperature(
            adiabatic_temperature,
            heat_capacity_rate=heat_retention * mass_flow * capacity,
            effective_area=effective_area,
            emissivity=emissivity(guess),
            flame_parameter=flame_parameter,
        )

    return settle(improve, 0.6 * adiabatic_temperature)
