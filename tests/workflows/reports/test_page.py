import math
import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

from boilerlab.workflows.core.parameters import Output, Parameter
from boilerlab.workflows.core.registry import get_part
from boilerlab.workflows.reports import Cell, Chart, Fact, Page, Quantity, figures, percent
from boilerlab.workflows.reports._temperatures import temperatures


@pytest.mark.parametrize(
    ("name", "unit", "value", "expected"),
    [
        ("temperature_swing", "K", 200, "200 K"),
        ("temperature_drop", "K", 300, "300 K"),
        ("boiling_margin", "K", -12, "−12 K"),
        ("plate_width", "m", 0.035, "35 mm"),
        ("length", "m", 1.68, "1.68 m"),
        ("power", "W", 500e3, "500 kW"),
        ("power", "W", 12e6, "12 MW"),
        ("plate_angle", "deg", 45, "45°"),
        ("reynolds", "", 28_123.4, "28 120"),
        ("heat", "W", math.nan, "–"),
    ],
)
def test_values_read_as_an_engineer_writes_them(name, unit, value, expected):
    assert " ".join(Quantity.of(name, unit, [value]).text(value).split()) == expected


def test_a_difference_of_temperatures_stays_in_kelvin():
    quantity = Quantity.of("exit_temperature", "K", [400, 500], temperature=True)
    assert quantity.difference(2.5) == "2.5\u00a0K"
    assert quantity.text(473.15, kelvin=True) == "200\u00a0°C (473.1\u00a0K)"


def test_only_a_declaration_makes_a_temperature():
    pipe = get_part("pipe")
    assert temperatures(pipe) >= {"gas_temperature", "wall_temperature", "exit_temperature"}
    assert "temperature_drop" not in temperatures(pipe)
    outputs = (Output("temperature_swing", "K", ""), Output("x", "K", "", datum="gas_temperature"))
    assert temperatures(replace(pipe, outputs=outputs)) == {"x", "gas_temperature"}  # a user's, also named pipe
    with_variable = replace(pipe, parameters=(*pipe.parameters, Parameter("approach_temperature", 20.0, "K", "")))
    assert temperatures(with_variable) == temperatures(pipe)


def test_labelled_lines_differ_without_their_colours():
    chart = Chart("")
    for at in range(4):
        chart.line([0, 1], [at, at], f"line {at}", colour="#123456")
    assert len(set(re.findall(r'style="([^"]*#123456[^"]*)"', chart.svg()))) == 4


def test_close_values_get_enough_figures_to_differ():
    quantity = Quantity.of("pressure", "bar", [1.01325, 1.01328])
    assert quantity.number(1.01325) != quantity.number(1.01328)


def test_small_shares_are_not_shown_as_zero():
    assert [percent(share) for share in (0, 1e-7, 0.0213, 1)] == [f"{n}\u00a0%" for n in (0, "under 0.01", 2.1, 100)]
    assert figures(-0.0) == "0"


def test_text_stays_text_in_every_block(awkward):
    page = Page(awkward, awkward)
    page.section(awkward)
    page.heading(awkward)
    page.text(f"`{awkward}`", lead=awkward)
    page.note(awkward, lead=awkward)
    page.bullets([awkward])
    page.code(awkward)
    page.facts([Fact(awkward, awkward, awkward)])
    page.table([awkward], [[awkward], [Cell(awkward, "good", awkward)]], caption=awkward, folded=awkward)
    page.charts([Chart(awkward, awkward, awkward, caption=awkward).line([0, 1], [0, 1], awkward)])
    assert not re.search("<i>|</script>", page.html())


def test_a_chart_keeps_its_labels_as_typed():
    chart = Chart("", "cost in $, or $x^$", "котёл <b>").line([1, 2], [3, 4], "a & b")
    texts = set(ElementTree.fromstring(chart.svg().replace("xlink:", "")).itertext())
    assert {"cost in $, or $x^$", "котёл <b>", "a & b"} <= texts


def test_a_chart_does_not_grow_with_its_points():
    sizes = [len(Chart("").points(*np.random.default_rng(0).random((2, count))).svg()) for count in (1_000, 100_000)]
    assert sizes[1] < 1.05 * sizes[0]


def test_a_page_replaces_only_a_page(tmp_path):
    path = Page("First").write(tmp_path / "page.html")
    assert "Second" in Page("Second").write(path).read_text(encoding="utf-8")
    path.write_text("<html>my notes</html>")
    with pytest.raises(ValueError, match="not a page of boilerlab's"):
        Page("Third").write(path)
    assert path.read_text() == "<html>my notes</html>"
