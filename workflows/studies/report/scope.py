"""What was studied: the ranges, what was held, and pictures of one design's fields."""

from __future__ import annotations

import tempfile

from ...batch.space import Range
from ...core.parameters import Parameter
from ...reports.page import Page
from ...reports.quantity import Quantity
from ...reports.wording import listed
from .digest import Digest


def add_geometry(page: Page, digest: Digest) -> None:
    page.section("Ranges" if digest.by_hand else "Geometry and fields")
    varied = [digest.part.parameter(name) for name in digest.inputs]
    page.table(["Varied", "Over", "Meaning"], [_row(digest, each, _range(digest, each.name)) for each in varied])
    derived = [_row(digest, digest.part.parameter(name), f"`{rule}`") for name, rule in digest.rules.derived.items()]
    page.table(["Derived", "As, in SI units", "Meaning"], derived)
    if constraints := [f"`{rule}`" for rule in (*digest.rules.limits, *digest.rules.demands)]:
        page.text(f"{listed(constraints)}.", lead="Constraints, in SI units:")
    values = digest.runs[0].inputs if digest.runs else {}
    held = [
        _row(digest, each, digest.quantity(each.name).text(values[each.name], kelvin=True))
        for each in digest.part.parameters
        if each.name in values and each not in varied and each.name not in digest.rules.derived
    ]
    if digest.spec.fixed:
        page.text(f"The study sets {digest.describe(digest.spec.fixed, digest.spec.fixed)}; the rest are defaults.")
    page.table(["Held", "At", "Meaning"], held)
    if digest.good and not digest.by_hand:
        _add_pictures(page, digest)


def _row(digest: Digest, parameter: Parameter, value: str) -> list[str]:
    return [digest.quantity(parameter.name).title, value, parameter.description]


def _range(digest: Digest, name: str) -> str:
    axis, quantity = digest.spec.vary[name], digest.quantity(name)
    if isinstance(axis, Range):
        return quantity.span(axis.low, axis.high) + (", logarithmically" if axis.log else "")
    return ", ".join(map(quantity.text, axis.values[:20])) + (", …" if len(axis.values) > 20 else "")


def _add_pictures(page: Page, digest: Digest) -> None:
    study, example = digest.study, digest.study.example
    if not example:
        page.note("No solved case was kept whole, so there are no pictures of the fields.", "")
        return
    with tempfile.TemporaryDirectory(prefix="boilerlab-") as scratch:
        try:
            pictures = study.draw(scratch)
        except Exception as error:  # a part's own drawing code may raise anything, and the report is worth more
            remedy = "`boilerlab doctor` checks what drawing needs."
            page.note(f"{error}. {remedy}", lead="The fields could not be drawn:")
            return
        if pictures:
            page.text(f"The fields of the most central run, with {digest.describe(example.inputs)}.")
            page.pictures({Quantity(path.stem).title: path for path in pictures})
