"""The coal boiler with a movable grate. It has a hand method only."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...core.component import Component
from ...core.parameters import Design, Output, Parameter, build
from ...core.result import Result

if TYPE_CHECKING:
    from ....handcalc.grate_boiler_design import GrateBoiler


def _boiler(design: Design) -> GrateBoiler:
    from ....handcalc.grate_boiler_design import GrateBoiler
    from ....physics.coals import parse_coal

    try:
        coal = parse_coal(design["coal"])
    except ValueError as error:
        raise ValueError(f"coal: {error}") from None
    return build(GrateBoiler, design, coal=coal)


def _hand(design: Design) -> Result:
    from ....handcalc.grate_boiler import calculate

    outputs, curves = calculate(_boiler(design))
    return Result(outputs, curves=curves)


COMPONENT = Component(
    name="grate-boiler",
    summary="A small coal boiler whose grate moves to keep the gas below the ash's melting point; by hand only",
    parameters=(
        Parameter("power", 250e3, "W", "Useful heat", (10e3, 2e6)),
        Parameter("grate_position", 1.0, "", "Free height above the grate, over its greatest", (0.05, 1.0)),
        Parameter("coal", "shubarkol", "", "shubarkol, karaganda, karazhyra, or % as fired: C, H, O, N, S, W, A"),
        Parameter("excess_air", 1.4, "", "Air supplied over air needed", (1.0, 3.0)),
        Parameter("air_temperature", 303.15, "K", "Temperature of the air under the grate", (233.0, 700.0)),
        Parameter("water_temperature", 353.15, "K", "Mean temperature of the boiler water", (275.0, 480.0)),
        Parameter("ash_temperature", 1373.15, "K", "Hottest gas allowed into the tubes", (900.0, 1900.0)),
        Parameter("grate_area", 0.98, "m²", "Area of the burning bed, taken as square", (0.03, 10.0)),
        Parameter("furnace_volume", 1.66, "m³", "Volume with the grate at its lowest", (0.01, 30.0)),
        Parameter("screened_share", 0.9, "", "Share of the walls and roof that water cools", (0.1, 1.0)),
        Parameter("fouling_coefficient", 0.7, "", "ξ, the fouled screens' share of a clean one's heat", (0.1, 1.0)),
        Parameter("flame_parameter", 0.52, "", "M, for the place of the hottest zone", (0.3, 0.6)),
        Parameter("particle_absorption", 0.0, "1/m", "Absorption by soot and ash in the flame", (0.0, 10.0)),
        Parameter("tube_count", 10, "", "Smoke tubes side by side", (1, 500)),
        Parameter("tube_diameter", 0.051, "m", "Inner diameter of a smoke tube", (0.02, 0.2)),
        Parameter("tube_length", 4.0, "m", "The gas's whole path through the tubes", (0.2, 20.0)),
        Parameter(
            "tube_radiation",
            "belkin",
            "",
            "Gas emissivity in the tubes: the paper's fits, or from the tubes' own beam length",
            choices=("belkin", "beam-length", "none"),
        ),
        Parameter("wall_emissivity", 0.8, "", "Emissivity of the tubes", (0.1, 1.0)),
        Parameter("water_coefficient", 1000.0, "W/(m² K)", "Heat transfer outside the tubes", (100.0, 2e4)),
        Parameter("chemical_loss", 0.01, "", "q3, heat left in unburnt gases", (0.0, 0.15)),
        Parameter("unburnt_loss", 0.06, "", "q4, coal that leaves unburnt", (0.0, 0.3)),
        Parameter("casing_loss", 0.03, "", "q5, heat lost to the room", (0.0, 0.15)),
    ),
    outputs=(
        Output(
            "exit_temperature", "K", "Gas leaving the furnace for the tubes", main=True, datum="adiabatic_temperature"
        ),
        Output("stack_temperature", "K", "Gas leaving the tubes", main=True, datum="exit_temperature"),
        Output("efficiency", "", "Efficiency by losses, on the lower heating value", main=True),
        Output("adiabatic_temperature", "K", "Flame temperature", datum="air_temperature"),
        Output("ash_margin", "K", "ash_temperature minus exit_temperature", difference=True),
        Output("safe_grate_position", "", "Least position with no negative ash_margin; above 1 if there is none"),
        Output("exit_gas_loss", "", "q2: the heat in the stack's gas, as a share of the coal's"),
        Output("fuel_flow", "kg/s", "Coal fed"),
        Output("gas_flow", "kg/s", "Products of combustion"),
        Output("furnace_heat", "W", "Heat taken in the furnace"),
        Output("tube_heat", "W", "Heat taken in the tubes"),
        Output("heat_transfer_ratio", "", "The furnace's share of the useful heat"),
        Output("volume_loading", "W/m³", "Heat fired per volume above the grate"),
        Output("grate_loading", "W/m²", "Heat fired per area of grate"),
        Output("beam_length", "m", "Mean beam length of the furnace"),
        Output("flame_emissivity", "", "Emissivity of the flame at the exit temperature"),
        Output("tube_velocity", "m/s", "Velocity at the tubes' mean gas temperature"),
        Output("tube_reynolds", "", "Reynolds number at the tubes' mean gas temperature"),
        Output("overall_coefficient", "W/(m² K)", "Heat transfer from gas to water in the tubes"),
    ),
    curves=(
        (
            Output("tube_distance", "m", "Distance from the tubes' entry"),
            Output("tube_temperature", "K", "Temperature of the gas", datum="exit_temperature"),
        ),
    ),
    check=_boiler,
    hand=_hand,
    ranges={"power": (100e3, 250e3), "grate_position": (0.2, 1.0), "excess_air": (1.2, 1.8)},
    objectives={"efficiency": "max", "exit_temperature": "min"},
)
