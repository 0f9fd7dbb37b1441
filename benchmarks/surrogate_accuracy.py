"""Error and interval coverage on unseen points, beside SMT's kriging and scikit-learn's Gaussian process."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import gmean
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, WhiteKernel
from smt.surrogate_models import KRG
from surrogate_functions import HELD_OUT, TUNING

from boilerlab.surrogate import Kriging
from boilerlab.workflows.models.store import shipped_folder
from boilerlab.workflows.studies import load_spec

Split = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]
"""Training points and values, then unseen points and values."""


def ours(x, y, unseen, noisy):
    return Kriging().fit(x, y).predict(unseen, return_std=True)


def smt(x, y, unseen, noisy):
    """With its defaults, but told of noise where some was added."""
    model = KRG(print_global=False, eval_noise=noisy)
    model.set_training_values(x, y)
    model.train()
    variance = model.predict_variances(unseen).ravel() + model.optimal_noise * model.optimal_par["sigma2"] * noisy
    return model.predict_values(unseen).ravel(), np.sqrt(variance)


def scikit_learn(x, y, unseen, noisy):
    """Scaled inputs, a length for each, and learnt noise."""
    low, span = x.min(0), np.ptp(x, axis=0)
    kernel = ConstantKernel() * RBF(np.ones(x.shape[1]), (1e-2, 1e3)) + WhiteKernel(1e-4, (1e-10, 1))
    model = GaussianProcessRegressor(kernel, normalize_y=True, n_restarts_optimizer=2, random_state=0)
    return model.fit((x - low) / span, y).predict((unseen - low) / span, return_std=True)


def compare(splits: Iterable[Split], noisy: bool = False) -> dict[str, float]:
    """The geometric mean of the rms error over the spread, and the mean coverage."""
    errors, covered = [], []
    for x, y, unseen, truth in splits:
        with warnings.catch_warnings(action="ignore"):
            means, deviations = np.stack([model(x, y, unseen, noisy) for model in (ours, smt, scikit_learn)], axis=1)
        errors.append(np.sqrt(((means - truth) ** 2).mean(1)) / truth.std())
        covered.append((np.abs(means - truth) <= 1.96 * deviations).mean(1))
    error, coverage = gmean(errors), np.mean(covered, axis=0)
    names = ("inputs", "rows", "ours", "SMT", "scikit-learn", "ours/SMT", "covered", "by SMT", "by scikit-learn")
    return dict(zip(names, (x.shape[1], len(x), *error, error[0] / error[1], *coverage), strict=True))


def show(title: str, rows: dict[str, dict[str, float]]) -> None:
    table = pd.DataFrame(rows).T
    ratios = table["ours/SMT"]
    print(f"\n{title}\n{table.to_string(float_format='{:.3g}'.format)}")
    print(
        f"Error over SMT's: geometric mean {gmean(ratios):.2f}, median {ratios.median():.2f}, worst {ratios.max():.2f}"
    )
    print(f"scikit-learn's error over SMT's: geometric mean {gmean(table['scikit-learn'] / table['SMT']):.2f}")
    print("Inside the 95 % interval: ours {:.1%}, SMT {:.1%}, scikit-learn {:.1%}".format(*table.mean().iloc[-3:]))


def functions(seeds: int) -> None:
    for title, group in (("Functions seen in development", TUNING), ("Functions held out", HELD_OUT)):
        rows = {
            name: compare(
                ((*each.sample(each.rows, 100 + seed), *each.sample(1000, 200 + seed)) for seed in range(seeds)),
                noisy=each.noise > 0,
            )
            for name, each in group.items()
        }
        show(title, rows)


def tables(seeds: int) -> None:
    """Each shipped table's main outputs, from eight runs for each input or half of the table, whichever is fewer."""
    rows = {}
    folders = [shipped_folder("air-heater-cell"), Path(__file__).with_name("flue_medium"), shipped_folder("furnace")]
    for path in (folder / "results.csv" for folder in folders):
        spec, table = load_spec(path.with_name("study.toml")), pd.read_csv(path).query("status == 'converged'")
        part, x = spec.part, table[list(spec.vary)].to_numpy(float)
        for output in part.main_outputs:
            rows[f"{part.name}: {output}"] = compare(_splits(x, table[output].to_numpy(), seeds))
    show("OpenFOAM tables", rows)


def _splits(x: np.ndarray, y: np.ndarray, seeds: int) -> Iterator[Split]:
    for seed in range(seeds):
        seen, unseen = np.split(np.random.default_rng(seed).permutation(len(y)), [min(8 * x.shape[1], len(y) // 2)])
        yield x[seen], y[seen], x[unseen], y[unseen]
