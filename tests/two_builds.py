"""What the test and the benchmark of OpenFOAM's two builds share: the designs, and how their results are compared."""

import re

from boilerlab.workflows import hand
from boilerlab.workflows.core.registry import get_part, part_names

AGREEMENT = 0.003
PARTS = [name for name in part_names() if get_part(name).cfd or get_part(name).solve]
DESIGNS = {
    "pipe": {"velocity": 0.1, "length": 1.2},
    "flue-channel": {"rows": 3},
    "air-heater-cell": {"rows": 4, "turbulence_model": "kEpsilon"},
    "air-heater": {
        "passes": 1,
        "rows": 4,
        "length": 4,
        "gas_flow": 3.9,
        "air_flow": 58,
        "turbulence_model": "kEpsilon",
    },
    "flue-row": {"reynolds": 1500, "plate_width": 0.02},
    "fire-tube-boiler": {"turbulator": "none", "tube_count": 24, "tube_length": 4, "furnace_method": "hand"},
    "water-tube-boiler": {"rows": 3, "radiation": False, "power": 150e3},
}
"""Designs that are quick to solve. A part that is not listed is solved at its defaults."""


def main_outputs(result):
    """The main outputs by name. A temperature is counted from its datum, so that 0.3 % is of the part's own effect."""
    part = get_part(result.part)
    outputs = [output for output in part.outputs if output.main and output.name in result.outputs]
    assert outputs
    known = {"": 0.0, **result.inputs, **result.outputs}
    if any(output.datum not in known for output in outputs):
        known = hand(part, result.inputs).outputs | known
    return {output.name: known[output.name] - known[output.datum] for output in outputs}


def what_ran(folder):
    """The versions of OpenFOAM that wrote the logs under `folder`, and the most processors that any of them used."""
    text = "".join(log.read_text("utf-8", "replace")[:4000] for log in folder.rglob("log.*"))
    return set(re.findall(r"OPENFOAM=(\d+)", text)), max(map(int, re.findall(r"nProcs : (\d+)", text)))
