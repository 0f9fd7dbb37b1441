"""Results of a gas in a user's own geometry: for a metre of a planar one, and the whole turn of an axisymmetric one."""

from __future__ import annotations

import math

import numpy as np

from .case import SolvedCase
from .evaluation import Evaluation
from .stream import Stream, log_mean

_LEAST_LEFT = 1e-5
"""The share of the inlet's temperature difference that must be left at the exit, for a log-mean to be measured."""
_WALL_FUNCTIONS = ("kEpsilon", "realizableKE", "RNGkEpsilon")


def evaluate(case: SolvedCase) -> Evaluation:
    conditions = case.conditions
    stream, cooled = Stream(case, conditions["gas"]), conditions["cooled"]
    static, total = zip(*(_pressures(stream, patch) for patch in ("inlet", "outlet")), strict=True)
    entering = case.inputs["gas_temperature"]
    watched = {"pressure_drop": static[0] - static[1], "pressure_loss": total[0] - total[1]}
    outputs = {
        "mass_flow": stream.mass_flow * conditions["whole"],
        "prandtl": stream.prandtl(entering),
        **{name: conditions[name] for name in ("reynolds", "hydraulic_diameter", "non_orthogonality", "skewness")},
        **stream.wall_resolution([*cooled, *conditions["insulated"]]),
    }
    warnings = [*conditions["mesh_warnings"], *_flow_warnings(case), *_wall_warnings(stream)]
    if not cooled:  # No heat is transferred, so measure what is lost against a change of one kelvin.
        capacity = stream.mass_flow * float(stream.heat_capacity(entering))
        balances = stream.balances(capacity)
        balances["energy_imbalance"] = abs(balances["energy_imbalance"] - 1)
        return Evaluation(outputs=watched | outputs, watched=watched, balances=balances, warnings=warnings)

    heats = {name: stream.heat(name) for name in cooled}
    heat, area = sum(heats.values()), float(sum(case.patches[name].areas.sum() for name in cooled))
    leaving, wall = stream.mixed_temperature("outlet"), case.inputs["wall_temperature"]
    left = (leaving - wall) / (entering - wall)
    coefficient = heat / area / ((entering - wall) * log_mean(1.0, max(left, _LEAST_LEFT)))
    nusselt = coefficient * conditions["reference_length"] / float(stream.conductivity((entering + leaving) / 2))
    watched |= {"heat": heat * conditions["whole"], "temperature_drop": entering - leaving, "nusselt": nusselt}
    outputs |= watched | {
        "exit_temperature": leaving,
        "heat_transfer_coefficient": coefficient,
        "heat_flux": heat / area,
        "cooled_area": area * conditions["whole"],
        **{f"heat_to_{name}": each * conditions["whole"] for name, each in heats.items() if len(cooled) > 1},
    }
    if left < _LEAST_LEFT:
        outputs["nusselt"] = outputs["heat_transfer_coefficient"] = math.nan
        warnings.append("the gas leaves at the wall's temperature, so no heat transfer coefficient can be measured")
    return Evaluation(outputs=outputs, watched=watched, balances=stream.balances(heat), warnings=warnings)


def _pressures(stream: Stream, patch: str) -> tuple[float, float]:
    """The static pressure by area, and the total pressure by mass flow, Pa."""
    case = stream.case
    static = case.on(patch, "p")
    dynamic = stream.density(case.on(patch, "T")) * (case.on(patch, "U") ** 2).sum(axis=1) / 2
    return float(np.average(static, weights=case.patches[patch].areas)), case.mixed(patch, static + dynamic)


def _flow_warnings(case: SolvedCase) -> list[str]:
    warnings = []
    reynolds, model = case.conditions["reynolds"], case.conditions["turbulence_model"]
    if model == "laminar" and reynolds > 2300:
        warnings.append(f"the model is laminar, but a flow at Re {reynolds:.0f} is probably turbulent")
    elif model != "laminar" and reynolds < 4000:
        warnings.append(f"at Re {reynolds:.0f} the flow may not be fully turbulent, so {model} is uncertain")
    # The outlet lets no gas back in, so the cells beside it tell whether an eddy reaches it.
    outlet = case.patches["outlet"]
    outward = np.einsum("ij,ij->i", case.cells("U")[outlet.cells], outlet.normals)
    if (share := outlet.areas[outward < 0].sum() / outlet.areas.sum()) > 0.01:
        warnings.append(f"the gas flows backwards over {share:.0%} of the outlet; draw a longer duct before it")
    speed, change = np.linalg.norm(case.cells("U"), axis=1).max(), np.ptp(case.cells("p"))
    if speed > 120 or change > 10_000:
        warnings.append(
            f"the gas reaches {speed:.0f} m/s and its pressure changes by {change / 1000:.2g} kPa, "
            "but the model's density does not depend on pressure; lower the velocity"
        )
    return warnings


def _wall_warnings(stream: Stream) -> list[str]:
    """For each wall whose cells do not suit the turbulence model: what is wrong, and the two remedies."""
    case, warnings = stream.case, []
    model = case.conditions["turbulence_model"]
    for name in (*case.conditions["cooled"], *case.conditions["insulated"]):
        y_plus = stream.wall_resolution([name])["y_plus_mean"]
        found = f"the mean y+ on {name} is {y_plus:.3g}"
        if model in _WALL_FUNCTIONS:
            if y_plus < 15:
                warnings.append(
                    f"{found}, but the wall functions of {model} need 30 to 300, so heat transfer and friction may be "
                    "far too high; make the cells on the wall thicker, or use kOmegaSST with y+ near 1"
                )
            elif y_plus > 300:
                warnings.append(f"{found}, but {model} needs 30 to 300; make the cells on the wall thinner")
        elif y_plus > 2.5:
            needs = "a laminar wall layer needs" if model == "laminar" else f"{model} needs"
            other = "" if model == "laminar" else ", or use realizableKE with y+ above 30"
            warnings.append(
                f"{found}, but {needs} about 1, so heat transfer and friction may be far off; "
                f"make the cells on the wall {y_plus:.0f} times thinner{other}"
            )
    return warnings
