"""A user's .geo file against known answers: a plane channel, and a round tube of tetrahedra.

python benchmarks/own_geometry.py channel | tube [FIDELITY ...]
"""

import math
import sys
import tempfile
from pathlib import Path

from boilerlab.physics.gas import Gas
from boilerlab.workflows import SolveOptions, solve
from boilerlab.workflows.studies._part_file import load_part

WARM = {"gas_temperature": 305, "wall_temperature": 300}
TUBE = """SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0, 0, 0.1, 0, 0, 0.005}; Mesh.MeshSizeMax = 0.0016;
Physical Surface("wall") = {1}; Physical Surface("out") = {2}; Physical Surface("in") = {3};"""


def outputs(part, values, folder, fidelity="coarse"):
    result = solve(part, values, folder / "case", SolveOptions(fidelity=fidelity))
    assert result.good, result.reason
    return result.outputs


def channel(folder):
    part = load_part(Path(__file__).parents[1] / "examples/channel.toml", WARM)
    gradient = 12 * float(Gas.parse("air").viscosity(300)) * 300 / 305 / 0.01**2  # For 1 m/s, once the gas has cooled.
    short, long = (outputs(part, {"velocity": 0.3, "length": length}, folder) for length in (0.5, 1))
    decay = math.log((short["exit_temperature"] - 300) / (long["exit_temperature"] - 300))
    air = Gas.parse("air")
    coefficient = decay * long["mass_flow"] * float(air.heat_capacity(300)) / (2 * 0.5)
    found = {
        "Nu between 0.5 m and 1 m": (coefficient * 0.02 / float(air.conductivity(300)), 7.541),
        "Pa/m between 0.5 m and 1 m": ((long["pressure_drop"] - short["pressure_drop"]) / 0.5, gradient * 0.3),
        "nusselt of 0.5 m": (outputs(part, {"velocity": 0.1, "length": 0.5}, folder)["nusselt"], 7.541),
        "pressure_drop of 2 m": (
            outputs(part, {"velocity": 0.1, "length": 2}, folder)["pressure_drop"],
            gradient * 0.2,
        ),
    }
    for name, (value, exact) in found.items():
        print(f"{name}: {value:.4g}, against {exact:.4g} ({value / exact - 1:+.2%})")


def tube(folder):
    """The reference is the same tube as an axisymmetric mesh of rectangles."""
    (folder / "tube.geo").write_text(TUBE)
    table = '[geometry]\nfile = "{}"\nkind = "{}"\ninlet = "in"\noutlet = "out"\ncooled = "{}"'
    (folder / "tube.toml").write_text(table.format("tube.geo", "3d", "wall"))
    flat = (Path(__file__).parents[1] / "examples/channel.geo").as_posix()
    (folder / "wedge.toml").write_text(table.format(flat, "axisymmetric", "walls"))
    values = {"gas_temperature": 310, "wall_temperature": 300, "velocity": 0.3}
    exact = outputs(load_part(folder / "wedge.toml"), values | {"gap": 0.005, "length": 0.1}, folder)
    for fidelity in sys.argv[2:] or ["coarse"]:
        found = outputs(load_part(folder / "tube.toml"), values, folder, fidelity)
        errors = [f"{name} {found[name] / exact[name] - 1:+.1%}" for name in ("heat", "nusselt", "pressure_drop")]
        print(f"{found['cells']:.0f} tetrahedra: {', '.join(errors)}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        {"channel": channel, "tube": tube}[sys.argv[1]](Path(scratch))
