"""Turbulence models, with the fields and wall conditions that each needs."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from .dictionary import Entries, fixed, uniform, write_dictionary, write_field

TURBULENT_PRANDTL = 0.85
_RESOLVED = ("kOmegaSST", "kOmega", "LaunderSharmaKE")
"""These are integrated to the wall and want y+ near 1; the other k-epsilon models use wall functions."""


def turbulence_fields(model: str) -> tuple[str, ...]:
    """The fields that `model` transports."""
    return () if model == "laminar" else ("k", "omega" if model.startswith("kOmega") else "epsilon")


def inlet_turbulence(velocity: float, intensity: float, length_scale: float) -> dict[str, float]:
    """``k``, ``omega``, ``epsilon`` and ``nut`` of a stream."""
    k = 1.5 * (intensity * velocity) ** 2
    omega = k**0.5 / (0.09**0.25 * length_scale)
    return {"k": k, "omega": omega, "epsilon": 0.09 * k * omega, "nut": k / omega}


def write_turbulence(
    folder: Path,
    model: str,
    inflow: dict[str, float],
    *,
    walls: Iterable[str],
    inlet: str = "inlet",
    outlet: str = "outlet",
    region: str = "",
    periodic: Iterable[str] = (),
) -> None:
    """Write ``turbulenceProperties`` and the model's initial fields. `inflow` is from `inlet_turbulence`.

    A case that names its `periodic` patches has no inlet and no outlet.
    """
    properties = folder / "constant" / region / "turbulenceProperties"
    if model == "laminar":
        write_dictionary(properties, {"simulationType": "laminar"})
        return
    settings = {"RASModel": model, "turbulence": True, "printCoeffs": True, "Prt": TURBULENT_PRANDTL}
    write_dictionary(properties, {"simulationType": "RAS", "RAS": settings})

    resolved, names = model in _RESOLVED, list(walls)
    at_walls: dict[str, Entries] = {
        "k": fixed(1e-14) if resolved else {"type": "kqRWallFunction"},
        "omega": {"type": "omegaWallFunction"},
        # Without lowReCorrection: its switch at y+ = 11 flips back and forth, and the run never settles.
        "epsilon": fixed(1e-14) if resolved else {"type": "epsilonWallFunction"},
        "nut": {"type": "nutLowReWallFunction" if resolved else "nutkWallFunction"},
        "alphat": {"type": "compressible::alphatWallFunction", "Prt": TURBULENT_PRANDTL},
    }
    for name in (*turbulence_fields(model), "nut", "alphat"):
        value = inflow.get(name, 0.0)
        ends: dict[str, Entries]
        if periodic:
            ends = {patch: {"type": "cyclic"} for patch in periodic}
        elif name in ("nut", "alphat"):
            ends = {patch: {"type": "calculated", "value": uniform(value)} for patch in (inlet, outlet)}
        else:
            backflow = {"type": "inletOutlet", "inletValue": uniform(value), "value": uniform(value)}
            ends = {inlet: fixed(value), outlet: backflow}
        wall = {**at_walls[name]}
        wall.setdefault("value", uniform(0.0 if name in ("nut", "alphat") else value))
        write_field(folder / "0" / region / name, value, {**ends, **dict.fromkeys(names, wall)})
