"""One design on the three meshes, and the grid convergence of its outputs."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from ...postproc.richardson import GridConvergence, extrapolate
from ..core._run_key import problem_key, run_key
from ..core.component import Component
from ..core.files import claim_folder, to_json, write_atomically
from ..core.options import MESH_FIDELITIES, SolveOptions
from ..core.parameters import match_name
from ..core.registry import get_part
from ..core.result import Result
from .case_folder import load_result
from .hand import _datum
from .meshing import cfd_of
from .solving import solve

_SUMMARY = "boilerlab-gci.json"
_KEY = ".run-key"


@dataclass(frozen=True)
class GridStudy:
    runs: dict[str, Result]
    """By fidelity, finest first."""
    outputs: dict[str, GridConvergence]
    warnings: list[str]

    def to_dict(self) -> dict[str, Any]:
        fine = self.runs["fine"]
        kept = ("outputs", "iterations", "cpu_seconds", "iteration_error")
        return {
            "part": fine.part,
            "inputs": fine.inputs,
            "status": fine.status,
            "outputs": {name: asdict(found) for name, found in self.outputs.items()},
            "runs": {fidelity: {name: getattr(run, name) for name in kept} for fidelity, run in self.runs.items()},
            "warnings": self.warnings,
        }


def gci(
    part: str | Component,
    values: Mapping[str, object] | None,
    folder: str | Path,
    options: SolveOptions | None = None,
    *,
    outputs: Sequence[str] = (),
    on_run: Callable[[Result], None] | None = None,
) -> GridStudy:
    """Solve a design in `folder`'s ``coarse``, ``medium`` and ``fine``, each from the one before.

    Finished runs of the same problem are reused. `outputs` are the part's main ones by default. A run that is not good
    raises `RuntimeError`.
    """
    from ...cases.installation import find_openfoam

    component, options = get_part(part), options or SolveOptions()
    design = component.design(values)
    if component.solve is None:
        cfd_of(component)
    declared = [output.name for output in component.outputs]
    chosen = [match_name(name, declared, f"{component.name} output") for name in outputs]
    version = find_openfoam(options.openfoam).version
    folder = claim_folder(Path(folder), _SUMMARY)
    write_atomically(folder / _SUMMARY, to_json({"format": 1, "part": component.name, "status": "unfinished"}))

    runs: dict[str, Result] = {}
    for fidelity in MESH_FIDELITIES:
        case, key = folder / fidelity, run_key(problem_key(component, design, fidelity, options), version)
        run = _finished(case, key)
        if run is None:
            (case / _KEY).unlink(missing_ok=True)
            run = solve(component, design, case, replace(options, fidelity=fidelity))
            write_atomically(case / _KEY, _stamp(key, run))
        if not run.good:
            raise RuntimeError(f"the {fidelity} mesh gave no answer: {run.status}: {run.reason}")
        if on_run:
            on_run(run)
        if missing := [name for name in chosen if name not in run.outputs]:
            raise ValueError(f"outputs: CFD gives no {missing[0]} for this design; leave it out")
        runs, options = {fidelity: run, **runs}, replace(options, start_from=case)

    found = {
        name: _convergence(component, name, list(runs.values()))
        for name in chosen or component.main_outputs
        if all(name in run.outputs for run in runs.values())
    }
    warnings = [
        warning if all(warning in other.warnings for other in runs.values()) else f"{fidelity} mesh: {warning}"
        for fidelity, run in runs.items()
        for warning in run.warnings
    ]
    warnings += [f"{name}: {warning}" for name, each in found.items() for warning in each.warnings]
    study = GridStudy(runs, found, list(dict.fromkeys(warnings)))
    write_atomically(folder / _SUMMARY, to_json({"format": 1, **study.to_dict()}))
    return study


def _convergence(part: Component, name: str, runs: Sequence[Result]) -> GridConvergence:
    """The errors of a temperature are fractions of the change that the part makes in it."""
    from ...geometry.mesh import REFINEMENT_RATIO

    values, datum = tuple(run.outputs[name] for run in runs), _datum(part, name, runs[0].outputs | runs[0].inputs)
    noise = max(run.iteration_error.get(name, 0.0) for run in runs)
    found = extrapolate([value - datum for value in values], (REFINEMENT_RATIO, REFINEMENT_RATIO), noise=noise)
    return replace(
        found, values=values, extrapolated=None if found.extrapolated is None else found.extrapolated + datum
    )


def _stamp(key: str, run: Result) -> str:
    """Ties a key to its result, so that a later `solve` in the same case folder is not mistaken for it."""
    return to_json([key, run.fidelity, run.inputs, run.outputs])


def _finished(case: Path, key: str) -> Result | None:
    try:
        run = load_result(case)
        return run if run and run.good and (case / _KEY).read_text("utf-8") == _stamp(key, run) else None
    except (OSError, ValueError):  # what is damaged is solved again
        return None
