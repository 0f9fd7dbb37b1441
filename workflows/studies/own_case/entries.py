"""Reading and changing the values in a case's dictionaries and fields. A change touches only the value's characters."""

from __future__ import annotations

import gzip
import re
from pathlib import Path
from typing import TYPE_CHECKING

from ...core.parameters import Value
from ._copying import content_digest as content_digest
from ._copying import copy_case as copy_case
from ._copying import inside as inside
from ._copying import time_folders as time_folders

if TYPE_CHECKING:
    from ._entry_paths import Entries

WORD = re.compile(r"[A-Za-z_][\w.:+-]*", re.ASCII)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_SWITCHES = (("false", "true"), ("no", "yes"), ("off", "on"))


def get_entry(case: Path, file: str, entry: str, *, placeholder: bool = False) -> Value:
    """The number, word or switch at `entry`, a path such as ``boundaryField/inlet/value/0``.

    A macro such as ``$speed`` is refused, unless it may be a `placeholder`.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as case:
    ...     _ = Path(case, "U").write_text("internalField uniform (2.5 0 0);")
    ...     get_entry(Path(case), "U", "internalField/0")
    2.5
    """
    found = read_entries(case, file).find(entry)[0]
    if found.kind == "macro" and not placeholder:
        raise ValueError(
            f"{entry} in {file} is {' '.join(found.text.split())[:60]}; name the entry that defines it, "
            "or give a `default` to have it replaced here"
        )
    return value_of(found.text)


def set_entry(case: Path, file: str, entry: str, new: Value) -> None:
    """Put `new` in place of the value at `entry`. Every other byte of the file stays as it is."""
    path, changed = entry_file(case, file), with_value(read_entries(case, file), entry, new).source.data
    path.write_bytes(gzip.compress(changed, mtime=0) if path.suffix == ".gz" else changed)


def with_value(entries: Entries, entry: str, new: Value) -> Entries:
    """The file with one value changed. It is read again, to see that the path now gives `new`."""
    from ....postproc._foam_source import Source
    from ._entry_paths import Entries

    data, name = entries.source.data, entries.source.name
    if isinstance(new, str) and not WORD.fullmatch(new):
        raise ValueError(f"{new!r} is not one OpenFOAM word; use letters, digits and underscores")
    for old in sorted(entries.find(entry), key=lambda node: -node.start):
        if not same_value(value_of(old.text), new):
            # A word runs on into a bracket that follows it directly, and into another word.
            before = b" " if old.text[0] == "{" and data[old.start - 1 : old.start].isalnum() else b""
            after = b" " if data[old.end : old.end + 1] == b"(" else b""
            data = data[: old.start] + before + _written(new, old.text).encode() + after + data[old.end :]
    changed = Entries(Source.of(data, name))
    if not same_value(value_of(changed.find(entry)[0].text), new):
        raise ValueError(
            f"{new} cannot be written at {entry} in {name}; define it in an entry of its own, and vary that"
        )
    return changed


def entry_file(case: Path, file: str) -> Path:
    """The file of that name in the case, which may be compressed."""
    named = inside(case, file)
    path = next((path for path in (named, Path(f"{named}.gz")) if path.is_file()), None)
    if path is None:
        raise ValueError(f"the case has no file {file}; check its name")
    return path


def read_entries(case: Path, file: str) -> Entries:
    from ....postproc._foam_source import Source
    from ._entry_paths import Entries

    return Entries(Source.read(entry_file(case, file), file))


def value_of(text: str) -> Value:
    """The number, switch or word that some characters of a file stand for."""
    text = text.strip('"')
    if _NUMBER.fullmatch(text):
        return float(text)
    return next((text == pair[1] for pair in _SWITCHES if text in pair), text)


def same_value(found: Value, wanted: Value) -> bool:
    wanted = value_of(wanted) if isinstance(wanted, str) else wanted
    return found == wanted and isinstance(found, bool) == isinstance(wanted, bool)


def _written(value: Value, old: str) -> str:
    """`value` in the style of the characters that it replaces. A whole number has no point, so it can be a count."""
    if isinstance(value, bool):
        text = next((pair for pair in _SWITCHES if old.strip('"') in pair), _SWITCHES[0])[value]
    else:
        text = value if isinstance(value, str) else repr(float(value)).removesuffix(".0")
    return f'"{text}"' if old.startswith('"') else text
