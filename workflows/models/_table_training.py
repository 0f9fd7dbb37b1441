"""Training a surrogate from a user's table."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..core.options import FIDELITIES
from ..core.parameters import fold

if TYPE_CHECKING:
    from ...surrogate import Model


def train_table(
    table: str | Path,
    inputs: Sequence[str],
    outputs: Sequence[str],
    *,
    integers: Sequence[str] = (),
    curves: Sequence[str] = (),
    cheaper: Model | None = None,
) -> Model:
    """A model from a file. Each of `curves` is how the names of one curve's columns start.

    Where a ``fidelity`` column names several of boilerlab's, each corrects the one below it.
    """
    import numpy as np

    from ...surrogate import find_column, numbers, read_table, train
    from ...surrogate.tables.columns import has_column

    rows = read_table(table, expect=[*inputs, *outputs])
    groups = {"": rows}
    if has_column(rows, "fidelity") and "fidelity" not in map(fold, inputs):
        named = rows[find_column(rows, "fidelity")].map(lambda cell: fold(str(cell)))
        if named.isin(FIDELITIES).all():
            groups = {fidelity: rows[named == fidelity] for fidelity in FIDELITIES if (named == fidelity).any()}
    if unknown := set(integers) - set(inputs):
        raise ValueError(f"--integers names {min(unknown)}, which is not one of the inputs")
    columns = {start: [name for name in rows if fold(name).startswith(fold(start))] for start in curves}
    for start, names in columns.items():
        if len(names) < 2:
            raise ValueError(f"--curve {start}: fewer than two columns have a name that starts so")
    for fidelity, own in groups.items():
        last = fidelity == list(groups)[-1]
        shapes = {start: list(np.transpose([numbers(own, name) for name in names])) for start, names in columns.items()}
        known = [name for name in outputs if last or own[find_column(own, name)].notna().any()]
        if known:
            metadata = {"table": Path(table).name} | ({"fidelity": fidelity} if fidelity else {})
            options: dict[str, Any] = {"integers": integers, "cheaper": cheaper, "metadata": metadata}
            cheaper = train(own, inputs, known, curves=shapes if last else None, **options)
    assert cheaper is not None
    return cheaper
