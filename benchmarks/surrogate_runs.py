"""CFD seconds to a 2 % model of the flue channel: adaptive, multi-fidelity studies against a one-shot design.

Both run OpenFOAM over the shipped model's ranges, and resume. The error is the worst main output's on its holdout
designs, and each study is charged its runs' CPU time until that error is first under 2 %. A seed gives the search other
candidates, and starts the one-shot design 8 points further along its Sobol sequence.

Two studies run at a time, with one job each, so that all are timed under the same load.
"""

from __future__ import annotations

import math
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from boilerlab.surrogate import Kriging
from boilerlab.workflows import hand, run_study
from boilerlab.workflows.studies import Adaptive, Execution, Runner, load_spec
from boilerlab.workflows.studies.adaptive.search import new_search

TARGET = 0.02
SEARCHES, FIRST_SEED = 8, 20
FOLLOWED = 3
"""This many of the searches go on until they stop by themselves."""
ONE_SHOTS, STRIDE = 6, 8
TABLES = Path(__file__).with_name("flue_medium")
SPEC = replace(load_spec(TABLES / "study.toml"), samples=ONE_SHOTS * STRIDE)
INPUTS, OUTPUTS = list(SPEC.vary), list(SPEC.part.main_outputs)
UNSEEN = pd.read_csv(TABLES / "holdout.csv").query("status == 'converged'")


def error(predicted: pd.DataFrame) -> float:
    return float(((predicted - UNSEEN[OUTPUTS]).abs().mean() / UNSEEN[OUTPUTS].abs().mean()).max())


def plain(runs: pd.DataFrame) -> pd.DataFrame:
    means = {name: Kriging(folds=0).fit(runs[INPUTS], runs[name]).predict(UNSEEN[INPUTS]) for name in OUTPUTS}
    return pd.DataFrame(means, UNSEEN.index)


def corrected(runs: pd.DataFrame) -> pd.DataFrame:
    """With what the search is given by hand: the trend to correct, and the groups."""
    both = pd.concat([runs, UNSEEN], ignore_index=True)
    trend = pd.DataFrame([hand(SPEC.part, design).outputs for design in both[INPUTS].to_dict("records")])
    points, ratios, count = both[INPUTS].join(trend[list(SPEC.part.groups)]), both[OUTPUTS] / trend[OUTPUTS], len(runs)
    found = {
        name: Kriging(folds=0).fit(points[:count], ratios[name][:count]).predict(points[count:]) for name in OUTPUTS
    }
    return pd.DataFrame(found, UNSEEN.index) * trend[OUTPUTS][count:].to_numpy()


def one_shot(folder: Path, seeds: int) -> pd.DataFrame:
    """If no number of its runs reaches the target, the time of them all."""
    table = run_study(dict(SPEC.data) | {"samples": SPEC.samples}, folder, stop_after="table", jobs=1).table
    rows = []
    for seed in range(seeds):
        runs, row = table.iloc[np.roll(np.arange(len(table)), -STRIDE * seed)], {}
        for title, model in (("one shot", plain), ("one shot on hand", corrected)):
            counts = range(8, len(runs))
            met = (n for n in counts if error(model(runs[:n].query("status == 'converged'"))) <= TARGET)
            count = next(met, len(runs))
            row |= {f"{title}, runs": count, f"{title}, s": runs[:count].cpu_seconds.sum()}
        rows.append(row)
    return pd.DataFrame(rows)


def adaptive(folder: Path, seed: int) -> dict[str, float]:
    """A search that stops by its own estimate before the true error is under the target is asked for more."""
    goal = Adaptive(target_error=TARGET, cheaper=("hand", "coarse"))
    spec = replace(SPEC, seed=FIRST_SEED + seed, outputs=tuple(OUTPUTS), adaptive=goal)
    reached: dict[str, float] = {}
    stopped: dict[str, float] = {}
    with Runner(spec.part, folder, options=spec.options, execution=Execution(jobs=1)) as runner:
        search = new_search(spec, runner)
        for step in search.steps():
            if search.model is None:
                continue
            found, seconds = search.model.predict(UNSEEN), step["cpu_seconds"]
            true, runs = error(found[OUTPUTS]), {level.fidelity: len(level.runs) for level in search.pooled}
            print(f"Seed {seed}: {true:.2%} (it says {step['error']:.2%}) after {runs}, {seconds:.0f} s", flush=True)
            if not reached and true <= TARGET:
                reached = {"adaptive, s": seconds, **runs}
            if not stopped and search.met:
                inside = [UNSEEN[name].between(found[f"{name}_lower"], found[f"{name}_upper"]) for name in OUTPUTS]
                stopped = {"own stop, s": seconds, "its error, %": 100 * true, "inside, %": 100 * np.mean(inside)}
                search.goal = replace(goal, target_error=TARGET / 10)
            if reached and (stopped or seed >= FOLLOWED):
                break
    return (reached or {"adaptive, s": math.inf}) | stopped


def compare(seeds: int, folder: Path) -> None:
    print(f"\nCPU seconds of CFD until the error on {len(UNSEEN)} unseen runs is under 2 %", flush=True)
    with ProcessPoolExecutor(2) as pool:
        theirs = pool.submit(one_shot, folder / "one-shot", min(seeds, ONE_SHOTS))
        ours = [pool.submit(adaptive, folder / f"adaptive-{seed}", seed) for seed in range(min(seeds, SEARCHES))]
        table = theirs.result().join(pd.DataFrame([each.result() for each in ours]), how="outer")
    print(pd.concat([table, table.agg(["mean", "median"])]).round(1).to_string())
    for title in ("one shot", "one shot on hand"):
        print(f"Adaptive over {title}: {table['adaptive, s'].mean() / table[f'{title}, s'].mean():.2f}")
