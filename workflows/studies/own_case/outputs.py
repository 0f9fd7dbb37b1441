"""Reading the outputs of a user's solved case: from a field, a function object's table, or a log."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from ._reading import LOG as LOG
from ._reading import Reading as Reading
from ._reading import parse_reading as parse_reading
from ._start import Start
from ._text_outputs import last_values

if TYPE_CHECKING:
    from ._solution import Solution


class CaseReader:
    """The outputs of one solved case. `warnings` gathers what the user should know about those that were read."""

    def __init__(self, case: Path) -> None:
        self._case, self._start = case, Start.read(case)
        self.warnings: list[str] = []

    def tail(self, reading: Reading) -> list[float]:
        """The output over the end of the run: the last two written times, or the last tenth of a file's values."""
        if reading.field:
            values = self._last_fields(reading)
        else:
            values = last_values(self._case, reading, self._start, self.warnings)
        return [reading.scale * value for value in values]

    @cached_property
    def _solution(self) -> Solution:
        from ._solution import Solution

        return Solution(self._case, self._start.times)

    def _last_fields(self, reading: Reading) -> list[float]:
        from ._field_outputs import statistic

        solution, name = self._solution, Path(reading.region, reading.field).as_posix()
        times = [time for time in solution.times if solution.holds(time, name)]
        if not times:
            hint = "" if solution.times else "; it wrote no time at all, so check endTime and writeInterval"
            raise ValueError(f"the run wrote {name} at no time after its start{hint}")
        if times[-1] != solution.times[-1]:
            self.warnings.append(
                f"{name} was last written at time {times[-1]:g}, but the run went on to {solution.times[-1]:g}"
            )
        flux = reading.statistic == "flow_mean"
        pieces = (solution.pieces(time, reading.region, reading.field, flux=flux) for time in times[-2:])
        return [statistic(each, reading, self.warnings) for each in pieces]
