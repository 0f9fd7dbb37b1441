"""One row of a long flue channel, in dimensionless terms. It repeats without end along the flow."""

from __future__ import annotations

from ....geometry.flue_channel import FlueChannel
from ...core._cfd import CHECKS, lazily
from ...core.component import Cfd, Component
from ...core.parameters import Design, Output, Parameter, build
from ..flue_channel._declarations import DIMENSIONS, TURBULENCE_MODEL

_HERE = "workflows.parts.flue_row"


def _check(design: Design) -> None:
    build(FlueChannel, design, rows=1)


COMPONENT = Component(
    name="flue-row",
    summary="One row deep inside a long flue channel, in dimensionless terms; steady or as time means",
    parameters=(
        Parameter(
            "reynolds",
            3000.0,
            "",
            "Reynolds number on the tube diameter and the section through a free tube's axis; plates are not counted",
            (50, 200_000),
        ),
        Parameter("prandtl", 0.7, "", "Prandtl number", (0.5, 1.2)),
        *DIMENSIONS,
        Parameter("unsteady", False, "", "CFD: follow the flow in time, and give time means"),
        TURBULENCE_MODEL,
        Parameter(
            "thermal_condition",
            "developed",
            "",
            "CFD: developed is the limit of a very long channel; even-step cools all the gas equally in each row",
            choices=("developed", "even-step"),
        ),
    ),
    outputs=(
        Output("nusselt", "", "Nusselt number on the tube diameter, for tubes and fins", main=True),
        Output("friction_factor", "", "Darcy friction factor on twice the open width", main=True),
        Output("transfer_units", "", "The excess temperature falls by the factor exp(−transfer_units) in each row"),
        Output("free_tube_nusselt", "", "CFD: Nusselt number of the free tubes"),
        Output("panel_tube_nusselt", "", "CFD: Nusselt number of the panel's tubes"),
        Output("fin_nusselt", "", "CFD: Nusselt number of the panel's fins"),
        Output("steady_nusselt", "", "Unsteady: nusselt of the steady solution on the same mesh"),
        Output("steady_friction_factor", "", "Unsteady: friction_factor of the steady solution on the same mesh"),
        Output("nusselt_statistical_error", "", "Unsteady: 95 % error of the time mean, as a fraction"),
        Output("friction_factor_statistical_error", "", "Unsteady: 95 % error of the time mean, as a fraction"),
        Output("nusselt_time_step_change", "", "Unsteady: the fraction by which halving the time step changed it"),
        Output("friction_factor_time_step_change", "", "Unsteady: the fraction by which halving the step changed it"),
        Output("periodicity_error", "", "CFD: how far the two ends' temperature profiles are from being similar"),
        Output("flow_error", "", "CFD: the solved flow rate over the one asked for, minus 1"),
        *CHECKS,
    ),
    check=_check,
    cfd=Cfd(
        shape=lazily(f"{_HERE}._steady", "shape"),
        write=lazily(f"{_HERE}._steady", "write"),
        prepare=lazily(f"{_HERE}._steady", "prepare"),
        evaluate=lazily("postproc._periodic_flow", "evaluate"),
        draw=lazily("postproc._periodic_flow", "draw"),
    ),
    solve=lazily(f"{_HERE}._solving", "solve_row"),
    ranges={"reynolds": (1500, 10_000), "plate_width": (0.02, 0.037), "plate_angle": (30, 60)},
    objectives={"nusselt": "max", "friction_factor": "min"},
    variables=(
        "reynolds",
        "prandtl",
        "plate_width * sin(plate_angle) / cover_gap",
        *(f"{name} / tube_diameter" for name in ("longitudinal_pitch", "transverse_pitch", "cover_gap")),
        "plate_angle",
    ),
    refinements=(1.0, 1.5, 3.375),
    orders=(1.5, 2.0),
    scatter=0.007,
    unsteady={"unsteady": True},
)
