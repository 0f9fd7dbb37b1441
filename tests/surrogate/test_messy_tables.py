"""Each kind of mess that the table reader meets, and what it says about it."""

import datetime

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boilerlab.surrogate import numbers, read_table
from boilerlab.surrogate.tables._table import open_table


@pytest.fixture
def opened(tmp_path):
    def read(content, expect=("v", "q"), **options):
        path = tmp_path / "t"
        if isinstance(content, openpyxl.Workbook):
            content.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return open_table(path, expect=expect, **options)

    return read


def said(table):
    return "\n".join(table.notes)


EXPORTS = {
    "Dakota": "%eval_id interface  v  q \n1  NO_ID  3.5  40 \n2  NO_ID  4  50 \n",
    "Fluent report": '"report-rfile"\n"Iteration" "q etc.."\n("Iteration" "v" "q" "mass flow")\n1 3.5 40 1\n2 4 50 1\n',
    "Fluent plot": '(title "Heat")\n(labels "v" "q")\n\n((xy/key/label "wall")\n3.5\t40\n4\t50\n)\n',
    "COMSOL csv": '% Model,a.mph\n% Date,"Mar 4 2026, 10:00"\n% v (m/s),q (W)\n3.5,40\n4,50\n',
    "COMSOL text": "% Model:  a.mph\n% v (m/s)   Inlet gap (mm)   q (W)\n3.5   1   40\n4   2   50\n",
    "Workbench": "# \n# ,P1 - v [m s^-1],P2 - q [W]\n#\nName,P1,P2\nDP 0,3.5,40\nDP 1,4,50\n",
    "Workbench's table": "Name,P1 - v,P2 - q\nUnits,m s^-1,W\nDP 0,3.5,40\nDP 1,4,50\n",
    "Workbench's log": (
        "# ,P1 - v [m s^-1],P2 - q [W]\nName,P1,P2\nDP 0,3.5,40\n"
        "# 03/04/2026\n# ,P1 - v [m s^-1],P3 - gap [mm],P2 - q [W]\nName,P1,P3,P2\nDP 0,4,7,50\n"
    ),
    "OpenFOAM": "# Region type : patch outlet\n# Faces : 20\n# Time    \tv\tq\n1   \t3.5\t40\n2   \t4\t50\n",
    "a comment with the names": "# q against v here\nrun v q note\na 3.5 40 fine\nb 4 50 not quite settled\n",
    "dates among spaces": "time v q\n2026-01-31 14:00 3.5 40\n2026-01-31 15:00 4 50\n",
    "units among spaces": "v q\n(m/s) (W)\n3,5 40\n4 50\n",
    "Fortran": "v q\n3.5D+00 4.0D+01\n4.0D+00 5.0D+01\n",
    "Markdown": "| v | q |\n|---|---|\n| 3.5 | 40 |\n| 4 | 50 |\n",
    "a title block": "Trials,,\nv,8,\nname,v [m/s],q\na,3.5,40\nb,4,50\nSigned,Petrov,\n",
    "a row commented out": "v,q\n3.5,40\n#9,9\n4,50\n",
    "names with spaces": "name,v,q\nrun 1,3.5,40\nrun 2,4,50\n",
    "units in the cells": "v;q\n3,5 m/s;40 W\n14,4 km/h;0,05 kW\n",
}


@pytest.mark.parametrize("form", EXPORTS)
def test_an_export_is_read_by_the_names_that_the_user_sees(opened, form):
    table = opened(EXPORTS[form])
    assert (table.numbers("v").tolist(), table.numbers("q").tolist()) == ([3.5, 4], [40, 50])


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (
            "# Force\n# Time \t(total_x total_y total_z)\t(p_x p_y p_z)\n1\t(1 7 0)\t(0 0 0)\n2\t(1 8 0)\t(0 0 0)",
            "total_y",
        ),
        ("# Time \tareaAverage(U)\tmax(T)\n1\t(1 7 0)\t300\n2\t(1 8 0)\t300\n", "areaAverage(U)_y"),
        ("# Time forces(pressure viscous)\n1 ((0 0 0) (7 0 0))\n2 ((0 0 0) (8 0 0))\n", "forces_viscous_x"),
        ("# Probe 0 (0 0 0)\n# Probe 1 (1 0 0)\n#  Probe  0  1\n#  Time\n1  5  7\n2  5  8\n", "1"),
        ("# Probe 0 (0 0 0)\n# Time  0\n1  (1 7 0)\n2  (1 8 0)\n", "Probe 0_y"),
    ],
)
def test_openfoams_vectors_and_probes_get_a_column_each(opened, text, name):
    table = opened(text, ["Time", name])
    assert (table.numbers("Time").tolist(), table.numbers(name).tolist()) == ([1, 2], [7, 8])


