"""How far any design of a shipped model's Pareto front is beaten by another design in the same model."""

import numpy as np
import pandas as pd

from boilerlab.surrogate.inputs import designs_at
from boilerlab.workflows.models.optimizing import find_optimum
from boilerlab.workflows.models.predicting import can_exist
from boilerlab.workflows.models.store import load_model


def beaten_by(part: str) -> float:
    """The largest gain in every objective at once, as a share of the front's span."""
    model, random = load_model(part), np.random.default_rng(1)
    optimum = find_optimum(model)
    names, signs = list(optimum.objectives), [-1 if goal == "max" else 1 for goal in optimum.objectives.values()]
    front = np.column_stack([(optimum.designs[x.name] - x.low) / (x.high - x.low) for x in model.inputs])
    near = front[random.integers(len(front), size=19_000)]
    steps = random.normal(size=near.shape) * 10 ** random.uniform(-2.5, -0.5, (len(near), 1))
    shares = [random.uniform(-0.5, 1.5, (6_000, near.shape[1])), near + steps * (random.random(near.shape) < 0.35)]
    rivals: pd.DataFrame = designs_at(model.inputs, np.vstack(shares).clip(0, 1))
    costs = optimum.designs[names].to_numpy(float) * signs
    gains = (costs[:, None] - model.means(rivals, names).to_numpy() * signs) / np.ptp(costs, axis=0)
    best = gains.min(axis=2).max(axis=0) * model.in_range(rivals)
    winners, allowed = best > 0, can_exist(model)
    return float((best[winners] * (allowed(rivals[winners]) if allowed and winners.any() else 1)).max(initial=0))


if __name__ == "__main__":
    for part in ("furnace", "flue-channel", "air-heater-cell"):
        print(f"{part}: {100 * beaten_by(part):.3f} %", flush=True)
