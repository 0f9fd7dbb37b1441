"""One smoke tube of a fire-tube boiler: convection and radiation, then soot, steel, scale and water."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..physics.arrays import Values, quiet, settle
from ..physics.correlations import pipe, turbulators
from ..physics.dew_point import water_dew_point
from ..physics.gas import Gas
from ..physics.radiation import emissivity, radiative_coefficient
from .furnace_wall import Wall

TURBULATORS = ("none", "twisted-tape", "wire-coil")
ENTRY_LOSS = 0.5
"""Loss coefficient of a sharp entry in the tube sheet."""
_CELLS = 24
_POINTS = 21


@dataclass(frozen=True, kw_only=True)
class SmokeTube:
    """A tube and the gas that enters it, in SI units. The fields are the parameters of the part ``smoke-tube``."""

    mass_flow: float
    gas: Gas
    gas_temperature: float
    diameter: float
    """The steel's bore."""
    length: float
    wall: Wall
    soot_thickness: float = 0.0
    soot_conductivity: float = 0.1
    radiation: bool = True
    wall_emissivity: float = 0.8
    turbulator: str = "none"
    twist_ratio: float = 4.0
    tape_thickness: float = 0.0015
    coil_pitch_ratio: float = 1.5
    wire_ratio: float = 0.08

    def __post_init__(self) -> None:
        if self.turbulator not in TURBULATORS:
            raise ValueError(f"turbulator: {self.turbulator!r} is not a choice; use {', '.join(TURBULATORS)}")
        if self.soot_thickness > self.diameter / 5:
            raise ValueError(f"soot_thickness: it would choke the tube; give at most {self.diameter / 5:.3g} m")
        if self.length < 5 * self.diameter:
            raise ValueError(f"length: too short for a tube; give at least five bores, {5 * self.diameter:.3g} m")
        if self.gas_temperature <= self.wall.water_temperature:
            raise ValueError("gas_temperature: the gas must be hotter than water_temperature")

    @property
    def bore(self) -> float:
        """The diameter that the soot leaves open, m."""
        return self.diameter - 2 * self.soot_thickness

    @property
    def mass_flux(self) -> float:
        """The flow per area of the open bore, kg/(m² s)."""
        return self.mass_flow / (math.pi * self.bore**2 / 4)

    @cached_property
    def outer_wall(self) -> Wall:
        """The flat wall that has the round one's resistances, per area of the bore that the gas touches.

        The water's coefficients are not raised for the larger outer surface, which errs towards a hot wall.
        """
        outer = self.diameter + 2 * self.wall.wall_thickness
        return replace(
            self.wall,
            wall_thickness=self.bore / 2 * math.log(outer / self.diameter),
            scale_thickness=self.bore / 2 * math.log1p(2 * self.wall.scale_thickness / outer),
            crossed_diameter=outer,
        )

    @property
    def soot_resistance(self) -> float:
        """Thermal resistance of the soot, m² K/W."""
        return self.bore / 2 * math.log(self.diameter / self.bore) / self.soot_conductivity

    def reynolds(self, temperature: Values) -> Values:
        """The Reynolds number on the open bore, at a gas temperature in K."""
        return self.mass_flux * self.bore / self.gas.viscosity(temperature)

    def dynamic_pressure(self, temperature: Values) -> Values:
        """ρw²/2 in the open bore, Pa."""
        return self.mass_flux**2 / (2 * self.gas.density(temperature))

    def nusselt(self, temperature: Values, start: Values, end: Values) -> Values:
        """The mean Nusselt number between two distances from the entry, in m.

        An insert's formula is for developed flow. Near the entry, the plain tube's holds wherever it gives more.
        """
        groups = self.reynolds(temperature), self.gas.prandtl(temperature)
        ends = np.array([start, end])
        near, far = ends * pipe.pipe_nusselt.function(*groups, np.maximum(ends / self.bore, 1e-9))
        plain = (far - near) / (end - start)
        if self.turbulator == "twisted-tape":
            return np.maximum(plain, turbulators.twisted_tape_nusselt(*groups, *self._tape))
        if self.turbulator == "wire-coil":
            return np.maximum(plain, turbulators.wire_coil_nusselt(*groups, self.coil_pitch_ratio))
        return plain

    def friction_factor(self, temperature: Values) -> Values:
        """Darcy's friction factor of developed flow."""
        reynolds = self.reynolds(temperature)
        plain = pipe.pipe_friction(reynolds)
        if self.turbulator == "twisted-tape":
            return np.maximum(plain, turbulators.twisted_tape_friction(reynolds, *self._tape))
        if self.turbulator == "wire-coil":
            return np.maximum(plain, turbulators.wire_coil_friction(reynolds, self.coil_pitch_ratio, self.wire_ratio))
        return plain

    @property
    def _tape(self) -> tuple[float, float]:
        return self.twist_ratio, self.tape_thickness / self.bore

    def gas_emissivity(self, temperature: Values) -> Values:
        """Emissivity over the beam length of 0.9 bores. Below 600 K, where radiation is slight, it is held level."""
        return emissivity(self.gas, np.maximum(temperature, 600.0), 0.9 * self.bore) * self.radiation


