"""A rhythm or a canon as a page draws and plays it."""

from dataclasses import dataclass
from typing import NamedTuple

from markupsafe import Markup

from ...catalogue.notation import as_boxes, as_intervals, as_onsets, as_polynomial
from ...catalogue.render import DEFAULT_TEMPO, clock_svg, grid_svg, voice_colour, voice_pitch
from ...catalogue.rhythm import Rhythm

MOST_MARKS = 7000
"""The notes in a picture. A browser is slow to draw more, and nobody could tell them apart."""


class Voice(NamedTuple):
    """When a voice enters, its MIDI pitch and its colour."""

    entry: int
    pitch: int
    colour: str


@dataclass(frozen=True)
class Playable:
    """The motif A, played from each entry in B, or by one voice if there is no B."""

    A: Rhythm
    B: Rhythm | None = None
    tempo: float = DEFAULT_TEMPO

    @property
    def voices(self) -> list[Voice]:
        """The voices, as the exported files have them."""
        entries = self.B.onsets if self.B else (0,)
        return [
            Voice(entry, voice_pitch(k, len(entries)), voice_colour(k, len(entries)))
            for k, entry in enumerate(entries)
        ]

    @property
    def drawn(self) -> bool:
        """Whether it has few enough notes for a picture."""
        return (self.A.n if self.B else self.A.size) <= MOST_MARKS

    @property
    def clock(self) -> Markup:
        """The clock face."""
        return Markup(clock_svg(self.A, self.B))

    @property
    def grid(self) -> Markup:
        """A row for each voice. A rhythm by itself has no grid."""
        return Markup(grid_svg(self.A, self.B) if self.B else "")

    @property
    def data(self) -> dict[str, object]:
        """What player.js reads."""
        voices = [{"entry": voice.entry, "pitch": voice.pitch} for voice in self.voices]
        return {"n": self.A.n, "motif": self.A.onsets, "voices": voices, "tempo": self.tempo}


def notations(rhythm: Rhythm) -> dict[str, str]:
    """The rhythm in each notation that a page offers to copy."""
    return {
        "onsets": as_onsets(rhythm),
        "intervals": as_intervals(rhythm),
        "boxes": as_boxes(rhythm),
        "polynomial": as_polynomial(rhythm),
    }
