"""Workers on this machine. Each lives for the whole study, and one that dies costs only its own run."""

from __future__ import annotations

import os
import pickle
import signal
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, Pipe, wait
from pathlib import Path

import cloudpickle

from ..core.result import Result
from .folder_lock import WORKER_VARIABLE, end_strays
from .tasks import Task, openfoam_version
from .worker import GRACE_SECONDS

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VTK_SMP_MAX_THREADS"), "1")
_UNPINNED = {"OMPI_MCA_hwloc_base_binding_policy": "none"}  # or every run's mpirun takes the same first cores
# Not multiprocessing: it would run the caller's script again in each worker, or fork a process that has threads.
_START = f"import sys; sys.path[:] = sys.argv[2:]; from {__package__}.worker import main; main(int(sys.argv[1]))"


@dataclass
class _Worker:
    process: subprocess.Popen[bytes]
    connection: Connection
    mark: str
    task: Task | None = None


class LocalWorkers:
    def __init__(self, jobs: int, scratch: Path) -> None:
        self.capacity = jobs
        self._scratch = scratch
        self._workers: list[_Worker] = []
        self._started = 0

    def openfoam_version(self, path: str | None) -> str:
        return openfoam_version(path)

    def submit(self, task: Task) -> None:
        worker = next((worker for worker in self._workers if worker.task is None), None) or self._start()
        worker.task = task
        with suppress(OSError):  # it has died, as `wait` will find
            worker.connection.send_bytes(cloudpickle.dumps(task))

    def wait(self) -> tuple[Task, dict[str, Result]] | None:
        ready = wait([worker.connection for worker in self._workers if worker.task], timeout=1)
        worker = next((worker for worker in self._workers if worker.connection in ready), None)
        if worker is None or worker.task is None:
            return None
        task, worker.task = worker.task, None
        try:
            reply = pickle.loads(worker.connection.recv_bytes())
        except (EOFError, OSError):
            self._stop(worker)
            end_strays(self._scratch, worker.mark)
            return task, task.lost(f"its worker process died (exit code {worker.process.returncode})")
        if isinstance(reply, Exception):
            raise reply
        return task, reply

    def close(self) -> None:
        for worker in self._workers:
            worker.connection.close()
        for worker in list(self._workers):
            self._stop(worker)

    def _start(self) -> _Worker:
        self._started += 1
        mark = str(self._started)
        ours, theirs = Pipe()
        with theirs:
            process = subprocess.Popen(
                [sys.executable, "-c", _START, str(theirs.fileno()), *sys.path],
                pass_fds=[theirs.fileno()],
                env=_UNPINNED | dict(os.environ) | _ONE_THREAD | {WORKER_VARIABLE: mark},
                stdin=subprocess.DEVNULL,
                stdout=2,  # standard output is kept for --json
                start_new_session=True,  # so that Ctrl-C reaches the study first, and is not taken for a crash
            )
        self._workers.append(_Worker(process, ours, mark))
        return self._workers[-1]

    def _stop(self, worker: _Worker) -> None:
        worker.connection.close()
        with suppress(subprocess.TimeoutExpired):
            worker.process.wait(GRACE_SECONDS + 1)
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(worker.process.pid, signal.SIGKILL)  # the worker if it is stuck, and any gmsh that it left
        worker.process.wait()
        self._workers.remove(worker)
