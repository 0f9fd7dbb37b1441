"""The smoke tube's parameters and outputs."""

from __future__ import annotations

from ...core._cfd import CHECKS
from ...core.parameters import Output, Parameter
from ..furnace._declarations import WATER_SIDE

PARAMETERS = (
    Parameter("mass_flow", 0.01, "kg/s", "Gas flow through one tube", (1e-5, 2)),
    Parameter("gas_temperature", 1150.0, "K", "Gas temperature at the entry", (285, 2600)),
    Parameter(
        "gas",
        "N2:71.1, O2:1.7, CO2:8.7, H2O:18.5",
        "",
        "air, flue, or shares by volume; the default is burnt natural gas",
    ),
    Parameter("diameter", 0.05, "m", "Inner diameter of the steel", (0.015, 0.15)),
    Parameter("length", 2.0, "m", "Length of the tube", (0.2, 15)),
    Parameter("wall_thickness", 0.0035, "m", "Thickness of the steel", (0.001, 0.012)),
    Parameter(
        "turbulator",
        "none",
        "",
        "The insert along the whole tube; CFD solves only the plain tube",
        choices=("none", "twisted-tape", "wire-coil"),
    ),
    Parameter("twist_ratio", 4.0, "", "Twisted tape: length of half a turn, divided by the bore", (1.5, 20)),
    Parameter("tape_thickness", 0.0015, "m", "Twisted tape: its thickness", (0.0003, 0.003)),
    Parameter("coil_pitch_ratio", 1.5, "", "Wire coil: its pitch, divided by the bore", (0.5, 4)),
    Parameter("wire_ratio", 0.08, "", "Wire coil: the wire's diameter, divided by the bore", (0.03, 0.15)),
    Parameter("soot_thickness", 0.0, "m", "Thickness of the soot on the gas's side", (0, 0.005)),
    Parameter("soot_conductivity", 0.1, "W/(m K)", "Conductivity of the soot (assumed)", (0.03, 2)),
    *WATER_SIDE,
    Parameter("water_velocity", 0.0, "m/s", "Speed of the water across the tubes; 0 for free convection", (0, 3)),
    Parameter("radiation", True, "", "Count the radiation of the gas's CO2 and H2O"),
    Parameter("wall_emissivity", 0.8, "", "Emissivity of the surface that the gas touches", (0.1, 1)),
    Parameter(
        "turbulence_model",
        "auto",
        "",
        "CFD: auto is laminar below Re 2300, and kOmegaSST above",
        choices=("auto", "kOmegaSST", "kOmega", "LaunderSharmaKE", "laminar"),
    ),
)

OUTPUTS = (
    Output("exit_temperature", "K", "Mixed exit temperature", main=True, datum="gas_temperature"),
    Output("heat", "W", "Heat that one tube gives to the water", main=True),
    Output("pressure_drop", "Pa", "From still gas before the tube to still gas after it", main=True),
    Output("peak_heat_flux", "W/m²", "Mean heat flux over the first bore of length"),
    Output("metal_temperature", "K", "Steel under that flux, on the gas's side", datum="water_temperature"),
    Output("wetted_temperature", "K", "Surface that the water touches there", datum="water_temperature"),
    Output("boiling_margin", "K", "Saturation temperature minus wetted_temperature", difference=True),
    Output("coldest_metal_temperature", "K", "Steel at the exit, on the gas's side", datum="water_temperature"),
    Output("dew_point_margin", "K", "coldest_metal_temperature minus the water dew point", difference=True),
    Output("nusselt", "", "Mean Nusselt number of the convection, entry included"),
    Output("radiative_share", "", "Share of the heat that arrives as radiation"),
    Output("reynolds", "", "Reynolds number of the empty tube, at the mean of entry and exit temperature"),
    Output("prandtl", "", "Prandtl number at that temperature"),
    Output("inlet_velocity", "m/s", "Mean velocity in the empty tube, at gas_temperature"),
    *CHECKS,
)

_DISTANCE = Output("distance", "m", "Distance from the entry")
CURVES = (
    (_DISTANCE, Output("bulk_temperature", "K", "Mixed temperature of the gas", datum="gas_temperature")),
    (_DISTANCE, Output("wall_heat_flux", "W/m²", "Heat flux into the wall")),
)
