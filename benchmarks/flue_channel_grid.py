"""The flue channel on two meshes beyond the fine one, to see where its values go.

    python benchmarks/flue_channel_grid.py out/grid [NAME=VALUE ...]    # resumes if stopped

The default design takes about 4 CPU minutes; one without plates takes several times as long.
"""

from __future__ import annotations

import sys
from dataclasses import dataclass, replace

from boilerlab.geometry.flue_channel import FlueChannel
from boilerlab.geometry.mesh import REFINEMENT, Mesh
from boilerlab.workflows import Design, Result, gci, get_part
from boilerlab.workflows.cli.common import parse_settings

PART = get_part("flue-channel")


@dataclass(frozen=True)
class Finer:
    """A channel whose coarse mesh is the part's fine one."""

    channel: FlueChannel

    def mesh(self, refinement: float = 1.0) -> Mesh:
        return self.channel.mesh(refinement * REFINEMENT["fine"])


def finer(design: Design) -> Finer:
    return Finer(PART.cfd.shape(design))


def show(run: Result) -> None:
    values = ", ".join(f"{name} {run.outputs[name]:.4g}" for name in PART.main_outputs)
    print(f"{run.outputs['cells']:,.0f} cells, {run.cpu_seconds:.0f} CPU s: {values}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    part = replace(PART, cfd=replace(PART.cfd, shape=finer))
    study = gci(part, parse_settings(sys.argv[2:]), sys.argv[1], on_run=show)
    for name, found in study.outputs.items():
        order = f"order {found.order:.1f}, towards {found.extrapolated:.4g}" if found.order else "no order"
        print(f"{name}: {found.values[0]:.4g} ± {found.uncertainty:.1%}; {found.convergence}, {order}")
