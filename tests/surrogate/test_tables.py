import csv

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boilerlab.surrogate import numbers, read_table, read_text, write_table
from boilerlab.surrogate.tables import reading
from boilerlab.surrogate.tables.cells import parse_number

CLEAN = "Скорость,width,heat\n3.5,0.02,1234.5\n4.25,0.025,2345.678\n5.125,0.03,-4.5\n"
COLUMNS = {"скорость": [3.5, 4.25, 5.125], "width": [0.02, 0.025, 0.03], "heat": [1234.5, 2345.678, -4.5]}
RUSSIAN = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "clean": CLEAN.encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "Windows-1251 with decimal commas": RUSSIAN.replace("\n", "\r\n").encode("cp1251"),
    "UTF-16 with tabs": RUSSIAN.replace(";", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "a title": f"Опыт 3, котёл 2;;\n;;\n{RUSSIAN}".encode(),
    "a declared separator": f"sep=;\n{RUSSIAN}".encode(),
    "blank rows": CLEAN.replace("\n", "\n,,\n\n").encode(),
    "stray spaces and capitals": CLEAN.upper().replace(",", " , ").encode(),
    "grouped thousands": RUSSIAN.replace("1234", "1\xa0234").replace("2345", "2\xa0345").encode(),
    "a typeset minus": CLEAN.replace("-", "−").encode(),
    "columns of spaces": ("# " + CLEAN.replace(",", "   ")).encode(),
    "a header repeated": CLEAN.replace("\n4.25", "\nСкорость,width,heat\n4.25").encode(),
}


def columns(path):
    table = read_table(path, expect=COLUMNS)
    return {name: numbers(table, name).tolist() for name in COLUMNS}


@pytest.mark.parametrize("form", SAVED)
def test_a_table_as_people_save_it_reads_as_the_clean_one(tmp_path, form):
    (tmp_path / "t.csv").write_bytes(SAVED[form])
    assert columns(tmp_path / "t.csv") == COLUMNS


def test_the_sheet_and_the_header_of_a_workbook_are_found(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes", 1])
    sheet = book.create_sheet("runs")
    for row in (["Boiler 2"], [], [" Скорость", "Width", "heat"], *zip(*COLUMNS.values(), strict=True)):
        sheet.append(row)
    book.save(tmp_path / "t.xlsx")
    assert columns(tmp_path / "t.xlsx") == COLUMNS


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (CLEAN.split("\n")[0].encode(), "no rows"),
        (CLEAN.replace(".", ",").encode(), "line 2 has 6 cells.*semicolons"),
        (CLEAN.replace("4.25", "about 4").encode(), "line 3: 'about 4' is not a number"),
        (CLEAN.replace("width", "heat").encode(), "two columns are named 'heat'"),
        (CLEAN.replace("width", "widht").encode(), "did you mean widht"),
        ('Скорость,width,heat\n1,2,"1,234"\n'.encode(), "decimals or thousands"),
        (CLEAN.encode() + b"\xe9", "mixes encodings"),
        (b"\xd0\xcf\x11\xe0", "old or password-protected"),
        (b"PK\x03\x04 cut short", "cannot read the workbook"),
    ],
)
def test_a_file_that_cannot_be_read_names_the_cause(tmp_path, content, cause):
    (tmp_path / "t.csv").write_bytes(content)
    with pytest.raises(ValueError, match=cause):
        columns(tmp_path / "t.csv")


def test_files_past_the_limits_are_refused(tmp_path, monkeypatch):
    (tmp_path / "t.csv").write_text("a,b\n" + "1,2\n" * 100)
    with pytest.raises(ValueError, match="larger than the limit"):
        read_text(tmp_path / "t.csv", limit=100)
    monkeypatch.setattr(reading, "MAX_ROWS", 10)
    with pytest.raises(ValueError, match="more than 10 rows"):
        read_table(tmp_path / "t.csv")


@given(st.integers(-(10**12), 10**12), st.sampled_from([",.", ".,", " ,", " .", "'."]), st.integers(1, 4))
def test_numbers_with_any_marks_keep_their_value(whole, marks, decimals):
    value = whole / 10**decimals
    text = f"{value:,.{decimals}f}".translate(str.maketrans(",.", marks))
    assert parse_number(text, marks[1]) == value


@given(st.text('0123456789.,;\t "\n-eж#', max_size=60))
def test_any_text_gives_a_table_or_a_message(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_text(text)
    try:
        assert len(read_table(path))
    except ValueError as error:
        assert "any.csv" in str(error)


def test_text_stays_text_in_a_spreadsheet(tmp_path):
    table = pd.DataFrame({"=note": ["=1+1", "@котёл", "-5"], "value": [-1.5, np.nan, 1 / 3]})
    write_table(table, tmp_path / "t.csv")
    write_table(table, tmp_path / "t.xlsx")
    with (tmp_path / "t.csv").open(encoding="utf-8-sig") as file:
        assert [row[0] for row in csv.reader(file)] == ["'=note", "'=1+1", "'@котёл", "-5"]
    cells = openpyxl.load_workbook(tmp_path / "t.xlsx").active["A"]
    assert [(cell.value, cell.data_type) for cell in cells] == [(text, "s") for text in ["=note", *table["=note"]]]
    for name in ("t.csv", "t.xlsx"):
        np.testing.assert_allclose(numbers(read_table(tmp_path / name), "value"), table["value"], rtol=1e-15)


def test_a_write_that_fails_leaves_the_earlier_file(tmp_path):
    def pieces():
        yield pd.DataFrame({"a": [1]})
        raise OSError("the disk is full")

    (tmp_path / "t.csv").write_text("earlier")
    with pytest.raises(OSError, match="full"):
        write_table(pieces(), tmp_path / "t.csv")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]
