"""`vuza run` and `vuza resume`: the search for a rhythm's aperiodic complements."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...catalogue.errors import InputError
from ...catalogue.search.solvers import SolverName
from .. import options
from ..opening import catalogue_at, command_for
from ..options import option, switch
from ..output import STOPPED, note, print_json
from ..reading import (
    EachKey,
    Intervals,
    Onsets,
    Pulse,
    Words,
    read_canons,
    reader_for,
    split_period,
)
from ..signals import stoppable
from ..waiting import progress_bar
from .status import print_search, print_states, showing_the_rest

if TYPE_CHECKING:
    from ...catalogue.notation.reader import Reading
    from ...db import Catalogue, Census, Search

Solver = Annotated[
    SolverName | None,
    option(
        None,
        "cover needs no licence; gurobi is the integer program. "
        "By default a search keeps its solver, and a new one uses cover.",
        "--solver",
    ),
]
MaxClasses = Annotated[
    int | None, option("K", "Stop after K new classes, exit 3.", "--max-classes", min=0)
]
ListAll = Annotated[bool, switch("--all", "List every class, even past a million.")]


def run(
    words: Words = None,
    source: Annotated[
        str | None, option("FILE", "Run every rhythm of a file; - is stdin.", "--from")
    ] = None,
    solver: Solver = None,
    max_classes: MaxClasses = None,
    time_limit: options.TimeLimit = None,
    list_all: ListAll = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    onsets: Onsets = False,
    intervals: Intervals = False,
    pulse: Pulse = None,
    each_key: EachKey = False,
    as_json: options.Json = False,
    path: options.Db = options.DEFAULT_DB,
) -> None:
    """Find and store the aperiodic complements of a rhythm.

    The catalogue gets one rhythm for each affine class. Running again goes on from where the
    search stopped. A search with over a million classes is counted, and stores 100 examples, unless
    you give --all or --max-classes.

    \b
    Examples:
      vuza run 72 0,8,16,18,26,34
      vuza run 180 0,12,24,45,57,69 --solver gurobi --max-classes 50
    """
    with stoppable(time_limit) as stop, catalogue_at(path, jobs, scheduler) as catalogue:
        n, words = split_period(words or [])
        if bool(words) == (source is not None):
            raise InputError(
                "Give either a period and a rhythm, as in `vuza run 72 0,8,16,18,26,34`, "
                "or a file of rhythms with --from."
            )
        with reader_for(n, path, onsets, intervals) as reader:
            readings = read_canons(reader, words, source, pulse, each_key, stop)
        _note_partners(readings)
        with showing_the_rest(as_json), progress_bar() as bar:
            searches = catalogue.run_many(
                [reading.rhythm for reading in readings],
                solver=solver,
                max_classes=max_classes,
                list_all=list_all,
                stop=stop,
                progress=bar,
            )
        if as_json and source is None:
            print_json(searches[0].as_dict())
        else:
            _print(searches, as_json)
        _conclude(searches, catalogue, path)


def resume(
    period: options.OnlyPeriodWord = None,
    n: options.OnlyPeriod = None,
    solver: Solver = None,
    max_classes: MaxClasses = None,
    time_limit: options.TimeLimit = None,
    list_all: ListAll = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
    path: options.Db = options.DEFAULT_DB,
) -> None:
    """Go on with every unfinished census and search.

    Stored classes are kept, and finished parts are not solved again. A search that was
    only counted is left alone, unless you give --all or --max-classes.

    \b
    Examples:
      vuza resume
      vuza resume 180 --solver cover --time-limit 60
    """
    with stoppable(time_limit) as stop, catalogue_at(path, jobs, scheduler) as catalogue:
        n = options.one_period(period, n)
        with showing_the_rest(as_json), progress_bar() as bar:
            states = catalogue.resume(
                n=n,
                solver=solver,
                max_classes=max_classes,
                list_all=list_all,
                stop=stop,
                progress=bar,
            )
        _print(states, as_json)
        if not states:
            note("Nothing to resume.")
        _note_left_alone(catalogue.status(n=n), max_classes is not None, list_all)
        _conclude(states, catalogue, path)


def _note_partners(readings: "Sequence[Reading]") -> None:
    if canons := sum(reading.partner is not None for reading in readings):
        which = "The canon's B is" if len(readings) == 1 else f"The B of {canons:,} canons is"
        note(
            f"{which} not used: `run` searches for every complement of A. "
            "`vuza check` says whether A and B tile."
        )


def _note_left_alone(states: "Sequence[Search | Census]", some: bool, list_all: bool) -> None:
    counted = sum(state.kind == "search" and state.status == "counted" for state in states)
    if counted and not (some or list_all):
        note(
            f"Searches left alone, being counted and too large to list: {counted:,}. "
            "Add --max-classes K to list some of their classes."
        )
    waiting = sum(state.kind == "census" and not state.finished for state in states)
    if waiting and some:
        note(f"Unfinished censuses, which go on only without --max-classes: {waiting:,}.")


def _print(states: "Sequence[Search | Census]", as_json: bool) -> None:
    if len(states) == 1 and states[0].kind == "search" and not as_json:
        print_search(states[0])
    else:
        print_states(states, as_json)


def _conclude(states: "Sequence[Search | Census]", catalogue: "Catalogue", path: Path) -> None:
    """Say how to go on, and exit 3, unless all is finished."""
    searches = {s.rhythm.family: s for s in states if s.kind == "search"}.values()
    unlisted = [s for s in searches if s.status != "complete"]
    large = [(s, catalogue.room_for(s)) for s in unlisted if s.over_listing_limit]
    for search, room in large:
        state = (
            "is counted, and has examples" if search.status == "counted" else "is not all listed"
        )
        note(f"{search.label} {state}. Of the rest, {room}.")
    uncounted = [s for s in unlisted if s.outcome == "listing limit" and s.status != "counted"]
    for search in uncounted:
        note(
            f"{search.label} has over a million classes, and their count did not end in time. "
            f"Those stored are the first found. {command_for(f'count {search.label}', path)} has "
            "no time limit."
        )
    stopped = [s for s in states if s.status == "incomplete" and s not in uncounted]
    if stopped:
        note(f"Stopped ({stopped[0].outcome or 'not begun'}). Everything found is stored.")
    if large or uncounted:
        some, every = (
            command_for(f"resume {how}", path) for how in ("--max-classes 1000", "--all")
        )
        fits = all(sum(r.needed_bytes for _, r in large) <= room.free_bytes for _, room in large)
        rest = f", and {every} every one" if fits else ". There is no room here for --all"
        note(f"{some} lists some more{rest}.")
    elif stopped:
        note(f"Go on with {command_for('resume', path)}.")
    if stopped or unlisted:
        raise typer.Exit(STOPPED)
