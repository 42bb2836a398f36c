"""The one table of formats, for `export`, `list`, `find`, `random` and the site."""

import io
import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import chain, repeat
from types import MappingProxyType

from ..errors import InputError, prefixed
from ..rhythm import Rhythm, check_list, check_rhythm
from ..rhythm.canon import Canon, record_of
from .algebra import GAP, PARI, SAGE, Language, Sides
from .arrangement import Arrangement, read_options
from .lisp import lost_starts, write_lisp
from .live_coding import write_strudel, write_supercollider
from .maxpat import write_maxpat
from .midi import write_midi
from .piece import Piece, mark_of
from .records import RecordWriter, write_csv, write_json_lines, write_json_list, write_lines
from .remarks import sound_notes
from .score import Score
from .sheets.engraving import write_pdf, write_zip
from .sheets.musicxml import musicxml_notes, write_musicxml
from .sheets.page import printing_notes
from .svg import write_clock, write_svg
from .tikz import write_tikz, write_tikz_clock
from .torus import write_torus_svg, write_torus_tikz
from .wav import write_wav

CANON_KEYS = ("n", "A", "B")
_MUSICXML = "application/vnd.recordare.musicxml+xml"
_TEXT = "text/plain; charset=utf-8"


def _no_notes(piece: Piece) -> list[str]:
    return []


@dataclass(frozen=True)
class Format:
    """A kind of file that a canon can be written as. Some hold a piece, a rhythm or a list too.

    The site pickles it for a worker, so it holds no lambda.
    """

    name: str
    media_type: str
    write_canon: Callable[[Score], bytes] | None = field(default=None, repr=False)
    write_rhythm: Callable[[Rhythm], bytes] | None = field(default=None, repr=False)
    write_list: Callable[[Sequence[Sides], str, bool], bytes] | None = field(
        default=None, repr=False
    )
    write_piece: Callable[[Piece], bytes] | None = field(default=None, repr=False)
    write_records: RecordWriter | None = field(default=None, repr=False)
    """For a format of plain data: it writes a listing as the records come, with all their keys."""
    notes: Callable[[Piece], list[str]] = field(default=_no_notes, repr=False)
    """What the user may not expect of the file."""

    @property
    def holds_list(self) -> bool:
        return bool(self.write_list or self.write_records)

    @property
    def is_text(self) -> bool:
        return not self.media_type.startswith(("audio/", "application/pdf", "application/zip"))

    @property
    def is_code(self) -> bool:
        """Whether it is pasted into its program."""
        return self.media_type == _TEXT

    def check_sections(self) -> None:
        if not (self.write_piece or self.holds_list):
            raise _use(f"{self.name} takes one canon, not sections", _PIECE_FORMATS)

    def of_piece(self, piece: Piece) -> bytes:
        """In a format that holds a list, the sections are its rows."""
        if self.write_piece:
            return self.write_piece(piece)
        if self.write_canon and len(piece.sections) == 1:
            return self.write_canon(piece.sections[0])
        self.check_sections()
        rows = [(score.A, score.B) for score in piece.sections]
        return self.of_list(rows, arrangements=[score.arrangement for score in piece.sections])

    def of_rhythm(self, A: Rhythm) -> bytes:
        if self.write_rhythm is None:
            raise _use(f"{self.name} takes a canon, not a rhythm alone", RHYTHM_FORMATS)
        return self.write_rhythm(A)

    def of_list(
        self,
        rows: Sequence[Sides],
        comment: str = "",
        alone: bool = False,
        arrangements: Iterable[Arrangement] = (),
    ) -> bytes:
        """An empty list is one of canons, unless its rhythms would have stood `alone`.

        JSON keeps the options of the `arrangements`, of which there is one for each row.
        """
        for row in rows:
            if len(row) == 2:
                Canon(*row)  # refuses a pair that does not tile
        alone = all(len(row) == 1 for row in rows) if rows else alone
        if self.write_list:
            return self.write_list(rows, comment, alone)
        if self.write_records is None:
            raise _use(f"{self.name} takes one canon, not a list", LIST_FORMATS)
        options = map(cache(Arrangement.as_text), arrangements)
        records = (
            record_of(*row) | ({"options": own} if own and len(row) == 2 else {})
            for row, own in zip(rows, chain(options, repeat(None)), strict=False)
        )
        self.write_records(records, ("n", "A") if alone else CANON_KEYS, text := io.StringIO())
        return text.getvalue().encode()


def _algebra(name: str, language: Language) -> Format:
    return Format(name, _TEXT, language.write_score, language.write, language.write_list)


def _lisp_notes(piece: Piece) -> list[str]:
    return lost_starts(piece.sections[0])


def _write_json(score: Score) -> bytes:
    return f"{json.dumps(score.as_dict())}\n".encode()


