"""`formula` on noisy tables of known correlations, and on the flue's runs: python benchmarks/formulas.py

It exits with 1 if a formula is farther from the true correlation than the noise is, or misses the flue's unseen runs
by more than 5 %.
"""

from __future__ import annotations

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from boilerlab.workflows import find_formula, get_part
from boilerlab.workflows.core.formula import parse_formula
from boilerlab.workflows.models.store import shipped_folder
from boilerlab.workflows.validation import own_correlation
from boilerlab.workflows.validation._hand_outputs import RunWithHand
from boilerlab.workflows.validation.run_tables import read_runs

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from known_correlations import KNOWN, table

ROWS, NOISE, SEED, MOST_FLUE_ERROR = 80, 0.02, 7, 0.05


def known(name: str, folder: Path) -> bool:
    table(name, ROWS, NOISE, SEED).to_csv(folder / "table.csv", index=False)
    start = time.process_time()
    best = find_formula(folder / "table.csv", "y", inputs=list(KNOWN[name][0])).best
    seconds, true = time.process_time() - start, table(name, 2000, 0, SEED + 1)
    error = np.sqrt(np.mean((parse_formula(best.formula.partition("=")[2]).over(true) / true.y - 1) ** 2))
    print(f"{name:36} {error:5.1%} {seconds:4.0f} s  {best.formula}", flush=True)
    return bool(error < NOISE)


def flue(output: str) -> bool:
    part, start = get_part("flue-channel"), time.process_time()
    best = find_formula(part.name, output).formulas[-1]
    runs = [
        run
        for run in read_runs(part, shipped_folder(part.name) / "holdout.csv", {})[0]
        if run.good and not run.inputs["radiation"]
    ]
    predict = own_correlation(part, best.formula).predict
    error = np.sqrt(np.mean([(predict(RunWithHand(part, run)) / run.outputs[output] - 1) ** 2 for run in runs]))
    print(
        f"{best.formula}\n  {len(best.constants)} constants, {time.process_time() - start:.0f} s: "
        f"{best.relative_error:.1%} cross-validated, {error:.1%} on {len(runs)} unseen runs"
    )
    return bool(error <= MOST_FLUE_ERROR)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        passed = [known(name, Path(scratch)) for name in KNOWN if "flue" not in sys.argv]
    sys.exit(not all([*passed, *(flue(name) for name in ("nusselt", "friction_factor") if "known" not in sys.argv)]))
