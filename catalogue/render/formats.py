"""The one table of formats, for `export`, `list`, `find`, `random` and the site."""

import io
import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType

from ..errors import InputError
from ..rhythm import Rhythm, check_rhythm
from ..rhythm.canon import Canon, record_of
from .algebra import GAP, PARI, SAGE, Language, Sides
from .arrangement import Arrangement
from .lisp import lost_starts, write_lisp
from .live_coding import write_strudel, write_supercollider
from .maxpat import write_maxpat
from .midi import write_midi
from .records import RecordWriter, write_csv, write_json_lines, write_json_list, write_lines
from .score import Score, sound_notes
from .sheets.engraving import write_pdf, write_zip
from .sheets.musicxml import write_musicxml
from .sheets.page import printing_notes
from .svg import write_clock, write_svg
from .tikz import write_tikz, write_tikz_clock
from .torus import write_torus_svg, write_torus_tikz
from .wav import write_wav

CANON_KEYS = ("n", "A", "B")
_TEXT = "text/plain; charset=utf-8"


@dataclass(frozen=True)
class Format:
    """A kind of file that a canon can be written as. Some hold a rhythm, or a list, too."""

    name: str
    media_type: str
    write: Callable[[Score], bytes] = field(repr=False)
    write_rhythm: Callable[[Rhythm], bytes] | None = field(default=None, repr=False)
    write_list: Callable[[Sequence[Sides], str, bool], bytes] | None = field(
        default=None, repr=False
    )
    notes: Callable[[Score], list[str]] = field(default=lambda score: [], repr=False)
    """What the user may not expect of the file."""
    write_records: RecordWriter | None = field(default=None, repr=False)
    """For a format of plain data: it writes a listing as the records come, with all their keys."""

    @property
    def is_text(self) -> bool:
        return not self.media_type.startswith(("audio/", "application/pdf", "application/zip"))

    @property
    def is_code(self) -> bool:
        """Whether it is pasted into its program."""
        return self.media_type == _TEXT

    def of_rhythm(self, A: Rhythm) -> bytes:
        if self.write_rhythm is None:
            raise _use(f"{self.name} takes a canon, not a rhythm alone", RHYTHM_FORMATS)
        return self.write_rhythm(A)

    def of_list(self, rows: Sequence[Sides], comment: str = "", alone: bool = False) -> bytes:
        """An empty list is one of canons, unless its rhythms would have stood `alone`."""
        if self.write_list is None:
            raise _use(f"{self.name} takes one canon, not a list", LIST_FORMATS)
        for row in rows:
            if len(row) == 2:
                Canon(*row)  # refuses a pair that does not tile
        return self.write_list(rows, comment, all(len(row) == 1 for row in rows) if rows else alone)


def _algebra(name: str, language: Language) -> Format:
    return Format(name, _TEXT, language.write_score, language.write, language.write_list)


def _data(
    name: str, media_type: str, writer: RecordWriter, write: Callable[[Score], bytes] | None = None
) -> Format:
    """A format of records. It has no comments, and unless `write` is given a canon is one row."""

    def write_list(rows: Sequence[Sides], comment: str = "", alone: bool = False) -> bytes:
        keys = ("n", "A") if alone else CANON_KEYS
        writer((record_of(*row) for row in rows), keys, text := io.StringIO())
        return text.getvalue().encode()

    write = write or (lambda score: write_list([(score.A, score.B)]))
    return Format(name, media_type, write, write_list=write_list, write_records=writer)


def _write_json(score: Score) -> bytes:
    return f"{json.dumps(score.as_dict())}\n".encode()


FORMATS: Mapping[str, Format] = MappingProxyType(
    {
        "mid": Format("MIDI", "audio/midi", write_midi, notes=sound_notes),
        "musicxml": Format(
            "MusicXML",
            "application/vnd.recordare.musicxml+xml",
            write_musicxml,
            notes=printing_notes,
        ),
        "pdf": Format("PDF", "application/pdf", write_pdf, notes=printing_notes),
        "zip": Format("Score and parts", "application/zip", write_zip, notes=printing_notes),
        "wav": Format("WAV", "audio/wav", write_wav, notes=sound_notes),
        "svg": Format("SVG", "image/svg+xml", write_svg, write_clock),
        "tex": Format("TikZ", _TEXT, write_tikz, write_tikz_clock),
        "lisp": Format("OpenMusic", _TEXT, write_lisp, notes=lost_starts),
        "strudel": Format("Strudel", _TEXT, write_strudel, notes=sound_notes),
        "scd": Format("SuperCollider", _TEXT, write_supercollider, notes=sound_notes),
        "maxpat": Format("Max", _TEXT, write_maxpat, notes=sound_notes),
        "sage": _algebra("Sage", SAGE),
        "g": _algebra("GAP", GAP),
        "gp": _algebra("PARI/GP", PARI),
        "json": _data("JSON", "application/json", write_json_list, _write_json),
        "jsonl": _data("JSON Lines", "application/jsonl", write_json_lines),
        "csv": _data("CSV", "text/csv; charset=utf-8", write_csv),
    }
)
"""Each format once, under its usual extension."""
RHYTHM_FORMATS = {extension: form for extension, form in FORMATS.items() if form.write_rhythm}
LIST_FORMATS = {extension: form for extension, form in FORMATS.items() if form.write_list}
_TORUS = {"svg": write_torus_svg, "tex": write_torus_tikz, "tikz": write_torus_tikz}

