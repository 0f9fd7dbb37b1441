"""A model as a workbook of live formulas, without macros. The first sheet is all that its user needs."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from .description import Description, printable
from .program import Program, translated

_FUNCTIONS = {"exp": "EXP", "log": "LN", "sqrt": "SQRT", "abs": "ABS", "min": "MIN", "max": "MAX"}
_BOLD, _ENTRY = Font(bold=True), PatternFill("solid", fgColor="FFF7D6")


def write_workbook(program: Program, about: Description, path: Path) -> None:
    book = Workbook()
    front, steps, tables, levels = book.active, *(book.create_sheet(name) for name in ("Steps", "Tables", "Levels"))
    front.title = "Model"
    _texts(front, ["Surrogate model"], Font(bold=True, size=14))
    _texts(front, ["Change the yellow cells. The other sheets do the calculation."])
    _texts(front, [""])
    places = _FUNCTIONS | _inputs(front, levels, about)
    _steps(steps, tables, program, places)

    _texts(front, [""])
    _texts(front, ["Output", "Value", "Unit", "rms error", "Mean error", "Added by export"], _BOLD)
    for each in about.outputs:
        row = _texts(front, [each.name, "", each.unit])
        values = (f"={places[program.outputs[each.name]]}", each.rms_error, each.relative_error, each.added_error)
        for column, value, style in zip("BDEF", values, ("General", "General", "0.00%", "0.00%"), strict=True):
            front[f"{column}{row}"] = float(f"{value:.3g}") if column == "D" else value
            front[f"{column}{row}"].number_format = style
    flag = f"B{_texts(front, ['in_range'])}"
    filled = f"COUNTA(B5:B{4 + len(about.inputs)})={len(about.inputs)}"
    front[flag] = f"=AND({filled},{places[program.in_range]}>0.5)"
    front.conditional_formatting.add(flag, FormulaRule([f"NOT({flag})"], fill=PatternFill("solid", bgColor="F8B4B4")))
    _texts(front, [""])
    for note in about.notes:
        row = _texts(front, [note])
        front.merge_cells(f"A{row}:F{row}")
        front[f"A{row}"].alignment = Alignment(wrap_text=True, vertical="top")
        front.row_dimensions[row].height = 15 * (1 + len(note) // 90)
    for column, width in zip("ABCDEF", (28, 14, 12, 12, 12, 16), strict=True):
        front.column_dimensions[column].width = width
    front.sheet_properties.pageSetUpPr.fitToPage = True
    book.calculation.fullCalcOnLoad = True
    book.save(path)


def _texts(sheet: Any, texts: list[str], font: Font | None = None) -> int:
    """Add a row, and return its number. A user's text stays text, even if it begins with an equals sign."""
    sheet.append([printable(text) or None for text in texts])
    row = int(sheet._current_row)
    for column, text in enumerate(texts, start=1):
        cell = sheet.cell(row, column)
        cell.data_type = "s" if text else "n"
        cell.font = font or Font()
    return row


def _inputs(front: Any, levels: Any, about: Description) -> dict[str, str]:
    """Returns what stands for each input in a formula."""
    _texts(front, ["Input", "Value", "Unit", "From", "To"], _BOLD)
    places = {}
    for at, each in enumerate(about.inputs):
        row = _texts(front, [each.name, each.levels[int(each.start)] if each.levels else "", each.unit])
        front[f"B{row}"].fill, places[f"x{at}"] = _ENTRY, f"Model!$B${row}"
        if each.levels:
            line = _texts(levels, list(each.levels))
            choices = f"Levels!$A${line}:${get_column_letter(len(each.levels))}${line}"
            # MATCH would take a star in a name for a wildcard.
            places[f"x{at}"] = f'(SUMPRODUCT(({choices}=Model!$B${row}&"")*COLUMN({choices}))-1)'
            front.add_data_validation(
                DataValidation(type="list", formula1=choices, sqref=f"B{row}", showErrorMessage=True)
            )
        else:
            front[f"B{row}"], front[f"D{row}"], front[f"E{row}"] = each.start, each.low, each.high
    return places


def _steps(steps: Any, tables: Any, program: Program, places: dict[str, str]) -> None:
    """Each step takes a cell, which is added to `places`. Each table takes some rows, with two columns of formulas."""
    row = 0
    for at, step in enumerate(program.steps, start=1):
        formula = translated(step.expression, places)
        if step.table is not None:
            first = row + 1
            for row, values in enumerate(step.table.tolist(), start=first):
                own = {f"c{column}": f"{get_column_letter(column + 3)}{row}" for column in range(len(values))} | {
                    "s": f"B{row}"
                }
                tables.append(
                    [
                        *(f"={translated(text, own, places.__getitem__)}" for text in (step.expression, step.distance)),
                        *values,
                    ]
                )
            formula = f"{'MIN' if step.least else 'SUM'}(Tables!A{first}:A{row})"
        steps.append([f"={formula}"])
        places[step.name] = f"Steps!$A${at}"
