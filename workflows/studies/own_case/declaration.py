"""A user's own OpenFOAM case as a part: the ``[case]`` table of a study file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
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
from ._copying import input_files
from ._read_back import Change, read_back
from ._start import record_start
from .outputs import Reading, parse_reading

SETTLE = 0.01


@dataclass(frozen=True)
class Setting:
    """A parameter, and the (file, entry) pairs that take its value."""

    parameter: Parameter
    places: tuple[tuple[str, str], ...]


@dataclass(frozen=True, kw_only=True)
class OwnCase:
    """A case, the commands that run it, the entries to vary and the outputs to read."""

    folder: Path
    commands: tuple[str, ...]
    settings: tuple[Setting, ...]
    readings: tuple[Reading, ...]
    content: str
    """The digest of the case's files."""

    def component(self, name: str) -> Component:
        """The case as a part that a study can run."""
        places = [(setting.parameter.name, setting.places) for setting in self.settings]
        readings = [reading.definition() for reading in self.readings]
        # Runs that weighed a moving mesh's fields by another time's cells must not be reused.
        moving = any(reading.field for reading in self.readings) and any(
            self.folder.glob("constant/**/dynamicMeshDict")
        )
        return Component(
            name=name,
            summary=f"The OpenFOAM case {self.folder.name}",
            parameters=tuple(setting.parameter for setting in self.settings),
            outputs=tuple(
                Output(
                    entry.name, entry.unit, entry.description, main=True, difference=entry.difference, datum=entry.datum
                )
                for entry in self.readings
            ),
            check=_check_words,
            solve=self.solve,
            any_openfoam=True,
            revision=int(digest([self.content, self.commands, places, readings, *["moving mesh"] * moving]), 16),
        )

    def write(self, design: Design, folder: Path) -> None:
        """Write a copy of the case with the design's values, and a script that runs its commands."""
        if not self.folder.is_dir():
            raise FileNotFoundError(f"the case {self.folder} is not there; on a cluster, put it on a shared disk")
        files.copy_case(self.folder, folder)
        if files.content_digest(self.folder) != self.content:
            raise OSError(f"the case {self.folder} changed while the study ran; run the study again")
        changes = self._changes(design)
        for change in changes:
            files.set_entry(folder, change.file, change.entry, change.value)
        results = [*own_case_run.LOG_PATTERNS, *(reading.file for reading in self.readings if reading.file)]
        record_start(folder, results, [files.entry_file(folder, change.file) for change in changes])
        own_case_run.write_script(folder, self.commands)

    def solve(self, design: Design, folder: Path, options: SolveOptions) -> Result:
        """Write the design's case, let OpenFOAM read the changed files, run the commands and judge the run."""
        from ....cases.installation import find_openfoam

        self.write(design, folder)
        openfoam = find_openfoam(options.openfoam, foundation=True)
        try:
            warnings = read_back(self.folder, folder, self._changes(design), openfoam)
        except ValueError as error:
            return Result({}, status="crashed", reason=f"{error}; see {folder}")
        result = own_case_run.run_case(folder, self.readings, options)
        return replace(result, warnings=[*warnings, *result.warnings])

    def _changes(self, design: Design) -> list[Change]:
        named = [(setting.parameter.name, place) for setting in self.settings for place in setting.places]
        return [Change(name, file, entry, design[name]) for name, (file, entry) in named]

    def collect(self, folder: Path) -> Result | None:
        """The result of a written case whose script was run elsewhere; None if it has not ended."""
        return own_case_run.read_case(folder, self.readings)

    def draw(self, folder: Path, into: Path) -> list[Path]:
        """Write PNG pictures of a solved copy's fields into a folder."""
        from .pictures import draw_fields

        return draw_fields(folder, [reading.field for reading in self.readings if reading.field], into)

    def to_data(self) -> dict[str, Any]:
        """The ``[case]`` table, completed by the defaults that were read from the case's files."""
        parameters = {
            setting.parameter.name: {
                "file": [file for file, _ in setting.places],
                "entry": [entry for _, entry in setting.places],
                "default": setting.parameter.default,
                "integer": setting.parameter.integer,
                "unit": setting.parameter.unit,
                "description": setting.parameter.description,
                **({"difference": True} if setting.parameter.difference else {}),
            }
            for setting in self.settings
        }
        outputs = {reading.name: reading.to_data() for reading in self.readings}
        return {"folder": str(self.folder), "command": self.commands, "parameters": parameters, "outputs": outputs}


