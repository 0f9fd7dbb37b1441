"""A duct of a few cells, on which the probes run OpenFOAM's programs for one step."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..geometry.mesh import Extrusion, Floats, Mesh
from .dictionary import Entries, fixed, write_dictionaries, write_field
from .installation import OpenFoam
from .plan import MPI_SETTINGS
from .polymesh import write_polymesh
from .process import describe_exit, run

_TIMEOUT = 120
_SCHEMES = {
    "ddt": "steadyState",
    "grad": "Gauss linear",
    "div": "Gauss linear",
    "laplacian": "Gauss linear corrected",
    "interpolation": "linear",
    "snGrad": "corrected",
}
SOLUTION: Entries = {
    "solvers": {
        '"(p|Phi)"': {"solver": "PCG", "preconditioner": "DIC", "tolerance": 1e-13, "relTol": 0},
        '"(U|h|Ii)"': {"solver": "PBiCGStab", "preconditioner": "DILU", "tolerance": 1e-13, "relTol": 0},
    },
    "potentialFlow": {"nNonOrthogonalCorrectors": 1},
    "SIMPLE": {"nNonOrthogonalCorrectors": 0},
    "relaxationFactors": {"fields": {"p": 0.3}, "equations": {"U": 0.7}},
}


def write_duct(folder: Path, *, angle: float = 0.0, planar: bool = False, **controls: Entries) -> list[str]:
    """Write a laminar case with a uniform flow of 1 m/s, turned by `angle` degrees. Return the names of its walls.

    The 4 × 4 × 2 cells are oblong, because square ones hide the fault on slanted cells.
    """
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    node = np.arange(25).reshape(5, 5)
    points = np.column_stack([node.ravel() // 5, node.ravel() % 5]) * (0.5, 0.1) @ np.array([[cos, sin], [-sin, cos]])
    cells = np.stack([node[:-1, :-1], node[1:, :-1], node[1:, 1:], node[:-1, 1:]], axis=2).reshape(-1, 4)
    lines = {"inlet": node[0], "outlet": node[-1], "bottom": node[:, 0], "top": node[:, -1]}
    patches = {name: np.column_stack([line[:-1], line[1:]]) for name, line in lines.items()}
    mesh = Mesh(points, cells, patches, {"fluid": np.arange(16)}, Extrusion((0.0, 1.0) if planar else (0.0, 0.5, 1.0)))
    walls = ["bottom", "top", *([] if planar else ["back", "front"])]
    types = {"inlet": "patch", "outlet": "patch", "back": "empty", "front": "empty", **dict.fromkeys(walls, "wall")}
    write_polymesh(mesh, folder / "constant", types)

    closed = dict.fromkeys(("inlet", *walls), "zeroGradient")
    ends: dict[str, Entries | str] = {"inlet": fixed((cos, sin, 0.0)), "outlet": "zeroGradient"}
    write_field(folder / "0/U", (0.0, 0.0, 0.0), {**ends, **dict.fromkeys(walls, "slip")})
    write_field(folder / "0/p", 0.0, {**closed, "outlet": fixed(0.0)}, "[0 2 -2 0 0 0 0]")
    timing = {"startFrom": "latestTime", "endTime": 1, "deltaT": 1, "writeInterval": 1, "writePrecision": 12}
    schemes = {f"{kind}Schemes": {"default": scheme} for kind, scheme in _SCHEMES.items()}
    schemes["divSchemes"] |= {"div(phi,U)": "bounded Gauss upwind", "div(Ji,Ii_h)": "Gauss upwind"}
    files: dict[str, Entries] = {
        "constant/transportProperties": {"transportModel": "Newtonian", "nu": 0.1},
        "constant/turbulenceProperties": {"simulationType": "laminar"},
        "system/controlDict": {**timing, **controls},
        "system/fvSchemes": schemes,
        "system/fvSolution": SOLUTION,
    }
    write_dictionaries(folder, files)
    return walls


def write_sheared_duct(folder: Path) -> None:
    """Write the duct with walls that hold the flow, and a first velocity that differs from cell to cell."""
    walls = write_duct(folder)
    velocity = np.random.default_rng(0).uniform(-0.5, 0.5, (32, 3)) + np.array([1.0, 0.0, 0.0])
    ends: dict[str, Entries | str] = {"inlet": fixed((1.0, 0.0, 0.0)), "outlet": "zeroGradient"}
    write_field(folder / "0/U", velocity, {**ends, **dict.fromkeys(walls, "noSlip")})


def failure_of(command: Sequence[str], openfoam: OpenFoam, folder: Path) -> str:
    """Run a program of `openfoam` in `folder`. Return how it failed, or an empty text if it did not."""
    log = folder / f"log.{Path(command[0]).name}"
    environment = {**MPI_SETTINGS, **openfoam.environment}
    process = run([openfoam.program(command[0]), *command[1:]], folder, log, environment, _TIMEOUT)
    if process.hung or process.exit_code is None:
        return f"it was silent for {_TIMEOUT} s"
    if process.exit_code == 0:
        return ""
    text = log.read_text("utf-8", errors="replace")
    if message := re.search(r"FOAM FATAL[^\n]*\n\s*(.*)", text):
        return message[1]
    return f"{describe_exit(process.exit_code)}: {' '.join(text.replace('-' * 10, '').split())[-200:]}".rstrip(": ")


def run_or_raise(command: Sequence[str], openfoam: OpenFoam, folder: Path) -> None:
    if failure := failure_of(command, openfoam, folder):
        raise RuntimeError(f"{Path(command[0]).name} failed: {failure}")


def cell_values(path: Path) -> Floats:
    from foamlib import FoamFieldFile

    return np.asarray(FoamFieldFile(path).internal_field, dtype=float)
