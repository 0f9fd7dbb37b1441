"""How often do the 95 % intervals of `calibrate` and `forecast` hold the truth, over seeded synthetic logs?

    python benchmarks/plant_logs.py calibrate|forecast [LOGS]

LOGS is the number of logs in each trial, 100 by default. Each half then takes about a CPU minute.
"""

from __future__ import annotations

import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from boilerlab.workflows import hand, predict
from boilerlab.workflows.validation._plant.calibrating import calibrate
from boilerlab.workflows.validation._plant.forecasting import forecast

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from synthetic_logs import CURVES, exact_log, heater_log, noisy

FORECASTS = {
    **{f"{curve} growth": {"curve": curve} for curve in CURVES},
    "straight, loads of 60 to 100 %, 5 K of offset": {"loads": (0.6, 0.8, 1.0), "offset": 5},
    "Semey CHP-1's, with a cycle before, cleaning unmarked": {
        "curve": "Semey CHP-1's",
        "days": 75,
        "cleanings": (0, 45),
    },
}
"""Each has one reading a day with 1 K of noise, ends on day 30 of its cycle, and is due on day 45."""


def calibrations(path: Path, count: int) -> None:
    pipe = {"wall_resistance": 0.012, "diameter": 0.036}
    cell = {"deposit_thickness": 0.004}
    trials = {
        "pipe, by hand": (
            ("pipe", {"settings": {"gas_temperature": 600}}),
            pipe,
            exact_log(
                partial(hand, "pipe"),
                pipe | {"gas_temperature": 600},
                ["exit_temperature", "pressure_drop"],
                velocity=np.linspace(12, 30, 12),
            ),
            lambda exact: {"exit_temperature": 1, "pressure_drop": 0.02 * exact["pressure_drop"]},
        ),
        "air heater's cell, by its surrogate": (
            ("air-heater-cell", {"model": "air-heater-cell"}),
            cell,
            exact_log(
                partial(predict, "air-heater-cell"), cell, ["gas_temperature_drop"], gas_velocity=np.linspace(8, 16, 12)
            ),
            lambda exact: {"gas_temperature_drop": 5},
        ),
    }
    for name, ((part, options), truth, exact, sizes) in trials.items():
        found = []
        for seed in range(count):
            noisy(exact, seed, **sizes(exact)).to_csv(path, index=False)
            found.append(calibrate(part, path, list(truth), **options).parameters)
        for parameter, value in truth.items():
            ends = np.array([(each[parameter].lower, each[parameter].upper) for each in found])
            held = np.sum((ends[:, 0] <= value) & (value <= ends[:, 1]))
            print(
                f"{name}: {parameter} held in {held} of {count}, ± {np.median(np.ptp(ends, axis=1)) / 2 / value:.1%}",
                flush=True,
            )


def forecasts(path: Path, count: int) -> None:
    print("Held of all; then the medians of the forecast day and of its interval's ends")
    for name, options in FORECASTS.items():
        days = []
        for seed in range(count):
            heater_log(seed, **options).to_csv(path, index=False)
            days.append(
                [np.inf if day is None else day for day in vars(forecast("air-heater", path).cleaning_day).values()]
            )
        _, lower, upper = np.transpose(days)
        held = np.sum((lower <= 45) & (upper >= 45))
        print(
            f"{name:55} {held:3} of {count}, {np.sum(lower > 45)} too late", np.median(days, axis=0).round(), flush=True
        )


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3) or sys.argv[1] not in ("calibrate", "forecast"):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        trial = calibrations if sys.argv[1] == "calibrate" else forecasts
        trial(Path(folder) / "log.csv", int(sys.argv[2]) if sys.argv[2:] else 100)
