"""Time means of a row whose flow oscillates, with their statistical error and a check of the time step.

The row is solved steadily, then followed in time from that solution, and then followed further with half the time
step. Each of the two runs enlarges the mesh so that its time step is one second: the problem is dimensionless, and
the steps can then be counted and judged as a steady run's iterations are.
"""

from __future__ import annotations

import math
import time
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ....cases import _periodic_flow as periodic
from ....cases.first_guess import write_first_guess
from ....geometry.mesh import Mesh
from ....physics._flue_section import FlueSection
from ....postproc._periodic_flow import Period, evaluate
from ....postproc._time_means import statistical_error
from ....postproc.case import SolvedCase
from ....postproc.evaluation import Evaluation
from ...core.options import SolveOptions
from ...core.parameters import Design
from ...core.registry import get_part
from ...core.result import Result, after
from ...single.case_running import complete_case, run_case
from ...single.meshing import make_mesh
from ._steady import PART, carry_over, flow_of, last, solve_steady

MAIN = ("nusselt", "friction_factor")
MOST_STATISTICAL_ERROR, MOST_STEP_CHANGE = 0.02, 0.05
# Times are in units of the tube diameter over the mean velocity in the throat.
_STEP = 0.08
"""The time step on the coarse mesh. The gas in the throat then moves by about one cell."""
_GROWTH, _ADJUSTMENT, _AVERAGING, _LONGEST = 45.0, 10.0, 30.0, 250.0
"""For the oscillation to grow, for it to adjust to a new time step, to average over at least, and at most."""
_KICK = 0.1
"""A velocity across the flow, over the mean velocity, that starts the oscillation if the flow is unstable."""
_UNFINISHED = "time_mean_shortfall"


@dataclass
class _Averager:
    """Evaluates a run's snapshots in turn, and gives the means of those after the first `skipped` steps."""

    skipped: float
    least: float
    leniency: float
    """The energy may be out of balance by this many times the usual limit."""
    periods: list[Period] = field(default_factory=list)
    samples: list[dict[str, float]] = field(default_factory=list)
    times: list[int] = field(default_factory=list)

    @property
    def first(self) -> int:
        """The first snapshot that counts. A longer run also drops more of its start."""
        dropped = min(max(self.skipped, 0.3 * self.times[-1]), 0.6 * self.times[-1])
        return int(np.searchsorted(self.times, dropped))

    @property
    def mean(self) -> Period:
        return Period.mean(self.periods[self.first :])

    def __call__(self, case: SolvedCase) -> Evaluation:
        now = evaluate(case)
        if self.times and case.time <= self.times[-1]:  # The solver has started again.
            self.periods, self.samples, self.times = [], [], []
        self.periods.append(Period.of(case))
        self.samples.append(now.outputs)
        self.times.append(case.time)
        mean, first, span = self.mean, self.first, case.time - self.times[self.first]
        errors = {name: statistical_error([each[name] for each in self.samples[first:]]) for name in MAIN}
        outputs = now.outputs | mean.outputs(case) | {"periodicity_error": mean.periodicity_error}
        outputs |= {f"{name}_statistical_error": error for name, error in errors.items()}
        storing = (self.periods[-1].stored - self.periods[first].stored) / max(span, 1)
        unfinished = case.time < self.skipped + self.least or max(errors.values()) > MOST_STATISTICAL_ERROR
        balances = {
            _UNFINISHED: float(unfinished),
            "mass_imbalance": abs(mean.leak / mean.mass_flow),
            "energy_imbalance": float(abs((mean.renewed - storing) / mean.heats.sum() - 1)) / self.leniency,
        }
        return replace(now, outputs=outputs, watched={name: outputs[name] for name in MAIN}, balances=balances)


def solve_unsteady(design: Design, folder: Path, options: SolveOptions) -> Result:
    """Leaves the steady case in ``steady``, and the runs in time in ``long-steps`` and ``half-steps``."""
    steady = solve_steady(design, folder / "steady", options)
    if not (steady.good or steady.status == "oscillating"):
        return replace(steady, outputs={}, reason=f"the steady solution to start from: {steady.reason}")
    mesh, seconds = make_mesh(get_part(PART), design, options)
    runs, donor, period = [replace(steady, cpu_seconds=steady.cpu_seconds + seconds)], last(folder / "steady"), None
    for name, steps, skipped in (("long-steps", 2, _GROWTH), ("half-steps", 1, _ADJUSTMENT)):
        step = steps * _STEP / options.mesh_refinement
        # The long steps only check the short ones, and balance less well: to 1 %, where the answer must to 0.2 %.
        averager = _Averager(skipped / step, _AVERAGING / step, leniency=5 if steps > 1 else 1)
        runs.append(_follow(design, mesh, folder / name, options, step, averager, donor, period))
        if not runs[-1].good:
            return after(runs)
        donor, period = last(folder / name), averager.mean

    outputs, warnings = dict(runs[2].outputs), []
    for name in MAIN:
        change = outputs[f"{name}_time_step_change"] = outputs[name] / runs[1].outputs[name] - 1
        outputs |= {f"steady_{name}": steady.outputs[name]} if steady.good else {}
        if abs(change) > MOST_STEP_CHANGE:
            warnings.append(f"halving the time step changed {name} by {change:+.1%}; a finer mesh takes shorter steps")
    errors = {name: outputs[f"{name}_statistical_error"] for name in MAIN}
    result = after(runs)
    return replace(result, outputs=outputs, warnings=[*result.warnings, *warnings], iteration_error=errors)


def _follow(
    design: Design,
    mesh: Mesh,
    folder: Path,
    options: SolveOptions,
    step: float,
    averager: _Averager,
    donor: SolvedCase,
    period: Period | None,
) -> Result:
    start, section = time.thread_time(), FlueSection.of(design)
    scale = periodic.VELOCITY * section.open_width / section.throat / (step * section.tube_diameter)
    flow = flow_of(design, mesh, scale)
    plan = periodic.write_periodic_flow(folder, replace(mesh, points=scale * mesh.points), flow)
    periodic.write_unsteady(folder, flow)
    plan = replace(
        plan, application="rhoPimpleFoam", max_iterations=round(_LONGEST / step), check_every=7, fallbacks=()
    )
    complete_case(folder, plan, part=PART, fidelity=options.fidelity, design=design, cells=mesh.cell_count)

    case, ratio = SolvedCase(folder, 0), flow.diameter / donor.conditions["diameter"]
    carry_over(donor, case, flow, period)
    powers = {"omega": -1, "epsilon": -1, "nut": 1}
    fields = {name: donor.cells(name) * ratio ** powers.get(name, 0) for name in plan.start_fields}
    if period is None:
        speed, phase = np.linalg.norm(fields["U"], axis=1), 2 * math.pi * case.grid.centres[:, 0] / flow.length
        fields["U"] = fields["U"] + np.outer(_KICK * speed * np.sin(phase), [0, 1, 0])
    write_first_guess(folder, fields)
    written = Result({}, cpu_seconds=time.thread_time() - start)

    result = run_case(folder, plan, averager, replace(options, tolerance=0.1, start_from=None, max_iterations=None))
    outputs = {name: value for name, value in result.outputs.items() if name != _UNFINISHED}
    history = {name: values for name, values in result.history.items() if name != _UNFINISHED}
    if _UNFINISHED in result.reason:
        reason = f"the time means are still uncertain by more than {MOST_STATISTICAL_ERROR:.0%}; see {folder}"
        result = replace(result, status="unsettled", reason=reason)
    return after([written, replace(result, outputs=outputs, history=history)])
