"""Many rhythms or canons from one file. Its name or its first bytes tell which parser gets it."""

import json
import re
from codecs import BOM_UTF8, BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import BinaryIO

from ...errors import InputError
from ...limits import MAX_FILE, MAX_PERIOD
from ...runtime.stop import Stop
from ..data import EMPTY, TOO_DEEP, Flaw, Given, Item, check_stop, new_ledger, pass_over
from ..forms import NO_PERIOD, Lookup, has_rhythm
from ..literals import SCRIPTS, is_script
from ..names import Kind
from ..plain import quoted
from ..reader import IntegerSet, Reader, Reading, with_period
from ..records import NO_RHYTHM
from .exported import source_lines
from .lines import read_lines
from .midi import MidiOptions, read_midi
from .serialised import read_json, read_yaml
from .tables import find_header, read_tables

MAX_PROBLEMS = 200
MAX_ONSETS = 25_000_000
"""Onsets in a whole file. A short direct sum can stand for a great many."""
_LONGEST_NUMBER, _AS_ZEROS = 2 * MAX_PERIOD, bytes.maketrans(b"123456789", b"0" * 9)
"""Boxes may be that many digits. Python takes quadratic time over a number of millions."""

_NO_PERIOD = f"{NO_PERIOD} In a table or a record, call it n."
_TO_MIDI = "Save it as MIDI from a program that opens it"
_NO_RHYTHMS = {
    rb"\xd0\xcf\x11\xe0": "an old Excel workbook, or a locked one. Save the sheet as .xlsx or CSV",
    rb"\x1f\x8b|BZh[1-9]1|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc": "compressed. Unpack it first",
    rb"SQLite format 3": "a database. To take in another catalogue, use `vuza merge`",
    rb"%PDF": "a PDF. Copy the rhythms into a text file",
    rb"\{\\rtf": "rich text. Save it as plain text",
    rb"RIFF|OggS|fLaC|ID3[\x02-\x04]|FORM\0": "sound. Give the rhythm as MIDI or text",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "a picture. Give the rhythm as MIDI or text",
    rb"X: ?[0-9]++\s++[A-Z]:|%abc": f"a tune in ABC. {_TO_MIDI}",
    rb'\\version "|\\relative|(?:!!.*+\s++)*+\*\*kern': f"a score in text. {_TO_MIDI}",
}
_TABLES = ".csv", ".tsv"
_DRAWING = re.compile(r'\s*+<[?!a-z][^<>]{2}|\s*+\{\s*+"patcher"|(?:\s*+%.*+)*+\s*+\\begin\{tikz')
_YAML = re.compile(
    r"(?:\s*+#.*+)*+\s*+(?:%YAML|---[ \t]*+\n(?![-|]{3})|(?:\w[\w -]*+:.*+\s++)*+- ++[^-|xX.\s])"
)
"""It starts with its own mark, or with an item of a list, perhaps after some keys."""


def read_rhythm_file(
    stream: BinaryIO,
    name: str = "the file",
    *,
    n: int | None = None,
    kind: Kind | None = None,
    pulse: str | None = None,
    each_key: bool = False,
    lookup: Lookup | None = None,
    stop: Stop | None = None,
) -> list[Reading]:
    r"""Every rhythm or canon of a file, in order, or one `InputError` that names each bad line.

    >>> from io import BytesIO
    >>> (reading,) = read_rhythm_file(BytesIO(b"Period;Rhythm\n9;3 3 3\n"), "mine.csv")
    >>> reading.rhythm.onsets, reading.notes
    ((0, 3, 6), ('line 2: Read as intervals: they add up to 9.',))

    Args:
        stream: The file, open as "rb".
        name: Its name, for messages. The extension helps to tell its kind.
        n, kind, lookup: As for `read_rhythm`. They hold for every rhythm of the file.
        pulse: The note value of a pulse in a MIDI file, such as "1/16".
        each_key: Take each key of a MIDI file as a rhythm of its own.
        stop: When it comes, `Stopped` is raised.
    """
    reader, midi = Reader(n, kind, lookup), MidiOptions(pulse, each_key)
    return list(map(with_period, read_file(stream, name, reader, midi, True, stop)))


