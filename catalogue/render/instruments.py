"""The instruments and drums, each with its General MIDI number and a sound to synthesise."""

import re
from typing import NamedTuple

from ..errors import InputError


class Timbre(NamedTuple):
    """A struck sound: the amplitudes of its harmonics, how long it rings, its share of noise."""

    harmonics: tuple[float, ...]
    seconds: float
    noise: float = 0


class Clef(NamedTuple):
    """A sign on a line of the staff, and the octaves by which it sounds higher than usual."""

    sign: str
    line: int
    octaves: int = 0


class Instrument(NamedTuple):
    """A General MIDI program, counted from 0, a sound to synthesise, and how to write for it."""

    name: str
    program: int
    timbre: Timbre
    keys: range
    """Its range, as it sounds."""
    clefs: tuple[Clef, ...]
    """Those that its players read, the usual one first."""
    sustains: bool = False
    """Whether it sounds for as long as a note is written. If not, notes can fill their beats."""
    written: int = 0
    """The semitones by which it is written higher than it sounds."""

    def misses_by(self, key: float) -> float:
        """The semitones by which a key lies outside its range, or 0."""
        return max(0, self.keys[0] - key, key - self.keys[-1])

    @property
    def strudel(self) -> str:
        return "gm_" + _IN_STRUDEL.get(self.name, self.name.replace("-saxophone", "_sax"))

    @property
    def title(self) -> str:
        """Its name on a score, with its key if it is a transposing instrument."""
        key = {0: "", 2: " in B-flat", 7: " in F", 9: " in E-flat"}[self.written % 12]
        return self.name.replace("-", " ") + key


class Drum(NamedTuple):
    """A key of the General MIDI drum channel. Its synthesised sound is round `hertz`."""

    name: str
    key: int
    strudel: str
    hertz: float
    timbre: Timbre

    @property
    def title(self) -> str:
        return self.name


_TREBLE, _ALTO, _TENOR, _BASS = Clef("G", 2), Clef("C", 3), Clef("C", 4), Clef("F", 4)
_HIGH, _HIGHEST, _LOW = Clef("G", 2, 1), Clef("G", 2, 2), Clef("F", 4, -1)
_KEYBOARD = _TREBLE, _BASS, _HIGH, _LOW, _HIGHEST
_REED, _BRASS, _BOWED = (0.6, 1, 0.8, 0.3, 0.2), (1, 0.8, 0.6, 0.4, 0.2), (1, 0.6, 0.5, 0.4, 0.3)
_SAXOPHONE = 1, 0.9, 0.5, 0.5, 0.3
_HELD_SECONDS = 0.35

