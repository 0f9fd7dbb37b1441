"""A trained surrogate: its inputs, a predictor and a score for each output, and one JSON file that holds it all."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from importlib.resources import files
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from .curves import Curve
from .inputs import Input, encode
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
    """For inputs that a prediction leaves out."""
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
        return match(name, self.outputs, "output of the model")

    @one_thread()
    def predict(self, designs: Designs, outputs: Sequence[str] | None = None) -> pd.DataFrame:
        """For each output ``y``, ``y_lower`` and ``y_upper`` (95 %); then ``in_range``. An empty input gives NaN."""
        table, points, inside = self.locate(designs)
        columns: dict[str, np.ndarray] = {}
        for name in map(self.output, outputs or self.outputs):
            found = self.predictors[name].interval(points)
            columns |= dict(zip((name, f"{name}_lower", f"{name}_upper"), found, strict=True))
        return pd.DataFrame(columns | {"in_range": inside & self.region.holds(points)}, index=table.index)

    @one_thread()
    def means(self, designs: Designs, outputs: Sequence[str] | None = None) -> pd.DataFrame:
        """The outputs alone, which is several times quicker than `predict`."""
        table, points, _ = self.locate(designs)
        names = map(self.output, outputs or self.outputs)
        return pd.DataFrame({name: self.predictors[name].mean(points) for name in names}, index=table.index)

    @one_thread()
    def in_range(self, designs: Designs) -> np.ndarray:
        _, points, inside = self.locate(designs)
        return inside & self.region.holds(points)

    @one_thread()
    def predict_curve(self, name: str, designs: Designs) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The curve and the ends of its 95 % band, each with one row for a design."""
        return self.curves[match(name, self.curves, "curve of the model")].interval(self.locate(designs)[1])

    def validation(self, output: str) -> pd.DataFrame:
        """Cross-validated predictions, for a parity plot. ``row`` is the position in the training table."""
        return pd.DataFrame(
            {name: each for name, each in vars(self.held_out[self.output(output)]).items() if name != "points"}
        )

    def locate(self, designs: Designs) -> tuple[pd.DataFrame, np.ndarray, np.ndarray]:
        """The designs as a table, as the predictors' points, and whether each input lies in its range."""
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
        """Plain data: what `save` writes, and what the script from `predictor_script` reads."""
        data: dict[str, Any] = json.loads(self._json())
        return data

    def _json(self) -> str:
        data = {"format": FORMAT, "version": VERSION} | asdict(self)
        return json.dumps(data, default=lambda array: array.tolist(), separators=(",", ":"), allow_nan=False)

    def save(self, path: str | Path) -> None:
        """Replaces an earlier model, but no other file."""
        refuse_other_file(Path(path))
        with replacing(Path(path)) as draft:
            draft.write_text(self._json() + "\n", encoding="ascii")

    @classmethod
    def load(cls, path: str | Path) -> Model:
        if Path(path).is_file() and not is_model_file(Path(path)):
            raise ValueError(f"{path} is not a model; `boilerlab train` and `boilerlab study` make one")
        text = read_text(path, limit=1_000_000_000)
        try:
            data = json.loads(text)
            version = int(data.pop("version"))
            if version <= VERSION:
                return cls._from_dict(data)
        except (ValueError, KeyError, TypeError, IndexError, AttributeError, RecursionError):
            raise ValueError(f"{path} is damaged; train the model again") from None
        raise ValueError(f"{path} has format version {version}, but this boilerlab reads up to {VERSION}; upgrade it")

    @classmethod
    def _from_dict(cls, data: dict[str, Any]) -> Model:
        del data["format"]
        data["inputs"] = tuple(Input(**entry | {"levels": tuple(entry["levels"])}) for entry in data["inputs"])
        data["predictors"] = {name: Predictor.from_dict(entry) for name, entry in data["predictors"].items()}
        data["scores"] = {name: Score(**entry) for name, entry in data["scores"].items()}
        data["held_out"] = {name: HeldOut(**with_arrays(entry)) for name, entry in data["held_out"].items()}
        data["curves"] = {name: Curve.from_dict(entry) for name, entry in data["curves"].items()}
        data["region"] = Region(**with_arrays(data["region"]))
        model = cls(**data)
        model.means({entry.name: entry.spread(np.array([0.5])) for entry in model.inputs})  # do the sizes agree?
        return model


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
    """JavaScript that defines ``boilerlabPredictor(model)``, to evaluate `Model.to_dict` in a page."""
    return (files(__package__) / "templates" / "predict.js").read_text(encoding="utf-8")
