"""One HTML file that needs nothing else. Whatever text it is given stays text."""

from __future__ import annotations

import base64
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from numbers import Integral, Real
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from ..core.files import write_output
from .chart import Chart
from .quantity import figures

if TYPE_CHECKING:
    from jinja2 import Environment

Tone = Literal["", "good", "warning", "bad"]
_MARK = b'<meta name="generator" content="boilerlab">'
_NUMERIC = re.compile(r"(under |[±+−-] ?)?\d|–$")
_CONTROLS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]")


@dataclass(frozen=True)
class Fact:
    """A headline figure."""

    label: str
    value: str
    detail: str = ""
    tone: Tone = ""


@dataclass(frozen=True)
class Cell:
    """A table's cell with a coloured verdict, a second and quieter line, or a link."""

    text: str
    tone: Tone = ""
    detail: str = ""
    anchor: str = ""
    """The place in this page to which the text links: what follows the ``#``."""


class Page:
    """An HTML page. Each method adds a block to the latest section, unless the block is empty. Backticks mark code.

    >>> page = Page("Trial of 3 May")
    >>> page.text("The gas left at <200 °C.")
    >>> "at &lt;200 °C" in page.html()
    True
    """

    def __init__(self, title: str, subtitle: str = "") -> None:
        self.title, self.subtitle = title, subtitle
        self._sections: list[tuple[str, list[str]]] = [("", [])]

    def section(self, title: str) -> None:
        """Start a section. It is listed in the contents, unless it stays empty."""
        self._sections.append((title, []))

    def heading(self, text: str) -> None:
        self._block("heading", text)

    def text(self, text: str, *, lead: str = "") -> None:
        """A paragraph, which may start with a few words in bold."""
        self._block("text", text, lead=lead)

    def note(self, text: str, tone: Tone = "warning", *, lead: str = "") -> None:
        self._block("note", text, tone=tone, lead=lead)

    def bullets(self, items: Iterable[str]) -> None:
        self._block("bullets", list(items))

    def code(self, text: str) -> None:
        self._block("code", text)

    def facts(self, facts: Iterable[Fact]) -> None:
        self._block("facts", list(facts))

    def table(
        self,
        header: Sequence[str],
        rows: Iterable[Sequence[object]],
        *,
        caption: str = "",
        folded: str = "",
        cards: bool = False,
    ) -> None:
        """Add a table whose cells are text, numbers or `Cell`.

        With `folded`, the table hides behind those words until they are clicked, and is not printed while it hides.
        With `cards`, a phone shows each row as a card, so that no column is off the screen.
        """
        cells = [[_cell(value) for value in row] for row in rows]
        numeric = [
            all(not cell.text or cell.anchor or (_NUMERIC.match(cell.text) and len(cell.text) < 32) for cell in column)
            for column in zip(*cells, strict=True)
        ]
        self._block("table", cells, header=header, numeric=numeric, caption=caption, folded=folded, cards=cards)

    def charts(self, charts: Iterable[Chart]) -> None:
        """Add charts, side by side as far as the screen allows."""
        self._block("charts", list(charts))

    def pictures(self, pictures: Mapping[str, Path]) -> None:
        """Copy PNG files into the page. The keys are their captions."""
        self._block("pictures", {text: base64.b64encode(path.read_bytes()).decode() for text, path in pictures.items()})

    def include(self, template: str, **values: Any) -> None:
        """Add one of this package's templates, filled with `values`."""
        self._sections[-1][1].append(_templates().get_template(template).render(values))

    def html(self) -> str:
        sections = [
            {"title": title, "anchor": re.sub(r"\W+", "-", title.lower()).strip("-"), "blocks": blocks}
            for title, blocks in self._sections
            if blocks
        ]
        page = _templates().get_template("page.html")
        return _CONTROLS.sub("\ufffd", page.render(title=self.title, subtitle=self.subtitle, sections=sections))

    def write(self, path: str | Path) -> Path:
        """Write the page. It replaces an earlier page, keeps one that was edited, and refuses any other file."""
        path = Path(path)
        if path.is_dir() or (path.is_file() and path.stat().st_size and not _is_ours(path)):
            raise ValueError(f"{path} exists and is not a page of boilerlab's; move it, or name another")
        write_output(path, self.html())
        return path

    def _block(self, kind: str, content: object, **options: Any) -> None:
        if content:
            self._sections[-1][1].append(
                getattr(_templates().get_template("blocks.html").module, kind)(content, **options)
            )


def _is_ours(path: Path) -> bool:
    with path.open("rb") as file:
        return _MARK in file.read(500)


def _cell(value: object) -> Cell:
    if isinstance(value, Real) and not isinstance(value, Integral):
        return Cell(figures(float(value)))
    return value if isinstance(value, Cell) else Cell("" if value is None else str(value))


def _prose(text: str) -> str:
    from markupsafe import Markup, escape

    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))


@cache
def _templates() -> Environment:
    import jinja2

    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    templates.filters["prose"] = _prose
    return templates
