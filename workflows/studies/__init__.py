"""Design studies: planning, running, storing and resuming them."""

from ..batch.execution import Execution
from ..batch.runner import Runner, run_designs
from ..batch.sampling import sample_designs
from ..batch.space import Levels, Range
from .exported_cases import collect_study, export_study
from .spec import Adaptive, StudySpec
from .status import study_status
from .study import Study, open_study
from .study_file import load_spec
from .template import study_template
from .whole_study import run_study

__all__ = [
    "Adaptive",
    "Execution",
    "Levels",
    "Range",
    "Runner",
    "Study",
    "StudySpec",
    "collect_study",
    "export_study",
    "load_spec",
    "open_study",
    "run_designs",
    "run_study",
    "sample_designs",
    "study_status",
    "study_template",
]
