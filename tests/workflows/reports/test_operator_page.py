import datetime as dt
import re

import pandas as pd
import pytest
from synthetic_logs import heater_log

from boilerlab.workflows.parts.air_heater.charts import chart_page
from boilerlab.workflows.validation._plant.forecasting import forecast

pytestmark = [pytest.mark.browser, pytest.mark.parametrize("width", [390, 1280])]


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    """The page without a log, and that from a log which ends today and whose thermometer reads 5 K high."""
    folder, table = tmp_path_factory.mktemp("charts"), heater_log(0, noise=0.1, offset=5)
    table["date"] += pd.Timestamp(dt.date.today()) - table["date"].max()
    table.to_csv(folder / "log.csv", index=False)
    plain = chart_page({"days": 12}, folder / "plain.html")["page"]
    return {"plain": plain, "log": forecast("air-heater", folder / "log.csv", folder / "log.html").page}


@pytest.mark.parametrize(("which", "full", "part"), [("plain", 161, 155), ("log", 166, 160)])
def test_the_cleaning_temperature_is_on_the_screen_for_each_load(pages, tab, width, which, full, part):
    page = tab(pages[which], width)
    table = page.locator("#when-to-clean-by-load table")
    rows = [re.findall(r"\d+", row)[:2] for row in table.locator("tbody tr").all_inner_texts()]
    assert [int(load) for load, _ in rows] == [100, 90, 80, 70, 60, 50]
    assert (int(rows[0][1]), int(rows[3][1])) == (full, part)
    box = table.bounding_box()
    assert box["x"] + box["width"] <= width
    assert page.evaluate("document.documentElement.scrollWidth") <= width


@pytest.mark.parametrize(("which", "left"), [("plain", 18), ("log", 16)])
def test_the_page_is_dated_marks_today_and_states_its_accuracy(pages, tab, width, which, left):
    page = tab(pages[which], width)
    made = dt.date.fromisoformat(re.search(r"Made on ([\d-]+)", page.inner_text("header"))[1])
    due = dt.date.fromisoformat(re.search(r"\d{4}-\d\d-\d\d", page.inner_text(".facts"))[0])
    assert abs((dt.date.today() - made).days) <= 1
    assert (due - made).days == pytest.approx(left, abs=2)
    marks = page.locator("#the-day-to-clean svg text", has_text="today")
    assert [mark.is_visible() for mark in marks.all()] == [True, True]
    assert re.search(r"\d\sK", page.inner_text("#accuracy"))


@pytest.mark.parametrize("which", ["plain", "log"])
def test_no_two_lines_of_a_chart_differ_only_in_colour(pages, tab, width, which):
    charts = tab(pages[which], width).evaluate(
        """[...document.querySelectorAll('.charts svg')].map(chart => [...chart.querySelectorAll('path[clip-path]')]
            .map(path => getComputedStyle(path))
            .filter(style => style.fill == 'none' && parseFloat(style.strokeWidth) > 0.85 && style.stroke != 'none')
            .map(style => style.strokeDasharray))"""
    )
    assert max(map(len, charts)) == 5  # The metal's chart: clean and fouled at two loads, and the dew point.
    assert all(len(set(dashes)) == len(dashes) > 1 for dashes in charts)
