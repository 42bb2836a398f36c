"""Pitches and scales, and which of them the voices take."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import cycle, islice
from math import floor
from typing import NamedTuple, Self

from ..errors import InputError

SCALES = {
    "pentatonic": (0, 2, 4, 7, 9),
    "minor-pentatonic": (0, 3, 5, 7, 10),
    "major": (0, 2, 4, 5, 7, 9, 11),
    "minor": (0, 2, 3, 5, 7, 8, 10),
    "harmonic-minor": (0, 2, 3, 5, 7, 8, 11),
    "dorian": (0, 2, 3, 5, 7, 9, 10),
    "phrygian": (0, 1, 3, 5, 7, 8, 10),
    "lydian": (0, 2, 4, 6, 7, 9, 11),
    "mixolydian": (0, 2, 4, 5, 7, 9, 10),
    "whole-tone": (0, 2, 4, 6, 8, 10),
    "octatonic": (0, 1, 3, 4, 6, 7, 9, 10),
    "chromatic": tuple(range(12)),
}
"""Semitones above the root."""
_MODES = {"pentatonic": 0, "major": 0, "lydian": 1, "mixolydian": -1, "dorian": -2, "phrygian": -4}
_MODES |= dict.fromkeys(("minor", "minor-pentatonic", "harmonic-minor"), -3)
"""The sharps of a scale's key signature, if its root is C."""
ROOTS = ["C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"]

_LETTERS = {"C": 0, "D": 2, "E": 4, "F": 5, "G": 7, "A": 9, "B": 11}
_SIGNS = {"": 0, "#": 1, "♯": 1, "s": 1, "b": -1, "♭": -1}
_NAME = re.compile(r"([A-Ga-g])([#♯sb♭]?)([0-9]?)")
WRITABLE = range(12, 128)
"""MusicXML has no octave below 0, and MIDI no key above 127."""
FIFTHS = "FCGDAEB"


class Pitch(NamedTuple):
    """A MIDI key, where 60 is C4, and whether it is spelt with a flat. A half is a quarter tone."""

    key: float
    flat: bool = False

    @classmethod
    def read(cls, text: str) -> Self:
        """A MIDI key, or a name such as F#3. A name without an octave is in the fourth."""
        if name := _NAME.fullmatch(text):
            key = 12 * (int(name[3] or 4) + 1) + _LETTERS[name[1].upper()] + _SIGNS[name[2]]
        else:
            key = int(text) if re.fullmatch("[0-9]{1,3}", text) else -1
        if key not in WRITABLE:
            raise InputError(
                f"{text!r:.40} is not a pitch. Give a name from C0 to G9, such as Eb4 or F#3, "
                "or a MIDI key from 12 to 127."
            )
        return cls(key, name is not None and _SIGNS[name[2]] < 0)

    @property
    def spelling(self) -> tuple[str, float, int]:
        """The letter, the semitones that it is raised by, and the octave."""
        octave, step = divmod(self.key, 12)
        letter = ("CDDEEFGGAABB" if self.flat else "CCDDEFFGGAAB")[int(step)]
        return letter, step - _LETTERS[letter], int(octave) - 1

    @property
    def name(self) -> str:
        """Without the octave. A plus is a quarter tone higher."""
        letter, alter, _ = self.spelling
        return letter + {-1: "b", 0: "", 0.5: "+", 1: "#", 1.5: "#+"}[alter]

    @property
    def fifths(self) -> int:
        """Its place on the line of fifths, where C is 0, G is 1 and Bb is −2."""
        letter, alter, _ = self.spelling
        return FIFTHS.index(letter) - 1 + 7 * floor(alter)

    def moved(self, semitones: int) -> "Pitch":
        """Higher by the simplest interval of that size, so that a melody keeps its spelling.

        >>> print(*(Pitch(key).moved(3) for key in (60, 64, 67)), Pitch(64).moved(2))
        Eb4 G4 Bb4 F#4
        """
        is_flat = self.fifths + fifths_of(semitones) < 0 and not self.key % 1
        return Pitch(self.key + semitones, is_flat)

    @property
    def hertz(self) -> float:
        return float(440 * 2 ** ((self.key - 69) / 12))

    def __str__(self) -> str:
        return f"{self.name}{self.spelling[2]}"


MIDDLE_C = Pitch(60)


def fifths_of(semitones: int) -> int:
    """The fewest fifths, from −5 to 6, that move a pitch so far, octaves aside."""
    return (7 * semitones + 5) % 12 - 5


