"""How closely a search keeps to the one mass flow of its runs, when that flow is not a column of the table."""

import numpy as np
from scipy.stats import qmc

from boilerlab.surrogate._ties import find_ties, move_onto

SEEDS = 5


def open_width(shares: np.ndarray) -> np.ndarray:
    """A channel of 60 to 90 mm, less a plate of 10 to 35 mm at 30 to 60 degrees."""
    return 0.06 + 0.03 * shares[:, 0] - (0.01 + 0.025 * shares[:, 1]) * np.sin(np.radians(30 + 30 * shares[:, 2]))


def worst_error(runs: int, inputs: int, seed: int) -> float:
    """The largest error of the mass flow among the designs that a search may choose; NaN if no exact tie is found."""
    shares = qmc.LatinHypercube(inputs - 1, rng=seed).random(runs)
    velocity = 1 / open_width(shares)
    low, span = velocity.min(), np.ptp(velocity)
    bends = np.log([1.5, 3.5, 2, *[3] * (inputs - 4), 1 + span / low])
    ties = [tie for tie in find_ties(np.column_stack([shares, (velocity - low) / span]), bends) if tie.exact]
    if not ties:
        return np.nan
    starts = np.random.default_rng(0).uniform(-0.2, 1.2, (500, inputs)).clip(0, 1)  # an optimum often lies on an edge
    points, arrived = move_onto(ties, bends, starts, 0 * starts, 0 * starts + 1)
    return float(np.abs((low + span * points[:, -1]) * open_width(points) - 1)[arrived].max())


def main() -> None:
    for runs, inputs in [(10, 4), (16, 6), (24, 6), (40, 7), (100, 7)]:
        errors = [100 * worst_error(runs, inputs, seed) for seed in range(SEEDS)]
        print(f"{runs} runs, {inputs} inputs: worst error of the mass flow, %:", *(f"{each:.2f}" for each in errors))
    tables = [
        qmc.LatinHypercube(inputs, rng=seed).random(runs)
        for inputs in (2, 3, 5, 8)
        for runs in (5, 6, 8, 12, 24)
        for seed in range(10)
    ]
    false = sum(bool(find_ties(table, np.ones(table.shape[1]))) for table in tables)
    print(f"{false} of {len(tables)} tables of independent inputs get a tie")


if __name__ == "__main__":
    main()
