"""A canon as something to play, to print, to look at or to take into another program.

An `Arrangement` says how it is to sound, and a `Score` lays it out in time. Each format is a
function from a score to bytes, listed in formats.py.
"""

from .formats import render, render_list, render_rhythm, render_torus

__all__ = ["render", "render_list", "render_rhythm", "render_torus"]
