"""Flow and heat transfer in one period of a passage that repeats along x, from ``upstream`` to ``downstream``.

A force along x holds the flow rate. The gas has constant properties, and the cooled walls all have one temperature.
Between such walls its excess temperature falls by the same factor in every period, at every point
of the cut (Patankar's condition). OpenFOAM has no such boundary, so the temperature jumps across the cut, and
`write_temperature` sets the jump in proportion to the excess that an earlier solution has there.
"""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..geometry.mesh import Floats, Mesh
from .dictionary import Entries, fixed, nonuniform, uniform, write_dictionaries, write_dictionary, write_field
from .numerics import schemes, solution
from .plan import Fallback, Plan
from .polymesh import build_polymesh, save_polymesh
from .turbulence import inlet_turbulence, turbulence_fields, write_turbulence

ENDS = ("upstream", "downstream")
VELOCITY, DENSITY, WALL_TEMPERATURE, EXCESS = 2.0, 1.0, 300.0, 100.0
"""The scales at which the dimensionless problem is solved: m/s, kg/m³, K and K."""
_PRESSURE = 1e5
_HEAT_CAPACITY = 1e6
"""So large that kinetic energy plays no part in the energy equation."""


@dataclass(frozen=True, kw_only=True)
class PeriodicFlow:
    length: float
    """Of the period, m."""
    width: float
    """Of the section whose mean velocity stands in the Reynolds number, m."""
    diameter: float
    """The length in the Reynolds and Nusselt numbers, m."""
    reynolds: float
    prandtl: float
    turbulence_model: str
    cooled: tuple[str, ...]
    insulated: tuple[str, ...]

    @property
    def viscosity(self) -> float:
        return DENSITY * VELOCITY * self.diameter / self.reynolds

    @property
    def fits(self) -> dict[str, list[float]]:
        """The constant properties, in the form that `postproc.stream` takes."""
        return {
            "range": [WALL_TEMPERATURE - 10, WALL_TEMPERATURE + 10],
            "density": [DENSITY],
            "heat_capacity": [_HEAT_CAPACITY],
            "viscosity": [self.viscosity],
            "conductivity": [self.viscosity * _HEAT_CAPACITY / self.prandtl],
        }


def write_periodic_flow(folder: Path, mesh: Mesh, flow: PeriodicFlow, *, decay: float = 0.1) -> Plan:
    """A steady case. `decay` is a guess of the share of the excess temperature that one period takes away."""
    faces = _write_mesh(folder, mesh, flow.length)
    walls, periodic = (*flow.cooled, *flow.insulated), dict.fromkeys(ENDS, "cyclic")
    write_drive(folder, flow, float(mesh.areas.sum()))
    write_dictionaries(
        folder,
        {
            "constant/thermophysicalProperties": _thermo(flow),
            "system/fvSchemes": schemes(skewed=flow.turbulence_model in ("kOmegaSST", "laminar")),
            "system/fvSolution": _steps(0.9, 0.9),
        },
    )
    write_field(folder / "0/U", (0.0, 0.0, 0.0), {**periodic, **dict.fromkeys(walls, "noSlip")})
    closed: dict[str, Entries | str] = {**dict.fromkeys(walls, "zeroGradient"), walls[-1]: _anchor(faces[walls[-1]])}
    write_field(folder / "0/p", _PRESSURE, {**periodic, **closed})
    write_temperature(folder / "0", flow, WALL_TEMPERATURE + EXCESS, np.full(faces["upstream"], decay * EXCESS))
    start = inlet_turbulence(VELOCITY, 0.2, 0.07 * flow.diameter)
    write_turbulence(folder, flow.turbulence_model, start, walls=walls, periodic=ENDS)
    turbulence = turbulence_fields(flow.turbulence_model)
    return Plan(
        application="rhoSimpleFoam",
        max_iterations=600,
        check_every=15,
        conditions={
            "gas": flow.fits,
            "wall_temperature": WALL_TEMPERATURE,
            **vars(flow),
        },
        fallbacks=(
            Fallback("longer steps", {"system/fvSolution": _steps(0.96, 0.9)}),
            Fallback("shorter steps", {"system/fvSolution": _steps(0.8, 0.8)}),
        ),
        start_fields={
            "U": (0.0, VELOCITY),
            "p": (_PRESSURE, 1.0),
            "T": (WALL_TEMPERATURE, EXCESS),
            **{name: (0.0, start[name]) for name in (*turbulence, "nut") if turbulence},
        },
    )


def write_temperature(time: Path, flow: PeriodicFlow, cells: Floats | float, jump: Floats) -> None:
    """Write T into the folder `time`. `jump` is by how much each upstream face is warmer than its downstream twin."""
    ends: dict[str, Entries] = {name: {"type": "fixedJump", "patchType": "cyclic"} for name in ENDS}
    ends["upstream"] = {**ends["upstream"], "jump": nonuniform(-jump)}
    walls: dict[str, Any] = dict.fromkeys(flow.cooled, fixed(WALL_TEMPERATURE))
    walls |= dict.fromkeys(flow.insulated, "zeroGradient")
    first = {"value": uniform(WALL_TEMPERATURE + EXCESS)}
    write_field(time / "T", cells, {**{name: {**entries, **first} for name, entries in ends.items()}, **walls})


