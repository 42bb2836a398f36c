"""A canon as something to play, to print, to look at or to take into another program.

An `Arrangement` says how it is to sound, and a `Score` lays it out in time. Each format is a
function from a score to bytes, listed in formats.py.
"""

from .algebra import Sides
from .arrangement import OPTIONS, Arrangement
from .formats import (
    FORMATS,
    LIST_FORMATS,
    RHYTHM_FORMATS,
    Format,
    find_format,
    render,
    render_list,
    render_rhythm,
)
from .score import Score
from .svg import clock_svg, grid_svg
from .thumbnail import thumbnail_svg
from .varying import vary
from .voices import voice_colour

Row = Sides
"""The name that 2.0.0 exported."""

__all__ = [
    "FORMATS",
    "LIST_FORMATS",
    "OPTIONS",
    "RHYTHM_FORMATS",
    "Arrangement",
    "Format",
    "Row",
    "Score",
    "Sides",
    "clock_svg",
    "find_format",
    "grid_svg",
    "render",
    "render_list",
    "render_rhythm",
    "thumbnail_svg",
    "vary",
    "voice_colour",
]
