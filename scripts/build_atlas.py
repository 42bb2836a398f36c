"""Derive the atlas from nothing, and put each result through its checks.

Run it with `make atlas`. Its stages are the formulas, the censuses, the recounts of the periods
that have only a formula, and the canons of full rank. It writes each result as soon as it has it,
so name what is left to go on after a stop.

A period that is already in the atlas must come out the same, and pass again each check that it
names, however long that takes. To correct one, delete its file first. A new period gets each check
that passes in time.
"""

import argparse
from collections.abc import Iterator
from time import monotonic

from vuza.catalogue import Fault, Stop
from vuza.catalogue.census.agreement import fresh_formula, ship_formula
from vuza.catalogue.census.atlas import (
    Entry,
    atlas_entry,
    atlas_periods,
    census_entry,
    census_periods,
    ship,
)
from vuza.catalogue.census.atlas.full_rank import ship_full_rank
from vuza.catalogue.census.derivation import fresh_tables
from vuza.catalogue.census.formula.record import shipped_cofactors
from vuza.catalogue.census.references import disagreements_with_references
from vuza.catalogue.census.tables import every_block
from vuza.catalogue.runtime.stop import silent
from vuza.catalogue.runtime.workers import Workers
from vuza.catalogue.version import installed_version
from vuza.db.verify.atlas import awarded, claims_of, fresh_full_rank, with_checks


def formulas(options: argparse.Namespace, workers: Workers) -> Iterator[str]:
    for m in shipped_cofactors() if options.whole and not options.add_checks else options.formulas:
        ship_formula(fresh_formula(m, workers, Stop(), silent))
        yield f"{m}·r"


def censuses(options: argparse.Namespace, workers: Workers) -> Iterator[str]:
    for n in census_periods() if options.whole else options.periods:
        old = census_entry(n)
        fresh = old if old and options.add_checks else derived(n, workers)
        yield checked(fresh, old, options)


def recounts(options: argparse.Namespace, workers: Workers) -> Iterator[str]:
    for n in listed(options):
        if (entry := atlas_entry(n)) and entry.m:
            yield checked(entry, entry if entry.checks else None, options)


def full_rank(options: argparse.Namespace, workers: Workers) -> Iterator[str]:
    for n in listed(options):
        ship_full_rank(n, found := fresh_full_rank(n, Stop()))
        yield f"{n}: {found.canons:,} of full rank"


STAGES = {"formulas": formulas, "censuses": censuses, "recounts": recounts, "full-rank": full_rank}


def listed(options: argparse.Namespace) -> list[int]:
    return [n for n in atlas_periods() if options.whole or n in options.periods]


def derived(n: int, workers: Workers) -> Entry:
    tables = fresh_tables(n, every_block(n), workers, Stop(), silent)
    if problems := disagreements_with_references(n, tables):
        raise Fault(problems[0])
    return Entry.of(n, [table for table in tables if table.profiles], installed_version())


def checked(entry: Entry, old: Entry | None, options: argparse.Namespace) -> str:
    """Ship an entry with the checks of the `old` one, or else with those that pass in time."""
    if old and not options.add_checks:
        for claim in claims_of(old):
            entry = awarded(entry, claim, Stop())
    else:
        entry = with_checks(entry, options.listing, options.seconds)
    ship(entry)
    return f"{entry.n}: {entry.checks_text}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("periods", nargs="*", type=int, help="the periods. With none named: all that ships")
    add("--formulas", nargs="+", type=int, default=[], metavar="M", help="the formulas")
    add("--only", choices=STAGES, help="one stage")
    add("--jobs", type=int, help="processes for deriving (default: all cores)")
    add("--listing", type=int, default=800_000, help="list periods of at most so many classes")
    add("--seconds", type=float, default=600, help="the time for each new check")
    add("--add-checks", action="store_true", help="derive nothing, and try the checks that lack")
    options = parser.parse_args()
    options.whole = not (options.periods or options.formulas)
    with Workers(options.jobs) as workers:
        for stage in [STAGES[options.only]] if options.only else STAGES.values():
            began = monotonic()
            for done in stage(options, workers):
                print(f"{done} ({monotonic() - began:.0f} s)", flush=True)
                began = monotonic()


if __name__ == "__main__":
    main()
