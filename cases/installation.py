"""Finding an OpenFOAM installation, and the environment in which its programs run."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from ._conda import ACTIVATION, default_folder
from ._environment import choose, environment_of, program_folders

_PACKAGE = Path("/usr/share/openfoam")
_USUAL_PLACES = ("usr/lib/openfoam/openfoam*", "opt/OpenFOAM*/OpenFOAM-*", "opt/OpenFOAM-*", "opt/openfoam*")
_FOUNDATION_VERSION = r"\d{1,2}(?:\.(?:\d+|x))*|dev"
_REMEDY = (
    "Install openfoam.com's version: `boilerlab install-openfoam` needs no root, and Debian and Ubuntu also have "
    "`sudo apt-get install openfoam`. Or name an installation's folder with --openfoam or BOILERLAB_OPENFOAM. "
    "Hand calculations and shipped surrogates work without it."
)


class OpenFoamNotFound(RuntimeError):
    """There is no OpenFOAM that can be used. The message says what to do."""


class OpenFoamMisnamed(OpenFoamNotFound, ValueError):
    """The installation that the user named cannot be used, which is bad input."""


@dataclass(frozen=True)
class OpenFoam:
    """One installation of OpenFOAM, as `find_openfoam` returns it."""

    version: str
    """Such as ``v2412``. A version from openfoam.org reads ``org-12``."""
    folder: str
    origin: str
    """How it was found: ``named``, ``sourced``, ``packaged`` or ``installed``."""
    environment: Mapping[str, str] = field(repr=False)
    """The variables with which its programs run."""
    program_folders: tuple[str, ...] = field(default=(), repr=False)
    """The folders that hold its programs."""

    @property
    def from_conda(self) -> bool:
        """Whether this is conda-forge's build."""
        return Path(self.folder, ACTIVATION).is_file()

    def program(self, name: str) -> str:
        """Return the full path of a program. It is never one from another OpenFOAM.

        A solver of the user's own is also looked for on the PATH. For a program that is missing, this is the path that
        it would have in the installation, so the attempt to run it fails with a message that names that place.
        """
        places = self.environment.get("PATH", "").split(os.pathsep)
        if name != "mpirun":
            places = choose(self.program_folders, places)
        elif self.from_conda:  # Other builds use the system's MPI, but this one works only with its own.
            places = list(self.program_folders)
        home = self.program_folders[0] if self.program_folders else self.folder
        return shutil.which(name, path=os.pathsep.join(places)) or os.path.join(home, name)

    def has(self, program: str) -> bool:
        """Whether `program` can be run with this installation."""
        return shutil.which(self.program(program)) is not None

    @property
    def rank_environment(self) -> dict[str, str]:
        """Extra variables for each process of a parallel solver. ``mpirun`` itself must not get them.

        conda-forge's programs look for their MPI library in a folder that does not exist, and then load a dummy.
        """
        libraries = sorted(Path(self.folder).glob("lib/*mpi*/libPstream.so")) if self.from_conda else []
        return {"LD_PRELOAD": str(libraries[-1])} if libraries else {}


def find_openfoam(path: str | Path | None = None, *, foundation: bool = False) -> OpenFoam:
    """Return the installation at `path` or in ``BOILERLAB_OPENFOAM``, or else the first usable one on this machine.

    The order is: the sourced one, the one from ``boilerlab install-openfoam``, Debian's package, and those in the
    usual folders. openfoam.org's versions cannot solve boilerlab's own cases, so they are accepted only with
    `foundation`. Raises `OpenFoamNotFound` if there is none.
    """
    named = str(path or os.environ.get("BOILERLAB_OPENFOAM", ""))
    ours = default_folder() if (default_folder() / ACTIVATION).is_file() else None
    return _find(named, os.environ.get("WM_PROJECT_DIR", ""), ours, foundation, os.environ.get("PATH", ""))


@cache
def _find(named: str, sourced: str, ours: Path | None, foundation: bool, _path: str) -> OpenFoam:
    problems, second_best = [], None
    for origin, folder in _candidates(named, sourced, ours):
        try:
            found = _inspect(origin, folder)
        except OpenFoamNotFound as problem:
            problems.append(str(problem))
            if origin == "sourced":  # The user expects this one, so another must not take its place unnoticed.
                break
            continue
        if not found.version.startswith("org-") or (foundation and origin == "sourced"):
            return found
        second_best = second_best or found
        problems.append(f"{folder} is openfoam.org's OpenFOAM, whose solvers need different case files.")
    if foundation and second_best:
        return second_best
    error = OpenFoamMisnamed if named else OpenFoamNotFound
    raise error(f"{problems[0] if problems else 'OpenFOAM was not found.'} {_REMEDY}")


def _candidates(named: str, sourced: str, ours: Path | None) -> Iterator[tuple[str, Path]]:
    if named:
        folder = Path(os.path.expanduser(named)).absolute()
        yield "named", folder.parent.parent if folder.name == "bashrc" else folder
        return
    if sourced:
        yield "sourced", Path(sourced)
    if ours:
        yield "installed", ours
    if sourced:
        return
    if _PACKAGE.is_dir():
        yield "packaged", _PACKAGE
    for pattern in _USUAL_PLACES:
        for folder in sorted(Path("/").glob(pattern), reverse=True):
            yield "installed", folder


def _inspect(origin: str, folder: Path) -> OpenFoam:
    if not (folder / "etc/controlDict").is_file():
        raise OpenFoamNotFound(f"{folder} is not an OpenFOAM installation: it has no etc/controlDict.")
    try:
        environment = environment_of(folder)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise OpenFoamNotFound(f"The settings of {folder} could not be sourced: {error}.") from None
    programs = program_folders(folder, environment)
    search = os.pathsep.join(programs)
    declared = environment.get("WM_PROJECT_VERSION", "")
    solver = shutil.which("rhoSimpleFoam", path=search)
    banner = _help(solver, environment) if solver else ""
    number = re.search(r"OpenFOAM\W+(?:\w+\W+)?v?(\d{4})", banner)
    foam_run = shutil.which("foamRun", path=search)
    if "openfoam.org" in banner.lower() or (not number and (foam_run or re.fullmatch(_FOUNDATION_VERSION, declared))):
        if not (solver or foam_run):
            raise OpenFoamNotFound(f"{folder} is openfoam.org's OpenFOAM, but its programs have not been compiled.")
        return OpenFoam(f"org-{declared or 'unknown'}", str(folder), origin, environment, programs)
    if not number:
        detail = " ".join(banner[-200:].split())
        raise OpenFoamNotFound(f"The rhoSimpleFoam of {folder} is missing or does not start. {detail}".strip())
    return OpenFoam(f"v{number[1]}", str(folder), origin, environment, programs)


def _help(solver: str, environment: Mapping[str, str]) -> str:
    try:
        done = subprocess.run([solver, "-help"], env=environment, cwd="/", capture_output=True, timeout=120)
    except (OSError, subprocess.TimeoutExpired) as error:
        return str(error)
    return (done.stdout + done.stderr).decode(errors="replace")
