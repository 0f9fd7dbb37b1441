"""The declaration of one output of a user's case."""

from __future__ import annotations

import re
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ...core.toml_table import Fields
from ._copying import inside

LOG = "log.study"
STATISTICS = ("mean", "flow_mean", "min", "max", "sum", "integral")
COMPONENTS_OF = {
    "vector": ("x", "y", "z"),
    "tensor": ("xx", "xy", "xz", "yx", "yy", "yz", "zx", "zy", "zz"),
    "symmTensor": ("xx", "xy", "xz", "yy", "yz", "zz"),
    "sphericalTensor": ("xx",),
}
COMPONENTS = ("magnitude", *COMPONENTS_OF["vector"], *COMPONENTS_OF["tensor"])
_COMMON = ("unit", "description", "settle", "scale", "difference", "datum")
_KEYS = {
    "field": ("field", "patch", "region", "statistic", "component"),
    "pattern": ("pattern", "file"),
    "file": ("file", "column", "row", "patch", "component"),
}


@dataclass(frozen=True, kw_only=True)
class Reading:
    """Where one output is found: in a `field`, in a `column` of a `file`, or by a `pattern` in a log."""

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
    row: str = ""
    """The word that marks the wanted rows, in a table that has several for each time."""
    difference: bool = False
    """True for a difference of temperatures, to which °C and K give the same number."""
    datum: str = ""
    """For a temperature: the parameter or output from which the case changes it, such as the inlet temperature."""

    def to_data(self) -> dict[str, Any]:
        """The output's table in a study file."""
        data = {key: value for key, value in asdict(self).items() if value != "" and value is not False}
        return {key: value for key, value in data.items() if key != "name"} | {"settle": self.settle or False}

    def definition(self) -> dict[str, Any]:
        """All that affects the output's value. Stored runs are found by it, so a key that is not used must not show."""
        data = asdict(self) | {"unit": "", "description": ""}
        unused = {"difference", "datum"} | (set() if self.row else {"row"})
        return {key: value for key, value in data.items() if key not in unused}


def parse_reading(name: str, table: object, settle: object) -> Reading:
    """The output `name` from its table in a study file. `settle` holds unless the table gives its own."""
    where = f"case.outputs.{name}"
    fields = Fields(table, dict.fromkeys(key for keys in (*_KEYS.values(), _COMMON) for key in keys), where)
    kind = next((kind for kind in _KEYS if kind in fields), None)
    if kind is None:
        raise ValueError(f"{where}: give a field, a file with its column, or a pattern to find in the log")
    fields = Fields(table, (*_KEYS[kind], *_COMMON), where)
    source: dict[str, Any] = {key: fields.text(key) for key in _KEYS[kind] if key in fields and key != "column"}
    for key in {"file", "field", "region"} & source.keys():
        inside(Path(), source[key])
    if not source[kind]:
        raise ValueError(f"{where}.{kind} is empty; fill it in")
    if kind == "field":
        source["statistic"] = fields.choice("statistic", STATISTICS, "mean")
        if source["statistic"] == "flow_mean" and "patch" not in source:
            raise ValueError(f"{where}: flow_mean weighs by the flow through a patch; name the patch")
    elif kind == "file":
        column = fields.get("column", -1)
        source["column"] = column if isinstance(column, str) else fields.count("column", least=-1000, default=-1)
    else:
        _check_pattern(source["pattern"], where)
    if kind == "field" or "component" in source:
        source["component"] = fields.choice("component", COMPONENTS, "magnitude")
    settle, scale = fields.get("settle", settle), fields.get("scale", 1.0)
    if isinstance(scale, bool) or not isinstance(scale, int | float):
        raise ValueError(f"{where}.scale: {scale!r} is not a number")
    return Reading(
        name=name,
        unit=fields.text("unit", ""),
        description=fields.text("description", " ".join(map(str, source.values()))),
        settle=None if settle is False else Fields({"settle": settle}, ["settle"], where).positive("settle"),
        scale=scale,
        difference=fields.switch("difference", False),
        datum=fields.text("datum", ""),
        **source,
    )


def refuse_no_value(value: float, where: str) -> None:
    """OpenFOAM writes its largest number where it has no value: 1e300, 1e37 in single precision, or 1.8e307."""
    if 1e299 < abs(value) < float("inf") or abs(abs(value) / 1e37 - 1) < 1e-6:
        raise ValueError(
            f"{where} holds {value:g}, which is OpenFOAM's mark for no value; "
            "check that the probe lies inside the mesh, and that the patch or zone is not empty"
        )


def _check_pattern(pattern: str, where: str) -> None:
    try:
        groups = re.compile(pattern).groups
    except re.error as error:
        raise ValueError(f"{where}.pattern: {error}; give a regular expression in 'single quotes'") from None
    if groups != 1:
        raise ValueError(f"{where}.pattern: put one pair of brackets around the number, as in 'drag = (\\S+)'")
