"""A part's surrogate: training it, finding it, and asking it about designs."""

from pathlib import Path

from ._table_training import train_table as train_table
from ._training import train_runs as train_runs
from .store import MODEL_FILE as MODEL_FILE
from .store import load_model as load_model
from .store import part_of as part_of
from .store import shipped_folder


class _ShippedFolders:
    """Keeps ``SHIPPED / part`` working, now that each part holds its shipped files in its own folder."""

    def __truediv__(self, path: str) -> Path:
        part, *inside = Path(path).parts
        return shipped_folder(part).joinpath(*inside)


SHIPPED = _ShippedFolders()
