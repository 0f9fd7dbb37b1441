"""The smoke tube's hand method, as `validate` sets it beside CFD."""

from __future__ import annotations

from ...validation.comparison import Comparison, Comparisons

_METHODS = {
    "heat": (
        "Heat, stretch by stretch",
        "Gnielinski's mean Nu from the entry (Hausen's if laminar), and grey radiation over 0.9 d",
    ),
    "pressure_drop": ("Pressure drop", "Δp = 1.5 q₁ + ∫ f q dx/d − 2 (q₁ − q₂), with f by Petukhov (64/Re if laminar)"),
    "peak_heat_flux": ("Heat flux at the entry", "The same coefficients, over the first bore of length"),
}


def comparisons() -> Comparisons:
    entries = [
        Comparison.from_hand(
            name,
            "smoke-tube",
            output,
            axis="reynolds",
            equation=equation,
            definitions="d is the bore. q is ρw²/2, with q₁ at the entry and q₂ at the exit. Properties are local.",
            source="Gnielinski (1976), Hausen (1943) and Petukhov (1970), as quoted in the ht and fluids libraries",
        )
        for output, (name, equation) in _METHODS.items()
    ]
    return Comparisons(
        entries,
        models=[{"turbulence_model": "kOmega"}],
        modelled=lambda run: run["turbulence_model"] != "laminar" and run["reynolds"] > 2300,
    )
