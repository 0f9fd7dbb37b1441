"""How good is the gas rod? Each conductivity rule beside a real tube whose gas flow is resolved.

    python benchmarks/air_heater_rods.py FOLDER

The real tube is the `pipe` part (k-ω SST down to the wall), behind its deposit, wall and air film. The rod has the
mesh and settings that it has in a slice, behind the same air film. It takes under a CPU minute.
"""

from __future__ import annotations

import math
import sys
from dataclasses import replace
from pathlib import Path

from boilerlab.handcalc.air_heater import rate
from boilerlab.handcalc.air_heater_rods import RULES, Rods
from boilerlab.handcalc.air_heater_tubes import AirSide
from boilerlab.workflows.core.component import Component
from boilerlab.workflows.parts.air_heater_cell import COMPONENT as CELL
from boilerlab.workflows.parts.air_heater_cell._design import cell_heater
from boilerlab.workflows.single.solving import solve

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from gas_rod import ROD

AIR_NUSSELT = 80.0
PUBLISHED = 0.024
TUBES = {
    "one pass, 4.24 m": {},
    "short, 1 m": {"length": 1.0},
    "whole tube, 12.72 m": {"length": 12.72},
    "half load": {"gas_velocity": 6.25},
    "twice the load": {"gas_velocity": 25.0},
    "5 mm of deposit": {"deposit_thickness": 0.005},
}


def solved(part: str | Component, values: dict[str, object], folder: Path) -> dict[str, float]:
    result = solve(part, values, folder)
    if not result.good:
        sys.exit(f"{result.status}: {result.reason}")
    return result.outputs


def plug_flow(folder: Path) -> None:
    for name, resistance, exact in (("wall temperature", 0, 5.783), ("flux", 100, 8)):
        nusselt = solved(ROD, {"gas_temperature": 323, "length": 10, "outside_resistance": resistance}, folder)[
            "nusselt"
        ]
        print(f"Plug flow at uniform {name}: Nu {nusselt:.3f} for {exact}, {nusselt / exact - 1:+.1%}")


def compare(name: str, values: dict[str, float], folder: Path) -> None:
    heater = replace(cell_heater(CELL.design(values)), air_flow=1e4)  # so much air that it does not warm
    rating = rate(heater, AirSide(nusselt=lambda reynolds, _: AIR_NUSSELT, euler=lambda _: 0.0, first_nusselts=()))
    outside, tubes, bore = rating.air_resistance.mean(), heater.tubes, heater.tubes.bore(heater.deposit_thickness)
    behind = tubes.inner_resistance(math.inf, heater.deposit_thickness) + outside
    common = {"gas": str(heater.gas), "gas_temperature": heater.gas_temperature, "length": heater.length}
    velocity = heater.tube_flow / (heater.gas.density(heater.gas_temperature) * math.pi / 4 * bore**2)
    wall = {"wall_temperature": heater.air_temperature, "wall_resistance": behind * math.pi * bore}
    real = solved("pipe", {**common, **wall, "velocity": velocity, "diameter": bore}, folder)["heat"]
    rod = {**common, "mass_flow": heater.tube_flow, "outside_resistance": outside}
    rod["expected_exit_temperature"] = rating.gas_exit_temperature
    line = f"{name:20} {real:6.0f} W"
    for conductivity in (*(Rods(rating).conductivity(rule).mean() for rule in RULES), PUBLISHED):
        duty = solved(ROD, {**rod, "conductivity": conductivity}, folder)["duty"]
        line += f"   {conductivity:.3f} {duty / real - 1:+6.1%}"
    print(line, flush=True)


def main(folder: Path) -> None:
    plug_flow(folder)
    print("The conductivity in W/(m K), and the rod's error in duty")
    print(f"{'tube':20} {'duty':>8}", *(f"{rule:>14}" for rule in (*RULES, "published")))
    for name, values in TUBES.items():
        compare(name, values, folder)


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
