"""Deriving the atlas again, and running the checks that each of its periods names.

`make atlas` awards those checks, with the same code. Neither needs a catalogue.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from ...catalogue.census.agreement import fresh_formula
from ...catalogue.census.atlas import (
    Entry,
    atlas_entry,
    atlas_periods,
    census_entry,
    census_periods,
    formula_entry,
    in_order,
    table_in,
)
from ...catalogue.census.atlas.full_rank import FullRank, shipped_full_rank
from ...catalogue.census.derivation import fresh_tables
from ...catalogue.census.formula.record import (
    cofactors_of,
    shipped_cofactors,
    shipped_for_period,
    shipped_formula,
)
from ...catalogue.census.full_rank import canons_in, full_rank_rows, szabo_pairs
from ...catalogue.census.layers import has_sound_examples
from ...catalogue.census.recount import layered_recount_agrees, recount_agrees
from ...catalogue.census.references import (
    checks_passed,
    disagreements_with_references,
    formula_agrees,
    references,
)
from ...catalogue.census.tables import every_block, period_figures
from ...catalogue.errors import Fault, InputError, Stopped
from ...catalogue.limits import check_period
from ...catalogue.rhythm.arithmetic import primes
from ...catalogue.runtime.stop import Progress, Stop, silent
from ...catalogue.runtime.workers import Workers
from ..census import run_census
from ..connection import connect
from ..search import Settings
from .censuses import reference_checks
from .findings import Check, Verification


def verify_atlas(
    *,
    n: int | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    stop: Stop | None = None,
    progress: Progress = silent,
) -> Verification:
    """Derive each census and formula of the atlas from nothing, and run each check that it names.

    Args:
        n: Only this period, and the formulas that give it.
        jobs, scheduler: Where the work runs, as for `Catalogue`.
        stop: When it comes, the result has what was found so far, and `finished` is false.
        progress: Called with a phase, the work done, and the work in all or None.
    """
    cofactors = shipped_cofactors() if n is None else cofactors_of(check_period(n))
    periods = [each for each in census_periods() if n in (None, each)]
    if n is not None and not (periods or cofactors):
        raise InputError(f"The period {n} is not in the atlas. `vuza atlas` lists those that are.")
    stop, result = stop or Stop(), Verification()
    with Workers(jobs, scheduler, stop) as workers, suppress(Stopped):
        for period in periods:
            with _damage_as_problem(result):
                _check_census(period, result, workers, stop, progress)
            result.censuses += 1
        for m in cofactors:
            with _damage_as_problem(result):
                _check_formula(m, result, workers, stop, progress)
        for period in (each for each in atlas_periods() if n in (None, each)):
            with _damage_as_problem(result):
                if (entry := atlas_entry(period)) and entry.m:
                    _check_claims(entry, result, stop, progress)
                _check_full_rank(period, result, stop, progress)
        result.finished = True
    return result


def _check_census(
    n: int, result: Verification, workers: Workers, stop: Stop, progress: Progress
) -> None:
    entry = census_entry(n)
    assert entry
    tables = fresh_tables(n, every_block(n), workers, stop, progress)
    result.problems += disagreements_with_references(n, tables)
    result.checks += reference_checks(n, "fresh census")
    _check_claims(entry, result, stop, progress)


def _check_claims(entry: Entry, result: Verification, stop: Stop, progress: Progress) -> None:
    n, claims = entry.n, claims_of(entry)
    for done, claim in enumerate(claims):
        with stop.ticking(partial(progress, f"Z_{n}: {claim.check}; checks", done, len(claims))):
            if not holds(claim, entry, stop):
                result.problems.append(f"The atlas's Z_{n} fails its check '{claim.check}'.")
        totals = "all totals" if claim.affine else "totals up to translation"
        result.checks.append(Check(f"Z_{n}", totals, claim.check, independent=True))


def _check_formula(
    m: int, result: Verification, workers: Workers, stop: Stop, progress: Progress
) -> None:
    shipped = shipped_formula(m)
    if not shipped or shipped != fresh_formula(m, workers, stop, progress):
        result.problems.append(f"A fresh formula for {m}·r disagrees with the atlas.")
    elif not has_sound_examples(shipped):
        result.problems.append(f"The formula for {m}·r has an example that is no canon of its row.")
    result.checks.append(Check(f"{m}·r", "fresh formula", "the atlas", independent=False))


def _check_full_rank(n: int, result: Verification, stop: Stop, progress: Progress) -> None:
    with stop.ticking(partial(progress, f"Z_{n}: canons of full rank", 0, None)):
        fresh = fresh_full_rank(n, stop)
    if fresh != shipped_full_rank().get(n):
        result.problems.append(
            f"A fresh count of Z_{n}'s canons of full rank differs from the atlas."
        )
    method = fresh.check or "the atlas"
    result.checks.append(Check(f"Z_{n}", "canons of full rank", method, bool(fresh.check)))


def fresh_full_rank(n: int, stop: Stop) -> FullRank:
    """Count the canons of full rank in a period's tables, and again by a second method."""
    entry = atlas_entry(n)
    assert entry
    rows = full_rank_rows(entry.tables, stop)
    check, total = _second_full_rank_total(entry, stop)
    if check and total != canons_in(rows):
        raise Fault(f"The canons of full rank of Z_{n} fail the check '{check}'.")
    return FullRank(rows, check)


