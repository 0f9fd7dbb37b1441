"""The figures of docs/verification/boilers.md: python benchmarks/boilers.py FOLDER [SECTION ...]

The sections tube and cfd need OpenFOAM, and take about three CPU minutes together.
"""

from __future__ import annotations

import argparse
import math
from collections.abc import Mapping
from pathlib import Path

from boilerlab.workflows import Result, SolveOptions, hand, solve

TRIAL = {"power": 136.7e3, "excess_air": 21 / (21 - 12.45), "water_temperature": "46.5degC"}
"""Otynchiyeva's trial of the KSVr-0.43: 12.45 % of oxygen in the flue, and water from 39 to 54 °C."""
_SHOWN = ("efficiency", "stack_temperature", "draught", "metal_temperature")


def _show(label: object, result: Result) -> None:
    print(f"{label or 'default'}: {result.status} {result.reason}, {result.cpu_seconds:.1f} CPU s {result.warnings}")
    for name in _SHOWN if result.good else ():
        value, lower, upper = (result.outputs[name + end] for end in ("", "_lower", "_upper"))
        print(f"    {name} {value:.4g} ({lower:.4g} to {upper:.4g})")
    print("   ", {name: float(f"{value:.4g}") for name, value in result.outputs.items() if not name.startswith(_SHOWN)})


def sources(folder: Path) -> None:
    """Both boilers by hand, for their sources' conditions and with other assumptions."""
    others = [{"turbulator": "none"}, {"turbulator": "twisted-tape"}, {"tube_diameter": 0.04}, {"tube_diameter": 0.035}]
    for settings in ({}, *others):
        _show(settings, hand("fire-tube-boiler", settings))
    _show("rated", hand("water-tube-boiler"))
    for extra in ({}, {"soot_thickness": 0.001}, {"radiation": False}):
        _show({"trial": True} | extra, hand("water-tube-boiler", TRIAL | extra))


def _tube(result: Result) -> dict[str, float]:
    water = result.inputs["water_temperature"]
    units = math.log((result.inputs["gas_temperature"] - water) / (result.outputs["exit_temperature"] - water))
    return {"transfer units": units} | {
        name: result.outputs[name] for name in ("heat", "pressure_drop", "peak_heat_flux")
    }


def _changes(label: str, result: Result, base: Result) -> None:
    changes = ", ".join(f"{name} {value / _tube(base)[name] - 1:+.1%}" for name, value in _tube(result).items())
    print(f"{label}: {changes}; Re {base.outputs['reynolds']:.0f}, {result.status}, {base.status}", flush=True)


def tube(folder: Path) -> None:
    """The plain smoke tube by hand against CFD; then CFD's own changes with the mesh and the turbulence model."""
    designs: list[Mapping[str, object]] = [{"mass_flow": flow} for flow in (0.0015, 0.003, 0.004, 0.006, 0.01, 0.025)]
    runs = [solve("smoke-tube", design, folder / f"tube-{number}") for number, design in enumerate(designs)]
    for design, run in zip(designs, runs, strict=True):
        _changes(f"by hand, {design}", hand("smoke-tube", design), run)
    _changes("medium mesh", solve("smoke-tube", {}, folder / "medium", SolveOptions(fidelity="medium")), runs[4])
    _changes("k-omega", solve("smoke-tube", {"turbulence_model": "kOmega"}, folder / "k-omega"), runs[4])


def cfd(folder: Path) -> None:
    """Both boilers with their stages by CFD."""
    for part in ("fire-tube-boiler", "water-tube-boiler"):
        _show(part, solve(part, {}, folder / part))


SECTIONS = {section.__name__: section for section in (sources, tube, cfd)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"of {', '.join(SECTIONS)}; all by default")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"unknown section {unknown.pop()}; use {', '.join(SECTIONS)}")
    for name in arguments.sections or SECTIONS:
        print(f"\n{name}: {SECTIONS[name].__doc__}", flush=True)
        SECTIONS[name](arguments.folder)
