"""Published correlations, from which the tests and the benchmark of `formula` make noisy tables."""

import numpy as np
import pandas as pd

TURBULENT, GASES_TO_OILS = (1e4, 1e6), (0.7, 100)
KNOWN = {
    "Dittus and Boelter": ({"Re": TURBULENT, "Pr": GASES_TO_OILS}, lambda Re, Pr: 0.023 * Re**0.8 * Pr**0.4),
    "Ranz and Marshall": ({"Re": (0.5, 500), "Pr": (0.6, 10)}, lambda Re, Pr: 2 + 0.6 * Re**0.5 * Pr ** (1 / 3)),
    "Ergun": ({"Re": (1, 3000)}, lambda Re: 150 / Re + 1.75),
    "Petukhov": ({"Re": (3e3, 5e6)}, lambda Re: (0.79 * np.log(Re) - 1.64) ** -2),
    "Hausen": ({"Gz": (0.5, 5000)}, lambda Gz: 3.66 + 0.0668 * Gz / (1 + 0.04 * Gz ** (2 / 3))),
    "Schiller and Naumann": ({"Re": (0.1, 800)}, lambda Re: 24 / Re * (1 + 0.15 * Re**0.687)),
    "Effectiveness": ({"NTU": (0.05, 5)}, lambda NTU: 1 - np.exp(-NTU)),
    "Altshul": ({"Re": (4e3, 1e7), "k": (1e-5, 0.01)}, lambda Re, k: 0.11 * (k + 68 / Re) ** 0.25),
    "Gnielinski": (
        {"Re": (4e3, 1e6), "Pr": (0.7, 20)},
        lambda Re, Pr: (
            (f := (0.79 * np.log(Re) - 1.64) ** -2 / 8) * (Re - 1000) * Pr / (1 + 12.7 * f**0.5 * (Pr ** (2 / 3) - 1))
        ),
    ),
    "Sieder and Tate, with an idle input": (
        {"Re": TURBULENT, "Pr": GASES_TO_OILS, "ratio": (0.3, 3), "idle": (1, 2)},
        lambda Re, Pr, ratio, idle: 0.027 * Re**0.8 * Pr ** (1 / 3) * ratio**0.14,
    ),
}


def table(name, rows, noise, seed):
    ranges, function = KNOWN[name]
    random = np.random.default_rng(seed)
    columns = {key: np.exp(random.uniform(*np.log(ends), rows)) for key, ends in ranges.items()}
    return pd.DataFrame(columns).assign(y=function(**columns) * (1 + noise * random.normal(size=rows)))
