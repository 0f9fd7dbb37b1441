"""Finding out whether this machine can mesh, solve and draw, by trying each."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ...cases.installation import OpenFoam, OpenFoamNotFound, find_openfoam
from ...geometry import _gmsh_libraries
from ...geometry.isolated import call_apart
from ..core.options import SolveOptions
from .solving import solve

if TYPE_CHECKING:
    from ...cases._faults import Fault

_SOLVERS = ("rhoSimpleFoam", "simpleFoam", "pimpleFoam", "simpleReactingParcelFoam", "chtMultiRegionSimpleFoam")
_MPI_REMEDY = "--processors will not work. Install the MPI that OpenFOAM was built with (on Debian: openmpi-bin)."
_LAMINAR_PIPE = {"velocity": 0.1, "length": 1.2}
_DRAWING_REMEDY = "Results come without pictures. On Debian or Ubuntu: sudo apt-get install libosmesa6"


@dataclass(frozen=True)
class Check:
    """The result of one trial: what was found, and what to do about it."""

    status: str
    """``ok``; ``avoided``, a fault that boilerlab works around; ``limited``; or ``failed``, which rules out CFD."""
    detail: str
    advice: str = ""


@dataclass(frozen=True)
class Checkup:
    """The OpenFOAM that `doctor` found, if any, and its checks by name."""

    openfoam: OpenFoam | None
    checks: dict[str, Check]

    @property
    def ready(self) -> bool:
        """Whether CFD can run."""
        return all(check.status != "failed" for check in self.checks.values())


def doctor(openfoam: str | Path | None = None) -> Checkup:
    """Find OpenFOAM, probe its known faults, try MPI, gmsh and drawing, and solve a pipe whose answer is known."""
    from ...cases._faults import FAULTS

    try:
        found = find_openfoam(openfoam)
    except OpenFoamNotFound as error:
        missing = Check("failed", "none that can be used", str(error))
        return Checkup(None, {"openfoam": missing, "gmsh": _gmsh(), "drawing": _drawing()})
    checks = {
        "openfoam": Check("ok", f"{found.version} in {found.folder} ({found.origin})"),
        "solvers": _programs(found, _SOLVERS, "Parts that use it cannot be solved; install a whole OpenFOAM."),
        "mpi": _probe(_mpi, found, advice=_MPI_REMEDY),
        **{name: _probe(partial(_fault, fault), found) for name, fault in FAULTS.items()},
        "gmsh": _gmsh(),
        "drawing": _drawing(),
    }
    if checks["gmsh"].status == "ok":
        checks["laminar_pipe"] = _probe(lambda _, folder: _laminar_pipe(openfoam, folder), found, "failed")
    return Checkup(found, checks)


def _programs(openfoam: OpenFoam, names: tuple[str, ...], advice: str) -> Check:
    missing = [name for name in names if not openfoam.has(name)]
    return Check("limited", f"no {', '.join(missing)}", advice) if missing else Check("ok", ", ".join(names))


def _probe(
    probe: Callable[[OpenFoam, Path], Check],
    openfoam: OpenFoam,
    otherwise: str = "limited",
    advice: str = "Check that OpenFOAM runs its own tutorials.",
) -> Check:
    with tempfile.TemporaryDirectory(prefix="boilerlab-") as folder:
        try:
            return probe(openfoam, Path(folder))
        except (RuntimeError, OSError, ValueError) as error:
            return Check(otherwise, f"the trial did not run: {error}", advice)


def _fault(fault: Fault, openfoam: OpenFoam, folder: Path) -> Check:
    if finding := fault.probe(openfoam, folder):
        return Check("avoided", finding, f"{fault.avoided} In your own cases, {fault.remedy}.")
    return Check("ok", fault.sound)


def _mpi(openfoam: OpenFoam, folder: Path) -> Check:
    from ...cases.probes import parallel_error

    if not openfoam.has("mpirun"):
        return Check("limited", "no mpirun", _MPI_REMEDY)
    error = parallel_error(openfoam, folder)
    if error < 1e-6:
        return Check("ok", "two processors give the same velocities as one")
    detail = f"two processors give velocities that differ from one's by {error:.2g} m/s in 1 m/s"
    return Check("limited", detail, "Do not use --processors with this installation.")


def _laminar_pipe(openfoam: str | Path | None, folder: Path) -> Check:
    result = solve("pipe", _LAMINAR_PIPE, folder, SolveOptions(openfoam=str(openfoam) if openfoam else None))
    advice = "Do not trust this installation. `boilerlab solve pipe` leaves a case and its log to look into."
    if not result.good:
        return Check("failed", f"{result.status}: {result.reason.partition('; see ')[0]}", advice)
    product = result.outputs["friction_factor"] * result.outputs["reynolds"]
    detail = f"meshed and solved: f·Re is {product:.2f}, and 64 in theory"
    return Check("ok", detail) if abs(product / 64 - 1) < 0.02 else Check("failed", detail, advice)


def _gmsh() -> Check:
    try:
        return Check("ok", call_apart(_try_gmsh, timeout=120))
    except (RuntimeError, OSError, ImportError) as error:
        return Check("failed", str(error).removesuffix(f". {_gmsh_libraries.REMEDY}"), _gmsh_libraries.REMEDY)


def _try_gmsh() -> str:
    import gmsh

    from ...geometry.modelling import session

    with session():
        gmsh.model.occ.addDisk(0, 0, 0, 1, 1)
        gmsh.model.occ.synchronize()
        gmsh.model.mesh.generate(2)
    return f"version {gmsh.__version__} meshes a disc"


def _drawing() -> Check:
    try:
        return Check("ok", call_apart(_try_drawing, timeout=120))
    except (RuntimeError, OSError, ImportError) as error:
        return Check("limited", f"pyvista cannot draw: {error}", _DRAWING_REMEDY)


def _try_drawing() -> str:
    import pyvista as pv

    plotter = pv.Plotter(off_screen=True, window_size=[32, 32])
    plotter.add_mesh(pv.Sphere(), color="red")
    image = plotter.screenshot(return_img=True)
    plotter.close()
    if image is None or image[16, 16, 0] <= image[16, 16, 2]:
        raise RuntimeError("the picture is blank")
    return f"pyvista {pv.__version__} draws off-screen"
