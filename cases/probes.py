"""Tiny cases that show the known faults of OpenFOAM's packaged builds. Each takes a fraction of a second."""

from __future__ import annotations

import math
from pathlib import Path

import numpy as np
from scipy.constants import Stefan_Boltzmann

from ._duct import SOLUTION, cell_values, failure_of, run_or_raise, write_duct, write_sheared_duct
from ._mpi import parallel_command
from .dictionary import Entries, fixed, format_entries, header, uniform, write_dictionaries, write_field
from .installation import OpenFoam
from .plan import Plan, write_decomposition


def velocity_error(openfoam: OpenFoam, folder: Path, angle: float = 30.0) -> float:
    """Return the worst cell's error, in m/s, in a flow of 1 m/s along a duct turned by `angle` degrees.

    The flow is uniform, so a sound build reconstructs it from the face fluxes to round-off.
    """
    write_duct(folder, angle=angle)
    run_or_raise(["potentialFoam"], openfoam, folder)
    exact = (math.cos(math.radians(angle)), math.sin(math.radians(angle)), 0.0)
    return float(np.abs(cell_values(folder / "0/U") - exact).max())


def function_object_failure(openfoam: OpenFoam, folder: Path) -> str:
    """Return how a run with one function object fails, or an empty text if the object writes its output."""
    extremes = {"type": "fieldMinMax", "libs": ['"libfieldFunctionObjects.so"'], "fields": ["U"]}
    write_duct(folder, functions={"extremes": extremes})
    failure = failure_of(["simpleFoam"], openfoam, folder)
    return failure or ("" if (folder / "postProcessing/extremes").is_dir() else "the function object wrote nothing")


def viscous_error(openfoam: OpenFoam, folder: Path) -> float:
    """Return the largest change, in m/s, that caching grad(U) makes to one laminar iteration at about 1 m/s.

    A cache only saves time, so a sound build gives zero.
    """
    cached, uncached = folder / "cached", folder / "uncached"
    write_sheared_duct(cached)
    write_sheared_duct(uncached)
    # `write_dictionary` would add the cache.
    (uncached / "system/fvSolution").write_text(header("fvSolution") + format_entries(SOLUTION), encoding="utf-8")
    for case in (cached, uncached):
        run_or_raise(["simpleFoam"], openfoam, case)
    return float(np.abs(cell_values(cached / "1/U") - cell_values(uncached / "1/U")).max())


def parallel_error(openfoam: OpenFoam, folder: Path) -> float:
    """Return the largest difference, in m/s, between one laminar iteration on one processor and on two."""
    serial, parallel = folder / "serial", folder / "parallel"
    write_sheared_duct(serial)
    write_sheared_duct(parallel)
    write_decomposition(parallel, Plan(application="simpleFoam", max_iterations=1, check_every=1), 2)
    run_or_raise(["simpleFoam"], openfoam, serial)
    for command in (["decomposePar"], parallel_command(openfoam, parallel, "simpleFoam", 2), ["reconstructPar"]):
        run_or_raise(command, openfoam, parallel)
    return float(np.abs(cell_values(serial / "1/U") - cell_values(parallel / "1/U")).max())


def planar_radiation_ratio(openfoam: OpenFoam, folder: Path) -> float:
    """Return fvDOM's incident radiation in a black 2D duct at one temperature, divided by the exact 4σT⁴."""
    temperature, pressure = 1000.0, 1e5
    closed = ("inlet", *write_duct(folder, planar=True))
    patches = (*closed, "outlet")
    kinds = {"type": "heRhoThermo", "mixture": "pureMixture", "transport": "const", "thermo": "hConst"}
    kinds |= {"equationOfState": "rhoConst", "specie": "specie", "energy": "sensibleEnthalpy"}
    gas = {"specie": {"molWeight": 29}, "equationOfState": {"rho": 1}, "thermodynamics": {"Cp": 1000, "Hf": 0}}
    files: dict[str, Entries] = {
        "constant/thermophysicalProperties": {
            "thermoType": kinds,
            "mixture": {**gas, "transport": {"mu": 0.1, "Pr": 0.7}},
        },
        "constant/fvOptions": {"radiation": {"type": "radiation"}},
        "constant/radiationProperties": {
            "radiation": True,
            "radiationModel": "fvDOM",
            "fvDOMCoeffs": {"nPhi": 2, "nTheta": 1, "tolerance": 1e-10, "maxIter": 5},
            "solverFreq": 1,
            **dict.fromkeys(("absorptionEmissionModel", "scatterModel", "sootModel"), "none"),
        },
        "constant/boundaryRadiationProperties": {
            name: {"type": "lookup", "emissivity": 1, "absorptivity": 1} for name in patches
        },
    }
    write_dictionaries(folder, files)
    write_field(folder / "0/p", pressure, {**dict.fromkeys(closed, "zeroGradient"), "outlet": fixed(pressure)})
    write_field(folder / "0/T", temperature, dict.fromkeys(patches, fixed(temperature)))
    black = {"type": "greyDiffusiveRadiation", "T": "T", "value": uniform(0.0)}
    write_field(folder / "0/IDefault", 0.0, dict.fromkeys(patches, black))
    run_or_raise(["rhoSimpleFoam"], openfoam, folder)
    return float(cell_values(folder / "1/G").mean() / (4 * Stefan_Boltzmann * temperature**4))
