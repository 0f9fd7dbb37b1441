"""Write values into every dictionary and field of OpenFOAM's tutorials, and let OpenFOAM say what changed.

    python benchmarks/own_case_tutorials.py TUTORIALS [--openfoam FOLDER] [--sample 100]    # under 2 CPU minutes

Each file gets one number and one word changed, chosen at random with a fixed seed. Files with equal contents are
tried once. The tutorials themselves are only read. There are two checks, both with the release's foamDictionary:

- Every file is read before and after, in batches and with macros left as they are. The two printouts must differ in
  the written values and in nothing else.
- A sample is written in a copy of its case and read there with macros and includes expanded. OpenFOAM must give the
  new number for the entry, and the check that a study makes before each run must raise no alarm.

It exits with 1 if a file is damaged, or if fewer than 99.8 % of the files can be used.
"""

from __future__ import annotations

import argparse
import gc
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from boilerlab.cases.installation import OpenFoam, find_openfoam
from boilerlab.postproc._foam_source import Source
from boilerlab.workflows.core.parameters import Value
from boilerlab.workflows.studies.own_case._entry_paths import Entries
from boilerlab.workflows.studies.own_case._read_back import Change, read_back
from boilerlab.workflows.studies.own_case.entries import WORD, set_entry, value_of, with_value

CLASSES = re.compile(r"dictionary|(vol|surface|point|area|edge|uniformDimensioned)\w+Field(::Internal)?")
ENTRY = re.compile(rb"^\s*[A-Za-z_\"][^\s;]*\s+(uniform\s+)?\(?[-\w.]+[^;\n]*;", re.MULTILINE)
"""A rough sign that a file holds a value, which does not depend on the parser under test."""
MACRO_LINE = re.compile(rb"^[ \t]*\$\{?([\w./:]+)\}?[ \t]*;?[ \t]*$(?!\s*\{)", re.MULTILINE)
"""Unless it expands macros, OpenFOAM reads such a line only in the form ``$name;``."""
TOKEN = re.compile(rb"[^\s(){};,\[\]]+|\S")
NUMBER, NEW_WORD, BATCH, LEAST_USABLE = 43217, "changedWord", 48, 0.998


@dataclass
class Trial:
    paths: list[Path]
    """All the files with these contents."""
    source: Source
    changed: bytes = b""
    writes: dict[str, Value] = field(default_factory=dict)
    verdict: str = ""


def trials_in(tutorials: Path) -> list[Trial]:
    """Files whose header names a dictionary or a field, and included pieces that have no header."""
    found: dict[bytes, Trial] = {}
    for path in sorted(path for path in tutorials.rglob("*") if path.is_file()):
        name = Path(path.name.removesuffix(".gz"))
        if name.suffix in (".stl", ".obj", ".stlb", ".vtk", ".tar"):
            continue
        source = Source.read(path)
        in_case = {"0", "0.orig", "constant", "system"} & set(path.relative_to(tutorials).parts)
        piece = in_case and not source.header and not name.suffix and source.data[:2] != b"#!"
        if CLASSES.fullmatch(source.header.get("class", "")) or (piece and ENTRY.search(source.data[:20_000])):
            found.setdefault(source.data, Trial([], source)).paths.append(path)
    return list(found.values())


def write(trial: Trial, chance: random.Random) -> None:
    try:
        entries = Entries(trial.source)
        values = [(path, value_of(node.text)) for path, node in entries.paths() if node.kind in ("number", "word")]
        numbers = [(path, NUMBER + (old % 1 and 0.5)) for path, old in values if isinstance(old, float)]
        words: list[tuple[str, Value]] = [(path, not old) for path, old in values if isinstance(old, bool)]
        words += [(path, NEW_WORD) for path, old in values if isinstance(old, str) and WORD.fullmatch(old)]
        trial.writes = dict(chance.choice(some) for some in (numbers, words) if some)
        for path, new in trial.writes.items():
            entries = with_value(entries, path, new)
        trial.changed = entries.source.data
    except ValueError as error:
        trial.verdict = f"unusable: {error}"
    if not (trial.writes or trial.verdict):
        body = re.sub(rb"//[^\n]*|/\*.*?\*/", b"", trial.source.data[trial.source.body :], flags=re.DOTALL)
        trial.verdict = "unusable: no value was found" if ENTRY.search(body) else "no value"


def foam_dictionary(openfoam: OpenFoam, folder: Path, *arguments: str) -> bytes | None:
    command = [openfoam.program("foamDictionary"), *arguments]
    done = subprocess.run(command, cwd=folder, env={**openfoam.environment, "PWD": str(folder)}, capture_output=True)
    return None if done.returncode else done.stdout


def printouts(texts: Sequence[bytes], openfoam: OpenFoam, folder: Path) -> list[bytes] | None:
    """What OpenFOAM makes of each text. Several are read in one call, as sub-dictionaries of one file."""
    texts = [MACRO_LINE.sub(rb"$\1;", text) if b"$" in text else text for text in texts]
    joined = b"".join(b"batchFile%d\n{\n%s\n}\n" % pair for pair in enumerate(texts))
    (folder / "batch").write_bytes(joined if texts[1:] else texts[0])
    if (printed := foam_dictionary(openfoam, folder, "batch", "-disableFunctionEntries")) is None:
        return None
    if not texts[1:]:
        return [printed]
    parts = printed.split(b"batchFile")[1:]
    return [part.partition(b"{")[2].rpartition(b"}")[0] for part in parts] if len(parts) == len(texts) else None


