"""A model as one file of Python or of C."""

from __future__ import annotations

from dataclasses import asdict
from functools import cache, partial
from pathlib import Path
from pprint import pformat
from typing import Any

import jinja2

from .description import Description
from .program import Program, translated

_C_WORDS = {"min": "fmin", "max": "fmax", "abs": "fabs"}


def as_python(program: Program, about: Description) -> str:
    def described(entries: Any) -> str:
        return pformat(
            {each.name: {key: value for key, value in asdict(each).items() if key != "name"} for each in entries},
            width=120,
            sort_dicts=False,
        )

    return render(
        "model.py.jinja",
        program=program,
        about=about,
        inputs=described(about.inputs),
        outputs=described(about.outputs),
        notes=pformat(about.notes, width=120),
    )


def as_c(program: Program, about: Description) -> str:
    return render("model.c.jinja", program=program, about=about)


def render(template: str, **values: Any) -> str:
    return _templates().get_template(template).render(values)


def _indexed(word: str) -> str:
    """Inputs and a table's columns are arrays in both languages."""
    array = {"c": "row", "x": "inputs"}.get(word[0])
    return f"{array}[{word[1:]}]" if array else word


def _c_text(text: str) -> str:
    """A string literal. All but plain characters become octal escapes, so that no text can end it."""
    plain = b" !#$%&'()+,-.:;<=>@[]^_{|}~/"
    return (
        '"'
        + "".join(
            chr(byte) if bytes([byte]).isalnum() or byte in plain else f"\\{byte:03o}"
            for byte in text.encode(errors="replace")
        )
        + '"'
    )


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters |= {
        "c": partial(translated, words=_C_WORDS, other=_indexed),
        "python": partial(translated, words={}, other=_indexed),
        "c_text": _c_text,
    }
    return templates
