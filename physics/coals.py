"""The sources' coals. None of their analyses is complete, so each states what was assumed."""

from __future__ import annotations

from functools import lru_cache

from .fuels import Coal
from .gas import parse_composition

SHUBARKOL = Coal(
    carbon=0.507,
    hydrogen=0.036,
    oxygen=0.1135,
    nitrogen=0.0048,
    sulphur=0.0042,
    moisture=0.1955,
    ash=0.139,
    assumptions=(
        "carbon, moisture, ash and nitrogen are the middles of the published ranges",
        "hydrogen is 5.4 % of the combustible mass, as is usual for long-flame coal; oxygen is the remainder",
        "the heating value is Mendeleev's; the published range is 18.4–23.1 MJ/kg",
    ),
)
KARAGANDA = Coal(
    carbon=0.547,
    hydrogen=0.033,
    oxygen=0.048,
    nitrogen=0.008,
    sulphur=0.008,
    moisture=0.08,
    ash=0.276,
    measured_heating_value=21.27e6,
    assumptions=("hydrogen is 5.1 % of the combustible mass, as is usual for coking coal; oxygen is the remainder",),
)
KARAZHYRA = Coal(
    carbon=0.4771,
    hydrogen=0.035,
    oxygen=0.1203,
    nitrogen=0.011,
    sulphur=0.0026,
    moisture=0.14,
    ash=0.214,
    assumptions=(
        "only ash, sulphur and the air demand are published; moisture is taken as 14 %",
        "hydrogen is 5.4 % and nitrogen 1.7 % of the combustible mass, as is usual for long-flame coal",
        "carbon and oxygen share the remainder so as to need the published 4.773 m³/kg of air",
        "the heating value is Mendeleev's",
    ),
)
COALS = {"shubarkol": SHUBARKOL, "karaganda": KARAGANDA, "karazhyra": KARAZHYRA}

_SYMBOLS = {
    "C": "carbon",
    "H": "hydrogen",
    "O": "oxygen",
    "N": "nitrogen",
    "S": "sulphur",
    "W": "moisture",
    "A": "ash",
}


@lru_cache(maxsize=256)
def parse_coal(text: str) -> Coal:
    """A name in `COALS`, or an analysis as fired in %: ``"C:54.7, H:3.3, O:4.8, N:0.8, S:0.8, W:8, A:27.6"``.

    W is moisture and A is ash. ``Q:21.27`` adds a measured lower heating value in MJ/kg.

    >>> parse_coal("karaganda").ash
    0.276
    """
    if preset := COALS.get(text.strip().casefold()):
        return preset
    remedy = f"use {', '.join(COALS)}, or % as fired like 'C:54.7, H:3.3, O:4.8, N:0.8, S:0.8, W:8, A:27.6'"
    try:
        shares = parse_composition(text)
    except ValueError:
        raise ValueError(f"cannot read the coal {text!r}; {remedy}") from None
    measured = shares.pop("Q", None)
    if unknown := sorted(shares.keys() - _SYMBOLS.keys()):
        raise ValueError(f"a coal's analysis has no {unknown[0]}; {remedy}")
    if measured is not None and not 2 <= measured <= 45:
        raise ValueError(f"Q = {measured:g} is not a coal's heating value; give 2 to 45, in MJ/kg")
    return Coal(
        **{name: shares.get(symbol, 0.0) / 100 for symbol, name in _SYMBOLS.items()},  # type: ignore[arg-type]
        measured_heating_value=None if measured is None else measured * 1e6,
    )
