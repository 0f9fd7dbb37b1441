"""From the flue channel's parameters to its OpenFOAM case."""

from __future__ import annotations

from pathlib import Path

from ....cases._flue_conditions import grey_gas, inflow
from ....cases.flue_channel import write_flue_channel
from ....cases.plan import Plan
from ....geometry.mesh import Mesh
from ...core.parameters import Design
from ._design import channel_of


def write(design: Design, mesh: Mesh, folder: Path) -> Plan:
    channel = channel_of(design)
    given = {
        name: design[name]
        for name in ("gas_temperature", "wall_temperature", "turbulence_model", "turbulence_intensity")
    }
    flow = inflow(channel, gas=channel.gas, velocity=float(channel.velocity), **given)
    radiation = grey_gas(channel, mesh, flow, design["emissivity"]) if design["radiation"] else None
    return write_flue_channel(folder, mesh, flow, radiation)
