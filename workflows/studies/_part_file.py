"""The part that a study file, or a case folder, describes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ...postproc.manifest import MANIFEST, Manifest
from ...surrogate.tables.text import read_text
from ..batch.sampling import parse_values
from ..core._derived import with_rules
from ..core.component import Component
from ..core.registry import get_part
from ..core.toml_table import Fields
from ._own_geometry.declaration import parse_geometry
from ._rules_table import parse_rules
from .spec import _KEYS, _refuse_misplaced
from .study_file import _MOST_BYTES, _parse_toml


def load_part(study: str | Path, values: Mapping[str, object] | None = None) -> Component:
    """The part of a study file, with the file's ``[fixed]`` values, and then `values`, as its defaults.

    Any call that takes a part takes the result: `mesh`, `solve`, `export` and `gci` among them. The file needs no
    ``[vary]`` table. Loading a ``[geometry]`` runs its ``.geo`` file, which is a script and can run any command.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = Path(folder, "short.toml").write_text('part = "pipe"\\n[fixed]\\nlength = "500 mm"')
    ...     load_part(Path(folder, "short.toml")).design()["length"]
    0.5
    """
    text = read_text(study, _MOST_BYTES)
    try:
        fields = Fields(_parse_toml(text), dict.fromkeys([*_KEYS, "geometry"]))
        if "geometry" in fields:
            part = parse_geometry(fields, Path(study).absolute().parent, recorded=False, settings=values).component()
        elif "case" in fields:
            raise ValueError("your own [case] brings its mesh and its commands; run it with `boilerlab study`")
        else:
            part = get_part(fields.text("part"))
        _refuse_misplaced(part, list(fields.table("fixed")))
        part = with_rules(part, parse_rules(part, fields))
        fixed = parse_values(part, fields.table("fixed"))
    except ValueError as error:
        raise ValueError(f"{study}: {error}") from None
    defaults = fixed | parse_values(part, values or {})
    parameters = tuple(replace(each, default=defaults.get(each.name, each.default)) for each in part.parameters)
    return replace(part, parameters=parameters)


def geometry_of_case(folder: Path) -> Component | None:
    """The part of a case that was written from a ``[geometry]``. It evaluates and draws, and runs no script."""
    for home in (folder, *sorted(path.parent for path in folder.glob(f"*/{MANIFEST}"))):
        if (home / MANIFEST).is_file():
            manifest = Manifest.read(home)
            if "geometry" not in manifest.conditions:
                return None
            study = Fields({"part": manifest.part, "geometry": manifest.conditions["geometry"]}, ("part", "geometry"))
            return parse_geometry(study, home, recorded=True).component()
    return None
