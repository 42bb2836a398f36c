"""A canon as something to play, to print, to look at or to take into another program.

An `Arrangement` says how it is to sound, a `Score` lays it out in time, and a `Piece` is one score
or more in turn. Each format is a function from a score or a piece to bytes, listed in formats.py.
"""

from .formats import render, render_list, render_piece, render_rhythm, render_torus

__all__ = ["render", "render_list", "render_piece", "render_rhythm", "render_torus"]
