"""Results of a plain smoke tube."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from .case import SolvedCase
from .evaluation import Evaluation
from .stream import Stream, resolution_warnings


def evaluate(case: SolvedCase, *, bore: float, entry_loss: float, points: int = 21) -> Evaluation:
    """The outputs of the whole tube, and ``least_heat_flux`` at its exit.

    The gas enters evenly in CFD, so the pressure that it takes to get it there from rest is added by `entry_loss`.
    """
    stream, wall = Stream(case, case.conditions["gas"]), case.patches["wall"]
    section, entering = case.patches["inlet"].areas.sum(), case.inputs["gas_temperature"]
    turns, mass_flux = np.pi * bore**2 / 4 / section, stream.mass_flow / section
    order = np.argsort(wall.centres[:, 0])
    x, areas, convected = wall.centres[order, 0], wall.areas[order], stream.heat_flux("wall")[order]
    radiated = case.on("wall", "qr")[order] if case.has("qr") else 0 * convected
    heat, leaving = (convected + radiated) * areas, stream.mixed_temperature("outlet")
    edges = np.append(0, np.cumsum(areas)) / areas.sum() * case.inputs["length"]
    given = np.append(0, np.cumsum(heat))
    along = stream.temperature(stream.enthalpy(leaving) + (given[-1] - given) / stream.mass_flow)
    bulk, mean = (along[1:] + along[:-1]) / 2, (entering + leaving) / 2
    nusselt = convected / (bulk - case.on("wall", "T")[order]) * bore / stream.conductivity(bulk)
    static = case.mixed("inlet", case.on("inlet", "p")) - case.on("outlet", "p").mean()
    watched = {
        "heat": float(heat.sum() * turns),
        "pressure_drop": float(static + (1 + entry_loss) * mass_flux**2 / (2 * stream.density(entering))),
        "peak_heat_flux": float(np.interp(bore, edges, given) * turns / (np.pi * bore**2)),
    }
    outputs = {
        **watched,
        "exit_temperature": leaving,
        "least_heat_flux": float(heat[-1] / areas[-1]),
        "nusselt": float(np.average(nusselt, weights=areas)),
        "radiative_share": float(radiated @ areas / heat.sum()),
        "reynolds": float(mass_flux * bore / stream.viscosity(mean)),
        "prandtl": stream.prandtl(mean),
        "inlet_velocity": float(mass_flux / stream.density(entering)),
        **stream.wall_resolution(["wall"]),
    }
    places = np.linspace(0, edges[-1], points)
    flux = np.where(places < bore, watched["peak_heat_flux"], np.interp(places, x, heat / areas))
    return Evaluation(
        outputs=outputs,
        watched=watched,
        balances=stream.balances(float(heat.sum())),
        warnings=resolution_warnings(case.conditions["turbulence_model"], outputs["y_plus_mean"]),
        curves={
            "distance": places.tolist(),
            "bulk_temperature": np.interp(places, edges, along).tolist(),
            "wall_heat_flux": flux.tolist(),
        },
    )


def draw(case: SolvedCase, into: Path) -> list[Path]:
    from .pictures import draw_flow

    return draw_flow(case, into, stretch=case.inputs["length"] / case.inputs["diameter"] / 3)
