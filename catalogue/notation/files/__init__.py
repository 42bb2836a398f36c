"""Many rhythms or canons from one file. `kinds` hands each kind of file to its own parser."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import BinaryIO

from ...errors import InputError
from ...limits import MAX_FILE
from ...runtime.stop import Stop
from ..data import EMPTY, STOP, TOO_DEEP, Flaw, Given, Item, check_stop
from ..forms import Lookup
from ..names import Kind
from ..periods import NO_PERIOD
from ..reader import IntegerSet, Reader, Reading, with_period
from ..records import NO_RHYTHM
from .kinds import items_in_file
from .listings import Listing
from .midi import MidiOptions

MAX_PROBLEMS = 200
MAX_ONSETS = 25_000_000
"""Onsets in a whole file. A short direct sum can stand for a great many."""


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
    token = STOP.set(stop)
    try:
        found = items_in_file(bytes(data), name, reader, midi)
        if isinstance(found, Listing):
            return found
        readings, problems = _read(found, name, reader, needs_period)
    except (Flaw, RecursionError) as error:
        flaw = error if isinstance(error, Flaw) else Flaw(1, TOO_DEEP)
        problems = [f"{_place(flaw.place)}: {flaw.message}"]
    finally:
        STOP.reset(token)
    if problems:
        raise InputError("\n  ".join([f"Nothing was taken from {name}. Correct these:", *problems]))
    return readings


def _read(
    found: Iterable[Item], name: str, reader: Reader, needs_period: bool
) -> tuple[list[Reading | IntegerSet], list[str]]:
    readings: list[Reading | IntegerSet] = []
    problems, skipped, in_Z = list[str](), list[str](), list[str]()
    onsets, item, last, has_periods = 0, 0, None, False
    for each in _without_doubts(found, skipped):
        check_stop()
        item, last = item + 1 if each.place == last else 1, each.place
        place = _place(last, item)
        if isinstance(each, Flaw):
            problems.append(f"{place}: {each.message}")
        else:
            has_periods |= each.period is not None
            try:
                for read in reader.read_loose(each) if each.loose else [reader.read(each)]:
                    if isinstance(read, IntegerSet):
                        if needs_period or each.period == "" or (each.is_row and has_periods):
                            raise InputError(NO_PERIOD)
                        in_Z += [f"{place}: {NO_PERIOD}"] if each.is_row else []
                    notes = tuple(f"{place}: {note}" for note in read.notes)
                    readings.append(replace(read, notes=notes) if notes else read)
                    onsets += read.size
            except InputError as error:
                problems.append(f"{place}: {error}")
        if onsets > MAX_ONSETS:
            raise InputError(f"{name} holds over {MAX_ONSETS:,} onsets. Split it into parts.")
        if len(problems) >= MAX_PROBLEMS:
            return [], [*problems, f"Checking stopped after {MAX_PROBLEMS} problems."]
    if skipped and readings:
        readings[0] = replace(readings[0], notes=(*skipped, *readings[0].notes))
    return readings, [*(in_Z[:MAX_PROBLEMS] if has_periods else []), *problems]


def _without_doubts(found: Iterable[Item], skipped: list[str]) -> Iterator[Item]:
    """The items to read. Doubtful ones are read if there is no other, and else get a note."""
    doubtful, is_any_sure = [], False
    for each in found:
        if each.doubtful:
            doubtful.append(each)
        else:
            is_any_sure = True
            yield each
    flaws = [each for each in doubtful if isinstance(each, Flaw) and each is not EMPTY]
    guesses = [each for each in doubtful if isinstance(each, Given)]
    if not (is_any_sure or guesses):
        yield from flaws if doubtful else [Flaw(1, NO_RHYTHM)]
        return
    skipped += [f"{_place(flaw.place)}: Skipped. {flaw.message}" for flaw in flaws]
    for guess in guesses:
        if is_any_sure:
            why = "Nothing names this list as a rhythm. If it is one, call it A or onsets."
            skipped.append(f"{_place(guess.place)}: Skipped. {why}")
        else:
            yield replace(guess, notes=("Taken for a rhythm, as the file names none.",))


def _place(place: int | str, item: int = 1) -> str:
    words = f"line {place}" if isinstance(place, int) else place
    return f"{words}, item {item}" if item > 1 else words
