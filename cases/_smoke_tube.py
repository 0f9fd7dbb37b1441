"""The case of a plain smoke tube: a pipe whose gas also radiates, and whose wall has a resistance to the water."""

from __future__ import annotations

from pathlib import Path

from ..geometry.mesh import Mesh
from ..physics.radiation import STEFAN_BOLTZMANN
from .dictionary import Entries, uniform, write_dictionaries, write_field
from .gas_flow import GasFlow
from .numerics import solution
from .plan import Fallback, Plan
from .polymesh import write_polymesh


def write_smoke_tube(
    folder: Path, mesh: Mesh, flow: GasFlow, *, coolant: tuple[float, float], absorption: float, emissivity: float
) -> Plan:
    """`coolant` is a temperature in K and the wall's resistance to it in m² K/W. `absorption` is in 1/m, or zero."""
    write_polymesh(mesh, folder / "constant", {"inlet": "patch", "outlet": "patch"})
    wall = {
        "type": "externalWallHeatFluxTemperature",
        "mode": "coefficient",
        "kappaMethod": "fluidThermo",
        "h": uniform(1 / coolant[1]),
        "Ta": f"constant {coolant[0]}",
        **({"qr": "qr", "qrRelaxation": 0.5} if absorption else {}),
        "value": uniform(coolant[0]),
    }
    if absorption:
        _write_radiation(folder, absorption, emissivity, flow.wall_temperature)
    fits = flow.write(
        folder, {"wall": wall}, _steps(0.95, 1.0), {"radiation": {"type": "radiation"}} if absorption else None
    )
    return Plan(
        application="rhoSimpleFoam",
        max_iterations=4000,
        check_every=40,
        conditions={"gas": fits, "turbulence_model": flow.turbulence_model},
        fallbacks=(Fallback("more relaxation", {"system/fvSolution": _steps(0.8, 0.98)}),),
        start_fields=flow.start_fields,
    )


def _steps(flow: float, energy: float) -> Entries:
    entries = dict(solution(momentum=flow, turbulence=flow, energy=energy))
    radiation = {"solver": "PCG", "preconditioner": "DIC", "tolerance": 1e-12, "relTol": 0.01}
    return entries | {"solvers": {**entries["solvers"], "G": radiation}}


def _write_radiation(folder: Path, absorption: float, emissivity: float, wall_temperature: float) -> None:
    """P1 in a grey gas. In so thin a gas it tends to the right limit: all that the gas emits reaches the wall."""
    coefficient = f"[0 -1 0 0 0 0 0] {absorption:.6g}"
    properties = {
        "radiation": True,
        "radiationModel": "P1",
        "solverFreq": 2,
        "absorptionEmissionModel": "constantAbsorptionEmission",
        "constantAbsorptionEmissionCoeffs": {
            "absorptivity": f"absorptivity {coefficient}",
            "emissivity": f"emissivity {coefficient}",
            "E": "E [1 -1 -3 0 0 0 0] 0",
        },
        "scatterModel": "none",
        "sootModel": "none",
    }
    surface = {"wall": {"type": "lookup", "emissivity": emissivity, "absorptivity": emissivity}}
    write_dictionaries(
        folder, {"constant/radiationProperties": properties, "constant/boundaryRadiationProperties": surface}
    )
    glow = 4 * STEFAN_BOLTZMANN * wall_temperature**4
    grey = {"type": "MarshakRadiation", "value": uniform(glow)}
    write_field(folder / "0/G", glow, {"inlet": "zeroGradient", "outlet": "zeroGradient", "wall": grey})
