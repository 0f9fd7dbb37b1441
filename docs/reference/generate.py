"""Write the reference pages from the declarations: python docs/reference/generate.py

A test fails when the pages are out of date.
"""

from __future__ import annotations

import importlib
import inspect
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import typer.main

from boilerlab.workflows import get_part, part_names
from boilerlab.workflows.cli import app
from boilerlab.workflows.core.registry import part_folder

HERE = Path(__file__).parent
NOTE = "<!-- Written by generate.py from the declarations. Do not edit. -->"
PACKAGES = ("workflows", "workflows.studies", "workflows.validation", "workflows.reports", "surrogate")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(
        "| " + " | ".join(" ".join(str(cell).split()).replace("|", "\\|") for cell in line) + " |" for line in lines
    )


def commands() -> list[str]:
    blocks = [
        "# Commands",
        "`--json` prints one object and nothing else. Exit code 2 is bad input, and 1 a failed run.",
    ]
    for name, command in typer.main.get_command(app).commands.items():
        rows = []
        for each in command.params:
            spelt = ", ".join(f"`{word}`" for word in (*each.opts, *each.secondary_opts) if word.startswith("-"))
            shown = isinstance(each.default, str | int | float | Path) and each.default not in ("", False)
            rows.append(
                (
                    spelt or f"`{each.metavar or each.name.upper()}`",
                    each.default if shown else "",
                    getattr(each, "help", "") or "",
                )
            )
        blocks += [
            f"## {name}",
            inspect.cleandoc(command.help or ""),
            table(("Argument or option", "Default", "Meaning"), rows),
        ]
    return blocks


def parts() -> list[str]:
    blocks = ["# Parts", "A bare number is in the unit shown. Main outputs, which a study models by default, are bold."]
    for part in (get_part(name) for name in part_names() if part_folder(name).is_dir()):
        parameters = [
            (f"`{each.name}`", each.default, each.unit, each.allowed, each.description) for each in part.parameters
        ]
        outputs = [
            (
                f"**`{each.name}`**" if each.main else f"`{each.name}`",
                each.unit + ", a difference" * each.difference,
                each.description,
            )
            for each in (*part.outputs, *(curve for _, curve in part.curves))
        ]
        blocks += [
            f"## {part.name}",
            f"{part.summary}.",
            table(("Parameter", "Default", "Unit", "Allowed", "Meaning"), parameters),
        ]
        blocks.append(table(("Output or curve", "Unit", "Meaning"), outputs))
    return blocks


def python() -> list[str]:
    blocks = [
        "# Python names",
        "`help(name)` gives the whole description. The [Python page](../python.md) shows how to begin.",
    ]
    for package in (importlib.import_module(f"boilerlab.{name}") for name in PACKAGES):
        rows = []
        for name in sorted(package.__all__, key=str.lower):
            thing = getattr(package, name)
            own = getattr(thing, "__module__", "").startswith("boilerlab")
            call = f"({', '.join(inspect.signature(thing).parameters)})" if inspect.isfunction(thing) else ""
            summary = (inspect.getdoc(thing) or "").split("\n\n")[0] if own else "A type, for annotations."
            rows.append((f"`{name}{call}`", "" if re.match(rf"{name}\(", summary) else summary.replace("``", "`")))
        blocks += [f"## {package.__name__}", table(("Name", "What it is"), rows)]
    return blocks


def pages() -> dict[Path, str]:
    return {HERE / f"{page.__name__}.md": "\n\n".join([NOTE, *page()]) + "\n" for page in (commands, parts, python)}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
