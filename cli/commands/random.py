"""`vuza random`: Vuza canons drawn uniformly."""

from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Annotated

from ...catalogue.errors import InputError
from ...catalogue.limits import check_period
from ..listing import ListFormat, chosen_format, print_canons
from ..opening import limit_for_computing, stored_tables
from ..options import DEFAULT_DB, Db, Json, Period, TimeLimit, Voices, option
from ..output import note
from ..reading import Intervals, Onsets, read_words
from ..saving import CanonFile, Force, check_output, write_canons
from ..signals import stoppable
from ..streams import while_read
from ..waiting import progress_bar, showing_progress

if TYPE_CHECKING:
    from ...catalogue.rhythm.canon import Canon

MOST_CANONS = 1_000_000


def random(
    n: Period,
    voices: Voices = None,
    complements_of: Annotated[
        str | None, option("RHYTHM", "Keep the entries B fixed: a rhythm, or a stored label.")
    ] = None,
    count: Annotated[int, option("K", "Draw K canons, independently.")] = 1,
    seed: Annotated[int | None, option("S", "The same seed gives the same canons.")] = None,
    time_limit: TimeLimit = None,
    form: ListFormat = None,
    output: CanonFile = None,
    force: Force = False,
    onsets: Onsets = False,
    intervals: Intervals = False,
    as_json: Json = False,
    db: Db = DEFAULT_DB,
) -> None:
    """Draw Vuza canons of a period at random.

    The draw is exactly uniform among all of them. It needs no catalogue. With --complements-of,
    it is uniform among the aperiodic complements of that rhythm.

    \b
    Examples:
      vuza random 180 -o canon.mid
      vuza random 900 --voices 30 --count 5 --seed 1
      vuza random 900 --complements-of 0,18,100,118,200,218
    """
    from ...catalogue.census.periods import why_none
    from ...catalogue.finding.drawing import NothingToDraw, random_canons

    n, form = check_period(n), chosen_format(form, as_json)
    if not 1 <= count <= MOST_CANONS:
        raise InputError(f"--count must be from 1 to {MOST_CANONS:,}.")
    if output:
        check_output(output, force)
    B = tables = None
    if complements_of is not None:
        B = read_words(n, [complements_of], db, onsets, intervals, "--complements-of")
    elif not why_none(n, voices=voices):
        tables = stored_tables(n, db)
        time_limit = limit_for_computing(n, tables, time_limit)
    kept: list[Canon] = []

    def drawn(canons: "Iterator[Canon]") -> "Iterator[Canon]":
        for canon in islice(canons, count):
            if output:
                kept.append(canon)
            yield canon

    with stoppable(time_limit) as stop:
        try:
            with showing_progress("Counting", stop) if B else progress_bar() as progress:
                canons = random_canons(
                    n,
                    voices=voices,
                    complements_of=B,
                    seed=seed,
                    tables=tables,
                    stop=stop,
                    progress=progress,
                )
        except NothingToDraw as reason:
            print_canons([], form)
            note(f"{reason} {output} was not written." if output else str(reason))
            return
        # A file gets every canon, however soon the reader of stdout leaves.
        print_canons(drawn(canons if output else while_read(canons)), form)
        if output:
            write_canons(kept, output, force)
