"""The flue's hand correlations from its shipped runs: python benchmarks/flue_channel_fit.py

It prints the constants for physics/_flue_fit.py, and the errors of `hand` on the runs that the fit never saw. The terms
were chosen by stepwise regression on the same shipped runs. The shipped model learns a ratio to these correlations, so
after changing their constants, remake it with shipped.py. It exits with 1 if the pressure drop misses 15 % on average.
"""

from __future__ import annotations

import sys

import numpy as np
import pandas as pd

from boilerlab.physics import _flue_fit
from boilerlab.physics._flue_section import FlueSection
from boilerlab.workflows import Result, get_part, hand
from boilerlab.workflows.models.store import shipped_folder
from boilerlab.workflows.validation.run_tables import read_runs

PART = get_part("flue-channel")


def good_runs(name: str) -> list[Result]:
    return [run for run in read_runs(PART, shipped_folder(PART.name) / name, {})[0] if run.good]


def refit() -> None:
    table = pd.DataFrame([run.outputs | run.inputs for run in good_runs("results.csv") if not run.inputs["radiation"]])
    known = _flue_fit.variables(FlueSection.of({name: table[name].to_numpy() for name in table}), table.reynolds)
    for name, values in (
        ("FRICTION", table.friction_factor),
        ("NUSSELT", table.nusselt / table.prandtl**_flue_fit.PRANDTL_POWER),
    ):
        terms = list(getattr(_flue_fit, name))
        matrix = np.column_stack([np.broadcast_to(_flue_fit.term(term, known), len(table)) for term in terms])
        constants = np.linalg.lstsq(matrix, np.log(values), rcond=None)[0]
        print(f"{name} = {dict(zip(terms, constants.round(3).tolist(), strict=True))}  # from {len(table)} runs")


def unseen() -> float:
    runs, found = good_runs("holdout.csv"), {}
    for choice, name in (("auto", "nusselt"), ("cfd-fit", "nusselt"), ("auto", "pressure_drop")):
        errors = np.abs(
            [hand(PART, run.inputs | {"correlation": choice}).outputs[name] / run.outputs[name] - 1 for run in runs]
        )
        print(
            f"{name} by {choice}, {len(runs)} unseen runs: {errors.mean():.1%} on average, {errors.max():.1%} at most"
        )
        found[name] = errors.mean()
    return float(found["pressure_drop"])


if __name__ == "__main__":
    refit()
    sys.exit(unseen() > 0.15)
