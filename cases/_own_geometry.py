"""The case of a gas in a user's own geometry, whose inlet may face any way."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..geometry._quality import assess
from ..geometry._volume import Faces, VolumeMesh
from ..geometry.mesh import Indices, Mesh, Wedge
from ..physics.gas import Gas
from .dictionary import Entries, fixed, nonuniform, uniform, write_dictionary, write_field
from .gas_flow import GasFlow
from .numerics import schemes, solution
from .plan import Fallback, Plan
from .polymesh import PolyMesh, _volume_polymesh, build_polymesh, save_polymesh

TRANSITION = 2300
"""The Reynolds number at the inlet below which the model ``auto`` is laminar."""
_STILL = (0.0, 0.0, 0.0)


@dataclass(frozen=True, kw_only=True)
class Operation:
    """The conditions of the flow, in SI units."""

    gas: Gas
    velocity: float
    gas_temperature: float
    wall_temperature: float
    turbulence_model: str
    turbulence_intensity: float
    reference_length: float
    """The length in the Reynolds number, or 0 for the hydraulic diameter of the inlet."""


def write_own_geometry(
    folder: Path, mesh: Mesh | VolumeMesh, operation: Operation, roles: Mapping[str, Sequence[str]]
) -> Plan:
    """`roles` lists the patches that are ``cooled``, ``insulated`` and ``symmetry``."""
    cooled, insulated, symmetry = (
        [name for name in roles[role] if name in mesh.patches] for role in ("cooled", "insulated", "symmetry")
    )
    types = {"inlet": "patch", "outlet": "patch", **dict.fromkeys(symmetry, "symmetry")}
    whole = 1.0
    if isinstance(mesh, VolumeMesh):
        poly = _volume_polymesh(mesh)
    else:
        poly = build_polymesh(mesh)
        types |= dict.fromkeys(("back", "front"), "wedge" if isinstance(mesh.sweep, Wedge) else "empty")
        if isinstance(mesh.sweep, Wedge):
            whole = 2 * math.pi / math.sin(math.radians(mesh.sweep.angle))
    save_polymesh(poly, folder / "constant", types)

    neighbour = np.pad(poly.neighbour, (0, len(poly.owner) - len(poly.neighbour)), constant_values=-1)
    faces = Faces(poly.points, poly.faces, poly.owner, neighbour)
    diameter = _hydraulic_diameter(poly, faces, [*cooled, *insulated], symmetry)
    length = operation.reference_length or diameter
    gas, temperature = operation.gas, operation.gas_temperature
    mass_flux = float(gas.density(temperature)) * operation.velocity
    reynolds = mass_flux * length / float(gas.viscosity(temperature))
    model = operation.turbulence_model
    if model == "auto":
        model = "laminar" if reynolds < TRANSITION else "kOmegaSST"
    flow = GasFlow(
        gas=gas,
        inlet_velocity=operation.velocity,
        inlet_temperature=temperature,
        wall_temperature=operation.wall_temperature,
        turbulence_model=model,
        turbulence_intensity=operation.turbulence_intensity,
        turbulence_length=0.07 * length,
    )
    walls: dict[str, Entries | str] = dict.fromkeys(cooled, fixed(operation.wall_temperature))
    walls |= dict.fromkeys(insulated, "zeroGradient")
    fits = flow.write(folder, walls, _steps(0.9, 0.9))
    _write_inlet(folder, flow, faces, poly.patches["inlet"], walls)
    quality = assess(mesh)
    tetrahedra = np.bincount(np.concatenate([poly.owner, poly.neighbour])) == 4
    tetrahedra &= isinstance(mesh, VolumeMesh)  # A wedge has a few on its axis.
    write_dictionary(folder / "system/fvSchemes", _schemes(tetrahedra=bool(tetrahedra.any())))
    return Plan(
        application="rhoSimpleFoam",
        max_iterations=2000,
        check_every=20,
        conditions={
            "gas": fits,
            "turbulence_model": model,
            "cooled": cooled,
            "insulated": insulated,
            "symmetry": symmetry,
            "hydraulic_diameter": diameter,
            "reference_length": length,
            "reynolds": reynolds,
            "whole": whole,
            "non_orthogonality": quality.non_orthogonality,
            "skewness": quality.skewness,
            "mesh_warnings": [*quality.warnings, *_bare_walls(poly, tetrahedra, walls)],
        },
        fallbacks=(
            Fallback("shorter steps", {"system/fvSolution": _steps(0.7, 0.7, energy=0.95, correctors=1)}),
            # Short steps follow the shedding of a wake, and long ones step over it.
            Fallback("longer steps", {"system/fvSolution": _steps(0.98, 0.95)}),
            Fallback("SIMPLE", {"system/fvSolution": _steps(0.6, 0.5, energy=0.9, pressure=0.3, correctors=2)}),
        ),
        start_fields=flow.start_fields,
    )


def _steps(
    momentum: float, turbulence: float, *, energy: float = 0.995, pressure: float = 1.0, correctors: int = 0
) -> Entries:
    settings = solution(momentum=momentum, turbulence=turbulence, energy=energy, pressure=pressure, continuity=0.03)
    return {**settings, "SIMPLE": {**settings["SIMPLE"], "nNonOrthogonalCorrectors": correctors}}


def _schemes(*, tetrahedra: bool) -> Entries:
    """Gauss's gradient is wrong on tetrahedra, however small, and a fit to their four neighbours does not settle."""
    chosen = schemes(skewed=True)
    fitted = {
        name: each.replace("Gauss linear", "pointCellsLeastSquares") for name, each in chosen["gradSchemes"].items()
    }
    return {**chosen, "gradSchemes": fitted} if tetrahedra else chosen


