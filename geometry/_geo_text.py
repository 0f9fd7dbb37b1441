"""Reading and editing the text of a gmsh script. gmsh itself evaluates it; every edit keeps the line numbers."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

REFINEMENT = "refinement"
"""A script with a constant of this name refines its own mesh."""
SEEN = "boilerlab_seen_"
"""Before a constant's name: the variable that holds its value where it is defined. The script may change it later."""

_HIDDEN = re.compile(r"""//[^\n]*|/\*.*?\*/|"[^"]*"|'[^'\n]*'""", re.DOTALL)
_START = r"(?<![\w.])"
_NAME = r"[A-Za-z_]\w*"
_COMMAND = rf"{_START}(?:(?:Mesh|Save|Print)\s+[\w\"(][^;]*|Exit\b[^;=]*);"
_TRANSFINITE = rf"{_START}Transfinite\s+(?:Curve|Line)\b[^=;]*=([^;]*?)(?:\bUsing\s+(\w+)([^;]*))?;"
_TEXT_VALUE = re.compile(r"""["']|(?:Str(?!Len|Cmp|Find)\w*|Sprintf|GetEnv|GetString\w*|Today|Current\w+|DirName)\b""")


@dataclass(frozen=True)
class Constant:
    """A number that a script offers as a parameter."""

    name: str
    attributes: dict[str, str]
    """Such as ``Min`` and ``Units``, as they were written, but without quotes."""
    follows: tuple[str, ...] = ()
    """The other constants from which its default is calculated."""
    overwritten: bool = False
    """Whether the script always gives it another value, so that setting it has no effect."""


def _masked(text: str) -> str:
    """The text with its comments and the insides of its quotes blanked, each character in its place."""

    def blank(match: re.Match[str]) -> str:
        return f'"{"?" * (len(match[0]) - 2)}"' if match[0][0] in "\"'" else " " * len(match[0])

    return _HIDDEN.sub(blank, text)


def _edit(text: str, pattern: str, replacement: Callable[..., str]) -> str:
    """Replace each match outside comments and quotes. `replacement` gets the match and its groups, on one line."""
    plain = _HIDDEN.sub(lambda match: match[0] if match[0][0] in "\"'" else " " * len(match[0]), text)
    for match in reversed(list(re.finditer(pattern, _masked(text)))):
        groups = [plain[slice(*match.span(number))].replace("\n", " ") for number in range(len(match.groups()) + 1)]
        lines = "\n" * text.count("\n", *match.span())
        text = text[: match.start()] + replacement(*groups) + lines + text[match.end() :]
    return text


def _items(text: str) -> list[str]:
    """The pieces between the commas that are not inside brackets or quotes."""
    pieces, depth, start = [], 0, 0
    for at, character in enumerate(_masked(text)):
        depth += (character in "([{") - (character in ")]}")
        if character == "," and not depth:
            pieces.append(text[start:at].strip())
            start = at + 1
    return [*pieces, text[start:].strip()]


def strings(text: str) -> list[str]:
    """Every quoted text outside the comments."""
    return [found[1:-1] for found in _HIDDEN.findall(text) if found[0] in "\"'" and len(found) > 2]


def included(text: str) -> list[str]:
    """The quoted texts in the ``Include`` statements."""
    found = re.finditer(rf"{_START}Include\b[^;]*;", _masked(text))
    return [name for match in found for name in strings(text[slice(*match.span())])]


def without_commands(text: str) -> str:
    """Leave out the statements that mesh, save and exit, and write each ``DefineNumber`` as a ``DefineConstant``.

    >>> without_commands('gap = DefineNumber[2, Name "Gap"]; Mesh 2; Save "a.msh"; // Exit;')
    'DefineConstant[gap = {2, Name "Gap"}];   // Exit;'
    """
    text = _edit(text, _COMMAND, lambda _: "")
    pattern = rf"{_START}({_NAME})\s*=\s*DefineNumber\s*[\[(]([^;]*)[\])]\s*;"
    return _edit(text, pattern, lambda _, name, body: f"DefineConstant[{name} = {{{body}}}];")


def remeshing_command(text: str) -> str:
    """The first statement that works on a finished mesh, if there is one."""
    found = re.search(rf"{_START}(RefineMesh|RecombineMesh|AdaptMesh)\b", _masked(text))
    return found[1] if found else ""