def read_file(
    stream: BinaryIO,
    name: str,
    reader: Reader,
    midi: MidiOptions,
    needs_period: bool,
    stop: Stop | None,
) -> Sequence[Reading | IntegerSet]:
    """As `read_rhythm_file`, but a set of integers is a problem only if `needs_period`."""
    data = bytearray()
    while chunk := stream.read(2**20):
        data += chunk
        if len(data) > MAX_FILE:
            raise InputError(f"{name} is larger than {MAX_FILE >> 20} MiB. Split it into parts.")
    with new_ledger(stop) as ledger:
        try:
            found = _items_in_file(bytes(data), name, reader.n, midi)
            readings, problems = _read(found, name, reader, needs_period)
        except Flaw as flaw:
            problems = [f"{_place(flaw.place)}: {flaw.message}"]
        except RecursionError:
            problems = [f"line 1: {TOO_DEEP}"]
    if problems:
        raise InputError("\n  ".join([f"Nothing was taken from {name}. Correct these:", *problems]))
    readings[:1] = [replace(first, notes=(*ledger.notes(), *first.notes)) for first in readings[:1]]
    return readings


def _items_in_file(data: bytes, name: str, n: int | None, midi: MidiOptions) -> Iterable[Item]:
    if re.match(rb"MThd|RIFF....RMID", data, re.DOTALL):
        return read_midi(data, name, n, midi)
    if data.startswith(b"PK\x03\x04"):
        return _in_workbook(data, name, n)
    for start, what in _NO_RHYTHMS.items():
        if re.match(start, data):
            raise InputError(f"{name} is {what}.")
    text, suffix = _text_of(data, name), PurePath(name).suffix.lower()
    if not text.strip():
        return [EMPTY]
    if _DRAWING.match(text):
        return _in_drawing(text, name)
    if suffix in SCRIPTS:
        return read_lines(text, n, suffix)
    if suffix in (".yaml", ".yml") or _YAML.match(text):
        return read_yaml(text)
    if suffix not in _TABLES and re.match(r"[\s\x1e]*+[\[{]", text):
        return read_json(text, n)
    header = find_header(text) if suffix in _TABLES or not is_script(text) else None
    return read_tables(text, header) if header else read_lines(text, n)


def _text_of(data: bytes, name: str) -> str:
    r"""The text, with "\n" ending its lines, and without the fences of Markdown.

    Code pages agree on digits and punctuation, so a wrong one spoils only titles and remarks.
    """
    from bs4.dammit import UnicodeDammit

    if data in (b"", BOM_UTF8, BOM_UTF16_LE, BOM_UTF16_BE):  # of which the library would warn
        return ""
    encodings = [json.detect_encoding(data), "cp1252", "latin-1"]  # the last takes any bytes
    text = UnicodeDammit(data, encodings).unicode_markup or ""
    if "\0" in text:
        raise InputError(f"{name} is not a text file. Give text, a workbook or MIDI.")
    if b"0" * _LONGEST_NUMBER in text.encode(errors="replace").translate(_AS_ZEROS):
        raise InputError(f"{name} has a number of over {_LONGEST_NUMBER:,} digits. Check the file.")
    text = text.replace("\r\r\n", "\n").replace("\xa0", " ").replace("\ufeff", "").rstrip("\x1a")
    return re.sub(r"(?m)^```[a-z]*$", "", "\n".join([*text.splitlines(), ""]))


def _in_drawing(text: str, name: str) -> list[Given]:
    note = "Read from the line that vuza wrote in the file, and not from its notes or shapes."
    if found := [replace(given, notes=(note,)) for given, _ in source_lines(text)]:
        return found
    what = "a MusicXML score" if "<score-" in text else "a page, a score or a picture"
    raise InputError(f"{name} is {what} that vuza did not write. {_TO_MIDI}, or give text.")


