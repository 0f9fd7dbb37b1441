"""A whole boiler's operating charts: against load, excess air and scale, and with other fuels."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...core.registry import get_part
from ...core.result import Result
from ...reports import Chart, Fact, Page
from ...reports.chart import BLUE
from ...single.hand import hand

_SHOWN = {
    "efficiency": ("Efficiency", "%", 100.0, 0.0, 1),
    "stack_temperature": ("Stack temperature", "°C", 1.0, -273.15, 0),
    "draught": ("Draught", "Pa", 1.0, 0.0, 0),
    "metal_temperature": ("Hottest steel", "°C", 1.0, -273.15, 0),
}
"""Title, unit, factor, offset and decimals."""


@dataclass(frozen=True)
class _Sweep:
    title: str
    axis: str
    factor: float
    note: str
    given: float
    settings: Mapping[float, Mapping[str, object]]


def _sweeps(design: Mapping[str, Any]) -> dict[str, _Sweep]:
    def around(given: float, values: Sequence[float]) -> list[float]:
        return sorted({given, *values})

    air, scale = design["excess_air"], design["scale_thickness"]
    loads = {
        load: {"power": design["power"] * load, "casing_loss": design["casing_loss"] / load}
        for load in (0.4, 0.55, 0.7, 0.85, 1.0, 1.1)
    }
    return {
        "load": _Sweep(
            "Against load",
            "Load, %",
            100,
            "The excess air and the water stay as given. The casing loses about the same watts at every load.",
            1.0,
            loads,
        ),
        "excess_air": _Sweep(
            "Against excess air",
            "Excess air",
            1,
            "The fuel is taken to burn equally well at any excess air. A real flame makes CO when it has too little.",
            air,
            {each: {"excess_air": each} for each in around(air, (1.05, 1.2, 1.4, 1.7, 2.0))},
        ),
        "scale_thickness": _Sweep(
            "Against scale",
            "Scale, mm",
            1e3,
            f"The scale lies evenly, and conducts {design['scale_conductivity']:g} W/(m K).",
            scale,
            {each: {"scale_thickness": each} for each in around(scale, (0.0, 0.001, 0.002, 0.003))},
        ),
    }


def chart_page(part: str, fuel: str, fuels: Sequence[str], values: Mapping[str, object], path: Path) -> dict[str, Any]:
    """Write the page, and return its numbers. `fuel` is the parameter that takes each of `fuels`."""
    given = hand(part, values)
    notes, sweeps = list(given.warnings), _sweeps(given.inputs)

    def results(name: str, settings: Mapping[Any, Mapping[str, object]]) -> dict[Any, Result]:
        found = {}
        for value, changes in settings.items():
            try:
                found[value] = (
                    given if changes.items() <= given.inputs.items() else hand(part, {**given.inputs, **changes})
                )
            except ValueError as error:
                notes.append(f"{name} = {value} is left out: {error}")
        return found

    runs = {name: results(name, sweep.settings) for name, sweep in sweeps.items()}
    runs[fuel] = results(fuel, {each: {fuel: each} for each in dict.fromkeys([given.inputs[fuel], *fuels])})
    page = Page(
        f"{part.replace('-boiler', ' boiler').capitalize()}: operating charts",
        f"{get_part(part).summary}. Full load is {given.inputs['power'] / 1e3:g} kW.",
    )
    page.facts(
        Fact(
            title,
            f"{_number(given, name)} {unit}",
            f"{_number(given, name, '_lower')} to {_number(given, name, '_upper')}",
        )
        for name, (title, unit, *_) in _SHOWN.items()
    )
    page.text(
        "The ranges and bands are 95 % intervals for the errors of the stages' methods. They do not hold errors in the "
        "dimensions, the fuel or the losses that you gave."
    )
    for note in notes:
        page.note(f"{note[0].upper()}{note[1:]}.")
    for name, sweep in sweeps.items():
        page.section(sweep.title)
        page.text(sweep.note)
        page.charts(_chart(sweep, runs[name], output) for output in _SHOWN)
        _list_warnings(page, sweep, runs[name], given)
    page.section("With other fuels")
    page.table(
        ["Fuel", *(f"{title}, {unit}" for title, unit, *_ in _SHOWN.values())],
        [[each, *(_number(result, name) for name in _SHOWN)] for each, result in runs[fuel].items()],
    )
    columns = {
        f"by_{name}": {
            name: list(found),
            **{each: [run.outputs[each] for run in found.values()] for each in given.outputs},
        }
        for name, found in runs.items()
    }
    return {"inputs": given.inputs, "outputs": given.outputs, "warnings": notes, **columns, "page": page.write(path)}


def _shown(result: Result, name: str, end: str = "") -> float:
    _, _, factor, offset, _ = _SHOWN[name]
    return result.outputs[name + end] * factor + offset


def _number(result: Result, name: str, end: str = "") -> str:
    return f"{_shown(result, name, end):.{_SHOWN[name][-1]}f}"


def _chart(sweep: _Sweep, runs: Mapping[float, Result], name: str) -> Chart:
    x = np.array(list(runs)) * sweep.factor
    value, lower, upper = ([_shown(run, name, end) for run in runs.values()] for end in ("", "_lower", "_upper"))
    chart = Chart(_SHOWN[name][0], sweep.axis, _SHOWN[name][1]).band(x, lower, upper).line(x, value, colour=BLUE)
    return chart.mark(sweep.given * sweep.factor, _shown(runs[sweep.given], name), "as given")


def _list_warnings(page: Page, sweep: _Sweep, runs: Mapping[float, Result], given: Result) -> None:
    rows = [
        [f"{value * sweep.factor:g}", warning]
        for value, run in runs.items()
        for warning in run.warnings
        if warning not in given.warnings
    ]
    if rows:
        page.table([sweep.axis, "Warning"], rows, folded=f"Warnings for these charts ({len(rows)})")
