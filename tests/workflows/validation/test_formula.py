import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boilerlab.workflows.core.formula import parse_formula
from boilerlab.workflows.validation import own_correlation

RUN = {"reynolds": 1e5, "prandtl": 1.0, "length": 4.0, "diameter": 0.04}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 + 2*3 - 4/2", 5),
        ("8/4/2 - 3 - 1", -3),
        ("-x^2", -16),
        ("2^3^2", 512),
        ("x^-0.5", 0.5),
        ("x^-2^2", 1 / 256),
        ("2x^0.5 (x + 1)", 20),
        ("0,5 × x**2 · 3 − 1e1", 14),
        ("lg(100) + ln(exp(2)) + sqrt(x) + sin(30)", 6.5),
        ("pi x", 4 * math.pi),
    ],
)
def test_arithmetic(text, value):
    assert parse_formula(text)({"x": 4.0}) == pytest.approx(value)


@pytest.mark.parametrize("text", ["1/(x - 4)", "ln(-x)", "(-x)^0.5", "9^9^9^9"])
def test_where_a_formula_has_no_value_it_gives_nan(text):
    assert math.isnan(parse_formula(text)({"x": 4.0}))


@pytest.mark.parametrize(
    "text",
    [
        "Nu = 0.023 Re^0.8 Pr^0.4",
        "nusselt=0.023*reynolds**0.8*prandtl**0.4",
        "0,023×RE^0,8×pr^0,4 ;",
        "Nu = 0.023 Re^(4/5) (100 diameter/length)",
    ],
)
def test_a_correlation_reads_as_people_write_it(text):
    comparison = own_correlation("pipe", text)
    assert (comparison.output, comparison.predict(RUN)) == ("nusselt", pytest.approx(230))


def test_ranges_and_the_stated_error_follow_the_formula():
    own = own_correlation("pipe", "f = 0.3 Re^-0.25; 3000 < Re <= 1e5; diameter > 20 mm; Pr < 1; ±7 %")
    assert own.output == "friction_factor"
    assert own.ranges == {"reynolds": (3000, 1e5), "diameter": (0.02, math.inf), "prandtl": (-math.inf, 1)}
    assert own.stated_error == pytest.approx(0.07)


def test_a_function_names_its_arguments_after_the_run():
    def colburn(Re, prandtl, factor=0.023):
        return factor * Re**0.8 * prandtl ** (1 / 3)

    own = own_correlation("pipe", colburn, stated_error=0.2)
    assert (own.name, own.predict(RUN), own.stated_error) == ("colburn", pytest.approx(230), 0.2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Nu = ", "at its end"),
        ("Nu = 0.023 Re^", "at its end"),
        ("Nu = (Re", "closing bracket"),
        ("Nu = 2 3", "expected an operator"),
        ("Nu = 1/2 Re", "may mean"),
        ("Nu = Re - 1,000", "decimals or thousands"),
        ("Nu = 0.02 reynold^0.8", "did you mean reynolds"),
        ("Nu = 2 Nu", "uses nusselt to predict"),
        ("velocity = Re", "unknown pipe output"),
        ("Nu = Re; Re = 5", "range or an error"),
        ("Nu = Re; 9 < Re < 5", "is empty"),
        ("Nu = Re; error 15", "like 15 %"),
        ("Nu = Re.real", "cannot read"),
        ("Nu = open('made', 'w')", "cannot read"),
        ("Nu = " + "(" * 100 + "1" + ")" * 100, "fewer levels"),
        ("Nu = " + "1+" * 600 + "1", "under 1000"),
    ],
)
def test_what_is_not_arithmetic_is_refused(text, message):
    with pytest.raises(ValueError, match=f"^correlation: .*{message}"):
        own_correlation("pipe", text)


@given(st.lists(st.sampled_from([*"+-*/^()=;<>,. %", "Re", "Pr", "ln", "2", "0.5", "1e999", "error"]), max_size=12))
def test_any_text_gives_a_number_or_a_value_error(pieces):
    try:
        own = own_correlation("pipe", "".join(pieces))
    except ValueError:
        return
    assert isinstance(own.predict(RUN), float)
