"""Logs of imaginary plants whose truth is known, for the tests and the benchmark of `calibrate` and `forecast`."""

from functools import cache

import numpy as np
import pandas as pd

from boilerlab.handcalc.air_heater_fouling import deposit_on_day
from boilerlab.workflows import hand

CRITICAL = 0.0089
CURVES = {
    "straight": lambda share: CRITICAL * share,
    "square root": lambda share: CRITICAL * np.sqrt(share),
    "levelling off": lambda share: CRITICAL * np.expm1(-share) / np.expm1(-1),
    "Semey CHP-1's": lambda share: np.array([deposit_on_day(30 * each) for each in share]),
}
"""The deposit against the share of the cycle that has passed. Each reaches the critical one at 1."""


@cache
def _exits(load):
    flows, deposits = {"gas_flow": 79 * load, "air_flow": 62 * load}, (0, 0.004, 0.008, 0.012)
    exits = [
        hand("air-heater", flows | {"deposit_thickness": each}).outputs["gas_exit_temperature"] for each in deposits
    ]
    return np.polynomial.Polynomial.fit(deposits, exits, 3)


def heater_log(seed, curve="straight", *, days=30, cycle=45, loads=(1.0,), cleanings=(0,), a_day=1, noise=1, offset=0):
    """Readings from 1 January 2026, at loads drawn from `loads`. The heater is cleaned on the days `cleanings`."""
    random, times = np.random.default_rng(seed), np.arange(days * a_day) / a_day
    ages = times - np.array(cleanings)[np.searchsorted(cleanings, times, side="right") - 1]
    load = random.choice(loads, len(times))
    exits = [_exits(float(each))(deposit) for each, deposit in zip(load, CURVES[curve](ages / cycle), strict=True)]
    return pd.DataFrame(
        {
            "date": pd.Timestamp("2026-01-01") + pd.to_timedelta(times, "D").round("min"),
            "load [%]": 100 * load,
            "gas_exit_temperature [degC]": np.round(exits + random.normal(offset - 273.15, noise, len(times)), 2),
        }
    )


def noisy(table, seed, **sizes):
    """`table` with normal noise of these standard deviations added to some columns."""
    random = np.random.default_rng(seed)
    return table.assign(
        **{name: table[name] + size * random.standard_normal(len(table)) for name, size in sizes.items()}
    )


def exact_log(calculate, truth, outputs, **conditions):
    """A table of `conditions`, with the `outputs` that `calculate` gives for them and the settings `truth`."""
    table = pd.DataFrame(conditions)
    found = [calculate(truth | row).outputs for row in table.to_dict("records")]
    return table.assign(**{name: [each[name] for each in found] for name in outputs})
