import json
import re
import tomllib

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boilerlab.workflows.core.registry import part_names
from boilerlab.workflows.studies import Levels, Range, load_spec, study_template

CLEAN = """\
# Труба
part = "pipe"
samples = 7

[vary]
velocity = [2.5, 8]
diameter = ["20 mm", "37 mm"]

[fixed]
gas_temperature = "670 °C"
"""


@pytest.fixture
def load(tmp_path):
    def load(content):
        (tmp_path / "study.toml").write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_spec(tmp_path / "study.toml")

    return load


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "\r\n").replace("mm", "мм").encode("cp1251"),
        re.sub('"(.*?)"', r"“\1”", CLEAN).replace(" = ", "\xa0= "),
        re.sub('"(.*?)"', r"‘\1’", CLEAN),
        f"```toml\n{CLEAN}```\n",
        CLEAN.replace("part", "Part").replace("pipe", " PIPE ").replace("[vary]", "[Vary]").replace("gas_t", "Gas-T"),
        CLEAN.replace("2.5", '"2,5"').replace("7\n", '"7"\n'),
    ],
    ids=["clean", "bom", "utf-16", "windows", "word", "single quotes", "fenced", "letter case", "quoted numbers"],
)
def test_a_file_as_people_save_it_reads_like_the_clean_one(load, content):
    spec = load(content)
    assert (spec.part.name, spec.samples, spec.fidelity) == ("pipe", 7, "coarse")
    assert spec.vary == {"velocity": Range(2.5, 8), "diameter": Range(0.02, 0.037)}
    assert spec.fixed == {"gas_temperature": 943.15}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("samples", "sampels", "did you mean samples"),
        ("velocity", "velocty", "did you mean velocity"),
        ("= 7", "= 0", "samples: 0 is out of range"),
        ("= 7", "= 10_000_000", "give 1 to 100000"),
        ("= 7", "= 7.5", "whole number"),
        ("[2.5, 8]", "[2,5, 8]", "decimals with a point"),
        ("[2.5, 8]", "[2,5; 8]", "line 6.*decimals with a point"),
        ("[2.5, 8]", "[8, 2.5]", r"velocity.*\[low, high\]"),
        ("[2.5, 8]", "[2.5, 800]", "velocity: 800 m/s is out of range"),
        ("[2.5, 8]", "[2.5, nan]", "velocity: nan is not a number"),
        ("[2.5, 8]", "4", r"velocity.*\[fixed\]"),
        ('"20 mm"', '"20 kg"', "diameter: cannot use the unit"),
        ('"670 °C"', "670 °C", "line 10.*in quotes"),
        ("[fixed]", "[fixed]\nvelocity = 3", "velocity is both varied and fixed"),
        ("[fixed]", '[fixed]\nfidelity = "fine"', "fidelity.*above the first"),
        ("[fixed]", "[fixed]\ntolerance = 0.01", r"tolerance.*under \[solver\]"),
        ("[fixed]", "[vary]", "once"),
        ("samples = 7", 'outputs = ["nuselt"]', "did you mean nusselt"),
        ("samples = 7", 'maximize = "heat"\nminimize = ["Heat"]', "both maximize and minimize"),
        ("samples = 7", "version = 2", "upgrade"),
        ("[fixed]", '[adaptive]\ntarget_error = 0.1\ncheaper = ["fine"]\n[fixed]', "fine is not cheaper"),
        ('part = "pipe"', "", "part is missing"),
    ],
)
def test_a_mistake_is_named_with_its_remedy(load, old, new, message):
    with pytest.raises(ValueError, match=f"study.toml: .*{message}"):
        load(CLEAN.replace(old, new))


_ANYTHING = st.recursive(
    st.one_of(st.booleans(), st.integers(), st.floats(), st.text(max_size=4), st.sampled_from(["grid", "hand"])),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["velocity", "gas", "min", "max", "values", "tolerance", "folder"]), inner)
    ),
    max_leaves=4,
)


