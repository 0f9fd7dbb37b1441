"""A steady rhoSimpleFoam case: one gas, from ``inlet`` to ``outlet`` along x, past walls that heat or cool it.

rhoSimpleFoam works on p. The solvers that work on p_rgh blow up on slanted cells in Debian 12's build.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ..physics.gas import PRESSURE, Gas
from .dictionary import Entries, fixed, uniform, write_dictionaries, write_field
from .numerics import schemes
from .thermo import fit_properties, temperature_limits, thermophysical_properties
from .turbulence import inlet_turbulence, turbulence_fields, write_turbulence


@dataclass(frozen=True, kw_only=True)
class GasFlow:
    gas: Gas
    inlet_velocity: float
    inlet_temperature: float
    wall_temperature: float
    """The farthest from the inlet's temperature that any wall can be."""
    turbulence_model: str
    turbulence_intensity: float
    turbulence_length: float

    @property
    def inflow(self) -> dict[str, float]:
        return inlet_turbulence(self.inlet_velocity, self.turbulence_intensity, self.turbulence_length)

    @cached_property
    def fits(self) -> dict[str, list[float]]:
        return fit_properties(self.gas, *sorted((self.inlet_temperature, self.wall_temperature)))

    @property
    def start_fields(self) -> dict[str, tuple[float, float]]:
        """For `Plan.start_fields`."""
        dynamic = float(self.gas.density(self.inlet_temperature)) * self.inlet_velocity**2
        turbulence = turbulence_fields(self.turbulence_model)
        return {
            "U": (0.0, self.inlet_velocity),
            "p": (PRESSURE, dynamic),
            "T": (self.wall_temperature, self.inlet_temperature - self.wall_temperature),
            **{name: (0.0, self.inflow[name]) for name in (*turbulence, "nut") if turbulence},
        }

    def write(
        self,
        folder: Path,
        walls: Mapping[str, Entries | str],
        solution: Entries,
        sources: Entries | None = None,
        *,
        from_rest: bool = False,
        skewed: bool = False,
    ) -> dict[str, list[float]]:
        """All but the mesh. `walls` gives each wall's condition on T, and `sources` further fvOptions.

        Start `from_rest` among obstacles: the first iteration then gives a smooth flow around them, whereas a uniform
        stream runs into each, and in a long row that blows up. For `skewed`, see `schemes`. Returns the property fits.
        """
        fits = self.fits
        write_dictionaries(
            folder,
            {
                "constant/thermophysicalProperties": thermophysical_properties(self.gas, fits),
                "constant/fvOptions": {"limits": temperature_limits(fits), **(sources or {})},
                "system/fvSchemes": schemes(skewed=skewed),
                "system/fvSolution": solution,
            },
        )
        velocity, temperature = (self.inlet_velocity, 0.0, 0.0), self.inlet_temperature
        no_backflow = {"type": "inletOutlet", "inletValue": uniform((0.0, 0.0, 0.0)), "value": uniform(velocity)}
        still, closed = dict.fromkeys(walls, "noSlip"), dict.fromkeys(walls, "zeroGradient")
        write_field(
            folder / "0/U",
            (0.0, 0.0, 0.0) if from_rest else velocity,
            {"inlet": fixed(velocity), "outlet": no_backflow, **still},
        )
        write_field(folder / "0/p", PRESSURE, {"inlet": "zeroGradient", "outlet": fixed(PRESSURE), **closed})
        write_field(folder / "0/T", temperature, {"inlet": fixed(temperature), "outlet": "zeroGradient", **walls})
        write_turbulence(folder, self.turbulence_model, self.inflow, walls=walls)
        return fits
