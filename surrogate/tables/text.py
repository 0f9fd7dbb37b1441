"""Text files as people save them: with or without a byte-order mark, in UTF-8, UTF-16, Windows-1251 or Latin-1."""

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
    """Decode text that is not Unicode, as Cyrillic or as Western."""
    start = data[:200_000]
    partly = start.decode(errors="replace")
    mostly_utf8 = len(re.findall("[^\0-\x7f\ufffd]", partly)) > 2 * partly.count("\ufffd")
    if mostly_utf8 or data.startswith(tuple(mark for mark, _ in _MARKS)):
        raise ValueError("the text is cut short or mixes encodings; save it again as UTF-8")
    western, cyrillic = _evidence(start)
    try:
        return data.decode("cp1251" if cyrillic > western else "cp1252")
    except UnicodeDecodeError:
        raise ValueError("the encoding is not UTF-8, UTF-16, Windows-1251 or Latin-1; save it as UTF-8") from None


def _evidence(start: bytes) -> tuple[int, int]:
    """Count the signs of Western and of Cyrillic text.

    Cyrillic letters come in whole words, or alone as units and as the labels А, Б and В. Accented letters stand among
    plain ones, and the signs for a diameter and for multiplication stand alone.
    """
    alone = rb"(?<![A-Za-z\xc0-\xff])[%s](?![A-Za-z\xc0-\xff])"
    western = rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]|" + alone % rb"\xd7\xd8\xe0\xf8"
    cyrillic = rb"[\xc0-\xff]{2}|" + alone % rb"\xc0-\xc4\xca\xd1\xd2\xec\xf1\xf2\xf7\xb9"
    return len(re.findall(western, start)), len(re.findall(cyrillic, start))


def encoding_doubt(data: bytes) -> list[str]:
    """A note, if the file is not Unicode and has too few special letters to be sure of its encoding."""
    try:
        data.decode(_marked_encoding(data))
    except UnicodeDecodeError:
        western, cyrillic = _evidence(data[:200_000])
        if re.search(rb"[\xc0-\xff]", data) and max(western, cyrillic) < 3 + 3 * min(western, cyrillic):
            name = "Cyrillic (Windows-1251)" if cyrillic > western else "Western (Latin-1)"
            return [f"the text is not UTF-8, and was read as {name}; if letters look wrong, save it as UTF-8"]
    return []


def fold(name: object) -> str:
    """The form in which names are compared: lower case, with one underscore for spaces and hyphens."""
    text = unicodedata.normalize("NFKC", str(name)).casefold()
    return "_".join(re.sub("[-_\u200b\ufeff]", " ", text).split())


def split_sheet(path: str | Path) -> tuple[Path, str | None]:
    """The file and the sheet that ``book.xlsx#Sheet`` names. Any other path names no sheet."""
    path = Path(path)
    for mark in re.finditer("(?<=.)#", "" if path.exists() else path.name):
        if (file := path.with_name(path.name[: mark.start()])).is_file():
            return file, path.name[mark.end() :]
    return path, None