def signature_of(scale: str | None, root: Pitch) -> int:
    """The sharps of a scale's key signature, or less the flats. Some scales have none.

    >>> signature_of("minor", Pitch.read("G")), signature_of("whole-tone", Pitch.read("D"))
    (-2, 0)
    """
    mode = _MODES.get(scale or "pentatonic")
    return 0 if mode is None else simplest(root.fifths + mode)


def simplest(signature: int) -> int:
    """The same key with at most six sharps or flats."""
    return signature if abs(signature) <= 6 else (signature + 6) % 12 - 6


def voice_pitches(
    ranges: Sequence[range], scale: str | None = None, root: Pitch = MIDDLE_C
) -> list[Pitch]:
    """A pitch for each voice, within its range of keys. Together they climb one scale.

    With no scale named, each voice gets its own pitch for as long as can be: pentatonic, then
    chromatic, then in quarter tones. Where there are too few pitches, they start again.

    >>> marimba, flute, bass = range(36, 97), range(60, 97), range(28, 61)
    >>> print(*voice_pitches([marimba] * 6), "|", *voice_pitches([flute, bass, flute], "minor"))
    C4 D4 E4 G4 A4 C5 | C4 D3 Eb4
    """
    if not ranges:
        return []
    keys = range(min(each.start for each in ranges), max(each.stop for each in ranges))
    *roomy, last = _ladders(keys, scale, root)
    for ladder in roomy:
        if len(ladder) >= len(ranges):
            pitches = _within(_climbing(ladder, ranges, None), ranges, ladder)
            if len(set(pitches)) == len(ranges):
                return pitches
    return _within(_climbing(last, ranges, root if scale else None), ranges, last)


def _climbing(ladder: list[Pitch], ranges: Sequence[range], root: Pitch | None) -> list[Pitch]:
    """Steps in a row: all within the ranges if possible, then from the root, then mid-way."""
    if (spare := len(ladder) - len(ranges)) < 0:
        return list(islice(cycle(ladder), len(ranges)))

    def faults(start: int) -> tuple[bool, bool, int, int]:
        outside = len(ranges) - sum(map(_holds, ranges, ladder[start:]))
        is_root = root is not None and (ladder[start].key - root.key) % 12 == 0
        return outside > 0, not is_root, outside, abs(2 * start - spare)

    lowest = min(range(spare + 1), key=faults)
    return ladder[lowest : lowest + len(ranges)]


def _within(pitches: list[Pitch], ranges: Sequence[range], ladder: list[Pitch]) -> list[Pitch]:
    """A pitch outside its range moves to a free one inside: by octaves if it can, and not far."""
    taken = {pitch for pitch, keys in zip(pitches, ranges, strict=True) if _holds(keys, pitch)}

    @cache
    def choices(pitch: Pitch, keys: range) -> list[Pitch]:
        def distance(other: Pitch) -> tuple[bool, float]:
            return (other.key - pitch.key) % 12 != 0, abs(other.key - pitch.key)

        return sorted((other for other in ladder if _holds(keys, other)), key=distance)

    moved = list(pitches)
    for voice, (pitch, keys) in enumerate(zip(pitches, ranges, strict=True)):
        if not _holds(keys, pitch):
            nearest = choices(pitch, keys)
            moved[voice] = next((other for other in nearest if other not in taken), nearest[0])
            taken.add(moved[voice])
    return moved


def _holds(keys: range, pitch: Pitch) -> bool:
    return keys[0] <= pitch.key <= keys[-1]


@lru_cache(maxsize=64)
def _ladders(keys: range, scale: str | None, root: Pitch) -> list[list[Pitch]]:
    if scale is not None:
        return [_ladder(keys, scale, root)]
    quarter_tones = [Pitch(key / 2) for key in range(2 * keys[0], 2 * keys[-1] + 1)]
    return [_ladder(keys, "pentatonic", root), list(map(Pitch, keys)), quarter_tones]


def _ladder(keys: range, scale: str, root: Pitch) -> list[Pitch]:
    """The scale in a range, spelt with flats if its signature or its root has any."""
    flat = signature_of(scale, root) < 0 if scale in _MODES else root.flat
    steps = ((key, (key - root.key) % 12) for key in keys)
    return [
        Pitch(key, flat and (scale, step) != ("harmonic-minor", 11))
        for key, step in steps
        if step in SCALES[scale]
    ]
