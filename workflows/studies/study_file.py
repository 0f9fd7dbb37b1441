"""Reading a study file as people save and type it."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...surrogate.tables.text import read_text
from .spec import StudySpec, parse_spec

_MOST_BYTES = 5_000_000
_TYPOGRAPHY = str.maketrans("“”„«»‘’\xa0\u202f−", '"""""\'\'  -', "\u200b")
_LIST_OF_NUMBERS = re.compile(r"^[^#\n=]+=\s*\[([\d ,+-]+)\]", re.MULTILINE)


def load_spec(study: str | Path | Mapping[str, Any] | StudySpec) -> StudySpec:
    """A study from its file, or from a mapping with the same keys (whose ``part`` may be a `Component`)."""
    if isinstance(study, StudySpec):
        return study
    if isinstance(study, Mapping):
        return parse_spec(study, Path.cwd())
    text = read_text(study, _MOST_BYTES)
    try:
        _refuse_decimal_commas(text)
        return parse_spec(_parse_toml(text), Path(study).absolute().parent)
    except ValueError as error:
        raise ValueError(f"{study}: {error}") from None


def _refuse_decimal_commas(text: str) -> None:
    """TOML would silently read ``[3,5, 8]`` as three values."""
    for match in _LIST_OF_NUMBERS.finditer(text):
        if re.search(r"\d,\d", match[1]) and re.search(r", +[\d+-]", match[1]):
            raise ValueError(f"{match[0].strip()}: write decimals with a point, and a space after each comma")


def _parse_toml(text: str) -> dict[str, Any]:
    """TOML, or what a word processor or a web page has made of it."""
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise ValueError("its brackets are nested too deeply for a study file") from None
    except tomllib.TOMLDecodeError:
        text = re.sub(r"(?m)^```\w*$", "", text.translate(_TYPOGRAPHY))
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        number = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(number[1]) - 1] if number else text.rstrip().rpartition("\n")[2]
        raise ValueError(f"{error}: {line.strip()[:100]}; {_remedy(line, str(error))}") from None


def _remedy(line: str, error: str) -> str:
    if "overwrite" in error or "twice" in error:
        return "give each key and each [table] once"
    if "\\" in line:
        return "write a path with forward slashes"
    if re.search(r"=[\s\[]*-?\d+,\d", line):
        return "write decimals with a point"
    return 'write name = value, with words and units in quotes ("35 mm"), and # before a comment'
