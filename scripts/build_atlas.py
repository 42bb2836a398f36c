"""Derive the atlas from nothing, and put each census through its checks.

Run it with `make atlas`. It writes each file as soon as it has it, so name what is left to go on
after a stop. A period that is already in the atlas must come out the same, and pass again each
check that it names, however long that takes. To correct one, delete its file first. A new period
gets each check that passes in time. Last come the canons of full rank, from the tables just made.
"""

import argparse
from time import monotonic

from vuza.catalogue import Fault, Stop
from vuza.catalogue.census.agreement import fresh_formula, ship_formula
from vuza.catalogue.census.atlas import Entry, atlas_periods, census_entry, census_periods, ship
from vuza.catalogue.census.atlas.full_rank import ship_full_rank, shipped_full_rank
from vuza.catalogue.census.derivation import fresh_tables
from vuza.catalogue.census.formula.record import shipped_cofactors
from vuza.catalogue.census.references import disagreements_with_references
from vuza.catalogue.census.tables import every_block
from vuza.catalogue.runtime.stop import silent
from vuza.catalogue.runtime.workers import Workers
from vuza.catalogue.version import installed_version
from vuza.db.verify.atlas import awarded, claims_of, fresh_full_rank, with_checks


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("periods", nargs="*", type=int, help="the censuses. With none named: all that ships")
    add("--formulas", nargs="+", type=int, default=[], metavar="M", help="the formulas")
    add("--jobs", type=int, help="processes for deriving (default: all cores)")
    add("--listing", type=int, default=800_000, help="list periods of at most so many classes")
    add("--seconds", type=float, default=600, help="the time for each new check")
    add("--add-checks", action="store_true", help="derive no census, and try the checks it lacks")
    add("--full-rank", action="store_true", help="count only the canons of full rank")
    options = parser.parse_args()
    asked, is_whole = options.periods, not (options.periods or options.formulas)
    if options.full_rank:
        options.periods = options.formulas = []
    elif is_whole:
        options.periods = census_periods()
        options.formulas = [] if options.add_checks else shipped_cofactors()
    with Workers(options.jobs) as workers:
        for m in options.formulas:
            began = monotonic()
            ship_formula(fresh_formula(m, workers, Stop(), silent))
            print(f"{m}·r ({monotonic() - began:.0f} s)", flush=True)
        for n in options.periods:
            began = monotonic()
            old = census_entry(n)
            if old and not options.add_checks:
                entry = derived(n, workers)
                for claim in claims_of(old):
                    entry = awarded(entry, claim, Stop())
            else:
                entry = with_checks(old or derived(n, workers), options.listing, options.seconds)
            ship(entry)
            print(f"{n}: {entry.checks_text} ({monotonic() - began:.0f} s)", flush=True)
    for n in atlas_periods():
        if is_whole or n in asked or n not in shipped_full_rank():
            began = monotonic()
            ship_full_rank(n, found := fresh_full_rank(n, Stop()))
            print(f"{n}: {found.canons:,} of full rank ({monotonic() - began:.0f} s)", flush=True)


def derived(n: int, workers: Workers) -> Entry:
    tables = fresh_tables(n, every_block(n), workers, Stop(), silent)
    if problems := disagreements_with_references(n, tables):
        raise Fault(problems[0])
    return Entry.of(n, [table for table in tables if table.profiles], installed_version())


if __name__ == "__main__":
    main()
