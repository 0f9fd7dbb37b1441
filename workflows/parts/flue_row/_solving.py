"""Choosing between the steady and the unsteady solution of a row."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from ...core.options import SolveOptions
from ...core.parameters import Design
from ...core.result import Result
from ._steady import solve_steady
from ._unsteady import solve_unsteady


def solve_row(design: Design, folder: Path, options: SolveOptions) -> Result:
    # A row is too small to gain from MPI, and OpenFOAM drops the temperature's jump between two processors.
    return (solve_unsteady if design["unsteady"] else solve_steady)(design, folder, replace(options, processors=1))
