import signal
from dataclasses import dataclass

import pytest

from boilerlab.geometry.isolated import mesh_isolated
from boilerlab.geometry.modelling import MeshError


@dataclass
class Arrives:
    """A shape that, on arriving in gmsh's process, makes this call instead."""

    call: tuple

    def __reduce__(self):
        return self.call


def test_a_killed_gmsh_names_the_signal():
    with pytest.raises(MeshError, match="gmsh was killed by SIGKILL"):
        mesh_isolated(Arrives((signal.raise_signal, (signal.SIGKILL,))), 1.0, 60)


def test_a_gmsh_that_never_ends_is_stopped():
    class Endless:
        def mesh(self, refinement):
            while True:
                pass

    with pytest.raises(MeshError, match="did not finish within"):
        mesh_isolated(Endless(), 1.0, 0.2)
