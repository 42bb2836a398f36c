"""Running a census: derive the table of each block, then list from its examples.

The totals come from the blocks alone. The listing is a second derivation of them, by other code,
and a period is complete only when the two agree. The open blocks of several periods are in one
queue, so that no worker waits for a period to end.
"""

import warnings
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from sqlite_utils import Database

from ..catalogue.census.derivation import Derivation, check_derivable, derive, progress_of
from ..catalogue.census.references import disagreements_with_references
from ..catalogue.census.tables import Block, Table, every_block, least, period_figures
from ..catalogue.errors import Fault, InputError, Stopped, VuzaError
from ..catalogue.limits import CASE_LIMIT_SECONDS
from ..catalogue.rhythm import Rhythm
from ..catalogue.rhythm.affine import class_of
from ..catalogue.runtime.libraries import check_installed
from .connection import transaction
from .outcomes import Failures
from .records import evidence
from .records.blocks import load_notes, save_notes, save_table
from .records.censuses import (
    Census,
    Listing,
    derived_tables,
    is_listed,
    load_census,
    load_censuses,
    load_periods,
    register_censuses,
    update_census,
)
from .records.families import disagreements, first_rhythm, t2_pairs
from .records.rhythms import add_classes
from .records.runs import Run, recorded_run
from .records.searches import search_of
from .schema import to_column
from .search import Settings, run_search


def run_census(
    db: Database,
    n: int,
    settings: Settings,
    count_only: bool = False,
    case_limit: float = CASE_LIMIT_SECONDS,
) -> Census:
    """Classify a period, or go on doing so. A stop leaves it resumable."""
    return run_censuses(db, [n], settings, count_only, case_limit)[0]


def run_censuses(
    db: Database, periods: Sequence[int], settings: Settings, count_only: bool, case_limit: float
) -> list[Census]:
    """Classify distinct periods in turn. All are recorded first, so that `resume` knows of each."""
    listing = listing_of(settings.list_all, count_only)
    for n in periods:
        check_possible(db, n)
    failures = Failures()
    _run_all(db, dict.fromkeys(periods, listing), settings, case_limit, failures)
    return failures.checked(load_periods(db, periods))


def resume_censuses(
    db: Database, settings: Settings, failures: Failures, n: int | None = None
) -> list[Census]:
    """Go on with each unfinished census. None is touched under `max_classes`, which they ignore.

    One that cannot be run here is left with a warning, so that it holds up no other work.
    """
    if settings.max_classes is not None:
        return []
    wanted: dict[int, Listing] = {
        census.n: "all" if settings.list_all else census.listing
        for census in load_censuses(db, n)
        if not census.finished or (settings.list_all and census.status == "counted")
    }
    periods = list(wanted)
    for n in periods:
        try:
            check_possible(db, n)
        except VuzaError as error:
            warnings.warn(f"The census of Z_{n} is left as it is. {error}", RuntimeWarning, 1)
            del wanted[n]
    if wanted:
        _run_all(db, wanted, settings, CASE_LIMIT_SECONDS, failures)
    return load_periods(db, periods)


def listing_of(list_all: bool, count_only: bool) -> Listing:
    if count_only and list_all:
        raise InputError("`count_only` and `list_all` contradict each other. Give one of them.")
    return "count-only" if count_only else "all" if list_all else "limited"


def check_possible(db: Database | None, n: int) -> None:
    """Refuse a period that has blocks left which cannot be derived here. None is a new file."""
    try:
        check_derivable(n)
        check_installed("numba")
    except VuzaError:
        if list(derived_tables(db, n) if db else ()) != every_block(n):
            raise


class _BlockQueue:
    """Derives blocks in the order of `periods`, and keeps in the catalogue what each task finds."""

    def __init__(
        self, db: Database, periods: Sequence[int], settings: Settings, case_limit: float
    ) -> None:
        self._db, self._settings = db, settings
        self._open: dict[int, list[Block]] = {}
        self._states: dict[int, dict[Block, Derivation]] = defaultdict(dict)
        self._done: set[Block] = set()
        blocks = (block for n in periods for block in self._open_blocks(n))
        notes = partial(load_notes, db)
        self._updates = derive(blocks, notes, case_limit, settings.workers, settings.stop)

    def derive(self, n: int) -> None:
        """Work until each block of a period is derived, or has a case that is left unknown."""
        blocks, total = self._open_blocks(n), len(every_block(n))

        def report() -> None:
            caption, done, left = progress_of(n, self._states[n].values(), len(blocks))
            self._settings.progress(caption, total - left + done, total)

        with self._settings.stop.ticking(report):
            while not self._done.issuperset(blocks):
                self._save(next(self._updates))
                report()
        self._states.pop(n, None)

    def _open_blocks(self, n: int) -> list[Block]:
        if n not in self._open:
            derived = derived_tables(self._db, n)
            self._open[n] = [block for block in every_block(n) if block not in derived]
        return self._open[n]

    def _save(self, state: Derivation) -> None:
        block = state.block
        self._states[block.n][block] = state
        if state.table:
            save_table(self._db, state.table)
        else:
            save_notes(self._db, block, state.answers.notes, state.unknown)
        if state.done:
            self._done.add(block)


