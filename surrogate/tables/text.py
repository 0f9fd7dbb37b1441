"""Text files as people save them: with or without a byte-order mark, in UTF-8, UTF-16 or Windows-1251."""

from __future__ import annotations

import codecs
import re
import unicodedata
from pathlib import Path

MAX_BYTES = 200_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: str | Path, limit: int = MAX_BYTES) -> bytes:
    """The content of a file of at most `limit` bytes."""
    path = Path(path)
    if path.is_dir():
        raise ValueError(f"{path} is a folder; name a file")
    if not path.exists():
        raise ValueError(f"{path} does not exist; check the name")
    if path.stat().st_size <= limit:
        with path.open("rb") as file:
            data = file.read(limit + 1)  # a pipe has no size to check beforehand
        if len(data) <= limit:
            return data
    raise ValueError(f"{path} is larger than the limit of {limit / 1e6:g} MB; split it")


def read_text(path: str | Path, limit: int = MAX_BYTES) -> str:
    """A file's text, with plain line ends. Raises `ValueError` naming the file."""
    data = read_bytes(path, limit)
    try:
        return decode_text(data)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def decode_text(data: bytes) -> str:
    try:
        text = data.decode(_marked_encoding(data))
    except UnicodeDecodeError:
        text = _legacy(data)
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        raise ValueError("this is not a text file; save it as UTF-8 text")
    return re.sub(r"\r+\n|\r", "\n", text)


def _marked_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Digits, spaces and separators have a zero byte in UTF-16, always on the same side.
    start = data[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 10 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _legacy(data: bytes) -> str:
    """Cyrillic letters come in whole words; the accented letters of Windows-1252 sit among plain ones."""
    start = data[:200_000]
    partly = start.decode(errors="replace")
    mostly_utf8 = len(re.findall("[^\0-\x7f\ufffd]", partly)) > 2 * partly.count("\ufffd")
    if mostly_utf8 or data.startswith(tuple(mark for mark, _ in _MARKS)):
        raise ValueError("the text is cut short or mixes encodings; save it again as UTF-8")
    among_plain = len(re.findall(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]", start))
    in_words = len(re.findall(rb"[\xc0-\xff]{2}", start))
    try:
        return data.decode("cp1252" if among_plain > in_words else "cp1251")
    except UnicodeDecodeError:
        raise ValueError("the encoding is not UTF-8, UTF-16 or Windows-1251; save it as UTF-8") from None


def fold(name: object) -> str:
    """A name without its letter case, stray spaces, or the choice between space, hyphen and underscore."""
    text = unicodedata.normalize("NFKC", str(name)).casefold()
    return "_".join(re.sub("[-_\u200b\ufeff]", " ", text).split())


def split_sheet(path: str | Path) -> tuple[Path, str | None]:
    """The file and the sheet that ``book.xlsx#Sheet`` names. Any other path names no sheet."""
    path = Path(path)
    for mark in re.finditer("(?<=.)#", "" if path.exists() else path.name):
        if (file := path.with_name(path.name[: mark.start()])).is_file():
            return file, path.name[mark.end() :]
    return path, None
