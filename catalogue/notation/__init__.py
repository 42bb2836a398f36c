"""Reading and writing rhythms as people write them. Input is parsed, and never evaluated.

One rule holds throughout: every token of the input is used, or is known to carry no rhythm (a
comment, a title, an import, a column or key of another name), or the input is refused.

A text goes through four steps:

1. `files` tells the kind of a file and hands it to a parser: one of its own, or `scripts`, `lisp`
   or `assignments`, which all go through `python`. Every parser gives plain `data`.
2. `records` finds the rhythms in that data, going by their `names`.
3. `scopes` joins each rhythm to its period and its partner.
4. `reader` has `forms` read each side, as one of the `lists`, `boxes` or `expressions`.
"""

from .files import read_rhythm_file
from .forms import looks_like_label
from .names import Kind
from .reader import Reading, read_canon, read_pulses, read_rhythm, read_sketch
from .writers import as_boxes, as_intervals, as_onsets, as_polynomial

__all__ = [
    "Kind",
    "Reading",
    "as_boxes",
    "as_intervals",
    "as_onsets",
    "as_polynomial",
    "looks_like_label",
    "read_canon",
    "read_pulses",
    "read_rhythm",
    "read_rhythm_file",
    "read_sketch",
]