def write_drive(folder: Path, flow: PeriodicFlow, volume: float, factor: float = 1.0) -> None:
    """The force holds the mean of the cells' velocities. On a coarse mesh, the flow rate needs `factor` times that."""
    mean = (factor * VELOCITY * flow.width * flow.length / float(volume), 0.0, 0.0)
    force = {"type": "meanVelocityForce", "selectionMode": "all", "fields": ["U"], "Ubar": mean, "relaxation": 0.5}
    write_dictionary(folder / "constant/fvOptions", {"force": force})


def write_force(time: Path, gradient: float) -> None:
    """The force that a run starts with, Pa/m."""
    write_dictionary(time / "uniform/forceProperties", {"gradient": gradient})


def write_unsteady(folder: Path, flow: PeriodicFlow) -> None:
    """Change a steady case's schemes and solver settings to those of rhoPimpleFoam, of second order in time.

    The density is constant, so convection keeps its ``bounded`` form. An error of continuity then makes no heat.
    """
    steady = schemes(skewed=flow.turbulence_model in ("kOmegaSST", "laminar"))
    transport = {"solver": "PBiCGStab", "preconditioner": "DILU", "tolerance": 1e-12, "relTol": 0.01}
    pressure = {"solver": "GAMG", "smoother": "DICGaussSeidel", "tolerance": 1e-12, "relTol": 0.02, "maxIter": 30}
    solvers = {'"p(Final)?"': pressure, '"(U|h|k|omega|epsilon)(Final)?"': transport, '"rho.*"': {"solver": "diagonal"}}
    # The wall's heat is a small difference of large fluxes, so the energy balances only if it is solved closely.
    solvers |= {"hFinal": {**transport, "relTol": 1e-4}}
    loops = {
        "nOuterCorrectors": 2,
        "nCorrectors": 1,
        "consistent": True,
        "SIMPLErho": True,
        "nNonOrthogonalCorrectors": 0,
    }
    write_dictionaries(
        folder,
        {
            "system/fvSchemes": {**steady, "ddtSchemes": {"default": "backward"}},
            "system/fvSolution": {"solvers": solvers, "PIMPLE": loops},
        },
    )


def _steps(momentum: float, turbulence: float) -> Entries:
    """The temperature is passive and linear, so it needs no relaxation."""
    return solution(momentum=momentum, turbulence=turbulence, energy=1.0, continuity=0.05)


def _write_mesh(folder: Path, mesh: Mesh, length: float) -> dict[str, int]:
    """Returns each patch's number of faces. Twin faces of a cyclic pair must share their place and first corner."""
    poly = build_polymesh(mesh)
    for name in ENDS:
        faces = poly.patches[name]
        order = np.argsort(poly.points[poly.faces[faces], 1].mean(axis=1))
        poly.faces[faces] = np.roll(poly.faces[faces][order], -ENDS.index(name), axis=1)
        poly.owner[faces] = poly.owner[faces][order]
    pairs = {
        name: {"type": "cyclic", "neighbourPatch": twin, "transform": "translational", "separationVector": (to, 0, 0)}
        for name, twin, to in zip(ENDS, ENDS[::-1], (length, -length), strict=True)
    }
    save_polymesh(poly, folder / "constant", {"back": "empty", "front": "empty", **pairs})
    return {name: faces.stop - faces.start for name, faces in poly.patches.items()}


def _anchor(faces: int) -> Entries:
    """A wall with one face of fixed pressure, through which no gas can flow, since it has nowhere to go.

    In a domain that is wholly closed, rhoSimpleFoam shifts the pressure in every iteration to keep the mass. That shift
    swamps the residual, and continuity is then never solved.
    """
    return {
        "type": "mixed",
        "refValue": uniform(_PRESSURE),
        "refGradient": uniform(0.0),
        "valueFraction": nonuniform(np.arange(faces) == faces // 2),
        "value": uniform(_PRESSURE),
    }


def _thermo(flow: PeriodicFlow) -> Entries:
    return {
        "thermoType": {
            "type": "heRhoThermo",
            "mixture": "pureMixture",
            "transport": "const",
            "thermo": "hConst",
            "equationOfState": "rhoConst",
            "specie": "specie",
            "energy": "sensibleEnthalpy",
        },
        "dpdt": False,
        "mixture": {
            "specie": {"molWeight": 29},
            "equationOfState": {"rho": DENSITY},
            "// OpenFOAM turns the jump into an enthalpy as if it were a temperature, so enthalpy starts at 0 K": None,
            "thermodynamics": {"Cp": _HEAT_CAPACITY, "Hf": 0, "Tref": 0, "Href": 0},
            "transport": {"mu": flow.viscosity, "Pr": flow.prandtl},
        },
    }