@pytest.mark.parametrize("key", ["part", "samples", "table", "outputs", "vary", "fixed", "solver", "adaptive", "case"])
@given(value=_ANYTHING)
def test_any_value_is_accepted_or_refused_but_never_crashes(key, value):
    study = {"part": "pipe"} | ({} if key == "table" else {"vary": {"length": [1, 2]}}) | {key: value}
    try:
        assert load_spec(study).part.name == "pipe"
    except ValueError as error:
        assert ";" in str(error) or ":" in str(error)


@pytest.mark.parametrize("part", part_names())
def test_a_template_is_valid_as_it_stands_and_with_every_line_switched_on(part):
    text = study_template(part)
    plain = load_spec(tomllib.loads(text))
    full = load_spec(tomllib.loads(re.sub(r"(?m)^# (?=\w+ = |\[)", "", text)))
    assert plain.vary == full.vary
    assert plain.vary.keys() == plain.part.ranges.keys()
    assert full.part.design(full.fixed) == plain.part.design()


def test_init_never_overwrites(cli, tmp_path):
    assert json.loads(cli("init", "pipe", "--json").stdout) == {"file": "study.toml"}
    (tmp_path / "study.toml").write_text("mine")
    assert "exists already" in cli("init", "pipe", code=2).stderr
    assert (tmp_path / "study.toml").read_text() == "mine"


@pytest.mark.parametrize(
    "content",
    [
        "вариант,velocity,diameter\nА,2.5,0.02\nБ,8,0.037\n".encode(),
        "Трубы, март\r\n\r\nвариант;Velocity ;diameter, мм\r\nА;2,5;20\r\n\r\nБ;8;37\r\n".encode("cp1251"),
        "вариант\tvelocity (m/s)\tdiameter [cm]\nА\t2.5\t2\nБ\t8\t37 mm\n".encode("utf-16"),
        "вариант;velocity;diameter\n;m/s;mm\nА;2,5;20\nБ;8;37\n".encode(),
        [["вариант", "velocity", "diameter [mm]"], ["А", 2.5, 20], ["Б", 8, 37]],
    ],
    ids=["clean", "russian excel", "unicode text", "row of units", "xlsx"],
)
def test_a_table_of_designs_as_people_save_it(load, tmp_path, content):
    if isinstance(content, bytes):
        (tmp_path / "designs").write_bytes(content)
    else:
        book = openpyxl.Workbook()
        for row in content:
            book.active.append(row)
        book.save(tmp_path / "designs")
    spec = load('part = "pipe"\ntable = "designs"')
    assert spec.table.rows == ({"velocity": 2.5, "diameter": 0.02}, {"velocity": 8, "diameter": 0.037})
    assert spec.table.labels == {"вариант": ["А", "Б"]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("velocity,diametre\n1,0.02\n", "did you mean diameter"),
        ("velocity,diameter\n1,0.02\n2,\n", "line 3: diameter has no value"),
        ("velocity,diameter\n1,20\n", "line 2: diameter: 20 m is out of range"),
        ("speed,bore\n1,20\n", "no column named after a parameter"),
    ],
)
def test_a_bad_table_names_the_place(load, tmp_path, content, message):
    (tmp_path / "designs.csv").write_text(content)
    with pytest.raises(ValueError, match=message):
        load('part = "pipe"\ntable = "designs.csv"')


def test_objectives_replace_the_parts_and_are_modelled(load):
    spec = load(f'outputs = "nusselt"\nmaximize = "heat"\nminimize = ["pressure_drop"]\n{CLEAN}')
    assert spec.part.objectives == {"heat": "max", "pressure_drop": "min"}
    assert spec.outputs == ("nusselt", "heat", "pressure_drop")


def test_words_and_longer_lists_are_levels(load):
    spec = load('part = "pipe"\n[vary]\ngas = ["air", "flue"]\nvelocity = [1,2,5]\nlength = { values = [1, 2] }')
    assert spec.vary == {"gas": Levels(("air", "flue")), "velocity": Levels((1, 2, 5)), "length": Levels((1, 2))}
