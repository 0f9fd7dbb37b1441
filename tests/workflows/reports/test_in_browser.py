"""The study's page and the validation's page, opened as files in real Chromium. All tests share one tab."""

import re
import tomllib
from dataclasses import replace

import pytest

from boilerlab.workflows.core.registry import get_part
from boilerlab.workflows.core.result import Result
from boilerlab.workflows.validation import assess, own_correlation
from boilerlab.workflows.validation.findings_page import write_page

pytestmark = pytest.mark.browser
both_widths = pytest.mark.parametrize("width", [390, 1280])


def words(element):
    return " ".join(element.inner_text().split())


def in_sight(element, width, height=800):
    box = element.bounding_box()
    return box["x"] >= 0 and box["x"] + box["width"] <= width and 0 <= box["y"] <= height - box["height"]


class Explorer:
    def __init__(self, page):
        self.page = page

    def field(self, title):
        return self.page.get_by_label(title, exact=True)

    def set(self, width, celsius, rows, lining):
        self.field("Lining").select_option(label=lining)
        for title, value in {"Width": width, "Gas temperature": celsius, "Rows": rows}.items():
            self.field(title).fill(str(value))

    def read(self, selector, what="element.textContent"):
        self.page.wait_for_selector("#explorer-panel[aria-busy=false]")
        return self.page.locator(selector).evaluate_all(f"elements => elements.map(element => {what})")

    def check(self, model, width, celsius, rows, lining):
        design = {"width": width / 1000, "gas_temperature": celsius + 273.15, "rows": rows, "lining": lining}
        expected = model.predict(design).iloc[0]
        for name, found in zip(model.outputs, self.read(".result", "({...element.dataset})"), strict=True):
            mean, lower, upper = (expected[name + end] for end in ("", "_lower", "_upper"))
            assert float(found["mean"]) == pytest.approx(mean, rel=1e-7)
            assert float(found["lower"]) == pytest.approx(lower, abs=0.01 * (upper - lower))
            assert float(found["upper"]) == pytest.approx(upper, abs=0.01 * (upper - lower))
        shown = self.read(".result output")
        assert shown[0].endswith("°C") and shown[1].endswith("kW")
        assert float(shown[0].split()[0]) == pytest.approx(expected["exit_temperature"] - 273.15, rel=1e-3)
        assert float(shown[1].split()[0]) == pytest.approx(expected[model.outputs[1]] / 1000, rel=1e-3)
        assert ("Out of range" not in self.read("[role=status]")[0]) == expected["in_range"]
        return expected["in_range"]


@pytest.fixture(scope="module")
def mixed_page(tab, mixed):
    return tab(mixed.path)


@pytest.fixture
def explorer(tab, mixed, mixed_page):
    """The page is loaded again only if another test has left it."""
    as_it_was = mixed_page.url == mixed.path.as_uri() and mixed_page.viewport_size["width"] == 1280
    return Explorer(mixed_page if as_it_was else tab(mixed.path))


def test_typed_designs_give_pythons_predictions(explorer, mixed, awkward):
    for design in [(30, 600, 4, "brick"), (12.5, 700, 7, awkward), (45, 540.5, 3, awkward)]:
        explorer.set(*design)
        assert explorer.check(mixed.study.model, *design)


def test_a_slider_moves_the_design_and_warns_past_the_range(explorer, mixed):
    explorer.set(30, 600, 4, "brick")
    explorer.field("Rows slider").press("ArrowRight")
    assert explorer.check(mixed.study.model, 30, 600, 5, "brick")
    explorer.field("Gas temperature slider").press("End")
    celsius = float(explorer.field("Gas temperature").input_value())
    assert celsius > 727
    assert not explorer.check(mixed.study.model, 30, celsius, 5, "brick")
    assert "Gas temperature was studied over 526.9 to 726.9" in explorer.read("[role=status]")[0]


def test_a_decimal_comma_is_read_and_a_non_number_is_marked(explorer, mixed):
    explorer.set("22,5", 600, 4, "brick")
    explorer.field("Rows").press("Enter")
    explorer.field("Rows").fill("4.5")
    assert explorer.field("Rows").get_attribute("aria-invalid") == "true"
    explorer.field("Rows").blur()
    assert explorer.field("Rows").input_value() == "4"
    explorer.check(mixed.study.model, 22.5, 600, 4, "brick")


def test_a_curve_has_its_known_shape(explorer):
    explorer.set(30, 600, 4, "brick")
    first, second, third = explorer.read(".curve .mean", "[...element.points].map(point => point.y)")[0]
    assert (second - first) / (third - second) == pytest.approx((1 - 1 / 2) / (1 / 2 - 1 / 3), rel=0.01)


