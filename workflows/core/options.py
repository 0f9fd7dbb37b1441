"""How a design is solved, as opposed to what is solved."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from .parameters import match_name

MESH_FIDELITIES = ("coarse", "medium", "fine")
EXTRAPOLATED = "extrapolated"
"""The fidelity of values at zero cell size, which come from several meshes."""
CFD_FIDELITIES = (*MESH_FIDELITIES, EXTRAPOLATED)
FIDELITIES = ("hand", *CFD_FIDELITIES)


@dataclass(frozen=True, kw_only=True)
class SolveOptions:
    """How to solve a design.

    `fidelity`, `refinement`, `tolerance` and `max_iterations` affect the result. The others affect only how fast it
    comes.

    >>> SolveOptions(fidelity="medium").mesh_refinement
    1.5
    """

    fidelity: str = "coarse"
    """``coarse``, ``medium`` or ``fine`` for one mesh, or ``extrapolated`` for the values at zero cell size."""
    refinement: float | None = None
    """A mesh of your own choice, in place of the fidelity's: the number that divides the coarse mesh's cell sizes."""
    tolerance: float = 1e-3
    """A run has settled when each watched output has moved by less than this fraction over the last checks."""
    max_iterations: int | None = None
    """For each attempt; the part's own limit by default."""
    timeout: float = 300.0
    """Seconds that gmsh or OpenFOAM may go without a sign of progress before it counts as hung."""
    processors: int = 1
    """More than one runs the solver over MPI."""
    openfoam: str | None = None
    """The installation to use; see `boilerlab doctor`."""
    start_from: Path | None = None
    """A solved case of the same part, whose fields become the first guess. Ignored where it cannot be read."""
    mesh_cache: Path | None = None
    """A folder in which designs of equal shape and fidelity share their mesh."""
    give_up_after: int | None = None
    """Iterations, of all attempts together, after which a run that is not yet good ends as ``abandoned``."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "fidelity", match_name(self.fidelity, CFD_FIDELITIES, "mesh fidelity"))
        if not 0 < self.tolerance <= 0.1:
            raise ValueError(f"tolerance: {self.tolerance:g} is out of range; give a fraction above 0, up to 0.1")
        for name in ("refinement", "max_iterations", "timeout", "processors", "give_up_after"):
            value = getattr(self, name)
            if value is not None and not value > 0:
                raise ValueError(f"{name}: {value:g} is out of range; give a number above 0")

    @property
    def mesh_refinement(self) -> float:
        """The number that divides the coarse mesh's cell sizes."""
        from ...geometry.mesh import REFINEMENT

        if self.fidelity == EXTRAPOLATED:
            raise ValueError(f"fidelity: extrapolated takes several meshes; here, use {', '.join(MESH_FIDELITIES)}")
        return self.refinement or REFINEMENT[self.fidelity]
