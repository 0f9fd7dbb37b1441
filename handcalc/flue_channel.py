"""The flue behind a membrane panel, per metre of depth, by a chosen correlation."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from ..physics import _flue_fit, correlations
from ..physics._flue_section import FlueSection
from ..physics.arrays import Values, settle, warn_outside
from ..physics.gas import Gas
from ..physics.radiation import beam_length, emissivity, exchange_areas, quartic_slope
from .cooling import exit_temperature

CORRELATION_CHOICES = ("auto", "cfd-fit", "own", "plates", "analogy", "bank", "zukauskas", "grimison")
"""The formula for Nu. ``own``, ``plates``, ``analogy`` and ``bank`` are from Otynchiyeva's work, and ``cfd-fit``
is fitted to boilerlab's CFD. The last two take the tubes as an in-line bank, with Žukauskas's pressure drop. With any
other choice, the pressure drop is the one fitted to CFD. ``auto`` is ``own`` with plates, and ``grimison`` without."""
PLATE_RANGES = {"plate_angle": (40.0, 50.0), "plate_width": (0.030, 0.037)}
"""The plates that Otynchiyeva's formulas are taken to cover: her best widths, and 5° either side of her angle."""

_SOURCE_FORMULAS = {
    "own": correlations.own_nusselt,
    "plates": correlations.plates_nusselt,
    "analogy": correlations.analogy_nusselt,
}


@dataclass(frozen=True, kw_only=True)
class FlueChannel(FlueSection):
    """The dimensions are those of `FlueSection`. Any number may also be an array."""

    velocity: float
    """The mean at the inlet temperature, in the section through a free tube's axis, plates not counted."""
    gas_temperature: float
    wall_temperature: float
    gas: Gas
    radiation: bool
    emissivity: float
    correlation: str = "auto"

    def __post_init__(self) -> None:
        if self.correlation not in CORRELATION_CHOICES:
            raise ValueError(f"correlation: {self.correlation!r} is not a choice; use {', '.join(CORRELATION_CHOICES)}")

    @property
    def method(self) -> str:
        """`correlation`, with ``auto`` decided."""
        if self.correlation == "auto":
            return "own" if self.plate_width else "grimison"
        return self.correlation

    @property
    def bank(self) -> dict[str, str | float]:
        """The free tubes as one line of an in-line bank, whose lanes are as wide as the open section."""
        return {
            "layout": "inline",
            "transverse": 1 + self.open_width / self.tube_diameter,
            "longitudinal": self.longitudinal_pitch / self.tube_diameter,
        }

    @property
    def mass_flux(self) -> float:
        return self.velocity * self.gas.density(self.gas_temperature)

    def reynolds(self, temperature: float) -> float:
        return self.mass_flux * self.tube_diameter / self.gas.viscosity(temperature)


def convective_coefficient(channel: FlueChannel, mean: float) -> float:
    """W/(m² K) at a mean gas temperature. The fins are taken to have the tubes' coefficient."""
    gas, method = channel.gas, channel.method
    temperature = (mean + channel.wall_temperature) / 2 if method == "grimison" else mean
    reynolds, prandtl = channel.reynolds(temperature), gas.prandtl(temperature)
    at_throat = reynolds * channel.open_width / channel.throat
    if method == "cfd-fit":
        nusselt = _flue_fit.nusselt(channel, reynolds, prandtl)
    elif method in _SOURCE_FORMULAS:
        nusselt = _SOURCE_FORMULAS[method](at_throat, prandtl)
    elif method == "bank":
        nusselt = correlations.bank_nusselt(at_throat)
    else:
        nusselt = correlations.CORRELATIONS[method](reynolds, prandtl, rows=channel.rows, **channel.bank)
    return nusselt * gas.conductivity(temperature) / channel.tube_diameter


