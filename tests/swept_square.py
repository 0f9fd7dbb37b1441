"""A small irregular mesh whose volume is known, for the tests of every mesh writer."""

import math

import numpy as np

from boilerlab.geometry.mesh import Extrusion, Mesh, Wedge

# A unit square, swept: its area times the depth, or a prism on the triangle that the wedge cuts from a unit disc.
VOLUMES = {Extrusion(): 1.0, Extrusion((0.0, 0.2, 0.5, 0.7)): 0.7, Wedge(5.0): math.sin(math.radians(5)) / 2}


def square(columns, rows, seed, sweep):
    """Shaken quadrangles and triangles, in random order."""
    random = np.random.default_rng(seed)
    points = np.stack(np.meshgrid(np.arange(columns + 1.0), np.arange(rows + 1.0), indexing="ij"), axis=2)
    points[1:-1, 1:-1] += random.uniform(-0.2, 0.2, points[1:-1, 1:-1].shape)
    node = np.arange(points.size // 2).reshape(columns + 1, rows + 1)
    quads = np.stack([node[:-1, :-1], node[1:, :-1], node[1:, 1:], node[:-1, 1:]], axis=2).reshape(-1, 4)
    cut = random.random(len(quads)) < 0.4
    cells = random.permutation(np.concatenate([quads[~cut], quads[cut][:, [0, 1, 2, 2]], quads[cut][:, [0, 2, 3, 3]]]))
    lines = {"inlet": node[0], "outlet": node[-1], "bottom": node[:, 0], "top": node[:, -1]}
    patches = {name: np.column_stack([line[:-1], line[1:]]) for name, line in lines.items()}
    return Mesh(points.reshape(-1, 2) / (columns, rows), cells, patches, {"gas": np.arange(len(cells))}, sweep)
