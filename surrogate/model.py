"""A trained surrogate: its inputs, a predictor and a score for each output, and one JSON file that holds it all."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from importlib.resources import files
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ._ties import Tie, factors_of, find_ties, move_onto
from .curves import Curve
from .inputs import Input, encode, log_bends
from .predictor import Predictor, with_arrays
from .region import Region
from .scoring import HeldOut, Score
from .tables.columns import has_column, match
from .tables.text import read_text
from .tables.writing import replacing
from .threads import one_thread

FORMAT = "boilerlab surrogate"
VERSION = 4
"""Older files read as they are: format 2 adds Cauchy's kernel and `roughness`, 3 `groups` and `pooled`, and 4
`data_error` and a study's derived parameters."""

Designs: TypeAlias = pd.DataFrame | Mapping[str, Any]
"""A table of designs, or names with a value or a sequence of values each."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Model:
    """A trained surrogate. `train` makes one, and `Model.load` reads one from its file.

    Inputs and outputs are in the units of the training table, which for a part's model are SI units.

    >>> import pandas as pd
    >>> from boilerlab.surrogate import train
    >>> model = train(pd.DataFrame({"x": [1, 2, 3, 4], "y": [3, 5, 7, 9]}), ["x"], ["y"])
    >>> model.predict({"x": [2.5, 6]})[["y", "in_range"]].round(1).to_dict("list")
    {'y': [6.0, ...], 'in_range': [True, False]}
    """

    inputs: tuple[Input, ...]
    predictors: dict[str, Predictor]
    scores: dict[str, Score]
    held_out: dict[str, HeldOut]
    region: Region
    curves: dict[str, Curve] = field(default_factory=dict)
    skipped: int = 0
    """Rows that had failed, or lacked an input or every output."""
    warnings: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    defaults: dict[str, Any] = field(default_factory=dict)
    """The values of inputs that a prediction leaves out."""
    fixed: dict[str, Any] = field(default_factory=dict)
    """What was the same in every training run, and is not an input."""
    metadata: dict[str, Any] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Model of {', '.join(self.outputs)} from {', '.join(self.input_names)}>"

    @property
    def input_names(self) -> list[str]:
        return [entry.name for entry in self.inputs]

    @property
    def outputs(self) -> list[str]:
        return list(self.predictors)

    def output(self, name: str) -> str:
        """The model's own spelling of an output's name. An unknown name raises `ValueError`."""
        return match(name, self.outputs, "output of the model")

    @one_thread()
    def predict(self, designs: Designs, outputs: Sequence[str] | None = None) -> pd.DataFrame:
        """Predict designs, one row each. A design with an empty input gets NaN.

        Each output ``y`` has the columns ``y``, ``y_lower`` and ``y_upper``, the ends of its 95 % interval. The last
        column, ``in_range``, says whether the design lies among the training designs.
        """
        table, points, inside = self.locate(designs)
        columns: dict[str, np.ndarray] = {}
        for name in map(self.output, outputs or self.outputs):
            found = self.predictors[name].interval(points)
            columns |= dict(zip((name, f"{name}_lower", f"{name}_upper"), found, strict=True))
        return pd.DataFrame(columns | {"in_range": inside & self._holds(points)}, index=table.index)

    @one_thread()
    def means(self, designs: Designs, outputs: Sequence[str] | None = None) -> pd.DataFrame:
        """Predict the outputs without their intervals, which is several times quicker than `predict`."""
        table, points, _ = self.locate(designs)
        names = map(self.output, outputs or self.outputs)
        return pd.DataFrame({name: self.predictors[name].mean(points) for name in names}, index=table.index)

    @one_thread()
    def in_range(self, designs: Designs) -> np.ndarray:
        """Say for each design whether it lies in the region that the training designs fill."""
        _, points, inside = self.locate(designs)
        return inside & self._holds(points)

    def _holds(self, points: np.ndarray) -> np.ndarray:
        inside = self.region.holds(points)
        if self.ties:
            factors = factors_of(points[:, self.region.columns.astype(int)], self._bends)
            inside &= np.all([np.abs(tie.misfit(factors)) <= tie.room for tie in self.ties], axis=0)
        return inside

    @property
    def _numeric(self) -> list[Input]:
        return [entry for entry in self.inputs if entry.width and not entry.levels]

    @property
    def _bends(self) -> np.ndarray:
        return log_bends(self._numeric) if self._numeric else np.empty(0)

    @cached_property
    def ties(self) -> tuple[Tie, ...]:
        """The relations among the inputs that every training design obeys, such as one mass flow. Usually none."""
        points = self.region.landmarks
        with one_thread():
            return find_ties(points, self._bends) if points.shape[1:] == (len(self._numeric),) else ()

    @property
    def tied_inputs(self) -> list[list[str]]:
        """For each of the `ties`, the names of its inputs. The first follows from the others."""
        return [[self._numeric[column].name for column in tie.columns] for tie in self.ties]

    def onto_region(self, designs: pd.DataFrame, inputs: Sequence[Input]) -> tuple[pd.DataFrame, np.ndarray]:
        """Move designs onto the model's exact `ties`, within the ranges of `inputs`, and say which got there."""
        if not (exact := [tie for tie in self.ties if tie.exact]):
            return designs, np.ones(len(designs), dtype=bool)
        ranges = {entry.name: entry for entry in inputs}
        own = [ranges.get(entry.name, entry) for entry in self._numeric]
        values = designs[[entry.name for entry in own]].to_numpy(float)
        counts = np.array([entry.integer for entry in own])
        lows, highs = (np.where(counts, values, ends) for ends in np.array([(each.low, each.high) for each in own]).T)
        origin, span = np.array([(entry.low, entry.high - entry.low) for entry in self._numeric]).T
        points, arrived = move_onto(exact, self._bends, *((each - origin) / span for each in (values, lows, highs)))
        moved = np.clip(origin + span * points, lows, highs)
        return designs.assign(**{each.name: moved[:, at] for at, each in enumerate(own) if not each.integer}), arrived

    @one_thread()
    def predict_curve(self, name: str, designs: Designs) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Predict a curve and the two ends of its 95 % band. Each of the three has one row for each design."""
        return self.curves[match(name, self.curves, "curve of the model")].interval(self.locate(designs)[1])

    def validation(self, output: str) -> pd.DataFrame:
        """Cross-validated predictions, for a parity plot. ``row`` is the position in the training table."""
        return pd.DataFrame(
            {name: each for name, each in vars(self.held_out[self.output(output)]).items() if name != "points"}
        )

    def locate(self, designs: Designs) -> tuple[pd.DataFrame, np.ndarray, np.ndarray]:
        """Give the designs as a table, as the predictors' points, and whether each input lies in its range."""
        table = as_table(designs)
        absent = [name for name in self.input_names if not has_column(table, name)]
        if lacking := [name for name in absent if name not in self.defaults]:
            raise ValueError(f"no value for {', '.join(lacking)}; the model needs {', '.join(self.input_names)}")
        table = table.assign(**{name: self.defaults[name] for name in absent}) if absent else table
        values = [entry.read(table) for entry in self.inputs]
        inside = np.all([entry.holds(column) for entry, column in zip(self.inputs, values, strict=True)], axis=0)
        points = encode(self.inputs, values)
        return table, np.clip(points, -1e6, 1e6, out=points), inside

    def to_dict(self) -> dict[str, Any]:
        """The model as plain data. `save` writes this, and the script from `predictor_script` reads it."""
        data: dict[str, Any] = json.loads(self._json())
        return data

    def _json(self) -> str:
        data = {"format": FORMAT, "version": VERSION} | asdict(self)
        if self.ties:  # for readers other than `load`, which finds them again
            data["ties"] = {"bends": self._bends, "each": [asdict(tie) for tie in self.ties]}
        return json.dumps(data, default=lambda array: array.tolist(), separators=(",", ":"), allow_nan=False)

    def save(self, path: str | Path) -> None:
        """Write the model as JSON. An earlier model at `path` is replaced; any other file raises `ValueError`."""
        refuse_other_file(Path(path))
        with replacing(Path(path)) as draft:
            draft.write_text(self._json() + "\n", encoding="ascii")

    @classmethod
    def load(cls, path: str | Path) -> Model:
        """Read a model's file. A file that is damaged, or is not a model, raises `ValueError`."""
        if Path(path).is_file() and not is_model_file(Path(path)):
            raise ValueError(f"{path} is not a model; `boilerlab train` and `boilerlab study` make one")
        text = read_text(path, limit=1_000_000_000)
        try:
            data = json.loads(text)
            version = int(data.pop("version"))
            if version <= VERSION:
                return cls._from_dict(data)
        except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError):
            raise ValueError(f"{path} is damaged; train the model again") from None
        raise ValueError(f"{path} has format version {version}, but this boilerlab reads up to {VERSION}; upgrade it")

    @classmethod
    def _from_dict(cls, data: dict[str, Any]) -> Model:
        del data["format"]
        data.pop("ties", None)
        data["inputs"] = tuple(Input(**entry | {"levels": tuple(entry["levels"])}) for entry in data["inputs"])
        data["predictors"] = {name: Predictor.from_dict(entry) for name, entry in data["predictors"].items()}
        data["scores"] = {name: Score(**entry) for name, entry in data["scores"].items()}
        data["held_out"] = {name: HeldOut(**with_arrays(entry)) for name, entry in data["held_out"].items()}
        data["curves"] = {name: Curve.from_dict(entry) for name, entry in data["curves"].items()}
        data["region"] = Region(**with_arrays(data["region"]))
        model = cls(**data)
        model._try_out()
        return model

    def _try_out(self) -> None:
        """Raise an error now if the parts of a loaded model do not fit together."""
        texts = [*self.input_names, *self.units.values(), *self.warnings, self.metadata.get("part", "")]
        texts += [*self.metadata.get("objectives", {}).values(), *self.metadata.get("differences", ())]
        texts += [level for entry in self.inputs for level in entry.levels]
        values = [*self.defaults.values(), *self.fixed.values()]
        figures = [(each.r2, each.nrmse, each.relative_error, each.coverage) for each in self.scores.values()]
        if not (
            all(isinstance(text, str) for text in texts)
            and all(isinstance(value, str | int | float) for value in values)
            and np.isfinite(figures).all()
            and self.predictors
            and self.scores.keys() == self.predictors.keys()
        ):
            raise ValueError
        middle = {entry.name: entry.spread(np.array([0.5])) for entry in self.inputs}
        if self.predict(middle).isna().any(axis=None):
            raise ValueError
        for name in self.curves:
            self.predict_curve(name, middle)


def as_table(designs: Designs) -> pd.DataFrame:
    if isinstance(designs, pd.DataFrame):
        return designs
    single = all(np.ndim(value) == 0 for value in designs.values())
    return pd.DataFrame(dict(designs), index=[0] if single else None)


def is_model_file(path: Path) -> bool:
    with path.open("rb") as file:
        return FORMAT.encode() in file.read(200).replace(b"\0", b"")


def refuse_other_file(path: Path) -> None:
    if path.is_dir():
        raise ValueError(f"{path} is a folder; name a file for the model")
    if path.is_file() and path.stat().st_size and not is_model_file(path):
        raise ValueError(f"{path} exists and is not a model; name another file")


def predictor_script() -> str:
    """JavaScript that defines ``boilerlabPredictor(model)``, which evaluates `Model.to_dict` in a web page.

    >>> "boilerlabPredictor" in predictor_script()
    True
    """
    return (files(__package__) / "templates" / "predict.js").read_text(encoding="utf-8")