def wall_state(tube: SmokeTube, peak_flux: float, least_flux: float) -> tuple[dict[str, float], list[str]]:
    """The wall's outputs and warnings, from the heat fluxes at its hot and its cold end in W/m²."""
    wall = tube.outer_wall
    coldest = float(wall.metal_temperature(least_flux))
    outputs = {"peak_heat_flux": peak_flux, **wall.under(peak_flux), "coldest_metal_temperature": coldest}
    found = wall.warnings(peak_flux)
    if tube.gas.fraction("H2O"):
        outputs["dew_point_margin"] = coldest - (dew_point := water_dew_point(tube.gas))
        if coldest < dew_point:
            found.append(
                f"the steel at the exit is at {coldest - 273.15:.0f} °C, below the dew point of "
                f"{dew_point - 273.15:.0f} °C: water condenses and corrodes it, and its latent heat is not counted; "
                "raise water_temperature"
            )
    return outputs, found


def transition_warnings(tube: SmokeTube, reynolds: float) -> list[str]:
    """A warning if a plain tube's flow is neither laminar nor turbulent."""
    if tube.turbulator != "none" or not pipe.LAMINAR_LIMIT < reynolds < 4000:
        return []
    return [f"at Re {reynolds:.0f} the flow is between laminar and turbulent, where no method is reliable"]


def calculate(tube: SmokeTube) -> tuple[dict[str, float], dict[str, list[float]]]:
    """The outputs, and the curves along the tube, by the names of the part ``smoke-tube``.

    The tube is divided into stretches, each with its own properties. The first is one bore long.

    >>> wall = Wall(wall_thickness=0.0035, scale_thickness=0.0, scale_conductivity=1.3,
    ...             water_temperature=388.15, water_pressure=0.6e6)
    >>> tube = SmokeTube(mass_flow=0.01, gas=Gas.parse("flue"), gas_temperature=1150.0, diameter=0.05, length=2.0,
    ...                  wall=wall)
    >>> 600 < calculate(tube)[0]["exit_temperature"] < 750
    True
    """
    gas, wall, water = tube.gas, tube.outer_wall, tube.wall.water_temperature
    edges = np.append(0, tube.bore + (tube.length - tube.bore) * np.linspace(0, 1, _CELLS) ** 1.3)
    areas = math.pi * tube.bore * np.diff(edges)

    def exchange(state: Values) -> tuple[Values, Values, Values]:
        """Each stretch's convective and radiative coefficient, and its flux. `state` has gas and surface by rows."""
        bulk, surface = state[:2]
        convection = tube.nusselt(bulk, edges[:-1], edges[1:]) * gas.conductivity(bulk) / tube.bore
        radiation = radiative_coefficient(
            tube.gas_emissivity(bulk), bulk, surface, wall_emissivity=tube.wall_emissivity
        )
        return convection, radiation, wall.heat_flux(bulk, 1 / (convection + radiation) + tube.soot_resistance)

    def improve(state: Values) -> Values:
        """The rows are the mean gas temperature, the surface's, and the gas's at the end of each stretch."""
        convection, radiation, flux = exchange(state)
        capacity = gas.mean_heat_capacity(np.append(tube.gas_temperature, state[2, :-1]), state[2])
        units = flux / (state[0] - water) * areas / (tube.mass_flow * capacity)
        excess = (tube.gas_temperature - water) * np.exp(-np.cumsum(units) + units)
        bulk = water + np.maximum(excess * -np.expm1(-units) / units, 1e-6)
        surface = bulk - flux * (bulk - water) / (state[0] - water) / (convection + radiation)
        return np.array([bulk, surface, water + excess * np.exp(-units)])

    cooling = water + (tube.gas_temperature - water) * np.exp(-edges[1:] / tube.length)
    state = settle(improve, np.array([cooling, np.full(_CELLS, water), cooling]), tolerance=1e-3)
    with quiet():
        convection, radiation, flux = exchange(state)
    bulk, leaving, heat = state[0], float(state[2, -1]), float(flux @ areas)
    friction = tube.friction_factor(bulk)
    first, last = tube.dynamic_pressure(np.array([tube.gas_temperature, leaving]))
    rubbed = float(friction * tube.dynamic_pressure(bulk) @ np.diff(edges)) / tube.bore
    mean = (tube.gas_temperature + leaving) / 2
    walls, notes = wall_state(tube, float(flux[0]), float(flux[-1]))
    for note in (*notes, *transition_warnings(tube, tube.reynolds(mean))):
        warnings.warn(note, stacklevel=2)
    outputs = {
        "exit_temperature": leaving,
        "heat": heat,
        "pressure_drop": (1 + ENTRY_LOSS) * first + rubbed + 2 * (last - first),
        "nusselt": float(np.average(convection * tube.bore / gas.conductivity(bulk), weights=areas)),
        "radiative_share": float(flux * radiation / (convection + radiation) @ areas) / heat,
        "reynolds": tube.reynolds(mean),
        "prandtl": gas.prandtl(mean),
        "inlet_velocity": tube.mass_flux / gas.density(tube.gas_temperature),
        **walls,
    }
    places = np.linspace(0, tube.length, _POINTS)
    curves = {
        "distance": places,
        "bulk_temperature": np.interp(places, edges, np.append(tube.gas_temperature, state[2])),
        "wall_heat_flux": np.interp(places, (edges[1:] + edges[:-1]) / 2, flux),
    }
    return outputs, {name: values.tolist() for name, values in curves.items()}
