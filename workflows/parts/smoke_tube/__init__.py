"""One smoke tube of a fire-tube boiler, plain or with a turbulator."""

from __future__ import annotations

import warnings
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ...core._cfd import lazily
from ...core.component import Cfd, Component
from ...core.parameters import Design, build
from ...core.result import Result
from ._declarations import CURVES, OUTPUTS, PARAMETERS

if TYPE_CHECKING:
    from ....cases.plan import Plan
    from ....geometry.mesh import Mesh, Shape
    from ....handcalc.smoke_tube import SmokeTube
    from ....postproc.case import SolvedCase
    from ....postproc.evaluation import Evaluation

_FASTEST = 100.0


def tube_of(design: Design) -> SmokeTube:
    from ....handcalc.furnace_wall import Wall
    from ....handcalc.smoke_tube import SmokeTube
    from ....physics.gas import Gas

    try:
        gas = Gas.parse(design["gas"])
    except ValueError as error:
        raise ValueError(f"gas: {error}") from None
    return build(SmokeTube, design, gas=gas, wall=build(Wall, design))


def _hand(design: Design) -> Result:
    from ....handcalc.smoke_tube import calculate

    outputs, curves = calculate(tube_of(design))
    fast = f"the gas enters at {outputs['inlet_velocity']:.0f} m/s, too fast to count as incompressible"
    return Result(outputs, [fast] if outputs["inlet_velocity"] > _FASTEST else [], curves)


def _estimate(design: Design) -> dict[str, float]:
    """The hand method's outputs, from which the case takes its flow regime and the water's."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return _hand(design).outputs


def _model(design: Design, reynolds: float) -> str:
    if design["turbulence_model"] != "auto":
        return str(design["turbulence_model"])
    return "laminar" if reynolds < 2300 else "kOmegaSST"


def _shape(design: Design) -> Shape:
    from ....geometry.pipe import Pipe

    if design["turbulator"] != "none":
        raise ValueError("turbulator: CFD solves only the plain tube; give none, or use the hand method")
    tube, estimate = tube_of(design), _estimate(design)
    if estimate["inlet_velocity"] > _FASTEST:
        raise ValueError(f"mass_flow: the gas would enter above CFD's {_FASTEST:.0f} m/s; give less, or a wider tube")
    # The radius in the cold wall's units, by Blasius. Grading by half of it keeps y+ below 1.
    radius = 0.1 * float(tube.reynolds(design["water_temperature"])) ** 0.875
    laminar = _model(design, estimate["reynolds"]) == "laminar"
    return Pipe(diameter=tube.bore, length=tube.length, wall_grading=4.0 if laminar else max(round(radius / 4), 4.0))


def _write(design: Design, mesh: Mesh, folder: Path) -> Plan:
    import math

    from ....cases._smoke_tube import write_smoke_tube
    from ....cases.gas_flow import GasFlow

    tube, estimate = tube_of(design), _estimate(design)
    flow = GasFlow(
        gas=tube.gas,
        inlet_velocity=estimate["inlet_velocity"],
        inlet_temperature=tube.gas_temperature,
        wall_temperature=design["water_temperature"],
        turbulence_model=_model(design, estimate["reynolds"]),
        turbulence_intensity=0.05,
        turbulence_length=0.07 * tube.bore,
    )
    coolant, resistance = tube.outer_wall.cooling(estimate["heat"] / (math.pi * tube.bore * tube.length))
    # Most of the radiation comes from the hot end.
    glowing = float(tube.gas_emissivity((2 * tube.gas_temperature + estimate["exit_temperature"]) / 3))
    return write_smoke_tube(
        folder,
        mesh,
        flow,
        coolant=(coolant, resistance + tube.soot_resistance),
        absorption=-math.log1p(-glowing) / (0.9 * tube.bore) if glowing > 1e-3 else 0.0,
        emissivity=tube.wall_emissivity,
    )


def _evaluate(case: SolvedCase) -> Evaluation:
    from ....handcalc.smoke_tube import ENTRY_LOSS, transition_warnings, wall_state
    from ....postproc._smoke_tube import evaluate

    tube = tube_of(case.inputs)
    found = evaluate(case, bore=tube.bore, entry_loss=ENTRY_LOSS)
    outputs = dict(found.outputs)
    walls, notes = wall_state(tube, outputs["peak_heat_flux"], outputs.pop("least_heat_flux"))
    notes += transition_warnings(tube, outputs["reynolds"])
    return replace(found, outputs=outputs | walls, warnings=found.warnings + notes)


COMPONENT = Component(
    name="smoke-tube",
    summary="One smoke tube of a fire-tube boiler, with radiation, soot, scale and turbulators",
    parameters=PARAMETERS,
    outputs=OUTPUTS,
    check=tube_of,
    hand=_hand,
    cfd=Cfd(_shape, _write, evaluate=_evaluate, draw=lazily("postproc._smoke_tube", "draw")),
    curves=CURVES,
    ranges={"mass_flow": (0.007, 0.025), "gas_temperature": (800, 1400), "length": (1.5, 4)},
    objectives={"exit_temperature": "min", "pressure_drop": "min"},
    comparisons=lazily("workflows.parts.smoke_tube._comparisons", "comparisons"),
)
