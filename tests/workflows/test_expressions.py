"""Expressions and constraints with units."""

import math
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boilerlab.workflows.core._expressions import Vocabulary
from boilerlab.workflows.core.formula import parse_formula

UNITS = {"gas": "K", "wall": "K", "drop": "K", "gap": "m", "pitch": "m", "rows": "", "angle": "deg", "loss": "Pa"}
WORDS = Vocabulary(UNITS | {"flow": "kg/s", "flux": "W/m²", "nox": "mg/m³", "mean": None}, {"drop"})


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("drop >= 250 degC", "drop >= 250"),
        ("gas >= 250 °C", "gas >= 523.15"),
        ("drop ≥ 90 degF", "drop >= 50"),
        ("gas >= -10 degC", "gas >= 263.15"),
        ("gas >= wall + 20 degC", "gas >= wall + 20"),
        ("gas - drop <= 100degC", "gas - drop <= 373.15"),
        ("wall <= 80 degC + 0.1 (gas - 80 degC)", "wall <= 353.15 + 0.1 (gas - 353.15)"),
        ("0.3 kPa > loss", "loss <= 300"),
        ("pitch >= 2 gap + 5mm*rows", "pitch >= 2 gap + 0.005*rows"),
        ("gap * pitch <= 20 cm2", "gap * pitch <= 0.002"),
        ("flow / rows <= 360 kg/h", "flow / rows <= 0.1"),
        ("flux <= 5 kW/m2", "flux <= 5000"),
        ("nox <= 0.1 g/m3", "nox <= 100"),
        ("gap * sin(angle + 5 deg) <= 1e-2", "gap * sin(angle + 5) <= 1e-2"),
        ("gap / pitch <= 40 %", "gap / pitch <= 0.4"),
    ],
)
def test_units_are_converted_where_they_stand(typed, plain):
    assert list(map(str, WORDS.inequalities(typed))) == [plain]


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("wall <= 0.5 gas + 20 degC", "give it in K"),
        ("mean <= 300 degC", "give it in K"),
        ("gap <= 5 kg", "converts to m"),
        ("gap * rows <= 2 d * pitch", "not a name"),
        ("rows <= 5 mm", "give no unit"),
        ("1 <= 2", "only numbers"),
        ("gap <= max(1,5, pitch)", "a space after each comma"),
        ("gap <= 1,234 mm", "decimals or thousands"),
    ],
)
def test_what_could_be_misread_is_refused(typed, message):
    with pytest.raises(ValueError, match=message):
        WORDS.inequalities(typed)


def test_rounding_ignores_round_off():
    found = parse_formula("floor(0.3 / x) + 10 ceil(3 x / 0.1) + 100 round(25 x) + 1000 min(x, 1, 2)")
    assert found({"x": 0.1}) == pytest.approx(3 + 30 + 300 + 100)


PIECES = [
    *UNITS,
    "2",
    "0.5",
    "5 mm",
    "20 degC",
    "+",
    "-",
    "*",
    "/",
    "^",
    "(",
    ")",
    ",",
    "max(",
    "sqrt(",
    "<=",
    ">",
    ".",
]


@given(st.lists(st.sampled_from(PIECES), max_size=9).map(" ".join) | st.text(max_size=20))
def test_any_text_is_read_or_refused_with_a_value_error(text):
    with suppress(ValueError):
        for each in WORDS.inequalities(f"gap <= {text}"):
            assert list(map(str, WORDS.inequalities(str(each)))) == [str(each)]


@given(st.floats(-3, 3), st.floats(-3, 3))
def test_arrays_give_what_single_numbers_do(a, b):
    formula = parse_formula("max(sqrt(a), b^2) + floor(b) - ln(abs(b) + 1) cos(40 a) + (a + 1)^1.5")
    one, (many,) = formula({"a": a, "b": b}), formula.over({"a": np.array([a]), "b": b})
    assert one == pytest.approx(many) or (math.isnan(one) and math.isnan(many))
