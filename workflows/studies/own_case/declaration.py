"""A user's own OpenFOAM case as a part: the ``[case]`` table of a study file."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ...batch.design_table import RUN_COLUMNS
from ...batch.store import digest
from ...core.component import Component
from ...core.options import SolveOptions
from ...core.parameters import Design, Output, Parameter, Value
from ...core.result import Result
from ...core.toml_table import Fields
from . import commands as own_case_run
from . import entries as files
from .outputs import Reading, parse_reading

SETTLE = 0.01
_WORD = re.compile(r"[A-Za-z_][\w.:+-]*", re.ASCII)


@dataclass(frozen=True)
class Setting:
    """A parameter, and the (file, entry) pairs that take its value."""

    parameter: Parameter
    places: tuple[tuple[str, str], ...]


@dataclass(frozen=True, kw_only=True)
class OwnCase:
    folder: Path
    commands: tuple[str, ...]
    settings: tuple[Setting, ...]
    readings: tuple[Reading, ...]
    content: str
    """The digest of the case's files."""

    def component(self, name: str) -> Component:
        places = [(setting.parameter.name, setting.places) for setting in self.settings]
        readings = [asdict(reading) | {"unit": "", "description": ""} for reading in self.readings]
        return Component(
            name=name,
            summary=f"The OpenFOAM case {self.folder.name}",
            parameters=tuple(setting.parameter for setting in self.settings),
            outputs=tuple(Output(entry.name, entry.unit, entry.description, main=True) for entry in self.readings),
            check=_check_words,
            solve=self.solve,
            revision=int(digest([self.content, self.commands, places, readings]), 16),
        )

    def write(self, design: Design, folder: Path) -> None:
        """A copy of the case with the design's values, and a script that runs its commands."""
        if not self.folder.is_dir():
            raise FileNotFoundError(f"the case {self.folder} is not there; on a cluster, put it on a shared disk")
        files.copy_case(self.folder, folder)
        if files.content_digest(self.folder) != self.content:
            raise OSError(f"the case {self.folder} changed while the study ran; run the study again")
        for setting in self.settings:
            for file, entry in setting.places:
                files.set_entry(folder, file, entry, design[setting.parameter.name])
        own_case_run.write_script(folder, self.commands)

    def solve(self, design: Design, folder: Path, options: SolveOptions) -> Result:
        self.write(design, folder)
        return own_case_run.run_case(folder, self.readings, options)

    def collect(self, folder: Path) -> Result | None:
        """The result of a written case whose script was run elsewhere; None if it has not ended."""
        return own_case_run.read_case(folder, self.readings)

    def draw(self, folder: Path, into: Path) -> list[Path]:
        from .pictures import draw_fields

        return draw_fields(folder, [reading.field for reading in self.readings if reading.field], into)

    def to_data(self) -> dict[str, Any]:
        """The table again, with all that was read from the case's files."""
        parameters = {
            setting.parameter.name: {
                "file": [file for file, _ in setting.places],
                "entry": [entry for _, entry in setting.places],
                "default": setting.parameter.default,
                "integer": setting.parameter.integer,
                "unit": setting.parameter.unit,
                "description": setting.parameter.description,
            }
            for setting in self.settings
        }
        outputs = {reading.name: reading.to_data() for reading in self.readings}
        return {"folder": str(self.folder), "command": self.commands, "parameters": parameters, "outputs": outputs}


def parse_case(table: object, base: Path, *, recorded: bool) -> OwnCase:
    """Unless the study is `recorded`, every file and entry that it names is checked now."""
    fields = Fields(table, ("folder", "command", "settle", "parameters", "outputs"), "case")
    folder = (base / Path(fields.text("folder")).expanduser()).resolve()
    if not (recorded or (folder / "system").is_dir()):
        raise ValueError(f"case.folder: {folder} has no system folder; name an OpenFOAM case")
    commands = fields.items("command")
    if not commands or not all(isinstance(command, str) and command.strip() for command in commands):
        raise ValueError('case.command: give what runs the case, such as ["blockMesh", "simpleFoam"] or "./Allrun"')
    parameters, outputs = fields.table("parameters"), fields.table("outputs")
    for kind, entries in (("parameters", parameters), ("outputs", outputs)):
        if not entries:
            raise ValueError(f"case.{kind} is missing; add a [case.{kind}.NAME] table for each")
    for name in (parameters.keys() & outputs.keys()) | ({*parameters, *outputs} & set(RUN_COLUMNS)):
        raise ValueError(f"{name} would name two columns of results.csv; rename it")
    settle = fields.get("settle", SETTLE)
    return OwnCase(
        folder=folder,
        commands=tuple(commands),
        settings=tuple(_setting(name, entry, None if recorded else folder) for name, entry in parameters.items()),
        readings=tuple(parse_reading(name, entry, settle) for name, entry in outputs.items()),
        content="" if recorded else files.content_digest(folder),
    )


def _setting(name: str, table: object, folder: Path | None) -> Setting:
    where = f"case.parameters.{name}"
    fields = Fields(table, ("file", "entry", "default", "integer", "unit", "description"), where)
    names, entries = list(map(str, fields.items("file"))), list(map(str, fields.items("entry")))
    if not (names and entries) or (len(names) != len(entries) and 1 not in (len(names), len(entries))):
        raise ValueError(f"{where}: give a file and an entry, or lists of them that are equally long")
    count = max(len(names), len(entries))
    places = tuple(zip(names * (count // len(names)), entries * (count // len(entries)), strict=True))
    try:
        found = [files.get_entry(folder, file, entry) for file, entry in places] if folder else [fields["default"]]
    except ValueError as error:
        raise ValueError(f"{where}: {error}") from None
    unit, kind = fields.text("unit", ""), found[0]
    default: Value = kind if isinstance(kind, str | bool) else 0 if fields.switch("integer", False) else 0.0
    default = Parameter(name, default, unit, "").parse(fields.get("default", kind))
    description = fields.text("description", f"{places[0][1]} in {places[0][0]}")
    return Setting(Parameter(name, default, unit, description), places)


def _check_words(design: Mapping[str, Any]) -> None:
    for name, value in design.items():
        if isinstance(value, str) and not _WORD.fullmatch(value):
            raise ValueError(f"{name}: {value!r} is not one OpenFOAM word; use letters, digits and underscores")
