"""The air side of the heater's hand method: a correlation, or the shipped surrogate of the cell's CFD."""

from __future__ import annotations

import numpy as np

from ....handcalc.air_heater import AirHeater
from ....handcalc.air_heater_tubes import AirSide
from ....physics.gas import AIR
from ..air_heater_cell import COMPONENT as CELL
from ..air_heater_cell._hand import expected


def air_side_of(heater: AirHeater, method: str) -> tuple[AirSide, list[str]]:
    """The air side by `method`, which is a choice of the parameter ``air_side``, and any warnings."""
    return _from_surrogate(heater) if method == "surrogate" else (AirSide.from_correlation(method, heater.tubes), [])


def _from_surrogate(heater: AirHeater) -> tuple[AirSide, list[str]]:
    """The shipped model's deep rows, at the heater's Reynolds numbers and relative pitches, and any warnings."""
    from ...models.store import load_model

    model, rating = load_model(CELL.name), expected(heater)
    known = {**model.fixed, **model.defaults}
    temperature, diameter = known["air_temperature"], known["tube_diameter"]
    reynolds = np.geomspace(rating.air_reynolds.min(), rating.air_reynolds.max() * 1.01, 4)
    inputs = {name: np.full(len(reynolds), known[name]) for name in model.input_names}
    inputs["air_velocity"] = reynolds * AIR.viscosity(temperature) / (AIR.density(temperature) * diameter)
    for name in ("transverse_pitch", "longitudinal_pitch"):
        inputs[name] = np.full(len(reynolds), getattr(heater.tubes, name) * diameter / heater.tubes.tube_diameter)
    predicted = model.predict(inputs)
    outside = "the pitches or the air's Reynolds number lie outside the surrogate's range; solve by CFD instead"
    air_side = AirSide.from_points(*(list(predicted[f"deep_{name}"]) for name in ("reynolds", "nusselt", "euler")))
    return air_side, [] if predicted["in_range"].all() else [outside]
