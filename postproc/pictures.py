"""Pictures of a case's fields, drawn off-screen with pyvista."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv

from .case import SolvedCase

_WIDTH, _MARGIN, _LEGEND = 1400, 20, 92


def read_volume(case: SolvedCase) -> pv.UnstructuredGrid:
    """The cells of the case's region with their fields, as cell and as point data, in float32."""
    marker = case.folder / "case.foam"
    if not marker.exists():
        marker.touch()
    reader: Any = pv.OpenFOAMReader(str(marker))
    reader.set_active_time_value(float(case.time))
    blocks = reader.read()
    volume: pv.UnstructuredGrid = (blocks[case.region] if case.region else blocks)["internalMesh"]
    return volume


def section(case: SolvedCase, z: float | None = None) -> pv.PolyData:
    """A cut parallel to the x-y plane, by default through the middle, with ``speed`` and ``celsius`` added."""
    volume = read_volume(case)
    cut: pv.PolyData = volume.slice("z", origin=(0, 0, volume.center[2] if z is None else z))
    cut.points = cut.points * [1, 1, 0]
    cut.point_data["speed"] = np.linalg.norm(cut.point_data["U"], axis=1)
    cut.point_data["celsius"] = cut.point_data["T"] - 273.15
    return cut


def draw_field(
    surface: pv.DataSet,
    scalars: str,
    title: str,
    path: Path,
    *,
    colours: str = "inferno",
    limits: tuple[float, float] | None = None,
    lines: pv.DataSet | None = None,
    line_colour: str = "white",
    stretch: float = 1.0,
) -> Path:
    """Draw a flat `surface` as seen along z, with a colour bar and `lines` over it. y is enlarged `stretch` times."""
    x0, x1, y0, y1 = surface.bounds[:4]
    tall = (y1 - y0) * stretch
    pixel = max((x1 - x0) / (_WIDTH - 2 * _MARGIN), tall / 800)
    height = round(tall / pixel) + _MARGIN + _LEGEND
    plotter: Any = pv.Plotter(off_screen=True, window_size=[_WIDTH, height])
    try:
        plotter.set_background("white")
        bar = {"title": "", "color": "black", "fmt": "%.4g", "n_labels": 6, "width": 0.6, "position_x": 0.2}
        bar |= {"height": 40 / height, "position_y": 6 / height, "label_font_size": 16}
        label = plotter.add_text(title, position=(_WIDTH // 2, 54), color="black", font_size=9)
        label.prop.justification_horizontal = "center"
        flat = surface.scale((1, stretch, 1))
        plotter.add_mesh(
            flat, scalars=scalars, preference="point", cmap=colours, clim=limits, lighting=False, scalar_bar_args=bar
        )
        outline = flat.clean().extract_feature_edges(
            feature_edges=False, manifold_edges=False, non_manifold_edges=False
        )
        for overlay, colour in ((lines and lines.scale((1, stretch, 1)), line_colour), (outline, "black")):
            if overlay and overlay.n_points:
                plotter.add_mesh(overlay.translate((0, 0, pixel)), color=colour, line_width=1, lighting=False)
        centre = ((x0 + x1) / 2, (y0 + y1) / 2 * stretch - (_LEGEND - _MARGIN) / 2 * pixel)
        plotter.enable_parallel_projection()
        plotter.camera_position = [(*centre, x1 - x0), (*centre, 0), (0, 1, 0)]
        plotter.camera.parallel_scale = height * pixel / 2
        plotter.reset_camera_clipping_range()
        path.parent.mkdir(parents=True, exist_ok=True)
        plotter.screenshot(path)
    finally:
        plotter.close()
    return path


def draw_flow(
    case: SolvedCase, into: Path, *, stretch: float = 1.0, span: tuple[float, float] | None = None
) -> list[Path]:
    """Draw the temperature, speed and pressure of a 2D case: all of it, or a `span` of x, in metres."""
    cut = section(case)
    if span:
        cut = cut.clip("-x", origin=(span[0], 0, 0)).clip("x", origin=(span[1], 0, 0))
    pressure = cut.point_data["p"]
    cut.point_data["gauge"] = pressure - pressure[cut.points[:, 0].argmax()]
    note = f" (radius enlarged {stretch:.0f} times)" if stretch != 1 else ""
    views = (
        ("temperature", "celsius", "Temperature, °C", "inferno"),
        ("velocity", "speed", "Speed, m/s", "viridis"),
        ("pressure", "gauge", "Pressure above that at the exit, Pa", "cividis"),
    )
    return [
        draw_field(cut, scalars, title + note, into / f"{name}.png", colours=colours, stretch=stretch)
        for name, scalars, title, colours in views
    ]
