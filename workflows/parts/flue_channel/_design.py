"""From the flue channel's parameters to its hand calculation."""

from __future__ import annotations

import numpy as np

from ....handcalc.flue_channel import FlueChannel, calculate
from ....physics._flue_section import FlueSection
from ....physics.arrays import Values
from ....physics.gas import Gas
from ...core.parameters import Design, build
from ...core.result import Result
from ._declarations import PARAMETERS

(_VELOCITY,) = (each for each in PARAMETERS if each.name == "velocity")


def velocity_of(design: Design, gas: Gas) -> Values:
    """As it is given, or from `mass_flow`."""
    flow = design.get("mass_flow", 0.0)
    area = FlueSection.of(design).open_width * design.get("depth", 1.0)
    return np.where(flow > 0, flow / (gas.density(design["gas_temperature"]) * area), design["velocity"])[()]


def check_flow(design: Design) -> None:
    if not design.get("mass_flow"):
        return
    if design["velocity"] != _VELOCITY.default:
        raise ValueError("mass_flow: it sets the velocity, which is given too; give only one of them")
    velocity, (least, most) = velocity_of(design, Gas.parse(design["gas"])), _VELOCITY.limits or (0, np.inf)
    if not least <= velocity <= most:
        depths = (design["depth"] * velocity / limit for limit in (most, least))
        raise ValueError(
            f"mass_flow: {design['mass_flow']:g} kg/s gives {velocity:.3g} m/s, outside {least:g} to {most:g} m/s; "
            "change it, or give a depth of {:.3g} to {:.3g} m".format(*depths)
        )


def channel_of(design: Design) -> FlueChannel:
    gas = Gas.parse(design["gas"])
    return build(FlueChannel, design, gas=gas, velocity=velocity_of(design, gas))


def by_hand(design: Design) -> Result:
    outputs = calculate(channel_of(design))
    return Result(outputs | {"total_heat": outputs["heat"] * design.get("depth", 1.0)})
