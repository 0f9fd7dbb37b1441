"""Which files of a user's case are its inputs, and copying them. The original is only ever read."""

from __future__ import annotations

import hashlib
import re
import shutil
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

from ...batch.store import MARKER

TIME = re.compile(r"-?\d+(\.\d+)?(e[+-]?\d+)?")
_RESULTS = re.compile(r"log(\..*)?|.*\.(log|foam|OpenFOAM)|postProcessing|processors?\d+(_\d+-\d+)?|VTK|\..*")


def time_folders(case: Path) -> list[Path]:
    """The folders whose name is a time, the earliest first."""
    times = [path for path in case.iterdir() if TIME.fullmatch(path.name) and path.is_dir()]
    return sorted(times, key=lambda path: float(path.name))


def inside(case: Path, name: str) -> Path:
    """The path `name` within `case`. Raises `ValueError` for one that leads out of it."""
    if PurePosixPath(name).is_absolute() or ".." in PurePosixPath(name).parts:
        raise ValueError(f"{name} lies outside the case; give a path inside it, such as 0/U")
    return case / name


def input_files(case: Path) -> Iterator[Path]:
    """All files, except the results of an earlier solution and a study that is kept inside the case."""

    def walk(folder: Path, above: tuple[Path, ...]) -> Iterator[Path]:
        is_case = folder == case or (folder / "system/controlDict").is_file()
        old = _old_times(folder) if is_case else []
        for path in sorted(folder.iterdir()):
            if is_case and (path in old or _RESULTS.fullmatch(path.name)):
                continue
            if path.is_dir() and not (path / MARKER).exists() and path.resolve() not in above:
                yield from walk(path, (*above, path.resolve()))
            elif path.is_file() and not (path.suffix == ".toml" and b"[case" in path.read_bytes()):
                yield path

    return walk(case, (case.resolve(),))


def content_digest(case: Path) -> str:
    """A fingerprint of the names and contents of the case's input files."""
    total = hashlib.sha256()
    for path in input_files(case):
        with path.open("rb") as file:
            total.update(bytes(path.relative_to(case)) + b"\0" + hashlib.file_digest(file, "sha256").digest())
    return total.hexdigest()


def copy_case(case: Path, into: Path) -> None:
    """Copy the input files. Links are replaced by what they point to, so that no change can reach the original."""
    (into / "constant").mkdir(parents=True, exist_ok=True)
    for path in input_files(case):
        copy = into / path.relative_to(case)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)
        copy.chmod(path.stat().st_mode & 0o777 | 0o600)


def _old_times(case: Path) -> list[Path]:
    """The time folders that an earlier solution left: all but those from which a run starts."""
    times = time_folders(case)
    if not any(float(time.name) for time in times):
        return []
    templates = [
        path for path in case.iterdir() if path.is_dir() and path not in times and _is_template(path, times[0])
    ]
    starts = {0.0} if templates else {float(times[0].name)}
    if (named := _named_start(case)) is not None:
        starts.add(named)
    return [time for time in times if float(time.name) not in starts]


def _is_template(folder: Path, first_time: Path) -> bool:
    """Whether the commands make the start folder from this one, as from ``0.orig``, ``0.org`` or ``initial``."""
    if re.match(r"0(?!\.?\d)", folder.name):
        return True
    if _RESULTS.fullmatch(folder.name) or folder.name in ("constant", "system"):
        return False
    for field in first_time.iterdir():
        with suppress(OSError), (folder / field.name.removesuffix(".gz")).open("rb") as file:
            if re.search(rb"class\s+vol\w+Field", file.read(4000)):
                return float(first_time.name) > 0
    return False


def _named_start(case: Path) -> float | None:
    """The time that ``controlDict`` names as the start, unless it starts from the first or the latest folder."""
    from ....postproc._foam_source import Source
    from ._entry_paths import Entries

    with suppress(OSError, ValueError):
        controls = Entries(Source.read(case / "system/controlDict"))
        if controls.find("startFrom")[0].text == "startTime":
            return float(controls.find("startTime")[0].text)
    return None
