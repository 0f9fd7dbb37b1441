"""A study's ``[cluster]`` table: Dask workers as Slurm, PBS or SGE jobs, through dask-jobqueue."""

from __future__ import annotations

import shlex
import shutil
import socket
import sys
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..core.parameters import fold, match_name

NO_DASK = "a cluster needs Dask; install boilerlab with its `cluster` extra, here and on the workers"
_KINDS = {"slurm": "SLURMCluster", "pbs": "PBSCluster", "sge": "SGECluster"}
_PRIVATE_HTTP = "127.0.0.1:0"  # Dask serves HTTP even without a dashboard, by default on every interface
_RESTART_SECONDS = 20.0
"""A job whose workers have been away this long has ended. Dask's own 15 s must be over, or it cancels the successor."""


def queue_cluster(table: Mapping[str, Any], logs: Path) -> tuple[Any, int]:
    """Return the dask-jobqueue cluster, with no jobs submitted yet, and the number of jobs that it should have."""
    try:
        import dask
        import dask_jobqueue
    except ImportError:
        raise ValueError(NO_DASK) from None
    keywords = {fold(key): value for key, value in table.items()}
    kind = match_name(str(keywords.pop("kind", "")), _KINDS, "cluster.kind")
    jobs = keywords.pop("jobs", 1)
    if not isinstance(jobs, int) or jobs < 1:
        raise ValueError(f"cluster.jobs: {jobs!r} is out of range; give the number of batch jobs, 1 or more")
    site = {fold(key): value for key, value in dask.config.get(f"jobqueue.{kind}").items() if value}
    settings: dict[str, Any] = {"cores": 1, "memory": "2 GB"} | site | keywords
    scheduler = {"dashboard": False, "dashboard_address": _PRIVATE_HTTP, **settings.get("scheduler_options", {})}
    if "interface" not in settings and not {"host", "interface"} & scheduler.keys():
        scheduler["host"] = socket.gethostname()  # Dask would guess it from the route to a public address
    defaults = {name: settings[name] for name in ("cores", "memory")}
    defaults |= {"processes": settings["cores"], "job_name": "boilerlab"}
    if "log_directory" not in site and shlex.quote(str(logs)) == str(logs):  # dask-jobqueue does not quote it
        defaults["log_directory"] = str(logs)
    try:
        arguments = ["--no-dashboard", "--dashboard-address", _PRIVATE_HTTP, *settings.get("worker_extra_args", [])]
        keywords = defaults | keywords | {"scheduler_options": scheduler, "worker_extra_args": arguments}
        cluster = getattr(dask_jobqueue, _KINDS[kind])
        return cluster(job_cls=_noting_refusals(cluster.job_cls), **keywords), jobs
    except (TypeError, ValueError) as error:
        cause = str(error).splitlines()[0].partition(" Very likely")[0].rstrip(".")
        raise ValueError(f"cluster: {cause}; see the keywords of dask-jobqueue's {_KINDS[kind]}") from None


def _noting_refusals(job_class: Any) -> type:
    """Return a job class that records why the queue refused it. Dask would only log that, and then wait for ever."""
    from distributed.deploy.spec import ProcessInterface

    class Job(job_class):
        refusal = ""

        async def start(self) -> None:
            try:
                await super().start()
            except RuntimeError as error:
                self.refusal = " ".join(str(error).rpartition("stderr:")[2].split()) or "it gave no reason"
                await ProcessInterface.start(self)

    return Job


class BatchJobs:
    """Keeps a number of jobs in the queue for as long as they get work done."""

    def __init__(self, cluster: Any, jobs: int) -> None:
        self._cluster, self._jobs = cluster, jobs
        self._last_seen: dict[str, float] = {}
        self._fruitless = 0
        self._program = cluster.job_cls.submit_command.split()[0]
        if not shutil.which(self._program):
            raise ValueError(f"cluster: {self._program} is not on this machine; run the study on the login node")
        self._submit()

    def replace_ended(self, *, progressed: bool) -> None:
        """Submit a job for each that has ended. `progressed` says that a run has finished since the last call."""
        now = time.monotonic()
        workers = [str(worker["name"]) for worker in list(self._cluster.scheduler_info["workers"].values())]
        for job in list(self._cluster.worker_spec):
            if any(name == job or name.startswith(f"{job}-") for name in workers):
                self._last_seen[job] = now
        ended = [job for job, seen in self._last_seen.items() if now - seen > _RESTART_SECONDS]
        self._fruitless = 0 if progressed else self._fruitless + len(ended)
        if self._fruitless > self._jobs:
            raise RuntimeError("the batch jobs keep ending before a run does; raise cluster.walltime or memory")
        for job in ended:
            del self._last_seen[job], self._cluster.worker_spec[job]
        if ended:
            self._submit()

    def _submit(self) -> None:
        async def scale() -> None:
            await self._cluster  # forgets the ended jobs, whose names the new ones take
            self._cluster.scale(jobs=self._jobs)
            await self._cluster

        self._cluster.sync(scale)
        refusals = [job.refusal for job in list(self._cluster.workers.values()) if job.refusal]
        if len(refusals) == self._jobs:
            raise ValueError(f"cluster: {self._program} refused the job: {refusals[0]}")
        if refusals:
            print(f"warning: {self._program} refused {len(refusals)} of the jobs: {refusals[0]}", file=sys.stderr)
