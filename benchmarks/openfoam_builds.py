"""Every CFD part on Debian's OpenFOAM v1912 and on conda-forge's v2412, each on one processor and on two.

    python benchmarks/openfoam_builds.py FOLDER_OF_V2412 [PART ...]

It prints the largest difference of any main output from the serial run on v1912, and exits with 1 if one is above
0.3 %. The designs are those of the tests, on the coarse mesh. MPI is many times slower unless two cores are idle.
The runs stay in out/openfoam-builds, and an interrupted benchmark resumes there; remove that folder to start afresh.
"""

from __future__ import annotations

import sys
from itertools import product
from pathlib import Path

from boilerlab.workflows import SolveOptions, solve
from boilerlab.workflows.single.case_folder import load_result

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from two_builds import AGREEMENT, DESIGNS, PARTS, main_outputs, what_ran


def compare(parts: list[str], builds: dict[str, str], folder: Path) -> bool:
    references: dict[str, dict[str, float]] = {}
    agreed = True
    for processors, part, version in product((1, 2), parts, builds):
        if part == "flue-row" and processors > 1:
            continue  # A row always runs on one processor.
        case, label = folder / f"{part}-{version}-{processors}", f"{part:18} v{version} on {processors}:"
        options = SolveOptions(openfoam=builds[version], processors=processors, mesh_cache=folder / "meshes")
        result = load_result(case) or solve(part, DESIGNS.get(part), case, options)
        if not result.good or what_ran(case) != ({version}, processors):
            print(label, result.reason or f"the logs show {what_ran(case)}", flush=True)
            agreed = False
            continue
        found = main_outputs(result)
        reference = references.setdefault(part, found)
        difference, name = max((abs(value / reference[name] - 1), name) for name, value in found.items())
        agreed &= difference <= AGREEMENT
        cost = f"{result.iterations} iterations, {result.cpu_seconds:.0f} CPU s"
        print(f"{label} {difference:8.4%} in {name} ({cost})", flush=True)
    return agreed


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    both = {"1912": "/usr/share/openfoam", "2412": sys.argv[1]}
    sys.exit(not compare(sys.argv[2:] or PARTS, both, Path("out/openfoam-builds").absolute()))
