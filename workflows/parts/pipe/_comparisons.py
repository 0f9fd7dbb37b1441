"""The pipe's hand methods, as `validate` sets them beside CFD. All are for developed flow, as its outputs are."""

from __future__ import annotations

from ....physics import correlations
from ...validation.comparison import Comparison, Comparisons, Run


def _turbulent(run: Run) -> bool:
    return run["turbulence_model"] != "laminar" and run["reynolds"] > correlations.LAMINAR_LIMIT


def _laminar(run: Run) -> bool:
    return not _turbulent(run)


def _flow(run: Run) -> dict[str, float]:
    return {"reynolds": run["reynolds"]}


def _heat(run: Run) -> dict[str, float]:
    return {"reynolds": run["reynolds"], "prandtl": run["prandtl"]}


def comparisons() -> Comparisons:
    compare = Comparison.from_correlation
    return Comparisons(
        [
            compare(correlations.gnielinski, "nusselt", _heat, applies=_turbulent),
            compare(correlations.dittus_boelter, "nusselt", _heat, applies=_turbulent),
            compare(correlations.blasius, "friction_factor", _flow, applies=_turbulent),
            compare(correlations.petukhov, "friction_factor", _flow, applies=_turbulent),
            compare(
                correlations.laminar_nusselt,
                "nusselt",
                _heat,
                applies=lambda run: _laminar(run) and not run["wall_resistance"],
                stated_error=0.0,
            ),
            compare(correlations.laminar_friction, "friction_factor", _flow, applies=_laminar),
        ],
        models=[{"turbulence_model": "kOmega"}, {"turbulence_model": "LaunderSharmaKE"}],
        modelled=_turbulent,
    )
