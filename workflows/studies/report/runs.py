"""The runs themselves: those that failed and why, their warnings, and the table."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import numpy as np
from scipy.stats import mannwhitneyu

from ...batch.store import PRODUCTS, REPORT
from ...reports.chart import BLUE, GREY, RED, Chart
from ...reports.page import Cell, Page
from ...reports.quantity import percent
from ...reports.wording import clipped, counted, duration, kind_of, listed
from .convergence import has_history, history_chart
from .digest import Digest

_MOST_FAILURES, _MOST_ROWS, _MOST_WARNINGS = 20, 200, 10
_DESIGNS = {"sobol": "a Sobol sequence", "random": "a random sample", "grid": "a grid", "table": "your table"}
_REMEDIES = {
    "unsettled": "The outputs still moved. Under `[solver]`, raise `max_iterations` or, if they swing, `tolerance`.",
    "oscillating": "The outputs keep swinging, so the flow may be unsteady; a steady solver cannot settle it.",
    "unbalanced": "Mass or energy did not balance. Try a smaller `tolerance` under `[solver]`, or a finer mesh.",
    "unphysical": "The run settled on a false solution.",
    "diverged": "The solution blew up. Read the log, and try a finer mesh or narrower ranges.",
    "hung": "The solver showed no progress. On a busy machine, raise `timeout` under `[solver]`.",
    "crashed": "The calculation stopped with an error. Once it is corrected, run the study with `--retry-failed`.",
    "mesh failed": "No mesh could be made. Look for a very narrow gap in these designs.",
    "abandoned": "It took far longer than the others, so the adaptive search left such designs to a coarser mesh.",
    "invalid": "The part does not accept these values together.",
    "lost": "The machine ended the run. Run the study again to repeat it.",
}


def add_failures(page: Page, digest: Digest) -> None:
    failed = [(number, run) for number, run in digest.numbered if not run.good]
    page.section("Failed runs")
    if not failed:
        return
    statuses = Counter(run.status for _, run in failed).most_common()
    page.table(
        ["Status", "Runs", "Meaning"], [[Cell(name, "bad"), count, _REMEDIES.get(name, "")] for name, count in statuses]
    )
    charts = list(_where(page, digest)) if digest.good else []
    charts += [
        history_chart(digest, run, f"The outputs of run {number}, {run.status}")
        for number, run in [entry for entry in failed if has_history(entry[1])][:2]
    ]
    page.charts(charts)
    seen: Counter[str] = Counter()
    turns = []  # one of each cause comes before a second of any
    for number, run in failed:
        seen[kind_of(run.reason)] += 1
        turns.append((seen[kind_of(run.reason)], number, run))
    shown = sorted(sorted(turns)[:_MOST_FAILURES], key=lambda turn: turn[1])
    page.table(
        ["Run", "Status", "Cause and design"],
        [
            [number, run.status, Cell(clipped(run.reason), detail=digest.describe(run.inputs))]
            for _, number, run in shown
        ],
        caption=f"{len(shown)} of {len(failed):,}; results.csv has them all." if len(shown) < len(failed) else "",
    )


def _where(page: Page, digest: Digest) -> Iterator[Chart]:
    """Say which input, if any, separates the failed runs from the good ones. Yield a map over the first two."""
    good = np.array([run.good for run in digest.runs])
    numeric = [name for name in digest.inputs if digest.part.parameter(name).numeric]
    values = {name: np.array([run.inputs[name] for run in digest.runs], dtype=float) for name in numeric}
    chance = {name: mannwhitneyu(each[~good], each[good], method="asymptotic").pvalue for name, each in values.items()}
    names = sorted(numeric, key=lambda name: np.nan_to_num(chance[name], nan=1))
    if not names:
        return
    across, x = digest.quantity(names[0]), values[names[0]]
    if chance[names[0]] * len(names) < 0.05:
        end = "high" if np.median(x[~good]) > np.median(x[good]) else "low"
        page.text(f"The failures gather at {end} {across.words}: {across.span(x[~good].min(), x[~good].max())}.")
    if len(names) > 1:
        up, y = digest.quantity(names[1]), values[names[1]]
        chart = Chart("Where runs failed", across.label, up.label).points(
            across(x[good]), up(y[good]), "good", colour=GREY
        )
        yield chart.points(across(x[~good]), up(y[~good]), "failed", colour=RED, marker="x", size=6)


def add_runs(page: Page, digest: Digest) -> None:
    study = digest.study
    page.section("Runs")
    chosen = "an adaptive search" if digest.spec.adaptive else _DESIGNS[digest.spec.design]
    cost = duration(sum(run.cpu_seconds for run in study.results))
    files = [name for name in PRODUCTS if name != REPORT and (study.folder / name).exists()]
    page.text(
        f"{counted(len(digest.runs), 'design')} from {chosen} took {cost} of CPU time."
        + (f" The study's folder holds {listed(files)}, in SI units with temperatures in kelvin." if files else "")
    )
    if study.adaptive:
        _add_search(page, digest)
    page.table(["Good runs", "Warning, as the first of them gave it"], digest.warnings[:_MOST_WARNINGS])
    _add_table(page, digest)


def _add_table(page: Page, digest: Digest) -> None:
    quantities = [digest.quantity(name) for name in (*digest.dimensions, *digest.outputs)]
    labels = list(digest.spec.table.labels) if digest.spec.table else []
    rows = []
    for number, run in digest.numbered[:_MOST_ROWS]:
        values = run.inputs | (run.outputs if run.good else {})
        own = [digest.study.table[name].iloc[number - 1] for name in labels]
        rows.append([number, *own, *(each.number(values.get(each.name)) for each in quantities), run.status])
    folded = "The table of runs" if len(rows) == len(digest.runs) else f"The first {len(rows)} runs"
    header = ["Run", *labels, *(quantity.label for quantity in quantities), "Status"]
    page.table(header, rows, folded=folded if len(rows) > 12 else "")


def _add_search(page: Page, digest: Digest) -> None:
    summary = digest.study.adaptive or {}
    runs = Counter(run.fidelity for run in digest.study.results)
    page.text(
        f"{summary['reason']}; it made {listed(f'{count:,} {name}' for name, count in runs.items())} runs.",
        lead="The search stopped:",
    )
    steps = [step for step in summary["history"] if step["error"]]
    if len(steps) > 1:
        seconds, errors = [step["cpu_seconds"] for step in steps], [100 * step["error"] for step in steps]
        chart = Chart("The model's error as runs were added", "CPU time, s", "Cross-validated error, %", log_y=True)
        chart.line(seconds, errors, colour=BLUE).points(seconds, errors, colour=BLUE)
        page.charts([chart.level(100 * summary["target_error"], f"target, {percent(summary['target_error'])}")])