_BY_NAME = {
    **FORMATS,
    **{form.name.lower(): form for form in FORMATS.values() if form.name.isalpha()},
    "xml": FORMATS["musicxml"],
    "om": FORMATS["lisp"],
    "js": FORMATS["strudel"],
    "pari": FORMATS["gp"],
    "ndjson": FORMATS["jsonl"],
    "txt": _data("Text", _TEXT, write_lines),
}
"""Each format under every extension and name. The site offers only those of `FORMATS`."""


def find_format(extension: str) -> Format:
    """The format of an extension or a name, in any case, with or without the dot."""
    key = str(extension).lower().removeprefix(".")
    if (found := _BY_NAME.get(key)) is None:
        cause = f"There is no format {key!r:.30}" if key else "The file name has no extension"
        raise _use(cause, [*FORMATS, "txt"])
    return found


def render(
    A: Rhythm | Canon, B: Rhythm | str | None = None, extension: str = "", **options: object
) -> bytes:
    """The file of a canon: `render(canon, extension)`, or `render(A, B, extension)`.

    Rhythms that do not tile, and a file past its format's limit, raise `InputError` before any
    work is done.

    >>> canon = Canon(Rhythm(4, [0, 1]), Rhythm(4, [0, 2]))
    >>> render(canon, "mid", tempo=120, pitches="C4 G4")[:4]
    b'MThd'

    Args:
        A: A `Canon`, or the motif that every voice plays.
        B: After a motif, the pulses at which the voices enter.
        extension: The format, such as "mid" or "musicxml".
        **options: How it sounds, under the names that `vuza export` has, such as `tempo`.
    """
    if isinstance(A, Canon) and not (B and extension):
        return render(A.A, A.B, str(B or extension), **options)
    score = Score(check_rhythm(A, "A"), check_rhythm(B, "B"), Arrangement.read(options))
    return find_format(extension).write(score)


def render_rhythm(A: Rhythm, extension: str) -> bytes:
    """The file of the rhythm `A` by itself. `extension` is "svg", "tex", "sage", "g" or "gp"."""
    return find_format(extension).of_rhythm(check_rhythm(A, "A"))


def torus_writer(extension: str) -> Callable[[Canon], bytes]:
    if (writer := _TORUS.get(str(extension).lower().removeprefix("."))) is None:
        raise _use("The torus comes in two formats", ["svg", "tex"])
    return writer


def render_torus(canon: Canon, extension: str) -> bytes:
    """The picture of a `canon` on the torus of its prime powers. `extension` is "svg" or "tex"."""
    if not isinstance(canon, Canon):
        raise InputError(f"`canon`: {canon!r:.40} is not a Canon. Write Canon(A, B).")
    return torus_writer(extension)(canon)


def render_list(rows: Iterable[Sides | Canon | Rhythm], extension: str, comment: str = "") -> bytes:
    """One file of many rhythms or canons. A pair that does not tile raises `InputError`.

    Args:
        rows: Each is a `Canon` or a pair (A, B), or else a `Rhythm` or (A,).
        extension: One that holds a list: "sage", "g", "gp", "json", "jsonl", "csv" or "txt".
        comment: Text to put above the list, in the formats that have comments.
    """
    return find_format(extension).of_list([_row(each) for each in rows], comment)


def _row(given: object) -> Sides:
    if isinstance(given, Canon):
        return given.A, given.B
    sides = given if isinstance(given, Sequence) and len(given) in (1, 2) else [given]
    return [check_rhythm(side, "rows") for side in sides]


def _use(cause: str, extensions: Iterable[str]) -> InputError:
    return InputError(f"{cause}. Use one of {', '.join(f'.{known}' for known in extensions)}.")
