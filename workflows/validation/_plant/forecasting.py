"""Asking any part that fouls for the day to clean it, by the plant's own log."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ...core.component import Component
from ...core.registry import get_part, part_names

FORMAT = 1


@dataclass(frozen=True, kw_only=True)
class PlantLog:
    """A dated log, and what its user says about it. The fields are described in `forecast`."""

    path: str | Path
    columns: Mapping[str, str] = field(default_factory=dict)
    cleaned: Sequence[str | dt.date] = ()
    full_load: str | float | None = None
    load: str | float | None = None
    limit: str | float | None = None


@dataclass(frozen=True)
class Span:
    """A median and its 95 % interval. A day or a date is None if it lies beyond the forecast's horizon."""

    value: Any
    lower: Any
    upper: Any


@dataclass(frozen=True, kw_only=True)
class Forecast:
    """The result of `forecast`. Dates are ISO text, and the other values are in SI units."""

    cleaning_date: Span
    cleaning_day: Span
    """Days from the last cleaning."""
    days_to_cleaning: Span
    """Days from the last reading. They are negative if cleaning is overdue."""
    deposit: Span
    """At the last reading."""
    offset: Span
    """How much hotter the plant's exit reads than the model's, at full load."""
    last_reading: str
    cleanings: list[str]
    load: float
    """The fraction of full load at which the plant is taken to run from now on."""
    by_load: dict[str, list[Any]]
    """For each ``load``: the exit temperature when clean, that at which to clean, and the length of a cycle."""
    readings: int
    scatter: float
    """The standard deviation of a day's mean reading about the fitted curve."""
    summary: str
    errors_held: str
    warnings: list[str]
    page: Path | None = None

    def to_dict(self) -> dict[str, Any]:
        return {"format": FORMAT, **asdict(self)}


def forecast(
    part: str | Component,
    measurements: str | Path,
    page: str | Path | None = None,
    *,
    settings: Mapping[str, object] | None = None,
    columns: Mapping[str, str] | None = None,
    cleaned: Sequence[str | dt.date] = (),
    full_load: str | float | None = None,
    load: str | float | None = None,
    limit: str | float | None = None,
) -> Forecast:
    """Learn from the dated log `measurements` how fast a part fouls, and forecast the day to clean it.

    `settings` describe the part at full load. `columns` maps boilerlab's names to the log's headers. `cleaned` has the
    dates of cleanings that the log does not mark. `full_load` is 100 % in the unit of the log's load, such as
    ``"100 Gcal/h"``. `load` is the load from now on; by default it is that of the last two weeks. `limit` is the
    plant's own exit temperature at which to clean, at full load. With `page`, the operator's charts are written there.
    """
    component = get_part(part)
    if component.forecast is None:
        able = ", ".join(name for name in part_names() if get_part(name).forecast)
        raise ValueError(f"{component.name} has no forecast of its cleaning day; use one of {able}")
    log = PlantLog(
        path=measurements, columns=columns or {}, cleaned=cleaned, full_load=full_load, load=load, limit=limit
    )
    found: Forecast = component.forecast(settings or {}, log, None if page is None else Path(page))
    return found
