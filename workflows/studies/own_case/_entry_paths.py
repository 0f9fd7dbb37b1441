"""Following a path such as ``boundaryField/inlet/value/0`` to the characters of one value in a file."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ....postproc._foam_source import Source
from ....postproc._foam_syntax import Node, parse, parse_items

_QUALIFIERS = ("uniform", "nonuniform", "constant")
_SINGLE = ("number", "word", "string", "macro")


@dataclass(frozen=True)
class _Definition:
    """What stands behind a keyword, or at one position of a list."""

    items: Sequence[Node]
    conditional: bool = False
    """It lies in a branch of an ``#if``."""

    @property
    def is_dictionary(self) -> bool:
        return len(self.items) == 1 and self.items[0].kind == "dictionary"

    @property
    def is_named_dictionary(self) -> bool:
        """As in a list of regions or patches. A pair of phases, such as ``(air in water)``, is a name too."""
        return len(self.items) == 2 and self.items[0].kind != "dictionary" and self.items[1].kind == "dictionary"


class Entries:
    """The values of one file.

    >>> entries = Entries(Source.of(b"regions (boxToCell { box (0 0 0) (0.25 1 1); });", "setFieldsDict"))
    >>> entries.find("regions/boxToCell/box/1/0")[0].text
    '0.25'
    """

    def __init__(self, source: Source) -> None:
        self.source = source
        self._root = [_Definition([parse(source)])]

    def find(self, path: str) -> list[Node]:
        """The value at `path`. There are several only if the branches of an ``#if`` each define it."""
        try:
            return self._follow(self._root, path.strip("/").split("/"), [], literal=False)
        except ValueError as error:
            try:  # a path may also count the words that are usually passed over, as value/1/0 does in uniform (1 0 0)
                return self._follow(self._root, path.strip("/").split("/"), [], literal=True)
            except ValueError:
                raise error from None

    def paths(self) -> Iterator[tuple[str, Node]]:
        """Every value after the header with a path to it. Lists of a hundred or more numbers are passed over."""
        return (found for found in self._walk(self._root, []) if not found[0].startswith("FoamFile/"))

    def _walk(self, here: list[_Definition], trail: list[str]) -> Iterator[tuple[str, Node]]:
        if here[-1].is_dictionary:
            for key, definitions in _keywords(here).items():
                yield from self._walk(definitions, [*trail, key] if key else trail)
        elif here[-1].is_named_dictionary:
            yield from self._walk([_Definition(here[-1].items[1:])], trail)
        elif len(items := _essence(here[-1].items)) == 1 and items[0].kind in _SINGLE:
            yield "/".join(trail), items[0]
        elif len(items) > 1 or (items and items[0].kind == "list"):
            for index, member in enumerate(self._members(items)):
                yield from self._walk([member], [*trail, str(index)])

    def _follow(self, here: list[_Definition], steps: list[str], trail: list[str], *, literal: bool) -> list[Node]:
        if here[-1].is_dictionary and steps:
            known = _keywords(here)
            for count in range(1, len(steps) + 1):  # a keyword may hold a slash
                name = "/".join(steps[:count])
                if key := next((key for key in (name, f'"{name}"') if key and key in known), ""):
                    return self._follow(known[key], steps[count:], [*trail, name], literal=literal)
            if "" not in known:
                raise self._no_keyword(here, steps[0], trail)
            here = known[""]
        found = self._in_value(here[-1], steps, trail, literal=literal)
        for other in here[:-1]:
            found += self._in_value(other, steps, trail, literal=literal)
        return found

    def _in_value(self, value: _Definition, steps: list[str], trail: list[str], *, literal: bool) -> list[Node]:
        items = value.items if literal else _essence(value.items)
        name, place = self.source.name, "/".join(trail)
        if any(item.kind == "binary" for item in items):
            raise ValueError(f"{place} in {name} is a binary list; write the file as ASCII with foamFormatConvert")
        if not steps:
            if len(items) == 1 and items[0].kind in _SINGLE and (not literal or items[0].text not in _QUALIFIERS):
                return [items[0]]
            if value.is_dictionary:
                raise ValueError(f"{place} in {name} is a dictionary; name an entry in it{self._hint(value, trail)}")
            if not items or (len(items) == 1 and items[0].kind == "units"):
                raise ValueError(f"{place} in {name} holds no number or word; name another entry")
            raise ValueError(
                f"{place} in {name} is the list {self._shown(items)}; "
                f"add /0, /1, … to choose one item{self._hint(value, trail)}"
            )
        step, members = steps[0], self._members(items)
        if value.is_named_dictionary and step not in ("0", "1"):
            return self._follow([_Definition(value.items[1:])], steps, trail, literal=literal)
        if step.isdecimal() and int(step) < len(members):
            return self._follow([members[int(step)]], steps[1:], [*trail, step], literal=literal)
        named = [index for index, member in enumerate(members) if self._name_of(member) == step]
        if len(named) == 1:
            return self._follow([_Definition(members[named[0]].items[1:])], steps[1:], [*trail, step], literal=literal)
        if named:
            choices = " or ".join("/".join([*trail, str(index), *steps[1:]]) for index in named[:4])
            raise ValueError(
                f"{place} in {name} holds {step} {len(named)} times; choose one by its position: {choices}"
            )
        raise ValueError(
            f"{name} has no {'/'.join([*trail, *steps])}: {self._shown(items)} has no item {step}; "
            f"items count from 0{self._hint(value, trail)}"
        )

    def _members(self, items: Sequence[Node]) -> list[_Definition]:
        """What a number in a path counts. Inside a list, a name and the dictionary after it count as one."""
        if len(items) != 1:
            return [_Definition([item]) for item in items]
        members: list[_Definition] = []
        for item in parse_items(self.source, items[0]):
            if members and (pair := _Definition([*members[-1].items, item])).is_named_dictionary:
                members[-1] = pair
            else:
                members.append(_Definition([item]))
        return members

    def _name_of(self, member: _Definition) -> str | None:
        return self._shown(member.items[:1]).strip('"') if member.is_named_dictionary else None

    def _no_keyword(self, here: list[_Definition], step: str, trail: list[str]) -> ValueError:
        keys = [key for key in _keywords(here) if key != "FoamFile"]
        message = f"{self.source.name} has no {'/'.join([*trail, step])}; "
        message += f"there are {', '.join(keys)} (separate levels by /)" if keys else "no keyword is written there"
        entries = [entry for definition in here for entry in definition.items[0].items]
        borrowed = [entry for entry in entries if entry.kind == "directive" and re.match(r"\$|#s?include", entry.text)]
        if borrowed:
            sources = ", ".join(self._shown([entry]) for entry in borrowed)
            message += f". If it comes from {sources}, name the file and entry that define it"
        return ValueError(message)

    def _hint(self, value: _Definition, trail: list[str]) -> str:
        """A path that works, to the first number inside `value`."""
        example = next((found for found in self._walk([value], trail) if found[1].kind == "number"), None)
        return f" (for example, {example[0]} is {example[1].text})" if example else ""

    def _shown(self, items: Sequence[Node]) -> str:
        text = self.source.data[items[0].start : items[-1].end][:400] if items else b"it"
        return " ".join(text.decode(errors="replace").split())[:80]


