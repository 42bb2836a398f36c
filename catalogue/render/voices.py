"""What tells the voices apart: a sound and a colour for each."""

from collections.abc import Iterator
from colorsys import hls_to_rgb
from itertools import cycle, islice
from typing import NamedTuple

from ..errors import InputError
from .arrangement import Arrangement
from .instruments import INSTRUMENTS, WHOLE_KIT, Drum, Instrument, Timbre
from .pitches import WRITABLE, Pitch, voice_pitches

Sound = Pitch | Drum


class Voice(NamedTuple):
    """The motif, played from the pulse `entry`. Voices and players are numbered from 1."""

    number: int
    player: int
    entry: int
    sounds: tuple[Sound, ...]
    """Those of the motif's onsets, from its lowest. They go round."""
    instrument: Instrument | None
    """None for a drum."""
    heard: bool

    @property
    def sound(self) -> Sound:
        """That of the motif's first note."""
        return self.sounds[0]

    def sound_of(self, onset: int) -> Sound:
        """That of an onset of the motif, counted from 0."""
        return self.sounds[onset % len(self.sounds)]

    @property
    def pitches(self) -> list[Pitch]:
        return [sound for sound in self.sounds if isinstance(sound, Pitch)]

    @property
    def sustains(self) -> bool:
        return bool(self.instrument and self.instrument.sustains)

    @property
    def played_on(self) -> Instrument | Drum:
        source = self.instrument or self.sound
        assert not isinstance(source, Pitch)
        return source

    @property
    def timbre(self) -> Timbre:
        return self.played_on.timbre

    @property
    def sound_name(self) -> str:
        """Such as C4 or snare."""
        return self.sound.name if isinstance(self.sound, Drum) else str(self.sound)


def voices_of(entries: tuple[int, ...], onsets: int, arrangement: Arrangement) -> list[Voice]:
    """A voice for each entry of a motif that has so many onsets, dealt to the players in turn."""
    solo, mute = set(arrangement.solo), set(arrangement.mute)
    seats = range(1, arrangement.players_for(len(entries)) + 1)
    names = dict(zip(seats, cycle(arrangement.instrument.split(","))))
    players = list(islice(cycle(seats), len(entries)))
    instruments = [INSTRUMENTS.get(names[player]) for player in players]
    sounds = _sounds(instruments, onsets, arrangement)
    unmuted = {player for k, player in enumerate(players, 1) if k not in mute}

    def is_heard(k: int, player: int) -> bool:
        """A solo brings back a player who is muted altogether, but no other voice."""
        if not solo:
            return k not in mute
        return player in solo and (k not in mute or player not in unmuted)

    voices = enumerate(zip(players, entries, sounds, instruments, strict=True), 1)
    return [
        Voice(k, player, entry, own, instrument, is_heard(k, player))
        for k, (player, entry, own, instrument) in voices
    ]


def _sounds(
    instruments: list[Instrument | None], onsets: int, arrangement: Arrangement
) -> Iterator[tuple[Sound, ...]]:
    """The drums go to the voices that play drums, and the others climb one scale."""
    drums = cycle(arrangement.drums or WHOLE_KIT)
    ranges = [each.keys for each in instruments if each]
    scale = iter(voice_pitches(ranges, arrangement.scale, arrangement.root))
    given, moves = cycle(arrangement.pitches or [None]), cycle(arrangement.transpose or [0])
    melodies: dict[tuple[Pitch | None, int], tuple[Pitch, ...]] = {}
    for instrument, pitch, move in zip(instruments, given, moves, strict=False):
        if instrument is None:
            yield (next(drums),)
            continue
        pitch = None if arrangement.melody else pitch or next(scale)
        if (pitch, move) not in melodies:
            melody = (pitch,) if pitch else arrangement.melody[:onsets]
            melodies[pitch, move] = tuple(_moved(each, move) for each in melody)
        yield melodies[pitch, move]


def _moved(pitch: Pitch, semitones: int) -> Pitch:
    if int(pitch.key) + semitones not in WRITABLE:
        raise InputError(
            f"{pitch} moved by {semitones} is outside C0 to G9. Give a smaller `transpose`."
        )
    return pitch.moved(semitones) if semitones else pitch


def voice_colour(i: int, voices: int) -> str:
    """The colour of voice i + 1, as #rrggbb. White text can be read on each."""
    hue = (0.6 + i / voices) % 1
    lightness = 0.5 if i % 2 == 0 else 0.33
    while _luminance(rgb := hls_to_rgb(hue, lightness, 0.7)) > 0.175:  # a contrast of 4.5 : 1
        lightness -= 0.01
    return "#" + "".join(f"{round(255 * part):02x}" for part in rgb)


def _luminance(rgb: tuple[float, float, float]) -> float:
    red, green, blue = (((part + 0.055) / 1.055) ** 2.4 for part in rgb)
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)
