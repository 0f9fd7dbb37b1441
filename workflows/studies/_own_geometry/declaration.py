"""From the ``[geometry]`` table of a study file to an ordinary part."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from ....geometry._geo_files import GeoFiles, read_geo
from ....geometry._geo_groups import KINDS, ROLES, Layout
from ...core._cfd import check_stream, lazily
from ...core._run_key import digest
from ...core.component import Cfd, Component
from ...core.parameters import Design, Parameter, build, fold
from ...core.registry import part_names
from ...core.toml_table import Fields
from .quantities import CONDITIONS, outputs_of, parameters_of

if TYPE_CHECKING:
    from ....cases.plan import Plan
    from ....geometry._geo_shape import GeoShape
    from ....geometry.mesh import Mesh, Shape

_REVISION = 1
"""Raise it when a change to the meshing, the case or the evaluation alters the results."""
_UNITS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254}
_KEYS = ("file", "kind", "unit", "fluid", *ROLES, "recorded")


@dataclass(frozen=True, kw_only=True)
class OwnGeometry:
    name: str
    file: Path
    layout: Layout
    unit: str
    constants: tuple[Parameter, ...]
    content: str
    """The digest of the file, and of those that it includes or merges."""
    files: GeoFiles | None = field(default=None, repr=False, compare=False)
    """A stored study has none. It reads them only when it has to mesh a design."""

    def patches(self, role: str) -> list[str]:
        return [name for found, name in self.layout.patches.values() if found == role]

    def component(self) -> Component:
        cooled, names = self.patches("cooled"), {constant.name for constant in self.constants}
        draw = lazily("postproc._own_geometry_pictures", "draw")
        return Component(
            name=self.name,
            summary=f"A gas in the {self.layout.kind.replace('3d', '3D')} geometry {self.file.name}",
            parameters=(*self.constants, *(condition for condition in CONDITIONS if condition.name not in names)),
            outputs=outputs_of(self.layout.kind, cooled),
            check=check_stream if cooled else _check_gas,
            cfd=Cfd(self.shape, self.write, lazily("postproc._own_geometry", "evaluate"), draw),
            objectives={"heat": "max", "pressure_drop": "min"} if cooled else {"pressure_drop": "min"},
            revision=int(digest([_REVISION, self.content, asdict(self.layout), self.unit]), 16),
        )

    def shape(self, design: Design) -> Shape:
        from ....geometry._geo_shape import GeoShape

        files = self.files or _read(self.file)
        if files.digest != self.content:
            raise ValueError(f"{self.file}, or a file that it reads, has changed since the study ran; run it again")
        values = tuple((constant.name, float(design[constant.name])) for constant in self.constants)
        return cast("Shape", GeoShape(files=files, layout=self.layout, values=values, scale=_UNITS[self.unit]))

    def write(self, design: Design, mesh: Mesh, folder: Path) -> Plan:
        from ....cases._own_geometry import Operation, write_own_geometry
        from ....physics.gas import Gas

        operation = build(Operation, design, gas=Gas.parse(design["gas"]))
        plan = write_own_geometry(folder, mesh, operation, {role: self.patches(role) for role in ROLES})
        return replace(plan, conditions={**plan.conditions, "geometry": self.to_data() | {"file": self.file.name}})

    def to_data(self) -> dict[str, Any]:
        """The table again, with all that was read from the files, so that it can be opened without them."""
        constants = [asdict(constant) for constant in self.constants]
        recorded = {"format": 1, "content": self.content, "constants": constants}
        return {"file": str(self.file), **asdict(self.layout), "unit": self.unit, "recorded": recorded}


def parse_geometry(
    study: Fields, base: Path, *, recorded: bool, settings: Mapping[str, object] | None = None
) -> OwnGeometry:
    """The geometry of a study. Unless the study is `recorded`, gmsh runs the file now, and its groups are checked.

    `settings` are values that will be set, besides those of the study's ``[vary]``, ``[fixed]`` and ``[derived]``.
    """
    if "case" in study:
        raise ValueError("a study takes either a [geometry] or a [case]; remove one")
    fields = Fields(study["geometry"], _KEYS, "geometry")
    file = base / Path(fields.text("file")).expanduser()
    file, layout, unit = file if recorded else file.resolve(), _layout(fields), fields.choice("unit", [*_UNITS], "m")
    name = _name(study, file, recorded)
    if recorded:
        stored = fields.table("recorded")
        if stored.get("format") != 1:
            raise ValueError("this geometry was recorded by a newer boilerlab; upgrade to read it")
        constants = tuple(
            Parameter(**each | {"limits": each["limits"] and tuple(each["limits"]), "choices": ()})
            for each in stored["constants"]
        )
        return OwnGeometry(
            name=name, file=file, layout=layout, unit=unit, constants=constants, content=stored["content"]
        )

    from ....geometry._geo_shape import GeoShape
    from ....geometry._geo_text import constants as constants_in

    files = _read(file)
    found = OwnGeometry(name=name, file=file, layout=layout, unit=unit, constants=(), content=files.digest, files=files)
    given = dict.fromkeys(study.table("derived")) | study.table("vary") | study.table("fixed")
    parameters = parameters_of(
        constants_in("\n".join(files.scripts.values())),
        _defaults(GeoShape(files=files, layout=layout)),
        given | dict(settings or {}),
        file=file.name,
        unit=unit,
        outputs=outputs_of(layout.kind, found.patches("cooled")),
    )
    return replace(found, constants=tuple(parameters))


def _name(study: Fields, file: Path, recorded: bool) -> str:
    """The part's name. It must not be that of an installed part, whose models and cases would be taken for its own."""
    given = study.get("part")
    if recorded:
        return given.name if isinstance(given, Component) else study.text("part")
    installed = set(map(fold, part_names()))
    name = study.text("part", f"own-{file.stem}" if fold(file.stem) in installed else file.stem)
    if fold(name) in installed:
        raise ValueError(f"part: {name} has its own geometry; remove this line, or give your geometry another name")
    return name


