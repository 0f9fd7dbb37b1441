"""The case of the flue channel: water-cooled tubes and fins, and an insulated cover with its plates."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from ..geometry.mesh import Mesh
from ..physics.radiation import STEFAN_BOLTZMANN
from .dictionary import Entries, fixed, uniform, write_dictionaries, write_field
from .gas_flow import GasFlow
from .numerics import solution
from .plan import Fallback, Plan
from .polymesh import write_polymesh

COOLED = ("free_tubes", "panel_tubes", "fins")
HOT = ("cover", "plates")


@dataclass(frozen=True, kw_only=True)
class Radiation:
    """A grey gas between grey, diffuse walls."""

    absorption: float
    """1/m."""
    emissivity: float


def write_flue_channel(folder: Path, mesh: Mesh, flow: GasFlow, radiation: Radiation | None = None) -> Plan:
    # Between empty patches, v1912's fvDOM gives its rays a solid angle of 2π in all, and loses a third of every
    # reflection. Between symmetry planes it takes the same rays, with their full weights.
    faces = dict.fromkeys(("back", "front"), "symmetryPlane" if radiation else "empty")
    write_polymesh(mesh, folder / "constant", {"inlet": "patch", "outlet": "patch", **faces})
    hot = [name for name in HOT if name in mesh.patches]
    insulated: Entries | str = "zeroGradient"
    if radiation:
        _write_radiation(folder, radiation, [*COOLED, *hot])
        insulated = _reradiating(flow, radiation)
    walls = {**dict.fromkeys(COOLED, fixed(flow.wall_temperature)), **dict.fromkeys([*hot, "duct"], insulated)}
    fits = flow.write(
        folder,
        walls,
        _steps(0.96, 0.95),
        {"radiation": {"type": "radiation"}} if radiation else None,
        from_rest=True,
        # These schemes overshoot in a start from rest, which only SST's limiters survive.
        skewed=flow.turbulence_model == "kOmegaSST",
    )
    return Plan(
        application="rhoSimpleFoam",
        max_iterations=900,
        check_every=15,
        conditions={"gas": fits, "turbulence_model": flow.turbulence_model, "cooled": COOLED, "hot": hot},
        fallbacks=(
            Fallback("longer steps", {"system/fvSolution": _steps(0.985, 0.95)}),
            Fallback("shorter steps", {"system/fvSolution": _steps(0.85, 0.8)}),
        ),
        start_fields=flow.start_fields,
    )


def _steps(momentum: float, turbulence: float) -> Entries:
    """Here little relaxation is the safe side: short steps follow the wakes' shedding, and long ones step over it.

    They need continuity held tightly, and the energy relaxed a little, to survive the first iterations.
    """
    return solution(momentum=momentum, turbulence=turbulence, energy=0.995, continuity=0.03)


def _reradiating(flow: GasFlow, radiation: Radiation) -> Entries:
    """An insulated wall that gives off as radiation all that the gas brings it.

    The flux alone makes the wall's temperature swing wherever the gas is still. Holding on to a share of the last
    iteration's temperature damps that, and drops out once the run has settled.
    """
    hottest = max(flow.inlet_temperature, flow.wall_temperature)
    conductivity = "".join(f"({term:.10g} + T*" for term in flow.fits["conductivity"])
    conductivity += "0" + ")" * len(flow.fits["conductivity"])
    damping = 8 * radiation.emissivity * STEFAN_BOLTZMANN * hottest**3
    return {
        "// Insulated: what the gas brings leaves as radiation. The share of the old T only damps the iteration": None,
        "type": "exprMixed",
        "gradientExpr": f'"qr/{conductivity}"',
        "valueExpr": '"T"',
        "fractionExpr": f'"{damping / (damping + 500):.3f}"',
        "value": uniform(flow.inlet_temperature),
    }


def _write_radiation(folder: Path, radiation: Radiation, steel: list[str]) -> None:
    """Discrete ordinates, since the gas is far too thin for P1. The ducts and their ends reflect all."""

    def surface(emissivity: float) -> Entries:
        return {"type": "lookup", "emissivity": emissivity, "absorptivity": emissivity}

    absorption = f"[0 -1 0 0 0 0 0] {radiation.absorption:.6g}"
    properties = {
        "radiation": True,
        "radiationModel": "fvDOM",
        "fvDOMCoeffs": {"nPhi": 3, "nTheta": 1, "tolerance": 1e-3, "maxIter": 1},
        "solverFreq": 3,
        "absorptionEmissionModel": "constantAbsorptionEmission",
        "constantAbsorptionEmissionCoeffs": {
            "absorptivity": f"absorptivity {absorption}",
            "emissivity": f"emissivity {absorption}",
            "E": "E [1 -1 -3 0 0 0 0] 0",
        },
        "scatterModel": "none",
        "sootModel": "none",
    }
    surfaces = dict.fromkeys(steel, surface(radiation.emissivity))
    surfaces |= dict.fromkeys(("duct", "inlet", "outlet"), surface(0.0))
    write_dictionaries(
        folder, {"constant/radiationProperties": properties, "constant/boundaryRadiationProperties": surfaces}
    )
    grey = {"type": "greyDiffusiveRadiation", "T": "T", "value": uniform(0.0)}
    write_field(folder / "0/IDefault", 0.0, dict.fromkeys(surfaces, grey))
