"""The formats, by file extension."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType

from ..errors import InputError
from ..rhythm import Rhythm
from .lisp import write_lisp
from .midi import write_midi
from .musicxml import write_musicxml
from .score import DEFAULT_CYCLES, DEFAULT_TEMPO, Score
from .svg import write_svg
from .wav import write_wav


@dataclass(frozen=True)
class Format:
    """A kind of file that a canon can be written as."""

    name: str
    media_type: str
    _write: Callable[[Score], bytes] = field(repr=False)


FORMATS: Mapping[str, Format] = MappingProxyType(
    {
        "mid": Format("MIDI", "audio/midi", write_midi),
        "musicxml": Format("MusicXML", "application/vnd.recordare.musicxml+xml", write_musicxml),
        "wav": Format("WAV", "audio/wav", write_wav),
        "svg": Format("SVG", "image/svg+xml", write_svg),
        "lisp": Format("OpenMusic", "text/plain; charset=utf-8", write_lisp),
    }
)
"""Each format once, under its usual extension."""

_ALIASES = {
    "midi": "mid",
    "smf": "mid",
    "xml": "musicxml",
    "wave": "wav",
    "lsp": "lisp",
    "om": "lisp",
    "txt": "lisp",
}


def find_format(extension: str) -> Format:
    """The format of an extension or of one of its aliases, in any case, with or without the dot."""
    key = extension.lower().removeprefix(".")
    if (found := FORMATS.get(_ALIASES.get(key, key))) is None:
        cause = f"There is no format {key!r:.30}" if key else "The file name has no extension"
        raise InputError(f"{cause}. Use one of {', '.join(f'.{known}' for known in FORMATS)}.")
    return found


def render(
    A: Rhythm,
    B: Rhythm,
    extension: str,
    *,
    tempo: float = DEFAULT_TEMPO,
    cycles: int = DEFAULT_CYCLES,
    staggered: bool = False,
) -> bytes:
    """The file of a canon, in which a voice plays the motif A from each entry in B.

    A pulse is a sixteenth note, and `tempo` counts quarter notes a minute. Every cycle is full,
    unless `staggered` lets the voices enter one by one in the first. Rhythms that do not tile,
    and a file past its format's limit, raise `InputError` before any work is done.

    >>> render(Rhythm(4, [0, 1]), Rhythm(4, [0, 2]), "mid")[:4]
    b'MThd'
    """
    return find_format(extension)._write(Score(A, B, tempo, cycles, staggered))
