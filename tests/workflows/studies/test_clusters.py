import os
import signal
import subprocess
import tarfile
from io import BytesIO

import pytest
from foamlib import FoamFile

from boilerlab.workflows.batch import job_queue as batch_jobs
from boilerlab.workflows.batch.dask_pool import _Remote
from boilerlab.workflows.batch.job_queue import queue_cluster
from boilerlab.workflows.batch.tasks import Task
from boilerlab.workflows.core.options import SolveOptions
from boilerlab.workflows.core.registry import get_part
from boilerlab.workflows.studies import collect_study, export_study, open_study, run_study, study_status

distributed = pytest.importorskip("distributed")
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}


@pytest.fixture
def scheduler():
    with distributed.LocalCluster(
        n_workers=0, processes=True, scheduler_kwargs={"dashboard": False}, **LOOPBACK
    ) as own:
        yield own


@pytest.mark.openfoam
def test_a_study_on_two_dask_workers_survives_the_loss_of_one(
    scheduler, pipes, endless, background, stored, assert_undisturbed, tmp_path
):
    address = scheduler.scheduler_address
    options = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--no-nanny"]
    options += ["--nthreads", 1, "--local-directory", tmp_path / "dask"]
    workers = [background(address, *options, module="distributed.cli.dask_worker") for _ in range(2)]
    scheduler.wait_for_workers(2, timeout=300)
    study = background("study", pipes, "-o", "study", "--scheduler", address)
    study.wait_for(lambda: stored(tmp_path / "study"))
    doomed = study.wait_for(lambda: next((each for each in workers if each.descendants("rhoSimpleFoam")), None))
    (other,) = set(workers) - {doomed}
    doomed.process.kill()
    finished = stored(tmp_path / "study")
    assert not study.descendants("rhoSimpleFoam")
    study.finish()
    assert finished.items() <= stored(tmp_path / "study").items()
    assert not doomed.survivors()
    assert_undisturbed(open_study(tmp_path / "study"))

    interrupted = background("study", endless, "--scheduler", address)
    other.wait_for(lambda: other.descendants("sleep"))
    interrupted.process.send_signal(signal.SIGINT)
    interrupted.finish(code=130)
    other.wait_for(lambda: not other.survivors())
    assert not stored(tmp_path / "endless")


@pytest.mark.openfoam
def test_a_worker_without_the_studys_folder_sends_its_case_back(tmp_path):
    pipe, absent = get_part("pipe"), tmp_path / "absent"
    task = Task(pipe, {"key": dict(pipe.design({"velocity": 0.2}))}, "coarse", SolveOptions(), absent, absent, "logs")
    results, archive = _Remote(task)()
    assert results["key"].good
    with tarfile.open(fileobj=BytesIO(archive)) as cases:
        assert "cases/key/log.rhoSimpleFoam" in cases.getnames()
    assert not absent.exists()


@pytest.mark.parametrize(
    ("kind", "lines"),
    [
        ("slurm", ["#SBATCH -p long", "#SBATCH --cpus-per-task=4", "#SBATCH -t 02:00:00"]),
        ("PBS", ["#PBS -q long", "ncpus=4", "#PBS -l walltime=02:00:00"]),
        ("sge", ["#$ -q long", "#$ -l h_rt=02:00:00"]),
    ],
)
def test_the_job_script_starts_one_worker_a_core(kind, lines, tmp_path):
    table = {"kind": kind, "jobs": 3, "cores": 4, "queue": "long", "walltime": "02:00:00"}
    table |= {"job_script_prologue": ["module load openfoam"], "scheduler_options": LOOPBACK}
    cluster, jobs = queue_cluster(table, tmp_path)
    with cluster:
        script = cluster.job_script()
    assert jobs == 3
    for line in [*lines, "\nmodule load openfoam\n", "tcp://127.0.0.1:", "--nthreads 1", "--nworkers 4", "--no-dash"]:
        assert line in script


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"kind": "slurn"}, "did you mean slurm"),
        ({"kind": "slurm", "jobs": 0}, "cluster.jobs"),
        ({"kind": "slurm", "wall_time": "1:00"}, "wall_time"),
        ({"kind": "slurm"}, "sbatch is not on this machine"),
    ],
)
def test_a_bad_cluster_table_is_refused(table, message, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    study = {"part": "pipe", "vary": {"velocity": [1, 2]}, "cluster": table | {"scheduler_options": LOOPBACK}}
    with pytest.raises(ValueError, match=message):
        run_study(study, tmp_path / "study")


def test_a_job_that_the_queue_refuses_is_reported_in_its_words(monkeypatch, tmp_path):
    (tmp_path / "sbatch").write_text("#!/bin/sh\necho 'invalid partition specified' >&2\nexit 1\n")
    (tmp_path / "sbatch").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    study = {"part": "pipe", "vary": {"velocity": [1, 2]}, "cluster": {"kind": "slurm", "scheduler_options": LOOPBACK}}
    with pytest.raises(ValueError, match="sbatch refused the job: invalid partition specified"):
        run_study(study, tmp_path / "study")


def test_a_job_that_ends_is_replaced_unless_they_all_end_for_nothing(monkeypatch, tmp_path):
    for program in ("sbatch", "scancel"):
        (tmp_path / program).write_text(f"#!/bin/sh\necho {program} >> {tmp_path}/calls\necho 7\n")
        (tmp_path / program).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(batch_jobs, "_RESTART_SECONDS", 0)

    def worker_comes_and_goes():
        cluster.scheduler_info["workers"]["somewhere"] = {"name": "SLURMCluster-0"}
        jobs.replace_ended(progressed=False)
        del cluster.scheduler_info["workers"]["somewhere"]
        jobs.replace_ended(progressed=False)

    cluster, count = queue_cluster({"kind": "slurm", "scheduler_options": LOOPBACK}, tmp_path)
    with cluster:
        jobs = batch_jobs.BatchJobs(cluster, count)
        worker_comes_and_goes()
        assert (tmp_path / "calls").read_text().split() == ["sbatch", "scancel", "sbatch"]
        with pytest.raises(RuntimeError, match="walltime"):
            worker_comes_and_goes()


@pytest.mark.openfoam
def test_cases_solved_elsewhere_are_collected_and_then_reused(pipes, undisturbed, stored, tmp_path):
    pipes.write_text(pipes.read_text().replace("samples = 3", "samples = 2"))
    folder, elsewhere = tmp_path / "study", tmp_path / "другая машина"
    first, _ = export_study(pipes, folder, jobs=1)
    with FoamFile(first / "system/controlDict") as controls:  # enough for laminar flow
        controls["endTime"], controls["writeInterval"] = 300, 30
    (folder / "export").rename(elsewhere)
    subprocess.run([elsewhere / "Allrun", "1"], check=True, capture_output=True, env={"PATH": os.environ["PATH"]})
    elsewhere.rename(folder / "export")

    collected = collect_study(folder)
    (result,) = collected.results
    assert result.good
    assert result.outputs["nusselt"] == pytest.approx(undisturbed.results[0].outputs["nusselt"], rel=2e-3)
    assert collected.case(result).resolve().parent.name == "export"
    assert "not solved yet" in collected.warnings[0]
    assert study_status(folder)["pending"] == 1

    finished = stored(folder)
    assert [run.good for run in run_study(pipes, folder, jobs=1).results] == [True, True]
    assert finished.items() < stored(folder).items()
    assert len(stored(folder)) == 2
    assert (collected.case(result) / "constant/polyMesh").exists()
