"""The flue's model errors, on the periodic row: python benchmarks/flue_row_models.py FOLDER [--remake]

Each design is solved on the medium mesh three times: steadily with k-ω SST, steadily with k-ω, and in time with SST.
It takes about 15 CPU minutes, and resumes. --remake replaces the row's shipped probes.csv, from which `uncertainty`,
`validate`, `predict` and `solve` take the size of these errors.
"""

from __future__ import annotations

import math
import sys

import numpy as np
import pandas as pd
from scipy.stats import qmc
from shipped import publish

from boilerlab.workflows import SolveOptions, get_part, run_designs
from boilerlab.workflows.models.store import shipped_folder
from boilerlab.workflows.studies import Execution

ROW, DESIGNS = get_part("flue-row"), 13
VARIANTS = ({}, {"turbulence_model": "kOmega"}, {"unsteady": True})


def designs() -> list[dict]:
    """The default row, and others across the shipped model's range. The flow does not depend on the tubes' size."""
    found: list[dict] = [{"reynolds": 3140.0}]
    low, high = (math.log(1000), 1.3, 1.15, 0.45, 0.0, 25), (math.log(16_000), 1.9, 1.85, 1.35, 1.35, 75)
    for reynolds, *lengths, reach, angle in qmc.scale(qmc.Sobol(6, rng=4).random(64), low, high).round(3).tolist():
        along, across, gap = (round(0.038 * each, 4) for each in lengths)
        width = round(reach * gap / math.sin(math.radians(angle)), 4) * (reach >= 0.2)
        design = {"longitudinal_pitch": along, "transverse_pitch": across, "cover_gap": gap, "plate_width": width}
        design |= {"plate_angle": round(angle), "reynolds": round(math.exp(reynolds), -1)}
        try:
            ROW.design(design)
        except ValueError:
            continue
        found.append(design)
    return [design | {"thermal_condition": "even-step"} for design in found[:DESIGNS]]


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    options, execution = SolveOptions(fidelity="medium", tolerance=0.002), Execution(progress=True, warm_start=False)
    wanted = [design | variant for design in designs() for variant in VARIANTS]
    runs = run_designs(ROW, wanted, sys.argv[1], options=options, execution=execution)
    rows = []
    for steady, rival, unsteady in np.reshape(np.array(runs, dtype=object), (-1, len(VARIANTS))):
        given = steady.inputs
        row = {
            "Re": given["reynolds"],
            "blockage": given["plate_width"] * math.sin(math.radians(given["plate_angle"])) / given["cover_gap"],
        }
        for label, run in (("k-ω", rival), ("in time", unsteady)):
            for name, short in (("nusselt", "Nu"), ("friction_factor", "f")):
                row[f"{label}: {short}, %"] = (
                    100 * (run.outputs[name] / steady.outputs[name] - 1) if run.good and steady.good else np.nan
                )
        for name, short in (("statistical_error", "statistical"), ("time_step_change", "half step")):
            row[f"{short}, %"] = 100 * unsteady.outputs.get(f"nusselt_{name}", np.nan)
        rows.append(row | {"status": "/".join(run.status[:6] for run in (steady, rival, unsteady))})
    print(pd.DataFrame(rows).round(2).to_string())
    print(f"{sum(run.cpu_seconds for run in runs):.0f} CPU s")
    if "--remake" in sys.argv:
        publish(ROW, runs, shipped_folder(ROW.name) / "probes.csv")