def parse_case(table: object, base: Path, *, recorded: bool) -> OwnCase:
    """Read the ``[case]`` table of a study file in the folder `base`, and check every file and entry that it names.

    A `recorded` study is only being opened, so its case need not exist any more.
    """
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
    settings = tuple(_setting(name, entry, None if recorded else folder) for name, entry in parameters.items())
    if not recorded:
        _check_places(folder, settings)
    readings = tuple(parse_reading(name, entry, settle) for name, entry in outputs.items())
    numbers = [*(setting.parameter.name for setting in settings if setting.parameter.numeric), *outputs]
    for reading in readings:
        if reading.datum and reading.datum not in (others := [name for name in numbers if name != reading.name]):
            raise ValueError(
                f"case.outputs.{reading.name}.datum: name a parameter or another output: {', '.join(others)}"
            )
    return OwnCase(
        folder=folder,
        commands=tuple(commands),
        settings=settings,
        readings=readings,
        content="" if recorded else files.content_digest(folder),
    )


def _setting(name: str, table: object, folder: Path | None) -> Setting:
    where = f"case.parameters.{name}"
    fields = Fields(table, ("file", "entry", "default", "integer", "unit", "description", "difference"), where)
    names, entries = list(map(str, fields.items("file"))), list(map(str, fields.items("entry")))
    if not (names and entries) or (len(names) != len(entries) and 1 not in (len(names), len(entries))):
        raise ValueError(f"{where}: give a file and an entry, or lists of them that are equally long")
    count = max(len(names), len(entries))
    places = tuple(zip(names * (count // len(names)), entries * (count // len(entries)), strict=True))
    try:
        given = "default" in fields
        found = (
            [files.get_entry(folder, *place, placeholder=given) for place in places] if folder else [fields["default"]]
        )
    except ValueError as error:
        raise ValueError(f"{where}: {error}") from None
    unit, kind, integer = fields.text("unit", ""), found[0], fields.switch("integer", False)
    if folder and isinstance(kind, str):  # a word may be a placeholder, and then the default tells for what
        kind = fields.get("default", kind)
        if isinstance(kind, str) and (unit or integer) and not files.WORD.fullmatch(kind) and given:
            kind = 0.0
    default: Value = kind if isinstance(kind, str | bool) else 0 if integer else 0.0
    description = fields.text("description", f"{places[0][1]} in {places[0][0]}")
    parameter = Parameter(name, default, unit, description, difference=fields.switch("difference", False))
    return Setting(replace(parameter, default=parameter.parse(fields.get("default", kind))), places)


def _check_places(folder: Path, settings: Sequence[Setting]) -> None:
    """Each value must lie in a file that is copied, and belong to one parameter."""
    copied = set(input_files(folder))
    owners: dict[tuple[Path, int], str] = {}
    for setting in settings:
        name = setting.parameter.name
        for file, entry in setting.places:
            if (path := files.entry_file(folder, file)) not in copied:
                raise ValueError(
                    f"case.parameters.{name}: {file} counts as a result of an earlier run, and is not copied; "
                    "vary a file of the folder from which the run starts"
                )
            place = (path, files.read_entries(folder, file).find(entry)[0].start)
            if owners.setdefault(place, name) != name:
                raise ValueError(f"case.parameters: {owners[place]} and {name} both set {entry} in {file}; remove one")


def _check_words(design: Mapping[str, Any]) -> None:
    for name, value in design.items():
        if isinstance(value, str) and not files.WORD.fullmatch(value):
            raise ValueError(
                f"{name}: {value!r} is not one OpenFOAM word; use letters, digits and underscores. If the case holds "
                f"a placeholder for a number, add a number as `default` in [case.parameters.{name}]"
            )