@pytest.mark.parametrize(
    ("text", "values", "note"),
    [
        ("v;q\n3,5;4.120\n4;950\n", [4120, 950], "4.120 was read as 4120"),
        ("v;q\n3;4.120\n4;3.950\n", [4.12, 3.95], "4.120 was read as 4.12,"),
        ('v,q\n3.5,"4,120"\n4,950\n', [4120, 950], "4,120 was read as 4120"),
        ("v,q\n3,4.120\n4,3.950\n", [4.12, 3.95], ""),
        ("v;q\n3,5;4,120\n4;3,950\n", [4.12, 3.95], ""),
    ],
)
def test_a_guess_about_thousands_is_stated(opened, text, values, note):
    table = opened(text)
    assert table.numbers("q").tolist() == values
    assert note in said(table) and bool(note) == bool(table.notes)


@pytest.mark.parametrize(
    ("rows", "kept"),
    [
        ("a,1,10 b,2,30 c,6,20 Average,3,20 Max,6,30 Min,1,10", "a b c"),
        ("a,1,10 b,2,30 Subtotal,3,40 c,6,20 d,1,1 Итого:,10,61", "a b c d"),
        ("a,1,10 b,2,30 mean,1.5,20 c,6,20 d,4,2 mean,5,11", "a b c d"),
        ("a,1,10 b,2,30 c,6,20 ,9,60", "a b c"),
        ("min,1,10 nominal,2,30 max,6,40", "min nominal max"),
        ("a,2,20 b,3,30 c,4,35 Min,1,10 Max,6,40", "a b c Min Max"),
        ("low,1,10 average,2,20 high,6,40", "low average high"),
    ],
)
def test_a_summary_row_is_told_from_a_design_of_the_same_name(opened, rows, kept):
    table = opened("\n".join(["name,v,q", *rows.split()]))
    assert table.labels("name") == kept.split()
    assert ("as summary rows" in said(table)) == (len(kept.split()) < len(rows.split()))


@pytest.mark.parametrize(
    ("header", "cells", "kept"),
    [
        ("status", ["", "not converged", "timeout", ""], [0, 3]),
        ("Status", ["ok", "Converged in 90 iterations", "done with errors", "running", ""], [0, 1]),
        ("status", ["ok, no errors", "FAILED"], [0]),
        ("статус", ["сошёлся", "не сошёлся"], [0]),
        ("converged", ["1", "0", "TRUE", "no"], [0, 2]),
        ("exit_code", ["0", "137"], [0]),
        ("state", ["running", "stopped"], [0, 1]),
    ],
)
def test_statuses(opened, header, cells, kept):
    table = opened("\n".join([f"v;q;{header}", *(f"{at};1;{cell}" for at, cell in enumerate(cells))]))
    assert table.succeeded().numbers("v").tolist() == kept
    assert (f"{len(cells) - len(kept)} row(s) count as failed" in said(table)) == (len(kept) < len(cells))


@pytest.mark.parametrize(
    ("cells", "left", "note"),
    [
        ("45 -1 52 -1 48 60", 4, "2 rows hold exactly -1 while all others are positive"),
        ("-4 -9999 5 3 8", 4, "exactly -9999 far from all others"),
        ("45 1e30 52 48 60", 4, "exactly 1e+30"),
        ("45 #DIV/0! diverged #ЗНАЧ! 60", 2, "lines 3, 4 and 5: '#DIV/0!', 'diverged'"),
        ("45 0 52 0 48 60", 6, "if that marks a failed run"),
        ("-1 -1 1 3 5 7", 6, ""),
        ("990 999 950 900 970", 5, ""),
    ],
)
def test_marks_of_failure(opened, cells, left, note):
    table = opened("\n".join(["v,q", *(f"1,{cell}" for cell in cells.split())]))
    assert np.isfinite(table.results("q")).sum() == left
    assert note in said(table) and bool(note) == bool(table.notes)


