"""The checks that a census of the atlas names. `make atlas` awards them, and `verify` runs them."""

import math
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from ...catalogue.census.atlas import Entry, in_order, table_in
from ...catalogue.census.blocks import every_block
from ...catalogue.census.formula.shipped import shipped_for_period
from ...catalogue.census.recount import recount_agrees
from ...catalogue.census.references import checks_passed, formula_agrees, references
from ...catalogue.errors import Fault, Stopped
from ...catalogue.runtime.stop import Stop
from ..census import run_census
from ..connection import connect
from ..search.loop import Settings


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
        raise Fault(f"The census of Z_{entry.n} fails the check '{claim.check}'.")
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
    return all(recount_agrees(table, stop, affine=affine) for table in tables)


_RUN: dict[str, Callable[[Entry, bool, Stop], bool]] = {
    "published": _published,
    "full listing": _full_listing,
    "formula": _formula,
    "second counter": _second_counter,
}
