"""Writing a rhythm in the notations that `read_rhythm` reads."""

from ..rhythm import Rhythm
from ..wording import braces, parentheses


def as_onsets(rhythm: Rhythm) -> str:
    """The set, as a paper prints it.

    >>> as_onsets(Rhythm(9, [0, 1, 5]))
    '{0, 1, 5}'
    """
    return braces(rhythm.onsets)


def as_intervals(rhythm: Rhythm) -> str:
    """The Lisp list of gaps. Read as intervals, it gives the rhythm moved to start at 0.

    >>> as_intervals(Rhythm(9, [0, 1, 5]))
    '(1 4 4)'
    """
    return parentheses(rhythm.intervals)


def as_boxes(rhythm: Rhythm) -> str:
    """One character for each pulse.

    >>> as_boxes(Rhythm(9, [0, 1, 5]))
    'xx...x...'
    """
    struck = set(rhythm.onsets)
    return "".join("x" if pulse in struck else "." for pulse in range(rhythm.n))
