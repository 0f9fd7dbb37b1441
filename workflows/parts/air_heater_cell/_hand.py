"""The cell by hand methods, and the hand estimate from which any CFD of a slice starts."""

from __future__ import annotations

from ....handcalc.air_heater import AirHeater, Rating, rate
from ....handcalc.air_heater_results import by_row, summary
from ....handcalc.air_heater_rods import Rods
from ....handcalc.air_heater_tubes import AirSide
from ....physics.arrays import quiet
from ...core.parameters import Design
from ...core.result import Result
from ._design import cell_heater


def expected(heater: AirHeater) -> Rating:
    """The rating that gives CFD the tubes' own resistance, and the first guess of every temperature."""
    with quiet():
        return rate(heater, AirSide.from_correlation("zukauskas", heater.tubes))


def cell_by_hand(design: Design) -> Result:
    heater = cell_heater(design)
    rating = rate(heater, AirSide.from_correlation(design["air_side"], heater.tubes))
    outputs = summary(rating) | Rods(rating).outputs()
    outputs["pressure_drop_per_row"] = outputs["air_pressure_drop"] / heater.rows
    return Result(outputs, curves={name: values.tolist() for name, values in by_row(rating).items()})
