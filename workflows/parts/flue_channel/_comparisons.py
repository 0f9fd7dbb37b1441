"""The flue channel's hand methods, as `validate` sets them beside CFD. Each is judged on its own definitions."""

from __future__ import annotations

from typing import Any

from ....handcalc.flue_channel import PLATE_RANGES
from ....physics import correlations
from ....physics.correlations import Correlation
from ....physics.gas import Gas
from ...validation.comparison import Comparison, Comparisons, Run
from ._design import channel_of


def _with_plates(run: Run) -> bool:
    return run["plate_width"] > 0


def _without_plates(run: Run) -> bool:
    return not _with_plates(run)


def _bare_convection(run: Run) -> bool:
    return _without_plates(run) and not run["radiation"]


def _flow(run: Run) -> dict[str, float]:
    return {"reynolds": run["reynolds"]}


def _flow_at_throat(run: Run) -> dict[str, float]:
    channel = channel_of(run)
    return {"reynolds": float(run["reynolds"] * channel.open_width / channel.throat)}


def _heat_at_throat(run: Run) -> dict[str, float]:
    return _flow_at_throat(run) | {"prandtl": run["prandtl"]}


def _friction_at_throat(run: Run) -> float:
    """Darcy's factor on the tube diameter and the velocity in the throat."""
    channel = channel_of(run)
    return float(
        run["friction_factor"]
        * channel.tube_diameter
        / (2 * channel.open_width)
        * (channel.throat / channel.open_width) ** 2
    )


def _bank(run: Run) -> dict[str, Any]:
    return _flow(run) | channel_of(run).bank | {"prandtl": run["prandtl"], "rows": run["rows"]}


def _temperatures(run: Run) -> tuple[float, float]:
    """The mean gas temperature, and the film temperature."""
    mean = (run["gas_temperature"] + run["exit_temperature"]) / 2
    return mean, (mean + run["wall_temperature"]) / 2


def _bank_at_film(run: Run) -> dict[str, Any]:
    gas, (mean, film) = Gas.parse(run["gas"]), _temperatures(run)
    reynolds = run["reynolds"] * gas.viscosity(mean) / gas.viscosity(film)
    return _bank(run) | {"reynolds": reynolds, "prandtl": gas.prandtl(film)}


def _nusselt_at_film(run: Run) -> float:
    gas, (mean, film) = Gas.parse(run["gas"]), _temperatures(run)
    return run["nusselt"] * gas.conductivity(mean) / gas.conductivity(film)


def _for_plates(formula: Correlation) -> Comparison:
    ranges = {**formula.ranges, **PLATE_RANGES}
    return Comparison.from_correlation(formula, "nusselt", _heat_at_throat, ranges=ranges, applies=_with_plates)


def comparisons() -> Comparisons:
    compare = Comparison.from_correlation
    return Comparisons(
        [
            *map(_for_plates, (correlations.own_nusselt, correlations.plates_nusselt, correlations.analogy_nusselt)),
            compare(correlations.bank_nusselt, "nusselt", _flow_at_throat, applies=_with_plates),
            compare(correlations.zukauskas, "nusselt", _bank, applies=_bare_convection),
            compare(
                correlations.grimison, "nusselt", _bank_at_film, observe=_nusselt_at_film, applies=_bare_convection
            ),
            compare(
                correlations.plates_friction,
                "friction_factor",
                _flow_at_throat,
                observe=_friction_at_throat,
                applies=_without_plates,
            ),
            Comparison.from_hand(
                "Žukauskas, pressure drop",
                "flue-channel",
                "friction_factor",
                settings={"correlation": "zukauskas"},
                groups=_flow,
                applies=_without_plates,
                source=correlations.zukauskas_euler.source,
            ),
            Comparison.from_hand(
                "Fit to CFD",
                "flue-channel",
                "friction_factor",
                settings={"correlation": "cfd-fit"},
                groups=_flow,
                stated_error=0.25,
                source="Fitted to the shipped runs, so those are no independent test of it",
            ),
        ],
        # The k-epsilon models are not credible here. The mesh is too fine for their wall functions, and
        # Launder-Sharma's overstates heat transfer where flow impinges or reattaches: it doubles Nu in this channel.
        models=[{"turbulence_model": "kOmega"}],
        # The source's formulas are for gas near 200 °C. These velocities span her range of Reynolds numbers.
        vary={"velocity": (2.8, 7.0)},
        fixed={"gas_temperature": 500.0},
    )
