"""Whether this machine can mesh, solve and draw, found by trying each."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ...cases.installation import OpenFoam, OpenFoamNotFound, find_openfoam
from ...geometry.isolated import call_apart
from ..core.options import SolveOptions
from .solving import solve

_SOLVERS = ("rhoSimpleFoam", "simpleReactingParcelFoam", "chtMultiRegionSimpleFoam")
_MPI = ("mpirun", "decomposePar", "reconstructPar")
_LAMINAR_PIPE = {"velocity": 0.1, "length": 1.2}
_GMSH_REMEDY = (
    "On Debian or Ubuntu: sudo apt-get install "
    "libglu1-mesa libgl1 libgomp1 libxcursor1 libxft2 libxinerama1 libxrender1 libfontconfig1"
)
_DRAWING_REMEDY = "Results come without pictures. On Debian or Ubuntu: sudo apt-get install libosmesa6"


@dataclass(frozen=True)
class Check:
    status: str
    """``ok``; ``avoided``, a fault that boilerlab works around; ``limited``; or ``failed``, which rules out CFD."""
    detail: str
    advice: str = ""


@dataclass(frozen=True)
class Checkup:
    openfoam: OpenFoam | None
    checks: dict[str, Check]

    @property
    def ready(self) -> bool:
        """Whether CFD can run."""
        return all(check.status != "failed" for check in self.checks.values())


def doctor(openfoam: str | Path | None = None) -> Checkup:
    """Find OpenFOAM, probe its known faults, try gmsh and drawing, and solve a pipe whose answer is known."""
    try:
        found = find_openfoam(openfoam)
    except OpenFoamNotFound as error:
        missing = Check("failed", "none that can be used", str(error))
        return Checkup(None, {"openfoam": missing, "gmsh": _gmsh(), "drawing": _drawing()})
    checks = {
        "openfoam": Check("ok", f"{found.version} in {found.folder} ({found.origin})"),
        "solvers": _programs(found, _SOLVERS, "Parts that use it cannot be solved; install a whole OpenFOAM."),
        "mpi": _programs(found, _MPI, "--processors will not work. Install the MPI that OpenFOAM was built with."),
        "slanted_cells": _probe(_slanted_cells, found),
        "function_objects": _probe(_function_objects, found),
        "gmsh": _gmsh(),
        "drawing": _drawing(),
    }
    if checks["gmsh"].status == "ok":
        checks["laminar_pipe"] = _probe(lambda _, folder: _laminar_pipe(openfoam, folder), found, "failed")
    return Checkup(found, checks)


def _programs(openfoam: OpenFoam, names: tuple[str, ...], advice: str) -> Check:
    missing = [name for name in names if not openfoam.has(name)]
    return Check("limited", f"no {', '.join(missing)}", advice) if missing else Check("ok", ", ".join(names))


def _probe(probe: Callable[[OpenFoam, Path], Check], openfoam: OpenFoam, otherwise: str = "limited") -> Check:
    with tempfile.TemporaryDirectory(prefix="boilerlab-") as folder:
        try:
            return probe(openfoam, Path(folder))
        except (RuntimeError, OSError, ValueError) as error:
            return Check(otherwise, f"could not be tried: {error}", "Check that OpenFOAM runs its own tutorials.")


def _slanted_cells(openfoam: OpenFoam, folder: Path) -> Check:
    from ...cases.probes import velocity_error

    error = velocity_error(openfoam, folder)
    detail = f"a flow of 1 m/s along a turned duct comes out up to {error:.3g} m/s wrong"
    if error < 1e-4:
        return Check("ok", "the velocity in a turned duct is reconstructed correctly")
    advice = (
        "boilerlab's results are not affected: its flow solvers work on p. In your own cases, do not trust "
        "potentialFoam or the solvers that work on p_rgh, such as buoyantSimpleFoam, with this build."
    )
    return Check("avoided", detail, advice)


def _function_objects(openfoam: OpenFoam, folder: Path) -> Check:
    from ...cases.probes import function_object_failure

    if not openfoam.has("potentialFoam"):
        raise RuntimeError("there is no potentialFoam")
    failure = function_object_failure(openfoam, folder)
    advice = "boilerlab's parts use none. In your own cases, remove `functions` from controlDict with this build."
    return Check("avoided", f"they abort: {failure}", advice) if failure else Check("ok", "they run")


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
        return Check("failed", str(error), _GMSH_REMEDY)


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
