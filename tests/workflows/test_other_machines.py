"""What needs no OpenFOAM works without POSIX's extras, on an old Python, and says so when gmsh cannot load."""

import io
import os
import tarfile

import pytest

from boilerlab.workflows import mesh
from boilerlab.workflows.batch.dask_pool import _unpack
from boilerlab.workflows.batch.local_pool import LocalWorkers
from boilerlab.workflows.batch.tasks import Task
from boilerlab.workflows.core.options import SolveOptions
from boilerlab.workflows.core.registry import get_part

LIKE_WINDOWS = """
import os, signal, subprocess
import psutil  # It needs the real system to load.

for module, names in {
    signal: "SIGALRM SIGKILL SIGHUP alarm setitimer pthread_kill",
    os: "fork killpg setsid wait4 sched_getaffinity",
}.items():
    for name in names.split():
        delattr(module, name)

start = subprocess.Popen.__init__
def without_descriptors(self, *arguments, pass_fds=(), preexec_fn=None, **options):
    assert not (pass_fds or preexec_fn), "Windows has neither pass_fds nor preexec_fn"
    start(self, *arguments, **options)
subprocess.Popen.__init__ = without_descriptors
"""


@pytest.fixture
def like_windows(tmp_path, monkeypatch):
    """Takes from this Python, and from those that it starts, the calls that Windows lacks. Text defaults to ASCII."""
    (tmp_path / "site").mkdir()
    (tmp_path / "site/sitecustomize.py").write_text(LIKE_WINDOWS)
    monkeypatch.syspath_prepend(tmp_path / "site")
    variables = {"PYTHONPATH": str(tmp_path / "site"), "LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    for name, value in (variables | {"BOILERLAB_OPENFOAM": "nowhere"}).items():
        monkeypatch.setenv(name, value)
    monkeypatch.delattr(os, "killpg", raising=False)


def test_export_and_a_hand_study_need_nothing_that_windows_lacks(like_windows, cli, tmp_path):
    cli("export", "pipe", "-o", "case")
    assert (tmp_path / "case/constant/polyMesh/owner").exists()
    (tmp_path / "s.toml").write_text('part = "pipe"\nfidelity = "hand"\nsamples = 8\n[vary]\nvelocity = [5, 9]\n')
    cli("study", "s.toml", "-o", "study", "--jobs", 1)
    assert (tmp_path / "study/report.html").exists()


def test_a_worker_needs_nothing_that_windows_lacks(like_windows, tmp_path, capfd):
    pipe, workers = get_part("pipe"), LocalWorkers(1, tmp_path)
    # So many designs that neither the task nor the reply fits into a pipe's buffer.
    designs = {str(number): dict(pipe.design({"velocity": 5 + number / 100})) for number in range(300)}
    try:
        workers.submit(Task(pipe, designs, "hand", SolveOptions(), tmp_path, tmp_path, "none"))
        while not (ended := workers.wait()):
            pass
        process = workers._workers[0].process
    finally:
        workers.close()
    assert [key for key, result in ended[1].items() if result.good] == list(designs)
    assert (process.returncode, capfd.readouterr().err) == (0, "")


def archive(name, kind=tarfile.REGTYPE):
    buffer, member = io.BytesIO(), tarfile.TarInfo(name)
    member.type, member.mode = kind, 0o755
    with tarfile.open(fileobj=buffer, mode="w") as cases:
        cases.addfile(member)
    return buffer.getvalue()


def test_a_case_from_a_dask_worker_unpacks_without_tarfiles_filter(tmp_path, monkeypatch):
    def extractall(self, path):  # as in Python 3.11.2, which has no argument `filter`
        for member in self:
            self.extract(member, path)

    monkeypatch.setattr(tarfile.TarFile, "extractall", extractall)
    monkeypatch.delattr(tarfile, "data_filter", raising=False)
    _unpack(archive("cases/key/Allrun"), tmp_path / "study")
    assert os.access(tmp_path / "study/cases/key/Allrun", os.X_OK)
    for bad in (archive("../outside"), archive(str(tmp_path / "outside")), archive("link", tarfile.SYMTYPE)):
        with pytest.raises(RuntimeError, match="not a plain file inside its case"):
            _unpack(bad, tmp_path / "study")


def test_mesh_gives_the_remedy_when_gmsh_lacks_a_library(tmp_path, monkeypatch):
    (tmp_path / "gmsh.py").write_text("import ctypes\nctypes.CDLL('libGLU.so.absent')\n")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(OSError, match=r"gmsh cannot be loaded: libGLU.*apt-get install libglu1-mesa"):
        mesh("pipe")
