"""The structure of an OpenFOAM dictionary or field, with the place of each value in the file.

Nothing is expanded or evaluated. Macros, directives and code are passed over as single items, so a construct in one
entry cannot keep another entry from being found.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ._foam_source import COMMENT, Source

_TOKEN = re.compile(
    rb"(?:[\s,]+|"
    + COMMENT
    + rb"""|\xef\xbb\xbf)*+(?:
      (?P<number> [-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)? (?=[\s;,(){}\[]|/[/*]|\Z) )
    | (?P<placeholder> \{\{\s*\w+\s*\}\} | \{[A-Za-z_]\w*\} )
    | (?P<mark> [;(){}] )
    | (?P<string> "(?:[^"\\]|\\.)*+" )
    | (?P<code> \#\{.*?\#\} )
    | (?P<units> \[[^\[\];{}]*\] )
    | (?P<word> (?:[^\s;(){}"/]|/(?![/*]))++ )
    | (?P<end> \Z ))""",
    re.VERBOSE | re.DOTALL,
)
_ARGUMENTS = re.compile(rb"[();{}]")
_BRACES = re.compile(COMMENT + rb"|[{}]", re.DOTALL)
_WORD_END = re.compile(rb'[^\s;(){}"/]*')
_ONLY_NUMBERS = re.compile(rb"[-+.\deE\s()naif]*")
_LONG_LIST = 100
_MODES = ("#default", "#overwrite", "#merge", "#warn", "#error")
_ARGUMENT_COUNTS = {"#else": 0, "#endif": 0, "#ifeq": 2, "#ifEq": 2} | dict.fromkeys(
    ("#include", "#sinclude", "#includeEtc", "#sincludeEtc", "#includeIfPresent", "#inputMode", "#remove"), 1
)


@dataclass(slots=True, eq=False)
class Node:
    """A piece of a file, from byte `start` up to `end`.

    Its `kind` is one of these:

    - ``number``, ``word``, ``string``, ``units`` or ``macro``, with its characters in `text`;
    - ``list``, with `items`; or ``long``, an ASCII list of numbers whose items `parse_items` gives on request;
    - ``binary``, a list of the type in `text`;
    - ``dictionary``, whose `items` are each an ``entry`` or a ``directive``, with its keyword in `text`.
      The place of an entry is that of its keyword.
    """

    kind: str
    start: int
    end: int
    text: str = ""
    items: Sequence[Node] = ()


def parse(source: Source) -> Node:
    """The whole file as a dictionary. A list that stands by itself, as in ``boundary``, has an empty keyword.

    >>> root = parse(Source.of(b"hot #eval{ $t + 273 }; U uniform (1 0 0);", "0/U"))
    >>> [(entry.text, [item.kind for item in entry.items]) for entry in root.items]
    [('hot', ['macro']), ('U', ['word', 'list'])]
    """
    try:
        return _Parser(source, 0).dictionary(None)
    except RecursionError:
        raise ValueError(f"cannot read {source.name}: its brackets are nested too deeply") from None


def parse_items(source: Source, node: Node) -> Sequence[Node]:
    """The items of a list. Those of a long one are parsed only now."""
    return _Parser(source, node.start + 1).items(node.start) if node.kind == "long" else node.items


class _Parser:
    def __init__(self, source: Source, position: int) -> None:
        self.source, self.data, self.position = source, source.data, position

    def token(self) -> Node:
        """The next token. The kind of a bracket or semicolon is the character itself."""
        found = _TOKEN.match(self.data, self.position)
        if not found:
            raise self.unclosed(len(self.data) - len(self.data[self.position :].lstrip()), "quotation or comment")
        kind = found.lastgroup or ""
        start, end = found.span(kind)
        if kind == "word":
            if self.data[end - 1 : end + 1] == b"${":
                end = self.closing_brace(end)
            while self.data[end : end + 1] == b"(" and (longer := self.past_arguments(end)):
                end = longer
        self.position, text = end, self.data[start:end].decode(errors="replace")
        if kind == "mark":
            kind = text
        elif kind == "code" or (kind == "word" and text[0] in "$#"):
            kind = "macro"
        return Node("word" if kind == "placeholder" else kind, start, end, text)

    def peek(self) -> Node:
        position, token = self.position, self.token()
        self.position = position
        return token

    def past_arguments(self, start: int) -> int:
        """Where a word such as ``div(phi,U)`` ends; 0 if the bracket at `start` opens a list of entries."""
        depth = 0
        for mark in _ARGUMENTS.finditer(self.data, start):
            if mark[0] not in b"()":
                break
            if not (depth := depth + (1 if mark[0] == b"(" else -1)):
                rest = _WORD_END.match(self.data, mark.end())
                return rest.end() if rest else mark.end()
        return 0

    def closing_brace(self, start: int) -> int:
        depth = 0
        for mark in _BRACES.finditer(self.data, start):
            if not (depth := depth + (mark[0] == b"{") - (mark[0] == b"}")):
                return mark.end()
        raise self.unclosed(start, "{")

    def unclosed(self, start: int, what: str) -> ValueError:
        line = self.data.count(b"\n", 0, start) + 1
        return ValueError(f"cannot read {self.source.name}: the {what} in line {line} is never closed")

    def dictionary(self, start: int | None) -> Node:
        """The entries after the brace at `start`, or those of the whole file."""
        entries = []
        while (key := self.token()).kind != ("end" if start is None else "}"):
            if key.kind == "end":
                raise self.unclosed(start or 0, "{")
            if key.kind not in (";", ")", "}"):
                entries.append(self.entry(key))
        return Node("dictionary", start or 0, self.position, "", entries)

    def entry(self, key: Node) -> Node:
        if key.text.startswith("#"):
            arguments = self.arguments(key)
            return Node("directive", key.start, self.position, key.text, arguments)
        if key.kind == "macro" and self.peek().kind != "{":
            return Node("directive", key.start, key.end, key.text)
        if key.kind in "({":
            return Node("entry", key.start, key.end, "", [self.item(key, [])])
        first = self.token()
        if key.kind == "number" and first.kind == "(":
            return Node("entry", key.start, key.end, "", [self.item(first, [key])])
        items = [self.dictionary(first.start)] if first.kind == "{" else self.items(None, first)
        return Node("entry", key.start, key.end, key.text, items)

    def arguments(self, directive: Node) -> list[Node]:
        """What belongs to a directive: a known number of items, or else the rest of its line."""
        count = 0 if directive.text in _MODES else _ARGUMENT_COUNTS.get(directive.text)
        found: list[Node] = []
        while len(found) != count and (token := self.peek()).kind not in (";", "}", "end"):
            if count is None and token.kind not in "({" and b"\n" in self.data[self.position : token.start]:
                break
            found.append(self.item(self.token(), []))
        return found

    def items(self, start: int | None, first: Node | None = None) -> list[Node]:
        """The items of the list whose bracket is at `start`, or those of an entry, of which `first` is read already."""
        items: list[Node] = []
        token, closing = first or self.token(), ";" if start is None else ")"
        while (kind := token.kind) != closing:
            if kind in ("word", "number"):
                items.append(token)
            elif kind in ("}", "end"):
                if start is not None:
                    raise self.unclosed(start, "(")
                self.position = token.start
                break
            elif kind not in ";)":
                node = self.item(token, items)
                if kind == "(" and _is_size(items, node, in_entry=start is None):
                    items.pop()
                items.append(node)
            token = self.token()
        return items

    def item(self, token: Node, before: Sequence[Node]) -> Node:
        if token.kind == "{":
            return self.dictionary(token.start)
        if token.kind == "(":
            return self.bracketed(token.start, before)
        if token.kind == "macro" and token.text[0] == "#" and token.text[1:2] != "{":
            argument = self.peek()
            if argument.kind == "number" and token.text == "#eval":  # the size of a list that it gives
                self.position = argument.end
                argument = self.peek()
            if argument.kind == "{" and token.text == "#codeStream":
                self.dictionary(self.token().start)
            elif argument.text.startswith("{"):
                self.position = self.closing_brace(argument.start)
            elif argument.kind in ("string", "macro"):
                self.position = argument.end
            return Node(
                "macro", token.start, self.position, self.data[token.start : self.position].decode(errors="replace")
            )
        return token

    def bracketed(self, start: int, before: Sequence[Node]) -> Node:
        size = int(before[-1].text) if before and before[-1].text.isdecimal() else 0
        kind = before[-2].text[5:-1] if len(before) > 1 and before[-2].text.startswith("List<") else ""
        if size and self.source.binary and (item := self.source.item_type(kind)) is not None:
            self.position = start + size * item.itemsize + 2
            if self.data[self.position - 1 : self.position] != b")":
                raise self.unclosed(start, "binary list")
            return Node("binary", start, self.position, kind)
        if size >= _LONG_LIST and (run := _ONLY_NUMBERS.match(self.data, start)):
            characters = np.frombuffer(self.data, np.uint8, run.end() - start, start)
            brackets = np.flatnonzero((characters == ord("(")) | (characters == ord(")")))
            closed = np.flatnonzero(np.cumsum(np.where(characters[brackets] == ord("("), 1, -1)) == 0)
            if len(closed) and brackets[closed[0]] >= 2 * size:  # not a row of a table, such as ``100 (1 0 0)``
                self.position = start + int(brackets[closed[0]]) + 1
                return Node("long", start, self.position)
        items = self.items(start)
        return Node("list", start, self.position, "", items)


def _is_size(before: Sequence[Node], node: Node, *, in_entry: bool) -> bool:
    """Whether the number before a list is its size, as in ``3(1 0 0)``, and not a value, as in ``arc 1 3 (1 0 0)``."""
    if not (before and before[-1].text.isdecimal()):
        return False
    if len(before) > 1 and before[-2].text.startswith("List<"):
        return True
    named = sum(item.kind == "dictionary" for item in node.items)
    fits = node.kind == "long" or int(before[-1].text) in (len(node.items), len(node.items) - named)
    return fits and (before[-1].end == node.start or (in_entry and len(before) == 1))
