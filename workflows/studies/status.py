"""How far a study has come, and why runs failed. It may be read while the study runs."""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import Any

from ..batch.folder_lock import is_running
from ..batch.store import MODEL, PRODUCTS, RECORD, damaged
from ..core.parameters import fold
from .study import read_study_record


def study_status(folder: str | Path) -> dict[str, Any]:
    """Count a study's runs, and list each failed run with its varied inputs and its reason.

    ``finished`` is true only when every run has ended and the model and the report, if wanted, are written.
    """
    folder = Path(folder)
    record = read_study_record(folder)
    spec, runs = record["spec"], record["runs"]
    try:
        varied = set(map(fold, spec.get("vary") or spec["table"][0]))
    except (LookupError, TypeError, AttributeError):
        raise ValueError(damaged(folder / RECORD)) from None
    finished = [(row, runs[key]) for row, key in enumerate(record["keys"], start=1) if key in runs]
    failures = [
        {
            "design": row,
            "inputs": {name: value for name, value in run.inputs.items() if fold(name) in varied},
            "fidelity": run.fidelity,
            "status": run.status,
            "reason": run.reason,
        }
        for row, run in finished
        if not run.good
    ]
    # Earlier versions did not record that the products were written.
    made = (folder / MODEL).exists() or spec.get("stop_after") == "table" or bool(record["warnings"])
    return {
        "part": spec["part"],
        "folder": str(folder),
        "running": is_running(folder),
        "finished": bool(record.get("finished", made)) and len(finished) == len(record["keys"]),
        "designs": len(record["keys"]),
        "converged": len(finished) - len(failures),
        "failed": len(failures),
        "pending": len(record["keys"]) - len(finished),
        "statuses": dict(Counter(run.status for _, run in finished)),
        "cpu_seconds": sum(run.cpu_seconds for run in runs.values()),
        "failures": failures,
        "files": [str(folder / name) for name in PRODUCTS if (folder / name).exists()],
        "warnings": record["warnings"],
    }
