"""Writing OpenFOAM dictionaries and fields, laid out for a person to read (foamlib puts each on one line).

A mapping is a sub-dictionary; a list or tuple is ``( ... )``; text is written as it is, so it must never be the
user's. A key that starts with ``//`` is a comment, and its value is ignored.
"""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

Entries = Mapping[str, Any]

DIMENSIONS = {
    "U": "[0 1 -1 0 0 0 0]",
    "p": "[1 -1 -2 0 0 0 0]",
    "p_rgh": "[1 -1 -2 0 0 0 0]",
    "T": "[0 0 0 1 0 0 0]",
    "k": "[0 2 -2 0 0 0 0]",
    "omega": "[0 0 -1 0 0 0 0]",
    "epsilon": "[0 2 -3 0 0 0 0]",
    "nut": "[0 2 -1 0 0 0 0]",
    "alphat": "[1 -1 -1 0 0 0 0]",
    "phi": "[1 0 -1 0 0 0 0]",
    "G": "[1 0 -3 0 0 0 0]",
    "IDefault": "[1 0 -3 0 0 0 0]",
}
DIMENSIONLESS = "[0 0 0 0 0 0 0]"


def _value(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.14g}"
    if isinstance(value, list | tuple | np.ndarray):
        return f"({' '.join(map(_value, value))})"
    return str(value)


def format_entries(entries: Entries, indent: str = "") -> str:
    lines = []
    for key, value in entries.items():
        if key.startswith("//"):
            lines.append(f"{indent}{key}\n")
        elif isinstance(value, Mapping):
            body = format_entries(value, indent + "    ")
            lines.append(f"{indent}{key}\n{indent}{{\n{body}{indent}}}\n" + ("" if indent else "\n"))
        else:
            lines.append(f"{indent}{key:<15} {_value(value)};\n")
    return "".join(lines)


def header(name: str, kind: str = "dictionary", *, binary: bool = False) -> str:
    encoding = {"format": "binary", "arch": '"LSB;label=32;scalar=64"'} if binary else {"format": "ascii"}
    return format_entries({"FoamFile": {"version": "2.0", **encoding, "class": kind, "object": name}})


def write_dictionary(path: Path, entries: Entries, kind: str = "dictionary") -> None:
    """Write one dictionary file. Every ``fvSolution`` gets ``cache { grad(U); }``, whether `entries` has it or not.

    Without that entry, conda-forge's v2412 computes a wrong viscous stress and gives no error. In a sound build the
    entry changes no result.
    """
    if path.name == "fvSolution":
        entries = {**entries, "cache": {**entries.get("cache", {}), "grad(U)": ""}}
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(header(path.name, kind) + format_entries(entries), encoding="utf-8", newline="\n")


def write_dictionaries(folder: Path, files: Mapping[str, Entries]) -> None:
    """Each dictionary of `files`, at its path inside the case."""
    for name, entries in files.items():
        write_dictionary(folder / name, entries)


def uniform(value: float | tuple[float, float, float]) -> str:
    return f"uniform {_value(value)}"


def nonuniform(values: ArrayLike) -> str:
    """One scalar, or one vector, for each cell or face."""
    array = np.asarray(values, dtype=float)
    kind, row = ("scalar", "%.12g\n") if array.ndim == 1 else ("vector", "(%.12g %.12g %.12g)\n")
    return f"nonuniform List<{kind}>\n{len(array)}\n(\n{row * len(array) % tuple(array.ravel().tolist())})"


def fixed(value: float | tuple[float, float, float]) -> Entries:
    return {"type": "fixedValue", "value": uniform(value)}


def write_field(path: Path, internal: Any, boundary: Mapping[str, Entries | str], dimensions: str = "") -> None:
    """A field file. `internal` is a number, a 3-tuple, or an array with a row for each cell.

    A boundary given as text is just its type. Empty, wedge and symmetry patches need no entry.
    """
    per_cell = isinstance(internal, np.ndarray)
    vector = np.ndim(internal) == (2 if per_cell else 1)
    conditions = {name: {"type": entry} if isinstance(entry, str) else entry for name, entry in boundary.items()}
    constraints = {kind: {"type": kind} for kind in ("empty", "wedge", "symmetry", "symmetryPlane", "processor")}
    entries = {
        "dimensions": dimensions or DIMENSIONS.get(path.name, DIMENSIONLESS),
        # Without this mark, decomposePar gives a flux the same sign on both sides of a cut.
        **({"oriented": "oriented"} if path.name == "phi" else {}),
        "internalField": nonuniform(internal) if per_cell else uniform(internal),
        "boundaryField": {**conditions, "// Constraint patches, by their group": None, **constraints},
    }
    kind = "surfaceScalarField" if path.name == "phi" else "volVectorField" if vector else "volScalarField"
    write_dictionary(path, entries, kind)
