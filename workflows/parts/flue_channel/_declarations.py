"""The flue channel's parameters and outputs. The defaults are its source's, where the source gives them."""

from __future__ import annotations

from ...core._cfd import CHECKS, TURBULENCE_MODELS
from ...core.parameters import Output, Parameter

DIMENSIONS = (
    Parameter("plate_width", 0.035, "m", "Width of a plate, from the cover to its tip; 0 for no plates", (0, 0.2)),
    Parameter("plate_angle", 45.0, "deg", "Angle between plate and cover; below 90 it leans downstream", (15, 165)),
    Parameter("plate_thickness", 0.003, "m", "Thickness of a plate", (0.0015, 0.008)),
    Parameter("tube_diameter", 0.038, "m", "Outer diameter of all tubes", (0.025, 0.09)),
    Parameter("longitudinal_pitch", 0.057, "m", "Distance between tube axes along the flow", (0.03, 0.23)),
    Parameter(
        "transverse_pitch", 0.048, "m", "Distance from the panel's mid-plane to the free tubes' axes", (0.025, 0.2)
    ),
    Parameter("cover_gap", 0.029, "m", "Gap between the free tubes and the cover", (0.008, 0.15)),
)
"""Those of one row."""
TURBULENCE_MODEL = Parameter("turbulence_model", "kOmegaSST", "", "CFD: the RANS model", choices=TURBULENCE_MODELS)
PARAMETERS = (
    Parameter(
        "velocity",
        8.0,
        "m/s",
        "Mean velocity at gas_temperature, in the section through a free tube's axis; plates are not counted",
        (0.5, 30),
    ),
    Parameter("gas_temperature", 943.1, "K", "Gas temperature at the inlet", (350, 1600)),
    Parameter("wall_temperature", 315.65, "K", "Temperature of the outer surface of the tubes and fins", (280, 550)),
    *DIMENSIONS[:-1],
    Parameter("rows", 10, "", "Number of free tubes along the flow; there are as many panel tubes and plates", (2, 60)),
    DIMENSIONS[-1],
    Parameter(
        "gas",
        "N2:70.49, O2:16.04, H2O:8.14, CO2:5, CO:0.2",
        "",
        "air, flue, or shares by volume such as 'N2:76, CO2:13, H2O:11'",
    ),
    Parameter("radiation", False, "", "Count radiation from the gas and from the hot cover and plates"),
    Parameter("emissivity", 0.8, "", "With radiation: emissivity of all steel surfaces", (0.1, 1)),
    TURBULENCE_MODEL,
    Parameter("turbulence_intensity", 0.05, "", "CFD: turbulence intensity at the inlet, as a fraction", (0.01, 0.3)),
    Parameter(
        "correlation",
        "auto",
        "",
        "Hand: the formula for Nu; auto is the source's own with plates, and grimison without",
        choices=("auto", "cfd-fit", "own", "plates", "analogy", "bank", "zukauskas", "grimison"),
    ),
    Parameter(
        "mass_flow", 0.0, "kg/s", "Gas flow through the whole depth, in place of velocity; 0: use velocity", (0, 50)
    ),
    Parameter("depth", 1.0, "m", "Length of the tubes across the flow, summed over parallel channels", (0.05, 50)),
)
OUTPUTS = (
    Output("temperature_drop", "K", "Inlet temperature minus mixed exit temperature", main=True, difference=True),
    Output("pressure_gradient", "Pa/m", "pressure_drop divided by rows × longitudinal_pitch", main=True),
    Output("nusselt", "", "Nusselt number on the tube diameter, at the mean gas temperature", main=True),
    Output("exit_temperature", "K", "Mixed exit temperature", datum="gas_temperature"),
    Output("heat", "W/m", "Heat given to tubes and fins, per metre of depth"),
    Output("total_heat", "W", "Heat given to tubes and fins over the whole depth"),
    Output("heat_transfer_coefficient", "W/(m² K)", "On tubes and fins and the log-mean difference, with radiation"),
    Output("reynolds", "", "Reynolds number on the tube diameter and velocity's section, at the mean gas temperature"),
    Output("prandtl", "", "Prandtl number at the mean gas temperature"),
    Output("pressure_drop", "Pa", "Static pressure drop, from before the rows to where their wakes have mixed out"),
    Output(
        "friction_factor", "", "Darcy friction factor on twice the open width, without the pressure regained by cooling"
    ),
    Output("merit", "", "(j³/f)^0.5 over that of a smooth pipe at the same Reynolds number"),
    Output("blockage", "", "Hand: how far the plates reach from the cover, divided by cover_gap"),
    Output("free_tube_heat", "W/m", "CFD: heat given to the free tubes"),
    Output("panel_tube_heat", "W/m", "CFD: heat given to the panel's tubes"),
    Output("fin_heat", "W/m", "CFD: heat given to the panel's fins"),
    Output("free_tube_heat_flux", "W/m²", "CFD: mean heat flux into the free tubes"),
    Output("panel_tube_heat_flux", "W/m²", "CFD: mean heat flux into the panel's tubes"),
    Output("fin_heat_flux", "W/m²", "CFD: mean heat flux into the panel's fins"),
    Output("radiative_share", "", "CFD with radiation: the fraction of heat that arrives as radiation"),
    Output("cover_temperature", "K", "CFD: mean temperature of the cover", datum="wall_temperature"),
    *CHECKS,
)
_ROW = Output("row", "", "Number of the tube row, counted from the inlet")
CURVES = (
    (_ROW, Output("free_tube_heat_flux_by_row", "W/m²", "CFD: mean heat flux into each free tube")),
    (_ROW, Output("panel_tube_heat_flux_by_row", "W/m²", "CFD: mean heat flux into each panel tube")),
)
