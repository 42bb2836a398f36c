"""The plain data that every parser gives, and the rhythms that are found in it, not yet read.

A value is None, a bool, a number, a string, a list of values, or one of the first four classes
here. A rhythm that a file writes in some notation, quoted or not, is a string.
"""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..runtime.stop import Stop
from .names import Kind

Value = Any
MAX_DEPTH = 60
TOO_DEEP = "The lists are nested too deeply. Check the file."
STOP: ContextVar[Stop | None] = ContextVar("stop", default=None)
"""The stop of the file being read. The hooks of `json` and `yaml` could not be passed it."""


def check_stop() -> None:
    """Raise `Stopped` if the reading should end. Each parser calls it for each line or record."""
    if stop := STOP.get():
        stop.check()


@contextmanager
def without_collection() -> Iterator[None]:
    """A parser makes millions of objects and no cycle, so looking for cycles only slows it."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()


@dataclass(slots=True)
class Line:
    """A value with its line, the name that it is given, and any later line that changes it."""

    number: int
    value: Value
    name: str = ""
    changed_on: int = 0


class Record(tuple[tuple[str, Value], ...]):
    """Keys with their values, which describe one thing. A key may stand twice."""


class Script(list[Line]):
    """Assignments and values that stand alone, in order. Each may be a rhythm of its own."""


@dataclass
class Code:
    """An expression, which has no known value. `parts` are the data written inside it."""

    text: str
    parts: Sequence[Value] = ()
    part_of: Value = None  # a change to `A[0]`, or to a name for it, is a change to A


class Side(NamedTuple):
    """One rhythm as text or as numbers, and what its numbers are, if its name says so."""

    written: str | list[int]
    kind: Kind | None = None


@dataclass(slots=True)
class Given:
    """One rhythm or canon as it was given. `place` is its line, or words that find it."""

    place: int | str
    period: int | str | None  # None if nothing states one, and "" if its field was left empty
    A: Side
    B: Side | None = None
    loose: bool = False  # A and B only stand side by side, and may be two rhythms
    doubtful: bool = False  # nothing names it as a rhythm: it is read only if nothing else is
    is_row: bool = False  # of a table or a listing, so it needs a period if the others have one
    notes: tuple[str, ...] = ()


@dataclass
class Flaw(Exception):
    """A part of an input that cannot be read. A parser that cannot go on raises it."""

    place: int | str
    message: str
    doubtful: bool = False  # it may be no rhythm: if others are found, it only gets a note


Item = Given | Flaw
"""What is found at one place of an input."""
EMPTY = Flaw(0, "", doubtful=True)
"""The item where a list says that it has no rhythms, as `[]` does, or a header with no rows."""
