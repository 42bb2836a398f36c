"""How a canon is to sound: the options that `vuza export` and the site's addresses share."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, fields, replace
from math import ceil, floor
from typing import Any, Self, TypeVar

from ..errors import InputError, prefixed
from .instruments import DRUM_KIT, INSTRUMENTS, Drum, read_drum
from .metre import NOTE_VALUES, Metre
from .pitches import MIDDLE_C, SCALES, Pitch

TEMPO_RANGE = (10, 1000)
"""Quarter notes a minute."""
MAX_CYCLES = 1000
MAX_TITLE = 80
SWITCHES = ("staggered", "start_together", "end_together")
"""The options that are either on or off."""

_T = TypeVar("_T")


@dataclass(frozen=True)
class Arrangement:
    """Make one with `read`, which checks it.

    `pulse` is the pulses in a whole note. Voices and players count from 1, as on a score. Unless
    `players` is given, each voice has its own. `instrument` has a name for each player, with commas
    between them. `solo` names players, and `mute` voices. A melody goes before pitches, and
    pitches before a scale; what is overruled is kept for later. Every list goes round.
    """

    tempo: float = 90
    cycles: int = 2
    staggered: bool = False
    start_together: bool = False
    end_together: bool = False
    pulse: int = 16
    metre: Metre | None = None
    scale: str | None = None
    root: Pitch = MIDDLE_C
    pitches: tuple[Pitch, ...] = ()
    players: int | None = None
    instrument: str = "marimba"
    drums: tuple[Drum, ...] = ()
    solo: tuple[int, ...] = ()
    mute: tuple[int, ...] = ()
    melody: tuple[Pitch, ...] = ()
    transpose: tuple[int, ...] = ()
    title: str = ""

    def __post_init__(self) -> None:
        if self.metre is not None and self.metre.unit > self.pulse:
            raise InputError(
                f"The metre {self.metre} counts in notes shorter than the pulse, 1/{self.pulse}. "
                "Choose a shorter pulse, or another metre."
            )

    @classmethod
    def read(cls, options: Mapping[str, object], saved: Mapping[str, object] | None = None) -> Self:
        """From text, or values that print as it. What is blank takes its default.

        An option that is missing or None is taken from those that were `saved`.

        >>> Arrangement.read({"metre": "9/8", "pitches": [60, "eb4"], "tempo": ""}).as_text()
        {'metre': '9/8', 'pitches': 'C4,Eb4'}
        >>> Arrangement.read({"tempo": 60, "cycles": None}, {"tempo": 100, "cycles": 3}).as_text()
        {'tempo': '60', 'cycles': '3'}
        """
        values = read_options(options)
        if saved:
            replaced = {name for name, value in options.items() if value is not None}
            replaced.update(giving_way(options, saved))
            with prefixed("In the saved options: "):
                values |= read_options({k: v for k, v in saved.items() if k not in replaced})
        if "drums" in values:
            values.setdefault("instrument", DRUM_KIT)
        return cls(**values)

    def as_text(self) -> dict[str, str]:
        """The options that differ from their defaults, as `read` takes them."""
        texts = {
            field.name: _text(value)
            for field in fields(self)
            if (value := getattr(self, field.name)) != field.default
            or (field.name == "instrument" and self.drums)
        }
        if "pulse" in texts:
            texts["pulse"] = f"1/{self.pulse}"
        if "root" in texts:
            texts["root"] = self.root.name
        return texts

    @property
    def starts_staggered(self) -> bool:
        return self.staggered and not self.start_together

    @property
    def ends_staggered(self) -> bool:
        return self.staggered and not self.end_together

    def players_for(self, voices: int) -> int:
        """The number of players who have a voice."""
        return min(self.players or voices, voices)

    @property
    def bar(self) -> int | None:
        """The pulses in a bar, if a metre was chosen."""
        return self.metre.bar(self.pulse) if self.metre else None

    @property
    def pulse_seconds(self) -> float:
        return 240 / (self.tempo * self.pulse)

    def periods_lasting(
        self, min_seconds: float | None, max_seconds: float | None
    ) -> tuple[int | None, int | None]:
        """The least and the greatest period whose cycle lasts so long. None is no bound.

        >>> Arrangement(tempo=120).periods_lasting(10, 20.1)
        (80, 160)
        """
        if not all(each is None or 0 < each < 10**6 for each in (min_seconds, max_seconds)):
            raise InputError("A cycle lasts more than 0 seconds, and less than a million.")
        if min_seconds and max_seconds and min_seconds > max_seconds:
            raise InputError("`min_seconds` is more than `max_seconds`. Swap the two.")
        least, most = (round((s or 0) / self.pulse_seconds, 6) for s in (min_seconds, max_seconds))
        return ceil(least) or None, max(1, floor(most)) if max_seconds else None

    def for_voices(self, voices: int) -> Self:
        """Without the solos and mutes that a smaller canon has no place for."""
        solo = tuple(player for player in self.solo if player <= self.players_for(voices))
        return replace(self, solo=solo, mute=tuple(voice for voice in self.mute if voice <= voices))


def read_options(options: Mapping[str, object]) -> dict[str, Any]:
    """The value of each option that is not blank."""
    if unknown := options.keys() - _READERS.keys():
        raise InputError(f"There is no option {min(unknown)!r:.40}. Use {', '.join(_READERS)}.")
    texts = {name: _text(value).strip() for name, value in options.items()}
    return {name: _READERS[name](text) for name, text in texts.items() if text}


def giving_way(options: Mapping[str, object], saved: Mapping[str, object]) -> dict[str, str]:
    """Each saved option that would overrule one of the `options`, with the name of that one.

    >>> giving_way({"scale": "minor"}, {"melody": "C4 D4", "tempo": 60})
    {'melody': 'scale'}
    """
    has_drums = DRUM_KIT in _text(saved.get("instrument")).lower()
    return {
        rival: name
        for name, rivals in _OVERRULED_BY.items()
        if _text(options.get(name)).strip() and not (name == "drums" and has_drums)
        for rival in rivals
        if saved.get(rival) and options.get(rival) is None
    }


def _text(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(int(value))
        case float():
            return f"{value:g}"
        case int() if abs(value) > 10**20:  # which Python may refuse to print
            return "a huge number"
        case Drum():
            return value.name
        case Iterable() if not isinstance(value, str | Pitch):
            return ",".join(map(_text, value))
    return str(value)


def _tempo(text: str) -> float:
    slowest, fastest = TEMPO_RANGE
    is_number = re.fullmatch(r"[0-9]{1,4}(\.[0-9]{0,20})?", text)
    if not (is_number and slowest <= float(text) <= fastest):
        raise InputError(
            f"The tempo must be from {slowest} to {fastest} quarter notes a minute, "
            f"not {text!r:.20}."
        )
    return float(text)


def _cycles(text: str) -> int:
    if not (re.fullmatch("[0-9]{1,4}", text) and 1 <= int(text) <= MAX_CYCLES):
        raise InputError(f"The number of cycles must be a whole number from 1 to {MAX_CYCLES}.")
    return int(text)


def _switch(text: str) -> bool:
    if text.lower() not in ("0", "1", "false", "true", "no", "yes"):
        raise InputError(f"{text!r:.40} is neither on nor off. Give 1 or 0.")
    return text.lower() in ("1", "true", "yes")


def _players(text: str) -> int:
    if not re.fullmatch("[1-9][0-9]{0,5}", text):
        raise InputError(f"{text!r:.40} is not a number of players. Give one from 1 up.")
    return int(text)


def _title(text: str) -> str:
    title = " ".join(text.split())
    if len(title) > MAX_TITLE:
        raise InputError(f"The title has {len(title):,} characters. Give {MAX_TITLE} at most.")
    for sign in title:
        if unicodedata.category(sign) in ("Cc", "Cs") or sign in "\ufffe\uffff":
            raise InputError(f"The title has {sign!a}, which cannot be printed. Remove it.")
    return title


def _pulse(text: str) -> int:
    for value, name in NOTE_VALUES.items():
        if re.fullmatch(f"(1/)?{value}(th|nd)?|{name}", text.lower()):
            return value
    raise InputError(
        f"The pulse must be 1/2, 1/4, 1/8, 1/16 or 1/32, not {text!r:.20}. "
        "For pulses in threes, choose a metre such as 6/8 or 12/16."
    )


def _root(text: str) -> Pitch:
    key, flat = Pitch.read(text)
    return Pitch(MIDDLE_C.key + key % 12, flat)


def _voice(text: str) -> int:
    if not re.fullmatch("[1-9][0-9]{0,5}", text):
        raise InputError(f"{text!r:.40} is not a voice. Give its number, counting from 1.")
    return int(text)


def _semitones(text: str) -> int:
    if not re.fullmatch("[-+−]?[0-9]{1,2}", text):
        raise InputError(f"{text!r:.40} is not a transposition. Give semitones, from -99 to 99.")
    return int(text.replace("−", "-"))


def _instruments(text: str) -> str:
    read = _list(_choice("The instrument", (*INSTRUMENTS, DRUM_KIT)))
    text = re.sub(r"(?i)\bdouble bass", "double-bass", text)
    text = re.sub(r"(?i)\b(soprano|alto|tenor|baritone)[ _-]sax(ophone)?\b", r"\1-saxophone", text)
    if not (names := read(text)):
        raise InputError(f"{text!r:.40} names no instrument. Give one, such as piano.")
    return ",".join(names)


def _choice(what: str, names: Collection[str]) -> Callable[[str], str]:
    def read(text: str) -> str:
        if (name := re.sub("[ _]", "-", text.lower())) not in names:
            raise InputError(f"{what} must be one of {', '.join(names)}, not {text!r:.40}.")
        return name

    return read


def _list(read: Callable[[str], _T]) -> Callable[[str], tuple[_T, ...]]:
    return lambda text: tuple(map(read, re.findall(r"[^\s,;()\[\]{}]+", text)))


_READERS: dict[str, Callable[[str], Any]] = {
    "tempo": _tempo,
    "cycles": _cycles,
    **dict.fromkeys(SWITCHES, _switch),
    "pulse": _pulse,
    "metre": Metre.read,
    "scale": _choice("The scale", SCALES),
    "root": _root,
    "pitches": _list(Pitch.read),
    "players": _players,
    "instrument": _instruments,
    "drums": _list(read_drum),
    "solo": _list(_voice),
    "mute": _list(_voice),
    "melody": _list(Pitch.read),
    "transpose": _list(_semitones),
    "title": _title,
}
OPTIONS = tuple(_READERS)
"""Their names."""
_OVERRULED_BY = {
    "root": ("pitches", "melody"),
    "scale": ("pitches", "melody"),
    "pitches": ("melody",),
    "drums": ("instrument",),
    "mute": ("solo",),
}
