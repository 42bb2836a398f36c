"""Many rhythms from one file, whose kind is told from its content."""

import re
from collections.abc import Iterator
from typing import BinaryIO

from ..errors import InputError
from ..limits import check_period
from .decoding import read_text
from .entries import Entry, Kind, Problem
from .lists import whole_number
from .plain import plain_text, quoted
from .reader import Lookup, Reading, looks_like_label, read_rhythm
from .records import holds_records, record_entries
from .tables import find_header, line_entries, table_entries

MAX_PROBLEMS = 200
MAX_ONSETS = 25_000_000
"""Onsets in a whole file. A short direct sum can stand for a great many."""

_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:[, ]|\.(?!000))[0-9]{3}")


def read_rhythm_file(
    stream: BinaryIO, name: str, *, kind: Kind | None = None, lookup: Lookup | None = None
) -> list[Reading]:
    r"""Every rhythm of a file, in order, or one `InputError` that names each bad line.

    `name` is the file's name in messages. The rest is as for `read_rhythm`.

    >>> from io import BytesIO
    >>> (reading,) = read_rhythm_file(BytesIO(b"Period;Rhythm\n9;3 3 3\n"), "mine.csv")
    >>> reading.rhythm.onsets, reading.notes
    ((0, 3, 6), ('line 2: Read as intervals: they add up to 9.',))
    """
    readings = []
    problems = []
    onsets = 0
    for entry in _entries(read_text(stream, name)):
        try:
            readings.append(_read(entry, kind, lookup))
        except InputError as error:
            problems.append(f"  {entry.place}: {error}")
            if len(problems) == MAX_PROBLEMS:
                problems.append(f"  Checking stopped after {MAX_PROBLEMS} problems.")
                break
        else:
            if (onsets := onsets + readings[-1].rhythm.size) > MAX_ONSETS:
                raise InputError(f"{name} holds over {MAX_ONSETS:,} onsets. Split it into parts.")
    if problems:
        raise InputError("\n".join([f"Nothing was taken from {name}. Correct these:", *problems]))
    return readings


def _entries(text: str) -> Iterator[Entry | Problem]:
    text = re.sub(r"^```[a-z]*$", "", text, flags=re.MULTILINE)  # Markdown's fences
    if holds_records(text):
        return record_entries(text)
    if header := find_header(text):
        return table_entries(text, header)
    return line_entries(text)


def _read(entry: Entry | Problem, kind: Kind | None, lookup: Lookup | None) -> Reading:
    if isinstance(entry, Problem):
        raise InputError(entry.message)
    reading = read_rhythm(_period(entry), entry.text, kind=entry.kind or kind, lookup=lookup)
    return Reading(reading.rhythm, tuple(f"{entry.place}: {note}" for note in reading.notes))


def _period(entry: Entry) -> int:
    text = plain_text(entry.period[:100]).lstrip("= ")
    if not text and looks_like_label(entry.text):
        text = entry.text.strip().partition(".")[0]
    if not text:
        raise InputError("There is no period. Give one under n or period.")
    if _THOUSANDS.fullmatch(text):
        text = re.sub(r"[^0-9]", "", text)
    try:
        n = whole_number(re.sub(r",(?=00?$)", ".", text))
    except InputError:
        raise InputError(
            f"The period {quoted(text)} is not a plain whole number. Write it like 72."
        ) from None
    return check_period(n)
