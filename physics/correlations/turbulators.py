"""Inserts that stir the flow in a round tube. Groups are the empty tube's, and friction factors are Darcy's."""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Values
from .correlation import correlation

_EMPTY = {"length": "inner diameter", "velocity": "mean over the empty tube", "temperature": "mean bulk"}
_QUOTED = "as quoted in the pychemqt library"
_UNCHECKED = "The ranges are those usually cited, and were not checked against the paper."
_TAPE = {
    "ranges": {"reynolds": (300.0, 1e5), "twist_ratio": (2.5, 10.0), "thickness_ratio": (0.0, 0.1)},
    "stated_error": None,
    "source": f"Manglik and Bergles (1993), {_QUOTED}",
    **_EMPTY,
}
_TAPE_NOTES = (
    "`twist_ratio` (y) is the length of half a turn, and `thickness_ratio` (δ) the tape's thickness, over the bore. "
    f"b = π/(π − 4δ), c = (π + 2 − 2δ)/(π − 4δ), s = √(1 + (π/2y)²) and Sw = Re b s/√y. {_UNCHECKED}"
)
_COIL_NOTES = (
    f"`pitch_ratio` is the coil's pitch p, and `wire_ratio` the wire's diameter e, over the bore. {_UNCHECKED}"
)
_GARCIA = f"García, Vicente and Viedma (2005), {_QUOTED}"


def _tape(twist_ratio: Values, thickness_ratio: Values) -> tuple[Values, Values, Values]:
    """How much the tape raises the velocity, shrinks the hydraulic diameter and lengthens the path at the wall."""
    free = math.pi - 4 * thickness_ratio
    return math.pi / free, (math.pi + 2 - 2 * thickness_ratio) / free, np.hypot(1, math.pi / (2 * twist_ratio))


@correlation(
    name="Twisted tape",
    quantity="nusselt",
    equation="Nu = 4.612 (1 + 6.413e-9 (Sw Pr^0.391)^3.835)^0.2 up to Sw 1,400; "
    "Nu = 0.023 Re^0.8 Pr^0.4 (1 + 0.769/y) b^0.8 c^0.2 from Re 10,000; a straight line between",
    notes=f"Developed flow. {_TAPE_NOTES}",
    **_TAPE,
)
def twisted_tape_nusselt(reynolds: Values, prandtl: Values, twist_ratio: Values, thickness_ratio: Values) -> Values:
    faster, narrower, longer = _tape(twist_ratio, thickness_ratio)
    swirl_per_reynolds = faster * longer / np.sqrt(twist_ratio)
    last_laminar = np.minimum(1400 / swirl_per_reynolds, 9000.0)
    swirl = np.minimum(reynolds, last_laminar) * swirl_per_reynolds
    laminar = 4.612 * (1 + 6.413e-9 * (swirl * prandtl**0.391) ** 3.835) ** 0.2
    straight = 0.023 * np.maximum(reynolds, 1e4) ** 0.8 * prandtl**0.4 * faster**0.8 * narrower**0.2
    share = np.clip((reynolds - last_laminar) / (1e4 - last_laminar), 0, 1)
    return (1 - share) * laminar + share * straight * (1 + 0.769 / twist_ratio)


@correlation(
    name="Twisted tape, friction",
    quantity="friction_factor",
    equation="f = 4 (f_l^10 + f_t^10)^0.1; f_l = 15.767 b c² s² (1 + 1e-6 Sw^2.55)^(1/6) / Re; "
    "f_t = 0.0791 Re^−0.25 b^1.75 c^1.25 (1 + 2.752/y^1.29)",
    notes=_TAPE_NOTES,
    **_TAPE,
)
def twisted_tape_friction(reynolds: Values, twist_ratio: Values, thickness_ratio: Values) -> Values:
    faster, narrower, longer = _tape(twist_ratio, thickness_ratio)
    swirl = reynolds * faster * longer / np.sqrt(twist_ratio)
    laminar = 15.767 * faster * (narrower * longer) ** 2 * (1 + 1e-6 * swirl**2.55) ** (1 / 6) / reynolds
    turbulent = 0.0791 * reynolds**-0.25 * faster**1.75 * narrower**1.25 * (1 + 2.752 / twist_ratio**1.29)
    return 4 * (laminar**10 + turbulent**10) ** 0.1


@correlation(
    name="Wire coil",
    quantity="nusselt",
    equation="Nu = 0.132 (p/d)^−0.372 Re^0.72 Pr^0.37",
    ranges={"reynolds": (1700.0, 8e4), "pitch_ratio": (1.17, 2.68)},
    stated_error=None,
    source=f"{_GARCIA}, which has p/e for p/d and then gives no gain over a plain tube",
    notes="Measured with liquids of Pr 2.5 and more. For a gas it is an extrapolation, which lies up to 30 % above "
    f"Ravigururajan and Bergles's general formula, whose data include air. {_COIL_NOTES}",
    **_EMPTY,
)
def wire_coil_nusselt(reynolds: Values, prandtl: Values, pitch_ratio: Values) -> Values:
    return 0.132 * pitch_ratio**-0.372 * reynolds**0.72 * prandtl**0.37


@correlation(
    name="Wire coil, friction",
    quantity="friction_factor",
    equation="f = 4 · 9.35 (p/e)^−1.16 Re^−0.217",
    ranges={"reynolds": (2000.0, 3e4), "pitch_ratio": (1.17, 2.68), "wire_ratio": (0.07, 0.1)},
    stated_error=None,
    source=_GARCIA,
    notes=_COIL_NOTES,
    **_EMPTY,
)
def wire_coil_friction(reynolds: Values, pitch_ratio: Values, wire_ratio: Values) -> Values:
    return 4 * 9.35 * (pitch_ratio / wire_ratio) ** -1.16 * reynolds**-0.217
