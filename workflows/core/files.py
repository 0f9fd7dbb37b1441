"""Writing files so that a crash loses nothing, and nothing of the user's is overwritten."""

from __future__ import annotations

import errno
import json
import math
import os
import uuid
from pathlib import Path
from typing import Any

_CLUTTER = {".DS_Store", "Thumbs.db", "desktop.ini", ".gitkeep", "lost+found"}


def write_atomically(path: Path, content: str | bytes) -> None:
    """Afterwards `path` holds all of `content` or, if this fails, what it held before."""
    data = content.encode() if isinstance(content, str) else content
    if path.is_char_device() or path.is_fifo():  # such as /dev/stdout, which must not be replaced
        path.write_bytes(data)
        return
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, "is a folder; name a file", str(path))
    path = path.resolve()  # a link stays a link
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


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
