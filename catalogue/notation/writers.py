"""Writing a rhythm in the notations that `read_rhythm` reads."""

from ..rhythm import Rhythm
from ..wording import braces, parentheses

_MOST_BOXES = 48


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


def as_sketch(rhythm: Rhythm) -> str:
    """With its length, as `read_sketch` takes it: in boxes, unless they are too many to take in.

    >>> as_sketch(Rhythm(9, [0, 1, 5])), as_sketch(Rhythm(1000, [0, 1, 5]))
    ('xx...x...', '1000: {0, 1, 5}')
    """
    if rhythm.n <= _MOST_BOXES:
        return as_boxes(rhythm)
    return min(f"{rhythm.n}: {rhythm.expression}", as_boxes(rhythm), key=len)
