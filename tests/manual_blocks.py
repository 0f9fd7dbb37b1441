"""The examples in the manual, and running them.

A page's ``sh`` and ``python`` blocks run in order in one empty folder, and its Python blocks share their names. On the
line before a block, ``<!-- file: NAME -->`` writes it to NAME instead, and ``<!-- slow -->`` keeps it out of CI.
"""

import json
import os
import re
import subprocess
import textwrap
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(r"(?:^ *<!-- *(slow|file: *\S+) *-->\s*?\n)?^( *)```(\w*)\n(.*?)^\2``` *$", re.MULTILINE | re.DOTALL)
SHELLS = ("sh", "bash")
DRIVER = """
def run():
    import json, pathlib, subprocess, sys
    for place, language, mark, text in json.load(sys.stdin):
        print("running", place, file=sys.stderr, flush=True)
        if mark.startswith("file"):
            path = pathlib.Path(mark.removeprefix("file:").strip())
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")
        elif language == "python":
            __import__("importlib").invalidate_caches()
            exec(compile(text, place, "exec"), globals())
        elif code := subprocess.run(["bash", "-ec", text], stdin=subprocess.DEVNULL).returncode:
            sys.exit(f"{place} ended with exit code {code}")
globals().pop("run")()
"""


class Block(NamedTuple):
    place: str
    language: str
    mark: str
    text: str

    @property
    def runnable(self):
        return self.mark.startswith("file") or self.language in (*SHELLS, "python")


def blocks(page):
    text = page.read_text(encoding="utf-8")
    for found in FENCE.finditer(text):
        line = text.count("\n", 0, found.start(3)) + 1
        yield Block(f"{page.name}:{line}", found[3], found[1] or "", textwrap.dedent(found[4]))


def run_blocks(chosen, folder, python, variables=None, **options):
    """With `python`'s environment first on the path. `options` are those of `subprocess.run`."""
    environment = os.environ | {"PATH": os.pathsep.join([str(python.parent), os.environ["PATH"]])} | (variables or {})
    command, given = [python, "-c", DRIVER], json.dumps(list(chosen))
    return subprocess.run(command, input=given, cwd=folder, env=environment, text=True, **options)
