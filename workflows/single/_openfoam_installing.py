"""Getting a current OpenFOAM without root."""

from __future__ import annotations

from pathlib import Path

from ...cases import _conda
from ...cases.installation import OpenFoam, find_openfoam


def install_openfoam(into: str | Path | None = None) -> OpenFoam:
    """Install conda-forge's OpenFOAM v2412 with its MPI, and return that installation.

    It takes about 1.1 GB, and needs micromamba, mamba or conda on the PATH. boilerlab finds it by itself in the
    default folder, ``~/.local/share/boilerlab/openfoam``. If it is already in the folder, nothing is fetched.
    """
    folder = Path(into).expanduser().absolute() if into else _conda.default_folder()
    _conda.install(folder)
    return find_openfoam(folder)