FORMATS: Mapping[str, Format] = MappingProxyType(
    {
        "mid": Format("MIDI", "audio/midi", write_piece=write_midi, notes=sound_notes),
        "musicxml": Format("MusicXML", _MUSICXML, write_piece=write_musicxml, notes=musicxml_notes),
        "pdf": Format("PDF", "application/pdf", write_piece=write_pdf, notes=printing_notes),
        "zip": Format(
            "Score and parts", "application/zip", write_piece=write_zip, notes=musicxml_notes
        ),
        "wav": Format("WAV", "audio/wav", write_piece=write_wav, notes=sound_notes),
        "svg": Format("SVG", "image/svg+xml", write_svg, write_clock),
        "tex": Format("TikZ", _TEXT, write_tikz, write_tikz_clock),
        "lisp": Format("OpenMusic", _TEXT, write_lisp, notes=_lisp_notes),
        "strudel": Format("Strudel", _TEXT, write_strudel, notes=sound_notes),
        "scd": Format("SuperCollider", _TEXT, write_supercollider, notes=sound_notes),
        "maxpat": Format("Max", _TEXT, write_maxpat, notes=sound_notes),
        "sage": _algebra("Sage", SAGE),
        "g": _algebra("GAP", GAP),
        "gp": _algebra("PARI/GP", PARI),
        "json": Format("JSON", "application/json", _write_json, write_records=write_json_list),
        "jsonl": Format("JSON Lines", "application/jsonl", write_records=write_json_lines),
        "csv": Format("CSV", "text/csv; charset=utf-8", write_records=write_csv),
    }
)
"""Each format once, under its usual extension."""
RHYTHM_FORMATS = {extension: form for extension, form in FORMATS.items() if form.write_rhythm}
LIST_FORMATS = {extension: form for extension, form in FORMATS.items() if form.holds_list}
_PIECE_FORMATS = [extension for extension, form in FORMATS.items() if form.write_piece]
_TORUS = {"svg": write_torus_svg, "tex": write_torus_tikz, "tikz": write_torus_tikz}

_BY_NAME = {
    **FORMATS,
    **{form.name.lower(): form for form in FORMATS.values() if form.name.isalpha()},
    "xml": FORMATS["musicxml"],
    "om": FORMATS["lisp"],
    "js": FORMATS["strudel"],
    "pari": FORMATS["gp"],
    "ndjson": FORMATS["jsonl"],
    "txt": Format("Text", _TEXT, write_records=write_lines),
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
    return find_format(extension).of_piece(Piece((score,)))


def render_piece(
    sections: Iterable[Canon | tuple[Canon, Mapping[str, object]]],
    extension: str,
    **options: object,
) -> bytes:
    """The file of a piece, whose canons follow one another with no gap.

    >>> canon = Canon(Rhythm(4, [0, 1]), Rhythm(4, [0, 2]))
    >>> render_piece([canon, (canon, {"tempo": 120})], "mid", players=1, title="Twice")[:4]
    b'MThd'

    Args:
        sections: Each is a `Canon`, or a pair of a `Canon` and a dict of its own options.
        extension: "mid", "wav", "musicxml", "pdf" or "zip". A format that holds a list lists them.
        **options: As for `render`. They hold for every section, and go before its own.
    """
    form = find_format(extension)
    canons, saved = [], []
    for given in check_list(sections, "sections"):
        match given if isinstance(given, Sequence) else (given, {}):
            case Canon(A, B), Mapping() as own:
                canons.append((A, B))
                saved.append(own)
            case _:
                raise InputError(f"`sections`: {given!r:.40} is no Canon, or (Canon, options).")
    shared, whole = split_options(options, saved, form)
    rows = []
    for k, ((A, B), own) in enumerate(zip(canons, saved, strict=True)):
        with prefixed(f"Section {mark_of(k)}: "):
            rows.append((A, B, Arrangement.read(shared, own)))
    return form.of_piece(Piece.of(rows, whole))


def split_options(
    options: Mapping[str, object], saved: Sequence[Mapping[str, object]], form: Format
) -> tuple[Mapping[str, object], Arrangement | None]:
    """The options for each section, and the title and the solo, which are for the whole piece.

    A list has no whole, so there they go to each row, unless that would replace what was `saved`.
    """
    of_whole = {name: options[name] for name in read_options(options) if name in ("title", "solo")}
    if form.write_piece and saved[1:]:
        return {**options, **dict.fromkeys(of_whole)}, Arrangement.read(of_whole)
    for name in of_whole:
        if len({str(own.get(name)) for own in saved}) > 1:
            raise InputError(
                f"A list keeps a {name} for each section, and none for the whole. "
                f"Leave `{name}` out until you write the sound or the score."
            )
    return options, None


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
