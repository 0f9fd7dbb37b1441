"""What an OpenFOAM log says of how its program died."""

from __future__ import annotations

import mmap
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_BLOW_UP = re.compile(
    r"sigFpe::sigHandler|Floating point exception(?! trapping)|Maximum number of iterations|Negative initial temp"
)
_FATAL = re.compile(r"FOAM FATAL[^\n]*\n(.*?)(?:\n\s*From |\Z)", re.DOTALL)
_FAULTS = ("sigSegv::sigHandler", "Segmentation fault")
_ERRORS = ("FOAM FATAL", "sigFpe::sigHandler", *_FAULTS)
_BANNER = b"\nExec   :"


def tail(log: Path) -> str:
    """The last 20 kB of a log."""
    with log.open("rb") as file:
        file.seek(max(0, log.stat().st_size - 20_000))
        return file.read().decode(errors="replace")


def blew_up(text: str) -> bool:
    """Whether the text of a log shows a solution that diverged.

    >>> blew_up("trapFpe: Floating point exception trapping enabled"), blew_up("Floating point exception (core dumped)")
    (False, True)
    """
    return bool(_BLOW_UP.search(text))


def fatal_message(text: str) -> str:
    """OpenFOAM's own error, on one line; empty if there is none."""
    found = _FATAL.search(text)
    return " ".join(found[1].split())[:300] if found else ""


def _fault(text: str) -> str:
    """Words for a crash that OpenFOAM does not report as an error; empty if there is none."""
    return "a program stopped with a segmentation fault" if any(fault in text for fault in _FAULTS) else ""


def _first_error(log: Path) -> str:
    """The text of the first error anywhere in a log; empty if there is none. Later programs may have written much."""
    with _mapped(log) as data:
        starts = [start for error in _ERRORS if (start := data.find(error.encode())) >= 0]
        text = data[min(starts) : min(starts) + 4000] if starts else b""
    return text.partition(_BANNER)[0].decode(errors="replace")


def _unfinished_solver(log: Path) -> str:
    """The name of a solver in the log that made time steps and never printed ``End``, as when it is killed."""
    with _mapped(log) as data:
        end = len(data)
        while (start := data.rfind(_BANNER, 0, end)) >= 0:
            step = data.rfind(b"\nExecutionTime = ", start, end)
            stepped = step >= 0 and data.find(b"\nTime = ", start, end) >= 0
            if stepped and not re.search(rb"^\s*(End|Finalising)\b", data[step:end], re.MULTILINE | re.IGNORECASE):
                return Path(data[start + len(_BANNER) : start + 400].split()[0].decode(errors="replace")).name
            end = start
    return ""


def _not_found(log: Path) -> list[str]:
    """The commands that a shell reports in the log as missing."""
    names: list[str] = []
    with _mapped(log) as data:
        end = len(data)
        while (end := data.rfind(b"not found\n", 0, end)) >= 0 and len(names) < 10:
            if found := re.search(rb"\d: ([\w./+-]+): (?:command )?\Z", data[max(0, end - 200) : end]):
                names.append(found[1].decode())
    return names


@contextmanager
def _mapped(log: Path) -> Iterator[bytes | mmap.mmap]:
    """A log may be larger than the memory."""
    if not log.stat().st_size:
        yield b""
        return
    with log.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        yield data
