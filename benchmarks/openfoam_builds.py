"""Every CFD part on Debian's OpenFOAM v1912 and on conda-forge's v2412, each on one processor and on two.

    python benchmarks/openfoam_builds.py FOLDER_OF_V2412 [PART ...]

It prints the largest difference of any main output from the serial run on v1912, and exits with 1 if one is above
0.3 %. The designs are those of the tests, on the coarse mesh.
"""

from __future__ import annotations

import sys
import tempfile
from itertools import product
from pathlib import Path

from boilerlab.workflows import SolveOptions, solve

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from two_builds import AGREEMENT, DESIGNS, PARTS, main_outputs, what_ran


def agrees(part: str, builds: dict[str, str], folder: Path) -> bool:
    reference: dict[str, float] = {}
    worst = 0.0
    for processors, version in product((1, 2), builds):
        case = folder / f"{version}-{processors}"
        options = SolveOptions(openfoam=builds[version], processors=processors, mesh_cache=folder / "meshes")
        result = solve(part, DESIGNS.get(part), case, options)
        if not result.good or what_ran(case) != ({version}, processors):
            print(f"{part:18} v{version} on {processors}: {result.status} {result.reason}; ran {what_ran(case)}")
            return False
        reference = reference or main_outputs(result)
        difference, name = max((abs(value / reference[name] - 1), name) for name, value in main_outputs(result).items())
        worst = max(worst, difference)
        cost = f"{result.iterations} iterations, {result.cpu_seconds:.0f} CPU s"
        print(f"{part:18} v{version} on {processors}: {difference:8.4%} in {name} ({cost})", flush=True)
    return worst <= AGREEMENT


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    builds, verdicts = {"1912": "/usr/share/openfoam", "2412": sys.argv[1]}, []
    for part in sys.argv[2:] or PARTS:
        with tempfile.TemporaryDirectory() as folder:
            verdicts.append(agrees(part, builds, Path(folder)))
    sys.exit(not all(verdicts))
