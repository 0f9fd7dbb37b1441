"""What the whole boilers share: outputs, operating charts and comparisons."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from ...core.parameters import Output, Parameter

OUTPUTS = (
    Output("efficiency", "", "Useful power over the fuel's heat, on the lower heating value", main=True),
    Output("stack_temperature", "K", "Temperature of the gas that leaves", main=True, datum="air_temperature"),
    Output("stack_loss", "", "q2: the heat in that gas, as a share of the fuel's heat", main=True),
    Output("draught", "Pa", "Pressure that the fan or the chimney must supply for the gas's path", main=True),
    Output("metal_temperature", "K", "Temperature of the hottest steel", main=True, datum="water_temperature"),
    Output("boiling_margin", "K", "Least of saturation minus wetted surface; negative if it boils", difference=True),
    Output("dew_point_margin", "K", "The coldest steel's temperature minus the water dew point", difference=True),
    Output("heating_surface", "m²", "Cooled surface that the gas touches"),
    Output("fuel_heat", "W", "Heat of the fuel that is fired"),
    Output("gas_flow", "kg/s", "Flow of the products of combustion"),
    Output("adiabatic_temperature", "K", "Flame temperature, without dissociation", datum="air_temperature"),
    Output("furnace_exit_temperature", "K", "Gas temperature at the furnace's exit", datum="adiabatic_temperature"),
    Output("furnace_heat", "W", "Heat taken in the furnace"),
    Output("furnace_metal_temperature", "K", "Hottest steel of the furnace", datum="water_temperature"),
    Output("casing_heat", "W", "Heat lost to the room"),
    Output("energy_imbalance", "", "How far the stages' heats, less casing_heat, miss power, as a fraction of it"),
)


def pick(parameters: Iterable[Parameter], *names: str) -> list[Parameter]:
    """Those of another part's parameters that a boiler takes as they are."""
    known = {parameter.name: parameter for parameter in parameters}
    return [known[name] for name in names]


def copied(state: Mapping[str, Any], parameters: Iterable[Parameter]) -> dict[str, Any]:
    """The values of those parameters, to pass on to their part."""
    return {parameter.name: state[parameter.name] for parameter in parameters}
