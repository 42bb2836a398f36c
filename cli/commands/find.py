"""`vuza find`: the Vuza rhythms that have given traits."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from ...catalogue.errors import InputError, prefixed
from ...catalogue.limits import MAX_PERIOD, check_period
from ...catalogue.search.solvers import SolverName
from ..flags import with_flags
from ..listing import ListFormat, chosen_format, print_canons
from ..opening import limit_for_computing, stored_tables
from ..options import DEFAULT_DB, Db, Json, TimeLimit, Voices, argument, option, switch
from ..output import STOPPED, note, note_outcome, print_json
from ..reading import (
    FILE_NAME,
    Intervals,
    Onsets,
    kind_of,
    read_canons,
    read_words,
    reader_for,
    told,
)
from ..saving import CanonFile, Force, check_output, write_canons
from ..signals import stoppable
from ..waiting import progress_bar

if TYPE_CHECKING:
    from ...catalogue.rhythm import Rhythm


def find(
    n: Annotated[int | None, argument("[N]", "The period. Without it, many are searched.")] = None,
    near: Annotated[
        str | None,
        option("SKETCH", "Its start is nearest to this, as x..x..x., or to a file's motif."),
    ] = None,
    up_to: Annotated[int | None, option("P", "Without N, the longest period; 360.")] = None,
    size: Annotated[int | None, option("K", "The motif has K onsets.")] = None,
    voices: Voices = None,
    max_gap: Annotated[int | None, option("G", "No gap is longer than G pulses.")] = None,
    min_gap: Annotated[int | None, option("G", "No gap is shorter than G pulses.")] = None,
    palindrome: Annotated[
        bool, switch("--palindrome", "It is the same backwards, round the cycle.")
    ] = False,
    strike: Annotated[
        list[str] | None, option("PULSES", "It strikes these pulses, such as 0,8,16.")
    ] = None,
    rest: Annotated[
        list[str] | None, option("PULSES", "It leaves these silent, such as 1..7.")
    ] = None,
    complements_of: Annotated[
        str | None, option("RHYTHM", "Keep the entries B fixed: a rhythm, or a stored label.")
    ] = None,
    periodic: Annotated[
        bool, switch("--periodic", "Admit ordinary tilings too, in any period.")
    ] = False,
    full_rank: Annotated[
        bool, switch("--full-rank", "Neither side lies in a coset of a smaller subgroup.")
    ] = False,
    prefer: Annotated[
        Literal["even"] | None, option(None, "even: the least longest gap first.")
    ] = None,
    min_seconds: Annotated[float | None, option("S", "Without N: a cycle is no shorter.")] = None,
    max_seconds: Annotated[float | None, option("S", "Without N: a cycle is no longer.")] = None,
    tempo: Annotated[float | None, option("BPM", "For the seconds, and for -o; 90.")] = None,
    pulse: Annotated[str | None, option("VALUE", "The same: a pulse's note value; 1/16.")] = None,
    limit: Annotated[int, option("K", "At most K canons.")] = 10,
    solver: Annotated[
        SolverName, option(None, "cover needs no licence. gurobi is the Master Problem.")
    ] = "cover",
    time_limit: TimeLimit = None,
    form: ListFormat = None,
    output: CanonFile = None,
    force: Force = False,
    onsets: Onsets = False,
    intervals: Intervals = False,
    as_json: Json = False,
    db: Db = DEFAULT_DB,
) -> None:
    """Find Vuza canons by their traits, or near to a sketch.

    It looks through every Vuza rhythm of the periods, so "none" is a proof. It needs no catalogue.

    \b
    Examples:
      vuza find --near x..x..x...x.x...
      vuza find --voices 12 --min-seconds 20 --max-seconds 30 --tempo 100
      vuza find 180 --voices 6 --max-gap 8
      vuza find 108 --palindrome --prefer even -o canon.mid
      vuza find 144 --strike 0,3,7 --rest 1,2,4..6
      vuza find 12 --periodic --size 3
      vuza find 900 --full-rank
    """
    from ...catalogue.census.periods import why_none
    from ...catalogue.finding import query
    from ...catalogue.finding.query import bounds
    from ...catalogue.render.arrangement import Arrangement

    n, form = None if n is None else check_period(n), chosen_format(form, as_json)
    if output:
        check_output(output, force)
    pace = Arrangement.read({"tempo": tempo, "pulse": pulse})
    is_timed = (min_seconds, max_seconds, tempo, pulse) != (None,) * 4
    B = sketch = None
    if complements_of is not None:
        B = read_words(n, [complements_of], db, onsets, intervals, "--complements-of")
        n = B.n
    if near is not None:
        with prefixed("--near: "):
            sketch = _sketch(near, n, db, onsets, intervals, pulse)
    struck, silent = _pulses(n, strike, "--strike"), _pulses(n, rest, "--rest")
    min_period, up_to = bounds(n, up_to, *pace.periods_lasting(min_seconds, max_seconds))
    tables = None if periodic or not n else stored_tables(n, db)
    if n and not B and (full_rank or not periodic) and not why_none(n, voices=voices, size=size):
        time_limit = limit_for_computing(n, tables, time_limit)
    with stoppable(time_limit) as stop:
        with progress_bar() as progress:
            found = query.find(
                n,
                near=sketch,
                up_to=up_to,
                min_period=min_period,
                size=size,
                voices=voices,
                max_gap=max_gap,
                min_gap=min_gap,
                palindrome=palindrome,
                strike=struck,
                rest=silent,
                complements_of=B,
                periodic=periodic,
                full_rank=full_rank,
                prefer=prefer,
                limit=limit,
                solver=solver,
                tables=tables,
                stop=stop,
                progress=progress,
            )
        if form == "json":
            print_json(found.as_dict() | {"reason": with_flags(found.reason)})
        else:
            print_canons(found.canons, form, with_flags(found.reason), pace if is_timed else None)
        note_outcome(found.reason, found.stopped, stop)
        if output and found.canons:
            write_canons(found.canons, output, force, pace)
        elif output:
            note(f"{output} was not written.")
        if found.stopped:
            raise typer.Exit(STOPPED)


def _sketch(
    near: str, n: int | None, db: Path, onsets: bool, intervals: bool, pulse: str | None
) -> "Rhythm":
    """The sketch that is typed, or else the motif in the file of that name, as far as n goes."""
    from ...catalogue.notation.reader import read_sketch
    from ...catalogue.rhythm import Rhythm

    try:
        return told(read_sketch(near, kind_of(onsets, intervals)), "--near: ")
    except InputError:
        if not (near == "-" or os.path.exists(near) or FILE_NAME.fullmatch(near)):
            raise
    with reader_for(None, db, onsets, intervals) as reader:
        read = read_canons(reader, [], near, pulse)
    if not read:
        raise InputError(f"{near} holds no rhythm. Name a file that has one.")
    if read[1:]:
        note(f"--near: Taking the first of {len(read):,} motifs.")
    motif = read[0].rhythm
    if n and motif.onsets[0] < n < motif.n:
        note(f"--near: Taking the first {n:,} of its {motif.n:,} pulses.")
        return Rhythm(n, (x for x in motif if x < n))
    return motif


def _pulses(n: int | None, texts: list[str] | None, flag: str) -> list[int]:
    from ...catalogue.notation.reader import read_pulses

    with prefixed(f"{flag}: "):
        return [pulse for text in texts or () for pulse in read_pulses(n or MAX_PERIOD, text)]
