"""The known faults of OpenFOAM's packaged builds: how each is found, and which of a user's cases it spoils."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from . import probes
from .installation import OpenFoam


@dataclass(frozen=True)
class Fault:
    probe: Callable[[OpenFoam, Path], str]
    """Runs in an empty folder. Returns what went wrong, or an empty text for a sound build."""
    sound: str
    """What `doctor` says of a build without the fault."""
    avoided: str
    """Why boilerlab's own parts are safe."""
    remedy: str
    """What to do in a case of your own."""
    spoils: Callable[[Path], bool] = lambda _: False
    """Whether the fault would change the results of a case without any error."""


def _slanted_cells(openfoam: OpenFoam, folder: Path) -> str:
    error = probes.velocity_error(openfoam, folder)
    return "" if error < 1e-4 else f"a flow of 1 m/s along a turned duct comes out up to {error:.3g} m/s wrong"


def _function_objects(openfoam: OpenFoam, folder: Path) -> str:
    if not openfoam.has("simpleFoam"):
        raise RuntimeError("there is no simpleFoam")
    failure = probes.function_object_failure(openfoam, folder)
    return failure and f"they abort: {failure}"


def _viscous_stress(openfoam: OpenFoam, folder: Path) -> str:
    error = probes.viscous_error(openfoam, folder)
    return "" if error < 1e-8 else f"the viscous stress is wrong unless grad(U) is cached ({error:.2g} m/s in 1 m/s)"


def _planar_radiation(openfoam: OpenFoam, folder: Path) -> str:
    ratio = probes.planar_radiation_ratio(openfoam, folder)
    return "" if abs(ratio - 1) < 0.01 else f"in 2D, fvDOM gives {ratio:.0%} of the exact incident radiation"


def _text(path: Path) -> str:
    """Return a dictionary file without its comments, or an empty text if there is no such file."""
    text = path.read_text("utf-8", errors="replace") if path.is_file() else ""
    return re.sub(r"//[^\n]*|/\*.*?\*/", "", text, flags=re.DOTALL)


def _reconstructs_velocity(case: Path) -> bool:
    return any(any(case.glob(pattern)) for pattern in ("0/p_rgh", "0/*/p_rgh", "log.potentialFoam"))


def _lacks_the_cache(case: Path) -> bool:
    for path in case.glob("system/**/fvSolution"):
        solution, schemes = _text(path), _text(path.with_name("fvSchemes"))
        by_default = "div(phi,U)" in schemes and not re.search(r"divSchemes\s*\{\s*default\s+none", schemes)
        if ("T(grad(U))" in schemes or by_default) and not re.search(r"\bcache\s*\{[^}]*grad\(U\)", solution):
            return True
    return False


def _radiates_in_a_plane(case: Path) -> bool:
    return any(
        re.search(r"\bradiationModel\s+fvDOM", _text(path))
        and not re.search(r"\bradiation\s+(off|no|false)", _text(path))
        and re.search(r"\btype\s+empty", _text(path.parent / "polyMesh/boundary"))
        for path in case.glob("constant/**/radiationProperties")
    )


FAULTS = {
    "slanted_cells": Fault(
        _slanted_cells,
        "the velocity in a turned duct is reconstructed correctly",
        "boilerlab's results are not affected: its flow solvers work on p.",
        "do not trust potentialFoam or the solvers that work on p_rgh, such as buoyantSimpleFoam, on slanted cells "
        "with this build; `boilerlab install-openfoam` gives one without this fault",
        _reconstructs_velocity,
    ),
    "function_objects": Fault(
        _function_objects,
        "they run",
        "boilerlab's parts use none.",
        "remove `functions` from controlDict with this build; `boilerlab install-openfoam` gives one that runs them",
    ),
    "viscous_stress": Fault(
        _viscous_stress,
        "it is the same whether grad(U) is cached or not",
        "boilerlab's results are not affected: all its cases cache grad(U).",
        "add `cache { grad(U); }` to system/fvSolution",
        _lacks_the_cache,
    ),
    "planar_radiation": Fault(
        _planar_radiation,
        "in 2D, fvDOM gives the exact incident radiation",
        "boilerlab's results are not affected: its cases with fvDOM have no empty patches.",
        "make the front and back of a 2D case with fvDOM `symmetryPlane`, not `empty`",
        _radiates_in_a_plane,
    ),
}

_found: dict[tuple[str, str], str] = {}


def warnings_for_case(openfoam: OpenFoam, case: Path) -> list[str]:
    """Return a warning for each fault that `openfoam` has and that spoils the user's `case`.

    A probe runs only for a fault to which the case is open, and only once in a process.
    """
    if openfoam.version.startswith("org-"):  # The probes are cases for openfoam.com's versions.
        return []
    warnings = []
    for name, fault in FAULTS.items():
        if fault.spoils(case):
            key = openfoam.folder, name
            if key not in _found:
                with tempfile.TemporaryDirectory(prefix="boilerlab-") as folder:
                    try:
                        _found[key] = fault.probe(openfoam, Path(folder))
                    except (RuntimeError, OSError, ValueError):
                        _found[key] = ""  # `boilerlab doctor` reports a probe that cannot run.
            if _found[key]:
                warnings.append(f"OpenFOAM {openfoam.version} here has a fault: {_found[key]}; {fault.remedy}")
    return warnings
