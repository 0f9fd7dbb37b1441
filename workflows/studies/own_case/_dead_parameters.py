"""Finding the parameters of a user's case that change no output."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from ...core.result import Result
from ._read_back import OVERRIDDEN

_REMEDY = "check that the commands use the varied files and entries, and that nothing overrides them"


def dead_parameter_warnings(results: Sequence[Result]) -> list[str]:
    """Warn of each parameter that changes no output between the runs that differ in it alone.

    If there are no such runs, OpenFOAM's reading of the files decides.
    A command may overwrite the varied file, as restoring ``0`` from ``0.orig`` does.

    >>> runs = [Result({"y": 2.0 * b}, inputs={"a": a, "b": b}) for a in (1, 2) for b in (1, 2)]
    >>> [warning.split(";")[0] for warning in dead_parameter_warnings(runs)]
    ['a changes no output']
    """
    good = [run for run in results if run.good]
    varied = [name for name in (good[0].inputs if good else ()) if len({run.inputs[name] for run in good}) > 1]
    if varied and all(run.outputs == good[0].outputs for run in good):
        verb = "changes" if len(varied) == 1 else "change"
        return [f"every design gave the same outputs, so {', '.join(varied)} {verb} no output; {_REMEDY}"]
    return [f"{name} changes no output; {_REMEDY}" for name in varied if _is_dead(name, varied, good)]


def _is_dead(name: str, varied: Sequence[str], runs: Sequence[Result]) -> bool:
    groups = defaultdict(list)
    for run in runs:
        groups[tuple(run.inputs[other] for other in varied if other != name)].append(run)
    compared = [group for group in groups.values() if len({run.inputs[name] for run in group}) > 1]
    if not compared:  # as in a Sobol design
        overridden = [any(warning.startswith(name + OVERRIDDEN) for warning in run.warnings) for run in runs]
        return sum(overridden) >= max(2, len(runs) - 1)  # one design may have the very value that overrides it
    return all(run.outputs == group[0].outputs for group in compared for run in group)
