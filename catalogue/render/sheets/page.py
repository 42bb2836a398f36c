"""The size of the staves, chosen so that every player fits on every page.

The paper is always A4, and the music also fits on US Letter: MuseScore 3.2 takes the size of the
staves from a file, but not that of the page. A score with small staves is printed enlarged.
"""

from math import ceil, log, sqrt
from typing import NamedTuple

from ..piece import Piece
from ..remarks import sound_notes

STAFF = 40
"""The height of a staff in MusicXML's tenths, the unit of all but `staff_mm`."""

_STAFF_DISTANCE, _ROW_OF_NUMBERS = 60, 25
_PAPER_MM = 210, 297, 12  # its width, its height and its margin
_MUSIC_MM = 240  # Letter's height, less MuseScore's margins and some slack
_ABOVE = 200  # the title, and the marks above the first staff
_LARGEST_STAFF_MM, _LEGIBLE_STAFF_MM = 7.0, 4.0


class Page(NamedTuple):
    staff_mm: float
    width: int
    height: int
    margin: int
    staff_distance: int

    @property
    def title_points(self) -> float:
        """The title shrinks with the staves."""
        return min(18, 4.5 * self.staff_mm)

    @property
    def paper(self) -> str:
        """The size to which the page must be enlarged to be read, or "" if A4 will do."""
        steps = ceil(log(_LEGIBLE_STAFF_MM / self.staff_mm, sqrt(2)))
        return f"A{max(0, 4 - steps)}" if steps > 0 else ""


def page_for(piece: Piece) -> Page:
    """The page for a system of all who are heard."""
    distance = _STAFF_DISTANCE + _ROW_OF_NUMBERS * piece.shares_a_line
    needed = _ABOVE + len(piece.players) * (STAFF + distance)
    staff_mm = float(f"{min(_LARGEST_STAFF_MM, _MUSIC_MM * STAFF / needed):.4g}")
    width, height, margin = (round(mm * STAFF / staff_mm) for mm in _PAPER_MM)
    return Page(staff_mm, width, height, margin, distance)


def size_note(piece: Piece) -> str:
    """A note on printing, if A4 is too small for the score."""
    if not (paper := page_for(piece).paper):
        return ""
    return (
        f"The {len(piece.players)} staves are small on A4. Print the score enlarged to {paper}, "
        "deal the voices to fewer `players`, or write each part with `solo`."
    )


def printing_notes(piece: Piece) -> list[str]:
    return [*sound_notes(piece), *filter(None, [size_note(piece)])]
