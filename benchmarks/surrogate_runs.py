"""CFD seconds to a 2 % model of the flue channel: adaptive, multi-fidelity studies against a one-shot design.

Both run OpenFOAM over the shipped model's ranges, and resume. The error is the worst main output's on random designs
at the target fidelity, and each study is charged its runs' CPU time until that error is first under 2 %. A seed gives
the search other candidates, and starts the one-shot design 8 points further along its Sobol sequence.
"""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from shipped import FRESH

from boilerlab.surrogate import Kriging
from boilerlab.workflows import run_study
from boilerlab.workflows.adaptive import new_search
from boilerlab.workflows.models import SHIPPED
from boilerlab.workflows.studies import Adaptive, Execution, Runner, StudySpec, load_spec

TARGET = 0.02
SPEC = load_spec(SHIPPED / "flue-channel/study.toml")
INPUTS, OUTPUTS = list(SPEC.vary), list(SPEC.part.main_outputs)
MOST_SEEDS = {"medium": 6, "fine": 3}


def unseen_runs(fidelity: str, folder: Path) -> pd.DataFrame:
    if fidelity == SPEC.fidelity:
        table = pd.read_csv(SHIPPED / "flue-channel/holdout.csv")
    else:
        fresh = FRESH | {"fidelity": fidelity, "samples": 32}
        table = run_study(dict(SPEC.data) | fresh, folder / "unseen", stop_after="table").table
    return table.query("status == 'converged'")


def error(predicted: pd.DataFrame, unseen: pd.DataFrame) -> float:
    return float(((predicted - unseen[OUTPUTS]).abs().mean() / unseen[OUTPUTS].abs().mean()).max())


def one_shot(table: pd.DataFrame, unseen: pd.DataFrame, seed: int) -> float:
    """If no number of its runs reaches the target, the time of them all."""
    runs = table.iloc[np.roll(np.arange(len(table)), -8 * seed)]
    for count in range(8, len(runs) + 1):
        good = runs[:count].query("status == 'converged'")
        means = {name: Kriging(folds=0).fit(good[INPUTS], good[name]).predict(unseen[INPUTS]) for name in OUTPUTS}
        if (found := error(pd.DataFrame(means, unseen.index), unseen)) <= TARGET:
            break
    seconds = runs[:count].cpu_seconds.sum()
    print(f"One shot: {found:.1%} after {count} runs and {seconds:.0f} CPU s", flush=True)
    return seconds


def adaptive(spec: StudySpec, unseen: pd.DataFrame, folder: Path, patience: float) -> float:
    """The search is asked for half the error, so that it goes on for as long as this needs it to.

    Once under the target, it is followed until it would stop by itself, or for `patience` CPU seconds in all.
    """
    goal = Adaptive(target_error=TARGET / 2, cheaper=("hand", "coarse"))
    spec, reached, stops = replace(spec, outputs=tuple(OUTPUTS), adaptive=goal), np.inf, False
    with Runner(spec.part, folder, options=spec.options, execution=Execution()) as runner:
        search = new_search(spec, runner)
        for step in search.steps():
            found, seconds = error(search.top.model.means(unseen), unseen), step["cpu_seconds"]
            runs = ", ".join(f"{len(level.runs)} {level.fidelity}" for level in search.levels)
            note = "; asked for 2 %, it stops here" if not stops and step["error"] <= TARGET else ""
            print(f"Adaptive: {found:.2%} (it says {step['error']:.1%}) after {runs}, {seconds:.0f} CPU s{note}")
            reached, stops = min(reached, seconds if found <= TARGET else np.inf), stops or bool(note)
            if np.isfinite(reached) and (stops or seconds > patience):
                break
    return reached


def compare(fidelity: str, seeds: int, folder: Path) -> None:
    spec = load_spec(dict(SPEC.data) | {"fidelity": fidelity, "samples": 48})
    unseen = unseen_runs(fidelity, folder)
    print(f"\nCFD seconds until the error on {len(unseen)} unseen runs on the {fidelity} mesh is under 2 %")
    table = run_study(spec, folder / "one-shot", stop_after="table").table
    seconds = []
    for seed in range(min(seeds, MOST_SEEDS[fidelity])):
        plain = one_shot(table, unseen, seed)
        seconds.append((plain, adaptive(replace(spec, seed=10 + seed), unseen, folder / f"adaptive-{seed}", plain)))
    theirs, ours = np.mean(seconds, axis=0)
    print(f"On average {ours:.0f} against {theirs:.0f} CPU s: {ours / theirs:.2f} of the one-shot design's time")
