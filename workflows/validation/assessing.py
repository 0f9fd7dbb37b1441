"""Setting hand methods beside runs or measurements that exist already. Nothing is solved here."""

from __future__ import annotations

import math
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial

from ..core.component import Component
from ..core.options import MESH_FIDELITIES
from ..core.registry import get_part
from ..core.result import Result
from .band import Band, design_key, grid_share, iteration_share, model_share
from .comparison import Comparison, Comparisons, Run
from .findings import Finding, Validation, find
from .user_correlation import own_correlation

Own = str | Callable[..., float] | Comparison
"""A user's correlation: a formula, a function, or a whole `Comparison`."""


def declared(part: Component, correlations: Iterable[Own] = ()) -> Comparisons:
    """The part's comparisons, and the user's after them. A part that declares none has its hand calculation."""
    given = part.comparisons() if part.comparisons else _by_hand(part, part.main_outputs)
    own = [entry if isinstance(entry, Comparison) else own_correlation(part, entry) for entry in correlations]
    return replace(given if isinstance(given, Comparisons) else Comparisons([]), entries=[*given, *own])


def _by_hand(part: Component, outputs: Iterable[str]) -> list[Comparison]:
    return [Comparison.from_hand("Hand calculation", part, output) for output in outputs] if part.hand else []


def as_run(result: Result) -> Run:
    return {**result.outputs, **result.inputs}


def split_runs(
    part: Component, comparisons: Comparisons, results: Iterable[Result], fidelity: str | None = None
) -> tuple[list[Result], list[Result]]:
    """The runs to judge by, and those that can only measure the band. Either may have failed.

    The former are those of one mesh and one choice of models: by default, the most used.
    """
    ranked = sorted((run for run in results if run.fidelity != "hand"), key=lambda run: run.good)
    unique = list({(design_key(run.inputs), run.fidelity): run for run in ranked}.values())
    meshes = Counter(run.fidelity for run in unique if run.good)
    if fidelity is None:
        fidelity = max(meshes, key=lambda name: (meshes[name], ("", *MESH_FIDELITIES).index(name)), default="")
    elif meshes and fidelity not in meshes:
        raise ValueError(f"fidelity: no good run is {fidelity}; leave it out, or give {' or '.join(meshes)}")

    def models(run: Result) -> tuple[object, ...]:
        return tuple(run.inputs[name] for name in comparisons.switches)

    on_mesh = [run for run in unique if run.fidelity == fidelity]
    used = Counter(map(models, on_mesh))
    default = tuple(comparisons.choices(part)[0].values())
    usual = max(used, key=lambda choice: (used[choice], choice == default), default=())
    main = [run for run in on_mesh if models(run) == usual]
    chosen = set(map(id, main))
    return main, [run for run in unique if id(run) not in chosen]


def assess(
    part: str | Component,
    results: Iterable[Result],
    *,
    correlations: Iterable[Own] = (),
    fidelity: str | None = None,
    band: float | None = None,
) -> Validation:
    """The part's hand methods, and the user's `correlations`, against CFD runs.

    Runs of one design on several meshes or with several models measure the band; `band` replaces it.
    """
    component = get_part(part)
    comparisons = declared(component, correlations)
    main, others = split_runs(component, comparisons, results, fidelity)
    good, probes = ([run for run in runs if run.good] for runs in (main, others))
    choices = comparisons.choices(component)
    rivals = [run for run in probes if any(choice.items() <= run.inputs.items() for choice in choices)]

    def measured_band(comparison: Comparison, used: Sequence[Result]) -> Band:
        if band is not None:
            return Band.of(given=band)
        observe = partial(_relative, comparison)
        shares = {"grid": grid_share(used, probes, observe), "iteration": iteration_share(used)}
        modelled = [run for run in used if comparisons.modelled(as_run(run))]
        if comparisons.models and modelled:
            shares["model"] = model_share(modelled, rivals, observe, comparisons.switches)
        return Band.of(**shares)

    findings, notes = _findings(component, comparisons, good, [as_run(run) for run in good], measured_band)
    if assumed := [name for name in ("grid", "model") if any(name in entry.band.assumed for entry in findings)]:
        notes.append(
            f"the {' and '.join(assumed)} uncertainty is assumed, not measured, for some or all methods; "
            "`boilerlab validate` with --study and --probes 1 measures it"
        )
    if len(good) < len(main):
        causes = Counter(run.status for run in main if not run.good)
        notes.append(f"failed runs are left out: {', '.join(f'{count} {cause}' for cause, count in causes.items())}")
    probed = {design_key(run.inputs, comparisons.switches) for run in good}
    for run in others:
        if not run.good and design_key(run.inputs, comparisons.switches) in probed:
            which = ", ".join([run.fidelity, *(str(run.inputs[name]) for name in comparisons.switches)])
            notes.append(f"the band may be too narrow: it lacks a run ({which}) that ended as {run.status}")
    return Validation(
        part=component.name,
        reference="CFD",
        fidelity=main[0].fidelity if main else "",
        runs=len(good),
        failed=len(main) - len(good),
        findings=findings,
        warnings=notes,
    )


