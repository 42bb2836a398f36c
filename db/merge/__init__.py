"""Uniting catalogues that were built apart. A source gives rows, never verdicts."""

from .sources import check_sources
from .union import Merger, merge

__all__ = ["Merger", "check_sources", "merge"]
