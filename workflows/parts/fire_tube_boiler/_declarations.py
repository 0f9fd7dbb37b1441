"""The fire-tube boiler's parameters and outputs.

The defaults are the Turboterm-500's. Its source gives the furnace and the number of tubes; the rest is assumed. Tubes
of 57 × 3.5 mm are a usual size that fits its two rings, they are as long as the furnace and the water behind it, and
they hold wire coils, since the source says that such boilers have turbulators.
"""

from __future__ import annotations

from dataclasses import replace

from ...core.parameters import Output, Parameter
from .. import _boiler
from ..furnace._declarations import PARAMETERS as _FURNACE
from ..furnace._declarations import WATER_SIDE
from ..smoke_tube._declarations import PARAMETERS as _TUBE

FURNACE = _boiler.pick(
    _FURNACE,
    *("fuel", "excess_air", "air_temperature", "swirl", "diameter", "length", "burner_diameter", "flame_position"),
    *("exit_gap", "through_flow", "damper_opening", "wall_thickness"),
)
_TURBULATOR, *_INSERT = _boiler.pick(
    _TUBE,
    *("turbulator", "twist_ratio", "tape_thickness", "coil_pitch_ratio", "wire_ratio"),
    *("soot_thickness", "soot_conductivity"),
)
TUBES = (replace(_TURBULATOR, default="wire-coil"), *_INSERT)
WALLS = (*WATER_SIDE, *_boiler.pick(_FURNACE, "water_velocity", "wall_emissivity"))

PARAMETERS = (
    Parameter("power", 500e3, "W", "Useful power; the fuel flow follows from it", (30e3, 15e6)),
    *FURNACE,
    Parameter("chamber_depth", 0.15, "m", "Depth of the turning chamber before the tubes (assumed)", (0.05, 1.5)),
    Parameter("tube_count", 62, "", "Number of smoke tubes", (1, 2000)),
    Parameter("tube_diameter", 0.05, "m", "Inner diameter of a smoke tube (assumed)", (0.015, 0.15)),
    Parameter("tube_length", 1.8, "m", "Length of a smoke tube (assumed)", (0.2, 15)),
    Parameter("tube_thickness", 0.0035, "m", "Thickness of a smoke tube's steel (assumed)", (0.001, 0.012)),
    Parameter("tube_pitch_ratio", 1.5, "", "Pitch of the tubes, divided by their outer diameter (assumed)", (1.1, 3)),
    *TUBES,
    *WALLS,
    Parameter("casing_loss", 0.01, "", "q5: the share of the fuel's heat lost to the room (assumed)", (0, 0.15)),
)

OUTPUTS = (
    *_boiler.OUTPUTS,
    Output("fuel_flow", "m³/s", "Gas flow at 0 °C and 1 atm"),
    Output("heat_transfer_ratio", "", "K_T: furnace_heat over the heat of the fuel and the air"),
    Output("chamber_heat", "W", "Heat taken by the tube sheet in the turning chamber"),
    Output("tube_heat", "W", "Heat taken in the smoke tubes"),
    Output("tube_inlet_temperature", "K", "Gas temperature at the tubes' entry", datum="adiabatic_temperature"),
    Output("tube_exit_temperature", "K", "Gas temperature at the tubes' exit", datum="tube_inlet_temperature"),
    Output("bypass_share", "", "Share of the gas that goes past the damper, straight to the stack"),
    Output("furnace_pressure_drop", "Pa", "Loss of pressure from the burner's mouth to the furnace's exit"),
    Output("chamber_pressure_drop", "Pa", "Loss of pressure in the turning chamber"),
    Output("tube_pressure_drop", "Pa", "Loss of pressure in the tubes, with their entry and exit"),
    Output("furnace_peak_heat_flux", "W/m²", "Greatest heat flux into the furnace's wall"),
    Output("tube_sheet_heat_flux", "W/m²", "Heat flux into the tube sheet at a tube's mouth"),
    Output("tube_sheet_metal_temperature", "K", "Steel there, as thick as the furnace's", datum="water_temperature"),
    Output("tube_metal_temperature", "K", "Steel of a tube, at its entry", datum="water_temperature"),
)
