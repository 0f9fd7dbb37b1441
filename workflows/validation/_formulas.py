"""Finding a handbook correlation in a table, in a study, or in a part's shipped runs."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from openpyxl.utils import get_column_letter

from ...surrogate._regression.notation import excel, latex
from ...surrogate._regression.search import ROWS_PER_CONSTANT, Constant, Fit, search
from ...surrogate.samples import is_constant
from ...surrogate.tables._headers import split_suffix
from ...surrogate.tables._runs import training_rows
from ...surrogate.tables._table import open_table
from ...surrogate.tables.text import split_sheet
from ..batch.store import RECORD, read_study_record
from ..core.component import Component
from ..core.formula import RESERVED, parse_formula
from ..core.options import FIDELITIES
from ..core.parameters import fold, match_name
from ..core.registry import get_part, part_names
from ..core.result import Result
from ._hand_outputs import RunWithHand
from .names import spelled_out
from .sources import gather

_SYMBOLS = {"reynolds": "Re", "prandtl": "Pr", "nusselt": "Nu", "friction_factor": "f"}


@dataclass(frozen=True)
class FoundFormula:
    formula: str
    """In the syntax that `validate` reads."""
    relative_error: float
    """The cross-validated rms, as a fraction of each value or, if some are not positive, of their own rms."""
    worst_error: float
    constants: list[Constant]
    excel: str
    """With the variables in row 2, in the columns that `Formulas.cells` gives."""
    latex: str
    correlation: str
    """For a part: the formula with its range and its error, to pass to `validate`."""
    recommended: bool


@dataclass(frozen=True)
class Formulas:
    formulas: list[FoundFormula]
    """From simple to accurate."""
    ranges: list[str]
    """Of the variables of the recommended formula. Outside them, it is not known to hold."""
    cells: dict[str, str]
    units: dict[str, str]
    rows: int
    warnings: list[str]

    @property
    def best(self) -> FoundFormula:
        """The one whose gain in accuracy is worth its constants."""
        return next(each for each in self.formulas if each.recommended)


@dataclass(frozen=True)
class _Data:
    output: str
    table: pd.DataFrame
    """A column for each name in the `variables`, and for the output."""
    variables: list[str]
    """Names, or expressions of them."""
    units: dict[str, str]
    warnings: list[str]
    of_part: bool


def find_formula(
    source: str | Path,
    output: str | None = None,
    *,
    inputs: Sequence[str] = (),
    values: Mapping[str, object] | None = None,
    constants: int = 8,
    sheet: str | None = None,
) -> Formulas:
    """Find short formulas for `output`, with at most so many `constants`, in a table, a study or a part's shipped runs.

    For a table, `inputs` name its columns, and the formulas are in its units. For a part they are in SI units, `inputs`
    may be expressions and are by default its dimensionless groups, and `values` keep only the runs that have a value,
    or lie in a range ``low:high``.

    >>> rows = "".join(f"{x},{3 * x**0.5}\\n" for x in range(1, 13))
    >>> _ = Path("runs.csv").write_text("x,y\\n" + rows)
    >>> find_formula("runs.csv", "y", inputs=["x"]).best.formula
    'y = 3.0 * x^0.5'
    """
    if constants < 2:
        raise ValueError(f"constants: {constants} is out of range; give 2 or more")
    is_table = split_sheet(Path(source))[0].is_file()
    if is_table and values:
        raise ValueError("-s chooses among the runs of a study or a part; remove the unwanted rows from a table")
    data = _from_table(source, output, inputs, sheet) if is_table else _from_runs(source, output, inputs, values or {})
    columns = pd.DataFrame({text: parse_formula(text).over(data.table) for text in data.variables})
    usable = columns.notna().all(axis=1).to_numpy() & np.isfinite(data.table[data.output].to_numpy(float))
    columns, wanted = columns[usable], data.table[data.output].to_numpy(float)[usable]
    warnings = [
        *data.warnings,
        *([f"{(~usable).sum()} row(s) failed or lack a value, and are left out"] if not usable.all() else []),
    ]
    if len(columns.drop_duplicates()) < 2 * ROWS_PER_CONSTANT:
        raise ValueError(
            f"only {len(columns.drop_duplicates())} different runs give {data.output}; "
            f"a formula needs {2 * ROWS_PER_CONSTANT}"
        )
    still = [text for text in columns if is_constant(columns[text].to_numpy())]
    if len(still) == columns.shape[1] or is_constant(wanted):
        raise ValueError(
            f"{data.output if is_constant(wanted) else 'every input'} is the same in all rows, "
            "so there is no formula to find"
        )
    warnings += [f"{text} is the same in all rows, so its effect is unknown" for text in still if inputs]
    columns = columns.drop(columns=still)
    names = list(dict.fromkeys(name for text in columns for name in parse_formula(text).variables))
    cells = {name: f"{get_column_letter(at + 1)}2" for at, name in enumerate(names)}
    formulas = [
        _described(fit, data, columns, cells, data.table[usable])
        for fit in search(columns.to_numpy(), wanted, constants)
    ]
    best = next(each for each in formulas if each.recommended)
    ranges = [
        f"{_range(text, columns[text])} {data.units.get(text, '')}".rstrip()
        for text in columns
        if re.search(rf"(?<!\w){re.escape(text)}(?!\w)", best.formula.partition("=")[2])
    ]
    if best.relative_error > 0.1:
        warnings.append("no short formula fits well; narrow the range, allow more constants, or use a surrogate")
    return Formulas(
        formulas,
        ranges,
        cells,
        {name: data.units.get(name, "") for name in (data.output, *names)},
        len(wanted),
        warnings,
    )


def _range(text: str, values: pd.Series) -> str:
    """Rounded outwards, so that it holds every run."""
    low, high = (
        float(f"{end + sign * 6e-4 * abs(end) * (float(f'{end:.4g}') != end):.4g}")
        for end, sign in ((values.min(), -1), (values.max(), 1))
    )
    return f"{low:g} <= {text} <= {high:g}"


def _described(
    fit: Fit, data: _Data, columns: pd.DataFrame, cells: Mapping[str, str], table: pd.DataFrame
) -> FoundFormula:
    right = fit.text.format(*(text if text.isidentifier() else f"({text})" for text in columns))
    right = re.sub(r"\b(ln|sqrt)\(\(([^()]*)\)\)", r"\1(\2)", right)
    formula = f"{data.output} = {right}"

    def symbol(name: str) -> str:
        return name if len(name) == 1 else r"\mathrm{" + name.replace("_", r"\_") + "}"

    limits = [
        _range(name, table[name])
        for name in parse_formula(right).variables
        if not is_constant(table[name].to_numpy(float))
    ]
    correlation = (
        "; ".join([formula, *limits, f"error {min(200 * fit.relative_error, 99):.2g} %"]) if data.of_part else ""
    )
    written = excel(right, cells.__getitem__), f"{symbol(data.output)} = {latex(right, symbol)}"
    return FoundFormula(
        formula, fit.relative_error, fit.worst_error, fit.constants, *written, correlation, fit.recommended
    )


def _from_table(path: str | Path, output: str | None, inputs: Sequence[str], sheet: str | None) -> _Data:
    if not (output and inputs):
        raise ValueError("name the table's columns, as in --inputs a,b --output y")
    source = open_table(path, expect=[*inputs, output], sheet=sheet)
    rows, units = training_rows(source, inputs, [output])
    for name in inputs:
        if not pd.api.types.is_numeric_dtype(rows[name]):
            raise ValueError(f"{name} holds words, and a formula takes only numbers; make one table for each word")
    names: dict[str, str] = {}
    for name in rows:
        word = re.sub(r"\W+", "_", split_suffix(name)[0]).strip("_")
        word = word if word.isidentifier() and word not in RESERVED else f"x{len(names) + 1}"
        names[name] = f"{word}_{len(names) + 1}" if word in names.values() else word
    notes = [f"{name} is written as {word}" for name, word in names.items() if word != name]
    variables = [names[name] for name in inputs]
    return _Data(
        names[output],
        rows.rename(columns=names),
        variables,
        {names[name]: unit for name, unit in units.items()},
        [*source.notes, *notes],
        False,
    )


def _from_runs(source: str | Path, output: str | None, inputs: Sequence[str], values: Mapping[str, object]) -> _Data:
    part, runs = _runs(source)
    known = [*(each.name for each in part.parameters if each.numeric), *(each.name for each in part.outputs)]

    def spelt(word: str) -> str:
        return match_name(spelled_out(word, known), known, f"{part.name} variable")

    def short(text: str) -> str:
        """With the part's own names, and Re for reynolds."""
        names = {word: _SYMBOLS.get(spelt(word), spelt(word)) for word in parse_formula(text).variables}
        return re.sub(r"(?<![\w.])[^\W\d]\w*", lambda found: names.get(found[0], found[0]), text.strip())

    target = spelt(output or next(iter(part.main_outputs), known[-1]))
    runs, notes = _alike(part, [run for run in runs if run.good and target in run.outputs], values)
    dimensionless = not part.units[target] and part.variables
    varied = [
        each.name for each in part.parameters if each.numeric and len({run.inputs[each.name] for run in runs}) > 1
    ]
    variables = [short(text) for text in inputs or (part.variables if dimensionless else varied)]
    names = {word for text in variables for word in parse_formula(text).variables}
    if short(target) in names:
        raise ValueError(f"{target} is the output; leave it out of --inputs")
    rows = [RunWithHand(part, run) for run in runs]
    try:
        table = pd.DataFrame(
            {word: [row[spelt(word)] for row in rows] for word in (*names, short(target))}, dtype=float
        )
    except KeyError as missing:
        raise ValueError(f"neither the runs nor the hand method give {missing.args[0]}; leave it out") from None
    return _Data(short(target), table, variables, {word: part.units[spelt(word)] for word in table}, notes, True)


