"""A canon as something to play, to print or to look at."""

from .formats import FORMATS, Format, find_format, render
from .score import DEFAULT_CYCLES, DEFAULT_TEMPO
from .svg import clock_svg, grid_svg
from .voices import voice_colour, voice_pitch

__all__ = [
    "DEFAULT_CYCLES",
    "DEFAULT_TEMPO",
    "FORMATS",
    "Format",
    "clock_svg",
    "find_format",
    "grid_svg",
    "render",
    "voice_colour",
    "voice_pitch",
]
