"""Pictures of a user's solved case, about which only the names of some fields are known."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv

from ....postproc.pictures import draw_field
from ._copying import time_folders

_USUAL_FIELDS = ("U", "p", "T")
_MOST_PICTURES = 4


def draw_fields(case: Path, fields: Sequence[str], into: Path) -> list[Path]:
    """Draw `fields` and the usual ones at the last time, on a cut through the middle of the thinnest direction."""
    marker = case / "case.foam"
    marker.touch()
    reader: Any = pv.OpenFOAMReader(str(marker))
    if (case / "processor0").is_dir() and _last_time(case / "processor0") > _last_time(case):
        reader = pv.POpenFOAMReader(str(marker))
        reader.case_type = "decomposed"
        reader.reader.UpdateInformation()
    elif any(_last_time(collated) > _last_time(case) for collated in case.glob("processors[0-9]*")):
        return []  # VTK would show the start, and not the collated results
    if not reader.time_values:
        return []
    reader.set_active_time_value(reader.time_values[-1])
    blocks = reader.read()
    regions: list[Any] = [blocks, *(block for block in blocks if isinstance(block, pv.MultiBlock))]
    volumes = [region["internalMesh"] for region in regions if "internalMesh" in region.keys()]  # noqa: SIM118
    if not volumes:
        return []
    volume = max(volumes, key=lambda volume: volume.n_cells)
    thinnest = int(np.ptp(volume.points, axis=0).argmin())
    cut = volume.slice("xyz"[thinnest], origin=volume.center)
    cut.points = np.column_stack([np.delete(cut.points, thinnest, axis=1), np.zeros(cut.n_points)])
    width, height = np.ptp(cut.points[:, :2], axis=0)
    stretch = max(1, round(width / height / 12))
    note = f" (height enlarged {stretch} times)" if stretch > 1 else ""
    pictures = []
    for name in [name for name in dict.fromkeys([*fields, *_USUAL_FIELDS]) if name in cut.point_data][:_MOST_PICTURES]:
        values = cut.point_data[name]
        if values.shape[1:] == (6,):  # VTK lists the three numbers off a symmetric tensor's diagonal last, and once
            values = np.column_stack([values, values[:, 3:]])
        cut.point_data["shown"] = np.linalg.norm(values, axis=1) if values.ndim > 1 else values
        title = (f"Magnitude of {name}" if values.ndim > 1 else name) + note
        pictures.append(draw_field(cut, "shown", title, into / f"{name}.png", colours="viridis", stretch=stretch))
    return pictures


def _last_time(folder: Path) -> float:
    return max((float(time.name) for time in time_folders(folder)), default=-np.inf)
