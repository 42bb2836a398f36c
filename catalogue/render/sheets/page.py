"""The size of the staves, chosen so that every voice fits on every page.

The paper is always A4, and the music also fits on US Letter: MuseScore 3.2 takes the size of the
staves from a file, but not that of the page. A score with small staves is printed enlarged.
"""

from math import ceil, log, sqrt
from typing import NamedTuple

from ..score import Score, sound_notes

STAFF = 40
"""The height of a staff in MusicXML's tenths, the unit of all but `staff_mm`."""
STAFF_DISTANCE = 60

_WIDTH_MM, _HEIGHT_MM, _MARGIN_MM = 210, 297, 12
_MUSIC_MM = 240  # Letter's height, less MuseScore's margins and some slack
_ABOVE = 200  # the title, and the marks above the first staff
_LARGEST_STAFF_MM, _LEGIBLE_STAFF_MM = 7.0, 4.0


class Page(NamedTuple):
    staff_mm: float
    width: int
    height: int
    margin: int

    @property
    def title_points(self) -> float:
        """The title shrinks with the staves."""
        return min(18, 4.5 * self.staff_mm)


def page_for(staves: int) -> Page:
    """The page for a system of so many staves.

    >>> [page_for(staves).staff_mm for staves in (6, 12, 30)]
    [7.0, 6.857, 3.0]
    """
    needed = _ABOVE + staves * (STAFF + STAFF_DISTANCE)
    staff_mm = float(f"{min(_LARGEST_STAFF_MM, _MUSIC_MM * STAFF / needed):.4g}")
    lengths = (round(mm * STAFF / staff_mm) for mm in (_WIDTH_MM, _HEIGHT_MM, _MARGIN_MM))
    return Page(staff_mm, *lengths)


def printing_notes(score: Score) -> list[str]:
    """The notes on the pitches, and one on printing if A4 is too small for the score."""
    staves = len(score.heard)
    staff_mm = page_for(staves).staff_mm
    paper = max(0, 4 - ceil(log(_LEGIBLE_STAFF_MM / staff_mm, sqrt(2))))
    if paper >= 4:
        return sound_notes(score)
    note = (
        f"The {staves} staves are small on A4. Print the score enlarged to A{paper}, "
        "or write each player's part with `solo`."
    )
    return [*sound_notes(score), note]
