"""A canon laid out in time, as every format needs it."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from ..errors import InputError
from ..rhythm import Rhythm
from ..rhythm.canon import Canon, record_of
from ..wording import braces, counted
from .arrangement import Arrangement
from .instruments import DRUM_KIT, Instrument
from .metre import Metre, usual_metre
from .pitches import Pitch
from .voices import Sound, Voice, voices_of

ACCENTED, PLAIN = 104, 80
"""MIDI velocities. The first note of the motif has an accent."""
_MOST_NAMED = 6


class Note(NamedTuple):
    sound: Sound
    is_head: bool
    """Whether it is the first of the motif."""


@dataclass(frozen=True)
class Score:
    """The motif A, played by a voice for each entry in B."""

    A: Rhythm
    B: Rhythm
    arrangement: Arrangement = field(default_factory=Arrangement)

    def __post_init__(self) -> None:
        Canon(self.A, self.B)  # refuses a pair that does not tile
        _ = self.voices  # refuses the solo of a voice that is not there

    @cached_property
    def voices(self) -> list[Voice]:
        return voices_of(self.B.onsets, self.A.size, self.arrangement)

    @cached_property
    def heard(self) -> list[Voice]:
        return [voice for voice in self.voices if voice.heard]

    @property
    def soloist(self) -> Voice | None:
        """The voice whose part this is, if it alone of several is heard."""
        return self.heard[0] if len(self.heard) == 1 < self.B.size else None

    def part(self, voice: Voice) -> "Score":
        """One player's part. The voices that are not heard here give it no cue."""
        mute = tuple(each.number for each in self.voices if not each.heard)
        return replace(self, arrangement=replace(self.arrangement, solo=(voice.number,), mute=mute))

    @property
    def is_vuza(self) -> bool:
        return Canon(self.A, self.B).is_vuza

    @property
    def title(self) -> str:
        """A heading, in ASCII."""
        return title_of(self.A, self.B)

    @property
    def length(self) -> int:
        """The number of pulses. Staggered voices go on until the last has finished its motif."""
        overhang = self.B.onsets[-1] + self.A.onsets[-1] + 1 - self.A.n
        return self.A.n * self.arrangement.cycles + overhang * self.arrangement.staggered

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
    def bars(self) -> int:
        return -(-self.length // self.metre.bar(self.arrangement.pulse))

    @property
    def staff_bars(self) -> int:
        """The bars of all the staves together."""
        return self.bars * len(self.heard)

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
        return voice.entry + self.A.onsets[0] if self.arrangement.staggered else 0

    def notes(self, voice: Voice) -> dict[int, Note]:
        """The notes of a voice by their pulses, in order: the whole motif, once for each cycle."""
        n, is_staggered = self.A.n, self.arrangement.staggered
        cycle = {
            (voice.entry + a if is_staggered else (voice.entry + a) % n): k
            for k, a in enumerate(self.A.onsets)
        }
        notes = [(pulse, Note(voice.sound_of(k), k == 0)) for pulse, k in sorted(cycle.items())]
        starts = range(0, n * self.arrangement.cycles, n)
        return {start + pulse: note for start in starts for pulse, note in notes}


def sound_notes(score: Score) -> list[str]:
    """What the user may not expect of the pitches."""
    return [*_shared_sounds(score), *_out_of_range(score), *_unused(score)]


def _shared_sounds(score: Score) -> list[str]:
    """A note, unless each voice has its own sound, or a melody tells them apart."""
    voices, sounds = score.B.size, len({(v.instrument, v.sound.key) for v in score.voices})
    pitched = [voice for voice in score.voices if voice.instrument]
    if sounds == voices or (pitched and score.arrangement.melody):
        return []
    is_one = len({voice.instrument for voice in score.voices}) == 1
    names = ("sound", "") if not is_one else ("pitch", "pitches") if pitched else ("drum", "")
    return [f"The {voices:,} voices share {counted(sounds, *names)}."]


def _out_of_range(score: Score) -> list[str]:
    outside: dict[Instrument, dict[int, Pitch]] = defaultdict(dict)
    for voice in score.heard:
        for pitch in voice.pitches:
            if voice.instrument and not voice.instrument.can_play(pitch.key):
                outside[voice.instrument].setdefault(voice.number, pitch)
    notes = []
    for instrument, pitches in outside.items():
        named = [f"{pitch} in voice {number}" for number, pitch in pitches.items()][:_MOST_NAMED]
        low, high = Pitch(instrument.keys[0]), Pitch(instrument.keys[-1])
        more = ", and more" if len(pitches) > len(named) else ""
        notes.append(
            f"Outside the {instrument.name}'s range, {low} to {high}: {', '.join(named)}{more}."
        )
    return notes


def _unused(score: Score) -> list[str]:
    given, onsets = len(score.arrangement.melody), score.A.size
    note = f"The melody has {given:,} pitches, and the motif only {onsets:,} notes to take them."
    return [note] if given > onsets else []


def source_line(A: Rhythm, B: Rhythm | None) -> str:
    """The comment from which vuza reads the canon of a picture, a score or a patch back.

    >>> source_line(Rhythm(4, [0, 1]), Rhythm(4, [0, 2]))
    'vuza canon: n = 4; A = {0, 1}; B = {0, 2}'
    """
    if B is None:
        return f"vuza rhythm: n = {A.n}; A = {braces(A.onsets)}"
    return f"vuza canon: n = {A.n}; A = {braces(A.onsets)}; B = {braces(B.onsets)}"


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
