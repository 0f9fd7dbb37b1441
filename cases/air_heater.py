"""The conjugate case of an air heater's slice: air and gas rods, coupled at the tubes' outer surface.

chtMultiRegionSimpleFoam solves energy alone, on frozen flows. Its own flow step is twenty times slower, and blows up
on slanted cells in Debian 12's build.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..geometry.mesh import Floats, Mesh
from ..physics.gas import AIR, PRESSURE, Gas
from .air_heater_passes import Field, Pass, join_fields, join_meshes
from .dictionary import Entries, fixed, nonuniform, uniform, write_dictionaries, write_dictionary, write_field
from .plan import Plan
from .polymesh import save_polymesh, write_polymesh
from .thermo import fit_properties, thermophysical_properties
from .turbulence import TURBULENT_PRANDTL

Fits = dict[str, list[float]]
_C_MU = 0.09


@dataclass(frozen=True, kw_only=True)
class GasRods:
    """Gas in plug flow down the tubes. Arrays have a value for each layer of the mesh, from the bottom."""

    gas: Gas
    mass_flow: float
    """The flow through all the rods of the mesh, kg/s."""
    inlet_temperature: float
    exit_temperature: float
    """The expected exit temperature, K. The rods' heat capacity is the gas's mean from the inlet down to it."""
    coldest_temperature: float
    conductivity: Floats
    temperature: Floats
    """The expected temperatures, K, which are the first guess."""


def write_slice(folder: Path, mesh: Mesh, rods: GasRods, conditions: Mapping[str, object]) -> Plan:
    """Write the case, except the air's mesh and fields. `write_air` adds those once the air's flow is known."""
    air = fit_properties(AIR, rods.coldest_temperature, rods.inlet_temperature)
    write_dictionary(folder / "constant/air/thermophysicalProperties", thermophysical_properties(AIR, air))
    write_regions(folder, ("air", "gas"))
    gas = write_rods(folder, mesh, rods, _coupled(uniform(rods.coldest_temperature)), _mapped("air"))
    return Plan(
        application="chtMultiRegionSimpleFoam",
        max_iterations=1000,
        check_every=8,
        conditions={"air": air, "gas": gas, **conditions},
        regions=("air", "gas"),
    )


def write_regions(folder: Path, regions: Sequence[str]) -> None:
    """Write the dictionaries that do not depend on the design."""
    empty = ("ddt", "grad", "div", "laplacian", "interpolation", "snGrad")
    files: dict[str, Entries] = {
        "constant/regionProperties": {"regions": ("fluid", tuple(regions), "solid", ())},
        "constant/g": {"dimensions": "[0 1 -2 0 0 0 0]", "value": (0, 0, 0)},
        "system/fvSchemes": {f"{name}Schemes": {} for name in empty},
        "system/fvSolution": {"SIMPLE": {}},
    }
    for region in regions:
        files[f"system/{region}/fvSchemes"] = _schemes("Gauss linear")
        files[f"system/{region}/fvSolution"] = {
            "solvers": {"h": {"solver": "PBiCGStab", "preconditioner": "DILU", "tolerance": 1e-12, "relTol": 0.1}},
            "SIMPLE": {"frozenFlow": True, "pRefCell": 0, "pRefValue": PRESSURE},
        }
    write_dictionaries(folder, files)


def write_rods(folder: Path, mesh: Mesh, rods: GasRods, surface: Entries, patch: Entries | str = "wall") -> Fits:
    """Write the region ``gas``. `surface` is the condition on T at the tubes, and `patch` is their patch type."""
    types = {"tubes": patch, "cuts": "symmetry", "inlet": "patch", "outlet": "patch"}
    poly = write_polymesh(mesh, folder / "constant/gas", types, region="gas", ends=("outlet", "inlet"))
    density, least = float(rods.gas.density(rods.inlet_temperature)), float(rods.conductivity.min())
    fits = fit_properties(AIR, rods.coldest_temperature, rods.inlet_temperature)
    # The coupling conserves energy only if both heat capacities rise alike: scale the air's to the gas's mean.
    ends = rods.inlet_temperature, rods.exit_temperature
    scale = rods.gas.mean_heat_capacity(*ends) / AIR.mean_heat_capacity(*ends)
    capacity = np.polynomial.Polynomial(fits["heat_capacity"]) * scale
    fits |= {"density": [density], "conductivity": [least], "heat_capacity": capacity.coef.tolist()}
    note = {"// A gas rod: the conductivity stands for gas, film, deposit and wall; the density only sets phi": None}
    write_dictionary(
        folder / "constant/gas/thermophysicalProperties", note | {**thermophysical_properties(rods.gas, fits)}
    )

    def by_layer(values: Floats) -> Floats:
        return np.repeat(values, len(poly.planar_cells))

    fields, patches = folder / "0/gas", ("inlet", "outlet", "tubes")
    velocity = (0.0, 0.0, -rods.mass_flow / (density * float(mesh.areas[mesh.regions["gas"]].sum())))
    write_field(fields / "U", velocity, dict.fromkeys(patches, fixed(velocity)))
    inlet = fixed(rods.inlet_temperature)
    write_field(fields / "T", by_layer(rods.temperature), {"inlet": inlet, "outlet": "zeroGradient", "tubes": surface})
    for name in ("p", "p_rgh"):
        write_field(fields / name, PRESSURE, dict.fromkeys(patches, "zeroGradient"))

    properties = folder / "constant/gas/turbulenceProperties"
    if rods.conductivity.max() == least:
        write_dictionary(properties, {"simulationType": "laminar"})
        return fits
    note = {"// Not turbulence: the frozen k only adds, as alphat, the conductivity that varies with height": None}
    write_dictionary(properties, {**note, **_frozen("kEpsilon")})
    alphat = by_layer((rods.conductivity - least) / capacity(rods.temperature))
    nut = alphat * TURBULENT_PRANDTL / density
    for name, values in {"alphat": alphat, "nut": nut, "k": np.sqrt(nut / _C_MU), "epsilon": 1.0}.items():
        write_field(fields / name, values, dict.fromkeys(patches, "zeroGradient"))
    return fits


def write_air(folder: Path, passes: Sequence[Pass], flows: Sequence[Mapping[str, Field]], model: str) -> None:
    """Write the region ``air`` from each pass's solved 2D fields. A pass takes the mixed air of the one below it."""
    poly = join_meshes(passes)
    ends = [name for name in poly.patches if name.startswith(("inlet", "outlet"))]
    types = {"sides": "symmetry", "plates": "symmetry", **dict.fromkeys(ends, "patch")}
    save_polymesh(poly, folder / "constant/air", {"tubes": _mapped("gas"), **types})
    turbulence = {"simulationType": "laminar"} if model == "laminar" else _frozen(model)
    write_dictionary(folder / "constant/air/turbulenceProperties", turbulence)
    if model != "kOmega":  # the others leave a steeper front of temperature, ahead of which the air would undershoot
        limiter = "cellLimited" if "epsilon" in flows[0] else "cellMDLimited"
        write_dictionary(folder / "system/air/fvSchemes", _schemes(f"{limiter} Gauss linear 1"))
    write_field(folder / "0/air/p_rgh", PRESSURE, dict.fromkeys([*ends, "tubes"], "zeroGradient"))

    for name in flows[0]:
        field = join_fields(passes, name, [flow[name] for flow in flows])
        values = {patch: nonuniform(field.patches[patch]) for patch in (*ends, "tubes")}
        boundary: dict[str, Entries | str] = {patch: {"type": "fixedValue", "value": values[patch]} for patch in values}
        if name == "phi":
            boundary = {patch: {"type": "calculated", "value": values[patch]} for patch in values}
            boundary |= {patch: {"type": "symmetry", "value": uniform(0.0)} for patch in ("sides", "plates")}
        elif name == "T":
            boundary |= {"tubes": _coupled(values["tubes"])} | {
                f"outlet{each.number}": "zeroGradient" for each in passes
            }
            for number in range(2, len(passes) + 1):
                source = {"outletPatch": f"outlet{number - 1}", "value": values[f"inlet{number}"]}
                boundary[f"inlet{number}"] = {"type": "outletMappedUniformInlet", **source}
        write_field(folder / "0/air" / name, field.inside, boundary)


def _schemes(gradient: str) -> Entries:
    return {
        "ddtSchemes": {"default": "steadyState"},
        "gradSchemes": {"default": gradient},
        "divSchemes": {
            "div(phi,h)": "bounded Gauss linearUpwind grad(h)",
            "div(phi,K)": "bounded Gauss upwind",
        },
        "laplacianSchemes": {"default": "Gauss linear corrected"},
        "interpolationSchemes": {"default": "linear"},
        "snGradSchemes": {"default": "corrected"},
        "wallDist": {"method": "meshWave"},
    }


def _frozen(model: str) -> Entries:
    return {"simulationType": "RAS", "RAS": {"RASModel": model, "turbulence": False, "Prt": TURBULENT_PRANDTL}}


def _mapped(region: str) -> Entries:
    return {"type": "mappedWall", "sampleMode": "nearestPatchFace", "sampleRegion": region, "samplePatch": "tubes"}


def _coupled(value: str) -> Entries:
    kind = "compressible::turbulentTemperatureRadCoupledMixed"
    return {"type": kind, "Tnbr": "T", "kappaMethod": "fluidThermo", "qr": "none", "qrNbr": "none", "value": value}
