"""The canon that `export` or `explain` is given: typed or in a file, with or without its B."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from ..catalogue.errors import InputError
from .opening import catalogue_at
from .options import argument, option
from .output import brief, note
from .reading import read_canons, read_words, reader_for, split_period

if TYPE_CHECKING:
    from ..catalogue.notation.reader import Reading
    from ..catalogue.rhythm import Rhythm

_SEARCH_SECONDS = 30
CanonWords = Annotated[
    list[str] | None,
    argument(
        "[N] A [B]", "The period, a rhythm and its partner; or stored labels; or - for stdin."
    ),
]
CanonSource = Annotated[str | None, option("FILE", "Read the canon from a file.", "--from")]
Pick = Annotated[int | None, option("K", "Of several canons, take the Kth.", min=1)]


def read_sides(
    words: list[str],
    source: str | None,
    n: int | None,
    db: Path,
    onsets: bool,
    intervals: bool,
    pulse: str | None,
    each_key: bool,
) -> "list[Reading]":
    """Each rhythm that is given, with its partner if that is given too."""
    from ..catalogue.notation.reader import Reading

    if n is None and (source or len(words) > 1):
        n, words = split_period(words)
    if words == ["-"] and not source:
        source, words = "-", []
    if bool(words) == bool(source):
        raise InputError(
            "Give one canon: as in 72 8I3+18I2, or as labels, or with --from FILE, or - for stdin."
        )
    # A shell expands an unquoted {0,36} to two words, and two single onsets tile only Z_1.
    if len(words) == 2 and (n == 1 or not all(word.isdecimal() for word in words)):
        A = read_words(n, words[:1], db, onsets, intervals, "A")
        return [Reading(A, partner=read_words(A.n, words[1:], db, onsets, intervals, "B"))]
    with reader_for(n, db, onsets, intervals) as reader:
        return read_canons(reader, words, source or None, pulse, each_key)


def picked(rows: "list[Reading]", pick: int | None, or_else: str = "") -> "Reading":
    if (pick or 1) > len(rows):
        raise InputError(f"There is no canon {pick}. Give --pick from 1 to {len(rows):,}.")
    if pick is None and len(rows) > 1:
        note(f"Taking the first of {len(rows):,} canons. Choose another with --pick{or_else}.")
    return rows[(pick or 1) - 1]


def partner_for(A: "Rhythm", words: list[str] | None, db: Path) -> "Rhythm":
    """The first stored one if A came as a label, or else a new one, aperiodic if any is."""
    from ..catalogue.notation.forms import looks_like_label

    if words and looks_like_label(words[-1]):
        with catalogue_at(db) as catalogue:
            stored = next(catalogue.partners(A), None)
        if stored:
            note(f"Partner: {stored.label}")
            return stored.rhythm
    from ..catalogue.checking.report import partner_of
    from ..catalogue.runtime.stop import Stop

    B = partner_of(A, stop=Stop(_SEARCH_SECONDS))
    note(f"Partner: {brief(B.onsets)}")
    return B
