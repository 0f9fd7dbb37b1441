"""The command that starts a solver on several processors."""

from __future__ import annotations

from pathlib import Path

from .installation import OpenFoam
from .process import plain_name


def parallel_command(openfoam: OpenFoam, folder: Path, application: str, processors: int) -> list[str]:
    """Return the ``mpirun`` command for the decomposed case in `folder`."""
    # mpirun would put the folder's real name back into $PWD.
    variables = {"PWD": plain_name(folder), **openfoam.rank_environment}
    each = ["env", *(f"{name}={value}" for name, value in variables.items()), openfoam.program(application)]
    return [openfoam.program("mpirun"), "-np", str(processors), *each, "-parallel"]
