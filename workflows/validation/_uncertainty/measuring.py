"""Measuring one design's grid and model errors by CFD. The runs are stored, so asking again costs nothing."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from ...batch.execution import Execution
from ...batch.runner import Runner
from ...core.component import Component
from ...core.files import claim_folder
from ...core.options import EXTRAPOLATED, SolveOptions
from ...core.parameters import Design
from ...core.registry import get_part
from ...core.result import Result
from ...models._errors import GRID, MODELS, UNSTEADINESS, Evidence, carried, evidence_from, rival_models

MARKER = ".boilerlab-uncertainty"
UNSTEADY_MESH = "medium"
"""The coarse mesh damps most of an oscillation."""


def measure(
    part: Component, design: Design, fidelity: str, folder: Path, options: SolveOptions, execution: Execution
) -> tuple[dict[str, Evidence], list[str]]:
    """The evidence by source, and a warning for each run that failed. `fidelity` is the mesh whose error is wanted."""
    (claim_folder(folder, MARKER) / MARKER).touch()
    models = rival_models(part)
    with Runner(part, folder / "design", options=options, execution=execution) as runner:
        runs = runner.evaluate([design, *({**design, **model} for model in models)], "coarse")
        found = evidence_from(part, runs, EXTRAPOLATED, usual=design)
        if fidelity != EXTRAPOLATED:
            meshes = [run for mesh in (fidelity, EXTRAPOLATED) for run in runner.evaluate([design], mesh)]
            found |= evidence_from(part, meshes, fidelity, usual=design)
            runs += meshes

    small = get_part(part.stand_in.part) if part.stand_in else part
    if small.unsteady and runs[0].good:
        values = part.stand_in.design(runs[0]) if part.stand_in else design
        with Runner(small, folder / "unsteady", options=options, execution=execution) as runner:
            pair: list[Result] = runner.evaluate([values, {**values, **small.unsteady}], UNSTEADY_MESH)
        runs += pair
        if each := evidence_from(small, pair, EXTRAPOLATED, usual=design).get(UNSTEADINESS):
            found[UNSTEADINESS] = carried(part, design, each) if part.stand_in else each
    failed = [
        f"a {run.fidelity} run of {run.part} is left out: {run.status}: {run.reason}" for run in runs if not run.good
    ]
    return {
        source: replace(found[source], own=True) for source in (GRID, MODELS, UNSTEADINESS) if source in found
    }, failed
