"""What is known of the errors of a part's CFD: from its grid, from its physical models, and from taking it as steady.

Each error is a ratio: the value without that error, over the value with it. The ratios come from pairs of runs that
differ in one thing. Pairs of other designs ship with a part, or with its stand-in, in ``probes.csv``.
"""

from __future__ import annotations

import csv
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from ..core._intervals import half_width, is_diagnostic, is_end
from ..core.component import Component
from ..core.options import EXTRAPOLATED, MESH_FIDELITIES
from ..core.parameters import Design
from ..core.registry import get_part, part_names
from ..core.result import Result
from ..single.hand import hand
from .store import shipped_folder

GRID, MODELS, UNSTEADINESS = "grid", "physical models", "unsteadiness"
PROBES = "probes.csv"


@dataclass(frozen=True)
class Span:
    """For one design: by each output's name, the least and the greatest ratio that is credible."""

    low: dict[str, float] = field(default_factory=dict)
    high: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Evidence:
    spans: list[Span]
    """One for each design on which the error was measured."""
    own: bool = False
    """Whether that is the very design in question."""

    def ends(self, name: str) -> tuple[float, float] | None:
        """The extremes over all designs, as fractions of the output. None if it was not measured."""
        known = [span for span in self.spans if name in span.low]
        return (
            (min(span.low[name] for span in known) - 1, max(span.high[name] for span in known) - 1) if known else None
        )

    @property
    def where(self) -> str:
        count = len(self.spans)
        return "on this design" if self.own else f"on {count} other design{'s' * (count != 1)}"


def rival_models(part: Component) -> list[dict[str, Any]]:
    """The settings of each physical model that is as credible as the default one, the default first."""
    declared = part.comparisons() if part.comparisons else ()
    return list(declared.choices(part)) if getattr(declared, "models", ()) else []  # type: ignore[attr-defined]


def stored_evidence(part: Component, design: Design, fidelity: str) -> dict[str, Evidence]:
    """What the shipped runs tell of a design's errors, by source. A source that they do not cover is left out."""
    if part.name not in part_names() or fidelity == "hand":
        return {}
    found = evidence_from(part, _probes(part.name), fidelity, usual=design)
    if part.stand_in and part.hand:
        small = get_part(part.stand_in.part)
        for source, each in evidence_from(small, _probes(small.name), EXTRAPOLATED, rival_models(part), design).items():
            found.setdefault(source, carried(part, design, each))
    return found


def evidence_from(
    part: Component,
    runs: Iterable[Result],
    fidelity: str,
    models: Sequence[Mapping[str, Any]] | None = None,
    usual: Design | None = None,
) -> dict[str, Evidence]:
    """From the pairs among `runs`. The grid's error is that of the mesh `fidelity`.

    Other models are set against those of the design `usual` or, without one, against the part's default ones.
    """
    switches = {
        MODELS: {name for model in (rival_models(part) if models is None else models) for name in model},
        UNSTEADINESS: set(part.unsteady),
    }
    good = [run for run in runs if run.good]

    def is_usual(run: Result, names: Iterable[str]) -> bool:
        return all(run.inputs[name] == (usual or {}).get(name, part.parameter(name).default) for name in names)

    found: dict[str, list[Span]] = {GRID: []}
    for alike in _grouped([run for run in good if is_usual(run, set().union(*switches.values()))], (), by_mesh=False):
        if fidelity != EXTRAPOLATED and (span := _grid_span(part, {run.fidelity: run for run in alike}, fidelity)):
            found[GRID].append(span)
    for source, names in switches.items():
        found[source] = [
            _span([_ratios(other, base) for other in alike])
            for alike in _grouped(good, names, by_mesh=True)
            for base in [run for run in alike if is_usual(run, names)][:1]
            if not all(is_usual(run, names) for run in alike)
        ]
    return {source: Evidence(spans) for source, spans in found.items() if spans}


def carried(part: Component, design: Design, evidence: Evidence) -> Evidence:
    """A stand-in's ratios as those of the part's own outputs. The hand calculation tells how they pass over."""
    assert part.stand_in is not None
    base, spans = hand(part, design), []
    for span in evidence.spans:
        ends = [_ratios(part.stand_in.carry(base, factors), base) for factors in (span.low, span.high)]
        spans.append(_span(ends))
    return Evidence(spans, evidence.own)


def _grouped(runs: Iterable[Result], without: Iterable[str], *, by_mesh: bool) -> list[list[Result]]:
    groups, ignored = defaultdict(list), set(without)
    for run in runs:
        design = sorted(
            (name, f"{value:.6g}" if isinstance(value, float) else value)
            for name, value in run.inputs.items()
            if name not in ignored
        )
        groups[run.fidelity * by_mesh, *design].append(run)
    return list(groups.values())


def _ratios(run: Result, base: Result) -> dict[str, float]:
    names = [name for name in base.outputs if not (is_diagnostic(name) or is_end(name, base.outputs))]
    return {
        name: run.outputs[name] / base.outputs[name] for name in names if base.outputs[name] and name in run.outputs
    }


def _span(ratios: Sequence[Mapping[str, float]]) -> Span:
    values = {name: [each[name] for each in ratios] for name in ratios[0] if all(name in each for each in ratios)}
    return Span({name: min(each) for name, each in values.items()}, {name: max(each) for name, each in values.items()})


def _grid_span(part: Component, meshes: Mapping[str, Result], fidelity: str) -> Span | None:
    """From an extrapolated run or, without one, from the three meshes."""
    from ...geometry.mesh import REFINEMENT
    from ...postproc._zero_cell_size import Extrapolation

    if fidelity not in meshes:
        return None
    base = meshes[fidelity]
    if limit := meshes.get(EXTRAPOLATED):
        known = {name: (limit.outputs[name], half_width(limit.outputs, name) or 0.0) for name in _ratios(limit, base)}
    elif all(name in meshes for name in MESH_FIDELITIES):
        series = {
            name: [meshes[each].outputs.get(name, 0.0) for each in MESH_FIDELITIES] for name in _ratios(base, base)
        }
        rule = Extrapolation.observed(
            list(REFINEMENT.values()), [series[name] for name in part.main_outputs if name in series], part.orders
        )
        known = {name: (rule.value(values), rule.half_width(values)) for name, values in series.items()}
    else:
        return None
    return _span(
        [
            {name: (value + sign * half) / base.outputs[name] for name, (value, half) in known.items()}
            for sign in (-1, 1)
        ]
    )


@cache
def _probes(name: str) -> list[Result]:
    """The table is our own, so it is read without pandas, which takes longer to load than a prediction does."""
    part, path = get_part(name), shipped_folder(name) / PROBES
    if not path.is_file():
        return []
    defaults = {each.name: each.default for each in part.parameters}
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    outputs = {each.name + end for each in part.outputs for end in ("", "_lower", "_upper")} - defaults.keys()
    return [
        Result(
            {key: float(text) for key, text in row.items() if key in outputs and text},
            status=row["status"],
            fidelity=row["fidelity"],
            inputs=defaults | {key: _value(part, key, text) for key, text in row.items() if key in defaults},
        )
        for row in rows
    ]


def _value(part: Component, name: str, text: str) -> Any:
    parameter = part.parameter(name)
    return parameter.parse(float(text) if parameter.numeric else text)
