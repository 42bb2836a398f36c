"""A rhythm or a canon as a page draws and plays it."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from markupsafe import Markup

from ...catalogue.census.tables import Table
from ...catalogue.errors import InputError
from ...catalogue.finding.wanted import differences
from ...catalogue.notation.writers import as_boxes, as_intervals, as_onsets
from ...catalogue.render.arrangement import Arrangement
from ...catalogue.render.formats import Format
from ...catalogue.render.score import ACCENTED, PLAIN
from ...catalogue.render.svg import clock_svg, grid_svg, thumbnail_svg
from ...catalogue.render.voices import Voice, voice_colour, voices_of
from ...catalogue.rhythm import Rhythm

MOST_MARKS = 7000
"""The notes in a picture. A browser is slow to draw more, and nobody could tell them apart."""
MOST_ONSETS = 5000
"""Of both sides, in an address: some 30 kB. Servers refuse one of twice that."""


@dataclass(frozen=True)
class Playable:
    """The motif A, played from each entry in B, or by one voice if there is no B."""

    A: Rhythm
    B: Rhythm | None = None
    arrangement: Arrangement = field(default_factory=Arrangement)

    @cached_property
    def voices(self) -> list[Voice]:
        """The voices, as the exported files have them."""
        return voices_of(self.B.onsets if self.B else (0,), self.A.size, self.arrangement)

    def colour(self, voice: Voice) -> str:
        return voice_colour(voice.number - 1, len(self.voices))

    @property
    def seconds(self) -> float:
        """How long a cycle lasts."""
        return self.A.n * self.arrangement.pulse_seconds

    @property
    def motif(self) -> "Playable":
        """The motif by itself."""
        return Playable(self.A, None, self.arrangement)

    def against(self, sketch: Rhythm) -> list[str]:
        """What the motif has at each pulse of a sketch: a note, a rest, or one that differs."""
        struck, differing = set(self.A.onsets), set(differences(sketch, self.A))
        words = ("rest", "note"), ("dropped", "added")
        return [words[x in differing][x in struck] for x in range(sketch.n)]

    @property
    def drawn(self) -> bool:
        """Whether it has few enough notes for a picture."""
        return (self.A.n if self.B else self.A.size) <= MOST_MARKS

    @property
    def has_address(self) -> bool:
        return self.A.size + (self.B.size if self.B else 0) <= MOST_ONSETS

    @cached_property
    def clock(self) -> Markup:
        return Markup(clock_svg(self.A, self.B))

    @property
    def thumbnail(self) -> Markup:
        return Markup(thumbnail_svg(self.A, self.B))

    @property
    def grid(self) -> Markup:
        """A row for each voice. A rhythm by itself has no grid."""
        return Markup(grid_svg(self.A, self.B, self.arrangement.bar) if self.B else "")

    @property
    def data(self) -> dict[str, object]:
        """What player.js reads."""
        timbres = list(dict.fromkeys(voice.timbre for voice in self.voices))
        voices = [
            {
                "entry": voice.entry,
                "player": voice.player,
                "hertz": [round(sound.hertz, 2) for sound in voice.sounds],
                "timbre": timbres.index(voice.timbre),
                "heard": voice.heard,
            }
            for voice in self.voices
        ]
        return {
            "n": self.A.n,
            "motif": self.A.onsets,
            "voices": voices,
            "timbres": [timbre._asdict() for timbre in timbres],
            "tempo": self.arrangement.tempo,
            "pulse": self.arrangement.pulse,
            "staggered": self.arrangement.starts_staggered,
            "unaccented": round(PLAIN / ACCENTED, 2),
        }


def example_of(table: Table, voices: int | None = None) -> Playable | None:
    """A canon of a block. Its larger side is the motif, unless it is to be the `voices`."""
    if not table.profiles:
        return None
    n, profile = table.block.n, table.profiles[0]
    small, large = (Rhythm(n, side) for side in sorted((profile.A, profile.B), key=len))
    return Playable(small, large) if voices == large.size else Playable(large, small)


def notations(rhythm: Rhythm) -> dict[str, str]:
    """The expression is left out where it is only the onsets again."""
    onsets = as_onsets(rhythm)
    return {
        "onsets": onsets,
        **({"expression": rhythm.expression} if rhythm.expression != onsets else {}),
        "intervals": as_intervals(rhythm),
        "boxes": as_boxes(rhythm),
        "polynomial": rhythm.polynomial(),
    }


def snippets(formats: Mapping[str, Format], write: Callable[[str], bytes]) -> dict[str, str]:
    """The code to paste into each program, by its name. `write` takes the format's extension."""
    found = {}
    for extension, form in formats.items():
        if form.is_code:
            with suppress(InputError):  # it is past the format's limit
                found[form.name] = write(extension).decode()
    return found
