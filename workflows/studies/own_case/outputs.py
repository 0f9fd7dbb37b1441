"""Reading outputs from a user's solved case: from a field, a function object's table, or a log."""

from __future__ import annotations

import re
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...core.toml_table import Fields
from .entries import inside, time_folders

if TYPE_CHECKING:
    from ....postproc.grid import Floats, Grid

LOG = "log.study"
STATISTICS = ("mean", "flow_mean", "min", "max", "sum", "integral")
COMPONENTS = ("magnitude", "x", "y", "z")
_COMMON = ("unit", "description", "settle", "scale")
_KEYS = {
    "field": ("field", "patch", "region", "statistic", "component"),
    "pattern": ("pattern", "file"),
    "file": ("file", "column"),
}


@dataclass(frozen=True, kw_only=True)
class Reading:
    name: str
    unit: str
    description: str
    settle: float | None
    """How much it may still move at the end of the run, as a fraction. None: it need not settle."""
    scale: float
    field: str = ""
    patch: str = ""
    region: str = ""
    statistic: str = ""
    component: str = ""
    file: str = ""
    column: int | str = ""
    pattern: str = ""

    def to_data(self) -> dict[str, Any]:
        data = {key: value for key, value in asdict(self).items() if value != "" and key != "name"}
        return data | {"settle": self.settle or False}


def parse_reading(name: str, table: object, settle: object) -> Reading:
    where = f"case.outputs.{name}"
    fields = Fields(table, dict.fromkeys(key for keys in (*_KEYS.values(), _COMMON) for key in keys), where)
    kind = next((kind for kind in _KEYS if kind in fields), None)
    if kind is None:
        raise ValueError(f"{where}: give a field, a file with its column, or a pattern to find in the log")
    fields = Fields(table, (*_KEYS[kind], *_COMMON), where)
    source: dict[str, Any] = {key: fields.text(key) for key in _KEYS[kind] if key in fields and key != "column"}
    for key in {"file", "field", "region"} & source.keys():
        inside(Path(), source[key])
    if kind == "field":
        source["statistic"] = fields.choice("statistic", STATISTICS, "mean")
        source["component"] = fields.choice("component", COMPONENTS, "magnitude")
        if source["statistic"] == "flow_mean" and "patch" not in source:
            raise ValueError(f"{where}: flow_mean weighs by the flow through a patch; name the patch")
    elif kind == "file":
        column = fields.get("column", -1)
        source["column"] = column if isinstance(column, str) else fields.count("column", least=-1000, default=-1)
    else:
        try:
            groups = re.compile(source["pattern"]).groups
        except re.error as error:
            raise ValueError(f"{where}.pattern: {error}; give a regular expression in 'single quotes'") from None
        if groups != 1:
            raise ValueError(f"{where}.pattern: put one pair of brackets around the number, as in 'drag = (\\S+)'")
    settle, scale = fields.get("settle", settle), fields.get("scale", 1.0)
    if isinstance(scale, bool) or not isinstance(scale, int | float):
        raise ValueError(f"{where}.scale: {scale!r} is not a number")
    return Reading(
        name=name,
        unit=fields.text("unit", ""),
        description=fields.text("description", " ".join(map(str, source.values()))),
        settle=None if settle is False else Fields({"settle": settle}, ["settle"], where).positive("settle"),
        scale=scale,
        **source,
    )