def check(trials: Sequence[Trial], openfoam: OpenFoam, folder: Path) -> None:
    """A batch that OpenFOAM cannot read is halved, until the file to blame stands alone."""
    texts = [text for trial in trials for text in (trial.source.data, trial.changed)]
    if printed := printouts(texts, openfoam, folder):
        for trial, before, after in zip(trials, printed[::2], printed[1::2], strict=True):
            trial.verdict = compare(trial, before, after)
    elif trials[1:]:
        check(trials[: len(trials) // 2], openfoam, folder)
        check(trials[len(trials) // 2 :], openfoam, folder)
    elif not (old := printouts(texts[:1], openfoam, folder)):
        trials[0].verdict = "unchecked: OpenFOAM cannot read the original by itself"
    else:
        new = printouts(texts[1:], openfoam, folder)
        trials[0].verdict = compare(trials[0], old[0], new[0]) if new else "damaged: OpenFOAM cannot read it"


def compare(trial: Trial, before: bytes, after: bytes) -> str:
    lines = before.split(b"\n"), after.split(b"\n")
    if len(lines[0]) == len(lines[1]):  # equal lines need not be split into words
        differing = [pair for pair in zip(*lines, strict=True) if pair[0] != pair[1]]
        before, after = (b" ".join(pair[side] for pair in differing) for side in (0, 1))
    old, new = TOKEN.findall(before), TOKEN.findall(after)
    changed = [value_of(b.decode()) for a, b in zip(old, new, strict=False) if a != b]
    if len(old) != len(new) or set(changed) - set(trial.writes.values()):
        return f"damaged: {trial.writes} changed more than the values"
    if set(changed) != set(trial.writes.values()):
        return f"unchecked: OpenFOAM's printout does not show {trial.writes}"
    return "sound"


def in_their_cases(trials: Sequence[Trial], count: int, openfoam: OpenFoam, folder: Path) -> Iterator[str]:
    """The verdicts on a sample of the written numbers, each read by its entry's name inside a copy of its case."""
    for trial in random.Random(1).sample(trials, len(trials)):
        path, (entry, new) = trial.paths[0], next(iter(trial.writes.items()))
        case = next((parent for parent in path.parents if any(parent.glob("system/controlDict*"))), None)
        keywords = re.sub(r"/\d+(/.*)?$", "", entry)
        if not (case and isinstance(new, float) and re.fullmatch(r"[A-Za-z][\w/]*", keywords)):
            continue
        copy, file = folder / "case", path.relative_to(case).as_posix()
        shutil.rmtree(copy, ignore_errors=True)
        shutil.copytree(case, copy, copy_function=os.symlink, ignore_dangling_symlinks=True)
        (copy / file).unlink()
        shutil.copyfile(path, copy / file)
        file = file.removesuffix(".gz")
        arguments = (f"./{file}", "-entry", keywords, "-value")
        if foam_dictionary(openfoam, copy, *arguments) is None:
            yield "unchecked: OpenFOAM cannot expand the original, or needs files that its commands make"
        else:
            set_entry(copy, file, entry, new)
            try:
                alarms = read_back(case, copy, [Change("x", file, entry, new)], openfoam)
            except ValueError as error:
                alarms = [str(error)]
            read = foam_dictionary(openfoam, copy, *arguments) or b""
            right = new in [value_of(token.decode()) for token in TOKEN.findall(read)]
            yield "sound" if right and not alarms else f"damaged: {path} {entry} {alarms}"
        if not (count := count - 1):
            return


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tutorials", type=Path)
    parser.add_argument("--openfoam")
    parser.add_argument("--sample", type=int, default=100)
    options = parser.parse_args()
    openfoam, tutorials = find_openfoam(options.openfoam), options.tutorials.resolve()
    gc.disable()  # the parser makes millions of objects, and no cycles
    trials = trials_in(tutorials)
    for trial in trials:
        write(trial, random.Random(trial.source.data))
    written = [trial for trial in trials if not trial.verdict]
    with tempfile.TemporaryDirectory() as folder:
        plain = [trial for trial in written if ".m4" not in trial.paths[0].suffixes]  # these spoil their batch
        batches = [plain[first : first + BATCH] for first in range(0, len(plain), BATCH)]
        for batch in [*batches, *([trial] for trial in written if ".m4" in trial.paths[0].suffixes)]:
            check(batch, openfoam, Path(folder))
        files = Counter(trial.verdict.partition(":")[0] for trial in trials for _ in trial.paths)
        for trial in trials:
            if ":" in trial.verdict:
                print(f"{trial.paths[0].relative_to(tutorials)} ({len(trial.paths)}): {trial.verdict}")
        total = files.total() - files["no value"]
        usable = (files["sound"] + files["unchecked"]) / (total or 1)
        print(f"OpenFOAM {openfoam.version}: {total} files with a value; {usable:.2%} can be used; {dict(files)}")
        print(f"{sum(len(trial.writes) for trial in written)} writes into {len(written)} different files", flush=True)
        sample = list(in_their_cases(written, options.sample, openfoam, Path(folder))) if options.sample else []
    sampled = Counter(verdict.partition(":")[0] for verdict in sample)
    print(*(verdict for verdict in sample if verdict.startswith("damaged")), sep="\n")
    print(f"In their cases, with macros expanded: {dict(sampled)}")
    return int(usable < LEAST_USABLE or bool(files["damaged"] or sampled["damaged"]))


if __name__ == "__main__":
    sys.exit(main())