def radiative_conductance(channel: FlueChannel, mean: float, convection: float) -> float:
    """W/K that reach the tubes as radiation: from the gas, and from the cover and plates that the gas heats.

    The insulated cover and its plates are one grey surface at one temperature, with the tubes' `convection`.
    """
    wall, hot_area = channel.wall_temperature, channel.hot_area
    gas_wall, gas_cover, cover_wall = exchange_areas(
        emissivity(channel.gas, mean, beam_length(channel.gas_volume, channel.cooled_area + hot_area)),
        areas=(channel.cooled_area, hot_area),
        view=channel.length,  # the plates see the tubes only through the plane of their tips
        wall_emissivity=channel.emissivity,
    )

    def links(cover: float) -> tuple[float, float]:
        heating = convection * hot_area + gas_cover * quartic_slope(mean, cover)
        return heating, cover_wall * quartic_slope(cover, wall)

    def improve(cover: float) -> float:
        heating, cooling = links(cover)
        return (cover + (heating * mean + cooling * wall) / (heating + cooling)) / 2

    heating, cooling = links(settle(improve, mean, tolerance=1e-8))
    return gas_wall * quartic_slope(mean, wall) + heating * cooling / (heating + cooling)


def friction_factor(channel: FlueChannel, reynolds: float) -> float:
    """Darcy's f in Δp = f (l/d_e) ρw²/2, with d_e twice the open width and w the velocity in it."""
    if channel.correlation in ("zukauskas", "grimison"):
        euler = correlations.zukauskas_euler(reynolds, **channel.bank)
        return euler * 2 * channel.open_width / channel.longitudinal_pitch
    return _flue_fit.friction_factor(channel, reynolds)


def calculate(channel: FlueChannel) -> dict[str, float]:
    """Calculate the channel's temperatures, heat and pressure drop, in SI units and for one metre of depth.

    The coefficient and `nusselt` are on tubes and fins and the log-mean difference, and include any radiation.
    """
    outputs = _outputs(channel, partial(_coefficient, channel), partial(friction_factor, channel))
    _warn_of_plates(channel)
    return outputs | {"blockage": channel.blockage}


def _coefficient(channel: FlueChannel, mean: Values) -> Values:
    """Of convection and radiation together, W/(m² K)."""
    convection = convective_coefficient(channel, mean)
    if not channel.radiation:
        return convection
    return convection + radiative_conductance(channel, mean, convection) / channel.cooled_area


def _outputs(
    channel: FlueChannel, coefficient: Callable[[Values], Values], friction: Callable[[Values], Values]
) -> dict[str, Values]:
    """What follows from the coefficient at a mean gas temperature and the friction factor at a Reynolds number."""
    gas, inlet, wall = channel.gas, channel.gas_temperature, channel.wall_temperature
    mass_flow = channel.mass_flux * channel.open_width
    leaving = exit_temperature(
        gas,
        inlet=inlet,
        wall=wall,
        mass_flow=mass_flow,
        conductance=lambda mean: coefficient(mean) * channel.cooled_area,
    )
    mean = (inlet + leaving) / 2
    reynolds, prandtl, overall = channel.reynolds(mean), gas.prandtl(mean), coefficient(mean)
    nusselt, factor = overall * channel.tube_diameter / gas.conductivity(mean), friction(reynolds)
    drag = factor * channel.length / (2 * channel.open_width) * channel.mass_flux**2 / (2 * gas.density(mean))
    regained = (mass_flow / channel.height) ** 2 * (1 / gas.density(inlet) - 1 / gas.density(leaving))
    return {
        "exit_temperature": leaving,
        "temperature_drop": inlet - leaving,
        "heat": mass_flow * (gas.enthalpy(inlet) - gas.enthalpy(leaving)),
        "heat_transfer_coefficient": overall,
        "reynolds": reynolds,
        "prandtl": prandtl,
        "nusselt": nusselt,
        "pressure_drop": drag - regained,
        "pressure_gradient": (drag - regained) / channel.length,
        "friction_factor": factor,
        "merit": correlations.merit(nusselt, factor, reynolds, prandtl),
    }


def _warn_of_plates(channel: FlueChannel) -> None:
    formula = _SOURCE_FORMULAS.get(channel.method)
    if channel.method != "cfd-fit" and bool(formula) != bool(channel.plate_width):
        made_for = "with" if formula else "without"
        warnings.warn(f"correlation: {channel.method} is for a channel {made_for} plates", stacklevel=3)
    elif formula:
        for name, limits in PLATE_RANGES.items():
            warn_outside(formula.name, name, getattr(channel, name), limits)
