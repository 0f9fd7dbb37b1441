"""What a copy of a case held before its commands ran. None of that is a result of the run."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from ...batch.store import read_record, write_record
from ._copying import TIME, time_folders

_RECORD = "start.study"
_HOUR_NANOSECONDS = 3600 * 10**9


@dataclass(frozen=True)
class Start:
    times: list[float] = field(default_factory=list)
    files: dict[str, int] = field(default_factory=dict)
    """The date of each copied file that could be taken for a log or an output, in nanoseconds."""

    @classmethod
    def read(cls, case: Path) -> Start:
        record = read_record(case / _RECORD) or {}
        return cls(record.get("times", []), record.get("files", {}))

    def is_old(self, case: Path, path: Path) -> bool:
        """Whether `path` came with the user's case, and the run has not written it."""
        return self.files.get(path.relative_to(case).as_posix()) == path.stat().st_mtime_ns


def record_start(case: Path, patterns: Iterable[str], varied: Iterable[Path]) -> None:
    """Note the time folders, and the files that match `patterns`. Dictionaries and fields may still be read."""
    files = {}
    for path in {path for pattern in patterns for path in case.glob(pattern) if path.is_file()} - set(varied):
        name = path.relative_to(case)
        if name.parts[0] not in ("constant", "system") and not TIME.fullmatch(name.parts[0]):
            earlier = path.stat().st_mtime_ns - _HOUR_NANOSECONDS  # so that a write shows, however coarse the clock is
            os.utime(path, ns=(earlier, earlier))
            files[name.as_posix()] = path.stat().st_mtime_ns
    write_record(case / _RECORD, {"times": [float(time.name) for time in time_folders(case)], "files": files})
