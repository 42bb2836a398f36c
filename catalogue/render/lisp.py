"""The two interval lists, as OpenMusic's canon functions take them."""

from ..notation.writers import as_intervals
from .score import Score


def write_lisp(score: Score) -> bytes:
    """One Lisp form, under comments: the intervals of the motif, then those of the entries."""
    return (
        f"; {score.title}\n"
        "; The intervals of the motif (inner rhythm), then of the entries (outer rhythm).\n"
        f"({as_intervals(score.A)}\n {as_intervals(score.B)})\n"
    ).encode()
