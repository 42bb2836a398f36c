"""Deriving the atlas again. It needs no catalogue."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

from ...catalogue.census.agreement import fresh_formula
from ...catalogue.census.atlas import census_entry, census_periods
from ...catalogue.census.blocks import every_block
from ...catalogue.census.derivation import fresh_tables
from ...catalogue.census.formula.shipped import cofactors_of, shipped_cofactors, shipped_formula
from ...catalogue.census.layers import has_sound_examples
from ...catalogue.census.references import disagreements_with_references
from ...catalogue.errors import Fault, InputError, Stopped
from ...catalogue.limits import check_period
from ...catalogue.runtime.stop import Progress, Stop, silent
from ...catalogue.runtime.workers import Workers
from .atlas_checks import claims_of, holds
from .audit import Verification
from .censuses import reference_checks
from .checks import Check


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
    claims = claims_of(entry)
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


@contextmanager
def _damage_as_problem(result: Verification) -> Iterator[None]:
    try:
        yield
    except Fault as damaged:
        result.problems.append(str(damaged))
