"""Telling failed runs from good ones: by a status column, or by a number such as -999 that stands for no result."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from .cells import lines_in_words
from .text import fold

_STATUS = re.compile(r"(?:(?:run|solver|solution|case|job|update|sim|simulation|convergence|test)_?)?status|статус")
_PERHAPS = re.compile(r"state|outcome|result|convergence|состояние|результат")
"""These count as a status only if some row speaks of success."""
_YES_IS_GOOD = re.compile(r"(?:is_)?(?:converged|success|successful|succeeded|valid|ok)\??")
_YES_IS_BAD = re.compile(r"(?:is_)?(?:failed|diverged|crashed)\??|(?:exit|return|error)_?(?:code|status)")
_HARMLESS = re.compile(r"\b(?:no|0|without) (?:errors?|warnings?)\b|без ошибок")
_GOOD = re.compile(
    r"^(?:converged|ok|okay|good|done|success\w*|succeeded|completed?|finished|pass(?:ed)?|solved|valid|yes|true|"
    r"up to date|ок|да|готово?|успешно|сош[её]лся|сошлось|норма)\b|^[✓✔]"
)
_BAD = re.compile(
    r"\b(?:not|non|no|nok|bad|false|fail\w*|errors?|diverg\w*|crash\w*|abort\w*|abandoned|cancel\w*|kill\w*|hung|"
    r"time ?out|timed out|un(?:settled|balanced|physical|converged|readable|finished|stable|successful)|oscillating|"
    r"nonconverged|invalid|incomplete|interrupted|stopped|stalled|rejected|skipped|pending|queued|"
    r"max\w* iter\w*|out of \w+|не|нет|ошибк\w*|сбой|разош\w+|расход\w+ся|прерван\w*|брак)\b|^[✗✘]"
)
_MARKS = (-1, -9, -99, -999, -999.25, -999.9, -9999, -99999, -999999, -32768, 999, 9999, 99999, 999999)
_HUGE = re.compile(r"-?(?:1|9\.99+|3\.40*\d*|1\.797\d*)e\+(?:[2-9]\d|\d{3}|1[05])")


def status_headers(headers: Iterable[str], used: Collection[str] = ()) -> list[str]:
    """The columns that may say whether a run succeeded. One that is `used` as an input or output says nothing."""
    kinds = (_STATUS, _PERHAPS, _YES_IS_GOOD, _YES_IS_BAD)
    return [name for name in headers if name not in used and any(kind.fullmatch(fold(name)) for kind in kinds)]


def _verdict(header: str, cell: str) -> bool | None:
    text = fold(cell).replace("_", " ")
    number = float(text) if re.fullmatch(r"\d+(?:\.0*)?", text) else None
    if _YES_IS_BAD.fullmatch(fold(header)):
        answers = {"yes": False, "true": False, "no": True, "false": True, "": True}
        return number == 0 if number is not None else answers.get(text)
    if _YES_IS_GOOD.fullmatch(fold(header)) and (number is not None or text in ("y", "n")):
        return bool(number) or text == "y"
    rest = _HARMLESS.sub("", text)
    return False if _BAD.search(rest) else True if _GOOD.search(text) or rest != text else None


def succeeded(header: str, cells: Sequence[str], notes: list[str]) -> np.ndarray:
    """Which rows one status column allows.

    Where some rows say that they succeeded, only those count. Where good rows are left blank, only blank ones do.
    """
    verdicts = {cell: _verdict(header, cell) for cell in dict.fromkeys(cells)}
    said = set(verdicts.values())
    if True in said:
        allowed = {cell for cell, verdict in verdicts.items() if verdict}
    elif _PERHAPS.fullmatch(fold(header)):
        allowed = set(verdicts)
    elif False in said and "" in verdicts:
        allowed = {""}
    else:
        allowed = {cell for cell, verdict in verdicts.items() if verdict is None}
        if (unknown := sorted(allowed - {""})) and _STATUS.fullmatch(fold(header)):
            listed = ", ".join(repr(cell[:30]) for cell in unknown[:5])
            notes.append(f"cannot tell whether the {header} {listed} means success, so those rows were used")
    return np.array([cell in allowed for cell in cells], dtype=bool)


def without_failure_marks(name: str, values: np.ndarray, lines: Sequence[int], notes: list[str]) -> np.ndarray:
    """`values` with NaN in place of a customary mark of failure, if that lies far from all the other values."""
    distinct = np.unique(values[np.isfinite(values)]).tolist()
    for mark in (*distinct[:2], *distinct[:-3:-1]) if len(distinct) > 3 else ():
        huge = bool(_HUGE.fullmatch(np.format_float_scientific(mark, trim="-")))
        marked = values == mark
        others = np.unique(values[np.isfinite(values) & ~marked])
        if not (huge or mark == 0 or mark in _MARKS) or not marked.any() or len(others) < 3:
            continue
        gap = max(others[0] - mark, mark - others[-1])
        if mark <= 0 < others[0] and gap > 3 * np.median(np.diff(others)):
            contrast = "while all others are positive"
        elif abs(mark) > 1 and gap > 5 * np.ptp(others) and abs(mark) > 5 * np.abs(others).max():
            contrast = "far from all others"
        else:
            continue
        count, where = int(marked.sum()), lines_in_words(np.asarray(lines)[marked].tolist())
        finding = f"{name}: {count} {'rows hold' if count > 1 else 'row holds'} exactly {mark:g} {contrast}"
        if mark != 0 and (count > 1 or mark != -1):
            notes.append(f"{finding}, a likely mark of failed runs; those values were left out ({where})")
            values = np.where(marked, np.nan, values)
        elif count > 1 or mark == -1:
            notes.append(f"{finding}; if that marks a failed run, clear it ({where})")
    return values
