"""The parameters and outputs that the air heater and its cell share. Defaults are those of Semey CHP-1."""

from __future__ import annotations

from ...core._cfd import TURBULENCE_MODELS, lazily
from ...core.component import Cfd
from ...core.parameters import Output, Parameter

TEMPERATURES = (
    Parameter("gas_temperature", 653.0, "K", "Flue gas at the inlet", (330, 900)),
    Parameter("air_temperature", 303.0, "K", "Air at the inlet", (240, 750)),
)
TUBES = (
    Parameter("tube_diameter", 0.04, "m", "Outer diameter", (0.02, 0.08)),
    Parameter("wall_thickness", 0.0015, "m", "Of the tubes", (0.0005, 0.004)),
    Parameter("wall_conductivity", 45.0, "W/(m K)", "Of the tubes", (0.2, 400)),
    Parameter("transverse_pitch", 0.06, "m", "Across the air's flow; the tubes are staggered", (0.023, 0.24)),
    Parameter("longitudinal_pitch", 0.042, "m", "Between rows, along the air's flow", (0.02, 0.24)),
    Parameter("deposit_conductivity", 0.2, "W/(m K)", "Of the ash; assumed, for the plant's is unknown", (0.03, 5)),
)
FUEL = (
    Parameter("coal", "karazhyra", "", "shubarkol, karaganda, karazhyra, or % as fired: C, H, O, N, S, W, A"),
    Parameter("excess_air", 1.41, "", "Air supplied over air needed; sets the gas's composition", (1, 3)),
)
MODELS = (
    Parameter(
        "rod_rule",
        "matched",
        "",
        "CFD: how the rods' conductivity is found, unless rod_conductivity is given",
        choices=("matched", "resistance", "source"),
    ),
    Parameter(
        "rod_conductivity", 0.0, "W/(m K)", "CFD: a conductivity of your own for the rods; 0: by rod_rule", (0, 1)
    ),
    Parameter("turbulence_model", "kOmega", "", "CFD: for the air", choices=TURBULENCE_MODELS),
)

EXCHANGE = (
    Output("duty", "W", "Heat given to the air"),
    Output("gas_temperature_drop", "K", "Inlet temperature minus mixed exit temperature", difference=True),
    Output("air_reynolds", "", "On the outer diameter and the narrowest section, at the bulk temperature"),
    Output("air_prandtl", "", "At the bulk temperature"),
    Output("air_euler", "", "Pressure drop of a row over ρw²/2, with w in the narrowest section"),
    Output("mean_metal_temperature", "K", "In the middle of the wall"),
    Output("coldest_metal_temperature", "K", "Of the coldest tube, as a mean around it"),
    Output("gas_reynolds", "", "On the free bore"),
    Output("gas_nusselt", "", "On the free bore; always by correlation"),
    Output("gas_pressure_drop", "Pa", "Friction, entry and exit; always by correlation"),
    Output("rod_conductivity_matched", "W/(m K)", "Of a gas rod with the tube's duty"),
    Output("rod_conductivity_resistance", "W/(m K)", "Of a gas rod by 1/(8πR′)"),
    Output("rod_conductivity_source", "W/(m K)", "Of a gas rod by the dissertation's rule"),
)
CONJUGATE = (
    Output("coldest_rod_temperature", "K", "CFD: the rods' own surface, from which the metal's is recovered"),
    Output("isothermal_nusselt", "", "CFD: air_nusselt with each tube at one temperature all round"),
    Output("flow_temperature_error", "", "CFD: how far the air's mean temperature is from that of its frozen flow"),
)

SLICE = Cfd(
    shape=lazily("workflows.parts.air_heater_cell._design", "shape"),
    write=lazily("workflows.parts.air_heater_cell._slice", "write"),
    prepare=lazily("workflows.parts.air_heater_cell._slice", "prepare"),
    evaluate=lazily("workflows.parts.air_heater_cell._slice", "evaluate"),
    draw=lazily("postproc.air_heater_pictures", "draw"),
)
