"""The flue behind a membrane panel, per metre of depth, by a chosen correlation."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass

import numpy as np

from ..physics import correlations
from ..physics.arrays import settle, warn_outside
from ..physics.gas import Gas
from ..physics.radiation import beam_length, emissivity, exchange_areas, quartic_slope
from .cooling import exit_temperature

CORRELATION_CHOICES = ("auto", "plates", "analogy", "bank", "zukauskas", "grimison")
"""``plates``, ``analogy`` and ``bank`` are Otynchiyeva's, with her friction formulas. The last two take the tubes as
an in-line bank, with Žukauskas's pressure drop. ``auto`` is ``plates`` with plates and ``grimison`` without."""

PLATE_RANGES = {"plate_angle": (40.0, 50.0), "plate_width": (0.030, 0.037)}
"""The plates that Otynchiyeva's formulas are taken to cover: her best widths, and 5° either side of her angle."""

_SOURCE_FORMULAS = {"plates": correlations.plates_nusselt, "analogy": correlations.analogy_nusselt}


@dataclass(frozen=True, kw_only=True)
class FlueChannel:
    tube_diameter: float
    longitudinal_pitch: float
    transverse_pitch: float
    rows: int
    cover_gap: float
    plate_width: float
    plate_angle: float
    plate_thickness: float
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
            return "plates" if self.plate_width else "grimison"
        return self.correlation

    @property
    def open_width(self) -> float:
        """Of the section through a free tube's axis."""
        return self.transverse_pitch - self.tube_diameter / 2 + self.cover_gap

    @property
    def blockage(self) -> float:
        """How far the plates reach from the cover, over its gap to the free tubes. Past 1 they dip between those."""
        return self.plate_width * math.sin(math.radians(self.plate_angle)) / self.cover_gap

    @property
    def throat(self) -> float:
        """The least width that all the gas must pass, slanting gaps and plates counted."""
        radius, pitch, across = self.tube_diameter / 2, self.longitudinal_pitch, self.transverse_pitch
        to_panel = min(math.hypot(pitch / 2, across) - 2 * radius, across - radius)
        if not self.plate_width:
            return self.cover_gap + to_panel
        # In the complex plane, from the axis of the panel tube that faces a plate's tip.
        direction, half = np.exp(-1j * math.radians(self.plate_angle)), self.plate_thickness / 2
        root = 1j * (across + radius + self.cover_gap) - self.plate_width * direction.real

        def from_plate(centre: complex) -> float:
            along = np.clip(((centre - root) / direction).real, 0, self.plate_width - half)
            return abs(centre - root - along * direction) - radius - half

        to_cover = min(self.cover_gap, *(from_plate(side * pitch / 2 + 1j * across) for side in (-1, 1)))
        return float(min(to_cover + to_panel, from_plate(0)))

    @property
    def length(self) -> float:
        return self.rows * self.longitudinal_pitch

    @property
    def cooled_area(self) -> float:
        """Free tubes, panel half-tubes and fins."""
        return self.rows * (1.5 * math.pi * self.tube_diameter + self.longitudinal_pitch - self.tube_diameter)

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
    if method in _SOURCE_FORMULAS:
        nusselt = _SOURCE_FORMULAS[method](reynolds, prandtl)
    elif method == "bank":
        nusselt = correlations.bank_nusselt(reynolds)
    else:
        nusselt = correlations.CORRELATIONS[method](reynolds, prandtl, rows=channel.rows, **channel.bank)
    return nusselt * gas.conductivity(temperature) / channel.tube_diameter


def radiative_conductance(channel: FlueChannel, mean: float, convection: float) -> float:
    """W/K that reach the tubes as radiation: from the gas, and from the cover and plates that the gas heats.

    The insulated cover and its plates are one grey surface at one temperature, with the tubes' `convection`.
    """
    wall, diameter = channel.wall_temperature, channel.tube_diameter
    hot_area = channel.length + 2 * channel.rows * channel.plate_width
    volume = channel.length * (channel.open_width + diameter) - channel.rows * 1.5 * math.pi * diameter**2 / 4
    gas_wall, gas_cover, cover_wall = exchange_areas(
        emissivity(channel.gas, mean, beam_length(volume, channel.cooled_area + hot_area)),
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
    """f in Δp = f (l/d_e) ρw²/2, with d_e twice the open width. The source's own definition is lost."""
    if channel.method in ("zukauskas", "grimison"):
        euler = correlations.zukauskas_euler(reynolds, **channel.bank)
        return euler * 2 * channel.open_width / channel.longitudinal_pitch
    return (correlations.plates_friction if channel.plate_width else correlations.panel_friction)(reynolds)


def calculate(channel: FlueChannel) -> dict[str, float]:
    """The coefficient and `nusselt` are on tubes and fins and the log-mean difference, and include any radiation."""
    gas, inlet = channel.gas, channel.gas_temperature
    mass_flow = channel.mass_flux * channel.open_width

    def conductance(mean: float) -> float:
        convection = convective_coefficient(channel, mean)
        radiated = radiative_conductance(channel, mean, convection) if channel.radiation else 0.0
        return convection * channel.cooled_area + radiated

    leaving = exit_temperature(
        gas, inlet=inlet, wall=channel.wall_temperature, mass_flow=mass_flow, conductance=conductance
    )
    mean = (inlet + leaving) / 2
    coefficient = conductance(mean) / channel.cooled_area
    reynolds, prandtl = channel.reynolds(mean), gas.prandtl(mean)
    nusselt = coefficient * channel.tube_diameter / gas.conductivity(mean)
    friction = friction_factor(channel, reynolds)
    gradient = friction / (2 * channel.open_width) * channel.mass_flux**2 / (2 * gas.density(mean))
    _warn_of_plates(channel)
    return {
        "exit_temperature": leaving,
        "temperature_drop": inlet - leaving,
        "heat": mass_flow * (gas.enthalpy(inlet) - gas.enthalpy(leaving)),
        "heat_transfer_coefficient": coefficient,
        "reynolds": reynolds,
        "prandtl": prandtl,
        "nusselt": nusselt,
        "pressure_drop": gradient * channel.length,
        "pressure_gradient": gradient,
        "friction_factor": friction,
        "merit": correlations.merit(nusselt, friction, reynolds, prandtl),
        "blockage": channel.blockage,
    }


def _warn_of_plates(channel: FlueChannel) -> None:
    formula = _SOURCE_FORMULAS.get(channel.method)
    if bool(formula) != bool(channel.plate_width):
        made_for = "with" if formula else "without"
        warnings.warn(f"correlation: {channel.method} is for a channel {made_for} plates", stacklevel=3)
    elif formula:
        for name, limits in PLATE_RANGES.items():
            warn_outside(formula.name, name, getattr(channel, name), limits)
        warnings.warn(
            "pressure drop and merit: the source's friction formula has lost its definition, and as read here gives "
            "ten to a hundred times less than CFD; do not size a fan by it",
            stacklevel=3,
        )
