"""The whole air heater from CFD coefficients: beside the dissertation's model, and beside a slice solved whole.

    python benchmarks/air_heater_plant.py FOLDER

It takes about 2 CPU minutes, and resumes.
"""

from __future__ import annotations

import sys
from pathlib import Path

from boilerlab.workflows.core.result import Result
from boilerlab.workflows.single.case_folder import load_result
from boilerlab.workflows.single.hand import hand
from boilerlab.workflows.single.solving import solve

PART = "air-heater"
STATES = {"clean": ({}, 141.0), "fouled": ({"deposit_thickness": 0.0089}, 159.0)}
REDUCED = {"rows": 10, "gas_flow": 79 * 10 / 81, "deposit_thickness": 0.0089}
"""Ten rows of 81 at full height, with the plant's velocities."""


def solved(values: dict[str, object], folder: Path) -> Result:
    result = load_result(folder) or solve(PART, values, folder)
    if not result.good:
        sys.exit(f"{folder}: {result.status}: {result.reason}")
    return result


def show(name: str, result: Result, note: str = "") -> None:
    outputs, coefficient = result.outputs, result.curves["coefficient_by_height"]
    gas, air, metal = (outputs[f"{of}_temperature"] - 273.15 for of in ("gas_exit", "air_exit", "coldest_metal"))
    print(
        f"{name:26} gas {gas:5.1f} °C  air {air:5.1f} °C  metal {metal:5.1f} °C  duty {outputs['duty'] / 1e6:6.3f} MW  "
        f"U {outputs['overall_coefficient']:4.1f} ({coefficient[0]:4.1f} to {coefficient[-1]:4.1f})  "
        f"air {outputs['air_pressure_drop']:4.0f} Pa  {result.cpu_seconds:3.0f} CPU s  {note}",
        flush=True,
    )


def main(folder: Path) -> None:
    for state, (values, published) in STATES.items():
        results = {name: hand(PART, values | {"air_side": name}) for name in ("zukauskas", "grimison")}
        for name, result in (results | {"cells": solved(values, folder / state)}).items():
            excess = result.outputs["gas_exit_temperature"] - 273.15 - published
            show(f"{state}, {name}", result, f"{excess:+.1f} K from the dissertation's {published:.0f} °C")
    cells, whole = (solved(REDUCED | {"cfd_method": how}, folder / f"reduced-{how}") for how in ("cells", "slice"))
    show("ten rows, cells", cells, f"duty {cells.outputs['duty'] / whole.outputs['duty'] - 1:+.1%} from the slice's")
    show("ten rows, slice", whole, f"energy open by {whole.outputs['energy_imbalance']:.2%}")


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
