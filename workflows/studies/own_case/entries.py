"""Copying a user's case, and reading and changing its dictionary entries. The original is only ever read."""

from __future__ import annotations

import hashlib
import re
import shutil
import warnings
from collections.abc import Iterator, Mapping
from numbers import Real
from pathlib import Path, PurePosixPath
from typing import Any

from ...batch.store import MARKER
from ...core.parameters import Value

_RESULTS = re.compile(r"log(\..*)?|.*\.(log|foam|OpenFOAM)|postProcessing|processors?\d+|VTK|\..*")
_TIME = re.compile(r"-?\d+(\.\d+)?(e[+-]?\d+)?")


def time_folders(case: Path) -> list[Path]:
    times = [path for path in case.iterdir() if path.is_dir() and _TIME.fullmatch(path.name)]
    return sorted(times, key=lambda path: float(path.name))


def inside(case: Path, name: str) -> Path:
    if PurePosixPath(name).is_absolute() or ".." in PurePosixPath(name).parts:
        raise ValueError(f"{name} lies outside the case; give a path inside it, such as 0/U")
    return case / name


def _input_files(case: Path) -> Iterator[Path]:
    """All but what an earlier solution left, and a study that is kept inside the case."""
    times = time_folders(case)
    later = [time for time in times if float(time.name)] if (case / "0.orig").is_dir() else times[1:]

    def walk(folder: Path, above: tuple[Path, ...]) -> Iterator[Path]:
        for path in sorted(folder.iterdir()):
            if folder == case and (path in later or _RESULTS.fullmatch(path.name)):
                continue
            if path.is_dir() and not (path / MARKER).exists() and path.resolve() not in above:
                yield from walk(path, (*above, path.resolve()))
            elif path.is_file() and not (path.suffix == ".toml" and b"[case" in path.read_bytes()):
                yield path

    return walk(case, (case.resolve(),))


def content_digest(case: Path) -> str:
    total = hashlib.sha256()
    for path in _input_files(case):
        with path.open("rb") as file:
            total.update(bytes(path.relative_to(case)) + b"\0" + hashlib.file_digest(file, "sha256").digest())
    return total.hexdigest()


def copy_case(case: Path, into: Path) -> None:
    """Links are replaced by what they point to, so that no change can reach the original."""
    (into / "constant").mkdir(parents=True, exist_ok=True)
    for path in _input_files(case):
        copy = into / path.relative_to(case)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)
        copy.chmod(path.stat().st_mode & 0o777 | 0o600)


def get_entry(case: Path, file: str, entry: str) -> Value:
    """The number, word or switch at `entry`, a path such as ``boundaryField/inlet/value/0``."""
    _, _, value, indices = _locate(case, file, entry)
    value = getattr(value, "value", value)
    for index in indices:
        if not (_is_list(value) and index.isdigit() and int(index) < len(value)):
            raise ValueError(f"{file} has no {entry}: {_shown(value)} has no item {index}; items count from 0")
        value = value[int(index)]
    if _is_list(value):
        raise ValueError(f"{entry} in {file} is the list {_shown(value)}; add /0, /1, … to choose one item")
    if isinstance(value, str) and value.startswith(("$", "#")):
        raise ValueError(f"{entry} in {file} is {value}; name the entry that defines it")
    if not isinstance(value, str | Real):
        raise ValueError(f"{entry} in {file} is not a number or a word; name an entry inside it")
    return value if isinstance(value, str | bool) else float(value)


def set_entry(case: Path, file: str, entry: str, new: Value) -> None:
    from foamlib import Dimensioned

    dictionary, keys, old, indices = _locate(case, file, entry)
    value = _replaced(getattr(old, "value", old), indices, new)
    with warnings.catch_warnings(action="ignore"):
        dictionary[keys] = Dimensioned(value, old.dimensions, old.name) if isinstance(old, Dimensioned) else value


def _replaced(old: Any, indices: list[str], new: Value) -> Any:
    if not indices:
        return new
    items = old.tolist() if hasattr(old, "tolist") else list(old)
    items[int(indices[0])] = _replaced(items[int(indices[0])], indices[1:], new)
    return tuple(items) if isinstance(old, tuple) else items


def _locate(case: Path, file: str, entry: str) -> tuple[Any, tuple[str, ...], Any, list[str]]:
    """The dictionary, the keywords that lead to a value in it, that value, and the rest of the path."""
    from foamlib import FoamFile

    named = inside(case, file)
    path = next((path for path in (named, named.with_name(f"{named.name}.gz")) if path.is_file()), None)
    if path is None:
        raise ValueError(f"the case has no file {file}; check its name")
    dictionary = FoamFile(path)
    steps = entry.strip("/").split("/")
    try:
        value: Any = dictionary.as_dict()
    except ValueError as error:
        raise ValueError(f"cannot read {file}: {error}") from None
    keys: list[str] = []
    while steps and isinstance(value, Mapping):
        step = steps.pop(0)
        key = next((key for key in (step, f'"{step}"') if key in value), None)
        if key is None:
            known = ", ".join(str(name) for name in value)
            raise ValueError(f"{file} has no {'/'.join([*keys, step])}; there are {known} (separate levels by /)")
        keys, value = [*keys, key], value[key]
    return dictionary, tuple(keys), value, steps


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0


def _shown(value: Any) -> str:
    return str(value.tolist() if hasattr(value, "tolist") else value)[:80]
