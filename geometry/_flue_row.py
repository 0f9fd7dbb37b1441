"""One row of the flue channel, cut out so that its two ends match and it can repeat without end.

Each cut runs from a panel tube's crest to the tip of the plate opposite, or to the cover. Cells have the sizes of the
whole channel's, so that both meshes make nearly the same error. Patches: ``upstream``, ``downstream``, ``free_tubes``,
``panel_tubes``, ``fins``, ``cover`` and ``plates``.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from .flue_channel import FlueChannel
from .flue_channel_core import Outline, mesh_core
from .flue_channel_mesh import _COOLED_LAYERS, _COVER_LAYERS, _Walls
from .mesh import Mesh
from .wall_layers import Layers, arc, attach, grow, line


@dataclass(frozen=True)
class FlueRow:
    channel: FlueChannel

    def mesh(self, refinement: float = 1.0) -> Mesh:
        walls = _Walls(replace(self.channel, rows=4), refinement)
        panel, tube = _panel(walls), walls.free_tube(1)
        # Only an even number of edges can bound quadrangles.
        cover = next(
            each for each in (_cover(walls, 0), _cover(walls, 1)) if len(each.patches + panel.patches) % 2 == 0
        )
        outline = Outline(panel.nodes[-1], cover.nodes[-1, ::-1], [tube.nodes[-1]], self.channel.longitudinal_pitch)
        across = walls.cells(math.dist(outline.panel[0], outline.cover[0]))
        core = mesh_core(outline, [], (across, across), walls.cells)
        core = replace(core, patches={"upstream": core.patches["inlet"], "downstream": core.patches["outlet"]})
        return attach(core, [(panel, ("upstream", "downstream")), (cover, ("downstream", "upstream")), (tube, None)])


def _panel(walls: _Walls) -> Layers:
    """From the crest of the second panel tube to that of the third."""
    radius, pitch = walls.channel.tube_diameter / 2, walls.channel.longitudinal_pitch
    cells, quarter = walls.cells(math.pi * radius), math.pi / 2
    wall = [
        arc("panel_tubes", (1.5 * pitch, 0), radius, quarter, quarter, cells // 2),
        walls.line("fins", (1.5 * pitch + radius, 0), (2.5 * pitch - radius, 0)),
        arc("panel_tubes", (2.5 * pitch, 0), radius, math.pi, quarter, cells - cells // 2),
    ]
    return grow(wall, walls.levels(*_COOLED_LAYERS))


def _cover(walls: _Walls, extra: int) -> Layers:
    """The opposite side, against the flow, with `extra` cells along the cover."""
    channel = walls.channel
    pitch, top = channel.longitudinal_pitch, channel.height
    if not channel.plate_width:
        flat = line("cover", (2.5 * pitch, top), (1.5 * pitch, top), walls.cells(pitch) + extra)
        return grow([flat], walls.levels(*_COVER_LAYERS))
    whole = walls.cover(extra)
    x, y = whole.nodes[-1].T
    first, last = (int(np.argmin(y + 3 * np.abs(x - tip * pitch))) for tip in (2.5, 1.5))
    return Layers(whole.nodes[:, first : last + 1], whole.patches[first:last])
