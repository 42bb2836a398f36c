"""The plain data that every parser gives, the rhythms found in it, and what is passed over.

A value is None, a bool, a number, a string, a list of values or a `Record`. A rhythm that a file
writes in some notation, quoted or not, is a string.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..errors import InputError
from ..runtime.stop import Stop
from ..wording import some_of
from .names import Kind
from .plain import quoted, without_dates

Value = Any
TOO_DEEP = "The lists are nested too deeply. Check the brackets."
_MOST_NAMED = 12


@dataclass(slots=True)
class Record:
    """Keys with their values, which describe one thing. A key may stand twice."""

    names: tuple[str, ...]
    values: Sequence[Value]
    line: int = 0


class Statement(NamedTuple):
    """A value with the name that it is given, or with "" if it stands alone."""

    line: int
    name: str
    value: Value


@dataclass(slots=True)
class Spelling:
    """One rhythm as text or as numbers, and what its numbers are, if its name says so."""

    written: str | list[int]
    kind: Kind | None = None
    name: str = ""
    others: "tuple[Spelling, ...]" = ()  # further fields of its record, which must agree with it


class Saved(NamedTuple):
    """The `options` of a saved canon, and what its other keys show of their effect, all as text."""

    options: dict[str, str]
    shown: dict[str, str]


@dataclass(slots=True)
class Given:
    """One rhythm or canon as it was given. `place` is its line, or words that find it."""

    place: int | str
    period: int | str | None  # None if nothing states one, and "" if its field was left empty
    A: Spelling
    B: Spelling | None = None
    loose: bool = False  # A and B only stand side by side, and may be two rhythms
    doubtful: bool = False  # nothing names it as a rhythm: it is read only if nothing else is
    in_variable: bool = False  # it is doubtful, and under no key
    is_row: bool = False  # of a table or a listing, so it needs a period if the others have one
    notes: tuple[str, ...] = ()
    saved: Saved | None = None


@dataclass
class Flaw(Exception):
    """A part of an input that cannot be read. A parser that cannot go on raises it."""

    place: int | str
    message: str


Item = Given | Flaw
"""What is found at one place of an input."""
EMPTY = Flaw(0, "")
"""The item where a list says that it has no rhythms, as `[]` does, or a header with no rows."""


@dataclass
class Ledger:
    """What the reading of one input has passed over. Nothing is dropped without an entry here."""

    stop: Stop | None
    passed: dict[str, None] = field(default_factory=dict)
    periods: dict[str, float] = field(default_factory=dict)
    """What may state a period in a way that is not known, and the largest that it may state."""
    headed: set[int] = field(default_factory=set)
    """The periods that headings state."""
    rival: tuple[int, str] = (0, "")
    """The largest number in any other heading, with that heading."""

    def notes(self) -> tuple[str, ...]:
        return (f"Passed over: {some_of(list(self.passed), _MOST_NAMED)}.",) if self.passed else ()


_LEDGER: ContextVar[Ledger] = ContextVar("ledger")
"""The hooks of `json` and `yaml` could not be passed it."""


@contextmanager
def new_ledger(stop: Stop | None = None) -> Iterator[Ledger]:
    ledger = Ledger(stop)
    token = _LEDGER.set(ledger)
    try:
        yield ledger
    finally:
        _LEDGER.reset(token)


def check_stop() -> None:
    """Raise `Stopped` if the reading should end. Each parser calls it for each line or record."""
    if stop := _LEDGER.get().stop:
        stop.check()


def pass_over(*things: str) -> None:
    """Enter some things, such as "comments", under the words that the note will use."""
    passed = _LEDGER.get().passed
    for thing in things:
        passed[thing] = None


def pass_words(text: str) -> None:
    """Enter a title, a caption or a remark."""
    pass_over(name := quoted(" ".join(text.split())))
    if numbers := re.findall(r"\b[0-9]{1,6}\b", without_dates(text)):
        _LEDGER.get().periods[name] = max(map(int, numbers))


def pass_heading(text: str, period: str) -> None:
    """Enter a line of plain words, with the period that it states or ""."""
    pass_words(text)
    if period:
        _LEDGER.get().headed.add(int(period[:18]))
    else:
        _note_rival(text)


def _note_rival(text: str) -> None:
    ledger, uncounted = _LEDGER.get(), re.sub(r"^\W*+\w++\W++\d++", "", text)
    if found := re.findall(r"\b[0-9]{1,6}\b", without_dates(uncounted)):
        ledger.rival = max(ledger.rival, (max(map(int, found)), quoted(" ".join(text.split()))))


def pass_field(name: str, value: Value) -> None:
    """Enter a field of another name, in a record that has no period."""
    pass_over(shown := quoted(name))
    inside = value.values if isinstance(value, Record) else [value]
    if any(re.fullmatch(r"[0-9]+(?:[.,]0*)?(?: [a-z]+)?", str(each).strip()) for each in inside):
        _LEDGER.get().periods[shown] = math.inf
        _note_rival(f"{name} = {value}" if isinstance(value, str | int) else "")


def check_no_period_passed(onsets: Iterable[int]) -> None:
    """Onsets are taken to have no period only if nothing that was passed over may state one."""
    last = max(onsets, default=0)
    for name, largest in _LEDGER.get().periods.items():
        if largest > last:
            raise InputError(
                f"There is no period, but {name} may give one. Call the period n, period or "
                "modulus. For a set of integers, remove that."
            )


def check_headed_period(n: int, onsets: Sequence[int]) -> None:
    """The period of a heading holds only if no other heading, such as "Of length 108", may end it.

    A number after the first word, as in "Example 12", is only a count.
    """
    ledger = _LEDGER.get()
    other, heading = ledger.rival
    is_open = n in ledger.headed and other not in ledger.headed
    if is_open and other > max(onsets) and other % len(onsets) == 0:
        raise InputError(
            f"A heading gives the period {n}, but {heading} may give another. "
            "Write each as a line such as n = 72."
        )
