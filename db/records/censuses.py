"""The record of each census: one row for a period, held against its blocks and its rhythms."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

from sqlite_utils import Database

from ...catalogue.census.atlas import in_order
from ...catalogue.census.references import checks_passed
from ...catalogue.census.tables import (
    FIGURES,
    Block,
    Table,
    Totals,
    every_block,
    figures_of,
    period_figures,
)
from ...catalogue.rhythm.constructions import is_vuza_period, why_no_canon
from ...catalogue.rhythm.family import T2_PROVED_BELOW
from ..connection import transaction
from ..schema import from_column
from .blocks import StoredBlock, block_totals, drop_blocks, load_blocks
from .evidence import NOT_COUNTED
from .families import listed_totals
from .runs import latest_census_run
from .trust import Status, reading, true_status

Listing = Literal["count-only", "limited", "all"]
LISTINGS: tuple[Listing, ...] = ("count-only", "limited", "all")
"""How much a census is asked to list, from the least to the most."""
_DEPLETED = "What is stored no longer adds up to the totals. `vuza resume` finds the rest."


@dataclass(frozen=True)
class Census:
    """The state of the census of one period. Its figures are exact, or None if not yet known."""

    kind: ClassVar[Literal["census"]] = "census"
    n: int
    status: Status
    scope: Literal["all", "T2"]
    """`T2` if it covers only the canons that satisfy (T2)."""
    listing: Listing
    rhythms: int | None
    affine_rhythms: int | None
    canons: int | None
    affine_canons: int | None
    evidence: str
    tables: list[Table]
    """The blocks known to hold canons. Those of format 1 have totals, and no profiles."""
    unknown_cases: list[dict[str, Any]]
    outcome: str | None
    """How the latest run ended, or "running"."""

    @property
    def finished(self) -> bool:
        """Whether all that was asked for is done."""
        return self.status != "incomplete"

    @property
    def fully_listed(self) -> bool:
        """Whether every Vuza rhythm of the period is stored, with or without (T2)."""
        return self.status == "complete" and self.scope == "all"

    @property
    def blocks(self) -> list[dict[str, Any]]:
        """The `tables`, as JSON."""
        return [table.as_dict() for table in self.tables]

    @property
    def checks(self) -> list[str]:
        """The independent checks that its totals up to translation have passed."""
        return self._checks()[0]

    @property
    def affine_checks(self) -> list[str]:
        """Those of them that cover the affine totals too."""
        return self._checks()[1]

    def _checks(self) -> list[list[str]]:
        if not self.canons:
            return [[], []]
        listed = {"full listing"} if self.status == "complete" else set()
        return [in_order(checks | listed) for checks in checks_passed(self.n, figures_of(self))]

    def as_dict(self) -> dict[str, Any]:
        """The record that `vuza census --json` prints."""
        fields = {name: value for name, value in vars(self).items() if name != "tables"}
        checks = {"checks": self.checks, "affine_checks": self.affine_checks}
        return {"kind": self.kind, **fields, **checks, "blocks": self.blocks}


def scope_of(n: int) -> Literal["all", "T2"]:
    return "T2" if n >= T2_PROVED_BELOW and is_vuza_period(n) else "all"


def census_periods(db: Database) -> list[int]:
    return [row["n"] for row in db.table("censuses").rows_where(select="n", order_by="n")]


def load_censuses(db: Database, n: int | None = None) -> list[Census]:
    return load_periods(db, [period for period in census_periods(db) if n in (None, period)])


def load_periods(db: Database, periods: Iterable[int]) -> list[Census]:
    """`load_census` for each period. Of thousands, those not begun need no query of their own."""
    with db.atomic():
        rows = {row["n"]: row for row in db.table("censuses").rows}
        tables = map(db.table, ("census_blocks", "runs"))
        begun = {row["n"] for table in tables for row in table.rows_where(select="distinct n")}
        return [_census(db, rows[n], n in begun) for n in periods]


def census_of(db: Database, n: int) -> Census | None:
    return load_census(db, n) if db.table("censuses").count_where("n = ?", [n]) else None


def census_row(db: Database, n: int) -> dict[str, Any]:
    """A row of `censuses`. Its status and figures are only claims: see `load_census`."""
    return db.table("censuses").get(n)


def load_census(db: Database, n: int) -> Census:
    """The state of a stored census. Figures that its blocks do not bear out are left unknown."""
    with db.atomic():
        return _census(db, census_row(db, n), begun=True)


@reading("a census")
def _census(db: Database, row: dict[str, Any], begun: bool) -> Census:
    n = row["n"]
    blocks, run = (load_blocks(db, n), latest_census_run(db, n)) if begun else ({}, None)
    listed = listed_totals(db, n) if row["status"] == "complete" else None
    totals, figures = block_totals(blocks), {name: from_column(row[name]) for name in FIGURES}
    exact = figures == period_figures(totals.values()) and list(totals) == every_block(n)
    status = true_status(row["status"], listed, _with_canons(totals) if exact else None)
    return Census(
        n=n,
        status=status,
        scope=scope_of(n),
        listing=row["listing"],
        **(figures if exact else dict.fromkeys(FIGURES)),
        evidence=row["evidence"] if status == row["status"] else _DEPLETED,
        tables=[each.table for each in blocks.values() if each.table and each.table.totals.canons],
        unknown_cases=[case for each in blocks.values() for case in _unknown_cases(each)],
        outcome=run.outcome if run else None,
    )


@reading("a census")
def derived_tables(db: Database, n: int) -> dict[Block, Table]:
    """The blocks of a period whose whole table is stored, the empty ones too."""
    blocks = load_blocks(db, n)
    return {block: each.table for block, each in blocks.items() if each.derived and each.table}


def stored_tables(db: Database, n: int) -> list[Table] | None:
    """The blocks that hold Vuza canons, with their profiles, if a census has derived them all."""
    if (census := census_of(db, n)) is None or census.canons is None:
        return None
    tables = derived_tables(db, n)
    return [t for t in tables.values() if t.profiles] if list(tables) == every_block(n) else None


def is_listed(db: Database, n: int) -> bool:
    """Whether the stored canons have exactly the totals of the blocks."""
    exact = _with_canons(block_totals(load_blocks(db, n)))
    return true_status("complete", listed_totals(db, n), exact) == "complete"


def register_censuses(db: Database, wanted: Iterable[tuple[int, Listing]]) -> None:
    """Record that censuses are wanted. One that has listed less than is now asked is reopened."""
    censuses, new = db.table("censuses"), []
    with transaction(db):
        known = {row["n"]: row for row in censuses.rows_where(select="n, status, listing")}
        for n, listing in wanted:
            less = LISTINGS[: LISTINGS.index(listing)]
            if (row := known.get(n)) is None:
                new.append({"n": n, "listing": listing, **_at_first(n)})
            elif row["status"] != "complete" and row["listing"] in less:
                update_census(db, n, listing=listing, status="incomplete")
        censuses.insert_all(new)


def update_census(db: Database, n: int, **columns: object) -> None:
    with transaction(db):
        db.table("censuses").update(n, columns)


def reopen_census(db: Database, n: int) -> None:
    """Forget all that a census has derived. Its rhythms stay, and `resume` does the rest."""
    with transaction(db):
        drop_blocks(db, n)
        update_census(db, n, **_at_first(n))


def _at_first(n: int) -> dict[str, object]:
    if reason := why_no_canon(n):
        state = {"status": "complete", "evidence": reason, **dict.fromkeys(FIGURES, 0)}
    else:
        state = {"status": "incomplete", "evidence": NOT_COUNTED, **dict.fromkeys(FIGURES)}
    return {"scope": scope_of(n), **state}


def _with_canons(totals: dict[Block, Totals]) -> dict[Block, Totals]:
    return {block: each for block, each in totals.items() if each != Totals()}


def _unknown_cases(stored: StoredBlock) -> list[dict[str, Any]]:
    return [
        {"S_A": list(stored.block.S[0]), "avoided_by_a": sorted(a), "avoided_by_b": sorted(b)}
        for a, b in stored.unknown
    ]
