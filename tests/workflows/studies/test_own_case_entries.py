"""A value is written into a user's file, and nothing else changes."""

import gzip
import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boilerlab.workflows.studies import load_spec
from boilerlab.workflows.studies.own_case.entries import copy_case, get_entry, set_entry

REGIONS = "regions ( boxToCell { box (0 0 0) (@ 1 1); fieldValues (volScalarFieldValue T 700); } );"
PLACES = [  # @ marks the one place that the path may change
    ("T { inlet { value uniform @; } }", "T/inlet/value"),
    ("p0 uniform @; value uniform 3;", "p0"),
    ("U uniform (1 @ 0); // not this 3", "U/1"),
    ("U uniform ($x @ 0);", "U/1/1"),
    ("nu [0 2 -1 0 0 0 0] @;", "nu"),
    ("nu nu [0 2 -1 0 0 0 0] /* m²/s */ @ ;", "nu"),
    ("length @ [mm];", "length"),
    ("rate constant @;", "rate"),
    ("rate constant (0 0 @);", "rate/1/2"),
    ("rate table ((0 (1 0 0)) (3 (@ 0 0)));", "rate/1/1/1/0"),
    ("value nonuniform List<scalar> 3(1 2 @);", "value/2"),
    (f"value nonuniform List<vector> 150({'(0 0 0)' * 149}(0 @ 0)); x 1;", "value/149/1"),
    ("blocks (hex (0 1 2 3 4 5 6 7) (@ 2 1) simpleGrading (1 1 1));", "blocks/2/0"),
    ("edges (arc 1 3 (@ 0 0));", "edges/3/0"),
    (REGIONS, "regions/0/1/box/1/0"),
    (REGIONS, "regions/0/box/1/0"),
    (REGIONS, "regions/boxToCell/box/1/0"),
    ("drag ((air in oil) { c 3; } (oil in air) { c @; });", "drag/1/1/c"),
    ("drag ((air in oil) { c 3; } (oil in air) { c @; });", "drag/(oil in air)/c"),
    ("actions ({ radius 3; } { radius @; });", "actions/1/radius"),
    ("2 ( in { nFaces 3; } out { nFaces @; } )", "out/nFaces"),
    ('"(U|k)" { tolerance @; }', "(U|k)/tolerance"),
    ("div((nuEff*dev2(T(grad(U))))) Gauss limitedLinear @;", "div((nuEff*dev2(T(grad(U)))))/2"),
    ("x 3; x @;", "x"),
    ("a { x @; y 3; } a { y 3; }", "a/x"),
    ("a { x 3; y 3; } a { x @; }", "a/x"),
    ("x @; #default x 3;", "x"),
    ("#if $on\n x @;\n#else\n x @;\n#endif\n", "x"),
    ("_common { x @; } a { ${_common} } #remove _common", "_common/x"),
    ("\ufeff// é\r\nx\t@;\r\n", "x"),
]
OBSTACLES = [
    "hot #eval{ ($c + 273) / 2 /* } */ };",
    'cold #calc "1 + 2; x 5";',
    "warm ${{ 1 + $a }};",
    'edges #codeStream { code #{ os << "(;"; x 5; #}; };',
    '#include "other"\n',
    "#includeFunc probe(name=a, x=5)\n",
    "#includeFunc graph\n(\n start=(0 0 0)\n)\n",
    "wall { ${held}; $more }",
    "/* x 5; */",
    "// x 5; {\n",
    'note "x 5; } // \\" ";',
    "deep { x 5; }",
    "groups 1(wall);;",
]


@pytest.fixture
def case(tmp_path):
    (tmp_path / "case/system").mkdir(parents=True)
    return tmp_path / "case"


def spec_of(case, text, vary=(1, 2), outputs=None, **keys):
    (case / "system/settings").write_text(text)
    parameters = {"x": {"file": "system/settings", "entry": "x"} | keys}
    table = {"folder": str(case), "command": "true", "parameters": parameters}
    return load_spec({"case": table | {"outputs": outputs or {"y": {"file": "y"}}}, "vary": {"x": list(vary)}})


@pytest.mark.parametrize(("text", "entry"), PLACES, ids=[entry for _, entry in PLACES])
def test_only_the_characters_of_the_value_change(case, text, entry):
    (case / "file").write_bytes(text.replace("@", "3").encode())
    assert get_entry(case, "file", entry) == 3
    set_entry(case, "file", entry, 40.0)
    assert (case / "file").read_bytes() == text.replace("@", "40").encode()


@given(st.permutations([*OBSTACLES, "x uniform @;"]), st.floats(allow_nan=False, allow_infinity=False))
def test_no_construct_elsewhere_hides_an_entry_and_every_digit_is_kept(tmp_path_factory, pieces, number):
    case, (before, after) = tmp_path_factory.getbasetemp(), " ".join(pieces).split("@")
    (case / "file").write_text(f"{before}7.125{after}")
    set_entry(case, "file", "x", number)
    assert float((case / "file").read_text().removeprefix(before).removesuffix(after)) == number


