"""Writing a model as a file for people and programs that have no boilerlab."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from ...surrogate import Model
from ...surrogate._export.description import Description
from ...surrogate._export.program import Program
from ...surrogate.fitting import fit
from ...surrogate.inputs import Input, encode, log_bends
from ...surrogate.region import Region
from ...surrogate.samples import Samples
from ...surrogate.sweeping import space_filling
from ...surrogate.threads import one_thread
from ..core.files import output_file
from ..core.options import CFD_FIDELITIES, EXTRAPOLATED
from ._study_part import model_rules
from .predicting import can_exist, narrowed
from .store import load_model

SUFFIXES = (".xlsx", ".c", ".fmu", ".py")
_DESIGNS_PER_INPUT, _CHECKS = 50, 1000


@dataclass(frozen=True)
class ExportedModel:
    file: Path
    inputs: list[str]
    outputs: list[str]
    added_error: dict[str, float]
    """For a distilled model: the largest fraction by which each output differed from the original's. Else empty."""
    warnings: list[str]


def export_model(
    model: str | Path | Model,
    path: str | Path,
    values: Mapping[str, object] | None = None,
    *,
    outputs: Sequence[str] = (),
) -> ExportedModel:
    """Write a model as a workbook, a C file, an FMU or a Python file, according to the suffix of `path`.

    The file carries the names, units, ranges and errors, and flags a design that is out of range. A model that leans on
    a hand method is first distilled into one that stands alone. So is one whose inputs `values` hold at a value, or
    limit to a range ``low:high``. Curves are left out.

    >>> export_model("furnace", "furnace.py", outputs=["heat_transfer_ratio"]).added_error
    {}
    """
    path, loaded = Path(path), load_model(model, values)
    if (suffix := path.suffix.lower()) not in SUFFIXES:
        raise ValueError(f"{path}: its suffix chooses the format; end it with {', '.join(SUFFIXES)}")
    names = list(dict.fromkeys(map(loaded.output, outputs))) or loaded.outputs
    inputs, warnings = narrowed(loaded, values or {})
    if values or not getattr(loaded, "stands_alone", True):
        plain, added = _distilled(loaded, inputs, names)
    else:
        plain, added = replace(loaded, predictors={name: loaded.predictors[name] for name in names}), {}
    program, about = Program.of(plain), Description.of(plain, added, _notes(loaded))
    with output_file(path, warnings) as draft:
        if suffix == ".xlsx":
            from ...surrogate._export.workbook import write_workbook

            write_workbook(program, about, draft)
        elif suffix == ".fmu":
            from ...surrogate._export.fmu import write_fmu

            warnings += write_fmu(program, about, draft)
        else:
            from ...surrogate._export.source_code import as_c, as_python

            draft.write_text((as_c if suffix == ".c" else as_python)(program, about), encoding="utf-8")
    return ExportedModel(path, plain.input_names, names, added, warnings)


def _notes(model: Model) -> list[str]:
    part, fidelity = model.metadata.get("part"), model.metadata.get("fidelity")
    if fidelity in CFD_FIDELITIES:
        mesh = "extrapolated to zero cell size" if fidelity == EXTRAPOLATED else f"on the {fidelity} mesh"
        origin = f"It learnt from CFD of {part}, {mesh}. The errors are against that CFD, and hold none of its own."
    else:
        data = f"the hand calculation of {part}" if fidelity == "hand" else "its training table"
        origin = f"The errors are against {data}."
    return [origin, *(f"{name} follows as {expression}." for name, expression in model_rules(model).derived.items())]


def _distilled(model: Model, inputs: Sequence[Input], names: Sequence[str]) -> tuple[Model, dict[str, float]]:
    """A plain model of the predictions of `model`, and its largest error on other designs, as a fraction."""
    varied = tuple(replace(entry, slack=0.0) for entry in inputs if not entry.constant)
    if not varied:
        raise ValueError("every input is held at one value, so there is nothing to export; give at least one a range")
    count, exists = _DESIGNS_PER_INPUT * max(len(varied), 2), can_exist(model)

    def allowed(designs: pd.DataFrame) -> np.ndarray:
        return model.in_range(designs) & (exists(designs) if exists else True)

    designs = pd.concat(space_filling(inputs, count + _CHECKS, allowed=allowed))
    points, wanted = encode(varied, [entry.read(designs) for entry in varied]), model.means(designs, names)
    predictors, added = {}, {}
    with one_thread():
        for name in names:
            known = wanted[name].to_numpy()
            predictors[name] = fit(Samples.merge(points[:count], known[:count]), log_bends(varied))
            # Where an output passes through zero, a fraction of its own value would mean nothing.
            size = np.abs(known[count:]) if known.min() * known.max() > 0 else np.abs(known).max() or 1.0
            added[name] = float((np.abs(predictors[name].mean(points[count:]) - known[count:]) / size).max())
    held = {entry.name: entry.levels[0] if entry.levels else entry.low for entry in inputs if entry.constant}
    numeric = np.repeat([not entry.levels for entry in varied], [entry.width for entry in varied])
    plain = Model(
        inputs=varied,
        predictors=predictors,
        scores=model.scores,
        held_out={},
        region=Region.around(points, np.flatnonzero(numeric)),
        units=model.units,
        defaults=model.defaults,
        fixed=model.fixed | held,
        metadata=model.metadata,
    )
    return plain, added
