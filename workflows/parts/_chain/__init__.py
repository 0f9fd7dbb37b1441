"""Joining parts into a larger part. See docs/chains.md."""

from .building import chain
from .stage import Reading, Stage

__all__ = ["Reading", "Stage", "chain"]
