"""Rhythms from the command line and from files, with labels looked up in the catalogue."""

import re
import select
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from io import BufferedReader
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, BinaryIO, cast

from typer.core import TyperCommand, TyperOption

from ..catalogue.errors import InputError, prefixed
from ..catalogue.runtime.stop import TICK_SECONDS, LateStop, Stop
from .opening import stored_labels
from .options import argument, option, switch
from .output import note
from .waiting import showing_progress

if TYPE_CHECKING:
    from ..catalogue.notation.names import Kind
    from ..catalogue.notation.reader import IntegerSet, Reader, Reading
    from ..catalogue.rhythm import Rhythm

FILE_NAME = re.compile(r"[^\0]{1,200}\.(?![xXoO]+\Z)[A-Za-z]\w*")
_DASHED_RHYTHM = re.compile(r"-|-[0-9({\[].*|-[-.|]*[xX*][-xX*.| ]*|-{3,}", re.DOTALL)
_RHYTHM_OPTIONS = ("--with", "--complements-of", "--near", "--strike", "--rest")
_INTEGER = re.compile(r"\s*[-+]?[0-9]{1,30}\s*")
_NOTES_SHOWN = 20

Words = Annotated[
    list[str] | None,
    argument(
        "[N] RHYTHM...",
        "The period, unless the rhythm fixes it. Then onsets, intervals, boxes, a polynomial, "
        "a direct sum, a stored label or a canon.",
    ),
]
Onsets = Annotated[bool, switch("--onsets", "Read a list of numbers as onsets.")]
Intervals = Annotated[bool, switch("--intervals", "Read a list of numbers as intervals.")]
Pulse = Annotated[
    str | None, option("VALUE", "A pulse's note value in a MIDI file, as 1/16.", "--pulse")
]
EachKey = Annotated[
    bool, switch("--each-key", "Take each key of a MIDI file as a rhythm of its own.")
]


class RhythmCommand(TyperCommand):
    """A command for which -38 and --x--x are parts of a rhythm, and --sovler is still a mistake.

    After the command's own arguments, `--with 0 1 5` gives all three words to the option.
    """

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        options = [param for param in self.params if isinstance(param, TyperOption)]
        valued = {name for option in options if not option.is_flag for name in option.opts}
        arguments = [param for param in self.params if param not in options]
        takes_words = any(argument.nargs < 0 for argument in arguments)
        arguments_left = 2 if takes_words else sum(argument.required for argument in arguments)
        words: list[str] = []
        gathering = False
        for before, word in pairwise(["", *_rejoined(args)]):
            if before in valued:
                gathering = before in _RHYTHM_OPTIONS and arguments_left <= 0
                words.append(word)
            elif word.startswith("-") and not _DASHED_RHYTHM.fullmatch(word):
                gathering = False
                words.append(word)
            elif gathering:
                words[-1] += f" {word}"
            else:
                arguments_left -= 1 if _INTEGER.fullmatch(word) else 2  # a number may be the period
                # A leading space hides the dash from Typer, and the reader ignores it.
                words.append(f" {word}" if word.startswith("-") and word != "-" else word)
        return super().parse_args(ctx, words)


def _rejoined(args: list[str]) -> list[str]:
    """A shell expands an unquoted --with={0,8} to --with=0 --with=8: undo that."""
    words: list[str] = []
    for before, word in pairwise(["", *args]):
        name, equals, value = word.partition("=")
        if not equals or name not in _RHYTHM_OPTIONS:
            words.append(word)
        elif before.startswith(f"{name}="):
            words[-1] += f" {value}"
        else:
            words += [name, value]
    return words


def split_period(words: list[str]) -> tuple[int | None, list[str]]:
    from ..catalogue.notation import forms

    if not words or not _INTEGER.fullmatch(words[0]):
        return None, words
    # A period with a list after it is a period, and so is refused if it is out of range.
    has_list = len(words) == 2 and "," in words[1]
    if has_list or forms.split_period(" ".join(word.strip() for word in words))[0]:
        return int(words[0]), words[1:]
    return None, words


