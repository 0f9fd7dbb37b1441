"""Exporting all of a study's cases, and collecting their results after they were solved elsewhere."""

from __future__ import annotations

import re
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..batch.execution import Execution, available_cores
from ..batch.progress import show_progress
from ..batch.runner import Runner
from ..batch.store import EXPORT_RECORD, case_folder, problem_key, read_record, run_key, save_runs, write_record
from ..batch.tasks import LOST, failure, openfoam_version
from ..core.files import write_atomically
from ..core.parameters import match_name
from ..core.result import Result
from .own_case.commands import fatal_error
from .planning import fresh_designs, plan_designs
from .products import finish
from .spec import STAGES, StudySpec
from .study import Study, open_study
from .study_file import load_spec

_EXPORT = "export"
_ALLRUN = """\
#!/bin/sh
# Solves the cases in cases.txt that have no log yet, one after another. For a job array: ./Allrun LINE
cd "$(dirname "$0")" || exit 1
status=0
for case in $(sed -n "${1:-1,\\$}p" cases.txt); do
    if [ -n "$1" ] || ! ls "$case"/log* > /dev/null 2>&1; then
        sh "$case/Allrun.study" || status=1
    fi
done
exit $status
"""


def export_study(
    study: str | Path | Mapping[str, Any] | StudySpec,
    folder: str | Path,
    *,
    jobs: int | None = None,
    openfoam: str | None = None,
    progress: bool = False,
) -> list[Path]:
    """Write a self-contained case under ``export/`` for each design that is not solved yet, and return their folders.

    A case that is there already is left as it is. Run ``export/Allrun`` anywhere, and then call `collect_study`.
    """
    from ...cases.installation import OpenFoamNotFound

    spec = load_spec(study)
    spec = replace(spec, options=replace(spec.options, openfoam=openfoam or spec.options.openfoam))
    if spec.fidelity in ("hand", "extrapolated") or spec.adaptive or (spec.part.solve and not spec.case):
        raise ValueError("only a study with one CFD case for each design, and no [adaptive], can be exported; run it")
    fresh, workers = fresh_designs(spec), Execution(jobs=jobs).jobs or available_cores()
    with Runner(spec.part, folder, options=spec.options, execution=Execution(keep="all")) as runner:
        runner.openfoam_version = ""
        with suppress(OpenFoamNotFound):
            runner.openfoam_version = openfoam_version(spec.options.openfoam, spec.part.any_openfoam)
        designs = [runner.complete(values) for values in plan_designs(spec, fresh, runner)]
        keys = [runner.key(design, spec.fidelity) for design in designs]
        todo: dict[str, dict[str, Any]] = {
            key: {"name": problem_key(spec.part, design, spec.fidelity, spec.options), "design": design}
            for key, design in zip(keys, designs, strict=True)
            if not (key in runner.runs and runner.runs[key].good) and runner.accepts(key, design, spec.fidelity)
        }
        pool = ThreadPoolExecutor(workers)  # the work is gmsh's, in processes of its own
        try:
            with show_progress(
                f"{spec.part.name}, export", len(set(keys)) - len(todo), len(set(keys)), progress
            ) as add:
                written = pool.map(lambda case: _export(spec, runner, case["name"], case["design"]), todo.values())
                for key, result in zip(list(todo), written, strict=True):
                    add([result])
                    if not result.good:
                        runner.runs[key] = result
                        save_runs(runner.folder, {key: result} if result.status != LOST else {})
                        del todo[key]
        finally:
            pool.shutdown(cancel_futures=True)
        names = [case["name"] for case in todo.values()]
        write_atomically(runner.folder / _EXPORT / "cases.txt", "".join(f"{name}\n" for name in names))
        write_atomically(runner.folder / _EXPORT / "Allrun", _ALLRUN.replace("Allrun.study", _script(spec)))
        (runner.folder / _EXPORT / "Allrun").chmod(0o755)
        write_record(runner.folder / EXPORT_RECORD, {"cases": todo})
        Study(runner.folder, spec, keys, runner.runs).save()
        return [runner.folder / _EXPORT / name for name in names]


def _script(spec: StudySpec) -> str:
    return "Allrun.study" if spec.case else "Allrun"


