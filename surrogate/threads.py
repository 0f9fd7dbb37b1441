"""Linear algebra on one thread.

Matrices this small only lose by threads, and badly beside a running study, where each thread spins while it waits for
another that has no core.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import scipy.linalg  # noqa: F401  (it brings a BLAS of its own, which the controller has to find)
from threadpoolctl import ThreadpoolController

_controller = cache(ThreadpoolController)  # finding the libraries takes longer than a prediction


@contextmanager
def one_thread() -> Iterator[None]:
    """For a ``with`` block, or as a decorator."""
    with _controller().limit(limits=1, user_api="blas"):
        yield