_STRUCK = (  # name, program, harmonics, seconds, lowest and highest key, clefs
    ("marimba", 12, (1, 0.3, 0, 0.15), 0.5, 36, 96, _KEYBOARD),
    ("vibraphone", 11, (1, 0, 0, 0.3), 1.4, 53, 89, (_TREBLE,)),
    ("xylophone", 13, (1, 0, 0.6, 0, 0, 0.2), 0.22, 65, 108, (_HIGH,)),
    ("celesta", 8, (1, 0.1), 0.9, 60, 108, (_HIGH,)),
    ("kalimba", 108, (1, 0, 0, 0, 0, 0.2), 0.6, 60, 88, (_TREBLE,)),
    ("piano", 0, (1, 0.6, 0.3, 0.25, 0.1, 0.08), 1.0, 21, 108, _KEYBOARD),
    ("harpsichord", 6, (1, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3), 0.7, 29, 89, _KEYBOARD),
    ("harp", 46, (1, 0.35, 0.15, 0.05), 1.2, 24, 103, _KEYBOARD),
    ("guitar", 24, (1, 0.7, 0.45, 0.1, 0.2), 0.8, 40, 83, (Clef("G", 2, -1),)),
    ("pizzicato", 45, (1, 0.5, 0.3, 0.2), 0.28, 36, 88, (_TREBLE, _BASS)),
)
_HELD = (  # name, program, harmonics, lowest and highest key, clefs, semitones written higher
    ("flute", 73, (1, 0.2, 0.05), 60, 96, (_TREBLE,), 0),
    ("oboe", 68, _REED, 58, 91, (_TREBLE,), 0),
    ("clarinet", 71, (1, 0, 0.6, 0, 0.3), 50, 89, (_TREBLE,), 2),
    ("bassoon", 70, _REED, 34, 72, (_BASS, _TENOR), 0),
    ("soprano-saxophone", 64, _SAXOPHONE, 56, 87, (_TREBLE,), 2),
    ("alto-saxophone", 65, _SAXOPHONE, 49, 80, (_TREBLE,), 9),
    ("tenor-saxophone", 66, _SAXOPHONE, 44, 75, (_TREBLE,), 14),
    ("baritone-saxophone", 67, _SAXOPHONE, 37, 68, (_TREBLE,), 21),
    ("horn", 60, _BRASS, 41, 77, (_TREBLE, _BASS), 7),
    ("trumpet", 56, _BRASS, 52, 82, (_TREBLE,), 2),
    ("trombone", 57, _BRASS, 40, 72, (_BASS, _TENOR), 0),
    ("violin", 40, _BOWED, 55, 96, (_TREBLE,), 0),
    ("viola", 41, _BOWED, 48, 84, (_ALTO, _TREBLE), 0),
    ("cello", 42, _BOWED, 36, 76, (_BASS, _TENOR, _TREBLE), 0),
    ("double-bass", 43, _BOWED, 28, 60, (_LOW,), 0),
)
_IN_STRUDEL = {
    "harp": "orchestral_harp",
    "guitar": "acoustic_guitar_nylon",
    "pizzicato": "pizzicato_strings",
    "horn": "french_horn",
    "double-bass": "contrabass",
}
INSTRUMENTS = {
    name: Instrument(name, program, Timbre(harmonics, seconds), range(low, high + 1), clefs)
    for name, program, harmonics, seconds, low, high, clefs in _STRUCK
} | {
    name: Instrument(
        name, program, Timbre(harmonics, _HELD_SECONDS), range(low, high + 1), clefs, True, written
    )
    for name, program, harmonics, low, high, clefs, written in _HELD
}
DRUM_KIT = "drums"
"""In the place of an instrument, it gives each voice a drum."""

DRUMS = {
    name: Drum(name, key, strudel, hertz, Timbre((1, 0.2), seconds, noise))
    for name, key, strudel, hertz, seconds, noise in (
        ("kick", 36, "bd", 60, 0.3, 0),
        ("snare", 38, "sd", 1500, 0.2, 0.9),
        ("hi-hat", 42, "hh", 9000, 0.07, 1),
        ("low-tom", 45, "lt", 100, 0.4, 0.1),
        ("high-tom", 50, "ht", 200, 0.3, 0.1),
        ("cowbell", 56, "cb", 560, 0.25, 0),
        ("clap", 39, "cp", 1000, 0.12, 1),
        ("rim", 37, "rim", 1700, 0.05, 0.3),
        ("mid-tom", 47, "mt", 145, 0.35, 0.1),
        ("open-hi-hat", 46, "oh", 8000, 0.4, 1),
        ("tambourine", 54, "tb", 6000, 0.2, 0.8),
        ("shaker", 70, "sh", 4500, 0.09, 1),
        ("ride", 51, "rd", 5200, 0.9, 0.7),
        ("crash", 49, "cr", 3500, 1.2, 1),
    )
}
_NAMED_KEYS = {drum.key: drum for drum in DRUMS.values()}


def drum_at(key: int) -> Drum:
    """The drum of any key. One without a name here is synthesised as a block."""
    block = Drum(str(key), key, "perc", 150 + 10 * key, Timbre((1, 0, 0.3), 0.1, 0.2))
    return _NAMED_KEYS.get(key, block)


def read_drum(text: str) -> Drum:
    """A drum by its name or its key.

    >>> read_drum("HiHat").key, read_drum("36").name
    (42, 'kick')
    """
    if re.fullmatch("[0-9]{1,3}", text) and int(text) < 128:
        return drum_at(int(text))
    for name, drum in DRUMS.items():
        if text.lower().replace("-", "") in (name.replace("-", ""), drum.strudel):
            return drum
    raise InputError(
        f"{text!r:.40} is not a drum. Give a MIDI key from 0 to 127, or one of {', '.join(DRUMS)}."
    )


WHOLE_KIT = (*DRUMS.values(), *(drum_at(key) for key in range(35, 82) if key not in _NAMED_KEYS))
"""Every drum of General MIDI, the commonest first."""
