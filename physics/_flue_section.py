"""The flue channel's dimensions, and the widths, areas and ratios that follow from them.

Hand methods, cases and results all take these from here. Each dimension may be a number or an array.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from .arrays import Values


@dataclass(frozen=True, kw_only=True)
class FlueSection:
    """Lengths are in metres and the angle is in degrees. Areas and volumes are for one metre of depth."""

    tube_diameter: Values
    longitudinal_pitch: Values
    transverse_pitch: Values
    rows: Values
    cover_gap: Values
    plate_width: Values
    plate_angle: Values
    plate_thickness: Values

    @classmethod
    def of(cls, design: Mapping[str, Any]) -> FlueSection:
        """The dimensions among a design's values. A design without `rows` has one."""
        return FlueSection(**{each.name: {"rows": 1, **design}[each.name] for each in fields(FlueSection)})

    @property
    def open_width(self) -> Values:
        """The width of the section through a free tube's axis, plates not counted."""
        return self.transverse_pitch - self.tube_diameter / 2 + self.cover_gap

    @property
    def height(self) -> Values:
        """The distance from the fins to the cover."""
        return self.open_width + self.tube_diameter

    @property
    def length(self) -> Values:
        return self.rows * self.longitudinal_pitch

    @property
    def cooled_area(self) -> Values:
        """The surface of the free tubes, the panel's half-tubes and the fins."""
        return self.rows * (1.5 * math.pi * self.tube_diameter + self.longitudinal_pitch - self.tube_diameter)

    @property
    def hot_area(self) -> Values:
        """The surface of the cover and both sides of the plates."""
        return self.length + 2 * self.rows * self.plate_width

    @property
    def gas_volume(self) -> Values:
        """The volume along the cooled panel, plates not counted."""
        return self.length * self.height - self.rows * 1.5 * math.pi * self.tube_diameter**2 / 4

    @property
    def blockage(self) -> Values:
        """How far the plates reach from the cover, over its gap to the free tubes. Past 1 they dip between those."""
        return self.plate_width * np.sin(np.radians(self.plate_angle)) / self.cover_gap

    @property
    def panel_gap(self) -> Values:
        """The least width of the lane between the free tubes and the panel."""
        radius, across = self.tube_diameter / 2, self.transverse_pitch
        return np.minimum(np.hypot(self.longitudinal_pitch / 2, across) - 2 * radius, across - radius)

    @property
    def plate_gap(self) -> Values:
        """The least width of the lane between the free tubes and the cover with its plates."""
        tubes = (side * self.longitudinal_pitch / 2 + 1j * self.transverse_pitch for side in (-1, 1))
        return np.minimum(self.cover_gap, np.minimum(*map(self._from_plate, tubes)))

    @property
    def throat(self) -> Values:
        """The least width that all the gas must pass, slanting gaps and plates counted."""
        return np.minimum(self.plate_gap + self.panel_gap, self._from_plate(0))

    def _from_plate(self, centre: Any) -> Values:
        """The gap from a plate to the tube at `centre`: a complex number, from the panel tube that faces its tip."""
        direction, half = np.exp(-1j * np.radians(self.plate_angle)), self.plate_thickness / 2
        root = 1j * self.height - self.plate_width * direction.real
        along = np.clip(((centre - root) / direction).real, 0, np.maximum(self.plate_width - half, 0))
        gap = np.abs(centre - root - along * direction) - self.tube_diameter / 2 - half
        return np.where(self.plate_width > 0, gap, np.inf)[()]
