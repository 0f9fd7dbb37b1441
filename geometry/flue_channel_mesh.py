"""The flue channel's mesh: wall layers around a core of quadrangles.

Patches: ``inlet``, ``outlet``, ``free_tubes``, ``panel_tubes``, ``fins``, ``cover``, ``plates``, and ``duct`` for the
insulated lengths before and after the rows.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from .flue_channel import FlueChannel
from .flue_channel_core import Outline, mesh_core
from .mesh import Floats, Mesh
from .wall_layers import Layers, Stretch, arc, attach, grow, layer_levels, line

# The coarse mesh, in tube diameters.
_CELL = 0.08
_COOLED_LAYERS = (0.05, 1.45, 8)  # total thickness, growth and count
_COVER_LAYERS = (0.035, 1.5, 4)
# The ducts, in channel heights. The exit ends in a nozzle: in a plain duct the last wake is metres long, draws gas
# back through the outlet, and takes most of the iterations.
_ENTRY, _EXIT, _NOZZLE, _OUTLET = 0.6, 0.8, 1.2, 0.4
_GROWTH = 2.5
"""Of the cells along each duct."""


@dataclass(frozen=True)
class _Walls:
    channel: FlueChannel
    refinement: float

    def cells(self, length: float, least: int = 2) -> int:
        coarse = max(length / (_CELL * self.channel.tube_diameter), least)
        return math.floor(coarse * self.refinement + 0.5)

    def line(self, patch: str, start: Any, end: Any, scales: tuple[float, float] = (1.0, 1.0)) -> Stretch:
        mean = scales[0] if scales[0] == scales[1] else (scales[1] - scales[0]) / math.log(scales[1] / scales[0])
        return line(patch, start, end, self.cells(math.dist(start, end) / mean), scales)

    def levels(self, thickness: float, growth: float, count: int, room: float = math.inf) -> Floats:
        channel = self.channel
        fitting = min(thickness * channel.tube_diameter, channel.narrowest_gap / 4, room)
        return layer_levels(fitting, growth, count, self.refinement)

    @property
    def span(self) -> tuple[float, float]:
        """Where the cover begins and ends: half a diameter clear of every plate and tube."""
        channel = self.channel
        radius, half = channel.tube_diameter / 2, channel.longitudinal_pitch / 2
        lean = channel.plate_width * math.cos(math.radians(channel.plate_angle))
        foot = channel.plate_thickness / math.sin(math.radians(channel.plate_angle)) if channel.plate_width else 0
        return min(0, half - lean - foot) - radius, max(radius, foot - half - lean) + channel.length + radius

    @property
    def ends(self) -> tuple[float, float, float]:
        """The inlet, the start of the nozzle, and the outlet."""
        (first, last), height = self.span, self.channel.height
        return first - _ENTRY * height, last + _EXIT * height, last + (_EXIT + _NOZZLE) * height

    def free_tube(self, row: int) -> Layers:
        channel = self.channel
        centre, diameter = ((row + 1) * channel.longitudinal_pitch, channel.transverse_pitch), channel.tube_diameter
        circle = arc("free_tubes", centre, diameter / 2, math.pi, 2 * math.pi, 2 * self.cells(math.pi * diameter / 2))
        return grow([circle], self.levels(*_COOLED_LAYERS), closed=True)

    def panel(self) -> Layers:
        """From the inlet to the outlet."""
        channel, (first, last), (inlet, nozzle, outlet) = self.channel, self.span, self.ends
        radius = channel.tube_diameter / 2
        wall = [self.line("duct", (inlet, 0), (first, 0), (_GROWTH, 1.0)), self.line("duct", (first, 0), (0, 0))]
        for row in range(channel.rows):
            centre = (row + 0.5) * channel.longitudinal_pitch
            wall.append(self.line("fins", wall[-1].points[-1], (centre - radius, 0)))
            wall.append(arc("panel_tubes", (centre, 0), radius, math.pi, math.pi, self.cells(math.pi * radius)))
        wall.append(self.line("fins", wall[-1].points[-1], (channel.length, 0)))
        wall.append(self.line("duct", (channel.length, 0), (last, 0)))
        wall.append(self.line("duct", (last, 0), (nozzle, 0), (1.0, _GROWTH)))
        wall.append(self.line("duct", (nozzle, 0), (outlet, channel.height * (1 - _OUTLET) / 2), (_GROWTH, _GROWTH)))
        return grow(wall, self.levels(*_COOLED_LAYERS))

    def cover(self, extra: int = 0) -> Layers:
        """From the outlet to the inlet, with `extra` cells before each plate."""
        channel, (first, last), (inlet, nozzle, outlet) = self.channel, self.span, self.ends
        top = channel.height
        wall = [self.line("duct", (outlet, top * (1 + _OUTLET) / 2), (nozzle, top), (_GROWTH, _GROWTH))]
        wall.append(self.line("duct", (nozzle, top), (last, top), (_GROWTH, 1.0)))
        for row in reversed(range(channel.rows if channel.plate_width else 0)):
            plate = self.plate((row + 0.5) * channel.longitudinal_pitch)
            start, end = wall[-1].points[-1].tolist(), plate[0].points[0].tolist()
            wall += [line("cover", start, end, self.cells(math.dist(start, end)) + extra), *plate]
        wall.append(self.line("cover", wall[-1].points[-1], (first, top)))
        wall.append(self.line("duct", (first, top), (inlet, top), (1.0, _GROWTH)))
        return grow(wall, self.levels(*_COVER_LAYERS, room=self.weld / 3 if channel.plate_width else math.inf))

    @property
    def weld(self) -> float:
        """The width of the bead that fills the sharp corner between a plate and the cover."""
        channel = self.channel
        sine = math.sin(math.radians(channel.plate_angle))
        room = min(channel.plate_width, channel.longitudinal_pitch) * sine - channel.plate_thickness
        return min(0.1 * channel.tube_diameter, 0.4 * room)

    def plate(self, tip: float) -> list[Stretch]:
        """Down its downstream face, round its tip, and up again."""
        channel = self.channel
        angle, half = math.radians(channel.plate_angle), channel.plate_thickness / 2
        down, across = np.array([math.cos(angle), -math.sin(angle)]), np.array([math.sin(angle), math.cos(angle)])
        root = np.array([tip - channel.plate_width * down[0], channel.height])
        centre, foot = root + (channel.plate_width - half) * down, np.array([half / math.sin(angle), 0])
        leg = self.weld / (2 * math.sin(min(angle, math.pi - angle) / 2))
        before, after = [root + foot, centre + half * across], [centre - half * across, root - foot]
        if channel.plate_angle <= 90:
            before[:1] = [before[0] + [leg, 0], before[0] + leg * down]
        else:
            after[1:] = [after[1] + leg * down, after[1] - [leg, 0]]
        rounding = arc("plates", centre.tolist(), half, math.pi / 2 - angle, math.pi, self.cells(0, least=4))
        faces = [[self.line("plates", *ends) for ends in pairwise(side)] for side in (before, after)]
        return [*faces[0], rounding, *faces[1]]


def mesh_channel(channel: FlueChannel, refinement: float) -> Mesh:
    walls = _Walls(channel, refinement)
    panel, cover, tubes = walls.panel(), walls.cover(), [walls.free_tube(row) for row in range(channel.rows)]

    def outline_with(cover: Layers) -> Outline:
        rings = [tube.nodes[-1] for tube in tubes]
        return Outline(panel.nodes[-1], cover.nodes[-1, ::-1], rings, channel.longitudinal_pitch)

    crest = np.array([channel.longitudinal_pitch, channel.tube_diameter]) / 2
    cuts = outline_with(cover).cuts(crest, _CELL * channel.tube_diameter) if channel.plate_width else []
    if cuts and (sum(cuts[1]) - sum(cuts[0])) % 2:
        cover = walls.cover(extra=1)
        cuts = outline_with(cover).cuts(crest, _CELL * channel.tube_diameter)
    entering, leaving = (walls.cells(0.85 * share * channel.height / _GROWTH, 4) for share in (1, _OUTLET))
    core = mesh_core(outline_with(cover), cuts, (entering, leaving), walls.cells)
    return attach(core, [(panel, ("inlet", "outlet")), (cover, ("outlet", "inlet")), *((tube, None) for tube in tubes)])
