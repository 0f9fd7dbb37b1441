"""The public interface as plain lines, one for each module, name, command and part.

    python tests/released/interface.py > tests/released/COMMIT.txt    # records a release
    python tests/released/interface.py --added > tests/released/added.txt

Public is every module whose path has no leading underscore. In a library layer, so is each such name that the module
defines. In `surrogate` and `workflows`, only the names of an ``__all__`` are.
"""

import importlib
import inspect
import pkgutil
import sys
from pathlib import Path

HERE = Path(__file__).parent
LIBRARY = ("physics", "handcalc", "geometry", "cases", "postproc")
KINDS = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "**"}


def arguments(thing):
    """Words such as ``a b= *, c d=``. An equals sign marks a default, and ``*,`` the start of the keywords."""
    try:
        found = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return []
    words = []
    for each in found:
        if each.kind is each.KEYWORD_ONLY and "*," not in words:
            words.append("*,")
        words.append(KINDS.get(each.kind, "") + each.name + "=" * (each.default is not each.empty))
    return words


def accepts_every_call(old, new):
    def by_position(words):
        return [word.rstrip("=") for word in words[: [*words, "*,"].index("*,")] if word[0] != "*"]

    def required(words):
        return {word for word in words if word[0] != "*" and word[-1] != "="}

    names = [{word.rstrip("=") for word in words} - {"*,"} for words in (old, new)]
    in_order = by_position(new)[: len(by_position(old))] == by_position(old)
    return in_order and names[0] <= names[1] and required(new) <= required(old)


def defined_in(module):
    return [name for name, thing in vars(module).items() if getattr(thing, "__module__", None) == module.__name__]


def described(module, names):
    for name in sorted(name for name in set(names) if name[0] != "_"):
        thing = getattr(module, name)
        yield (
            f"{module.__name__}:{name}",
            arguments(thing) if inspect.isfunction(thing) or inspect.isclass(thing) else [],
        )
        for member, value in vars(thing).items() if inspect.isclass(thing) else ():
            if member[0] != "_" and (inspect.isfunction(value) or hasattr(value, "__get__")):
                yield f"{module.__name__}:{name}.{member}", arguments(value) if inspect.isfunction(value) else []


def modules():
    for top in (*LIBRARY, "surrogate", "workflows"):
        package = importlib.import_module(f"boilerlab.{top}")
        inside = [each.name for each in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")]
        yield from (importlib.import_module(name) for name in [package.__name__, *inside] if "._" not in name)


def today():
    import typer

    from boilerlab.workflows import cli, get_part, part_names

    found = {}
    for module in modules():
        own = defined_in(module) if module.__name__.split(".")[1] in LIBRARY else []
        found |= {module.__name__: [], **dict(described(module, [*own, *getattr(module, "__all__", ())]))}
    for name, command in typer.main.get_command(cli.app).commands.items():
        options = [word for each in command.params for word in (*each.opts, *each.secondary_opts)]
        found[f"command/{name}"] = sorted(word for word in options if word[0] == "-")
    return found | {f"part/{name}": sorted(get_part(name).units) for name in part_names()}


def read(path):
    return {line.split()[0]: line.split()[1:] for line in path.read_text(encoding="utf-8").splitlines()}


def released():
    return {key: words for path in HERE.glob("*.txt") if path.stem != "added" for key, words in read(path).items()}


def added():
    """What is public today and in no release. A new member of a class comes with its class."""
    known = released()
    return sorted(key for key in today() if key not in known and "." not in key.partition(":")[2])


if __name__ == "__main__":
    lines = added() if "--added" in sys.argv else [" ".join([key, *words]) for key, words in today().items()]
    print(*lines, sep="\n")
