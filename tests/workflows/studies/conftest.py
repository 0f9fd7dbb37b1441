import os
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import replace

import psutil
import pytest

from boilerlab.workflows.core.component import Component
from boilerlab.workflows.core.parameters import Output, Parameter
from boilerlab.workflows.core.result import Result
from boilerlab.workflows.studies import run_study

PIPES = """\
part = "pipe"
samples = 3
stop_after = "table"

[vary]
velocity = [0.15, 0.3]
gas_temperature = [320, 350]
"""


def _check_wall(design):
    if design["layers"] * design["thickness"] > 2:
        raise ValueError("thickness: the wall is too thick; use fewer layers")


@pytest.fixture
def calls():
    return []


@pytest.fixture
def wall(calls):
    """A part that costs nothing, Fourier's law for a plane wall, and notes each design in `calls`."""

    def conduct(design):
        calls.append(dict(design))
        conductivity = {"steel": 50, "brick": 1}[design["material"]]
        return Result({"flux": conductivity * design["difference"] / (design["layers"] * design["thickness"])})

    return Component(
        name="wall",
        summary="A plane wall",
        parameters=(
            Parameter("thickness", 0.1, "m", "Of a layer", (0.001, 1)),
            Parameter("difference", 100.0, "K", "Across the wall", (1, 1000)),
            Parameter("layers", 1, "", "Count", (1, 9)),
            Parameter("material", "steel", "", "Of the layers", choices=("steel", "brick")),
        ),
        outputs=(Output("flux", "W/m²", "Heat flux", main=True),),
        check=_check_wall,
        hand=conduct,
    )


@pytest.fixture
def run_wall(wall, tmp_path):
    """Runs a study of `wall` in one folder; keywords are keys of the study file."""

    def run(hand=None, **keys):
        part = replace(wall, hand=hand) if hand else wall
        study = {"part": part, "samples": 16, "vary": {"thickness": [0.1, 0.2]}, "stop_after": "table", "jobs": 1}
        return run_study(study | keys, tmp_path / "study")

    return run


@pytest.fixture
def pipes(tmp_path):
    """The file of a small real study."""
    (tmp_path / "pipes.toml").write_text(PIPES)
    return tmp_path / "pipes.toml"


@pytest.fixture
def endless(tmp_path):
    """The file of a study whose runs are the program `sleep`."""
    (tmp_path / "case/system").mkdir(parents=True)
    (tmp_path / "case/system/settings").write_text("x 1;\n")
    (tmp_path / "endless.toml").write_text(
        '[vary]\nx = [1, 2]\n[case]\nfolder = "case"\ncommand = "sleep 600"\n'
        'parameters.x = { file = "system/settings", entry = "x" }\noutputs.y = { file = "y" }\n'
    )
    return tmp_path / "endless.toml"


@pytest.fixture(scope="session")
def undisturbed(tmp_path_factory):
    """That study, run once from start to end."""
    folder = tmp_path_factory.mktemp("undisturbed")
    (folder / "pipes.toml").write_text(PIPES)
    return run_study(folder / "pipes.toml", folder / "study", jobs=1)


@pytest.fixture
def assert_undisturbed(undisturbed):
    """Checks that a study's results are those of the undisturbed one, within the solver's tolerance."""

    def check(study):
        assert [run.inputs for run in study.results] == [run.inputs for run in undisturbed.results]
        for run, expected in zip(study.results, undisturbed.results, strict=True):
            assert run.good, run.reason
            for name in study.part.main_outputs:
                assert run.outputs[name] == pytest.approx(expected.outputs[name], rel=2e-3)

    return check


class Background:
    """A Python module, running in a session of its own. It hears Ctrl-C even if the tests are a background job."""

    def __init__(self, folder, arguments):
        self.process = subprocess.Popen(
            ["env", "--default-signal=INT", sys.executable, "-m", *map(str, arguments)],
            cwd=folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )
        self._seen = set()

    def descendants(self, name=""):
        found = []
        with suppress(psutil.Error):
            children = psutil.Process(self.process.pid).children(recursive=True)
            self._seen.update(children)
            found = [child for child in children if child.name().startswith(name) and _alive(child)]
        return found

    def survivors(self):
        return [process for process in self._seen if _alive(process)]

    def wait_for(self, condition):
        deadline = time.monotonic() + 300
        while not (found := condition()):
            assert self.process.poll() is None, self.process.stdout.read()
            assert time.monotonic() < deadline
            time.sleep(0.05)
        return found

    def finish(self, code=0):
        output = self.process.communicate(timeout=600)[0]
        assert self.process.returncode == code, output
        assert "Traceback" not in output
        return output

    def kill_all(self):
        if self.process.poll() is None:
            self.descendants()
            self.process.kill()
        for process in self.survivors():
            with suppress(psutil.Error):
                process.kill()
        self.process.wait()


def _alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


@pytest.fixture
def background(tmp_path):
    started = []

    def start(*arguments, module="boilerlab.workflows"):
        started.append(Background(tmp_path, [module, *arguments]))
        return started[-1]

    yield start
    for command in started:
        command.kill_all()
        command.process.stdout.close()


@pytest.fixture
def stored():
    """The identity of each run's file in a study's folder: a run that is repeated gets a new one."""

    def look(folder):
        return {path.name: (os.stat(path).st_mtime_ns, path.read_bytes()) for path in folder.glob("runs/*.json")}

    return look