def _definitions(body: str) -> Iterator[tuple[str, str, dict[str, str]]]:
    """The name, the default and the attributes of each single number in a ``DefineConstant``."""
    for item in _items(body):
        if match := re.fullmatch(rf"({_NAME})\s*(?:=\s*(?:\{{(.*)\}}|(.*)))?", item):
            default, *others = _items(match[2] or match[3] or "0")
            pairs = filter(None, (re.fullmatch(r"(\w+)\s*(.*)", other) for other in others))
            if not _TEXT_VALUE.match(default):
                yield match[1], default, {pair[1]: pair[2].strip("\"'") for pair in pairs}


def _edit_definitions(text: str, replacement: Callable[[str, str], str]) -> str:
    return _edit(text, rf"{_START}DefineConstant\s*[\[(]([^;]*)[\])]\s*;", replacement)


def constants(text: str) -> list[Constant]:
    """The constants of a script, in their order.

    >>> [(each.name, each.follows) for each in constants("DefineConstant[gap = 2, length = 30 * gap];")]
    [('gap', ()), ('length', ('gap',))]
    """
    bodies: list[str] = []

    def take(_: str, body: str) -> str:
        bodies.insert(0, body)
        return ""

    rest = _masked(_edit_definitions(text, take))
    defined: dict[str, dict[str, str]] = {}
    uses: dict[str, set[str]] = {}
    for name, default, attributes in (found for body in bodies for found in _definitions(body)):
        defined.setdefault(name, attributes)
        uses.setdefault(name, set(re.findall(_START + _NAME, default)))
    overwritten, depth = set(), 0
    for match in re.finditer(rf"{_START}(?:(If|EndIf)\b|({_NAME})\s*(?:\[\]|\(\))?\s*([-+*/]?)=(?!=)([^;]*);)", rest):
        depth += {"If": 1, "EndIf": -1}.get(match[1], 0)
        if name := match[2]:
            used = set(re.findall(_START + _NAME, match[4]))
            if name not in defined:
                uses.setdefault(name, set()).update(used)
            elif not (depth or match[3] or name in used):
                overwritten.add(name)

    def sources(name: str) -> tuple[str, ...]:
        found = set(uses[name])
        while more := {inner for each in found - set(defined) for inner in uses.get(each, ())} - found:
            found |= more
        return tuple(other for other in defined if other in found and other != name)

    return [Constant(name, attributes, sources(name), name in overwritten) for name, attributes in defined.items()]


def with_seen_values(text: str) -> str:
    """Make the script note each constant's value where it defines it; see `SEEN`."""

    def noted(statement: str, body: str) -> str:
        return statement + "".join(f" {SEEN}{name} = {name};" for name, _, _ in _definitions(body))

    return _edit_definitions(text, noted)


def refined(text: str, refinement: float) -> str:
    """Multiply the counts of cells on transfinite curves and in layers. A graded curve keeps the shape of its grading.

    >>> refined("Extrude {0, 0, 1} { Surface{1}; Layers{n}; }", 1.5)
    'Extrude {0, 0, 1} { Surface{1}; Layers{Max(1, Round((n) * 1.5))}; }'
    """

    def more(cells: str) -> str:
        return f"Max(1, Round(({cells}) * {refinement!r}))"

    def curve(statement: str, points: str, law: str, coefficient: str) -> str:
        cells = f"Max(1, Floor({points}) - 1)"
        if law in ("Progression", "Power"):
            coefficient = f"Fabs({coefficient}) ^ ({cells} / {more(cells)})"
        elif law.endswith("HWall"):
            coefficient = f"({coefficient}) / {refinement!r}"
        return f"{statement.partition('=')[0]}= {more(cells)} + 1{f' Using {law} {coefficient}' if law else ''};"

    def layers(_: str, body: str) -> str:
        counts, *heights = _items(body)
        if not heights:
            return f"Layers{{{more(counts)}}};"
        if not counts.startswith("{") or re.search(r"\[\s*\]|\(\s*\)|:", counts):
            raise ValueError(
                f"boilerlab cannot refine Layers{{{body}}}, whose counts are a list variable; write the counts out, "
                f"or add DefineConstant[{REFINEMENT} = 1] and multiply every count of cells by it"
            )
        return f"Layers{{{{{', '.join(map(more, _items(counts[1:-1])))}}}, {', '.join(heights)}}};"

    return _edit(_edit(text, _TRANSFINITE, curve), rf"{_START}Layers\s*\{{([^;]*)\}}\s*;", layers)
