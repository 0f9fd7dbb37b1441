"""The flue channel's hand methods, as `validate` sets them beside CFD.

Otynchiyeva takes the velocity "in the narrowest section" and does not draw it. Her Nusselt formulas are therefore
judged twice: on the section through a free tube's axis, as the hand calculation reads her, and on the true throat.
"""

from __future__ import annotations

from typing import Any

from ....handcalc.flue_channel import PLATE_RANGES, FlueChannel
from ....physics import correlations
from ....physics.correlations import Correlation
from ....physics.gas import Gas
from ...core.parameters import build
from ...validation.comparison import Comparison, Comparisons, Run


def _channel(run: Run) -> FlueChannel:
    return build(FlueChannel, run, gas=Gas.parse(run["gas"]))


def _with_plates(run: Run) -> bool:
    return run["plate_width"] > 0


def _without_plates(run: Run) -> bool:
    return not _with_plates(run)


def _bare_convection(run: Run) -> bool:
    return _without_plates(run) and not run["radiation"]


def _flow(run: Run) -> dict[str, float]:
    return {"reynolds": run["reynolds"]}


def _heat(run: Run) -> dict[str, float]:
    return {"reynolds": run["reynolds"], "prandtl": run["prandtl"]}


def _heat_at_throat(run: Run) -> dict[str, float]:
    channel = _channel(run)
    return _heat(run) | {"reynolds": run["reynolds"] * channel.open_width / channel.throat}


def _bank(run: Run) -> dict[str, Any]:
    return _heat(run) | _channel(run).bank | {"rows": run["rows"]}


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


def _both_readings(formula: Correlation) -> list[Comparison]:
    readings = {
        formula.name: (_heat, "through a free tube's axis, plates not counted"),
        f"{formula.name}, at the throat": (_heat_at_throat, "in the true throat, slanting gaps and plates counted"),
    }
    return [
        Comparison.from_correlation(
            formula,
            "nusselt",
            groups,
            name=name,
            ranges={**formula.ranges, **PLATE_RANGES},
            applies=_with_plates,
            definitions=f"Length: {formula.length}. Velocity: {section}. Temperature: {formula.temperature}.",
        )
        for name, (groups, section) in readings.items()
    ]


def comparisons() -> Comparisons:
    compare, friction = Comparison.from_correlation, correlations.plates_friction
    return Comparisons(
        [
            *_both_readings(correlations.plates_nusselt),
            *_both_readings(correlations.analogy_nusselt),
            compare(correlations.bank_nusselt, "nusselt", _flow, applies=_with_plates),
            compare(correlations.zukauskas, "nusselt", _bank, applies=_bare_convection),
            compare(
                correlations.grimison, "nusselt", _bank_at_film, observe=_nusselt_at_film, applies=_bare_convection
            ),
            compare(
                friction, "friction_factor", _flow, ranges={**friction.ranges, **PLATE_RANGES}, applies=_with_plates
            ),
            compare(correlations.panel_friction, "friction_factor", _flow, applies=_without_plates),
            Comparison.from_hand(
                "Žukauskas, pressure drop",
                "flue-channel",
                "friction_factor",
                settings={"correlation": "zukauskas"},
                groups=_flow,
                applies=_without_plates,
                source=correlations.zukauskas_euler.source,
            ),
        ],
        # The k-epsilon models are not credible here. The mesh is too fine for their wall functions, and
        # Launder-Sharma's overstates heat transfer where flow impinges or reattaches: it doubles Nu in this channel.
        models=[{"turbulence_model": "kOmega"}],
        # The source's formulas are for gas near 200 °C. At the default 670 °C, no velocity reaches most of their range.
        vary={"velocity": (4.5, 15.0)},
        fixed={"gas_temperature": 500.0},
    )