def assess_measurements(
    part: Component, rows: Sequence[Result], correlations: Iterable[Own], band: float | None
) -> Validation:
    """A group that was not measured, such as Re, is taken from the hand calculation of the row's design."""
    good = [row for row in rows if row.good]
    with _silence():
        calculated = [_hand_outputs(part, row) for row in good]
    comparisons = list(declared(part, correlations))
    groups = {entry.output for entry in declared(part)} | {"reynolds", "prandtl"}
    measured = dict.fromkeys(
        name for row, hand in zip(good, calculated, strict=True) for name in row.outputs if name in hand
    )
    comparisons += _by_hand(part, [name for name in measured if name not in groups])
    runs = [{**hand, **as_run(row)} for row, hand in zip(good, calculated, strict=True)]
    findings, notes = _findings(part, comparisons, good, runs, lambda comparison, used: Band.of(measurement=band))
    if band is None:
        notes.append("the measurements' uncertainty is assumed; give it with --band")
    return Validation(
        part=part.name,
        reference="measurements",
        fidelity="",
        runs=len(good),
        failed=len(rows) - len(good),
        findings=findings,
        warnings=notes,
    )


def _hand_outputs(part: Component, row: Result) -> Mapping[str, float]:
    with suppress(ValueError):
        return part.hand(row.inputs).outputs if part.hand else {}
    return {}


@contextmanager
def _silence() -> Iterator[None]:
    """Ranges are part of the verdict, so crossing one is no cause for a warning."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def _observed(comparison: Comparison, run: Run) -> float:
    """NaN for zero, against which no error is relative."""
    return float(comparison.observe(run) if comparison.observe else run[comparison.output]) or math.nan


def _relative(comparison: Comparison, result: Result) -> float:
    """The run's value over the method's, or NaN. What the method takes from the run then cancels out of the band."""
    run = as_run(result)
    with suppress(KeyError, ValueError, ArithmeticError):
        return _observed(comparison, run) / float(comparison.predict(run))
    return math.nan


def _findings(
    part: Component,
    comparisons: Iterable[Comparison],
    results: Sequence[Result],
    runs: Sequence[Run],
    band: Callable[[Comparison, Sequence[Result]], Band],
) -> tuple[list[Finding], list[str]]:
    findings, notes = [], []
    for comparison in comparisons:
        pairs: dict[int, tuple[float, float]] = {}
        faults: Counter[str] = Counter()
        with _silence():
            for at, (result, run) in enumerate(zip(results, runs, strict=True)):
                try:
                    if comparison.output in result.outputs and comparison.applies(run):
                        pair = _observed(comparison, run), float(comparison.predict(run))
                        if not all(map(math.isfinite, pair)):
                            raise ValueError("there is no finite error to take")
                        pairs[at] = pair
                except KeyError as missing:
                    faults[f"it needs {missing.args[0]}"] += 1
                except (ValueError, ArithmeticError) as error:
                    faults[str(error)] += 1
            if pairs:
                width = band(comparison, [results[at] for at in pairs])
                findings.append(find(part, comparison, [runs[at] for at in pairs], list(pairs.values()), width))
        for fault, count in list(faults.items())[:1]:
            notes.append(f"{comparison.name} leaves out {faults.total()} run(s); in {count}, {fault}")
        if results and not pairs and not faults and comparison.source == "your own":
            notes.append(f"{comparison.name} was not judged: no run gives {comparison.output}")
    return findings, notes
