"""Pictures of the flow in a user's own geometry, whose size and direction are not known beforehand."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv

from .case import SolvedCase
from .grid import Floats
from .pictures import draw_field, read_volume
from .stream import Stream

_LONGEST = 12
"""A flat picture that is longer than this many times its height is stretched."""


def draw(case: SolvedCase, into: Path) -> list[Path]:
    volume = read_volume(case)
    volume.point_data["celsius"] = volume.point_data["T"] - 273.15
    volume.point_data["speed"] = np.linalg.norm(volume.point_data["U"], axis=1)
    # pyvista reads single precision, whose steps at one atmosphere would hide a small pressure drop.
    volume.cell_data["gauge"] = case.cells("p") - case.on("outlet", "p").mean()
    gauge = pv.UnstructuredGrid(volume.cells, volume.celltypes, volume.points)
    gauge.cell_data["gauge"] = volume.cell_data.pop("gauge")
    volume.point_data["gauge"] = gauge.cell_data_to_point_data()["gauge"]

    solid = "front" not in case.patches
    cut, note = _section(volume, case) if solid else (volume.slice("z", origin=volume.center), "")
    cut.points = cut.points * [1, 1, 0]
    length, height = np.ptp(cut.points[:, :2], axis=0)
    if height > 3 * length:
        cut, length, height, note = cut.rotate_z(-90), height, length, note + ", turned by 90°"
    stretch = round(length / height / _LONGEST * 2) if length > _LONGEST * height else 1
    note += f" (height enlarged {stretch} times)" if stretch > 1 else ""
    views = [
        ("temperature", "celsius", "Temperature, °C", "inferno"),
        ("velocity", "speed", "Speed, m/s", "viridis"),
        ("pressure", "gauge", "Pressure above that at the outlet, Pa", "cividis"),
    ]
    pictures = [
        draw_field(cut, scalars, title + note, into / f"{name}.png", colours=colours, stretch=stretch)
        for name, scalars, title, colours in views[0 if case.conditions["cooled"] else 1 :]
    ]
    if solid and case.conditions["cooled"]:
        pictures.insert(1, _draw_walls(case, into / "wall_heat_flux.png"))
    return pictures


def _section(volume: pv.UnstructuredGrid, case: SolvedCase) -> tuple[pv.PolyData, str]:
    """The largest cut, square to an axis, through the middle of the inlet or along a symmetry plane; laid flat."""
    inlet, size = case.patches["inlet"], np.ptp(volume.points, axis=0)
    planes = [(axis, float(np.average(inlet.centres[:, axis], weights=inlet.areas)), 1.0) for axis in range(3)]
    planes += [(axis, volume.center[axis], 0.9) for axis in range(3)]
    for patch in (case.patches[name] for name in case.conditions["symmetry"]):
        axis = int(np.abs(patch.normals[0]).argmax())
        planes.append((axis, patch.centres[0, axis] - 1e-4 * size[axis] * patch.normals[0, axis], 1.2))
    # The small shift keeps a cut off the faces of a regular mesh.
    cuts = [volume.slice(np.eye(3)[axis], origin=np.full(3, at + 1e-5 * size[axis])) for axis, at, _ in planes]
    best = int(
        np.argmax([cut.area * weight if cut.n_cells else 0 for cut, (*_, weight) in zip(cuts, planes, strict=True)])
    )
    (axis, at, _), cut = planes[best], cuts[best]
    order = [*(other for other in range(3) if other != axis), axis]
    cut.points = np.array(cut.points)[:, order]  # type: ignore[assignment]
    shown = round(float(at / size[axis]), 3) * float(size[axis]) + 0
    return cut, f", at {'xyz'[axis]} = {shown:.3g} m"


def _draw_walls(case: SolvedCase, path: Path) -> Path:
    """The heat flux into each cooled face, with the mesh, seen from outside and from the opposite side."""
    reader: Any = pv.OpenFOAMReader(str(case.folder / "case.foam"))
    reader.set_active_time_value(float(case.time))
    boundary, stream = reader.read()["boundary"], Stream(case, case.conditions["gas"])
    walls = []
    for name in case.conditions["cooled"]:
        wall = boundary[name].copy()
        wall.clear_data()
        wall.cell_data["flux"] = stream.heat_flux(name)
        walls.append(wall)
    surface = pv.merge(walls)
    limits: Floats = np.percentile(surface["flux"], [0, 97])  # The first cells behind the inlet take far more.
    plotter: Any = pv.Plotter(off_screen=True, window_size=[1400, 700], shape=(1, 2), border=False)
    try:
        for column, direction in enumerate(((1, -1.3, 1.6), (-1, 1.3, -1.6))):
            plotter.subplot(0, column)
            plotter.set_background("white")
            bar = {
                "title": "",
                "color": "black",
                "fmt": "%.5g",
                "width": 0.7,
                "position_x": 0.15,
                "label_font_size": 16,
            }
            plotter.add_mesh(
                surface, scalars="flux", cmap="inferno", clim=limits, ambient=0.6, diffuse=0.4, scalar_bar_args=bar
            )
            plotter.add_mesh(surface.extract_all_edges(), color="grey", opacity=0.35, show_scalar_bar=False)
            for name, colour in (("inlet", "tab:green"), ("outlet", "tab:blue")):
                plotter.add_mesh(boundary[name], color=colour, ambient=0.6, diffuse=0.4)
            title = "Heat flux into the cooled walls, W/m²" if column == 0 else "From behind. Inlet green, outlet blue"
            plotter.add_text(title, position="upper_edge", color="black", font_size=10)
            plotter.view_vector(direction)
        plotter.screenshot(path)
    finally:
        plotter.close()
    return path