def _bare_walls(poly: PolyMesh, tetrahedra: NDArray[np.bool_], walls: Iterable[str]) -> list[str]:
    """A warning for each wall on which the cells are mostly tetrahedra."""
    return [
        f"the cells on {name} are tetrahedra, with no layers of prisms, so heat transfer and friction may be 20 % too "
        "high or more; extrude layers from the wall, or measure the error with `boilerlab gci`"
        for name in walls
        if tetrahedra[poly.owner[poly.patches[name]]].mean() > 0.5
    ]


def _write_inlet(folder: Path, flow: GasFlow, faces: Faces, inlet: slice, walls: Mapping[str, Entries | str]) -> None:
    """Start from rest, and let the gas enter square to the inlet, with exactly its own mass flow and enthalpy.

    A fixed temperature would also conduct heat in, without limit where a cooled wall meets the inlet. So the condition
    on T is Danckwerts's: what is carried and conducted through each face is what the arriving gas holds.
    """
    gas, temperature = flow.gas, flow.inlet_temperature
    areas = np.linalg.norm(faces.vectors[inlet], axis=1)
    offsets = faces.centres[inlet] - faces.cells[0][faces.owner[inlet]]
    distances = np.einsum("ij,ij->i", offsets, faces.vectors[inlet]) / areas
    density = float(gas.density(temperature))
    peclet = density * flow.inlet_velocity * distances * gas.heat_capacity(temperature) / gas.conductivity(temperature)
    entering: Entries = {
        "type": "flowRateInletVelocity",
        "massFlowRate": f"constant {density * flow.inlet_velocity * areas.sum():.14g}",
        "rhoInlet": density,
        "value": uniform(_STILL),
    }
    leaving = {"type": "inletOutlet", "inletValue": uniform(_STILL), "value": uniform(_STILL)}
    write_field(folder / "0/U", _STILL, {"inlet": entering, "outlet": leaving, **dict.fromkeys(walls, "noSlip")})
    arriving = {
        "type": "mixed",
        "refValue": uniform(temperature),
        "refGradient": uniform(0.0),
        "valueFraction": nonuniform(peclet / (1 + peclet)),
        "value": uniform(temperature),
    }
    write_field(folder / "0/T", temperature, {"inlet": arriving, "outlet": "zeroGradient", **walls})


def _hydraulic_diameter(poly: PolyMesh, faces: Faces, walls: Sequence[str], symmetry: Sequence[str]) -> float:
    """Four times the inlet's area over the perimeter that it shares with walls.

    Where no wall touches the inlet, as before a bank of tubes, the symmetry planes count as walls.
    """

    def edges(rows: Indices) -> Indices:
        ends = np.stack([poly.faces[rows], np.roll(poly.faces[rows], 1, axis=1)], axis=2).reshape(-1, 2)
        return np.asarray(ends.min(axis=1) * len(poly.points) + ends.max(axis=1))

    numbers, areas = np.arange(len(poly.faces)), np.linalg.norm(faces.vectors, axis=1)
    inlet = numbers[poly.patches["inlet"]]
    for names in (walls, [*walls, *symmetry]):
        wall = np.concatenate([numbers[poly.patches[name]] for name in names])
        start, end = np.divmod(np.intersect1d(edges(inlet), edges(wall)), len(poly.points))
        if perimeter := np.linalg.norm(poly.points[start] - poly.points[end], axis=1).sum():
            return float(4 * areas[inlet].sum() / perimeter)
    return float(4 * faces.cells[1].sum() / areas[wall].sum())  # Only the outlet touches the inlet.
