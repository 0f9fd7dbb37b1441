"""Finding a model: in a file, in a study's folder, or shipped with its part."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from ..core.component import Component
from ..core.parameters import fold
from ..core.registry import part_folder, part_names
from ._study_part import part_for

if TYPE_CHECKING:
    from ...surrogate import Model

MODEL_FILE = "model"


def shipped_folder(part: str) -> Path:
    """Where a built-in part keeps its model and the runs behind it. Not every part has that folder."""
    return part_folder(part) / "shipped"


def shipped_parts() -> list[str]:
    """The names of the parts that come with a model."""
    return [name for name in part_names() if (shipped_folder(name) / MODEL_FILE).is_file()]


def load_model(model: str | Path | Model, values: Mapping[str, object] | None = None) -> Model:
    """Load the model in a file or a study's folder or, for a part's name, the one that comes with boilerlab.

    A shipped model may cover more parameters than it varies in a sweep. Those among `values` become inputs too.

    >>> load_model("furnace").metadata["part"]
    'furnace'
    """
    from ._similar import KEY, SimilarModel

    found = _find_model(model)
    found = SimilarModel.around(found) if KEY in found.metadata else found
    return found.adjusted(values) if values and isinstance(found, SimilarModel) else found


def _find_model(model: str | Path | Model) -> Model:
    from ...surrogate import Model

    if isinstance(model, Model):
        return model
    path = Path(model)
    if path.is_file():
        return Model.load(path)
    if (path / MODEL_FILE).is_file():
        return Model.load(path / MODEL_FILE)
    shipped = shipped_parts()
    for name in part_names():
        if fold(name) == fold(str(model)):
            if name in shipped:
                return Model.load(shipped_folder(name) / MODEL_FILE)
            raise ValueError(f"{name} comes with no model; make one with `boilerlab init {name}` and `boilerlab study`")
    if path.is_dir():
        raise ValueError(f"{path} holds no model; finish its study, or name a model file")
    others = f", or one of {', '.join(shipped)}" if shipped else ""
    raise ValueError(f"{path} does not exist; name a model file or a study's folder{others}")


def part_of(model: Model) -> Component | None:
    """The part that a model was trained on, if it is installed and still has the same parameters."""
    return part_for(model)
