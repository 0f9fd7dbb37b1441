"""Sobol indices of a model, by SALib, on a sample drawn here."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .inputs import Input, designs_at
from .model import Model
from .samples import is_constant

KINDS = ("S1", "ST", "S1_conf", "ST_conf")


def sensitivity(
    model: Model,
    *,
    samples: int = 8192,
    inputs: Sequence[Input] | None = None,
    outputs: Sequence[str] | None = None,
    seed: int = 0,
) -> dict[str, dict[str, dict[str, float]]]:
    """Find the share of each output's variance that each input causes.

    The result is read as ``[output][kind][input]``. The kind ``S1`` is the input's share alone, and ``ST`` includes its
    interactions with the others. ``S1_conf`` and ``ST_conf`` are the half-widths of their 95 % intervals.

    The inputs vary independently and evenly over their ranges, or over those of `inputs`. The intervals hold the
    sampling error, not the model's. `samples` is rounded up to a power of two. A constant output gets zeros.

    >>> import pandas as pd
    >>> from boilerlab.surrogate import train
    >>> model = train(pd.DataFrame({"x": [1, 2, 3, 4], "y": [3, 5, 7, 9]}), ["x"], ["y"])
    >>> round(sensitivity(model, samples=256)["y"]["ST"]["x"], 1)
    1.0
    """
    from SALib.analyze import sobol as analysis
    from SALib.sample import sobol as sampling

    if not 16 <= samples <= 2**18:
        raise ValueError(f"samples: {samples} is out of range; give 16 to {2**18}")
    inputs = inputs or model.inputs
    names = [entry.name for entry in inputs]
    problem = {"num_vars": len(names), "names": names, "bounds": [[0.0, 1.0]] * len(names)}
    shares = sampling.sample(problem, 2 ** (samples - 1).bit_length(), calc_second_order=False, seed=seed + 1)
    indices = {}
    for name, column in model.means(designs_at(inputs, shares), outputs).items():
        values = column.to_numpy()
        found = dict.fromkeys(KINDS, np.zeros(len(names)))
        if not is_constant(values):
            found = analysis.analyze(problem, values, calc_second_order=False, num_resamples=50, seed=seed + 1)
        indices[str(name)] = {
            kind: dict(zip(names, np.clip(found[kind], 0, 1).tolist(), strict=True)) for kind in KINDS
        }
    return indices
