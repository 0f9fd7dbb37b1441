"""An operator's dated log of the air heater, as arrays in the order of time."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....surrogate.tables._dates import parse_dates
from ...core.parameters import Design, Parameter, fold
from ...validation._plant.columns import Log, some_lines
from ...validation._plant.forecasting import PlantLog
from ._design import flows_of

LOADS = (0.4, 1.3)
"""The loads at which a reading tells the deposit. Below them, the gas is no longer turbulent."""
FEWEST_DAYS = 8

_EXIT = "gas_exit_temperature"
_INLETS = {"gas_temperature": 150.0, "air_temperature": 80.0}
"""Each with the distance from its median, in K, beyond which a reading is taken for a fault."""
_NAMES = ("date", _EXIT, "measured_exit_temperature", "load", "gas_flow", "fuel_flow", "air_flow", *_INLETS, "cleaned")
_NO = {"", "0", "0.0", "no", "n", "false", "нет", "ложь", "–", "—"}
_MARKS = ("clean", "wash", "чист", "промыв", "обмыв")
_YES = {"1", "1.0", "yes", "y", "true", "x", "х", "+", "да", "истина", "✓"}


@dataclass(frozen=True, eq=False)
class HeaterLog:
    start: np.datetime64
    """Midnight before the first row."""
    days: np.ndarray
    lines: np.ndarray
    conditions: np.ndarray
    """For each row: the load, the ratio of air to gas over that at full load, and the two inlet temperatures in K."""
    exit: np.ndarray
    """The gas exit temperature, K. It is NaN where the row tells nothing about the deposit."""
    cleanings: list[float]
    """Those that the log or its user name, in days from `start`."""
    has_inlet: bool

    def date(self, day: float) -> dt.date:
        return dt.datetime.fromisoformat(str(self.start + np.timedelta64(round(day * 86_400), "s"))).date()


def read_log(design: Design, source: PlantLog, warnings: list[str]) -> HeaterLog:
    """What is left out or guessed is reported in `warnings`."""
    log = Log(source.path, _NAMES, source.columns)
    exit_name = _EXIT if _EXIT in log else "measured_exit_temperature"
    if exit_name not in log:
        raise log.lacking(_EXIT)
    times, lines, leaving = _times(log), log.lines, log.numbers(exit_name, "K", measured=True)
    if np.sum(np.isfinite(leaving) & ~np.isnat(times)) < FEWEST_DAYS:
        raise ValueError(f"{source.path} has too few dated readings; a forecast needs them on {FEWEST_DAYS} days")
    temperatures = {exit_name: leaving} | {name: log.numbers(name, "K") for name in _INLETS if name in log}
    exit_in_celsius = np.nanmedian(log.numbers(exit_name, None, measured=True)) < 300
    for name, values in temperatures.items():
        if not np.isfinite(values).any():
            raise ValueError(f"{name}: the column {log.headers[name]} holds no number; fill it or remove it")
        # No air enters below 200 K, and no gas leaves below 300 K. The gas's inlet has the unit of its exit.
        in_celsius = np.nanmedian(values) < 200 if name == "air_temperature" else exit_in_celsius
        if log.is_bare(name) and in_celsius:
            values += 273.15
            warnings.append(f"the column {log.headers[name]} has no unit; it was read as °C")
    load, flows = _load(log, design, source.full_load, warnings), flows_of(design)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = log.numbers("air_flow", "kg/s") / flows["air_flow"] / load if "air_flow" in log else np.ones(len(load))
    inlets = [temperatures.get(name, np.full(len(load), design[name])) for name in _INLETS]

    running = (load >= LOADS[0]) & (load <= LOADS[1])
    complete = np.isfinite(np.column_stack([load, ratio, *inlets, leaving])).all(axis=1) & ~np.isnat(times)
    possible = (inlets[1] < leaving) & (leaving < inlets[0]) & (ratio > 0.5) & (ratio < 2)
    if not (complete & running & possible).any():
        raise ValueError(
            f"no row of {source.path} has a load of 40 to 130 % and a gas exit between the two inlet temperatures; "
            "check the columns' units, and the flows at full load (-s gas_flow, -s air_flow)"
        )
    for values, reach in zip(inlets, _INLETS.values(), strict=True):
        possible &= np.abs(values - np.median(values[complete & running])) < reach
    for rows, why in (
        (~complete, "a cell is empty"),
        (complete & ~running, "the load is below 40 % or above 130 %"),
        (complete & running & ~possible, "a temperature or a flow is impossible"),
    ):
        if rows.any():
            warnings.append(f"left out {some_lines(lines[rows])}, where {why}")

    order = np.argsort(times, kind="stable")[: np.sum(~np.isnat(times))]
    start = times[order[0]].astype("datetime64[D]").astype("datetime64[s]")
    marked = np.concatenate([times[_marked(log, warnings) & ~np.isnat(times)], _typed_dates(source.cleaned)])
    if unused := [each for each in log.table.headers if each not in {*log.headers.values(), *log.table.date_columns}]:
        warnings.append(f"these columns are not used: {', '.join(unused)}. Name any that matter with --column")
    warnings += log.table.notes
    return HeaterLog(
        start=start,
        days=(times[order] - start) / np.timedelta64(1, "D"),
        lines=lines[order],
        conditions=np.column_stack([load, ratio, *inlets])[order],
        exit=np.where(complete & running & possible, leaving, np.nan)[order],
        cleanings=np.unique((marked - start) / np.timedelta64(1, "D")).tolist(),
        has_inlet="gas_temperature" in log,
    )


def _times(log: Log) -> np.ndarray:
    dated = [header for header in log.table.date_columns if header != log.headers.get("cleaned")]
    if "date" not in log and len(dated) != 1:
        raise log.lacking("date")
    return log.table.dates(log.headers.get("date") or dated[0])


def _load(log: Log, design: Design, full: str | float | None, warnings: list[str]) -> np.ndarray:
    """The load as a fraction of full load, from the first of the columns that can give it."""
    if "gas_flow" in log:
        return log.numbers("gas_flow", "kg/s") / flows_of(design)["gas_flow"]
    if "load" in log:
        values, unit = log.numbers("load", None), log.unit("load") or ""
        if full is not None:
            whole = float(Parameter("--full-load", 0.0, unit, "", (1e-9, 1e12)).parse(full))
            return values / whole
        if unit not in ("", "%"):
            raise ValueError(f"load: it is in {unit}; say what full load is, as in --full-load '100 {unit}'")
        if not unit and np.any(values > 2):
            warnings.append(f"the column {log.headers['load']} has no unit; it was read as % of full load")
            unit = "%"
        return values / (100 if unit else 1)
    if "fuel_flow" in log:
        if not design["fuel_flow"]:
            raise ValueError("fuel_flow: the log's column needs its value at full load; give that with -s fuel_flow=…")
        return log.numbers("fuel_flow", "kg/s") / design["fuel_flow"]
    warnings.append("the log has no column for the load, so full load is assumed; name one with --column load=HEADER")
    return np.ones(len(log.lines))


def _marked(log: Log, warnings: list[str]) -> np.ndarray:
    """True for the first row after each cleaning. The column may be one of remarks."""
    if "cleaned" not in log:
        return np.zeros(len(log.lines), dtype=bool)
    cells = [fold(cell) for cell in log.table.labels(log.headers["cleaned"])]
    marked = np.array([cell in _YES or any(word in cell for word in _MARKS) for cell in cells])
    if other := [line for line, cell, yes in zip(log.lines, cells, marked, strict=True) if not yes and cell not in _NO]:
        warnings.append(f"{log.headers['cleaned']}, {some_lines(other)}: not read as a cleaning; write yes for one")
    return marked


def _typed_dates(dates: Sequence[str | dt.date]) -> np.ndarray:
    texts = [str(date).strip() for date in ([dates] if isinstance(dates, str) else dates)]
    try:
        parsed = parse_dates("", texts, range(len(texts)), [])
    except ValueError:
        raise ValueError(f"--cleaned: cannot read {', '.join(texts)}; write each date like 2026-01-31") from None
    return parsed[~np.isnat(parsed)]
