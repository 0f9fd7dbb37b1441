"""One pass of air across a slice's half-tubes, by layer and by row."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from .case import SolvedCase
from .grid import Floats
from .stream import Stream

DEEP = slice(-4, -1)
"""The rows that count as deep. Turbulence takes six rows to develop, and the last row has an open wake."""


class Rows:
    """Arrays have a line for each layer, from the bottom, and a column for each row, as the air meets them."""

    def __init__(
        self, case: SolvedCase, levels: Sequence[float] | Floats, inlet: str = "inlet", outlet: str = "outlet"
    ) -> None:
        self.case, self.stream = case, Stream(case, case.conditions["air"], inlet, outlet)
        self.diameter, self.heights = case.inputs["tube_diameter"], np.diff(levels)[:, None]
        self._tubes, count = case.patches["tubes"], case.inputs["rows"]
        x, z = self._tubes.centres[:, 0], self._tubes.centres[:, 2]
        self.turned = bool(case.patches[inlet].normals[0, 0] > 0)
        axis = x + self._tubes.normals[:, 0] * self.diameter / 2
        row = np.rint(axis / case.inputs["longitudinal_pitch"]).astype(int)
        self._faces = np.flatnonzero((z > levels[0]) & (z < levels[-1]))
        self._shape = len(levels) - 1, count
        places = (np.searchsorted(levels, z) - 1) * count + (count - 1 - row if self.turned else row)
        self._places = places[self._faces]
        self.areas = self.total(np.ones(len(x)))

    def total(self, per_area: Floats) -> Floats:
        """The integral over each half-tube's surface of values on the faces of ``tubes``."""
        weights = (per_area * self._tubes.areas)[self._faces]
        return np.bincount(self._places, weights, np.prod(self._shape)).astype(float).reshape(self._shape)

    @cached_property
    def heat(self) -> Floats:
        """The heat that the air takes from each half-tube, W."""
        return -self.total(self.stream.heat_flux("tubes"))

    @cached_property
    def surface(self) -> Floats:
        """The mean temperature around a tube."""
        return self.total(self.case.on("tubes", "T")) / self.areas

    @cached_property
    def bulk(self) -> Floats:
        """The air's mixed temperature halfway across a row, from the heat that it has taken."""
        stream = self.stream
        entering = stream.enthalpy(stream.mixed_temperature(stream.inlet))
        flow = stream.mass_flow * self.heights / self.heights.sum()
        return stream.temperature(entering + (np.cumsum(self.heat, axis=1) - self.heat / 2) / flow)

    @cached_property
    def unit_heat(self) -> Floats:
        """The heat that a Nusselt number of one would give."""
        return self.areas * (self.surface - self.bulk) * self.stream.conductivity(self.bulk) / self.diameter

    def nusselt(self, rows: slice = slice(None)) -> float:
        return float(self.heat[:, rows].sum() / self.unit_heat[:, rows].sum())

    def mean(self, values: Floats, rows: slice = slice(None)) -> float:
        return float(np.average(values[:, rows], weights=self.areas[:, rows]))

    @property
    def mass_flux(self) -> float:
        """The mass flux in the narrowest section, kg/(m² s)."""
        return float(self.stream.mass_flow / (self.heights.sum() * self.case.conditions["gap"] / 2))

    @property
    def reynolds(self) -> Floats:
        return self.mass_flux * self.diameter / self.stream.viscosity(self.bulk)

    @cached_property
    def pressure_drop(self) -> Floats:
        """The drag on a row divided by its frontal area, Pa. It leaves out the acceleration of the warming air."""
        case, stream = self.case, self.stream
        pressure = case.on("tubes", "p") - case.on(stream.outlet, "p").mean()
        drag = self.total(pressure * self._tubes.normals[:, 0] + stream.shear("tubes")[:, 0])
        return (-drag if self.turned else drag) / (self.heights * case.inputs["transverse_pitch"] / 2)

    @property
    def euler(self) -> Floats:
        return self.pressure_drop * 2 * self.stream.density(self.bulk) / self.mass_flux**2
