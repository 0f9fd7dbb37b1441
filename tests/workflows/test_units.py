import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boilerlab.workflows import Parameter, get_part, part_names
from boilerlab.workflows.core.units import parse_quantity

WIDTH = Parameter("width", 0.03, "m", "", (0, 0.05))
ROWS = Parameter("rows", 6, "", "", (1, 20))


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("35mm", "m", 0.035),
        (" 35\u00a0мм ", "m", 0.035),
        ("35 MM", "m", 0.035),
        ("35 Mm", "m", 0.035),
        ("500 KW", "W", 5e5),
        ("0.5 MW", "W", 5e5),
        ("0,035", "m", 0.035),
        ("2 in", "m", 0.0508),
        ("670degC", "K", 943.15),
        ("670 °C", "K", 943.15),
        ("670 °С", "K", 943.15),
        ("−40 F", "K", 233.15),
        ("18 km/h", "m/s", 5),
        ("3,6 т/ч", "kg/s", 1),
        ("7200 м³/ч", "m3/s", 2),
        ("1 Gcal/h", "W", 1.163e6),
        ("1 Гкал/ч", "W", 1.163e6),
        ("0.5 МПа", "Pa", 5e5),
        ("2 kW/(m2 K)", "W/(m² K)", 2000),
        ("45°", "deg", 45),
        ("1 rad", "deg", 180 / math.pi),
        ("5 %", "", 0.05),
        ("3.6 ton/h", "kg/s", 1),
        ("3.6 TPH", "kg/s", 1),
        ("3600 nm3/h", "m³/s", 1),
        ("3600 Nm³/h", "m³/s", 1),
        ("3600 нм3/ч", "m³/s", 1),
        ("36 MJ/Nm3", "J/m³", 36e6),
        ("50 W/m2K", "W/(m² K)", 50),
        ("50 w/m2-k", "W/(m² K)", 50),
        ("50 W m^-2 C^-1", "W/(m² K)", 50),
        ("50 Вт/(м2·°С)", "W/(m² K)", 50),
        ("1 kcal/m2hC", "W/m2K", 1.163),
        ("3600 kcal/m2 h", "kcal/m2 s", 1),
        ("45 W/mK", "W/(m K)", 45),
        ("2 m2K/kW", "m² K/W", 0.002),
        ("10 mmH2O", "Pa", 98.0665),
        ("10 мм вод. ст.", "Pa", 98.0665),
        ("1 кгс/см2", "Pa", 98066.5),
        ("300 K", "°C", 26.85),
        ("5 Δ°C", "K", 5),
    ],
)
def test_quantities_as_people_type_them(text, unit, value):
    assert parse_quantity(text, unit) == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "unit", "message"),
    [
        ("35 kg", "m", "converts to m"),
        ("5 %", "deg", "converts to deg"),
        ("45 deg", "", "no unit"),
        ("2 barg", "Pa", "converts to Pa"),
        ("100 Nm3/h", "kg/s", "converts to kg/s"),
        ("1,500", "K", "decimals or thousands"),
        ("nan", "m", "not a number"),
        ("1e999", "m", "not a finite"),
        ("", "m", "not a number"),
        ("2 * 3", "m", "cannot use the unit"),
    ],
)
def test_what_is_not_a_quantity_is_refused(text, unit, message):
    with pytest.raises(ValueError, match=message):
        parse_quantity(text, unit)


@given(st.integers(0, 50_000))
def test_millimetres_and_metres_name_exactly_the_same_design(microns):
    assert WIDTH.parse(f"{microns / 1000} mm") == WIDTH.parse(f"{microns / 1e6}") == microns / 1e6


@given(st.text("0123456789.,e-+ mk/^*()°%м", max_size=12) | st.text() | st.floats() | st.integers() | st.none())
def test_any_value_is_either_in_range_or_refused_by_name(raw):
    for parameter in (WIDTH, ROWS):
        try:
            value = parameter.parse(raw)
        except ValueError as error:
            assert str(error).startswith(f"{parameter.name}: ")
        else:
            assert type(value) is type(parameter.default)
            assert parameter.limits[0] <= value <= parameter.limits[1]


@pytest.mark.parametrize(
    ("parameter", "raw", "message"),
    [
        (WIDTH, 35, "35 m is out of range; give 0 to 0.05 m .a bare number is in m"),
        (WIDTH, 0.050001, "0.050001 m is out of range"),
        (WIDTH, True, "not a number"),
        (WIDTH, 10**400, "not a number"),
        (ROWS, "2.5", "not a whole number"),
        (Parameter("model", "a", "", "", choices=("a", "b")), "c", "use a, b"),
    ],
)
def test_a_refusal_gives_the_remedy(parameter, raw, message):
    with pytest.raises(ValueError, match=message):
        parameter.parse(raw)


def test_a_difference_is_declared_and_never_guessed_from_a_name():
    assert Parameter("swing", 1.0, "K", "", difference=True).parse("18 degF") == 10
    assert Parameter("temperature_drop", 1.0, "K", "").parse("250 degC") == 523.15


@pytest.mark.parametrize(
    ("unit", "typed", "ends"),
    [
        ("K", "500:700degC", (773.15, 973.15)),
        ("K", "500 °C..700", (773.15, 973.15)),
        ("K", [300, "600 degC"], (573.15, 873.15)),
        ("K", "500 K:700degC", (500, 973.15)),
        ("K", "500:700", (500, 700)),
        ("m", "20:35mm", (0.02, 0.035)),
        ("m", "0:2mm", (0, 0.002)),
        ("m", "0.02:35mm", (0.02, 0.035)),
        ("m", "20mm:0.035", (0.02, 0.035)),
        ("W", "1:500kW", (1e3, 5e5)),
        ("m/s", "9:36 km/h", (2.5, 10)),
    ],
)
def test_a_unit_written_once_holds_for_both_ends_of_a_range(unit, typed, ends):
    assert Parameter("x", 1.0, unit, "").parse_range(typed) == ends


def test_switches_choices_and_numpy_numbers():
    assert Parameter("radiation", False, "", "").parse(" Yes") is True
    assert Parameter("model", "kOmega", "", "", choices=("kOmega",)).parse("KOMEGA") == "kOmega"
    assert ROWS.parse(np.int64(3)) == ROWS.parse("3.0") == 3


def test_names_are_forgiven_their_case_and_a_slip_gets_a_suggestion():
    pipe = get_part("PIPE")
    assert pipe.design({"Gas Temperature": "100 C"})["gas_temperature"] == 373.15
    with pytest.raises(ValueError, match="did you mean velocity"):
        pipe.design({"velocty": 1})


@pytest.mark.parametrize("name", part_names())
def test_a_parts_declarations_agree_with_each_other(name):
    part = get_part(name)
    assert part.name == name
    assert part.main_outputs
    defaults = {parameter.name: parameter.default for parameter in part.parameters}
    assert len(defaults) == len(part.parameters)
    assert part.design(defaults) == defaults
    for parameter in part.parameters:
        if parameter.numeric and parameter.unit:  # so that a value in another unit can be converted to it
            assert parse_quantity(f"1 {parameter.unit} m/m", parameter.unit) == 1
    for varied, ends in part.ranges.items():
        assert part.parameter(varied).parse(ends[0]) < part.parameter(varied).parse(ends[1])
    assert set(part.objectives) <= set(part.units)