def read_words(
    n: int | None, words: list[str], db: Path, onsets: bool, intervals: bool, name: str = ""
) -> "Rhythm":
    """The rhythm that some arguments spell together. `name` tells it from another, in messages."""
    from ..catalogue.notation.reader import read_rhythm

    prefix = name and f"{name}: "
    with reader_for(n, db, onsets, intervals) as reader, prefixed(prefix):
        reading = read_rhythm(n, _joined(words), kind=reader.kind, lookup=reader.lookup)
    return told(reading, prefix)


def told(reading: "Reading", prefix: str) -> "Rhythm":
    """The rhythm, once the user has had the notes on how it was read."""
    _tell([prefix + text for text in reading.notes])
    return reading.rhythm


@contextmanager
def reader_for(n: int | None, db: Path, onsets: bool, intervals: bool) -> "Iterator[Reader]":
    from ..catalogue.notation.reader import Reader

    kind = kind_of(onsets, intervals)
    with stored_labels(db) as lookup:
        yield Reader(n, kind, lookup)


def kind_of(onsets: bool, intervals: bool) -> "Kind | None":
    if onsets and intervals:
        raise InputError("--onsets and --intervals contradict each other. Give one of them.")
    return "onsets" if onsets else "intervals" if intervals else None


def read_canons(
    reader: "Reader",
    words: list[str],
    source: str | None = None,
    pulse: str | None = None,
    each_key: bool = False,
    stop: Stop | None = None,
) -> "list[Reading]":
    """The rhythms and canons of a file, or else the one that is typed. Each must have a period."""
    from ..catalogue.notation.reader import with_period

    if source is None:
        return [with_period(read_typed(reader, words))]
    return list(map(with_period, read_saved(reader, source, pulse, each_key, stop, True)))


def read_typed(
    reader: "Reader", words: list[str], partner: str | None = None
) -> "Reading | IntegerSet":
    """What some arguments spell together. `partner` is the text of B, if an option gave it."""
    text = _joined(words)
    try:
        read = reader.read_text(text, partner and _joined([partner]))
    except InputError:
        if FILE_NAME.fullmatch(text) and Path(text).is_file():
            raise InputError(f"{text} is a file. To read it, give --from {text}.") from None
        raise
    _tell(read.notes)
    return read


def read_saved(
    reader: "Reader",
    path: str,
    pulse: str | None,
    each_key: bool,
    stop: Stop | None,
    needs_period: bool = False,
) -> "Sequence[Reading | IntegerSet]":
    """What a file holds, or stdin if the path is "-"."""
    from ..catalogue.notation.files import read_file
    from ..catalogue.notation.files.midi import MidiOptions

    name = "the standard input" if path == "-" else path
    if path == "-" and sys.stdin is None:
        raise InputError("The standard input is closed. Name a file of rhythms.")
    stop, midi = stop or Stop(), MidiOptions(pulse, each_key)
    try:
        with (
            nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as stream,
            showing_progress("Reading", stop),
        ):
            source = cast(BinaryIO, _Awaited(stream, stop))
            # A short file is read whole even at a stop, so that `resume` knows of all its rhythms.
            found = read_file(source, name, reader, midi, needs_period, LateStop(stop, 1))
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror}. Check the path.") from error
    _tell([text for each in found for text in each.notes])
    if not found:
        note(f"There are no rhythms in {name}.")
    return found


class _Awaited:
    """A stream whose `read` raises at a stop instead of waiting on, where `select` takes pipes."""

    def __init__(self, stream: BinaryIO, stop: Stop) -> None:
        self._stream, self._stop = cast(BufferedReader, stream), stop

    def read(self, size: int) -> bytes:
        with suppress(OSError):
            while not select.select([self._stream], [], [], TICK_SECONDS)[0]:
                self._stop.check()
        return self._stream.read1(size)


def _tell(notes: Sequence[str]) -> None:
    for text in notes[:_NOTES_SHOWN]:
        note(text)
    if len(notes) > _NOTES_SHOWN:
        note(f"… and {len(notes) - _NOTES_SHOWN:,} more such notes.")


def _joined(words: list[str]) -> str:
    """The words as one text. A shell expands an unquoted A={0,8} to A=0 A=8: undo that."""
    return re.sub(r"\b(\w+=)\S+(?: \1\S+)+", _gathered, " ".join(words))


def _gathered(run: re.Match[str]) -> str:
    return run[1] + run[0].replace(run[1], "")
