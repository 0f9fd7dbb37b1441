"""Running a user's case by its own commands, and judging the run."""

from __future__ import annotations

import math
import shlex
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ....cases import logs
from ....cases._shell import FIND_OPENFOAM, GUARD_COMMANDS
from ...core.options import SolveOptions
from ...core.result import Result
from ._start import Start
from .outputs import LOG, CaseReader, Reading

SCRIPT = "Allrun.study"
LOG_PATTERNS = ("log*", "*.log", "*/log*", "*/*.log", "logs/*")
_EXIT_CODE = "exit_code.study"
_SCRIPT = """\
#!/bin/sh
# Runs this design with the study's commands.
cd -P "$(dirname "$0")" || exit 1
rm -f {exit_code}
{openfoam}
# OpenFOAM refuses a path with spaces or quotes, so show it another name for such a folder. That name belongs to this
# shell, because /proc/self/cwd would change when a program such as decomposePar changes its folder.
here=$PWD
case $here in *[!A-Za-z0-9_./+-]*) [ ! /proc/$$/cwd -ef . ] || here=/proc/$$/cwd ;; esac
env PWD="$here" bash -e -o pipefail -c {commands} > {log} 2>&1
code=$?
echo $code > {exit_code}
exit $code
"""
_GUARDED = f"trap 'trap - TERM; kill 0' TERM; sh {SCRIPT} & wait $!"
"""The signal that tells this shell of its parent's death must reach the user's programs too."""


def write_script(case: Path, commands: Sequence[str]) -> None:
    """Write the script that runs `commands` in the case, and stops at the first that fails."""
    # A failure before && would not stop `bash -e`.
    lines = "\n".join(f"{command.strip()}\ncode=$?; [ $code = 0 ] || exit $code" for command in commands)
    text = _SCRIPT.format(
        commands=shlex.quote(lines), log=LOG, exit_code=_EXIT_CODE, openfoam=FIND_OPENFOAM + GUARD_COMMANDS
    )
    (case / SCRIPT).write_text(text, encoding="utf-8", newline="\n")
    (case / SCRIPT).chmod(0o755)


def run_case(case: Path, readings: Sequence[Reading], options: SolveOptions) -> Result:
    """Run the case's script, and judge the run."""
    from ....cases._faults import warnings_for_case
    from ....cases.installation import find_openfoam
    from ....cases.process import Process
    from ...batch.folder_lock import WORKER_VARIABLE

    start, openfoam = time.thread_time(), find_openfoam(options.openfoam, foundation=True)
    environment = {WORKER_VARIABLE: "remote", **openfoam.environment, "BOILERLAB_OPENFOAM": openfoam.folder}
    with Process(["sh", "-c", _GUARDED], case, case / "log.script", environment) as process:
        # Commands write to logs of their own, so a sign of life is any file that changes.
        while process.exit_code is None and (not process.hung or _idle_seconds(case) < options.timeout):
            for _ in process.output(options.timeout):
                pass
    if not (case / "log.script").stat().st_size:
        (case / "log.script").unlink()
    if process.hung:
        result = Result({}, status="hung", reason=f"nothing was written for {options.timeout:g} s; see {case / LOG}")
    else:
        result = _judge(case, readings, process.exit_code or 0)
    result = replace(result, warnings=[*result.warnings, *warnings_for_case(openfoam, case)])
    seconds = process.cpu_seconds
    return replace(result, solver_seconds=seconds, cpu_seconds=seconds + time.thread_time() - start)


def read_case(case: Path, readings: Sequence[Reading]) -> Result | None:
    """Judge a case whose script was run elsewhere. None if it has not run to its end."""
    code = (case / _EXIT_CODE).read_text().strip() if (case / _EXIT_CODE).exists() else ""
    return _judge(case, readings, int(code)) if code.isdigit() and not _killed_by(int(code)) else None


def fatal_error(case: Path) -> tuple[str, str] | None:
    """The status and reason that a case's logs give, if a program died. An ``Allrun`` often carries on regardless."""
    for log in _logs(case):
        text = logs._first_error(log) or logs.tail(log)
        if logs.blew_up(text):
            return "diverged", f"the solver blew up; see {log}"
        if message := logs.fatal_message(text) or logs._fault(text):
            return "crashed", f"{message}; see {log}"
    return None


def _logs(case: Path) -> list[Path]:
    """A user's commands may keep logs in subfolders too."""
    patterns = [pattern for pattern in LOG_PATTERNS if "/" not in pattern or (case / SCRIPT).exists()]
    start, found = Start.read(case), {path for pattern in patterns for path in case.glob(pattern)}
    return sorted(path for path in found if path.is_file() and not start.is_old(case, path))


def _failure(case: Path, exit_code: int) -> tuple[str, str] | None:
    """The status and reason of a run whose commands did not all succeed."""
    if name := _killed_by(exit_code):
        return "crashed", f"the command was killed by {name}"
    if error := fatal_error(case):
        return error
    if exit_code:
        log = next((path for path in (case / LOG, case / "log.script") if path.exists()), None)
        last = logs.tail(log).strip().rpartition("\n")[2][:200] if log else ""
        return "crashed", f"the command ended with code {exit_code}: {last}; see {log or case}"
    for log in _logs(case):
        if solver := logs._unfinished_solver(log):
            return "crashed", f"{solver} stopped before its end; see {log}"
    return None


def _judge(case: Path, readings: Sequence[Reading], exit_code: int) -> Result:
    if failure := _failure(case, exit_code):
        return Result({}, status=failure[0], reason=failure[1])
    reader, tails = CaseReader(case), {}
    for reading in readings:
        try:
            tails[reading.name] = reader.tail(reading)
        except (ValueError, KeyError) as problem:
            return Result({}, status="unreadable", reason=f"{reading.name}: {problem}; see {case}")
        if not all(map(math.isfinite, tails[reading.name])):
            return Result({}, status="diverged", reason=f"{reading.name} is not a finite number; see {case / LOG}")
    moved = {name: (max(tail) - min(tail)) / (max(map(abs, tail)) or 1) for name, tail in tails.items() if tail[1:]}
    watched = {reading.name: reading.settle for reading in readings if reading.settle}
    unchecked = ", ".join(name for name in watched if name not in moved)
    warnings = [f"written only once, so not known to have settled: {unchecked}"] if unchecked else []
    for log in _logs(case):
        warnings += [f"{name} was not found, and the commands went on without it" for name in logs._not_found(log)]
    warnings = list(dict.fromkeys([*warnings, *reader.warnings]))
    result = Result({name: tail[-1] for name, tail in tails.items()}, warnings=warnings, iteration_error=moved)
    for name, limit in watched.items():
        if moved.get(name, 0) > limit:
            remedy = "run longer, or raise `settle` (false for a transient case)"
            return replace(result, status="unsettled", reason=f"{name} still moved by {moved[name]:.2%}; {remedy}")
    return result


def _killed_by(exit_code: int) -> str:
    number = -exit_code if exit_code < 0 else exit_code - 128
    return {2: "SIGINT", 9: "SIGKILL", 15: "SIGTERM"}.get(number, "")


def _idle_seconds(case: Path) -> float:
    clock = case / ".clock"  # a file server's time may differ from ours
    try:
        newest = max(path.lstat().st_mtime for path in case.rglob("*") if path != clock)
    except FileNotFoundError:
        return 0.0
    clock.touch()
    return clock.stat().st_mtime - newest
