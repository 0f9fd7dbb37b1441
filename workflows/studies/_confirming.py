"""Finding the part behind a study's model, so that its optimum can be run for real."""

from __future__ import annotations

import importlib.util
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from ..batch.store import MODEL, RECORD, read_study_record
from ..core.component import Component
from ..core.options import SolveOptions
from ..models._study_part import attach_part
from ..models.store import load_model
from .spec import parse_spec, recorded_options

if TYPE_CHECKING:
    from ...surrogate import Model
    from ..models.optimizing import Confirmation, Optimum


def confirm_optimum(
    model: str | Path,
    optimum: Optimum,
    *,
    part: str | Path | Component | None = None,
    folder: str | Path | None = None,
    openfoam: str | None = None,
) -> Confirmation:
    """Run the best design of `find_optimum` as its study ran the others, and compare the run with the prediction.

    `model` is a study's folder, a model's file or a part's name. For your own case or geometry, name the study's
    folder. `part` is a `Component` that is not installed, or the Python file that defines it. The case is kept only if
    `folder` is given.
    """
    from ..models.optimizing import confirm_design

    loaded, options = ready_to_run(model, part)
    case = Path(folder) if folder else None
    design = {name: value for name, value in optimum.best.items() if name not in loaded.outputs}
    return confirm_design(loaded, design, optimum.constraints, folder=case, openfoam=openfoam, options=options)


def ready_to_run(model: str | Path, part: str | Path | Component | None = None) -> tuple[Model, SolveOptions | None]:
    """The model with its part attached, and the solver's settings if the model lies in its study's folder."""
    loaded, path, options = load_model(model), Path(model), None
    folder = path.parent if path.is_file() and path.name == MODEL else path
    if isinstance(part, str | Path):
        part = _defined_in(Path(part), loaded.metadata.get("part", ""))
    if (folder / RECORD).is_file():
        data = read_study_record(folder)["spec"]
        options = recorded_options(data)
        if part is None and {"case", "geometry"} & data.keys():  # a recorded case cannot be run, so read it again
            part = parse_spec(data, folder.resolve(), recorded="geometry" in data).part
    return attach_part(loaded, part) if part else loaded, options


def _defined_in(file: Path, name: str) -> Component:
    """Import the user's Python file, and give its `Component` of that name."""
    found = importlib.util.spec_from_file_location("_boilerlab_part", file)
    if not (file.is_file() and found and found.loader):
        raise ValueError(f"part: {file} is not a Python file; name the file that defines {name or 'the part'}")
    module = sys.modules[found.name] = importlib.util.module_from_spec(found)
    sys.path.append(str(file.resolve().parent))
    try:
        found.loader.exec_module(module)
    except Exception as error:  # the user's code can raise anything
        raise ValueError(f"part: {file} cannot be imported: {error!r}") from error
    finally:
        del sys.modules[found.name]  # so that its functions are sent whole to other processes, which cannot import it
    for value in vars(module).values():
        if isinstance(value, Component) and value.name == name:
            return value
    raise ValueError(f"part: {file} defines no Component named {name!r} at its top level; name the file that does")
