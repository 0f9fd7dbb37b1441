"""Results of the 2D flow of one pass's air, past tubes that are each at one temperature."""

from __future__ import annotations

from .air_heater_rows import DEEP, Rows
from .case import SolvedCase
from .evaluation import Evaluation
from .stream import resolution_warnings


def evaluate(case: SolvedCase) -> Evaluation:
    """The Nusselt numbers and pressure drops of a solved flow, as means and by row."""
    rows = Rows(case, (0.0, 1.0))
    watched = {
        "isothermal_nusselt": rows.nusselt(),
        "deep_isothermal_nusselt": rows.nusselt(DEEP),
        "pressure_drop_per_row": rows.mean(rows.pressure_drop),
        "deep_euler": rows.mean(rows.euler, DEEP),
    }
    outputs = {
        **watched,
        "air_euler": rows.mean(rows.euler),
        "deep_reynolds": rows.mean(rows.reynolds, DEEP),
        "air_temperature": rows.mean(rows.bulk),
        "static_pressure_drop": float(case.on("inlet", "p").mean() - case.on("outlet", "p").mean()),
        **rows.stream.wall_resolution(["tubes"]),
    }
    return Evaluation(
        outputs=outputs,
        watched=watched,
        balances=rows.stream.balances(-float(rows.heat.sum())),
        warnings=resolution_warnings(case.inputs["turbulence_model"], outputs["y_plus_mean"]),
        curves={"pressure_drop_by_row": rows.pressure_drop[0].tolist(), "euler_by_row": rows.euler[0].tolist()},
    )