def _keywords(dictionaries: Sequence[_Definition]) -> dict[str, list[_Definition]]:
    """The definitions that count for each keyword. As in OpenFOAM, the last value wins and dictionaries merge."""
    known: dict[str, list[_Definition]] = {}
    removed: set[str] = set()
    usual = mode = "merge"
    for dictionary in dictionaries:
        depth = int(dictionary.conditional)
        for entry in dictionary.items[0].items:
            if entry.kind == "directive":
                depth += entry.text.startswith("#if") - (entry.text == "#endif")
                if entry.text == "#inputMode" and entry.items:
                    usual = entry.items[0].text.replace("default", "merge")
                elif entry.text == "#remove" and entry.items and not depth:
                    # It can still be varied: settings are often defined, used by a macro, and then removed.
                    removed |= {name.text for name in entry.items[0].items or entry.items}
                mode = {"#default": "protect", "#overwrite": "overwrite", "#merge": "merge"}.get(entry.text, usual)
                continue
            new = _Definition(entry.items, depth > 0)
            earlier = [] if entry.text in removed else known.get(entry.text, [])
            removed.discard(entry.text)
            if not (earlier and mode in ("protect", "warn")):
                alike = bool(earlier) and new.is_dictionary == earlier[-1].is_dictionary
                kept = alike and (new.conditional or (new.is_dictionary and mode == "merge"))
                known[entry.text] = [*earlier, new] if kept else [new]
            mode = usual
    return known


def _essence(items: Sequence[Node]) -> Sequence[Node]:
    """A value without ``uniform``, ``constant``, ``List<scalar>``, its dimensions, and the name before those."""
    if len(items) > 2 and items[0].kind == "word" and items[1].kind == "units":
        items = items[1:]
    if len(items) > 1:
        items = [item for item in items if item.kind != "units"]
    while len(items) > 1 and (items[0].text in _QUALIFIERS or items[0].text.startswith("List<")):
        items = items[1:]
    return items
