"""What happened to the heater during a log: when it was cleaned, and how much it has fouled by each reading."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ....surrogate._growth import Readings
from ....surrogate._resets import falls, scatter, spikes, steepest_fall
from ...validation._plant.columns import some_lines
from ._log import FEWEST_DAYS, LOADS, HeaterLog
from ._response import Response

SENSITIVITIES = {0: 0.2, 1: 0.45, 2: 0.25, 4: 0.1}
"""Growth goes as this power of `fouling_drive`, with its prior probability. The log decides between them if it can."""

_MOST_CYCLES = 6
_STOPPED = 0.1
_LEAST_FALL, _LEAST_SPIKE = 2.0, 5.0
"""In K."""


@dataclass(eq=False)
class History:
    """`rows` are the log's rows that are fitted, and `cleanings` the days on which their cycles began."""

    log: HeaterLog
    response: Response
    warnings: list[str]
    rows: np.ndarray = field(init=False)
    cleanings: np.ndarray = field(init=False)

    def __post_init__(self) -> None:
        log = self.log
        self.rows = np.flatnonzero(np.isfinite(log.exit))
        self._need_enough()
        self._leave_out_spikes()
        self.cleanings = np.array(sorted([*map(self._within_the_day, log.cleanings), *self._unmarked_cleanings()]))
        self._begin_first_cycle()
        first = max(int(self.cycles(log.days[self.rows[:1]])[0]), 0)
        self.cleanings = self.cleanings[first:][-_MOST_CYCLES:]
        self.rows = self.rows[log.days[self.rows] >= self.cleanings[0]]
        self._need_enough()

    @property
    def now(self) -> float:
        return float(max(self.log.days[self.rows[-1]], self.cleanings[-1]))

    def typical(self, loads: np.ndarray) -> np.ndarray:
        """The conditions that went with each of `loads` during the last 30 days of the log."""
        days = self.log.days[self.rows]
        known = self.log.conditions[self.rows[days >= min(days[-1] - 30, days[-FEWEST_DAYS])]]
        mean = known.mean(axis=0)
        slopes = np.polyfit(known[:, 0], known - mean, 1)[0] if known[:, 0].std() > 0.05 else np.zeros(4)
        others = np.clip(mean + np.outer(loads - mean[0], slopes), known.min(axis=0), known.max(axis=0))
        return np.column_stack([loads, others[:, 1:]])

    def paces(self, conditions: np.ndarray) -> np.ndarray:
        """The growth at each of `conditions` over that at full load, with a row for each of `SENSITIVITIES`."""
        ratio = self.response.drive(conditions) / self.response.drive(self.typical(np.ones(1)))
        return ratio ** np.array(list(SENSITIVITIES))[:, None]

    def ages(self, days: np.ndarray) -> np.ndarray:
        """The days at full load that would have fouled as much since the last cleaning. Rows are as in `paces`."""
        log, load = self.log, self.log.conditions[:, 0]
        known = np.isfinite(load)
        conditions = np.where(np.isfinite(log.exit)[:, None], log.conditions, self.typical(np.clip(load, *LOADS)))
        times, paces = log.days[known], self.paces(conditions[known]) * (load[known] > _STOPPED)
        usual = np.sum(paces, axis=1, keepdims=True) / np.sum(load[known] > _STOPPED)
        steps, between = np.diff(times), (paces[:, 1:] + paces[:, :-1]) / 2
        in_gap = (steps > max(1.5, 3 * np.median(steps))) & (between > 0)  # Unless it stood still at both ends.
        totals = np.cumsum(np.where(in_gap, usual, between) * steps, axis=1)

        def total(at: np.ndarray) -> np.ndarray:
            inside = np.array([np.interp(at, times, np.append(0, each)) for each in totals])
            return inside + usual * (at - np.clip(at, times[0], times[-1]))

        return np.maximum(total(days) - total(self.cleanings[self.cycles(days)]), 0)

    def cycles(self, days: np.ndarray) -> np.ndarray:
        return np.searchsorted(self.cleanings, days, side="right") - 1

    def biases(self, conditions: np.ndarray) -> np.ndarray:
        """How the plant may differ from the model, in K: by a constant, and in its response to each condition."""
        sizes = np.array([10 if self.log.has_inlet else 40, 30, 0.05, 0.1])
        return np.column_stack([np.full(len(conditions), 15.0), (conditions - self.typical(np.ones(1))) * sizes])

    def daily(self, values: np.ndarray, cycles: np.ndarray | int = 0) -> np.ndarray:
        """The means over each day of values that have a row for each of `rows`. A cleaning divides its day."""
        starts = self._starts(cycles)
        return (np.add.reduceat(values, starts).T / np.diff(starts, append=len(values))).T

    def _starts(self, cycles: np.ndarray | int = 0) -> np.ndarray:
        return np.flatnonzero(np.diff(np.floor(self.log.days[self.rows]) + cycles, prepend=-np.inf))

    def readings(self) -> Readings:
        """One reading a day, since the errors of one day's rows are seldom independent."""
        days, conditions = self.log.days[self.rows], self.log.conditions[self.rows]
        cycles = self.cycles(days)
        counts = np.diff(self._starts(cycles), append=len(days))
        return Readings(
            days=self.daily(days, cycles),
            signal=self.daily(self.log.exit[self.rows], cycles),
            weights=np.minimum(counts / np.median(counts), 1),
            cycles=cycles[self._starts(cycles)],
            ages=self.daily(self.ages(days).T, cycles).T,
            biases=self.daily(self.biases(conditions), cycles),
        )

    def expected(self, levels: np.ndarray) -> np.ndarray:
        """The model's value for each of `readings`, given the level of the deposit at each."""
        cycles = self.cycles(self.log.days[self.rows])
        by_row = np.repeat(levels, np.diff(self._starts(cycles), append=len(cycles)))
        return self.daily(self.response.exit(self.log.conditions[self.rows], by_row), cycles)

    def _excess(self) -> np.ndarray:
        """How much hotter each of `rows` is than the model with a middling deposit, K."""
        return self.log.exit[self.rows] - self.response.exit(self.log.conditions[self.rows], 0.3)

    def _need_enough(self) -> None:
        if (count := len(self._starts())) < FEWEST_DAYS:
            raise ValueError(f"the log has usable readings on {count} days; a forecast needs at least {FEWEST_DAYS}")

    def _leave_out_spikes(self) -> None:
        wild, days = spikes(self._excess(), _LEAST_SPIKE), self.log.days[self.rows]
        first = np.searchsorted(days, self.log.cleanings)
        wild[[at for each in first for at in (each - 1, each) if 0 <= at < len(wild)]] = False
        if wild.any():
            self.warnings.append(
                f"left out {some_lines(self.log.lines[self.rows[wild]])}, where the gas exit is far from the readings "
                "around it. If the heater was cleaned there, give the date with --cleaned"
            )
            self.rows = self.rows[~wild]

    def _fall_between(self, first: float, last: float) -> float:
        days = self.log.days[self.rows]
        near = (days >= first) & (days < last)
        return float(days[near][steepest_fall(self._excess()[near])])

    def _within_the_day(self, day: float) -> float:
        """The time of a cleaning of which only the date is known, if the log has several readings that day."""
        days = self.log.days[self.rows]
        if day % 1 or np.sum(np.floor(days) == day) < 2 or days[0] >= day:
            return day
        return max(self._fall_between(day - 0.5, day + 1.25), day)

    def _unmarked_cleanings(self) -> list[float]:
        days = np.floor(self.log.days[self.rows][self._starts()])
        others = self.daily(self.biases(self.log.conditions[self.rows])[:, 1:])
        found = [
            self._fall_between(days[split - 1], days[split] + 1)
            for split in falls(self.daily(self._excess()), others, _LEAST_FALL)
            if not any(days[split - 1] - 2 <= known <= days[split] + 3 for known in self.log.cleanings)
        ]
        if found:
            dates = ", ".join(str(self.log.date(day)) for day in found)
            self.warnings.append(f"the gas exit falls suddenly on {dates}, which is taken for a cleaning")
        return found

    def _begin_first_cycle(self) -> None:
        """Without a cleaning before the first reading, either the log starts clean or its first rows are of no use."""
        days, excess = self.log.days[self.rows], self._excess()
        if len(self.cleanings) and self.cleanings[0] <= days[0]:
            return
        remedy = "give the date of the cleaning before it with `--cleaned`"
        later = [each for each in np.searchsorted(days, self.cleanings) if each < len(days)]
        if later:
            few = 2 * max(1, len(days) // len(self._starts()))
            clean = np.mean([excess[each : each + few].mean() for each in later])
            dirty = excess[:few].mean() - clean > max(_LEAST_FALL, 2.5 * scatter(excess) * np.sqrt(2 / few))
            if dirty or days[later[0]] - days[0] < 3:
                first = self.log.date(self.cleanings[0])
                self.warnings.append(f"the log starts with a fouled heater, and is used from {first}; {remedy}")
                return
        self.warnings.append(f"the heater is taken to be clean at the log's start; if it was not, {remedy}")
        self.cleanings = np.append(days[0], self.cleanings)
