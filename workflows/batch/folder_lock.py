"""Holding a study's folder: one process at a time, after clearing up what a killed one left."""

from __future__ import annotations

import shutil
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
from filelock import FileLock, Timeout

from ..core.files import LEDGER, start_ledger
from .store import EXPORT_RECORD, MARKER, MODEL, PLAN, PRODUCTS, RECORD, REPORT, SENSITIVITY, SWEEP

_DRAFTS = "." + "[0-9a-f]" * 32 + ".part*"
_SIGNS = {MODEL: b"boilerlab surrogate", SENSITIVITY: b'"outputs"', SWEEP: b",in_range", REPORT: b"boilerlab"}
"""What shows, near its start, that a file is a product of a version that did not note its outputs."""
WORKER_VARIABLE = "BOILERLAB_WORK"
"""Names a worker. All that the worker starts inherits it, so programs that it leaves behind can be found."""


@contextmanager
def hold_folder(folder: Path) -> Iterator[Path]:
    """Lock `folder`, waiting for any other study in it, and give a scratch folder that no earlier process knows."""
    _claim(folder)
    lock = _lock(folder)
    try:
        lock.acquire(timeout=0.5)
    except Timeout:
        print(f"Another study is running in {folder}; waiting for it to end.", file=sys.stderr, flush=True)
        lock.acquire()
    try:
        _clear(folder)
        if not (folder / LEDGER).exists():
            start_ledger(folder, [name for name, sign in _SIGNS.items() if sign in _start_of(folder / name)])
        scratch = folder / ".work" / uuid.uuid4().hex[:8]
        scratch.mkdir(parents=True)
        yield scratch
    finally:
        _clear(folder)
        lock.release()


def _claim(folder: Path) -> None:
    """A new folder may hold loose files, such as the study's own, if the study will write none of those names."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file; name a new or empty folder for the output")
    folder.mkdir(parents=True, exist_ok=True)
    ours = {*PRODUCTS, RECORD, PLAN, EXPORT_RECORD, ".lock"}
    others = [path.name for path in folder.iterdir() if path.is_dir() or path.name in ours or path.suffix == ".part"]
    if others and not (folder / MARKER).exists():  # in this order, since another study may be starting there
        raise ValueError(f"{folder} is not a study's folder, but holds {min(others)}; name a new or empty one")
    (folder / MARKER).touch()


def _start_of(path: Path) -> bytes:
    with suppress(OSError), path.open("rb") as file:
        return file.read(8000)
    return b""


def is_running(folder: Path) -> bool:
    try:
        with _lock(folder).acquire(timeout=0):
            return False
    except Timeout:
        return True
    except OSError:  # a folder that we may only read
        return False


def end_strays(scratch: Path, worker: str | None = None) -> None:
    """Kill the programs that workers, or one `worker`, started in `scratch`; never a user's shell that looks there."""
    strays = []
    for process in psutil.process_iter():
        with suppress(psutil.Error, OSError):
            mark = Path(process.cwd()).is_relative_to(scratch) and process.environ().get(WORKER_VARIABLE)
            if mark and worker in (mark, None):
                process.kill()
                strays.append(process)
    psutil.wait_procs(strays, timeout=0.2)


def _lock(folder: Path) -> FileLock:
    return FileLock(folder / ".lock")


def _clear(folder: Path) -> None:
    if (folder / ".work").exists():
        end_strays(folder / ".work")
        for scratch in list((folder / ".work").iterdir()):
            with suppress(OSError):  # rename first, so that a worker on another machine never reads half a case
                scratch.rename(scratch.with_name(f"{scratch.name}.old"))
        shutil.rmtree(folder / ".work", ignore_errors=True)
    for draft in [*folder.glob(_DRAFTS), *folder.glob(f"runs/{_DRAFTS}")]:
        draft.unlink(missing_ok=True)
