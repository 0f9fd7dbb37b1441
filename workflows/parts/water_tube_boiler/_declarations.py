"""The water-tube boiler's parameters and outputs.

The defaults are the KSVr-0.43's where its source gives them: the grate, the furnace's volume, the flue's section, 15
rows and water at 0.7 m/s. The flue's depth is derived from the furnace's size. The losses are `grate-boiler`'s.
"""

from __future__ import annotations

from dataclasses import replace

from ...core.parameters import Output, Parameter
from .. import _boiler
from ..flue_channel._declarations import DIMENSIONS
from ..furnace._declarations import WATER_SIDE
from ..grate_boiler import COMPONENT as _GRATE
from ..smoke_tube._declarations import PARAMETERS as _TUBE

FURNACE = _boiler.pick(
    _GRATE.parameters,
    *("coal", "excess_air", "air_temperature", "grate_area", "furnace_volume", "grate_position", "screened_share"),
    *("fouling_coefficient", "flame_parameter", "particle_absorption", "chemical_loss", "unburnt_loss", "casing_loss"),
)
FLUE = (
    *DIMENSIONS,
    Parameter("rows", 15, "", "Number of the flue's tubes along the gas's path", (2, 60)),
    Parameter("depth", 3.2, "m", "Length of the flue's tubes, unrolled around the furnace", (0.05, 50)),
    Parameter("radiation", True, "", "Count radiation in the flue, from the gas and from the hot cover and plates"),
)
WALL = (
    Parameter("wall_thickness", 0.003, "m", "Thickness of the tubes' steel (assumed)", (0.001, 0.008)),
    *(replace(each, default=353.15) if each.name == "water_temperature" else each for each in WATER_SIDE),
    Parameter("water_velocity", 0.7, "m/s", "Speed of the water in the tubes", (0.05, 3)),
)

PARAMETERS = (
    Parameter("power", 430e3, "W", "Useful power; the coal flow follows from it", (20e3, 5e6)),
    *FURNACE,
    *_boiler.pick(_GRATE.parameters, "ash_temperature"),
    *FLUE,
    *_boiler.pick(_TUBE, "soot_thickness", "soot_conductivity"),
    *WALL,
)

OUTPUTS = (
    *_boiler.OUTPUTS,
    Output("fuel_flow", "kg/s", "Coal fed"),
    Output("flue_heat", "W", "Heat taken in the flue"),
    Output("flue_pressure_drop", "Pa", "The part of draught that is lost among the flue's tubes"),
    Output("flue_velocity", "m/s", "Gas velocity at the flue's entry, plates not counted"),
    Output("flue_metal_temperature", "K", "Steel at the flue's entry, as a mean of a row", datum="water_temperature"),
    Output("furnace_peak_heat_flux", "W/m²", "Greatest heat flux into the furnace's screens"),
    Output("ash_margin", "K", "ash_temperature minus furnace_exit_temperature", difference=True),
)
