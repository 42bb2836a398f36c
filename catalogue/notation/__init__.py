"""Reading and writing rhythms as people write them. Input is parsed, and never evaluated."""

from .files import read_rhythm_file
from .reader import Reading, looks_like_label, read_rhythm
from .writers import as_boxes, as_intervals, as_onsets, as_polynomial

__all__ = [
    "Reading",
    "as_boxes",
    "as_intervals",
    "as_onsets",
    "as_polynomial",
    "looks_like_label",
    "read_rhythm",
    "read_rhythm_file",
]