def _in_workbook(data: bytes, name: str, n: int | None) -> Iterator[Item]:
    from .workbooks import sheet_texts

    for title, text in sheet_texts(data, name):
        if header := find_header(text):
            found = list(read_tables(text, header))
        elif re.search(r"(?im)\t\t(?:x|true)\t|\t\tx$|(?:^|\t)x\t\t", text):
            found = [Flaw(1, "The grid does not show where it ends. Number its columns 1, 2, 3, …")]
        else:
            found = list(read_lines(text, n))
            if not any(isinstance(each, Given) for each in found) and not has_rhythm(text):
                pass_over(f"the sheet {quoted(title)}")
                continue
        for each in found:
            place = f"sheet {title!r}, row {each.place}"
            yield each if each is EMPTY else replace(each, place=place)


def _read(
    found: Iterable[Item], name: str, reader: Reader, needs_period: bool
) -> tuple[list[Reading | IntegerSet], list[str]]:
    """The readings of the items, and a line for each problem."""
    readings: list[Reading | IntegerSet] = []
    problems, in_Z = list[str](), list[str]()
    onsets, item, last, has_periods = 0, 0, None, False
    for each in _without_doubts(found, readings):
        check_stop()
        item, last = item + 1 if each.place == last else 1, each.place
        try:
            if isinstance(each, Flaw):
                raise InputError(each.message)
            has_periods |= each.period is not None
            for read in reader.read_loose(each) if each.loose else [reader.read(each)]:
                if isinstance(read, IntegerSet):
                    if needs_period or each.period == "" or (each.is_row and has_periods):
                        raise InputError(_NO_PERIOD)
                    in_Z += [f"{_place(last, item)}: {_NO_PERIOD}"] if each.is_row else []
                if read.notes:
                    notes = tuple(f"{_place(last, item)}: {note}" for note in read.notes)
                    read = replace(read, notes=notes)
                readings.append(read)
                onsets += read.size
        except InputError as error:
            problems.append(f"{_place(last, item)}: {error}")
            if len(problems) >= MAX_PROBLEMS:
                return [], [*problems, f"Checking stopped after {MAX_PROBLEMS} problems."]
        if onsets > MAX_ONSETS:
            raise InputError(f"{name} holds over {MAX_ONSETS:,} onsets. Split it into parts.")
    return readings, [*(in_Z[:MAX_PROBLEMS] if has_periods else []), *problems]


def _without_doubts(found: Iterable[Item], read: list[Reading | IntegerSet]) -> Iterator[Item]:
    """The items to read. Doubtful ones are read if there is no other.

    Beside rhythms that have been `read`, a key of another name is passed over. A variable is passed
    over only if it can be no rhythm of their period, as a list of pitches cannot.
    """
    doubtful, is_any_sure, is_empty = list[Given](), False, False
    for each in found:
        if each is EMPTY:
            is_empty = True
        elif isinstance(each, Given) and each.doubtful:
            doubtful.append(each)
        else:
            is_any_sure = True
            yield each
    if not (is_any_sure or doubtful or is_empty):
        yield Flaw(1, NO_RHYTHM)
    periods = (each.rhythm.n if isinstance(each, Reading) else MAX_PERIOD for each in read)
    n = max(periods, default=0) if doubtful else 0
    for guess in doubtful:
        if not is_any_sure:
            yield replace(guess, notes=("Taken for a rhythm, as the file names none.",))
        elif guess.in_variable and _may_fit(str(guess.A.written), n):
            remedy = "Call it A or onsets, or make the line a comment."
            yield Flaw(guess.place, f"{quoted(guess.A.name)} may be a rhythm too. {remedy}")
        else:
            pass_over(quoted(guess.A.name))


def _may_fit(written: str, n: int) -> bool:
    """Whether some numbers may be the onsets or the intervals of a rhythm of period n."""
    numbers = list(map(int, re.findall(r"[0-9]{1,18}", written)))
    is_set = 0 in numbers or len(set(numbers)) == len(numbers)
    return max(numbers, default=0) < n and (is_set or sum(numbers) == n)


def _place(place: int | str, item: int = 1) -> str:
    words = f"line {place}" if isinstance(place, int) else place
    return f"{words}, item {item}" if item > 1 else words
