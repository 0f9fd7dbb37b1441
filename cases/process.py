"""Running a program in a case folder, with a log, a watch for hangs, and no survivors."""

from __future__ import annotations

import os
import re
import select
import shutil
import signal
import subprocess
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

# OpenFOAM refuses a path with spaces or quotes, but believes $PWD; on Linux this is a plain name for any folder.
_PLAIN_NAME = "/proc/self/cwd"


def plain_name(folder: Path) -> str:
    """The $PWD for an OpenFOAM program that runs in `folder`."""
    name = str(folder.resolve())
    return name if re.fullmatch(r"[\w./+-]+", name, re.ASCII) or not os.path.isdir(_PLAIN_NAME) else _PLAIN_NAME


def describe_exit(code: int) -> str:
    """How a process ended, in words."""
    if code >= 0:
        return f"exit code {code}"
    name = next((entry.name for entry in signal.Signals if entry == -code), f"signal {-code}")
    return f"killed by {name}"


class Process:
    """A running program, as a context manager. Leaving the context ends it and all that it started.

    The program also dies if this process is killed outright: by the kernel where `setpriv` exists, and otherwise at
    its next line of output, which goes through a pipe.
    """

    def __init__(self, command: Sequence[str], folder: Path, log: Path, environment: Mapping[str, str]) -> None:
        self.exit_code: int | None = None
        self.cpu_seconds = 0.0
        self.hung = False
        guard = [setpriv, "--pdeathsig", "TERM", "--"] if (setpriv := shutil.which("setpriv")) else []
        self._log = log.open("wb", buffering=0)
        self._child = subprocess.Popen(
            [*guard, *command],
            cwd=folder,
            env={**environment, "PWD": plain_name(folder)},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )

    def output(self, timeout: float) -> Iterator[bytes]:
        """What it prints, also logged, until it ends or has been silent for `timeout` seconds (`hung`)."""
        assert self._child.stdout
        pipe = self._child.stdout.fileno()
        while select.select([pipe], [], [], timeout)[0]:
            chunk = os.read(pipe, 1 << 16)
            if not chunk:
                self.hung = not self._reap(timeout)
                return
            self._log.write(chunk)
            yield chunk
            if len(chunk) < 1 << 13:
                time.sleep(0.02)  # waking for every line would cost more than some solvers do
        self.hung = True

    def _reap(self, patience: float) -> bool:
        deadline = time.monotonic() + patience
        while self.exit_code is None:
            pid, status, usage = os.wait4(self._child.pid, os.WNOHANG)
            if pid:
                self.exit_code = self._child.returncode = os.waitstatus_to_exitcode(status)
                self.cpu_seconds = usage.ru_utime + usage.ru_stime
            elif time.monotonic() > deadline:
                return False
            else:
                time.sleep(0.002)
        return True

    def __enter__(self) -> Process:
        return self

    def __exit__(self, *_: object) -> None:
        assert self._child.stdout
        unreaped = self._descendants_seconds() if self.exit_code is None else 0.0
        for signal_number in (signal.SIGTERM, signal.SIGKILL):  # mpirun needs the first to end its ranks
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._child.pid, signal_number)
            self._reap(3)
        self.cpu_seconds = max(self.cpu_seconds, unreaped)
        self._child.stdout.close()
        self._log.close()

    def _descendants_seconds(self) -> float:
        """An mpirun that is told to stop does not wait for its ranks, so the kernel does not add their time to its."""
        import psutil

        try:
            return sum(sum(each.cpu_times()[:2]) for each in psutil.Process(self._child.pid).children(recursive=True))
        except psutil.Error:
            return 0.0


def run(command: Sequence[str], folder: Path, log: Path, environment: Mapping[str, str], timeout: float) -> Process:
    """Run to the end, or until silent for `timeout` seconds. See the result's `exit_code`, `hung` and `cpu_seconds`."""
    with Process(command, folder, log, environment) as process:
        for _ in process.output(timeout):
            pass
    return process
