"""What one design gives, by hand or by CFD."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

CONVERGED = "converged"


@dataclass(frozen=True)
class Result:
    """The outcome of one design. Only a `good` one may train a model.

    `status` is ``converged``, or says how the run fell short: ``unsettled``, ``oscillating``, ``unbalanced``,
    ``unphysical``, ``diverged``, ``hung``, ``crashed``, ``abandoned``, ``mesh failed`` or ``invalid``. `reason` then
    gives the cause.
    """

    outputs: dict[str, float]
    """Flat, in SI units."""
    warnings: list[str] = field(default_factory=list)
    curves: dict[str, list[float]] = field(default_factory=dict)
    """Outputs along a coordinate, which is itself one of the curves; see `Component.curves`."""
    status: str = CONVERGED
    reason: str = ""
    part: str = ""
    fidelity: str = ""
    inputs: dict[str, Any] = field(default_factory=dict)
    iterations: int = 0
    cpu_seconds: float = 0.0
    """All of the run: meshing, solver and evaluation."""
    solver_seconds: float = 0.0
    """The CPU time of OpenFOAM alone."""
    history: dict[str, list[float]] = field(default_factory=dict)
    """``iteration``, and each watched output and balance at it."""
    iteration_error: dict[str, float] = field(default_factory=dict)
    """How much each watched output still moved over the last checks, as a fraction of it."""

    @property
    def good(self) -> bool:
        return self.status == CONVERGED

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON; ``Result(**data)`` reads it back."""
        return asdict(self)


def after(runs: Sequence[Result]) -> Result:
    """The last of several runs, with the warnings and the cost of them all."""
    return replace(
        runs[-1],
        warnings=list(dict.fromkeys(warning for run in runs for warning in run.warnings)),
        iterations=sum(run.iterations for run in runs),
        cpu_seconds=sum(run.cpu_seconds for run in runs),
        solver_seconds=sum(run.solver_seconds for run in runs),
    )
