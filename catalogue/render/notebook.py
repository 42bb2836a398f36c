"""Rhythms and canons as a notebook shows them: a clock face, with the sets beside it."""

from textwrap import shorten

from ..rhythm import Rhythm
from .score import title_of
from .svg import clock_svg, thumbnail_svg

_MOST_MARKS = 2000
_LONGEST_TEXT = 600


def as_html(A: Rhythm, B: Rhythm | None = None) -> str:
    """Its size is bounded, since a notebook saves it."""
    is_small = (A.n if B else A.size) <= _MOST_MARKS
    picture = clock_svg(A, B) if is_small else thumbnail_svg(A, B)
    sides = (("A = ", A), ("B = ", B)) if B else (("", A),)
    lines = (
        name + shorten(side.expression, _LONGEST_TEXT, placeholder=" …") for name, side in sides
    )
    return (
        '<div style="display: flex; flex-wrap: wrap; gap: 1em; align-items: center">'
        f'<div style="zoom: {0.6 if is_small else 1}">{picture}</div>'
        f'<div style="flex: 1"><b>{title_of(A, B)}</b><br>{"<br>".join(lines)}</div></div>'
    )
