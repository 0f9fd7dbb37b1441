"""From a flue channel's operating conditions to its inlet and its radiating gas."""

from __future__ import annotations

from ..geometry.mesh import Mesh
from ..physics._flue_section import FlueSection
from ..physics.gas import Gas
from ..physics.radiation import absorption_coefficient, beam_length
from .flue_channel import Radiation
from .gas_flow import GasFlow


def inflow(
    section: FlueSection,
    *,
    gas: Gas,
    velocity: float,
    gas_temperature: float,
    wall_temperature: float,
    turbulence_model: str,
    turbulence_intensity: float,
) -> GasFlow:
    """The stream in the empty duct before the rows. Its eddies are 7 % of the hydraulic diameter, as in a pipe."""
    return GasFlow(
        gas=gas,
        inlet_velocity=velocity * section.open_width / section.height,
        inlet_temperature=gas_temperature,
        wall_temperature=wall_temperature,
        turbulence_model=turbulence_model,
        turbulence_intensity=turbulence_intensity,
        turbulence_length=0.07 * 2 * section.height,
    )


def grey_gas(section: FlueSection, mesh: Mesh, flow: GasFlow, emissivity: float) -> Radiation:
    """A grey gas that has the real gas's emissivity at the inlet temperature, over the channel's beam length."""
    walls = sum(mesh.patch_length(name) for name in mesh.patches if name not in ("inlet", "outlet", "duct"))
    path = beam_length(section.gas_volume, walls)
    absorption = absorption_coefficient(flow.gas, flow.inlet_temperature, path)
    return Radiation(absorption=float(absorption), emissivity=emissivity)