def test_the_page_asks_for_nothing_but_itself(explorer, mixed):
    requests, messages = [], []
    explorer.page.on("request", lambda request: requests.append(request.url))
    explorer.page.on("console", lambda message: messages.append(message.text))  # where a blocked request would show
    explorer.page.reload()
    explorer.page.get_by_role("button", name="Middle of the ranges").click()
    assert explorer.read(".result output")
    assert [url for url in requests if not url.startswith("data:")] == [mixed.path.as_uri()]
    assert not messages


def test_users_text_stays_text(explorer, awkward):
    assert explorer.page.title() == awkward
    assert explorer.read("h1") == [awkward]
    assert awkward in explorer.read("#failed-runs")[0]
    assert not explorer.read("i")


@pytest.mark.parametrize(("width", "media"), [(360, "screen"), (1280, "screen"), (680, "print")])
def test_nothing_runs_off_a_phone_or_a_sheet(explorer, width, media):
    explorer.page.set_viewport_size({"width": width, "height": 740})
    explorer.page.emulate_media(media=media)
    assert explorer.read("html", "element.scrollWidth") == [width]


def test_awkward_words_survive_copying_and_linking(explorer, tab, mixed, awkward):
    explorer.set(12.5, "973.15 K", 7, awkward)
    expected = {"width": "12.5 mm", "gas_temperature": "700 °C", "rows": 7, "lining": awkward}
    assert tomllib.loads(copied(explorer.page, "Copy the design")) == expected
    tab(copied(explorer.page, "Copy a link to it"))
    explorer.check(mixed.study.model, 12.5, 700, 7, awkward)


def copied(page, button):
    """What the button really put on the clipboard, found by pasting it."""
    page.get_by_role("button", name=button).click()
    page.get_by_text("Copied.").first.wait_for()
    box = page.evaluate_handle("document.body.appendChild(document.createElement('textarea'))").as_element()
    box.press("ControlOrMeta+v")
    return box.evaluate("box => (box.remove(), box.value)")


def swing(explorer):
    """The first output shown. It is 150 K and 10 K for each m/s."""
    return explorer.read(".result output")[0].split()[0]


@both_widths
def test_the_dimensions_to_build_come_first_and_can_be_copied(tab, sized, width):
    page = tab(sized.path, width)
    headline = page.locator(".facts").first
    assert in_sight(headline, width)
    shown = re.fullmatch(r"Velocity (.+) m/s Plate width (.+) mm Gap (.+) mm derived", words(headline))
    velocity, plate, gap = map(float, shown.groups())
    assert (plate, gap) == pytest.approx((35, 25), abs=0.2)
    design = sized.study.part.design(tomllib.loads(copied(page, "Copy this design")))
    expected = {"velocity": velocity, "plate_width": plate / 1e3, "gap": gap / 1e3, "pressure": 2e5, "rows": 10}
    assert dict(design) == pytest.approx(expected, rel=1e-3)
    assert page.evaluate("document.documentElement.scrollWidth") == width


@both_widths
def test_a_design_goes_from_the_front_to_the_explorer_and_on_by_a_link(tab, sized, width):
    explorer = Explorer(tab(sized.path, width))
    row = explorer.page.locator("#pareto-front tbody tr").nth(2)
    listed = row.locator("td").all_inner_texts()
    for _ in range(2):  # the second time, the page's address is that of the link already
        row.get_by_role("link").click()
        explorer.page.wait_for_function("document.getElementById('explorer').getBoundingClientRect().top ** 2 < 1e4")
        assert [swing(explorer), explorer.field("Velocity").input_value()] == [listed[1], listed[3]]
        explorer.field("Velocity").fill("4.25")
    text = copied(explorer.page, "Copy the design")
    design = tomllib.loads(text)
    assert (design["velocity"], design["pressure"]) == ("4.25 m/s", "200 kPa")
    assert design["derived"] == {"gap": "0.06 - plate_width"}
    assert "# temperature_swing = 192.5 K" in text
    tab(copied(explorer.page, "Copy a link to it"), width)
    assert swing(explorer) == "192.5"


def test_a_link_that_does_not_fit_says_so(tab, sized):
    explorer = Explorer(tab(f"{sized.path.as_uri()}#explorer?velocity=-4&plate_width=0.03"))
    assert swing(explorer) == "–"
    tab(f"{sized.path.as_uri()}#explorer?velocity=4&plate_width=0.03&swirl=1")
    assert re.search("another study.*swirl", explorer.read("[role=status]")[0])


@both_widths
def test_the_front_and_the_fixed_values_are_printed(tab, sized, width):
    page = tab(sized.path, width)
    page.emulate_media(media="print")
    assert page.locator("#pareto-front tbody tr:visible").count() >= 10
    assert "Pressure 200 kPa Of the gas Rows 10" in words(page.locator("#ranges"))
    assert not page.locator("button:visible").count()


