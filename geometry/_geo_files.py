"""A user's ``.geo`` file, with the files that it includes or merges, held in memory.

A study so meshes what it read at its start, on any machine, whatever happens to the files later.
"""

from __future__ import annotations

import codecs
import glob
import hashlib
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ._geo_text import included, strings, without_commands

_FORMAT = re.compile(r"%[\d.]*[a-z]")


@dataclass(frozen=True)
class GeoFiles:
    digest: str
    """Of the contents of all the files. It does not depend on the folder that holds them."""
    scripts: dict[Path, str] = field(repr=False, compare=False)
    """The text of each script. The first is the one that the user named."""
    data: dict[Path, bytes] = field(repr=False, compare=False)
    """The other files, such as STEP files."""

    @property
    def main(self) -> Path:
        return next(iter(self.scripts))

    def copy(self, folder: Path, edit: Callable[[str], str]) -> Path:
        """Write all files below `folder`, in the same tree, with `edit` applied to the scripts. Returns the first."""

        def inside(path: Path) -> Path:
            target = folder / path.relative_to(path.anchor)
            target.parent.mkdir(parents=True, exist_ok=True)
            return target

        for path, content in self.data.items():
            inside(path).write_bytes(content)
        for path, text in self.scripts.items():
            for name in set(strings(text)):
                if os.path.isabs(name) and (named := Path(os.path.normpath(name))) in self.scripts | self.data:
                    text = text.replace(f'"{name}"', f'"{inside(named).as_posix()}"')
            inside(path).write_text(edit(text) + "\n", encoding="utf-8")  # gmsh may skip a last line without an end.
        return inside(self.main)


def read_geo(path: Path) -> GeoFiles:
    """Read the script at the absolute `path`, and every file that a quoted text in it names."""
    scripts: dict[Path, str] = {}
    data: dict[Path, bytes] = {}

    def add(script: Path) -> None:
        scripts[script] = text = without_commands(_decode(script.read_bytes()))
        for name in strings(text):
            for found in _files_named(name, script.parent):
                if found in scripts or found in data:
                    continue
                if found.suffix.lower() in (".geo", ".geo_unrolled") or name in included(text):
                    add(found)
                else:
                    data[found] = found.read_bytes()

    add(path)
    digest = hashlib.sha256()
    for content in (*(text.encode() for text in scripts.values()), *data.values()):
        digest.update(hashlib.sha256(content).digest())
    return GeoFiles(digest.hexdigest()[:24], scripts, data)


def _files_named(name: str, folder: Path) -> Iterator[Path]:
    """The file of that name; or, for a pattern of Sprintf such as ``part%g.step``, all that fit it."""
    for relative in dict.fromkeys((name, name.lstrip("/"))):  # The second may follow CurrentDirectory.
        pattern = glob.escape(relative)
        if Path(relative).suffix and not _FORMAT.search(Path(relative).suffix):
            pattern = _FORMAT.sub("*", pattern)
        for found in sorted(glob.glob(pattern, root_dir=folder)):
            if os.path.isfile(folder / found):
                yield Path(os.path.normpath(folder / found))


def _decode(content: bytes) -> str:
    """The text, as editors on any system save it."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = content.decode("utf-16", errors="replace")
    else:
        try:
            text = content.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = content.decode("latin-1")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")
