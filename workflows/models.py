"""Surrogates of parts: training one with its part's units and defaults, and finding one by name."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import parts
from .component import Component
from .options import FIDELITIES
from .parameters import fold
from .registry import get_part, part_names
from .result import Result

if TYPE_CHECKING:
    from ..surrogate import Model

MODEL_FILE = "model"
SHIPPED = Path(parts.__file__).parent / "shipped"


def load_model(model: str | Path | Model) -> Model:
    """The model in a file or a study's folder or, for a part's name, the one that comes with boilerlab."""
    from ..surrogate import Model

    if isinstance(model, Model):
        return model
    path = Path(model)
    if path.is_file():
        return Model.load(path)
    if (path / MODEL_FILE).is_file():
        return Model.load(path / MODEL_FILE)
    shipped = sorted(file.parent.name for file in SHIPPED.glob(f"*/{MODEL_FILE}"))
    for name in (*shipped, *part_names()):
        if fold(name) == fold(str(model)):
            if name in shipped:
                return Model.load(SHIPPED / name / MODEL_FILE)
            raise ValueError(f"{name} comes with no model; make one with `boilerlab init {name}` and `boilerlab study`")
    if path.is_dir():
        raise ValueError(f"{path} holds no model; finish its study, or name a model file")
    others = f", or one of {', '.join(shipped)}" if shipped else ""
    raise ValueError(f"{path} does not exist; name a model file or a study's folder{others}")


def train_runs(
    part: str | Component,
    runs: Sequence[Result],
    inputs: Sequence[str],
    outputs: Sequence[str],
    ranges: Mapping[str, tuple[float, float]] | None = None,
    *,
    curves: bool = True,
    cheaper: Model | None = None,
    coarser: Sequence[Result] = (),
) -> Model:
    """A model of a part's runs at one fidelity, with the part's units, and its defaults for the inputs.

    Inputs that the good runs do not vary, and outputs that they do not give, are left out. `coarser` runs, of
    the same part on coarser meshes, are learnt from too.
    """
    import pandas as pd

    from ..surrogate import train
    from ..surrogate.training import MIN_DESIGNS

    component, good = get_part(part), [run for run in runs if run.good]
    if len(good) < MIN_DESIGNS:
        raise ValueError(f"it takes {MIN_DESIGNS} good runs, and this study has {len(good)}")
    coarser = [run for run in coarser if run.good]
    varied = [name for name in inputs if len({run.inputs[name] for run in [*good, *coarser]}) > 1]
    inputs = cheaper.input_names if cheaper else varied
    table = pd.DataFrame([(run.outputs if run.good else {}) | run.inputs for run in [*runs, *coarser]])
    given = table[: len(runs)].count()
    outputs = [name for name in outputs if name not in inputs and given.get(name, 0) >= MIN_DESIGNS]
    steps = [FIDELITIES.index(good[0].fidelity) - FIDELITIES.index(run.fidelity) for run in coarser]
    if not (inputs and outputs):
        raise ValueError("the good runs are all the same design" if outputs else "the runs give none of its outputs")
    shaped = [name for name in good[0].curves if curves and len({len(run.curves.get(name, ())) for run in good}) == 1]
    return train(
        table[[*inputs, *outputs]],
        inputs,
        outputs,
        ranges=ranges,
        integers=[parameter.name for parameter in component.parameters if parameter.integer],
        curves={name: [run.curves[name] if run.good else None for run in runs] for name in shaped},
        cheaper=cheaper,
        groups=[name for name in component.groups if cheaper and name in cheaper.outputs],
        coarseness=[0] * len(runs) + steps,
        units=component.units,
        defaults={name: component.parameter(name).default for name in inputs},
        fixed={name: value for name, value in good[0].inputs.items() if name not in inputs},
        metadata={"part": component.name, "fidelity": good[0].fidelity, "objectives": dict(component.objectives)},
    )


def train_table(
    table: str | Path,
    inputs: Sequence[str],
    outputs: Sequence[str],
    *,
    integers: Sequence[str] = (),
    curves: Sequence[str] = (),
    cheaper: Model | None = None,
) -> Model:
    """A model from a file. Each of `curves` is how the names of one curve's columns start.

    Where a ``fidelity`` column names several of boilerlab's, each corrects the one below it.
    """
    import numpy as np

    from ..surrogate import find_column, numbers, read_table, train
    from ..surrogate.columns import has_column

    rows = read_table(table, expect=[*inputs, *outputs])
    groups = {"": rows}
    if has_column(rows, "fidelity") and "fidelity" not in map(fold, inputs):
        named = rows[find_column(rows, "fidelity")].map(lambda cell: fold(str(cell)))
        if named.isin(FIDELITIES).all():
            groups = {fidelity: rows[named == fidelity] for fidelity in FIDELITIES if (named == fidelity).any()}
    if unknown := set(integers) - set(inputs):
        raise ValueError(f"--integers names {min(unknown)}, which is not one of the inputs")
    columns = {start: [name for name in rows if fold(name).startswith(fold(start))] for start in curves}
    for start, names in columns.items():
        if len(names) < 2:
            raise ValueError(f"--curve {start}: fewer than two columns have a name that starts so")
    for fidelity, own in groups.items():
        last = fidelity == list(groups)[-1]
        shapes = {start: list(np.transpose([numbers(own, name) for name in names])) for start, names in columns.items()}
        known = [name for name in outputs if last or own[find_column(own, name)].notna().any()]
        if known:
            metadata = {"table": Path(table).name} | ({"fidelity": fidelity} if fidelity else {})
            options: dict[str, Any] = {"integers": integers, "cheaper": cheaper, "metadata": metadata}
            cheaper = train(own, inputs, known, curves=shapes if last else None, **options)
    assert cheaper is not None
    return cheaper


def part_of(model: Model) -> Component | None:
    """The part that a model was trained on, if it is installed and still has the same parameters."""
    if model.metadata.get("part") not in part_names():
        return None
    component = get_part(model.metadata["part"])
    return component if {*model.input_names, *model.fixed} <= {each.name for each in component.parameters} else None
