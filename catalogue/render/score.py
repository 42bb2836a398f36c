"""One canon laid out in time, as every format needs it."""

from dataclasses import dataclass, field
from functools import cached_property
from html import escape
from typing import Any, NamedTuple

from ..errors import InputError
from ..rhythm import Rhythm
from ..rhythm.canon import Canon, record_of
from ..wording import braces, counted
from .arrangement import Arrangement
from .instruments import DRUM_KIT
from .metre import Metre, usual_metre
from .voices import Sound, Voice, voices_of

ACCENTED, PLAIN = 104, 80
"""MIDI velocities. The first note of the motif has an accent."""


class Note(NamedTuple):
    sound: Sound
    is_head: bool
    """Whether it is the first of the motif."""
    voice: Voice


@dataclass(frozen=True)
class Score:
    """The motif A, played by a voice for each entry in B."""

    A: Rhythm
    B: Rhythm
    arrangement: Arrangement = field(default_factory=Arrangement)

    def __post_init__(self) -> None:
        Canon(self.A, self.B)  # refuses a pair that does not tile
        _ = self.voices  # refuses a transposition that leaves the keyboard

    @cached_property
    def voices(self) -> list[Voice]:
        return voices_of(self.B.onsets, self.A.size, self.arrangement)

    @cached_property
    def heard(self) -> dict[int, list[Voice]]:
        """The voices that are heard, by their players."""
        dealt: dict[int, list[Voice]] = {}
        for voice in self.voices:
            if voice.heard:
                dealt.setdefault(voice.player, []).append(voice)
        return dealt

    @property
    def is_vuza(self) -> bool:
        return Canon(self.A, self.B).is_vuza

    @property
    def title(self) -> str:
        """What it is, in ASCII. The user's own title is that of the piece."""
        return title_of(self.A, self.B)

    @property
    def length(self) -> int:
        """The number of pulses. Staggered voices go on until the last has finished its motif."""
        overhang = self.B.onsets[-1] + self.A.onsets[-1] + 1 - self.A.n
        return self.A.n * self.arrangement.cycles + overhang * self.arrangement.ends_staggered

    @property
    def pulse_seconds(self) -> float:
        return self.arrangement.pulse_seconds

    @property
    def seconds(self) -> float:
        return self.length * self.pulse_seconds

    @cached_property
    def metre(self) -> Metre:
        """The one asked for, or else one whose bar divides the period."""
        return self.arrangement.metre or usual_metre(self.A.n, self.arrangement.pulse)

    @property
    def bar(self) -> int:
        """The pulses in a full bar."""
        return self.metre.bar(self.arrangement.pulse)

    @property
    def bars(self) -> int:
        return -(-self.length // self.bar)

    def as_dict(self) -> dict[str, Any]:
        """The canon, how it is played, and the options that say so."""
        arrangement = self.arrangement
        return record_of(self.A, self.B) | {
            "is_vuza": self.is_vuza,
            "R_A": self.A.R,
            "R_B": self.B.R,
            "tempo": arrangement.tempo,
            "pulse": f"1/{arrangement.pulse}",
            "metre": str(self.metre),
            "instrument": arrangement.instrument,
            "voices": [
                {
                    "entry": voice.entry,
                    "player": voice.player,
                    "key": voice.sound.key,
                    "sound": voice.sound_name,
                    "heard": voice.heard,
                    "instrument": voice.instrument.name if voice.instrument else DRUM_KIT,
                    "keys": [sound.key for sound in voice.sounds],
                }
                for voice in self.voices
            ],
            "options": arrangement.as_text(),
        }

    def first_pulse(self, voice: Voice) -> int:
        """A voice waits for its entry only if staggered. Otherwise the cycle wraps round."""
        return voice.entry + self.A.onsets[0] if self.arrangement.starts_staggered else 0

    def notes(self, player: int) -> dict[int, Note]:
        """A player's notes by their pulses, in order. No two voices of a canon strike together.

        The motif starts once in each cycle. Voices that start together are already playing that of
        the cycle before, and voices that end together break off.
        """
        n, length = self.A.n, self.length
        cycle = {
            voice.entry + a: Note(voice.sound_of(k), k == 0, voice)
            for voice in self.heard.get(player, ())
            for k, a in enumerate(self.A.onsets)
        }
        starts = range(
            0 if self.arrangement.starts_staggered else -n, n * self.arrangement.cycles, n
        )
        notes = {start + pulse: note for start in starts for pulse, note in cycle.items()}
        return {pulse: notes[pulse] for pulse in sorted(notes) if 0 <= pulse < length}


def source_line(A: Rhythm, B: Rhythm | None) -> str:
    """The comment from which vuza reads the canon of a picture, a score or a patch back.

    >>> source_line(Rhythm(4, [0, 1]), Rhythm(4, [0, 2]))
    'vuza canon: n = 4; A = {0, 1}; B = {0, 2}'
    """
    if B is None:
        return f"vuza rhythm: n = {A.n}; A = {braces(A.onsets)}"
    return f"vuza canon: n = {A.n}; A = {braces(A.onsets)}; B = {braces(B.onsets)}"


def as_xml(title: str) -> str:
    """A user's text in XML. With its colons escaped too, it cannot pass for a `source_line`."""
    return escape(title).replace(":", "&#58;")


def title_of(A: Rhythm, B: Rhythm | None = None) -> str:
    if B is None:
        return f"Rhythm of period {A.n} with {counted(A.size, 'onset')}"
    kind = "Vuza canon" if Canon(A, B).is_vuza else "Tiling canon"
    return f"{kind} of period {A.n} for {counted(B.size, 'voice')}"


def check_size(name: str, amount: float, limit: int, unit: str, remedy: str) -> None:
    """Refuse a file that would be too large, before any of it is made."""
    if amount > limit:
        raise InputError(
            f"The {name} file would have {amount:,.0f} {unit}; the limit is {limit:,}. {remedy}"
        )
