"""The environment variables for one OpenFOAM installation, on a machine that may have several."""

from __future__ import annotations

import os
import subprocess
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from ._conda import ACTIVATION

_SIGNS_OF_OPENFOAM = ("rhoSimpleFoam", "foamRun", "decomposePar")
_SYSTEM_FOLDERS = ("/usr/bin", "/bin", "/usr/local/bin")


def environment_of(folder: Path) -> dict[str, str]:
    """Return this process's environment, with the installation in `folder` in place of any other."""
    environment = {name: value for name, value in os.environ.items() if name != "BOILERLAB_OPENFOAM"}
    other = environment.get("WM_PROJECT_DIR")
    if other and not _is_among(other, [str(folder)]):
        environment = _without(other, environment)
    if (folder / ACTIVATION).is_file():  # Its etc/bashrc would put /bin first on the PATH.
        activated = _sourced(folder / ACTIVATION, environment | {"CONDA_PREFIX": str(folder)})
        environment |= {name: value for name, value in activated.items() if name.startswith(("WM_", "FOAM_"))}
    elif (folder / "platforms").is_dir() and (folder / "etc/bashrc").is_file():
        in_use = [place for place in _places(environment) if _lies_in(place, folder) and _holds_openfoam(place)]
        if not (in_use and "WM_PROJECT_DIR" in environment):  # Sourcing it again would undo a module's settings.
            environment = _sourced(folder / "etc/bashrc", environment)
    environment.setdefault("WM_PROJECT_DIR", str(folder))

    own = program_folders(folder, environment)
    places = _places(environment)
    # The system's folders stay where they are, even with Debian's OpenFOAM in them: a user's commands need the rest.
    system = [place for place in places if _is_among(place, _SYSTEM_FOLDERS)]
    first = [place for place in own if not _is_among(place, system)]
    rest = [place for place in places if place in system or (place not in first and not _holds_openfoam(place))]
    return environment | {"PATH": os.pathsep.join([*first, *rest])}


def program_folders(folder: Path, environment: Mapping[str, str]) -> tuple[str, ...]:
    """Return the folders that hold the programs of the installation in `folder`, in the order of search."""
    if folder.parts[-2:] == ("share", "openfoam"):  # This is how Debian lays it out.
        return (str(folder.parents[1] / "bin"),)
    added = [environment.get(name, "") for name in ("FOAM_USER_APPBIN", "FOAM_SITE_APPBIN")]
    inside = [place for place in _places(environment) if _lies_in(place, folder)]
    return tuple(dict.fromkeys(place for place in (*added, *inside, str(folder / "bin")) if os.path.isdir(place)))


def choose(own: Sequence[str], places: Iterable[str]) -> list[str]:
    """Return an installation's `own` folders, and then those `places` that hold no other OpenFOAM."""
    return [*own, *(place for place in places if not (own and _holds_openfoam(place)))]


def _places(environment: Mapping[str, str]) -> list[str]:
    return [place for place in environment.get("PATH", os.defpath).split(os.pathsep) if place]


def _holds_openfoam(place: str) -> bool:
    return any(os.path.isfile(os.path.join(place, name)) for name in _SIGNS_OF_OPENFOAM)


def _is_among(place: str, places: Iterable[str]) -> bool:
    return os.path.realpath(place) in map(os.path.realpath, places)


def _lies_in(place: str, folder: Path) -> bool:
    return Path(place).is_relative_to(folder) or Path(os.path.realpath(place)).is_relative_to(folder.resolve())


def _without(other: str, environment: Mapping[str, str]) -> dict[str, str]:
    cleaned = {name: value for name, value in environment.items() if not name.startswith(("WM_", "FOAM_"))}
    for name in {"PATH", "LD_LIBRARY_PATH"} & set(cleaned):
        places = cleaned[name].split(os.pathsep)
        cleaned[name] = os.pathsep.join(place for place in places if not place.startswith(f"{other}/"))
    return cleaned


def _sourced(settings: Path, environment: Mapping[str, str]) -> dict[str, str]:
    script = 'file=$1; shift; source "$file" >/dev/null 2>&1; env -0'  # A bashrc reads the positional arguments.
    done = subprocess.run(["bash", "-c", script, "bash", settings], env=environment, capture_output=True, timeout=120)
    return dict(entry.split("=", 1) for entry in os.fsdecode(done.stdout).split("\0") if "=" in entry)
