"""Running a whole study."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..batch.runner import Runner
from ..core.options import EXTRAPOLATED
from ..core.parameters import match_name
from .planning import fresh_designs, plan_designs
from .products import finish, write_results
from .spec import STAGES, StudySpec
from .study import Study
from .study_file import load_spec


def run_study(
    study: str | Path | Mapping[str, Any] | StudySpec,
    folder: str | Path,
    *,
    jobs: int | None = None,
    keep: str | None = None,
    stop_after: str | None = None,
    retry_failed: bool = False,
    scheduler: str | None = None,
    openfoam: str | None = None,
    progress: bool = False,
) -> Study:
    """Run or resume a study, given as its file or as a mapping with the same keys. Keywords override the file.

    A design that fails does not stop the study: see the `status` of each of its `results`.
    """
    spec = load_spec(study)
    execution = replace(
        spec.execution,
        jobs=spec.execution.jobs if jobs is None else jobs,
        keep=keep or spec.execution.keep,
        retry_failed=retry_failed,
        scheduler=scheduler,
        progress=progress,
    )
    options = replace(spec.options, openfoam=openfoam or spec.options.openfoam)
    stage = match_name(stop_after or spec.stop_after, STAGES, "stop_after")
    spec = replace(spec, execution=execution, options=options, stop_after=stage)
    fresh = fresh_designs(spec)  # before the folder is made, since it may find the ranges impossible
    with Runner(spec.part, folder, options=options, execution=execution) as runner:

        def so_far() -> Study:
            if corrected:
                warnings = [*_warnings(spec, len(corrected.keys)), *corrected.warnings]
                return Study(runner.folder, spec, corrected.keys, corrected.runs, warnings)
            keys = list(dict.fromkeys(runner.asked) if spec.adaptive or spec.fidelity == EXTRAPOLATED else runner.asked)
            return Study(runner.folder, spec, keys, runner.runs, _warnings(spec, len(keys)))

        runner.on_change = lambda: write_results(so_far())
        model = summary = corrected = None
        try:
            if spec.adaptive:
                from .adaptive.search import run_adaptive

                model, summary = run_adaptive(spec, runner)
            elif spec.fidelity == EXTRAPOLATED:
                from ._grid_correction import run_extrapolated

                corrected = run_extrapolated(spec, plan_designs(spec, fresh, runner), runner)
            else:
                runner.evaluate(plan_designs(spec, fresh, runner), spec.fidelity)
        except KeyboardInterrupt:
            runner.stop_workers()
            if runner.asked:
                with suppress(OSError):
                    write_results(so_far())
            raise
        runner.finish()
        return finish(replace(so_far(), adaptive=summary), model)


def _warnings(spec: StudySpec, planned: int) -> list[str]:
    if spec.table:
        copied = f"not parameters, so only copied to the results: {', '.join(spec.table.labels)}"
        return [*([copied] if spec.table.labels else []), *spec.table.notes]
    if spec.design in ("sobol", "random") and not spec.adaptive and planned < spec.samples:
        return [f"found only {planned} different designs that {spec.part.name} accepts, not {spec.samples}"]
    return []
