"""What a flue-channel study costs, against a practised user's settings and against its own solver.

    python benchmarks/flue_channel_speed.py baseline out/speed [NAME=VALUE ...]   # resumes if stopped
    python benchmarks/flue_channel_speed.py overhead

The baseline has the same designs, meshes, schemes and stopping rule. It starts cold, with SIMPLEC at a relaxation of
0.9 and the usual linear solvers. The mesh is the coarse one, unless a setting says
fidelity=medium. Both commands exit with 1 if a target is missed.
"""

from __future__ import annotations

import os
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from boilerlab.cases.dictionary import write_dictionary
from boilerlab.cases.plan import Plan
from boilerlab.geometry.mesh import Mesh
from boilerlab.workflows import Design, get_part, run_designs, run_study
from boilerlab.workflows.cli.common import parse_settings
from boilerlab.workflows.studies import Execution, sample_designs

PART = get_part("flue-channel")
RANGES = {name: list(bounds) for name, bounds in PART.ranges.items()}
DESIGNS = 24
MOST_TIME, MOST_DIFFERENCE, MOST_OVERHEAD = 0.6, 0.005, 0.15

_LINEAR = {"tolerance": 1e-7, "relTol": 0.1}
SIMPLEC = {
    "solvers": {
        "p": {"solver": "GAMG", "smoother": "GaussSeidel", **_LINEAR},
        '"(U|h|k|omega)"': {"solver": "smoothSolver", "smoother": "symGaussSeidel", **_LINEAR},
    },
    "SIMPLE": {"nNonOrthogonalCorrectors": 0, "consistent": True},
    "relaxationFactors": {"equations": {'"(U|h|k|omega)"': 0.9}},
}


def write_baseline(design: Design, mesh: Mesh, folder: Path) -> Plan:
    plan = get_part("flue-channel").cfd.write(design, mesh, folder)
    write_dictionary(folder / "system/fvSolution", SIMPLEC)
    return replace(plan, fallbacks=())


def baseline(folder: str, *settings: str) -> bool:
    fixed = parse_settings(settings)
    fidelity = fixed.pop("fidelity", "coarse")
    designs = sample_designs(PART, RANGES, DESIGNS, fixed=fixed)
    rival = replace(PART, cfd=replace(PART.cfd, write=write_baseline))
    warm, cold = Execution(progress=True), Execution(warm_start=False, progress=True)
    ours = run_designs(PART, designs, Path(folder, "ours"), fidelity=fidelity, execution=warm)
    theirs = run_designs(rival, designs, Path(folder, "baseline"), fidelity=fidelity, execution=cold)
    for name, runs in (("boilerlab", ours), ("baseline", theirs)):
        seconds, iterations = sum(run.cpu_seconds for run in runs), sum(run.iterations for run in runs) / len(runs)
        print(f"{name:10}{seconds:6.0f} CPU s, {iterations:5.0f} iterations a run, {sum(r.good for r in runs)} good")

    pairs = [(a, b) for a, b in zip(ours, theirs, strict=True) if a.good and b.good]
    ratio = sum(a.cpu_seconds for a, _ in pairs) / sum(b.cpu_seconds for _, b in pairs)
    print(f"on the {len(pairs)} designs that both solve, boilerlab takes {ratio:.2f} of the baseline's CPU time")
    worst = 0.0
    for name in PART.main_outputs:
        differences = [abs(a.outputs[name] / b.outputs[name] - 1) for a, b in pairs]
        print(f"{name} differs by {sum(differences) / len(pairs):.2%} on average, {max(differences):.2%} at most")
        worst = max(worst, *differences)
    return all(run.good for run in ours) and ratio <= MOST_TIME and worst <= MOST_DIFFERENCE


def overhead() -> bool:
    """All the CPU time of this process and its children, imports and meshing included, that is not OpenFOAM's."""
    inherited = sum(os.times()[2:4])  # a shell hands its last command the times of those before
    with tempfile.TemporaryDirectory() as folder:
        study = {"part": PART.name, "vary": RANGES, "samples": DESIGNS, "fidelity": "medium"}
        runs = run_study(study, folder, stop_after="table").results
    total, solver = sum(os.times()[:4]) - inherited, sum(run.solver_seconds for run in runs)
    print(f"{len(runs)} medium runs: {total:.0f} CPU s, {1 - solver / total:.1%} of them outside the solver")
    # A run that fails spends long in the solver, which flatters the share above.
    good = [run for run in runs if run.good]
    share = 1 - sum(run.solver_seconds for run in good) / sum(run.cpu_seconds for run in good)
    print(f"in the {len(good)} that converged, without the study's start: {share:.1%}")
    return 1 - solver / total < MOST_OVERHEAD


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["baseline", folder, *settings]:
            sys.exit(not baseline(folder, *settings))
        case ["overhead"]:
            sys.exit(not overhead())
    sys.exit(__doc__)
