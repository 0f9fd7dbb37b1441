"""Progress on standard error: a bar in a terminal, and an occasional line in a log."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from ..core.result import Result

_SECONDS_BETWEEN_LINES = 5.0


@contextmanager
def show_progress(title: str, stored: int, total: int, shown: bool) -> Iterator[Callable[[Iterable[Result]], None]]:
    """Gives a function to call with results as they come."""
    if not shown:
        yield lambda results: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

    console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
    console.print(f"{title}: {total} designs, {stored} already stored, {total - stored} to run")
    done, failed, last_line = stored, 0, time.monotonic()
    columns = BarColumn(), MofNCompleteColumn(), TimeRemainingColumn(), TextColumn("{task.description}")
    bar = Progress(*columns, console=console, refresh_per_second=2, speed_estimate_period=3600, transient=True)
    line = bar.add_task("", total=total, completed=stored)

    def advance(results: Iterable[Result]) -> None:
        nonlocal done, failed, last_line
        for result in results:
            done, failed = done + 1, failed + (not result.good)
        bar.update(line, completed=done, description=f"{failed} failed" if failed else "")
        if not console.is_terminal and time.monotonic() - last_line > _SECONDS_BETWEEN_LINES:
            console.print(f"{done}/{total} done, {failed} failed")
            last_line = time.monotonic()

    try:
        if console.is_terminal:
            bar.start()
        yield advance
    finally:
        if console.is_terminal:
            bar.stop()