def _export(spec: StudySpec, runner: Runner, name: str, design: dict[str, Any]) -> Result:
    from ..single.solving import export

    place, draft = runner.folder / _EXPORT / name, runner.scratch / name
    if not place.exists():
        try:
            if spec.case:
                spec.case.write(design, draft)
            else:
                export(spec.part, design, draft, replace(spec.options, mesh_cache=runner.scratch / "meshes"))
        except RuntimeError as error:
            from ...geometry.modelling import MeshError

            if not isinstance(error, MeshError):
                raise
            return failure(spec.part, spec.fidelity, design, "mesh failed", str(error))
        place.parent.mkdir(exist_ok=True)
        draft.rename(place)
    return Result({})


def collect_study(folder: str | Path, *, stop_after: str | None = None, progress: bool = False) -> Study:
    """Store the results of the exported cases that have been solved, and finish the study. It may be repeated."""
    study = open_study(folder)
    record = read_record(study.folder / EXPORT_RECORD)
    if not record:
        raise ValueError(f"{folder} has no exported cases; write them with `boilerlab study FILE -o DIR --export`")
    spec = replace(study.spec, stop_after=match_name(stop_after or study.spec.stop_after, STAGES, "stop_after"))
    with Runner(spec.part, folder, options=spec.options, execution=Execution(keep="all")) as runner:
        runs, renamed, waiting = dict(study.runs), {}, 0
        todo = {key: record["cases"][key] for key in study.keys if key in record["cases"]}
        todo = {key: case for key, case in todo.items() if not (key in runs and runs[key].good)}
        total = len(set(study.keys))
        with show_progress(f"{spec.part.name}, collect", total - len(todo), total, progress) as add:
            for key, exported in todo.items():
                case = study.folder / _EXPORT / exported["name"]
                if not (result := _read(spec, case, exported["design"])):
                    waiting += 1
                    continue
                renamed[key] = run_key(exported["name"], _solved_by(case))
                runs[renamed[key]], record["cases"][renamed[key]] = result, exported
                save_runs(runner.folder, {renamed[key]: result})
                link = case_folder(study.folder, renamed[key])
                with suppress(OSError):  # it is there already, or the file system has no links
                    link.parent.mkdir(exist_ok=True)
                    link.symlink_to(Path("..", _EXPORT, case.name))
                add([result])
        write_record(study.folder / EXPORT_RECORD, record)
        keys = [renamed.get(key, key) for key in study.keys]
        warnings = [f"{waiting} cases are not solved yet; collect again when they are"] if waiting else []
        return finish(Study(study.folder, spec, keys, runs, warnings))


def _read(spec: StudySpec, case: Path, design: dict[str, Any]) -> Result | None:
    """The result of an exported case, or None if it has not been run to its end."""
    from ..single.solving import post

    if error := fatal_error(case):
        result = Result({}, status=error[0], reason=error[1].replace(str(case), f"{_EXPORT}/{case.name}"))
    elif spec.case:
        if not (result_of_own := spec.case.collect(case)):
            return None
        result = result_of_own
    else:
        try:
            result = post(case, spec.options, part=spec.part)
        except ValueError:
            return None
        if result.inputs != design or result.fidelity != spec.fidelity:
            raise ValueError(f"{case} holds another design than was exported there; put each case back in its folder")
        logs = sorted(case.glob("log*"), key=lambda log: log.stat().st_mtime)
        text = logs[-1].read_text(errors="replace") if logs else ""
        if not result.good and logs and not re.search(r"^End\b", text[-2000:], re.MULTILINE):
            return None
        seconds = float([0, *re.findall(r"ExecutionTime = ([\d.]+)", text[-2000:])][-1])
        result = replace(result, cpu_seconds=seconds, solver_seconds=seconds)
    return replace(result, part=spec.part.name, fidelity=spec.fidelity, inputs=design)


def _solved_by(case: Path) -> str:
    """The version in the banner of a case's logs."""
    for log in case.glob("log*"):
        with suppress(OSError), log.open(errors="replace") as file:
            if version := re.search(r"(?:Version: +|OPENFOAM=)v?(?:(\d{4})|(\d{1,2}|dev)\b)", file.read(4000)):
                return f"v{version[1]}" if version[1] else f"org-{version[2]}"
    return "unknown"
