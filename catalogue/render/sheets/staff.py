"""How pitches are written: the key signature, the clef, and which notes need an accidental.

Letters are found on the line of fifths. A signature of k sharps has its places k − 1 to k + 5.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from math import floor, nan
from typing import NamedTuple

from ..instruments import Clef, Drum
from ..piece import Piece
from ..pitches import FIFTHS, Pitch, fifths_of, signature_of, simplest
from ..score import Score
from ..voices import Voice

OCTAVES = range(10)
"""Those that MusicXML has."""

_PERCUSSION = Clef("percussion", 3)
_KEY_OF_SIGN = {"G": 67, "C": 60, "F": 53, "percussion": 71}
_DRUM_STEP = 35  # C5, in letters above C0
_NEAR_THE_STAFF = 13
"""Semitones from the middle line, which take two ledger lines."""
_SINGLE_SIGNS = range(-8, 13)
_PER_ACCIDENTAL = 4
"""A pitch outside the key is as much trouble to read as so many more signs in the signature."""


class Written(NamedTuple):
    letter: str
    alter: float
    octave: int


def key_signatures(piece: Piece) -> list[int]:
    """That of each section. Where the staves may differ in theirs, one serves the whole piece.

    Verovio gives every staff the top one's change of key, which would be wrong for the others.
    """
    voices = (voice for score in piece.sections for voice in score.voices)
    if all(voice.instrument and not voice.instrument.written for voice in voices):
        return [_signature([score]) for score in piece.sections]
    return [_signature(piece.sections)] * len(piece.sections)


def _signature(scores: Sequence[Score]) -> int:
    """The sharps, or less the flats, at sounding pitch: the scale's, or one that suits the pitches.

    Muted voices count too, so that each part has the key of the score.
    """
    chosen = [score.arrangement for score in scores]
    own, *others = (signature_of(each.scale, each.root) for each in chosen)
    if {own} >= {*others} and not any(e.melody or e.pitches or e.transpose for e in chosen):
        return own
    places = {p.fifths for score in scores for voice in score.voices for p in voice.pitches}

    def trouble(signature: int) -> int:
        steps = [place - signature + 1 for place in places]
        outside, respelt = sum(k % 12 > 6 for k in steps), sum(k not in range(7) for k in steps)
        return _PER_ACCIDENTAL * outside + respelt + abs(signature - own)

    return min(sorted(range(-6, 7), key=abs), key=trouble)


@dataclass(frozen=True)
class Staff:
    """A player's staff. `written` is the instrument's, and `shift` is that interval in fifths."""

    clef: Clef
    signature: int = 0
    written: int = 0
    shift: int = 0

    @classmethod
    def of(cls, voices: list[Voice], sounding_signature: int) -> "Staff":
        if (instrument := voices[0].instrument) is None:
            return cls(_PERCUSSION)
        signature = simplest(sounding_signature + fifths_of(instrument.written))
        keys = {pitch.key + instrument.written for voice in voices for pitch in voice.pitches}
        clef = _clef(instrument.clefs, keys)
        return cls(clef, signature, instrument.written, signature - sounding_signature)

    @property
    def middle(self) -> int:
        """About the key that sounds on the middle line."""
        return _middle(self.clef) - self.written

    def write(self, pitch: Pitch) -> Written:
        """A pitch of the key is spelt as the key has it, and any other as it was given.

        >>> Staff(Clef("G", 2), -2).write(Pitch(70)), Staff(Clef("G", 2), 6).write(Pitch(65))
        (Written(letter='B', alter=-1, octave=4), Written(letter='E', alter=1, octave=4))
        """
        place = pitch.fifths + self.shift
        if (step := (place - self.signature + 1) % 12) < 7:
            place = self.signature - 1 + step
        elif place not in _SINGLE_SIGNS:
            place += 12 if place < 0 else -12
        alter, letter = divmod(place + 1, 7)
        natural = floor(pitch.key) + self.written - alter
        return Written(FIFTHS[letter], alter + pitch.key % 1, natural // 12 - 1)


class Accidentals:
    """Those in force in one bar."""

    def __init__(self, signature: int) -> None:
        self._signature = signature
        self._altered: dict[tuple[str, int], float] = {}

    def needs_one(self, note: Written) -> bool:
        """Ask this of each note in turn."""
        before = self._altered.get((note.letter, note.octave), self._by_key(note.letter))
        self._altered[note.letter, note.octave] = note.alter
        return note.alter != before

    def end_cue(self) -> None:
        """A player may miss a cue's accidentals, so the next note on such a line gets its own."""
        self._altered = {
            line: nan for line, alter in self._altered.items() if alter != self._by_key(line[0])
        }

    def _by_key(self, letter: str) -> int:
        return (self._signature + 6 - FIFTHS.index(letter)) // 7


def drum_places(drums: list[Drum]) -> dict[Drum, tuple[str, int]]:
    """A letter and an octave for each of a player's drums, from low to high, in spaces if few.

    >>> from vuza.catalogue.render.instruments import DRUMS
    >>> list(drum_places([DRUMS["snare"], DRUMS["kick"]]).values())
    [('A', 4), ('C', 5)]
    """
    apart = 2 if len(drums) <= 5 else 1
    lowest = _DRUM_STEP - len(drums) // 2 * apart
    rising = enumerate(sorted(drums, key=lambda drum: drum.hertz))
    steps = {drum: (lowest + k * apart) % (7 * len(OCTAVES)) for k, drum in rising}
    return {drum: ("CDEFGAB"[step % 7], step // 7) for drum, step in steps.items()}


def _clef(clefs: Collection[Clef], keys: Collection[float]) -> Clef:
    """The first that keeps the notes near the staff, or else the one that keeps them nearest."""
    reach = {clef: max(abs(key - _middle(clef)) for key in keys) for clef in clefs}
    return min(clefs, key=lambda clef: max(_NEAR_THE_STAFF, reach[clef]))


def _middle(clef: Clef) -> int:
    return round(_KEY_OF_SIGN[clef.sign] + 12 * clef.octaves + 3.5 * (3 - clef.line))
