"""Any number of designs through a model, a piece at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd

from .inputs import Input, designs_at
from .model import Model

PIECE = 2**15
MAX_SAMPLES = 2**30

Allowed = Callable[[pd.DataFrame], np.ndarray]
"""Says which of a table's designs can exist."""


def sweep(
    model: Model,
    samples: int,
    *,
    inputs: Sequence[Input] | None = None,
    outputs: Sequence[str] | None = None,
    intervals: bool = True,
    allowed: Allowed | None = None,
    seed: int = 0,
) -> Iterator[pd.DataFrame]:
    """Predict `samples` designs that fill the model's ranges, or those of `inputs`, by a Sobol sequence.

    The table comes in pieces, so any number of designs fits in memory. If the training designs all obeyed a relation,
    such as one mass flow, these designs are moved to obey it too.

    >>> from boilerlab.surrogate import train
    >>> model = train(pd.DataFrame({"x": [1, 2, 3, 4], "y": [3, 5, 7, 9]}), ["x"], ["y"])
    >>> table = pd.concat(sweep(model, 100))
    >>> len(table), list(table)
    (100, ['x', 'y', 'y_lower', 'y_upper', 'in_range'])
    """
    ranges = inputs or model.inputs

    def moved(designs: pd.DataFrame) -> pd.DataFrame:
        return model.onto_region(designs, ranges)[0]

    for designs in space_filling(ranges, samples, allowed=allowed, seed=seed, adjust=moved):
        if intervals:
            yield pd.concat([designs, model.predict(designs, outputs)], axis=1)
        else:
            yield pd.concat([designs, model.means(designs, outputs)], axis=1).assign(in_range=model.in_range(designs))


def space_filling(
    inputs: Sequence[Input],
    samples: int,
    *,
    allowed: Allowed | None = None,
    seed: int = 0,
    adjust: Callable[[pd.DataFrame], pd.DataFrame] | None = None,
) -> Iterator[pd.DataFrame]:
    """Give `samples` designs in pieces. One that is not `allowed`, after `adjust`, is replaced by the next one."""
    from scipy.stats import qmc

    if not 1 <= samples <= MAX_SAMPLES:
        raise ValueError(f"samples: {samples} is out of range; give 1 to {MAX_SAMPLES}")
    sequence = qmc.Sobol(len(inputs), bits=40, rng=seed)
    done = 0
    while done < samples:
        designs = designs_at(inputs, sequence.random(min(PIECE, 2 ** (samples - done).bit_length())))
        if adjust:
            designs = adjust(designs)
        if allowed:
            designs = designs[allowed(designs)]
            if sequence.num_generated > 200 * (done + len(designs) + 10):
                raise ValueError(
                    "hardly any design in these ranges can exist; change the ranges, settings or constraints"
                )
        designs = designs.iloc[: samples - done]
        if len(designs):
            yield designs.set_axis(range(done, done + len(designs)))
            done += len(designs)