def test_no_listed_design_of_the_front_is_beaten(tab, sized):
    """Any plate width but 35 mm adds draught and gains nothing. The check is made on the model itself."""
    links = tab(sized.path).locator("#pareto-front tbody a").evaluate_all("links => links.map(link => link.hash)")
    assert len(links) >= 10
    for link in links:
        velocity, plate = map(float, re.findall(r"=([\d.]+)", link))
        plates = [plate, *(0.03 + step / 1e5 for step in range(1000))]
        found = sized.study.model.means({"velocity": [velocity] * len(plates), "plate_width": plates})
        assert found["draught"].iloc[0] < found["draught"].min() * (1 + 1e-4)


@both_widths
def test_the_explorer_answers_only_for_a_whole_and_possible_design(tab, sized, width):
    explorer = Explorer(tab(sized.path, width))
    plate, velocity = explorer.field("Plate width"), explorer.field("Velocity")

    plate.fill("35")
    velocity.fill("5")
    plate.press("End")
    plate.press("Backspace")
    plate.press("Backspace")
    assert swing(explorer) == "–"
    plate.blur()
    assert (plate.input_value(), swing(explorer)) == ("35", "200")
    assert explorer.read(".result output")[1] == "25\u00a0Pa"  # The velocity squared, which only 35 mm gives.

    for pasted, millimetres in (("32 mm", "32"), ("2,5cm", "25"), ("28 мм", "28")):
        plate.fill(pasted)
        plate.blur()
        assert plate.input_value() == millimetres

    assert explorer.read(".result output")[1] == "29.9\u00a0Pa"
    for typed, message in (("−4", "Give 2 to 15 m/s"), ("5 kg", "unit “kg”")):
        velocity.fill(typed)
        assert swing(explorer) == "–"
        alert = explorer.page.get_by_role("alert").first
        assert message in words(alert) and in_sight(alert, width)
        velocity.blur()
        assert (velocity.input_value(), swing(explorer)) == ("5", "200")
        assert message in words(alert)


def lukyanov(design):
    """As printed by Kachan, Lukyanov and Konopatskiy, with the power in kW."""
    length = design["length"]
    return 1 / (1 + 0.043 * (design["power"] / 1e3) ** 0.55 * length**-1.3 * (length / design["diameter"]) ** -0.11)


@pytest.fixture(scope="module")
def verdicts(tmp_path_factory):
    """Made-up runs of the furnace, which Lukyanov misses by 5 % from 1.6 to 1.9 m, and by 12 % elsewhere."""
    furnace = get_part("furnace")
    methods = [each for each in furnace.comparisons() if each.name.startswith(("Lukyanov", "Four zones"))]
    runs = []
    for length in (1.3, 1.4, 1.5, 1.6, 1.8, 1.9, 2.0, 2.1, 2.2):
        design = dict(furnace.design({"length": length}))
        error = -0.12 if length < 1.6 else 0.12 if length > 1.9 else 0.05
        outputs = {"heat_transfer_ratio": lukyanov(design) / (1 + error)}
        runs.append(Result(outputs, part="furnace", fidelity="coarse", inputs=design))
    path = tmp_path_factory.mktemp("verdicts") / "report.html"
    write_page(assess(replace(furnace, comparisons=lambda: methods), runs, band=0.04), path)
    return path, runs


@both_widths
def test_the_validation_opens_with_the_method_to_use_and_keeps_its_verdicts_in_sight(tab, verdicts, width):
    page = tab(verdicts[0], width)
    advice = page.locator(".note").first
    assert re.search(
        r"use Lukyanov.* supported for length from 1.6 to 1.9 m, with an rms error of 5.0 %", words(advice)
    )
    assert in_sight(advice, width)
    own = words(page.locator("h3:has-text('Lukyanov') + .note"))
    assert own.startswith("Supported in part: it holds for length from 1.6 to 1.9 m")
    assert "length from 2 to 2.2 m" in words(page.locator("#verdicts"))
    rights = page.locator("#verdicts td:visible").evaluate_all("all => all.map(td => td.getBoundingClientRect().right)")
    assert page.locator("#verdicts .verdict:visible").count() >= 3 and max(rights) <= width
    assert page.evaluate("document.documentElement.scrollWidth") == width


@both_widths
def test_the_printed_refit_gives_the_quantity_itself_and_its_symbols_are_defined(tab, verdicts, width):
    details = tab(verdicts[0], width).locator("h3:has-text('Lukyanov') + .note + ul")
    assert re.search(r"N is [^.]*power in kW", words(details))
    assert "power is in W" in words(details) and "length is in m" in words(details)
    refit = own_correlation("furnace", details.locator("code").inner_text())
    errors = [refit.predict(run.inputs) / run.outputs[refit.output] - 1 for run in verdicts[1]]
    rms = 100 * (sum(error**2 for error in errors) / len(errors)) ** 0.5
    assert float(re.search(r"It leaves (.+?) % rms", words(details))[1]) == pytest.approx(rms, abs=0.1)
    assert rms < 6  # Before the refit it is 10 %.
