"""How a canon is to sound: the options that `vuza export` and the site's addresses share."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, fields, replace
from math import ceil, floor
from typing import Any, Self, TypeVar

from ..errors import InputError
from .instruments import DRUM_KIT, INSTRUMENTS, Drum, read_drum
from .metre import NOTE_VALUES, Metre
from .pitches import MIDDLE_C, SCALES, Pitch

TEMPO_RANGE = (10, 1000)
"""Quarter notes a minute."""
MAX_CYCLES = 1000

_T = TypeVar("_T")


@dataclass(frozen=True)
class Arrangement:
    """Make one with `read`, which checks it. Any arrangement suits any canon, but for its solo.

    `pulse` is the pulses in a whole note. Voices count from 1, as on a score. A melody goes before
    pitches, pitches before a scale, and a solo before mutes; what is overruled is kept for later.
    `instrument` has a name for each voice, with commas between them. Every list goes round.
    """

    tempo: float = 90
    cycles: int = 2
    staggered: bool = False
    pulse: int = 16
    metre: Metre | None = None
    scale: str | None = None
    root: Pitch = MIDDLE_C
    pitches: tuple[Pitch, ...] = ()
    instrument: str = "marimba"
    drums: tuple[Drum, ...] = ()
    solo: tuple[int, ...] = ()
    mute: tuple[int, ...] = ()
    melody: tuple[Pitch, ...] = ()
    transpose: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        if self.metre is not None and self.metre.unit > self.pulse:
            raise InputError(
                f"The metre {self.metre} counts in notes shorter than the pulse, 1/{self.pulse}. "
                "Choose a shorter pulse, or another metre."
            )

    @classmethod
    def read(cls, options: Mapping[str, object]) -> Self:
        """From text, or values that print as it. What is None or blank takes its default.

        >>> Arrangement.read({"metre": "9/8", "pitches": [60, "eb4"], "tempo": ""}).as_text()
        {'metre': '9/8', 'pitches': 'C4,Eb4'}
        """
        if unknown := options.keys() - _READERS.keys():
            raise InputError(f"There is no option {min(unknown)!r:.40}. Use {', '.join(_READERS)}.")
        texts = {name: _text(value).strip() for name, value in options.items()}
        values = {name: _READERS[name](text) for name, text in texts.items() if text}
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
        """Without the solos and mutes of voices that a smaller canon lacks."""
        solo, mute = (tuple(k for k in some if k <= voices) for some in (self.solo, self.mute))
        return replace(self, solo=solo, mute=mute)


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
    if not (names := read(re.sub(r"(?i)\bdouble bass", "double-bass", text))):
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
    "staggered": lambda text: _choice("staggered", ("0", "1"))(text) == "1",
    "pulse": _pulse,
    "metre": Metre.read,
    "scale": _choice("The scale", SCALES),
    "root": _root,
    "pitches": _list(Pitch.read),
    "instrument": _instruments,
    "drums": _list(read_drum),
    "solo": _list(_voice),
    "mute": _list(_voice),
    "melody": _list(Pitch.read),
    "transpose": _list(_semitones),
}
OPTIONS = tuple(_READERS)
"""Their names."""
