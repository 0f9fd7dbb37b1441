"""A case folder's own files, so that writing the case again never removes anything of the user's.

The folder's marker lists what a run wrote, with a fingerprint of each file. The next run removes those files, leaves
the user's, and refuses to start if the user has edited or solved the case since.
"""

from __future__ import annotations

import json
import os
import re
import shutil
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ..core.files import claim_folder, to_json, write_atomically
from ..core.result import Result

RESULT = "result.json"
PICTURES = "pictures"
_FORMAT = 1
_MARKER = ".boilerlab-case"
_MANIFEST = "boilerlab.json"
_CASE = re.compile(r"\d+|constant|system|processor\d+|Allrun")
_RECORDS = re.compile(r"log\.\w+(Foam|Par)(\.\d+)?|case\.foam|boilerlab\.json|result\.json")


@contextmanager
def fresh_case(folder: Path) -> Iterator[Path]:
    """Hold `folder` for one run. It must be new, empty, or an earlier case as boilerlab left it, which is removed."""
    from filelock import FileLock, Timeout

    claim_folder(folder, _MARKER)
    if not (folder / _MARKER).exists():
        (folder / _MARKER).touch()
    try:
        lock = FileLock(folder / f"{_MARKER}.lock").acquire(timeout=0)
    except Timeout:
        raise ValueError(f"{folder} is in use by another run; wait for it, or name another folder") from None
    with lock:
        _clear(folder)
        others = os.listdir(folder)
        _write_marker(folder, others=others)
        try:
            yield folder
        finally:
            with suppress(OSError):  # without the list, the next run clears up as it does after a kill
                _write_marker(folder, files=_fingerprints(folder, _written(folder, others)))


def adopt(folder: Path, files: Iterable[Path]) -> None:
    """Count `files`, written after the run, as the case's own: they go when the case is replaced."""
    if "files" in (marker := _read_marker(folder)):
        _write_marker(folder, files=marker["files"] | _fingerprints(folder, files))


def _clear(folder: Path) -> None:
    marker = _read_marker(folder)
    if "files" not in marker:  # new, or its run was killed
        for entry in _written(folder, marker.get("others", ())):
            shutil.rmtree(entry) if entry.is_dir() and not entry.is_symlink() else entry.unlink()
        return
    listed, entries = marker["files"], list(folder.iterdir())
    homes = {name.partition("/")[0] for name in listed}
    present = _fingerprints(folder, (entry for entry in entries if entry.name in homes or _CASE.fullmatch(entry.name)))
    ours = [name for name in present if name in listed or _CASE.fullmatch(name.partition("/")[0])]
    for name in ours:
        unchanged = present[name] == listed.get(name) or _same_size(folder, name, listed.get(name))
        if not unchanged and not _RECORDS.fullmatch(name.rpartition("/")[2]):
            raise ValueError(
                f"{folder} has been edited or solved since boilerlab wrote it (see {name}); "
                "name another folder, or delete this one"
            )
    for path in {*(folder / name for name in ours), *(entry for entry in entries if _RECORDS.fullmatch(entry.name))}:
        path.unlink()
    for home in homes:
        for inner, _, _ in os.walk(folder / home, topdown=False):
            with suppress(OSError):  # it holds something of the user's
                os.rmdir(inner)


def _written(folder: Path, others: Iterable[str]) -> list[Path]:
    """The entries that a run has made: those of its case, and the cases inside it."""
    return [
        entry
        for entry in set(folder.iterdir()) - {folder / name for name in others}
        if _CASE.fullmatch(entry.name)
        or _RECORDS.fullmatch(entry.name)
        or any(_MARKER in names or _MANIFEST in names for _, _, names in os.walk(entry))
    ]


def _fingerprints(folder: Path, entries: Iterable[Path]) -> dict[str, str]:
    """The checksum of every file in `entries`, by its path in `folder`. Links are not followed."""
    found = {}
    for entry in sorted(entries):
        name = entry.relative_to(folder).as_posix()
        if entry.is_symlink() or not (entry.is_dir() or entry.is_file()):
            found[name] = "link"
        elif entry.is_dir():
            found |= _fingerprints(folder, entry.iterdir())
        else:
            found[name] = _crc(entry)
    return found


def _crc(path: Path) -> str:
    total = 0
    with path.open("rb") as file:
        while piece := file.read(1 << 20):
            total = zlib.crc32(piece, total)
    return f"{total:08x}"


def _same_size(folder: Path, name: str, listed: object) -> bool:
    """Earlier versions listed only the size of a large file. It counts as unchanged if it is no newer than the list."""
    found = (folder / name).lstat()
    return listed == f"{found.st_size} bytes" and found.st_mtime <= (folder / _MARKER).stat().st_mtime


def _read_marker(folder: Path) -> dict[str, Any]:
    try:
        return dict(json.loads((folder / _MARKER).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _write_marker(folder: Path, **entries: object) -> None:
    (folder / _MARKER).write_text(json.dumps({"format": _FORMAT, **entries}, indent=0))


def save_result(folder: Path, result: Result) -> None:
    write_atomically(folder / RESULT, to_json({"format": _FORMAT, **result.to_dict()}))


def load_result(folder: Path) -> Result | None:
    """What `solve` recorded in `folder`, if anything."""
    if not (folder / RESULT).is_file():
        return None
    try:
        data = json.loads((folder / RESULT).read_bytes())
        if data.pop("format") <= _FORMAT:
            return Result(**data)
    except (ValueError, KeyError, TypeError, AttributeError):
        raise ValueError(f"{folder / RESULT} is damaged; delete it") from None
    raise ValueError(f"{folder / RESULT} is from a newer boilerlab; upgrade to read it")
