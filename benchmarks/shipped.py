"""The shipped surrogates against fresh OpenFOAM runs: python benchmarks/shipped.py FOLDER [PART ...] [--remake]

The fresh runs are 48 random designs over each model's ranges. They take about 35 CPU minutes for all three parts, and
resume. It exits with 1 if a model's main outputs miss 3 % on average, or its intervals hold under 90 % of them.

--remake first runs the part's study.toml, and replaces the model, results.csv and holdout.csv that ship.
"""

from __future__ import annotations

import argparse
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from boilerlab.workflows import load_model, run_study
from boilerlab.workflows.models.store import MODEL_FILE, shipped_folder, shipped_parts
from boilerlab.workflows.studies import Study, load_spec

FRESH = {"design": "random", "seed": 3, "samples": 48}
MOST_ERROR, LEAST_COVERAGE = 0.03, 0.9


def publish(study: Study, path: Path) -> None:
    """Without the paths of its cases, which do not ship."""
    table = study.table.drop(columns="case")
    table.assign(reason=table.reason.str.split("; see ").str[0]).to_csv(path, index=False, float_format="%.7g")


def score(solved: np.ndarray, mean: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> dict[str, float]:
    error = np.abs(mean / solved - 1)
    return {"mean error": error.mean(), "worst": error.max(), "inside": np.mean((lower <= solved) & (solved <= upper))}


def passes(name: str, folder: Path, remake: bool) -> bool:
    spec = load_spec(shipped_folder(name) / "study.toml")
    fresh = run_study(dict(spec.data) | FRESH, folder / f"{name}-fresh", stop_after="table", progress=True)
    if remake:
        study = run_study(replace(spec, sweep=0), folder / name, stop_after="model", progress=True)
        shutil.copy(study.folder / MODEL_FILE, shipped_folder(name) / MODEL_FILE)
        publish(study, shipped_folder(name) / "results.csv")
        publish(fresh, shipped_folder(name) / "holdout.csv")

    model, good = load_model(name), [run for run in fresh.results if run.good]
    runs = fresh.table.query("status == 'converged'")
    found = model.predict(runs)
    scores = {
        output: score(runs[output].to_numpy(), *(found[output + end].to_numpy() for end in ("", "_lower", "_upper")))
        for output in model.outputs
    }
    for curve in model.curves:
        scores[curve] = score(np.array([run.curves[curve] for run in good]), *model.predict_curve(curve, runs))
    table = pd.DataFrame(scores).T
    error, inside = table.loc[list(spec.part.main_outputs), ["mean error", "inside"]].mean()
    print(f"\n{name}: {len(good)} of {len(fresh.results)} fresh runs converged")
    print(table.to_string(float_format="{:.1%}".format))
    print(f"Main outputs: {error:.1%} on average, {inside:.0%} inside the 95 % interval")
    return error <= MOST_ERROR and inside >= LEAST_COVERAGE


if __name__ == "__main__":
    parts = shipped_parts()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(parts)}; all by default")
    parser.add_argument("--remake", action="store_true")
    given = parser.parse_args()
    if unknown := set(given.parts) - set(parts):
        parser.error(f"{min(unknown)} ships no model; use {', '.join(parts)}")
    results = [passes(name, given.folder, given.remake) for name in given.parts or parts]
    sys.exit(not all(results))
