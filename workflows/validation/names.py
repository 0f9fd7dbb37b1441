"""The names by which users' formulas and tables refer to a part's parameters and outputs."""

from __future__ import annotations

from collections.abc import Collection

from ..core.parameters import fold

_SYMBOLS = {"re": "reynolds", "pr": "prandtl", "nu": "nusselt", "f": "friction_factor", "k_t": "heat_transfer_ratio"}


def spelled_out(name: str, known: Collection[str]) -> str:
    """Fold `name`, and replace a symbol such as Re by the one entry of `known` that it can mean."""
    name = fold(name)
    word = _SYMBOLS.get(name)
    if name in known or not word:
        return name
    meanings = [word] if word in known else [entry for entry in known if entry.endswith(f"_{word}")]
    if len(meanings) > 1:
        raise ValueError(f"{name.capitalize()} may be {' or '.join(meanings)}; write one of those")
    return meanings[0] if meanings else name
