"""Running a census: derive the table of each block, then list from its examples.

The totals come from the blocks alone. The listing is a second derivation of them, by other code,
and a period is complete only when the two agree.
"""

import warnings
from collections.abc import Sequence
from dataclasses import replace

from sqlite_utils import Database

from ...catalogue.census.blocks import every_block
from ...catalogue.census.derivation import check_derivable
from ...catalogue.census.references import disagreements_with_references
from ...catalogue.census.tables import Table, period_figures
from ...catalogue.errors import Fault, InputError, Stopped, VuzaError
from ...catalogue.limits import CASE_LIMIT_SECONDS
from ...catalogue.runtime.libraries import check_installed
from ..connection import transaction
from ..failures import Failures
from ..records import evidence
from ..records.censuses import (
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
from ..records.listed import disagreements
from ..records.runs import Run, recorded_run
from ..schema import to_column
from ..search.loop import Settings
from .listing import list_rhythms, store_examples
from .queue import BlockQueue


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
        current, queue = queue or BlockQueue(db, periods[done:], settings, case_limit), None
        with failures.noting(f"the census of Z_{n}"):
            if not _is_done(db, n):
                _run_recorded(db, n, replace(settings, list_all=listing == "all"), listing, current)
            queue = current
        if settings.stop.due():
            break


def _run_recorded(
    db: Database, n: int, settings: Settings, listing: Listing, queue: BlockQueue
) -> None:
    with recorded_run(db, settings.stop, "census", n=n) as run:
        try:
            _run(db, n, settings, listing, queue, run)
        except Stopped:
            run.outcome = settings.stop.reason


def _is_done(db: Database, n: int) -> bool:
    """Whether the stored status stands. Other runs may have listed the rest since."""
    census = load_census(db, n)
    if not census.finished or list(tables := derived_tables(db, n)) != every_block(n):
        return False
    _compare(n, list(tables.values()))
    return (census.status == "complete") == is_listed(db, n)


def _run(
    db: Database, n: int, settings: Settings, listing: Listing, queue: BlockQueue, run: Run
) -> None:
    """Derive, compare, list and conclude. A finished census of format 1 keeps its status."""
    if not load_census(db, n).finished:
        update_census(db, n, listing=listing, status="incomplete", evidence=evidence.NOT_COUNTED)
    queue.derive(n)
    tables, blocks = list(derived_tables(db, n).values()), len(every_block(n))
    finished = load_census(db, n).finished
    run.new_classes += store_examples(db, tables, run.id)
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
        searches_complete = listing != "count-only" and list_rhythms(db, n, tables, settings)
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
