"""Calling a function in a process of its own, so that a library that crashes or hangs costs only that call.

gmsh is not thread-safe, and both gmsh and VTK crash where a system library is missing.
"""

from __future__ import annotations

import faulthandler
import os
import pickle
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from ._gmsh_libraries import GmshUnavailable, explained

if TYPE_CHECKING:
    from .mesh import Mesh, Shape

T = TypeVar("T")


class _NoAnswer(RuntimeError):
    """The process died, or ran out of time."""


def call_apart(function: Callable[..., T], *arguments: Any, timeout: float = 600) -> T:
    """Call `function` in a new process, and return what it returns or raise what it raises.

    Raises `RuntimeError` if the process dies or takes more than `timeout` seconds. What it prints is dropped.

    >>> call_apart(divmod, 7, 2)
    (3, 1)
    """
    import cloudpickle  # It also carries a function or a shape that is defined in a script or a notebook.

    path = os.pathsep.join(map(os.path.abspath, sys.path))
    done = subprocess.run(
        [sys.executable, "-P", "-m", __name__, str(timeout)],
        input=cloudpickle.dumps((function, arguments)),
        capture_output=True,
        env=os.environ | {"PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},
    )
    if done.returncode == -signal.SIGINT:
        raise KeyboardInterrupt
    if done.returncode:
        raise _NoAnswer(_cause(done.returncode, done.stderr.decode(errors="replace"), timeout))
    answer: T | Exception = pickle.loads(done.stdout)
    if isinstance(answer, Exception):
        raise answer
    return answer


def mesh_isolated(shape: Shape, refinement: float, timeout: float) -> tuple[Mesh, float]:
    """Mesh `shape` in a new process, and return the mesh with the CPU seconds that it took.

    Raises `MeshError` if gmsh fails, dies or takes more than `timeout` seconds, and `OSError` if gmsh cannot be loaded.
    """
    from .modelling import MeshError

    try:
        return call_apart(_timed_mesh, shape, refinement, timeout=timeout)
    except (MeshError, GmshUnavailable):
        raise
    except _NoAnswer as error:
        raise MeshError(f"gmsh {str(error).removeprefix('the process ')}") from None
    except Exception as error:  # gmsh raises plain `Exception`.
        raise MeshError(f"gmsh failed: {error}") from None


def _timed_mesh(shape: Shape, refinement: float) -> tuple[Mesh, float]:
    return shape.mesh(refinement), time.process_time()


def _cause(code: int, errors: str, timeout: float) -> str:
    if code < 0:
        name = next((entry.name for entry in signal.Signals if entry == -code), f"signal {-code}")
        return f"the process was killed by {name}"
    if "Timeout (" in errors:
        return f"the process did not finish within {timeout:g} s"
    last_line = errors.strip().rpartition("\n")[2]
    return f"the process ended with exit code {code}: {last_line}".removesuffix(": ")


def _serve(timeout: float) -> None:
    # The watchdog is a thread in C. It ends a hung library on any system, even after the caller has been killed.
    faulthandler.dump_traceback_later(timeout, exit=True)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    with os.fdopen(os.dup(1), "wb") as pipe:
        os.dup2(2, 1)  # What the function prints must not mix with the answer.
        try:
            function, arguments = pickle.load(sys.stdin.buffer)
            answer = function(*arguments)
        except Exception as error:  # The caller raises it again.
            answer = explained(error)
        pickle.dump(answer, pipe)


if __name__ == "__main__":
    _serve(float(sys.argv[1]))
