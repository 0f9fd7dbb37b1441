"""Hand correlations against CFD or measurements."""

from .assessing import assess
from .comparison import Comparison, Comparisons
from .findings import Finding, Validation
from .run_tables import write_runs
from .user_correlation import own_correlation
from .validating import validate

__all__ = ["Comparison", "Comparisons", "Finding", "Validation", "assess", "own_correlation", "validate", "write_runs"]
