"""Which turbulence model suits a staggered tube bank? Deep rows by CFD, beside Žukauskas and Grimison.

    python benchmarks/air_heater_turbulence.py FOLDER

Only the air's 2D flow is solved, past isothermal tubes 20 K warmer than it, as in the experiments behind the
correlations. It takes about 2 CPU minutes, and resumes.
"""

from __future__ import annotations

import sys
from itertools import product
from pathlib import Path

import numpy as np

from boilerlab.cases.air_heater_passes import split
from boilerlab.physics.correlations import grimison, zukauskas, zukauskas_euler
from boilerlab.physics.gas import AIR
from boilerlab.workflows.core.options import SolveOptions
from boilerlab.workflows.core.result import Result
from boilerlab.workflows.parts.air_heater_cell import COMPONENT
from boilerlab.workflows.parts.air_heater_cell._design import cell_heater, shape
from boilerlab.workflows.parts.air_heater_cell._flow import Temperatures, solve_flow
from boilerlab.workflows.single.case_folder import load_result

MODELS = ("kOmega", "kOmegaSST", "realizableKE", "kEpsilon")
PITCHES = ((1.5, 1.05), (1.35, 1.4), (2.0, 1.25))
REYNOLDS = (4000, 10_000, 25_000)
DIAMETER, AIR_TEMPERATURE, TUBE_TEMPERATURE = 0.04, 303.0, 323.0


def run(folder: Path, model: str, pitches: tuple[float, float], reynolds: float) -> Result:
    folder = folder / f"{model}-{pitches[0]}-{pitches[1]}-{reynolds}"
    if done := load_result(folder):
        return done
    velocity = reynolds * AIR.viscosity(AIR_TEMPERATURE) / (AIR.density(AIR_TEMPERATURE) * DIAMETER)
    spacing = {"transverse_pitch": pitches[0] * DIAMETER, "longitudinal_pitch": pitches[1] * DIAMETER}
    design = COMPONENT.design({"air_velocity": float(velocity), "turbulence_model": model, **spacing})
    temperatures = Temperatures(AIR_TEMPERATURE, np.full(design["rows"], TUBE_TEMPERATURE))
    heater = cell_heater(design)
    mesh = split(shape(heater, design).mesh(), 1)[0].planar
    return solve_flow(heater, design, mesh, temperatures, folder, SolveOptions())


def errors(result: Result, pitches: tuple[float, float]) -> list[float]:
    """CFD over the correlation, less one: Nu by Žukauskas, Nu by Grimison, and Eu by Žukauskas."""
    outputs, bank = result.outputs, {"layout": "staggered", "transverse": pitches[0], "longitudinal": pitches[1]}
    reynolds, prandtl = outputs["deep_reynolds"], AIR.prandtl(outputs["air_temperature"])
    nusselts = [outputs["deep_isothermal_nusselt"] / law(reynolds, prandtl, **bank) for law in (zukauskas, grimison)]
    return [ratio - 1 for ratio in (*nusselts, outputs["deep_euler"] / zukauskas_euler(reynolds, **bank))]


def main(folder: Path) -> None:
    print("model          pitches        Re   Nu/Žukauskas  Nu/Grimison  Eu/Žukauskas    y+  CPU s")
    for model in MODELS:
        found = []
        for pitches, reynolds in product(PITCHES, REYNOLDS):
            result = run(folder, model, pitches, reynolds)
            line = f"{model:13} {pitches[0]:4} x {pitches[1]:4} {reynolds:6}"
            if not result.good:
                print(line, result.status, result.reason, flush=True)
                continue
            found.append(errors(result, pitches))
            cost = f"{result.outputs['y_plus_mean']:6.1f} {result.cpu_seconds:6.1f}"
            print(line, *(f"{error:+13.0%}" for error in found[-1]), cost, flush=True)
        for name, values in (("mean", np.mean(found, axis=0)), ("rms", np.sqrt(np.mean(np.square(found), axis=0)))):
            print(f"{model:13} {name:>18}", *(f"{value:13.1%}" for value in values))


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
