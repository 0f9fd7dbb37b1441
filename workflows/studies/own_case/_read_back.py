"""Checking a changed file with OpenFOAM's own reader, foamDictionary, before the case runs."""

from __future__ import annotations

import math
import shutil
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ....cases import logs
from ...core.parameters import Value
from .entries import entry_file, read_entries, same_value, value_of

if TYPE_CHECKING:
    from ....cases.installation import OpenFoam

OVERRIDDEN = " is overridden: "
_PATIENCE_SECONDS = 120


@dataclass(frozen=True)
class Change:
    parameter: str
    file: str
    entry: str
    value: Value


def read_back(original: Path, case: Path, changes: Sequence[Change], openfoam: OpenFoam) -> list[str]:
    """Warn of each value that OpenFOAM reads otherwise than it was written. Raises `ValueError` for a broken file.

    A file that OpenFOAM cannot read before the change either is left to the commands, which may complete it.
    """
    warnings = []
    for file in dict.fromkeys(change.file for change in changes) if openfoam.has("foamDictionary") else ():
        path, in_file = entry_file(case, file), [change for change in changes if change.file == file]
        done = _print(path, case, openfoam)
        if done and not done.returncode:
            warnings += _overridden(case, in_file, done.stdout)
        elif done and _was_readable(entry_file(original, file), path, case, openfoam):
            values = ", ".join(f"{change.parameter} = {change.value}" for change in in_file)
            message = logs.fatal_message((done.stdout + done.stderr).decode(errors="replace"))
            raise ValueError(f"OpenFOAM cannot read {file} with {values}: {message}")
    return warnings


def _print(path: Path, case: Path, openfoam: OpenFoam) -> subprocess.CompletedProcess[bytes] | None:
    """The file as OpenFOAM understands it. None if that takes too long."""
    from ....cases.process import plain_name

    command = [openfoam.program("foamDictionary"), f"./{path.relative_to(case).as_posix().removesuffix('.gz')}"]
    environment = {**openfoam.environment, "PWD": plain_name(case)}
    with suppress(subprocess.TimeoutExpired):
        return subprocess.run(
            command, cwd=case, env=environment, stdin=subprocess.DEVNULL, capture_output=True, timeout=_PATIENCE_SECONDS
        )
    return None


def _was_readable(original: Path, changed: Path, case: Path, openfoam: OpenFoam) -> bool:
    twin = changed.with_name(f"unchanged.study.{changed.name}")  # in the same folder, so that #include works alike
    shutil.copyfile(original, twin)
    try:
        done = _print(twin, case, openfoam)
    finally:
        twin.unlink()
    return bool(done and not done.returncode)


def _overridden(case: Path, changes: Sequence[Change], printed: bytes) -> list[str]:
    from ....postproc._foam_source import Source
    from ._entry_paths import Entries

    warnings, written = [], read_entries(case, changes[0].file)
    macros = [path for path, node in written.paths() if node.kind == "macro"]
    for change in changes:
        steps = change.entry.strip("/").split("/")
        lists = [index for index, step in enumerate(steps) if step.isdecimal()]
        if lists and any(path.split("/")[: lists[0]] == steps[: lists[0]] for path in macros):
            continue  # a macro may stand for several items, and then the positions in its list shift
        with suppress(ValueError):
            found = Entries(Source.of(printed, change.file)).find(change.entry)[0].text
            if not _agrees(value_of(found), change.value):
                warnings.append(
                    f"{change.parameter}{OVERRIDDEN}OpenFOAM reads {change.entry} in {change.file} as {found}; "
                    "vary the later entry or the included file that sets it"
                )
    return warnings


def _agrees(found: Value, wanted: Value) -> bool:
    if isinstance(found, float) and not isinstance(wanted, str):
        return math.isclose(found, wanted, rel_tol=1e-5)  # it prints six figures
    return same_value(found, wanted)
