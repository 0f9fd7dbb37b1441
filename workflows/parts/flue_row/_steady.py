"""The steady solution of a row.

The temperature's jump and the mean velocity are not known beforehand. They come from a solved case of the same row
on another mesh or, without one, from a first rough solution.
"""

from __future__ import annotations

import shutil
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from ....cases import _periodic_flow as periodic
from ....cases.plan import Plan
from ....cases.solver import written_times
from ....geometry._flue_row import FlueRow
from ....geometry.flue_channel import FlueChannel
from ....geometry.mesh import Floats, Mesh
from ....geometry.modelling import MeshError
from ....physics._flue_section import FlueSection
from ....postproc._periodic_flow import Period, evaluate, similar_jump
from ....postproc.case import SolvedCase
from ....postproc.evaluation import Evaluation
from ...core.options import SolveOptions
from ...core.parameters import Design, build
from ...core.registry import get_part
from ...core.result import Result, after
from ...single.case_running import complete_case, run_case
from ...single.meshing import make_mesh

PART = "flue-row"
_MOST_CHANGE, _MOST_FLOW_ERROR = 0.003, 0.004
"""The fractions by which a better jump may still change the heat, and by which the flow rate may be off."""
_ROUGH = 0.03
"""The tolerance of a first solution."""
_PASSES = 8


def shape(design: Design) -> FlueRow:
    return FlueRow(build(FlueChannel, design, rows=1))


def _developed(design: Design) -> bool:
    return bool(design["thermal_condition"] == "developed")


def flow_of(design: Design, mesh: Mesh, scale: float = 1.0) -> periodic.PeriodicFlow:
    """The dimensionless problem on a mesh that has been enlarged `scale` times."""
    section = FlueSection.of(design)
    return build(
        periodic.PeriodicFlow,
        design,
        length=scale * section.longitudinal_pitch,
        width=scale * section.open_width,
        diameter=scale * section.tube_diameter,
        cooled=("free_tubes", "panel_tubes", "fins"),
        insulated=tuple(name for name in ("cover", "plates") if name in mesh.patches),
    )


def write(design: Design, mesh: Mesh, folder: Path) -> Plan:
    return periodic.write_periodic_flow(folder, mesh, flow_of(design, mesh))


def prepare(design: Design, mesh: Mesh, folder: Path, options: SolveOptions) -> Result:
    """For an exported case: solve the row, and keep only the jump and the mean velocity that it needs."""
    if design["unsteady"]:
        raise ValueError("unsteady: time means take several runs, so they cannot be exported; use `boilerlab solve`")
    result = solve_steady(design, folder / "precursor", replace(options, processors=1))
    if result.good:
        carry_over(last(folder / "precursor"), SolvedCase(folder, 0), flow_of(design, mesh))
        shutil.rmtree(folder / "precursor")
    return result


def solve_steady(design: Design, folder: Path, options: SolveOptions) -> Result:
    try:
        mesh, seconds = make_mesh(get_part(PART), design, options)
    except MeshError as error:
        return Result({}, status="mesh failed", reason=str(error))
    start = time.thread_time()
    plan, donor = write(design, mesh, folder), _same_row(options.start_from, design)
    complete_case(folder, plan, part=PART, fidelity=options.fidelity, design=design, cells=mesh.cell_count)
    if donor:
        carry_over(donor, SolvedCase(folder, 0), flow_of(design, mesh))
    written = Result({}, cpu_seconds=seconds + time.thread_time() - start)
    options = replace(options, start_from=donor.folder if donor else None)
    return after([written, solve_periodic(folder, plan, flow_of(design, mesh), options, developed=_developed(design))])


def solve_periodic(
    folder: Path, plan: Plan, flow: periodic.PeriodicFlow, options: SolveOptions, *, developed: bool = True
) -> Result:
    """Solve a written case, and go on with a better mean velocity and, if `developed`, jump until they fit it."""
    runs, periods = list[Result](), list[Period]()
    if not options.start_from:
        runs.append(run_case(folder, plan, _roughly, replace(options, tolerance=max(_ROUGH, options.tolerance))))
        if not runs[-1].good:
            return runs[-1]
        _adjust(folder, flow, similar_jump([Period.of(last(folder))])[0] if developed else None)
    for number in range(1, _PASSES + 1):
        runs.append(run_case(folder, plan, evaluate, options))
        if not runs[-1].good:
            break
        periods.append(Period.of(last(folder)))
        jump, share = similar_jump(periods)
        change = abs(share / periods[-1].decay - 1) if number > 1 else periods[-1].periodicity_error / 3
        if (not developed or change <= _MOST_CHANGE) and abs(runs[-1].outputs["flow_error"]) <= _MOST_FLOW_ERROR:
            break
        if number == _PASSES:
            reason = f"the temperature profile is still developing, and would change nusselt by {change:.1%}"
            return replace(after(runs), status="unsettled", reason=reason)
        _adjust(folder, flow, jump if developed else None)
        options = replace(options, start_from=None)
    return after(runs)


def _adjust(folder: Path, flow: periodic.PeriodicFlow, jump: Floats | None) -> None:
    """Correct the mean velocity of a solved case and, if one is given, its jump."""
    solved = last(folder)
    periodic.write_drive(folder, flow, solved.grid.volumes.sum(), 1 + _velocity_excess(solved))
    if jump is not None:
        periodic.write_temperature(folder / str(solved.time), flow, solved.cells("T"), jump)


def _roughly(case: SolvedCase) -> Evaluation:
    """A first solution gives only the jump's shape, so it need not wait for the temperature's level."""
    found = evaluate(case)
    return replace(found, balances={"mass_imbalance": found.balances["mass_imbalance"]})


def carry_over(donor: SolvedCase, case: SolvedCase, flow: periodic.PeriodicFlow, period: Period | None = None) -> None:
    """Give `case` the jump and the driving force that `donor`, or a mean `period` of it, calls for."""
    period = period or Period.of(donor)
    ratio = flow.diameter / donor.conditions["diameter"]
    heights, known = (each.patches["upstream"].centres[:, 1] for each in (case, donor))
    jump = np.interp(heights, ratio * known, period.decay * period.excess if _developed(case.inputs) else period.jump)
    periodic.write_temperature(case.folder / "0", flow, periodic.WALL_TEMPERATURE + periodic.EXCESS, jump)
    excess = _velocity_excess(donor) * (donor.manifest.cells / case.manifest.cells) ** 0.5
    periodic.write_drive(case.folder, flow, case.grid.volumes.sum(), 1 + excess)
    periodic.write_force(case.folder / "0", period.drag / donor.grid.volumes.sum() / ratio)


def _velocity_excess(case: SolvedCase) -> float:
    """The fraction by which the cells' mean velocity exceeds the flow rate's. It shrinks with the cells' size."""
    by_cells = periodic.DENSITY * case.grid.volumes @ case.cells("U")[:, 0] / case.conditions["length"]
    return float(by_cells / case.flow("downstream") - 1)


def last(folder: Path) -> SolvedCase:
    return SolvedCase(folder, written_times(folder)[-1])


def _same_row(folder: Path | None, design: Design) -> SolvedCase | None:
    """A row of another design is no better a start than a rough solution."""
    try:
        donor = last(folder) if folder else None
        same = donor and donor.manifest.part == PART and donor.inputs == dict(design) and Period.of(donor).decay > 0
    except (OSError, ValueError, IndexError, KeyError):
        return None
    return donor if same else None
