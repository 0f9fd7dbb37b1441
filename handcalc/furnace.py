"""The fire-tube furnace by hand: the normative exit temperature, beside two other estimates of K_T."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass

import numpy as np

from ..physics.arrays import Values, warn_outside
from ..physics.correlations.furnace import lukyanov
from ..physics.furnace_exit import furnace_emissivity
from ..physics.radiation import emissivity
from ._firebox import cool, peak_heat_flux
from .furnace_burner import BREAKDOWN_SWIRL, Burner, loss_coefficient, vane_angle
from .furnace_damper import damper_share
from .furnace_wall import Wall
from .furnace_zones import FourZones

PEAKING = 2.0
"""The gas's best heat-transfer coefficient over the normative method's mean one.

It is a round number fitted to 96 CFD runs of reversed flames; docs/verification/furnace.md gives its error on others.
"""


def relative_beam_length(slenderness: Values) -> Values:
    """Beam length over diameter: the parabola through l/d = 1, 3, 5 and 0.6, 0.84, 0.86, held level beyond them."""
    warn_outside("furnace beam length", "length/diameter", slenderness, (1.0, 5.0))
    return np.polyval(np.polyfit([1, 3, 5], [0.6, 0.84, 0.86], 2), np.clip(slenderness, 1, 5))


@dataclass(frozen=True, kw_only=True)
class Furnace:
    burner: Burner
    wall: Wall
    zones: FourZones
    exit_gap: float
    wall_emissivity: float
    other_heating_value: float
    """Of a gas that is to replace the burner's, J/m³; zero for none."""
    damper_opening: float = 0.0
    """The area of a bypass to the stack, over that of the exit to the tubes."""
    tube_resistance: float = 0.0
    """The pressure that the smoke tubes lose, over ρw²/2 in the exit that leads to them."""

    @property
    def wall_area(self) -> float:
        """Area of the cylinder and both ends, without the openings for the burner and the exit, m²."""
        bore = self.zones.diameter
        openings = self.burner.burner_diameter**2 / 4 + self.exit_gap * (bore - self.exit_gap)
        return math.pi * (bore * self.zones.length + bore**2 / 2 - openings)


def normative(furnace: Furnace) -> dict[str, float]:
    """The normative method as Suleimenov applies it, with the triatomic gases' emissivity, which he leaves out.

    Scale lowers the wall's efficiency, and the gas never leaves colder than the steel.
    """
    burner, zones, area = furnace.burner, furnace.zones, furnace.wall_area
    products = burner.combustion.products
    adiabatic = float(burner.combustion.adiabatic_temperature(burner.air_temperature))
    beam = float(relative_beam_length(zones.length / zones.diameter)) * zones.diameter
    wall_efficiency = (furnace.wall_emissivity + 1) / 2

    def flame(temperature: float) -> float:
        return float(emissivity(products, temperature, beam, model="normative"))

    leaving, flux = cool(
        products,
        mass_flow=burner.mass_flow,
        adiabatic=adiabatic,
        wall=furnace.wall,
        area=area,
        effective_area=wall_efficiency * area,
        emissivity=lambda temperature: furnace_emissivity(flame(temperature), wall_efficiency),
        flame_parameter=0.54 - 0.2 * zones.flame_position / zones.length,
    )
    return {
        "exit_temperature": leaving,
        "heat_transfer_ratio": flux * area / burner.heat_input,
        "furnace_heat": flux * area,
        "mean_heat_flux": flux,
        "adiabatic_temperature": adiabatic,
        "flame_emissivity": flame(leaving),
    }


def ring_heat_flux(furnace: Furnace, rings: int) -> Values:
    """W/m² on equal rings of the cylinder, from the door, by the four zones."""
    zones = furnace.zones
    return furnace.burner.heat_input * zones.ring_shares(rings) / (math.pi * zones.diameter * zones.length / rings)


def _holding_positions(furnace: Furnace) -> dict[str, float]:
    positions = {}
    for hold in ("furnace", "tubes"):
        ratio = furnace.other_heating_value / furnace.burner.fuel.heating_value
        position = furnace.zones.holding_position(ratio, hold=hold)
        if math.isnan(position):
            warnings.warn(f"with the other gas, no flame position holds the heat of the {hold}", stacklevel=3)
        else:
            positions[f"position_holding_{hold}"] = position
    return positions


def _exits(furnace: Furnace, found: dict[str, float]) -> dict[str, float]:
    """The heat that leaves by each exit. Both pass gas at the exit temperature."""
    leaving = furnace.burner.heat_input - found["furnace_heat"]
    if not furnace.damper_opening:
        return {"heat_to_tubes": leaving, "bypass_share": 0.0}
    share = float(damper_share(furnace.damper_opening, furnace.tube_resistance))
    return {
        "heat_to_tubes": (1 - share) * leaving,
        "bypass_share": share,
        "heat_to_bypass": share * leaving,
        "bypass_temperature": found["exit_temperature"],
        "recirculated_heat": share * found["furnace_heat"],
    }


def calculate(furnace: Furnace) -> dict[str, float]:
    """The results of every hand method, in SI units, by the names of the part's outputs."""
    burner, zones = furnace.burner, furnace.zones
    if burner.swirl >= BREAKDOWN_SWIRL:
        warnings.warn(
            f"from a swirl of {BREAKDOWN_SWIRL} the flame is dragged into the smoke tubes, which no hand method knows",
            stacklevel=2,
        )
    found, loss = normative(furnace), loss_coefficient(burner.swirl)
    temperatures = {"adiabatic": found["adiabatic_temperature"], "leaving": found["exit_temperature"]}
    peak = peak_heat_flux(furnace.wall, found["mean_heat_flux"], peaking=PEAKING, **temperatures)
    return {
        **found,
        **_exits(furnace, found),
        "heat_transfer_ratio_lukyanov": lukyanov(burner.power / 1e3, zones.length, zones.length / zones.diameter),
        "heat_transfer_ratio_kachan": zones.heat_transfer_ratio,
        **zones.shares,
        "peak_heat_flux": peak,
        "peak_heat_flux_kachan": burner.heat_input * zones.peak_share,
        **furnace.wall.under(peak),
        "loss_coefficient": loss,
        "pressure_drop": loss * burner.dynamic_pressure,
        "burner_velocity": burner.velocity,
        "vane_angle": vane_angle(burner.swirl),
        "fuel_flow": burner.fuel_flow,
        "heat_input": burner.heat_input,
        **(_holding_positions(furnace) if furnace.other_heating_value else {}),
    }
