"""A round pipe: a part with known answers, which verifies the whole chain."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from ...core._cfd import CHECKS, TURBULENCE_MODELS, check_stream, lazily
from ...core.component import Cfd, Component
from ...core.parameters import Design, Output, Parameter, build
from ...core.result import Result

if TYPE_CHECKING:
    from ....cases.plan import Plan
    from ....geometry.mesh import Mesh, Shape

_TRANSITION = 2300

PARAMETERS = (
    Parameter("velocity", 10.0, "m/s", "Mean velocity at the inlet", (0.02, 50)),
    Parameter("diameter", 0.04, "m", "Inner diameter", (0.005, 0.5)),
    Parameter("length", 4.0, "m", "Length", (0.1, 50)),
    Parameter("gas_temperature", 320.0, "K", "Gas temperature at the inlet", (250, 1500)),
    Parameter("wall_temperature", 300.0, "K", "Temperature of the wall, or beyond wall_resistance", (250, 1500)),
    Parameter("wall_resistance", 0.0, "m² K/W", "Between the inner surface and wall_temperature", (0, 1)),
    Parameter("gas", "air", "", "air, flue, or shares by volume such as 'N2:76, CO2:13, H2O:11'"),
    Parameter(
        "turbulence_model",
        "auto",
        "",
        f"CFD: auto is laminar below Re {_TRANSITION} at the inlet, else kOmegaSST",
        choices=("auto", *TURBULENCE_MODELS),
    ),
)

OUTPUTS = (
    Output("nusselt", "", "Nusselt number of the developed flow", main=True),
    Output("friction_factor", "", "Darcy friction factor of the developed flow", main=True),
    Output("temperature_drop", "K", "Inlet temperature minus mixed exit temperature", main=True, difference=True),
    Output("mean_nusselt", "", "Hand: Nusselt number of the whole length, entry included"),
    Output("exit_temperature", "K", "Mixed exit temperature", datum="gas_temperature"),
    Output("heat", "W", "Heat given to the wall"),
    Output("heat_transfer_coefficient", "W/(m² K)", "Of the developed flow"),
    Output("reynolds", "", "Reynolds number, with properties at the bulk temperature"),
    Output("prandtl", "", "Prandtl number at the bulk temperature"),
    Output("pressure_drop", "Pa", "Static pressure drop over the whole length"),
    Output("pressure_gradient", "Pa/m", "Frictional pressure gradient of the developed flow"),
    *CHECKS,
)


def _inlet_reynolds(design: Design) -> float:
    from ....physics.gas import Gas

    gas, temperature = Gas.parse(design["gas"]), design["gas_temperature"]
    return float(gas.density(temperature) * design["velocity"] * design["diameter"] / gas.viscosity(temperature))


def _model(design: Design) -> str:
    if design["turbulence_model"] != "auto":
        return str(design["turbulence_model"])
    return "laminar" if _inlet_reynolds(design) < _TRANSITION else "kOmegaSST"


def _shape(design: Design) -> Shape:
    from ....geometry.pipe import Pipe

    # The radius in wall units, by Blasius. Grading by half of it puts the first cell's centre near y+ = 0.2.
    radius = 0.1 * _inlet_reynolds(design) ** 0.875
    return build(Pipe, design, wall_grading=2.0 if _model(design) == "laminar" else max(radius / 2, 2.0))


def _write(design: Design, mesh: Mesh, folder: Path) -> Plan:
    from ....cases.gas_flow import GasFlow
    from ....cases.pipe import write_pipe
    from ....physics.gas import Gas

    flow = GasFlow(
        gas=Gas.parse(design["gas"]),
        inlet_velocity=design["velocity"],
        inlet_temperature=design["gas_temperature"],
        wall_temperature=design["wall_temperature"],
        turbulence_model=_model(design),
        turbulence_intensity=0.05,
        turbulence_length=0.07 * design["diameter"],
    )
    return write_pipe(folder, mesh, flow, wall_resistance=design["wall_resistance"])


def _hand(design: Design) -> Result:
    from ....handcalc.pipe import Pipe, calculate
    from ....physics.gas import Gas

    return Result(calculate(build(Pipe, design, gas=Gas.parse(design["gas"]))))


COMPONENT = Component(
    name="pipe",
    summary="A gas in a round pipe, whose known answers verify the whole chain",
    parameters=PARAMETERS,
    outputs=OUTPUTS,
    check=check_stream,
    hand=_hand,
    cfd=Cfd(_shape, _write, evaluate=lazily("postproc.pipe", "evaluate"), draw=lazily("postproc.pipe", "draw")),
    ranges={"velocity": (5, 25), "diameter": (0.03, 0.05)},
    variables=("reynolds", "prandtl"),
    objectives={"temperature_drop": "max", "friction_factor": "min"},
    comparisons=lazily("workflows.parts.pipe._comparisons", "comparisons"),
)
