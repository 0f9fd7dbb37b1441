"""Lines of POSIX shell that give an exported script the same OpenFOAM as `installation.find_openfoam` would."""

FIND_OPENFOAM = r"""# Choose one OpenFOAM: that of BOILERLAB_OPENFOAM, the sourced one,
# the one that boilerlab installed, or Debian's.
stop() { echo "error: $*" >&2; exit 1; }
foam=${BOILERLAB_OPENFOAM:-$WM_PROJECT_DIR}
foam=${foam%/etc/bashrc}
[ -n "$foam" ] || foam=${XDG_DATA_HOME:-$HOME/.local/share}/boilerlab/openfoam
[ -n "$BOILERLAB_OPENFOAM$WM_PROJECT_DIR" ] || [ -x "$foam/bin/rhoSimpleFoam" ] || foam=/usr/share/openfoam
foam=${foam%/}
[ -f "$foam/etc/controlDict" ] || stop "there is no OpenFOAM in $foam; source one, or set BOILERLAB_OPENFOAM"
[ -z "$WM_PROJECT_DIR" ] || [ "$foam" -ef "$WM_PROJECT_DIR" ] || unset LD_LIBRARY_PATH FOAM_APPBIN FOAM_ETC
pstream=
if [ -f "$foam/etc/conda/activate.d/openfoam_activate.sh" ]; then
    prefix=$CONDA_PREFIX CONDA_PREFIX=$foam
    . "$foam/etc/conda/activate.d/openfoam_activate.sh"
    CONDA_PREFIX=$prefix
    # conda-forge's programs do not find their own MPI library, so a parallel run has to load it first.
    for library in "$foam"/lib/*mpi*/libPstream.so; do [ ! -f "$library" ] || pstream=$library; done
fi
case $foam in
    */share/openfoam) programs=${foam%/share/openfoam}/bin ;;
    *) programs=${FOAM_APPBIN:-$foam/bin} ;;
esac
[ -x "$programs/decomposePar" ] || stop "the programs of $foam were not found; source $foam/etc/bashrc first"
[ "$(command -v decomposePar)" -ef "$programs/decomposePar" ] || PATH=$programs:$PATH
export PATH WM_PROJECT_DIR="$foam"
"""
"""Sets up the environment, or stops the script. It leaves ``$programs``, ``$pstream`` and the function ``stop``."""

GUARD_COMMANDS = r"""# For this run only, a folder of small scripts comes first on the PATH.
wrappers=$(mktemp -d "$PWD/.programs.XXXXXX") || exit 1
trap 'rm -rf "$wrappers"' EXIT
PATH=$wrappers:$PATH
wrap() { printf '#!/bin/sh\n%s\n' "$2" > "$wrappers/$1" && chmod +x "$wrappers/$1"; }
if [ -n "$pstream" ]; then
    export BOILERLAB_PSTREAM="$pstream"
    for name in mpirun mpiexec; do
        wrap $name 'exec "$WM_PROJECT_DIR/bin/mpirun" -genv LD_PRELOAD "$BOILERLAB_PSTREAM" "$@"'
    done
fi
# A program that the chosen OpenFOAM lacks must not be taken from Debian's package.
if [ "$programs" != /usr/bin ] && [ -f /var/lib/dpkg/info/openfoam.list ]; then
    for name in $(sed -n 's|^/usr/bin/||p' /var/lib/dpkg/info/openfoam.list); do
        for place in "$programs" "$foam/bin" "$FOAM_USER_APPBIN" "$FOAM_SITE_APPBIN"; do
            [ ! -x "$place/$name" ] || continue 2
        done
        wrap "$name" 'echo "${0##*/} is not a program of the OpenFOAM in $WM_PROJECT_DIR" >&2; exit 127'
    done
fi
"""
"""Follows `FIND_OPENFOAM` in a script that runs a user's own commands from the case's folder. It sets the EXIT trap."""
