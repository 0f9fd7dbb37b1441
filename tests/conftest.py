import os
import shutil
import subprocess
import sys

import pytest
from hypothesis import settings

for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(name, "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def missing(what):
    if os.environ.get("CI"):
        pytest.fail(f"CI needs {what}")
    pytest.skip(f"needs {what}")


def pytest_runtest_setup(item):
    if item.get_closest_marker("openfoam"):
        from boilerlab.cases.installation import OpenFoamNotFound, find_openfoam

        try:
            find_openfoam()
        except OpenFoamNotFound:
            missing("OpenFOAM")
    if item.get_closest_marker("browser") and not shutil.which("chromium"):
        missing("Chromium")


@pytest.fixture(scope="session")
def v2412():
    """The folder of conda-forge's OpenFOAM v2412. `./run test` installs it and sets the variable."""
    folder = os.environ.get("BOILERLAB_TEST_OPENFOAM", "")
    if not (folder and os.path.isfile(f"{folder}/bin/rhoSimpleFoam")):
        missing("conda-forge's OpenFOAM v2412 in BOILERLAB_TEST_OPENFOAM")
    return os.path.abspath(folder)


@pytest.fixture(scope="session")
def v1912():
    """The folder of Debian's or Ubuntu's OpenFOAM."""
    if not os.path.isfile("/usr/bin/rhoSimpleFoam"):
        missing("Debian's or Ubuntu's OpenFOAM")
    return "/usr/share/openfoam"


@pytest.fixture
def cli(tmp_path):
    """Runs the real command in an empty folder and checks its exit code."""

    def run(*arguments, code=0, **options):
        command = [sys.executable, "-m", "boilerlab.workflows", *map(str, arguments)]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, **options)
        assert done.returncode == code, done.stdout + done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run


@pytest.fixture
def install_wheel(tmp_path):
    """Builds a project's wheel and unpacks it. Returns the folder to put on PYTHONPATH."""

    def install(project):
        build = "import sys, setuptools.build_meta as backend; backend.build_wheel(sys.argv[1])"
        done = subprocess.run([sys.executable, "-P", "-c", build, tmp_path / "dist"], cwd=project, capture_output=True)
        assert done.returncode == 0, done.stderr.decode()
        (wheel,) = (tmp_path / "dist").glob("*.whl")
        shutil.unpack_archive(wheel, tmp_path / "site", "zip")
        return tmp_path / "site"

    return install


@pytest.fixture(scope="module")
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        options = {"executable_path": shutil.which("chromium"), "args": ["--disable-background-networking"]}
        with playwright.chromium.launch(**options) as browser:
            yield browser
