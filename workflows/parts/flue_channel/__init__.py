"""The flue behind a membrane panel, with plates on its cover that throw the gas onto the tubes."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from ....geometry.flue_channel import FlueChannel
from ...core._cfd import CHECKS, TURBULENCE_MODELS, check_stream, lazily
from ...core.component import Cfd, Component
from ...core.parameters import Design, Output, Parameter, build
from ...core.result import Result

if TYPE_CHECKING:
    from ....cases.plan import Plan
    from ....geometry.mesh import Mesh

PARAMETERS = (
    Parameter(
        "velocity", 8.0, "m/s", "Mean, at gas_temperature, through a free tube's axis; plates not counted", (2, 15)
    ),
    Parameter("gas_temperature", 943.1, "K", "Gas temperature at the inlet", (350, 1400)),
    Parameter("wall_temperature", 315.65, "K", "Outer surface of the tubes and fins", (280, 550)),
    Parameter("plate_width", 0.035, "m", "From the cover to a plate's tip; 0 for no plates", (0, 0.07)),
    Parameter("plate_angle", 45.0, "deg", "Between plate and cover; below 90 it leans downstream", (15, 165)),
    Parameter("plate_thickness", 0.003, "m", "Thickness of a plate", (0.0015, 0.006)),
    Parameter("tube_diameter", 0.038, "m", "Outer diameter of all tubes", (0.025, 0.06)),
    Parameter("longitudinal_pitch", 0.057, "m", "Between tube axes along the flow", (0.03, 0.11)),
    Parameter("transverse_pitch", 0.048, "m", "From the panel's mid-plane to the free tubes' axes", (0.03, 0.11)),
    Parameter("rows", 10, "", "Free tubes along the flow; there are as many panel tubes and plates", (2, 20)),
    Parameter("cover_gap", 0.029, "m", "Between the free tubes and the cover", (0.008, 0.06)),
    Parameter(
        "gas",
        "N2:70.49, O2:16.04, H2O:8.14, CO2:5, CO:0.2",
        "",
        "air, flue, or shares by volume such as 'N2:76, CO2:13, H2O:11'",
    ),
    Parameter("radiation", False, "", "Count radiation from the gas and from the hot cover and plates"),
    Parameter("emissivity", 0.8, "", "With radiation: of all steel surfaces", (0.1, 1)),
    Parameter("turbulence_model", "kOmegaSST", "", "CFD: the RANS model", choices=TURBULENCE_MODELS),
    Parameter("turbulence_intensity", 0.05, "", "CFD: at the inlet, as a fraction", (0.01, 0.3)),
    Parameter(
        "correlation",
        "auto",
        "",
        "Hand: auto is plates with plates, and grimison without",
        choices=("auto", "plates", "analogy", "bank", "zukauskas", "grimison"),
    ),
)

OUTPUTS = (
    Output("temperature_drop", "K", "Inlet temperature minus mixed exit temperature", main=True, difference=True),
    Output("pressure_gradient", "Pa/m", "pressure_drop over rows × longitudinal_pitch", main=True),
    Output("nusselt", "", "On the tube diameter, with properties at the mean gas temperature", main=True),
    Output("exit_temperature", "K", "Mixed exit temperature", datum="gas_temperature"),
    Output("heat", "W/m", "Given to tubes and fins, per metre of depth"),
    Output("heat_transfer_coefficient", "W/(m² K)", "On tubes and fins and the log-mean difference, with radiation"),
    Output("reynolds", "", "On the tube diameter and the section of velocity, at the mean gas temperature"),
    Output("prandtl", "", "At the mean gas temperature"),
    Output("pressure_drop", "Pa", "Static, from before the rows to where their wakes have mixed out"),
    Output("friction_factor", "", "Darcy's, on twice the open width; without the pressure regained by cooling"),
    Output("merit", "", "(j³/f)^0.5 over that of a smooth pipe at the same Reynolds number"),
    Output("blockage", "", "Hand: how far the plates reach from the cover, over cover_gap"),
    Output("free_tube_heat", "W/m", "CFD: given to the free tubes"),
    Output("panel_tube_heat", "W/m", "CFD: given to the panel's tubes"),
    Output("fin_heat", "W/m", "CFD: given to the panel's fins"),
    Output("free_tube_heat_flux", "W/m²", "CFD: mean on the free tubes"),
    Output("panel_tube_heat_flux", "W/m²", "CFD: mean on the panel's tubes"),
    Output("fin_heat_flux", "W/m²", "CFD: mean on the panel's fins"),
    Output("radiative_share", "", "CFD with radiation: the fraction of heat that arrives as radiation"),
    Output("cover_temperature", "K", "CFD: mean of the cover"),
    *CHECKS,
)

_ROW = Output("row", "", "Tube row, from the inlet")


def _check(design: Design) -> None:
    _shape(design)
    check_stream(design)


def _shape(design: Design) -> FlueChannel:
    return build(FlueChannel, design)


def _hand(design: Design) -> Result:
    from ....handcalc import flue_channel
    from ....physics.gas import Gas

    return Result(flue_channel.calculate(build(flue_channel.FlueChannel, design, gas=Gas.parse(design["gas"]))))


def _write(design: Design, mesh: Mesh, folder: Path) -> Plan:
    from ....cases.flue_channel import Radiation, write_flue_channel
    from ....cases.gas_flow import GasFlow
    from ....physics.gas import Gas
    from ....physics.radiation import absorption_coefficient, beam_length

    shape, gas = _shape(design), Gas.parse(design["gas"])
    flow = GasFlow(
        gas=gas,
        inlet_velocity=design["velocity"] * shape.open_width / shape.height,
        inlet_temperature=design["gas_temperature"],
        wall_temperature=design["wall_temperature"],
        turbulence_model=design["turbulence_model"],
        turbulence_intensity=design["turbulence_intensity"],
        turbulence_length=0.07 * 2 * shape.height,
    )
    radiation = None
    if design["radiation"]:
        walls = sum(mesh.patch_length(name) for name in mesh.patches if name not in ("inlet", "outlet", "duct"))
        path = beam_length(shape.gas_volume, walls)
        absorption = float(absorption_coefficient(gas, design["gas_temperature"], path))
        radiation = Radiation(absorption=absorption, emissivity=design["emissivity"])
    return write_flue_channel(folder, mesh, flow, radiation)


COMPONENT = Component(
    name="flue-channel",
    summary="The flue behind a membrane panel, with a row of free tubes and slanted plates on its cover",
    parameters=PARAMETERS,
    outputs=OUTPUTS,
    check=_check,
    hand=_hand,
    cfd=Cfd(
        _shape,
        _write,
        evaluate=lazily("postproc.flue_channel", "evaluate"),
        draw=lazily("postproc.flue_channel", "draw"),
    ),
    revision=2,
    curves=(
        (_ROW, Output("free_tube_heat_flux_by_row", "W/m²", "CFD: mean on each free tube")),
        (_ROW, Output("panel_tube_heat_flux_by_row", "W/m²", "CFD: mean on each panel tube")),
    ),
    ranges={"velocity": (3, 8), "plate_width": (0.02, 0.037), "plate_angle": (30, 60)},
    objectives={"temperature_drop": "max", "pressure_gradient": "min"},
    comparisons=lazily("workflows.parts.flue_channel._comparisons", "comparisons"),
    groups=("blockage",),
)