def _runs(source: str | Path) -> tuple[Component, list[Result]]:
    if (Path(source) / RECORD).is_file():
        name = read_study_record(Path(source))["spec"]["part"]
        if name not in part_names():
            raise ValueError(f"{name} is not an installed part; give the table {Path(source) / 'results.csv'} instead")
    elif fold(str(source)) in map(fold, part_names()):
        name = source = get_part(str(source)).name
    else:
        raise ValueError(f"{source} holds no runs; name a table, a study's folder, or a part that ships with runs")
    return get_part(name), gather(get_part(name), [source], {})[0]


def _alike(part: Component, runs: list[Result], values: Mapping[str, object]) -> tuple[list[Result], list[str]]:
    """The runs within `values` that share the most used mesh and the most used choice of each switch."""
    for name, raw in values.items():
        parameter = part.parameter(name)
        low, high = parameter.parse_range(raw) if parameter.numeric and ":" in str(raw) else [parameter.parse(raw)] * 2
        runs = [run for run in runs if low <= run.inputs[parameter.name] <= high]
    if not runs:
        raise ValueError(f"no good run of {part.name} gives this output{' within these settings' if values else ''}")
    switches, notes = [each.name for each in part.parameters if each.choices or isinstance(each.default, bool)], []
    for name in ("fidelity", *switches):
        given = [run.fidelity if name == "fidelity" else run.inputs[name] for run in runs]
        counts = Counter(given)
        usual = max(counts, key=lambda each: (counts[each], FIDELITIES.index(each) if each in FIDELITIES else 0))
        if name != "fidelity" and len(counts) > 1:
            notes.append(
                f"{len(runs) - counts[usual]} run(s) whose {name} is not {str(usual).lower()} are left out; "
                "-s chooses others"
            )
        runs = [run for run, each in zip(runs, given, strict=True) if each == usual]
    return list({tuple(run.inputs.values()): run for run in runs}.values()), notes