@given(st.lists(st.sampled_from([*'(){};"#$[]/*\n x3', "#{", "#eval", "${", "#if", "List<scalar> ", "200("])))
def test_a_broken_file_gives_a_value_or_a_message(tmp_path_factory, pieces):
    case = tmp_path_factory.getbasetemp()
    (case / "file").write_text("y 1; " + "".join(pieces))
    try:
        assert get_entry(case, "file", "y") == 1
    except ValueError as error:
        assert "in line" in str(error)


def test_a_compressed_binary_field_keeps_its_bytes(case):
    cells = b'});\n"//{' + struct.pack("<d", 300)
    text = (
        b"FoamFile { format binary; } internalField nonuniform List<scalar> 2(" + cells + b"); in { value uniform @; }"
    )
    (case / "T.gz").write_bytes(gzip.compress(text.replace(b"@;", b"1;")))
    set_entry(case, "T", "in/value", 2.5)
    assert gzip.decompress((case / "T.gz").read_bytes()) == text.replace(b"@;", b"2.5;")


def test_switches_and_quoted_words_keep_their_style(case):
    (case / "file").write_text('a on; b no; c "one.stl";')
    for entry, new in (("a", False), ("b", True), ("c", "two.stl")):
        set_entry(case, "file", entry, new)
    assert (case / "file").read_text() == 'a off; b yes; c "two.stl";'


@pytest.mark.parametrize(
    ("text", "entry", "message"),
    [
        (REGIONS, "regions/0", r"for example, regions/0/box/0/0 is 0"),
        ("r (box { x 1; } box { x 2; });", "r/box/x", "r/0/x or r/1/x"),
        ("held { x 1; } wall { $held; }", "wall/x", r"If it comes from \$held"),
        ("x uniform $hot;", "x", "name the entry that defines it"),
        ("x uniform 3;", "x/0", "has no item 0"),
        ("x 1;\na { y 2;", "x", "line 2 is never closed"),
    ],
)
def test_a_path_that_leads_to_no_value_gets_a_remedy(case, text, entry, message):
    (case / "file").write_text(text)
    with pytest.raises(ValueError, match=message):
        get_entry(case, "file", entry)


@pytest.mark.parametrize("placeholder", ["HOT", "@HOT@", "<hot>", "{{ hot }}", "{hot}", "$HOT", "${HOT}", "%hot%"])
def test_a_placeholder_is_replaced_by_a_number(case, tmp_path, placeholder):
    spec = spec_of(case, f"x uniform {placeholder}; y 1;", default=400)
    spec.case.write(spec.part.design({"x": 450.5}), tmp_path / "copy")
    assert (tmp_path / "copy/system/settings").read_text() == "x uniform 450.5; y 1;"


def test_temperature_differences_are_declared(case):
    outputs = {"rise": {"file": "y", "unit": "K", "difference": True}, "y": {"file": "y", "unit": "K", "datum": "x"}}
    spec = spec_of(case, "x 1;", outputs=outputs, unit="K", difference=True)
    assert spec.part.differences == {"x", "rise"}
    assert spec.part.design({"x": "20 degC"})["x"] == pytest.approx(20)
    assert spec.part.outputs[1].datum == "x"
    assert load_spec({"case": spec.case.to_data(), "vary": {"x": [1, 2]}}).case == spec.case
    with pytest.raises(ValueError, match="datum"):
        spec_of(case, "x 1;", outputs={"y": {"file": "y", "datum": "inlet"}})


def test_the_runs_of_a_released_study_are_still_found(case):
    assert spec_of(case, "x 1;").part.revision == 5526940171519396540  # as the release computes it


@pytest.mark.parametrize(
    ("present", "controls", "copied"),
    [
        ("0 4", "", "0"),
        ("0.org 4", "", "0.org"),
        ("0_start 0.5 4", "", "0_start"),
        ("initial 4", "", "initial"),
        ("100 200", "", "100"),
        ("-180 0 20", "", "-180"),
        ("0 100 200", "startFrom startTime; startTime 100;", "0 100"),
        ("0 processors2_0-1 processor0", "", "0"),
    ],
)
def test_old_results_are_not_copied(case, tmp_path, present, controls, copied):
    (case / "system/controlDict").write_text(controls)
    for name in present.split():
        (case / name).mkdir()
        (case / name / "T").write_text("FoamFile { class volScalarField; }")
    copy_case(case, tmp_path / "copy")
    assert {path.parent.name for path in (tmp_path / "copy").glob("*/T")} == set(copied.split())


def test_a_parameter_in_an_old_result_is_refused(case):
    for name in ("0", "4"):
        (case / name).mkdir()
        (case / name / "T").write_text("x 1;")
    with pytest.raises(ValueError, match="is not copied"):
        spec_of(case, "", file="4/T")
