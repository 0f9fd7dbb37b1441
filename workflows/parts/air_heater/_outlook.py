"""The fouling that a plant's log shows, and where it leads."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping

import numpy as np

from ....surrogate._growth import learn_growth
from ...core.parameters import Parameter
from ...validation._plant.forecasting import Forecast, PlantLog, Span
from . import COMPONENT as HEATER
from ._history import SENSITIVITIES, History
from ._log import LOADS as USABLE_LOADS
from ._log import read_log
from ._operation import LOADS, STATES
from ._response import Response

HORIZON = 730.0
"""Days beyond which no date is forecast."""

_LARGE_OFFSET, _LARGE_SCATTER = 15.0, 3.0
_LEVELS = np.linspace(0, 1, 41)


def spread(sample: np.ndarray) -> np.ndarray:
    """The median and the ends of the 95 % interval, along the first axis. Infinite values are allowed."""
    return np.quantile(sample, [0.5, 0.025, 0.975], axis=0, method="inverted_cdf")


def _span(sample: np.ndarray) -> Span:
    return Span(*(float(value) if np.isfinite(value) else None for value in spread(sample)))


class Outlook:
    """A sample of futures for one heater. Times are in days from the log's start, and levels as in `Response`."""

    def __init__(self, values: Mapping[str, object], source: PlantLog) -> None:
        self.design, self.warnings = HEATER.design(values), list[str]()
        if given := [name for name in STATES if self.design[name]]:
            raise ValueError(f"{given[0]}: the log gives the deposit; leave this setting out")
        load = None if source.load is None else float(Parameter("--load", 1.0, "", "", USABLE_LOADS).parse(source.load))
        limit = None if source.limit is None else Parameter("--limit", 0.0, "K", "", (300, 900)).parse(source.limit)
        self.log = log = read_log(self.design, source, self.warnings)
        self.response = Response.over(self.design, log.conditions[np.isfinite(log.exit)])
        self.history = history = History(log, self.response, self.warnings)
        self.readings, self.full = history.readings(), history.typical(np.ones(1))
        priors = np.array(list(SENSITIVITIES.values()))
        self.growth = learn_growth(self.readings, history.expected, priors, len(history.cleanings) - 1)
        recent = history.rows[log.days[history.rows] >= log.days[history.rows[-1]] - 14]
        self.load = load or float(log.conditions[recent, 0].mean())

        self.offset = self.growth.biases @ history.biases(self.full)[0]
        self._exits = self.response.exit(self.full.repeat(len(_LEVELS), axis=0), _LEVELS)
        if self._exits[-1] - self._exits[0] < 2 or np.any(np.diff(self._exits) <= 0):
            raise ValueError(
                "deposit_conductivity: with this value and these flows, a deposit hardly warms the gas exit, so a log "
                "cannot show it; give a lower one, or fit it with `boilerlab calibrate`"
            )
        self.critical = self._critical_level(None if limit is None else float(limit))
        self._age = history.ages(np.array([history.now]))[self.growth.clock, 0]
        self._pace = history.paces(history.typical(np.array([self.load])))[self.growth.clock, 0]
        self._due = self.growth.age_at(self.critical, float(np.max(self._age + HORIZON * self._pace)))
        left = (self._due - self._age) / self._pace
        self.days_left = np.where(left > HORIZON, np.inf, left)

    def _critical_level(self, limit: float | None) -> np.ndarray:
        if limit is None:
            return np.full(len(self.offset), min(self.design["critical_deposit"] / self.response.thickest, 1))
        clean, blocked = self._exits[[0, -1]] + np.median(self.offset)
        if not clean < limit < blocked:
            raise ValueError(
                f"--limit: from clean to blocked, this heater gives {clean - 273.15:.0f} to {blocked - 273.15:.0f} °C "
                "at full load; give a temperature between those"
            )
        return np.interp(limit - self.offset, self._exits, _LEVELS)

    def levels(self, days: np.ndarray) -> np.ndarray:
        """The level of the deposit in the present cycle, past or future, with a row for each future."""
        past = self.history.ages(np.minimum(days, self.history.now))[self.growth.clock]
        return self.growth.level(past + np.outer(self._pace, np.maximum(days - self.history.now, 0)))

    def at_full_load(self, levels: np.ndarray) -> np.ndarray:
        """What the plant's thermometer would read at full load, K. `levels` has a row for each future."""
        return np.interp(levels, _LEVELS, self._exits) + self.offset[:, None]

    def corrected_readings(self) -> np.ndarray:
        """Each day's mean reading, moved to full load, K."""
        fitted, biases = np.clip(self.growth.fitted, 0, 1), self.growth.biases.mean(axis=0)
        residuals = self.readings.signal - self.history.expected(fitted) - self.readings.biases @ biases
        return np.interp(fitted, _LEVELS, self._exits) + self.offset.mean() + residuals

    def by_load(self) -> dict[str, list[float | None]]:
        conditions = self.history.typical(np.array(LOADS))
        offsets = self.growth.biases @ self.history.biases(conditions).T
        exits = [self.response.exit(row[None].repeat(len(_LEVELS), axis=0), _LEVELS) for row in conditions]
        due = spread(np.transpose([np.interp(self.critical, _LEVELS, each) for each in exits]) + offsets)
        columns = {
            "load": conditions[:, 0],
            "gas_temperature": conditions[:, 2],
            "air_temperature": conditions[:, 3],
            "clean_exit_temperature": np.array(exits)[:, 0] + np.median(offsets, axis=0),
            **{f"cleaning_exit_temperature{end}": row for end, row in zip(("", "_lower", "_upper"), due, strict=True)},
            "cleaning_day": spread(self._due[:, None] / self.history.paces(conditions)[self.growth.clock])[0],
        }
        return {name: [float(v) if np.isfinite(v) else None for v in values] for name, values in columns.items()}

    def forecast(self) -> Forecast:
        history, left = self.history, _span(self.days_left)
        dates = [None if days is None else str(self.log.date(history.now + days)) for days in vars(left).values()]
        level = np.clip(self.levels(np.array([history.now]))[:, 0], 0, 1)
        cycle = _span(self.days_left + history.now - history.cleanings[-1])
        return Forecast(
            cleaning_date=Span(*dates),
            cleaning_day=cycle,
            days_to_cleaning=left,
            deposit=_span(level * self.response.thickest),
            offset=_span(self.offset),
            last_reading=str(self.log.date(history.now)),
            cleanings=[str(self.log.date(day)) for day in history.cleanings],
            load=self.load,
            by_load=self.by_load(),
            readings=len(history.rows),
            scatter=self.growth.noise,
            summary=self._summary(Span(*dates), cycle, left),
            errors_held=(
                "The interval holds the scatter of the readings, the doubt about the form of the growth curve, and a "
                "steady offset between the plant and the model. It does not hold a change of coal or of load, a "
                "drifting thermometer, or an error in deposit_conductivity or critical_deposit. Your own temperature "
                "for cleaning, given with --limit, makes those two almost irrelevant."
            ),
            warnings=[*self._doubts(left), *self.warnings],
        )

    def _summary(self, dates: Span, cycle: Span, left: Span) -> str:
        if dates.value is None:
            earliest = f" At the earliest, cleaning is due on {dates.lower}." if dates.lower else ""
            return f"The log shows too little growth to give a day for cleaning within two years.{earliest}"
        verb = "Clean on" if left.value >= 0 else "Cleaning is overdue: it was due on"
        latest = f"to {dates.upper}" if dates.upper else "or later; the log cannot exclude that the growth levels off"
        return (
            f"{verb} {dates.value}, day {cycle.value:.0f} after the last cleaning, at {self.load * 100:.0f} % load "
            f"(95 % interval: {dates.lower} {latest})."
        )

    def _doubts(self, left: Span) -> list[str]:
        doubts, offset = [], float(np.median(self.offset))
        if abs(offset) > _LARGE_OFFSET:
            doubts.append(
                f"the plant's gas exit is {abs(offset):.0f} K {'hotter' if offset > 0 else 'colder'} than the model's. "
                "The forecast allows for that, but check the heater's dimensions and flows (-s), or calibrate them"
            )
        if self.growth.noise > _LARGE_SCATTER:
            doubts.append(
                f"the days' means scatter by {self.growth.noise:.1f} K about the curve. Look for an unmarked "
                "cleaning, or add columns for the inlet temperatures and the air flow"
            )
        if left.value is not None and left.value > 2 * np.ptp(self.readings.days):
            doubts.append("the date lies more than twice the log's length ahead; forecast again with a longer log")
        if (stale := (dt.date.today() - self.log.date(self.history.now)).days) > 7:
            doubts.append(f"the last usable reading is {stale} days old; the forecast knows nothing that came after it")
        return doubts
