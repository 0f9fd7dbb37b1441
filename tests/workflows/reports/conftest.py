import html
import re

import pytest

from boilerlab.workflows.core.component import Component
from boilerlab.workflows.core.parameters import Output, Parameter
from boilerlab.workflows.core.result import Result
from boilerlab.workflows.studies import Study, load_spec, sample_designs
from boilerlab.workflows.studies.products import finish
from boilerlab.workflows.studies.report.sections import write_report


def part_of(parameters, outputs, **others):
    def unused(*arguments):
        raise AssertionError("a report calculates no design")

    return Component("toy", others.pop("summary", "A toy"), parameters, outputs, hand=unused, **others)


def study_of(folder, part, formula, samples, stop_after="model", **keys):
    """A finished study whose results come from `formula`, a function of the design that gives outputs or a Result."""
    spec = load_spec(
        {"part": part, "fidelity": "hand", "samples": samples, "sweep": 0, "stop_after": stop_after} | keys
    )
    runs = {}
    for number, values in enumerate(sample_designs(spec.part, spec.vary, samples, fixed=spec.fixed)):
        design = dict(spec.part.design(values | dict(spec.fixed)))
        found = formula(design)
        fields = vars(found if isinstance(found, Result) else Result(found))
        runs[str(number)] = Result(**fields | {"part": part.name, "fidelity": spec.fidelity, "inputs": design})
    return finish(Study(folder, spec, list(runs), runs))


class Report:
    def __init__(self, study):
        self.study, self.path = study, write_report(study)
        self.html = self.path.read_text(encoding="utf-8")
        self.sections = re.findall(r"<h2>(.*?)</h2>", self.html)

    def text(self, section=""):
        """What a reader sees, with plain spaces."""
        markup = re.search(rf"<h2>{section}</h2>.*?</section>", self.html, re.S)[0] if section else self.html
        markup = re.sub(r"<(script|style).*?</\1>|</?code>", "", markup, flags=re.S)
        return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


@pytest.fixture(scope="session")
def toy():
    return part_of


@pytest.fixture(scope="session")
def report_of(tmp_path_factory):
    return lambda *arguments, **keys: Report(study_of(tmp_path_factory.mktemp("study"), *arguments, **keys))


@pytest.fixture(scope="session")
def read_report():
    return Report


@pytest.fixture(scope="session")
def awkward():
    """Text that a user might type, and that a page or a chart might take for markup."""
    return "</script><i>котёл</i> & $a_b$ {{ 7 }} \"q\" 'r'"


@pytest.fixture(scope="session")
def mixed(report_of, awkward):
    """A report with every kind of input, a temperature, a curve, failures, and awkward text wherever text can be."""
    part = part_of(
        (
            Parameter("width", 0.03, "m", awkward, (0.001, 0.1)),
            Parameter("gas_temperature", 900.0, "K", "", (300, 1500)),
            Parameter("rows", 4, "", "", (1, 20)),
            Parameter("lining", "brick", "", "", choices=("brick", awkward)),
        ),
        (Output("exit_temperature", "K", "", main=True, datum="gas_temperature"), Output(awkward, "W", "", main=True)),
        summary=awkward,
        curves=((Output("place", "m", ""), Output("flux", "W/m²", awkward)),),
    )

    def formula(design):
        if design["rows"] == 8 and design["lining"] == "brick":
            return Result({}, status="crashed", reason=awkward)
        cooling = 0.9 ** (design["rows"] * (design["width"] / 0.03) ** 0.3 * (1 + (design["lining"] == "brick") / 4))
        heat = 90 * (design["gas_temperature"] - 400) * (1 - cooling)
        outputs = {"exit_temperature": 400 + (design["gas_temperature"] - 400) * cooling, awkward: heat}
        return Result(outputs, [awkward], {"place": [0, 1, 2], "flux": [heat, heat / 2, heat / 3]})

    vary = {
        "width": {"min": 0.01, "max": 0.05, "log": True},
        "gas_temperature": [800, 1000],
        "rows": [2, 8],
        "lining": ["brick", awkward],
    }
    return report_of(part, formula, 20, vary=vary)


@pytest.fixture(scope="session")
def sized(report_of):
    """A report with a front, a fixed value, a derived dimension, and a quantity in K that may be a difference."""
    part = part_of(
        (
            Parameter("velocity", 8.0, "m/s", "Of the gas", (2, 15)),
            Parameter("plate_width", 0.035, "m", "Of a plate", (0, 0.07)),
            Parameter("gap", 0.02, "m", "Beside a plate", (0, 0.1)),
            Parameter("pressure", 1e5, "Pa", "Of the gas", (1e4, 1e6)),
            Parameter("rows", 10, "", "Of tubes", (2, 20)),
        ),
        (Output("temperature_swing", "K", "", main=True), Output("draught", "Pa", "", main=True)),
        objectives={"temperature_swing": "max", "draught": "min"},
    )

    def formula(design):
        velocity, width = design["velocity"], design["plate_width"]
        return {"temperature_swing": 150 + 10 * velocity, "draught": velocity**2 + 1e5 * (width - 0.035) ** 2}

    keys = {"fixed": {"pressure": "2 bar"}, "derived": {"gap": "60 mm - plate_width"}}
    return report_of(part, formula, 12, vary={"velocity": [3, 8], "plate_width": [0.02, 0.04]}, **keys)


@pytest.fixture(scope="module")
def tab(chromium):
    """Opens a file at a width, in the one page that all tests of a module share. A script error fails the module."""
    page, errors = chromium.new_page(offline=True), []
    page.set_default_timeout(10_000)
    page.on("pageerror", errors.append)

    def show(path, width=1280):
        page.emulate_media(media="screen")
        page.set_viewport_size({"width": width, "height": 800})
        if not page.goto(path if isinstance(path, str) else path.as_uri()):  # Only what follows the # has changed.
            page.reload()
        return page

    yield show
    assert not errors
