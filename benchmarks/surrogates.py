"""The figures of docs/surrogates.md. Needs the `benchmark` extra. Only the last part needs OpenFOAM.

python benchmarks/surrogates.py [functions] [tables] [speed] [runs]
"""

from __future__ import annotations

import argparse
from pathlib import Path

import surrogate_accuracy
import surrogate_runs
import surrogate_speed
from threadpoolctl import threadpool_limits

PARTS = {
    "functions": lambda given: surrogate_accuracy.functions(given.seeds),
    "tables": lambda given: surrogate_accuracy.tables(given.seeds),
    "speed": lambda given: surrogate_speed.measure(),
    "runs": lambda given: surrogate_runs.compare(given.seeds, given.folder),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--folder", type=Path, default=Path("out/surrogates"), help="where the studies are kept")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {min(unknown)}")
    with threadpool_limits(1):
        for part in arguments.parts or PARTS:
            PARTS[part](arguments)