def test_the_sheet_is_named_and_can_be_chosen(opened, tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "old"
    for sheet, value in ((book.active, 1.234), (book.create_sheet("new runs"), 9)):
        sheet.append(["v", "q [%]", "date", "label"])
        sheet.append([value, 0.6, datetime.datetime(2026, 1, 31), "1.10"])
        sheet["B2"].number_format = "0%"
    table = opened(book)
    assert "read the sheet 'old', and not 'new runs'" in said(table)
    assert (table.numbers("v")[0], table.numbers("q", "")[0]) == (1.234, 0.6)
    assert (table.labels("date"), table.labels("label")) == (["2026-01-31"], ["1.10"])
    for chosen in (opened(book, sheet="New Runs"), opened(book, sheet="2"), open_table(tmp_path / "t#new runs")):
        assert (chosen.numbers("v")[0], chosen.notes) == (9, [])
    with pytest.raises(ValueError, match="choose one of 'old', 'new runs'"):
        opened(book, sheet="newest")


@pytest.mark.parametrize(
    ("label", "encoding"), [("Ø 38", "latin1"), ("Größe", "latin1"), ("20 × 30", "latin1"), ("Б", "cp1251")]
)
def test_a_few_special_letters_keep_their_meaning(opened, label, encoding):
    table = opened(f"name,v\n{label},1\n".encode(encoding))
    assert table.labels("name") == [label] and "not UTF-8" in said(table)


@pytest.mark.parametrize(
    "cells",
    [
        ("2026-02-01", "2026-02-13T06:00"),
        ("01.02.2026", "13.02.26 6:00"),
        ("2/1/2026", "2/13/2026 6:00 AM"),
        ("01/02/2026", "13/02/2026 06:00:00"),
        ("1 Feb 2026", "Feb 13, 2026 06:00"),
        ("46054", "46066,25"),
    ],
)
def test_dates(opened, cells):
    table = opened(f"date;v\n{cells[0]};1\n{cells[1]};2\n;3\n")
    assert table.dates("date").tolist() == [datetime.datetime(2026, 2, 1), datetime.datetime(2026, 2, 13, 6), None]


def test_what_is_ambiguous_is_not_guessed(opened):
    with pytest.raises(ValueError, match="line 2: cannot tell the day from the month"):
        opened("date,v\n01/02/2026,1\n01/03/2026,2\n").dates("date")
    with pytest.raises(ValueError, match="two columns give v"):
        opened("v [mm],v [in]\n30,1\n").numbers("v")
    with pytest.raises(ValueError, match="line 3: only some numbers have a unit"):
        opened("v,q\n0.03,1\n35 mm,2\n").numbers("v")
    with pytest.raises(ValueError, match="cannot use the unit 'mmm'"):
        opened("v (mmm),q\n30,1\n").numbers("v", "m")


def test_short_rows_and_doubled_columns_are_reported(opened):
    table = opened("name,v,q,note,note\n#1,5,1,a,b\n# 3 rig,7\n#4,6\n")
    assert table.labels("name") == ["#1"]
    assert "left out lines 3 and 4" in said(table) and "two columns are named 'note'" in said(table)
    assert "left out line 3: there are too few cells" in said(opened("v w q\n1 2 3\n1 3\n2 3 4\n3 4 5\n"))


def test_read_table_keeps_its_notes_and_workbenchs_short_names(tmp_path):
    (tmp_path / "t.csv").write_text(EXPORTS["Workbench"] + "Total,7.5,90\n")
    table = read_table(tmp_path / "t.csv")
    assert numbers(table, "P2").tolist() == [40, 50] and "summary rows" in table.attrs["notes"][0]


PIECES = ["v", "q", "1", "2.5", "1,234", "#", "%", " ", "\t", ",", ";", "\n", "\n", "(", ")", '"', "mm", "Total", "P1"]


@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=40).map("".join), min_size=25, max_size=25))
def test_any_jumble_gives_numbers_or_a_message_that_names_the_file(tmp_path_factory, texts):
    path = tmp_path_factory.getbasetemp() / "jumble.csv"
    for text in texts:
        path.write_text(text)
        try:
            table = open_table(path, expect=["v", "q"])
            assert all(len(table.results(header)) == len(table) > 0 for header in table.succeeded().headers)
        except ValueError as error:
            assert "jumble.csv" in str(error), text
