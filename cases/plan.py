"""How a written case is to be solved, and the files that let it run without Python."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ._shell import FIND_OPENFOAM
from .dictionary import Entries, write_dictionary


@dataclass(frozen=True)
class Fallback:
    """Safer settings to try when a run fails. They should change the way to the answer, not the answer."""

    description: str
    files: Mapping[str, Entries]
    """The dictionaries to replace, by their path in the case."""


@dataclass(frozen=True, kw_only=True)
class Plan:
    """Which solver runs a written case, for how long, and what to try if it fails."""

    application: str
    max_iterations: int
    """The limit for each attempt. `Allrun`, which cannot watch the outputs, always runs this many."""
    check_every: int
    """Iterations between evaluations. At least four of these are needed to see that a run has settled."""
    conditions: Mapping[str, Any] = field(default_factory=dict)
    """Plain data that postproc needs besides the inputs; stored in the manifest."""
    fallbacks: tuple[Fallback, ...] = ()
    start_fields: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """Fields that may start from another solved case, each with an (offset, scale) typical of this design.

    The number that is carried over is (value - offset) / scale. For U, for example, give (0, the inlet velocity).
    """
    regions: tuple[str, ...] = ()
    libraries: tuple[str, ...] = ()


MPI_SETTINGS = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "PRTE_MCA_hwloc_default_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
}
"""Let Open MPI 4 and 5 run as root, as in containers, and share cores with other runs. The user's settings win."""

_ALLRUN = """\
#!/bin/sh
# Solves this case with openfoam.com's OpenFOAM, v1912 or later. For MPI: ./Allrun PROCESSORS
set -e
cd "$(dirname "$0")"

{find_openfoam}solver=$(command -v {application}) || stop "the OpenFOAM in $foam has no {application}"
[ "$programs" = /usr/bin ] || ! [ "$solver" -ef /usr/bin/{application} ] ||
    stop "the OpenFOAM in $foam has no {application}"

# OpenFOAM refuses a path with spaces, so show it another name for this folder.
here=$PWD
case $here in *[!A-Za-z0-9_./+-]*) [ ! -d /proc/self/cwd ] || here=/proc/self/cwd ;; esac

run() {{
    log=log.$1
    shift
    echo "Running $* > $log"
    env PWD="$here" "$@" > "$log" 2>&1 || {{ tail -n 20 "$log" >&2; exit 1; }}
}}

if [ "${{1:-1}}" -gt 1 ]; then
    # Let Open MPI run as root, as in containers, and share cores, unless it has been told otherwise.
{mpi_settings}
    for file in $(find system -name decomposeParDict); do
        sed -i "s/^numberOfSubdomains.*/numberOfSubdomains $1;/; s/ n  *(.*/ n ($1 1 1);/" "$file"
    done
    run decomposePar decomposePar -force -copyUniform -latestTime{regions}
    run {application} mpirun -np "$1" env PWD="$here" ${{pstream:+"LD_PRELOAD=$pstream"}} "$solver" -parallel
    run reconstructPar reconstructPar{regions}
else
    run {application} "$solver"
fi
"""


def write_controls(folder: Path, plan: Plan, *, end: int, watched: bool = False) -> None:
    """Write the controlDict. A run that is not `watched` keeps its last five snapshots, so `post` can judge it."""
    entries: dict[str, Any] = {
        "application": plan.application,
        "startFrom": "latestTime",
        "stopAt": "endTime",
        "endTime": end,
        "deltaT": 1,
        "writeControl": "timeStep",
        "writeInterval": plan.check_every if watched else max(plan.max_iterations // 20, 1),
        "purgeWrite": 0 if watched else 5,
        "writeFormat": "binary",
        "writePrecision": 12,
        "timePrecision": 10,
        "runTimeModifiable": False,
    }
    if plan.libraries:
        entries["libs"] = [f'"{library}"' for library in plan.libraries]
    write_dictionary(folder / "system/controlDict", entries)


def write_decomposition(folder: Path, plan: Plan, processors: int) -> None:
    """Write decomposeParDict. The mesh is cut into slabs along x, because Debian's builds have no scotch."""
    entries = {"numberOfSubdomains": processors, "method": "simple", "coeffs": {"n": (processors, 1, 1)}}
    for region in ("", *plan.regions):
        write_dictionary(folder / "system" / region / "decomposeParDict", entries)


def write_scripts(folder: Path, plan: Plan) -> None:
    """Write the controls, ``Allrun`` and ``case.foam``, so that the case runs by itself and opens in ParaView."""
    write_controls(folder, plan, end=plan.max_iterations)
    write_decomposition(folder, plan, 2)
    script = folder / "Allrun"
    settings = "\n".join(f'    export {name}="${{{name}-{value}}}"' for name, value in MPI_SETTINGS.items())
    regions = " -allRegions" if plan.regions else ""
    text = _ALLRUN.format(
        application=plan.application, regions=regions, mpi_settings=settings, find_openfoam=FIND_OPENFOAM
    )
    script.write_text(text, encoding="utf-8", newline="\n")  # A case that is written on Windows runs on Linux.
    script.chmod(0o755)
    (folder / "case.foam").touch()
