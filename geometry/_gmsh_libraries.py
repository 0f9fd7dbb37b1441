"""What to tell a user whose machine lacks the system libraries that gmsh needs."""

from __future__ import annotations

import traceback

REMEDY = (
    "On Debian or Ubuntu: sudo apt-get install "
    "libglu1-mesa libgl1 libgomp1 libxcursor1 libxft2 libxinerama1 libxrender1 libfontconfig1"
)


class GmshUnavailable(OSError, RuntimeError):
    """gmsh cannot be loaded. This is the machine's fault and not a design's, so it stops a whole study."""


def explained(error: Exception) -> Exception:
    """Return `error`, or a `GmshUnavailable` with the remedy if it came from loading gmsh's library."""
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    loading = any(frame.f_globals.get("__name__") == "gmsh" and frame.f_code.co_name == "<module>" for frame in frames)
    return GmshUnavailable(f"gmsh cannot be loaded: {error}. {REMEDY}") if loading else error
