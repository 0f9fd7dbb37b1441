"""The rules that hold the tree together: what may import what, and what a wheel must hold."""

import ast
import graphlib
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from boilerlab import workflows

ROOT = Path(__file__).parents[1]
MAY_IMPORT = {
    "physics": set(),
    "handcalc": {"physics"},
    "geometry": set(),
    "cases": {"physics", "geometry"},
    "postproc": {"physics"},
    "surrogate": set(),
    "workflows": {"physics", "handcalc", "geometry", "cases", "postproc", "surrogate"},
}


def imports(path):
    package = ".".join(["boilerlab", *path.relative_to(ROOT).parts[:-1]])
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_folder_imports_only_the_layers_below_it(folder):
    found = {(path, name) for path in (ROOT / folder).rglob("*.py") for name in imports(path)}
    assert found
    allowed = {folder, *MAY_IMPORT[folder]}
    assert not {
        (path, name) for path, name in found if name.startswith("boilerlab.") and name.split(".")[1] not in allowed
    }
    assert not {(path, name) for path, name in found if name.split(".")[0] in MAY_IMPORT}, "import it relatively"


SUBPACKAGES = ("core", "single", "models", "batch", "reports", "validation", "studies", "parts", "cli")
"""Of `workflows`. Each may import only those before it."""


def workflow_modules():
    paths = (ROOT / "workflows").rglob("*.py")
    return {".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path for path in paths}


def imported_modules(path, known):
    """The modules of `known` that a file imports, inside functions and for type checking too."""
    for name in imports(path):
        name = name.removeprefix("boilerlab.")
        if (module := name if name in known else name.rpartition(".")[0]) in known:
            yield module


def test_no_module_lies_loose_in_workflows():
    entries = {path.name for path in (ROOT / "workflows").iterdir()} - {"__pycache__", "py.typed"}
    assert entries == {*SUBPACKAGES, "__init__.py", "__main__.py", "_moved.py"}


@pytest.mark.parametrize("rank", range(len(SUBPACKAGES)), ids=SUBPACKAGES)
def test_a_subpackage_of_workflows_imports_only_those_before_it(rank):
    known, allowed = workflow_modules(), {f"workflows.{name}" for name in SUBPACKAGES[: rank + 1]}
    paths = list((ROOT / "workflows" / SUBPACKAGES[rank]).rglob("*.py"))
    found = {(path.name, module) for path in paths for module in imported_modules(path, known)}
    if SUBPACKAGES[rank] == "cli":
        allowed.add("workflows")  # The commands call the Python API.
    assert not {(name, module) for name, module in found if ".".join(module.split(".")[:2]) not in allowed}


def test_workflows_has_no_import_circle():
    known = workflow_modules()
    graph = {module: set(imported_modules(path, known)) for module, path in known.items()}
    assert "workflows.core.parameters" in graph["workflows.core.component"]
    graphlib.TopologicalSorter(graph).prepare()  # It raises CycleError, which names the circle.


def test_every_public_name_resolves_and_is_in_the_manual():
    manual = (ROOT / "docs/reference/python.md").read_text()
    for name in workflows.__all__:
        assert callable(getattr(workflows, name))
        assert f"`{name}" in manual
    with pytest.raises(AttributeError, match="no attribute 'solv'"):
        _ = workflows.solv


def test_a_wheel_holds_every_file_and_works_outside_the_checkout(tmp_path, install_wheel):
    source = tmp_path / "source"
    for folder in MAY_IMPORT:
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__"))
    wanted = {path.relative_to(source) for path in source.rglob("*") if path.is_file()}
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)

    site = install_wheel(source)
    package = site / "boilerlab"
    assert {path.relative_to(package) for path in package.rglob("*") if path.is_file()} == wanted

    work = tmp_path / "work"
    (work / "cases").mkdir(parents=True)
    (work / "cases/__init__.py").write_text("raise SystemExit('the user\\'s own folder was imported')")
    script = """
import sys
from importlib.metadata import distribution
from boilerlab.workflows import hand
assert hand("pipe").good
assert distribution("boilerlab").entry_points["boilerlab"].load().__name__ == "main"
import boilerlab.cases.plan
print(*(module.__file__ for name, module in sys.modules.items() if name.startswith("boilerlab.")), sep="\\n")
"""
    environment = os.environ | {"PYTHONPATH": str(site)}
    done = subprocess.run([sys.executable, "-c", script], cwd=work, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert all(Path(file).is_relative_to(package) for file in done.stdout.splitlines())


def test_the_run_script_explains_itself():
    done = subprocess.run(["bash", ROOT / "run", "dem"], capture_output=True, text=True)
    assert done.returncode == 2
    assert "./run demo" in done.stderr
    assert "./run test" in done.stderr
