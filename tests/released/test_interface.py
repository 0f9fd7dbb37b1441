"""Programs written against a release keep working, and the public interface grows only on purpose."""

import importlib
import inspect
import subprocess
import sys
from functools import reduce

import pytest
from released.interface import HERE, accepts_every_call, added, arguments, released, today


def broken(key, old, now):
    if "/" in key:
        return not set(old) <= set(now.get(key, ["gone"])) or key not in now
    module, _, name = key.partition(":")
    try:
        thing = reduce(getattr, filter(None, name.split(".")), importlib.import_module(module))
    except (ImportError, AttributeError):
        return True
    return (
        bool(old)
        and (inspect.isfunction(thing) or inspect.isclass(thing))
        and not accepts_every_call(old, arguments(thing))
    )


def test_everything_released_is_still_there_and_takes_the_same_calls():
    now = today()
    assert [key for key, old in released().items() if broken(key, old, now)] == []


def test_every_new_public_name_is_listed():
    """Give what is not meant for users a leading underscore. `interface.py` says how to list the rest."""
    assert added() == (HERE / "added.txt").read_text().split()


@pytest.mark.parametrize(
    ("new", "fits"),
    [("a b= *, c= d=", True), ("a b= c=", True), ("b= a *, c=", False), ("a b *, c=", False), ("a b=", False)],
)
def test_the_check_tells_an_addition_from_a_break(new, fits):
    assert accepts_every_call(["a", "b=", "*,", "c="], new.split()) == fits


def test_an_old_path_gives_the_same_module_as_the_new_one():
    script = """
import boilerlab.surrogate.reading, boilerlab.surrogate.tables.reading
assert boilerlab.surrogate.reading is boilerlab.surrogate.tables.reading
from boilerlab.workflows.parameters import Parameter
from boilerlab.workflows import units, core, Parameter as Public
assert Parameter is Public and units is core.units
"""
    done = subprocess.run([sys.executable, "-P", "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
