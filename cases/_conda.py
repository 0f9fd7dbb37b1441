"""Installing conda-forge's OpenFOAM, which needs neither root nor apt."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ACTIVATION = "etc/conda/activate.d/openfoam_activate.sh"
"""The file that sets OpenFOAM's variables in a conda environment."""
_PACKAGE = "openfoam=2412"


def default_folder() -> Path:
    """Return the folder into which `install` puts OpenFOAM, and in which boilerlab finds it by itself."""
    return Path(os.environ.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share"), "boilerlab/openfoam")


def install(folder: Path) -> None:
    """Create a conda environment with OpenFOAM in `folder`, unless it is there already."""
    if (folder / ACTIVATION).is_file() and any(folder.glob("conda-meta/openfoam-*.json")):
        return
    if sys.platform != "linux":
        raise ValueError("conda-forge has OpenFOAM only for Linux; on Windows, use boilerlab inside WSL")
    if not re.fullmatch(r"[\w./+@-]+", str(folder), re.ASCII):
        raise ValueError(f"into: OpenFOAM cannot run from {folder}; name a folder without spaces or special characters")
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise ValueError(f"into: {folder} already holds something else; remove it, or name a new or empty folder")
    names = (os.environ.get("MAMBA_EXE"), "micromamba", "mamba", os.environ.get("CONDA_EXE"), "conda")
    client = next((found for name in names if name and (found := shutil.which(name))), None)
    if client is None:
        raise RuntimeError(
            "micromamba, mamba or conda is needed to fetch OpenFOAM, and none is on the PATH. micromamba is a single "
            "file that needs no root: install it as its manual says, and run this command again."
        )
    if folder.exists():
        folder.rmdir()  # Some clients refuse a folder that exists, even an empty one.
    folder.parent.mkdir(parents=True, exist_ok=True)
    command = [client, "create", "--yes", "--prefix", str(folder), "--override-channels", "-c", "conda-forge", _PACKAGE]
    try:
        if code := subprocess.run(command, stdin=subprocess.DEVNULL, stdout=2).returncode:
            raise RuntimeError(f"{Path(client).name} could not install {_PACKAGE} (exit code {code}); see its message")
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)  # Half an installation would stand in the way of the next attempt.
        raise
