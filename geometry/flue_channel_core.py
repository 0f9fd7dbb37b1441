"""The quadrangles between the flue channel's wall layers, by gmsh.

Meshing ten rows takes a fifth of the time that solving them does. So the core is cut from each plate's tip to the
panel tube opposite, and only a few rows are meshed, then repeated.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from .mesh import Extrusion, Floats, Indices, Mesh
from .modelling import generate, session

_OPTIONS = {"Mesh.Algorithm": 8, "Mesh.RecombineAll": 1, "Mesh.RecombineOptimizeTopology": 1, "Mesh.Smoothing": 2}
_MESHED_ROWS = 3
"""gmsh fills each row differently. With only one, its errors add up, and results jump twice as far between designs."""
_SAME = 1e-9
"""Nodes this near, m, are one."""

Cut = tuple[int, int]
"""A node of the panel's side, and one of the cover's."""


@dataclass(frozen=True, eq=False)
class Outline:
    """The outer nodes of the layers. Both sides run from the inlet to the outlet, and a ring ends each row."""

    panel: Floats
    cover: Floats
    rings: Sequence[Floats]
    pitch: float

    def cuts(self, crest: Floats, clearance: float) -> list[Cut]:
        """One for each row, the first from near `crest`. None if the rows are few or differ, or it grazes a ring."""
        step, rows = np.array([self.pitch, 0]), len(self.rings)
        foot = self.panel[_nearest(self.panel, crest)]
        tip = self.cover[_nearest(self.cover, foot)]
        paths = np.linspace([foot, foot + step], [tip, tip + step], 200).reshape(-1, 1, 2)
        if rows <= _MESHED_ROWS + 1 or np.linalg.norm(paths - self.rings[0], axis=2).min() < clearance:
            return []
        places = []
        for side, start in ((self.panel, foot), (self.cover, tip)):
            first, second = _nearest(side, start), _nearest(side, start + step)
            places.append([first + row * (second - first) for row in range(rows)])
            repeated = side[first : places[-1][-1] + 1]
            if second <= first or np.abs(repeated[second - first :] - step - repeated[: first - second]).max() > _SAME:
                return []
        return list(zip(*places, strict=True))


def _nearest(nodes: Floats, point: Floats) -> int:
    return int(np.linalg.norm(nodes - point, axis=1).argmin())


def mesh_core(outline: Outline, cuts: Sequence[Cut], ends: tuple[int, int], cells: Callable[[float], int]) -> Mesh:
    """`ends` are the least cells across the inlet and the outlet, and `cells` gives those of a length.

    Only an even number of edges can bound quadrangles, so the rings, and the two sides of a row, must have one.
    """
    with session(_OPTIONS) as gmsh:
        geo = gmsh.model.geo

        def join(start: int, end: int, count: int = 1) -> int:
            curve: int = geo.addLine(start, end)
            geo.mesh.setTransfiniteCurve(curve, count + 1)
            return curve

        def chain(points: list[int]) -> list[int]:
            return [join(*pair) for pair in pairwise(points)]

        def hole(ring: Floats) -> int:
            points = [geo.addPoint(x, y, 0) for x, y in ring[:-1]]
            return int(geo.addCurveLoop(chain([*points, points[0]])))

        def block(start: Cut, end: Cut, counts: Sequence[int], rings: Sequence[Floats]) -> tuple[int, int, int]:
            """Its surface, and its upstream and downstream lines."""
            low = [geo.addPoint(x, y, 0) for x, y in outline.panel[start[0] : end[0] + 1]]
            high = [geo.addPoint(x, y, 0) for x, y in outline.cover[start[1] : end[1] + 1][::-1]]
            before, after = join(high[-1], low[0], counts[0]), join(low[-1], high[0], counts[1])
            loop = geo.addCurveLoop([*chain(low), after, *chain(high), before])
            return geo.addPlaneSurface([loop, *map(hole, rings)]), before, after

        first, last, (entering, leaving) = (0, 0), (len(outline.panel) - 1, len(outline.cover) - 1), ends
        if cuts:
            across = cells(float(np.linalg.norm(outline.panel[cuts[0][0]] - outline.cover[cuts[0][1]])))
            entering += (entering + across + sum(cuts[0])) % 2
            leaving += (leaving + across + sum(last) - sum(cuts[-1])) % 2
            entry, inlet, _ = block(first, cuts[0], (entering, across), [])
            rest, _, outlet = block(cuts[-1], last, (across, leaving), outline.rings[-1:])
            regions = {"gas": [entry, rest]}
            for row in range(_MESHED_ROWS):
                regions[str(row)] = [block(cuts[row], cuts[row + 1], (across, across), [outline.rings[row]])[0]]
        else:
            entering += (entering + leaving + sum(last)) % 2
            whole, inlet, outlet = block(first, last, (entering, leaving), outline.rings)
            regions = {"gas": [whole]}
        geo.synchronize()
        core = generate(gmsh, {"inlet": [inlet], "outlet": [outlet]}, regions, Extrusion())
    return _repeat(core, outline) if cuts else core


def _repeat(core: Mesh, outline: Outline) -> Mesh:
    """With the rows that it lacks. Nodes that meet one another, or the layers', get the very same coordinates."""
    points, cells = [core.points], [core.cells]
    for row in range(_MESHED_ROWS, len(outline.rings) - 1):
        like = row % _MESHED_ROWS
        used, corners = np.unique(core.cells[core.regions[str(like)]], return_inverse=True)
        cells.append(sum(map(len, points)) + corners.reshape(-1, 4))
        points.append(core.points[used] + [(row - like) * outline.pitch, 0])
    exact = np.concatenate([outline.panel, outline.cover, *outline.rings])
    nodes, all_cells = np.concatenate([exact, *points]), np.concatenate(cells)
    joined = nodes[_first_of_each(nodes)][len(exact) :]
    return replace(core, points=joined, cells=all_cells, regions={"gas": np.arange(len(all_cells))})


def _first_of_each(points: Floats) -> Indices:
    """For each point, the first that lies in its place. (Loading scipy's tree would take as long as a row does.)"""
    labels = []
    for column in points.T:
        order = np.argsort(column)
        labels.append(np.append(0, np.diff(column[order]) > 100 * _SAME).cumsum()[np.argsort(order)])
    _, first, group = np.unique(labels[0] * len(points) + labels[1], return_index=True, return_inverse=True)
    return first[group]
