"""Writing files so that a crash loses nothing, and nothing of the user's is overwritten.

`output_file` and `write_output` are for a file whose name the user chooses, or that the user may edit. They note a
checksum of what they write, and so can tell their own unchanged output from any other file. The note is an extended
attribute of the file. Where the file system has none, or the folder holds the hidden file `LEDGER`, it goes there.
"""

from __future__ import annotations

import errno
import hashlib
import itertools
import json
import math
import os
import sys
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

LEDGER = ".boilerlab-outputs"
_ATTRIBUTE = "user.boilerlab.sha256"
_CLUTTER = {".DS_Store", "Thumbs.db", "desktop.ini", ".gitkeep", "lost+found", LEDGER}


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write one of boilerlab's own records. If this fails, `path` holds what it held before."""
    with _drafting(path) as draft:
        draft.write_bytes(content.encode() if isinstance(content, str) else content)


@contextmanager
def output_file(path: str | Path, warnings: list[str] | None = None) -> Iterator[Path]:
    """Give a draft, with the same suffix as `path`, that becomes `path` if the block ends without an error.

    A file that is already there is renamed, unless it is boilerlab's own unchanged output. A sentence that says so is
    added to `warnings`, or is printed to stderr if no list is given.
    """
    path = Path(path)
    with _drafting(path) as draft:
        yield draft
        if draft != path:
            target, written = path.resolve(), checksum(draft)
            earlier = checksum(target) if target.is_file() else written
            if earlier != written:
                _set_aside(path, earlier, warnings)
            _note(draft, target, [written, earlier] if target.exists() else [written])


def write_output(path: str | Path, content: str | bytes, warnings: list[str] | None = None) -> None:
    """Write text, as UTF-8, or bytes through `output_file`.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = Path(folder, "runs.csv").write_text("a week of measurements")
    ...     write_output(Path(folder, "runs.csv"), "predictions", warnings=[])
    ...     Path(folder, "runs.kept-1.csv").read_text()
    'a week of measurements'
    """
    with output_file(path, warnings) as draft:
        draft.write_bytes(content.encode() if isinstance(content, str) else content)


def remove_output(path: Path, warnings: list[str] | None = None) -> None:
    """Delete `path` if it is boilerlab's own unchanged output. Rename any other file, as `output_file` does."""
    if path.is_file() and not path.is_symlink():
        _set_aside(path, checksum(path), warnings)
    path.unlink(missing_ok=True)


def start_ledger(folder: Path, ours: Iterable[str] = ()) -> None:
    """Keep the notes on a folder's outputs inside it, so that they go with a copy. `ours` are outputs already there."""
    files = {name: [checksum(folder / name)] for name in ours}
    write_atomically(folder / LEDGER, json.dumps({"format": 1, "files": files}))


def checksum(path: Path) -> str:
    """The SHA-256 of a file of any size. It is empty for a file that we may not read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except PermissionError:
        return ""


@contextmanager
def _drafting(path: Path) -> Iterator[Path]:
    """A hidden file that replaces `path` after the block. An error names `path`, and not the hidden file."""
    if path.is_char_device() or path.is_fifo():  # such as /dev/stdout, which must not be replaced
        yield path
        return
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, "is a folder; name a file", str(path))
    target = path.resolve()  # a link stays a link
    draft = target.with_name(f".{uuid.uuid4().hex}.part{path.suffix[:20]}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        if error.errno and (not error.filename or ".part" in Path(str(error.filename)).suffixes):
            raise OSError(error.errno, error.strerror, str(path)) from error
        raise
    finally:
        with suppress(OSError):
            draft.unlink()


def _set_aside(path: Path, found: str, warnings: list[str] | None) -> None:
    """Rename the file at `path`, whose checksum is `found`, unless it is empty or ours."""
    target = path.resolve()
    if not target.stat().st_size or (found and found in _noted(target)):
        return
    names = (target.with_name(f"{target.stem}.kept-{number}{target.suffix}") for number in itertools.count(1))
    kept = next(name for name in names if not os.path.lexists(name))
    target.rename(kept)
    shown = kept if path.is_symlink() else path.with_name(kept.name)
    message = f"{path} was there already and may hold your own work, so it is kept as {shown}"
    if warnings is None:
        print(f"warning: {message}", file=sys.stderr)
    else:
        warnings.append(message)


def _note(draft: Path, target: Path, checksums: list[str]) -> None:
    """Note the new checksum before the draft replaces the file, so that a crash leaves neither one unknown."""
    ledger = target.with_name(LEDGER)
    if sys.platform == "linux" and not ledger.exists():
        with suppress(OSError):
            return os.setxattr(draft, _ATTRIBUTE, checksums[0].encode())
    with suppress(OSError):  # without the note, the next run only keeps one file too many
        write_atomically(ledger, json.dumps({"format": 1, "files": _ledger(target.parent) | {target.name: checksums}}))
    return None


def _noted(target: Path) -> list[str]:
    noted = _ledger(target.parent).get(target.name, [])
    if sys.platform == "linux":
        with suppress(OSError, ValueError):
            return [*noted, os.getxattr(target, _ATTRIBUTE).decode()]
    return noted


def _ledger(folder: Path) -> dict[str, list[str]]:
    try:
        return {name: list(each) for name, each in json.loads((folder / LEDGER).read_bytes())["files"].items()}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}


def claim_folder(folder: Path, marker: str) -> Path:
    """Make `folder` if need be. It must be empty, or ours, which the file `marker` in it shows."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file; name a new or empty folder for the output")
    if folder.is_dir() and not (folder / marker).exists() and set(os.listdir(folder)) - _CLUTTER:
        raise ValueError(f"{folder} holds other files; name a new or empty folder for the output")
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def to_json(data: Any, indent: int | None = 2) -> str:
    """Strict JSON: arrays become lists, paths text, and numbers that are not finite ``null``."""
    text = json.dumps(_plain(data), indent=indent, ensure_ascii=False, allow_nan=False)
    return text.encode(errors="backslashreplace").decode()  # a file name that is not UTF-8 becomes escapes


def _plain(data: Any) -> Any:
    if hasattr(data, "tolist"):
        data = data.tolist()
    if hasattr(data, "items"):
        return {str(key): _plain(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_plain(value) for value in data]
    if isinstance(data, float) and not math.isfinite(data):
        return None
    return str(data) if isinstance(data, Path) else data
