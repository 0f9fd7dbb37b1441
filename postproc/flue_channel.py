"""Results of the flue channel, per metre of depth, on the same definitions as its hand calculation."""

from __future__ import annotations

import math
from pathlib import Path

import numpy as np

from ..physics._flue_section import FlueSection
from ..physics.correlations import merit
from .case import SolvedCase
from .evaluation import Evaluation
from .grid import Floats
from .stream import Stream, log_mean, resolution_warnings

_WATCHED = ("temperature_drop", "pressure_drop", "free_tube_heat_flux", "panel_tube_heat_flux")
_SURFACES = {"free_tubes": "free_tube", "panel_tubes": "panel_tube", "fins": "fin"}


def evaluate(case: SolvedCase) -> Evaluation:
    stream, inputs, cooled = Stream(case, case.conditions["gas"]), case.inputs, case.conditions["cooled"]
    areas = {name: case.patches[name].areas for name in cooled}
    radiated = {name: case.on(name, "qr") if case.has("qr") else np.zeros_like(areas[name]) for name in cooled}
    heats = {name: (stream.heat_flux(name) + radiated[name]) * areas[name] for name in cooled}
    heat = float(sum(faces.sum() for faces in heats.values()))

    outputs = _overall(stream, heat, float(sum(faces.sum() for faces in areas.values())))
    for patch, name in _SURFACES.items():
        outputs[f"{name}_heat"] = float(heats[patch].sum())
        outputs[f"{name}_heat_flux"] = float(heats[patch].sum() / areas[patch].sum())
    if inputs["radiation"]:
        outputs["radiative_share"] = float(sum(radiated[name] @ areas[name] for name in cooled) / np.float64(heat))
    cover = case.patches["cover"]
    outputs["cover_temperature"] = float(np.average(case.on("cover", "T"), weights=cover.areas))
    outputs |= stream.wall_resolution([*cooled, *case.conditions["hot"]])

    curves = {"row": [float(row + 1) for row in range(inputs["rows"])]}
    for patch, start in (("free_tubes", 0.5), ("panel_tubes", 0.0)):
        rows = (case.patches[patch].centres[:, 0] / inputs["longitudinal_pitch"] - start).astype(int)
        fluxes: Floats = np.bincount(rows, heats[patch]) / np.bincount(rows, areas[patch])
        curves[f"{_SURFACES[patch]}_heat_flux_by_row"] = fluxes.tolist()

    return Evaluation(
        outputs=outputs,
        watched={name: outputs[name] for name in _WATCHED},
        balances=stream.balances(heat),
        warnings=resolution_warnings(case.conditions["turbulence_model"], outputs["y_plus_mean"]),
        curves=curves,
    )


def _overall(stream: Stream, heat: float, area: float) -> dict[str, float]:
    case, inputs = stream.case, stream.case.inputs
    section = FlueSection.of(inputs)
    diameter, length, height, width = section.tube_diameter, section.length, section.height, section.open_width
    entering, leaving, wall = inputs["gas_temperature"], stream.mixed_temperature("outlet"), inputs["wall_temperature"]
    mean, mass_flux = (entering + leaving) / 2, stream.mass_flow / width

    # The momentum balance gives the pressure drop once the wakes have mixed out, whatever duct follows the rows.
    drag = sum(stream.force(name)[0] for name in (*case.conditions["cooled"], *case.conditions["hot"])) / height
    regained = (stream.mass_flow / height) ** 2 * (1 / stream.density(entering) - 1 / stream.density(leaving))
    drop = float(drag - regained)
    coefficient = heat / area / (log_mean(entering - wall, leaving - wall) or math.nan)
    reynolds, prandtl = float(mass_flux * diameter / stream.viscosity(mean)), stream.prandtl(mean)
    nusselt = float(coefficient * diameter / stream.conductivity(mean))
    friction = float(drag / length * 2 * width * 2 * stream.density(mean) / mass_flux**2)
    return {
        "exit_temperature": leaving,
        "temperature_drop": entering - leaving,
        "heat": heat,
        "total_heat": heat * inputs.get("depth", 1.0),
        "heat_transfer_coefficient": coefficient,
        "reynolds": reynolds,
        "prandtl": prandtl,
        "nusselt": nusselt,
        "pressure_drop": drop,
        "pressure_gradient": drop / length,
        "friction_factor": friction,
        "merit": float(merit(nusselt, friction, reynolds, prandtl)) if nusselt > 0 and friction > 0 else math.nan,
    }


def draw(case: SolvedCase, into: Path) -> list[Path]:
    from .pictures import draw_flow

    pitch, diameter = case.inputs["longitudinal_pitch"], case.inputs["tube_diameter"]
    return draw_flow(case, into, span=(-diameter, case.inputs["rows"] * pitch + 1.5 * diameter))