def _layout(fields: Fields) -> Layout:
    groups: dict[str, tuple[str, ...]] = {}
    for key in ("fluid", *ROLES):
        if not all(isinstance(item, str | int) and not isinstance(item, bool) for item in fields.items(key)):
            raise ValueError(f'geometry.{key}: give the name of a physical group, or a list such as ["a", "b"]')
        groups[key] = tuple(dict.fromkeys(str(item).strip() for item in fields.items(key)))
    for key in ("inlet", "outlet"):
        if not groups[key]:
            raise ValueError(f'geometry.{key} is missing; name its physical group, as in {key} = "{key}"')
    if not (groups["cooled"] or groups["insulated"]):
        raise ValueError('geometry.cooled is missing; name the physical groups of the walls, as in cooled = ["walls"]')
    listed = [group for role in ROLES for group in groups[role]]
    for group in (group for group in listed if listed.count(group) > 1):
        first, second = [role for role in ROLES if group in groups[role]][:2]
        raise ValueError(f"geometry: {group!r} is under both {first} and {second}; remove one")
    return Layout(kind=fields.choice("kind", KINDS, "planar"), **groups)


def _read(file: Path) -> GeoFiles:
    if file.suffix.lower() in (".step", ".stp", ".brep", ".iges", ".igs", ".stl", ".msh"):
        raise ValueError(f'geometry.file: name a .geo file that has Merge "{file.name}"; and the physical groups')
    if not file.is_file():
        raise ValueError(f"geometry.file: there is no file {file}; a relative path starts at the study file's folder")
    return read_geo(file)


@lru_cache(maxsize=8)
def _defaults(shape: GeoShape) -> dict[str, float]:
    """Run the file once, in a process of its own, since a script can crash or hang gmsh."""
    from ....geometry._gmsh_libraries import GmshUnavailable
    from ....geometry.isolated import call_apart
    from ....geometry.modelling import MeshError

    try:
        return call_apart(shape.defaults, timeout=300)
    except GmshUnavailable:
        raise
    except MeshError as error:
        about_key = str(error).partition(":")[0] in _KEYS
        raise ValueError(f"geometry{'.' if about_key else ': '}{error}") from None
    except RuntimeError as error:
        raise ValueError(f"geometry.file: gmsh could not run {shape.files.main.name}: {error}") from None


def _check_gas(design: Design) -> None:
    """Without a cooled wall, the wall's temperature is not used, and may be that of the gas."""
    check_stream({**design, "wall_temperature": 0.0})
