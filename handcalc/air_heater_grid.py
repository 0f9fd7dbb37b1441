"""Temperatures in a multi-pass cross-counterflow exchanger, for given conductances.

Arrays have a line for each layer, from the gas inlet down, and a column for each row of tubes. The gas of a row
never mixes with another's. The air of a layer mixes with the others' only between passes, where it turns back.
"""

from __future__ import annotations

import numpy as np

from ..physics.arrays import Values


def along_air(values: Values, passes: int) -> Values:
    """Put the rows of each layer in the order in which its air meets them. A second call puts them back."""
    turned = (passes - 1 - np.arange(len(values)) * passes // len(values)) % 2 == 1
    return np.where(turned[:, None], values[:, ::-1], values)


def exchange(
    conductance: Values, gas_capacity: Values, air_capacity: Values, mixing: Values, passes: int
) -> tuple[Values, Values]:
    """The temperatures of the gas and the air that leave each cell, from 0 at the air's inlet to 1 at the gas's.

    The conductance and the capacities are in W/K for one cell. `mixing` is the weight of each layer's air where a pass
    ends. The air's array has one more column, the first, for what enters the layer. It is in the order of `along_air`.
    """
    layers, rows = conductance.shape
    each = layers // passes
    # A cell is a small cross-flow exchanger with both streams mixed: second order, and never overshooting.
    streams = sum(-1 / (capacity * np.expm1(-conductance / capacity)) for capacity in (gas_capacity, air_capacity))
    transfer = np.minimum(1 / (streams - 1 / conductance), -air_capacity * np.expm1(-600 / rows))  # no underflow below
    cooling, warming = along_air(transfer / gas_capacity, passes), along_air(transfer / air_capacity, passes)
    kept = np.cumprod(1 - warming, axis=1)

    # Temperatures are linear in the inlets: carry the response to the gas's, and to the air's of each pass.
    unit = np.eye(passes + 1)[:, :, None]
    gas, air = np.empty((layers, passes + 1, rows)), np.empty((layers, passes + 1, rows + 1))
    entering = np.repeat(unit[-1], rows, axis=1)
    for layer in range(layers):
        number = layer // each
        order = slice(None, None, -1 if (passes - 1 - number) % 2 else 1)
        met = entering[:, order]
        air[layer, :, :1] = unit[number]
        air[layer, :, 1:] = kept[layer] * (unit[number] + np.cumsum(warming[layer] / kept[layer] * met, axis=1))
        entering = gas[layer] = (met - cooling[layer] * (met - air[layer, :, :-1]))[:, order]

    weights = mixing.reshape(passes, each)
    leaving = np.einsum("pl,pli->pi", weights / weights.sum(axis=1)[:, None], air[:, :, -1].reshape(passes, each, -1))
    system = np.eye(passes + 1)
    system[: passes - 1] -= leaving[1:]
    inlets = np.linalg.solve(system, unit[-1, :, 0])
    return np.einsum("i,lir->lr", inlets, gas), np.einsum("i,lir->lr", inlets, air)
