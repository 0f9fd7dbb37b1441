"""One gas rod on its own, meshed and solved as in a slice: for checking it against theory and against a real tube."""

from __future__ import annotations

import math
from pathlib import Path

import numpy as np

from boilerlab.cases.air_heater import GasRods, write_regions, write_rods
from boilerlab.cases.dictionary import fixed, uniform
from boilerlab.cases.plan import Plan
from boilerlab.geometry.air_heater import Slice
from boilerlab.geometry.air_heater_blocks import Bank
from boilerlab.geometry.mesh import Mesh
from boilerlab.physics.gas import Gas
from boilerlab.postproc.case import SolvedCase
from boilerlab.postproc.evaluation import Evaluation
from boilerlab.postproc.stream import Stream
from boilerlab.workflows.core._cfd import CHECKS
from boilerlab.workflows.core.component import Cfd, Component
from boilerlab.workflows.core.parameters import Design, Output, Parameter


def _shape(design: Design) -> Slice:
    diameter = design["diameter"]
    bank = Bank(tube_diameter=diameter, transverse_pitch=1.5 * diameter, longitudinal_pitch=1.05 * diameter, rows=1)
    return Slice(bank=bank, length=design["length"], passes=1)


def _write(design: Design, mesh: Mesh, folder: Path) -> Plan:
    outside = design["outside_temperature"]
    surface = fixed(outside)
    if design["outside_resistance"]:
        surface = {
            "type": "externalWallHeatFluxTemperature",
            "mode": "coefficient",
            "kappaMethod": "fluidThermo",
            "h": uniform(1 / (math.pi * design["diameter"] * design["outside_resistance"])),
            "Ta": f"constant {outside}",
            "value": uniform(outside),
        }
    rods = GasRods(
        gas=Gas.parse(design["gas"]),
        mass_flow=design["mass_flow"] / 2,
        inlet_temperature=design["gas_temperature"],
        exit_temperature=design["expected_exit_temperature"],
        coldest_temperature=outside,
        conductivity=np.full(mesh.layers, design["conductivity"]),
        temperature=np.full(mesh.layers, design["gas_temperature"]),
    )
    write_regions(folder, ["gas"])
    conditions = {"gas": write_rods(folder, mesh, rods, surface), "layers": mesh.layers}
    return Plan(
        application="chtMultiRegionSimpleFoam",
        max_iterations=200,
        check_every=6,
        conditions=conditions,
        regions=("gas",),
    )


def _evaluate(case: SolvedCase) -> Evaluation:
    case = case.in_region("gas")
    stream, tubes, layers = Stream(case, case.conditions["gas"]), case.patches["tubes"], case.conditions["layers"]

    def lowest(values: np.ndarray, weights: np.ndarray) -> float:
        return float(np.average(values[: len(values) // layers], weights=weights[: len(values) // layers]))

    excess = lowest(case.cells("T"), case.grid.volumes) - lowest(case.on("tubes", "T"), tubes.areas)
    coefficient = lowest(stream.heat_flux("tubes"), tubes.areas) / excess
    outputs = {
        "nusselt": coefficient * case.inputs["diameter"] / case.inputs["conductivity"],
        "duty": 2 * stream.heat("tubes"),
        "temperature_drop": case.inputs["gas_temperature"] - stream.mixed_temperature("outlet"),
    }
    return Evaluation(outputs=outputs, watched=outputs, balances=stream.balances(stream.heat("tubes")))


ROD = Component(
    name="gas-rod",
    summary="One gas rod, cooled through a resistance",
    parameters=(
        Parameter("mass_flow", 0.0074, "kg/s", "Of the gas"),
        Parameter("gas", "flue", "", "air, flue, or shares by volume"),
        Parameter("gas_temperature", 653.0, "K", "At the inlet"),
        Parameter("expected_exit_temperature", 420.0, "K", "Down to which the mean heat capacity is taken"),
        Parameter("outside_temperature", 303.0, "K", "Beyond outside_resistance"),
        Parameter("outside_resistance", 0.0, "m K/W", "Per length of the rod"),
        Parameter("diameter", 0.04, "m", "Of the rod"),
        Parameter("length", 4.24, "m", "Of the rod"),
        Parameter("conductivity", 0.15, "W/(m K)", "Effective"),
    ),
    outputs=(
        Output("nusselt", "", "In the last layer before the exit", main=True),
        Output("duty", "W", "Of the whole rod", main=True),
        Output("temperature_drop", "K", "Inlet temperature minus mixed exit temperature", difference=True),
        *CHECKS,
    ),
    cfd=Cfd(_shape, _write, _evaluate, draw=lambda case, into: []),
)