class CaseReader:
    def __init__(self, case: Path) -> None:
        self._case = case
        self._grid = cache(self._read_grid)

    def tail(self, reading: Reading) -> list[float]:
        """The output over the end of the run: the last two written times, or the last tenth of a file's values."""
        if reading.field:
            times = [time for time in time_folders(self._case) if float(time.name)]
            times = [time for time in times if any((time / reading.region).glob(f"{reading.field}*"))]
            if not times:
                raise ValueError(f"no time after 0 holds {reading.field} (a parallel run needs reconstructPar)")
            values = [self._statistic(time, reading) for time in times[-2:]]
        else:
            values = self._series(reading)
            values = values[-max(2, len(values) // 10) :]
        return [reading.scale * value for value in values]

    def _series(self, reading: Reading) -> list[float]:
        name = reading.file or LOG
        paths = [path for path in self._case.glob(name) if path.is_file()]
        if not paths:
            raise ValueError(f"the run left no {name}")
        text = max(paths, key=lambda path: (path.stat().st_mtime, path)).read_text(errors="replace")
        cells = re.findall(reading.pattern, text, re.MULTILINE) if reading.pattern else _column(text, reading.column)
        if not cells:
            raise ValueError(f"{name} has no {f'match of {reading.pattern}' if reading.pattern else 'rows of numbers'}")
        return [float(cell.strip(",;()")) for cell in cells]

    def _statistic(self, time: Path, reading: Reading) -> float:
        import numpy as np

        grid = self._grid(reading.region)
        if reading.patch and reading.patch not in grid.patches:
            raise ValueError(f"the mesh has no patch {reading.patch}; it has {', '.join(grid.patches)}")
        values = _field(time / reading.region / reading.field, grid, reading.patch)
        if values.ndim > 1:
            axis = COMPONENTS.index(reading.component) - 1
            values = np.linalg.norm(values, axis=1) if axis < 0 else values[:, axis]
        if reading.statistic in ("min", "max", "sum"):
            return float(getattr(np, reading.statistic)(values))
        weights = grid.patches[reading.patch].areas if reading.patch else grid.volumes
        if reading.statistic == "flow_mean":
            weights = _field(time / reading.region / "phi", grid, reading.patch)
        with np.errstate(all="ignore"):
            return float(weights @ values / (1 if reading.statistic == "integral" else weights.sum()))

    def _read_grid(self, region: str) -> Grid:
        from ....postproc.grid import Grid

        homes = [self._case / "constant", *time_folders(self._case)]  # snappyHexMesh leaves its mesh in a time
        meshes = [home / region / "polyMesh" for home in homes if any((home / region).glob("polyMesh/owner*"))]
        if not meshes:
            raise ValueError(f"the run left no mesh in {Path('constant', region, 'polyMesh')}")
        return Grid(meshes[-1])


def _field(path: Path, grid: Grid, patch: str) -> Floats:
    """A row for each cell, or for each face of `patch`."""
    import numpy as np
    from foamlib import FoamFile

    from ....postproc.foam_files import existing

    data: Any = FoamFile(existing(path)).as_dict(include_header=True)
    item = (3,) if "Vector" in data["FoamFile"]["class"] else ()

    def rows(value: Any, count: int) -> Floats:
        return np.broadcast_to(np.asarray(value, dtype=float), (count, *item))

    if not patch:
        return rows(data["internalField"], len(grid.volumes))
    entry, cells = data["boundaryField"].get(patch, {}), grid.patches[patch].cells
    if "value" in entry or entry.get("type") == "noSlip":
        return rows(entry.get("value", 0), len(cells))
    return rows(data["internalField"], len(grid.volumes))[cells]


def _column(text: str, column: int | str) -> list[str]:
    """Brackets count as spaces, so each component of a vector is a column. Columns count from 1, or back from -1."""
    header: list[str] = []
    rows = []
    for line in text.splitlines():
        cells = re.sub(r"[(),;]", " ", line).split()
        if cells and re.fullmatch(r"[-+]?\.?\d\S*", cells[0]):
            rows.append(cells)
        elif cells and not rows:
            header = line.lstrip("# ").replace(",", " ").split()
    if isinstance(column, str):
        if column not in header or (rows and len(header) != len(rows[-1])):
            raise ValueError(
                f"cannot tell which column is {column} from the header {' '.join(header)}; give its number"
            )
        column = header.index(column) + 1
    if rows and not 0 < abs(column) <= min(map(len, rows)):
        raise ValueError(f"there is no column {column}; give 1 to {min(map(len, rows))}")
    return [row[column - (column > 0)] for row in rows]
