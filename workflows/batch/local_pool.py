"""Workers on this machine. Each lives for the whole study, and one that dies costs only its own run."""

from __future__ import annotations

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import cloudpickle
import psutil

from ..core.result import Result
from ._channel import Channel
from .folder_lock import WORKER_VARIABLE, end_strays
from .tasks import Task, openfoam_version
from .worker import GRACE_SECONDS

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VTK_SMP_MAX_THREADS"), "1")
_UNPINNED = {"OMPI_MCA_hwloc_base_binding_policy": "none"}  # Otherwise all runs' MPI takes the same cores.
# Not multiprocessing: it would run the caller's script again in each worker, or fork a process that has threads.
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__package__}.worker import main; main(0)"


@dataclass(eq=False)
class _Worker:
    process: subprocess.Popen[bytes]
    channel: Channel
    mark: str
    task: Task | None = None


class LocalWorkers:
    """Up to `jobs` worker processes, each started when it is first needed."""

    def __init__(self, jobs: int, scratch: Path) -> None:
        self.capacity = jobs
        self._scratch = scratch
        self._workers: list[_Worker] = []
        self._replies: queue.SimpleQueue[tuple[_Worker, bytes | None]] = queue.SimpleQueue()
        self._started = 0

    def openfoam_version(self, path: str | None, foundation: bool = False) -> str:
        return openfoam_version(path, foundation)

    def submit(self, task: Task) -> None:
        worker = next((worker for worker in self._workers if worker.task is None), None) or self._start()
        worker.task = task
        with suppress(OSError):  # it has died, as `wait` will find
            worker.channel.send_bytes(cloudpickle.dumps(task))

    def wait(self) -> tuple[Task, dict[str, Result]] | None:
        try:
            worker, message = self._replies.get(timeout=1)
        except queue.Empty:
            return None
        task, worker.task = worker.task, None
        if message is None:
            self._stop(worker)
            end_strays(self._scratch, worker.mark)
            reason = f"its worker process died (exit code {worker.process.returncode})"
            return (task, task.lost(reason)) if task else None
        reply = pickle.loads(message)
        if isinstance(reply, Exception):
            raise reply
        assert task
        return task, reply

    def close(self) -> None:
        for worker in self._workers:
            worker.channel.outgoing.close()
        for worker in list(self._workers):
            self._stop(worker)

    def _start(self) -> _Worker:
        self._started += 1
        mark = str(self._started)
        process = subprocess.Popen(
            [sys.executable, "-c", _START, *sys.path],
            env=_UNPINNED | dict(os.environ) | _ONE_THREAD | {WORKER_VARIABLE: mark},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            # Ctrl-C must reach the study first, or it is taken for a crash. The second line does this on Windows.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert process.stdin and process.stdout
        worker = _Worker(process, Channel(process.stdout, process.stdin), mark)
        threading.Thread(target=self._listen, args=(worker,), daemon=True).start()
        self._workers.append(worker)
        return worker

    def _listen(self, worker: _Worker) -> None:
        """Queue each reply of a worker, and None when it has ended."""
        with worker.channel.incoming, suppress(EOFError, OSError):
            while True:
                self._replies.put((worker, worker.channel.recv_bytes()))
        self._replies.put((worker, None))

    def _stop(self, worker: _Worker) -> None:
        worker.channel.outgoing.close()
        with suppress(subprocess.TimeoutExpired):
            worker.process.wait(GRACE_SECONDS + 1)
        _kill_with_children(worker.process)  # the worker if it is stuck, and any gmsh that it left
        worker.process.wait()
        self._workers.remove(worker)


def _kill_with_children(process: subprocess.Popen[bytes]) -> None:
    with suppress(ProcessLookupError, PermissionError, psutil.Error):
        if hasattr(os, "killpg"):
            os.killpg(process.pid, signal.SIGKILL)
        elif process.poll() is None:  # Windows cannot kill a group of processes.
            children = psutil.Process(process.pid).children(recursive=True)
            process.kill()
            for child in children:
                child.kill()
