"""The terms in which the shipped surrogate learns: dimensionless groups in, and ratios to the fitted hand method out.

Temperatures, heat and pressure then follow from the energy and momentum balances, and so agree with one another.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ....handcalc.flue_channel import FlueChannel, _coefficient, _outputs, convective_coefficient, friction_factor
from ....physics.arrays import quiet
from ...core.result import Result
from ._design import channel_of

Columns = Mapping[str, Any]
_TUBES = ("free_tube", "panel_tube")
_STATIONS = ("first", "second", "last")
_PLAIN = {"plate_angle": 50.0, "plate_thickness / tube_diameter": 0.07}
"""Without plates these have no meaning, so they take values from the middle of their ranges."""


def _by_gas(designs: Columns, function: Callable[[FlueChannel, np.ndarray], Columns]) -> dict[str, np.ndarray]:
    """Call `function` with the designs that share a gas and a choice of radiation, and with their places."""
    found: dict[str, np.ndarray] = {}
    choices = pd.DataFrame({"gas": designs["gas"], "radiation": designs["radiation"].astype(bool)})
    for (gas, radiation), rows in choices.groupby(["gas", "radiation"]).indices.items():
        own = {name: column[rows] for name, column in designs.items()}
        channel = channel_of(own | {"gas": gas, "radiation": radiation, "correlation": "cfd-fit"})
        with quiet(), np.errstate(all="ignore"):
            for name, values in function(channel, rows).items():
                found.setdefault(name, np.empty(len(choices)))[rows] = values
    return found


def groups(designs: Columns) -> dict[str, np.ndarray]:
    def of(channel: FlueChannel, rows: np.ndarray) -> Columns:
        inlet, diameter = channel.gas_temperature, channel.tube_diameter
        plates = {
            "plate_angle": channel.plate_angle,
            "plate_thickness / tube_diameter": channel.plate_thickness / diameter,
        }
        return {
            "the inlet's Reynolds number": channel.reynolds(inlet),
            "gas_temperature / wall_temperature": inlet / channel.wall_temperature,
            "rows": channel.rows,
            "longitudinal_pitch / tube_diameter": channel.longitudinal_pitch / diameter,
            "transverse_pitch / tube_diameter": channel.transverse_pitch / diameter,
            "cover_gap / tube_diameter": channel.cover_gap / diameter,
            "blockage": channel.blockage,
            **{name: np.where(channel.plate_width > 0, values, _PLAIN[name]) for name, values in plates.items()},
            "radiation's share": 1 - convective_coefficient(channel, inlet) / _coefficient(channel, inlet),
        }

    return _by_gas(designs, of)


def learnt(run: Result) -> dict[str, float]:
    channel, outputs = channel_of(run.inputs | {"correlation": "cfd-fit"}), run.outputs
    with quiet():
        coefficient = _coefficient(channel, channel.gas_temperature - outputs["temperature_drop"] / 2)
        found = {
            "nusselt": outputs["heat_transfer_coefficient"] / coefficient,
            "friction_factor": outputs["friction_factor"] / friction_factor(channel, outputs["reynolds"]),
        }
    for name in _TUBES:
        found[name] = outputs[f"{name}_heat_flux"] * channel.cooled_area / outputs["heat"]
        fluxes = np.array(run.curves[f"{name}_heat_flux_by_row"])
        shape = fluxes / _excess(run.inputs, outputs["exit_temperature"], np.arange(len(fluxes)) + 1)
        found |= {
            f"curve_{name}_{at}": each for at, each in zip(_STATIONS, shape[[0, 1, -1]] / shape.mean(), strict=True)
        }
    return found


def follows(name: str) -> str:
    return name if name in ("nusselt", "friction_factor") else ""


def restore(designs: Columns, ratios: Columns) -> dict[str, np.ndarray]:
    def of(channel: FlueChannel, rows: np.ndarray) -> Columns:
        heat, friction = ratios["nusselt"][rows], ratios["friction_factor"][rows]
        found = _outputs(
            channel,
            lambda mean: heat * _coefficient(channel, mean),
            lambda reynolds: friction * friction_factor(channel, reynolds),
        )
        return found | {
            f"{name}_heat_flux": ratios[name][rows] * found["heat"] / channel.cooled_area for name in _TUBES
        }

    found = _by_gas(designs, of)
    return found | {"total_heat": found["heat"] * designs["depth"]}


def curves(designs: Columns, ratios: Columns) -> dict[str, np.ndarray]:
    """The first two rows are learnt. From there the coefficient nears the last row's, by half in each row."""
    outputs, counts = restore(designs, ratios), designs["rows"][:, None]
    row = np.arange(1, np.nanmax(counts, initial=1) + 1)
    row = np.where(row <= counts, row, np.nan)
    excess = _excess(
        {name: column[:, None] for name, column in designs.items()}, outputs["exit_temperature"][:, None], row
    )
    found = {"row": row}
    for name in _TUBES:
        first, second, last = (ratios[f"curve_{name}_{at}"][:, None] for at in _STATIONS)
        fluxes = excess * np.where(row == 1, first, last + (second - last) * 0.5 ** (row - 2))
        mean = np.nansum(fluxes, axis=1, keepdims=True) / counts
        found[f"{name}_heat_flux_by_row"] = fluxes / mean * outputs[f"{name}_heat_flux"][:, None]
    return found


def _excess(design: Columns, leaving: Any, row: np.ndarray) -> np.ndarray:
    """The gas's temperature over the walls' at each row, as a share of that at the inlet."""
    left = (leaving - design["wall_temperature"]) / (design["gas_temperature"] - design["wall_temperature"])
    return np.asarray(left ** ((row - 0.5) / design["rows"]))