def _second_full_rank_total(entry: Entry, stop: Stop) -> tuple[str | None, int]:
    if len(primes(entry.n)) <= 2:
        return "Sands's theorem", 0
    if pairs := szabo_pairs(entry.n):
        return "Szabó pairs", pairs
    if entry.m:
        return "compiled counter", canons_in(full_rank_rows(entry.tables, stop, compiled=True))
    if layered := formula_entry(entry.n):
        return "formula", canons_in(full_rank_rows(layered.tables, stop))
    return None, 0


@contextmanager
def _damage_as_problem(result: Verification) -> Iterator[None]:
    try:
        yield
    except Fault as damaged:
        if str(damaged) not in result.problems:  # several checks may read one file
            result.problems.append(str(damaged))


class Claim(NamedTuple):
    """That a check confirms a period's totals up to translation, and its `affine` ones if so."""

    check: str
    affine: bool


def claims_of(entry: Entry) -> list[Claim]:
    return [Claim(check, check in entry.affine_checks) for check in entry.checks]


def holds(claim: Claim, entry: Entry, stop: Stop) -> bool:
    """Run a check. One that does not apply to the period fails. Raises `Stopped`."""
    return _RUN[claim.check](entry, claim.affine, stop)


def awarded(entry: Entry, claim: Claim, stop: Stop) -> Entry:
    """The entry with a check that it has just passed. A failure is a `Fault`. Raises `Stopped`."""
    if not holds(claim, entry, stop):
        raise Fault(f"The period {entry.n} fails the check '{claim.check}'.")
    affine = {*entry.affine_checks, claim.check} if claim.affine else entry.affine_checks
    checks = in_order({*entry.checks, claim.check})
    return replace(entry, checks=tuple(checks), affine_checks=tuple(in_order(affine)))


def with_checks(entry: Entry, most_listed: int, seconds: float) -> Entry:
    """The entry with each further check that applies and passes in time."""
    with suppress(Stopped):  # the later ones are slower still
        for claim in _possible(entry, most_listed):
            if claim.check not in (entry.affine_checks if claim.affine else entry.checks):
                entry = awarded(entry, claim, Stop(seconds))
    return entry


def _possible(entry: Entry, most_listed: int) -> Iterator[Claim]:
    """The quicker checks first. The second counter's count up to translation is the quicker one."""
    if entry.m:
        yield from (Claim("recount", affine) for affine in (False, True))
        return
    yield from (Claim(each.check, each.covers_affine) for each in references(entry.n) if each.check)
    if entry.affine_rhythms <= most_listed:
        yield Claim("full listing", True)
    yield from (Claim("second counter", affine) for affine in (False, True))


def _published(entry: Entry, affine: bool, stop: Stop) -> bool:
    return "published" in checks_passed(entry.n, entry.figures)[affine]


def _formula(entry: Entry, affine: bool, stop: Stop) -> bool:
    agreeing = [formula_agrees(formula, entry) for formula, _ in shipped_for_period(entry.n)]
    return bool(agreeing) and all(agreeing)


def _full_listing(entry: Entry, affine: bool, stop: Stop) -> bool:
    """A census is complete only when the rhythms that it has stored add up to its totals."""
    settings = Settings(list_all=True, stop=stop)
    with TemporaryDirectory() as folder, closing(connect(Path(folder, "all.db"), "create")) as db:
        census = run_census(db, entry.n, settings, case_limit=math.inf)
    stop.check()
    same = [each.figures() for each in census.tables] == [each.figures() for each in entry.tables]
    return census.status == "complete" and same


def _second_counter(entry: Entry, affine: bool, stop: Stop) -> bool:
    tables = (table_in(entry, block) for block in every_block(entry.n))
    return not entry.m and all(recount_agrees(table, stop, affine=affine) for table in tables)


def _recount(entry: Entry, affine: bool, stop: Stop) -> bool:
    tables = [table_in(entry, block) for block in every_block(entry.n)]
    has_all = period_figures(table.totals for table in tables) == entry.figures
    agreeing = (layered_recount_agrees(table, stop, affine=affine) for table in tables)
    return bool(entry.m) and has_all and all(agreeing)


_RUN: dict[str, Callable[[Entry, bool, Stop], bool]] = {
    "published": _published,
    "full listing": _full_listing,
    "formula": _formula,
    "second counter": _second_counter,
    "recount": _recount,
}