def _run_all(
    db: Database,
    wanted: dict[int, Listing],
    settings: Settings,
    case_limit: float,
    failures: Failures,
) -> None:
    register_censuses(db, wanted.items())
    periods, queue = list(wanted), None
    for done, (n, listing) in enumerate(wanted.items()):
        # A queue that has raised an error is at its end, so the later periods get a new one.
        current = queue or _BlockQueue(db, periods[done:], settings, case_limit)
        queue = None
        with failures.noting(f"the census of Z_{n}"):
            if not _is_done(db, n):
                with recorded_run(db, settings.stop, "census", n=n) as run:
                    try:
                        _run(db, n, settings, listing, current, run)
                    except Stopped:
                        run.outcome = settings.stop.reason
            queue = current
        if settings.stop.due():
            break


def _is_done(db: Database, n: int) -> bool:
    """Whether the stored status stands. Other runs may have listed the rest since."""
    census = load_census(db, n)
    tables = derived_tables(db, n) if census.finished else None
    if tables is None or list(tables) != every_block(n):
        return False
    _compare(n, list(tables.values()))
    return (census.status == "complete") == is_listed(db, n)


def _run(
    db: Database, n: int, settings: Settings, listing: Listing, queue: _BlockQueue, run: Run
) -> None:
    """Derive, compare, list and conclude. A finished census of format 1 keeps its status."""
    if not load_census(db, n).finished:
        update_census(db, n, listing=listing, status="incomplete", evidence=evidence.NOT_COUNTED)
    queue.derive(n)
    tables, blocks = list(derived_tables(db, n).values()), len(every_block(n))
    finished = load_census(db, n).finished
    run.new_classes += _store_examples(db, tables, run.id)
    if len(tables) < blocks:
        run.outcome = "case limit"
        if not finished:
            update_census(db, n, evidence=evidence.left_unknown(blocks - len(tables), blocks))
        return
    _compare(n, tables)
    searches_complete = False
    if not finished:
        figures = period_figures(table.totals for table in tables)
        columns = {name: to_column(k) for name, k in figures.items()}
        reason = evidence.by_profiles(n, tables, "incomplete")
        update_census(db, n, **columns, status="incomplete", evidence=reason)
        if listing != "count-only":
            own = replace(settings, list_all=listing == "all")
            searches_complete = _list_rhythms(db, n, tables, own)
    _conclude(db, n, tables, searches_complete)


def _compare(n: int, tables: list[Table]) -> None:
    if problems := disagreements_with_references(n, tables):
        raise Fault(
            f"{problems[0]} One of the two is wrong, so no totals are given. Run `vuza verify {n}` "
            f"and `vuza verify --atlas --n {n}` to learn which, and please report it."
        )


def _conclude(db: Database, n: int, tables: list[Table], searches_complete: bool) -> None:
    """Record the final status, unless the stored rhythms contradict the totals."""
    totals = {table.block: table.totals for table in tables}
    with transaction(db):
        if problems := disagreements(db, n, totals, expect_all=searches_complete):
            raise Fault(
                f"{problems[0]} The census is not marked complete. Run `vuza verify --repair`, "
                "then `vuza resume`; if this recurs, please report it."
            )
        status = "complete" if is_listed(db, n) else "counted"
        update_census(db, n, status=status, evidence=evidence.by_profiles(n, tables, status))


def _store_examples(db: Database, tables: Iterable[Table], run_id: int) -> int:
    """Store the canon of each row with minimal free gcds. Returns how many classes are new."""
    classes = [
        class_of(Rhythm(table.block.n, onsets))
        for table in tables
        for shown in [least(row.gcds for row in table.profiles)]
        for row in table.profiles
        if row.gcds in shown
        for onsets in (row.A, row.B)
    ]
    with transaction(db):
        return add_classes(db, classes, run_id)


def examples_of(tables: Iterable[Table]) -> list[Rhythm]:
    """An example from each family that has one, the smaller rhythms first.

    Every Vuza rhythm is a complement of one of these, or of a complement of one.
    """
    rhythms = [
        Rhythm(table.block.n, onsets)
        for table in tables
        for row in table.profiles
        for onsets in (row.A, row.B)
    ]
    by_family = {A.family: A for A in reversed(rhythms)}
    return [by_family[family] for family in sorted(by_family)]


def _list_rhythms(db: Database, n: int, tables: list[Table], settings: Settings) -> bool:
    """Search from the examples, then from each family found. True if all are complete."""
    settings = replace(settings, solver=settings.solver or "cover", max_classes=None)
    complete = {A.family: _search(db, A, settings) for A in examples_of(tables)}
    while new := {side for pair in t2_pairs(db, n) for side in pair if side.family not in complete}:
        for stored in sorted(new, key=lambda each: each.id):
            first = first_rhythm(db, [stored])
            if first is None or first.rhythm.family != stored.family:
                raise Fault("A family's rhythms are not as it says. Run `vuza verify --repair`.")
            complete[stored.family] = _search(db, first.rhythm, settings)
    return all(complete.values())


def _search(db: Database, A: Rhythm, settings: Settings) -> bool:
    """List a rhythm's complements, or count them and store examples. True if all are listed."""
    settings.stop.check()
    if (search := search_of(db, A.family)) and search.status == "complete":
        return True
    search = run_search(db, A, settings, "census")
    if search.status == "incomplete" and search.outcome != "listing limit":
        raise Stopped("The listing stopped.")
    return search.status == "complete"
