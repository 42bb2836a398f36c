"""Checking a stored census. Each block that has totals is derived again, from nothing."""

from typing import Any

from sqlite_utils import Database

from ...catalogue.census.derivation import fresh_tables
from ...catalogue.census.references import disagreements_with_references, references
from ...catalogue.census.tables import FIGURES, Block, Table, every_block, period_figures
from ...catalogue.limits import check_period
from ..records.blocks import StoredBlock, altered_blocks, block_totals, load_blocks
from ..records.censuses import census_row, scope_of
from ..records.evidence import is_census_evidence
from ..records.families import disagreements
from ..records.trust import reading
from ..schema import to_column
from ..search import Settings
from .findings import FULL_LISTING, SAME_CENSUS, SAVED_STATE, THEOREM, Check, Findings
from .rows import shown


def reference_checks(n: int, claim: str) -> list[Check]:
    return [Check(f"Z_{n}", claim, each.name, bool(each.check)) for each in references(n)]


def check_census(db: Database, n: int, found: Findings, settings: Settings) -> None:
    """Check the census of a period: its row, its blocks, and the rhythms that it has listed."""
    with reading("a census"):
        blocks = every_block(check_period(n))
        row, stored = census_row(db, n), load_blocks(db, n)
        totals = block_totals(stored)
        faults = _faults_of_row(db, n, row, stored)
        found.problems += [f"The census of Z_{n}: {fault}." for fault in faults]
        found.problems += disagreements(db, n, totals, row["status"] == "complete")

    # The derivation reads nothing from the file, so an error in it is no problem of the file's.
    counted = [block for block in blocks if block in totals]
    derived = fresh_tables(n, counted, settings.workers, settings.stop, settings.progress)
    fresh = {table.block: table for table in derived}
    with reading("a census"):
        for block, each in stored.items():
            fault = _fault(each, fresh.get(block)) if block in blocks else "is no block of it"
            if fault:
                S_A = shown(list(block.S[0]))
                found.problems.append(f"The census of Z_{n}: its block S_A = {S_A} {fault}.")
    found.conflicts += disagreements_with_references(n, derived)

    methods = [SAME_CENSUS] if derived else []
    if not blocks:
        methods.append(THEOREM)
    elif row["status"] == "complete":
        methods.append(FULL_LISTING)
    found.checks += [Check(f"Z_{n}", "census", *method) for method in methods]
    if len(derived) == len(blocks):
        found.checks += reference_checks(n, "census")
    if any(not each.table for each in stored.values()):
        found.checks.append(Check(f"Z_{n}", "unfinished blocks", *SAVED_STATE))


def _faults_of_row(
    db: Database, n: int, row: dict[str, Any], stored: dict[Block, StoredBlock]
) -> list[str]:
    totals = block_totals(stored)
    faults = [f"its block S_A = {shown(S_A)} was altered" for S_A in altered_blocks(db, n)]
    if row["scope"] != scope_of(n):
        faults.append("it has the wrong scope")
    claims_totals = row["status"] != "incomplete" or any(row[k] is not None for k in FIGURES)
    if claims_totals and list(totals) != every_block(n):
        faults.append("it gives totals, and its blocks do not all have them")
    elif claims_totals:
        sums = period_figures(totals.values())
        if any(row[name] != to_column(k) for name, k in sums.items()):
            faults.append("its totals are not the sums over its blocks")
    tables = [each.table for each in stored.values() if each.table]
    if not faults and not is_census_evidence(row["evidence"], n, tables, row["status"]):
        faults.append("its evidence is not what a census records")
    return faults


def _fault(stored: StoredBlock, fresh: Table | None) -> str | None:
    block, table = stored.block, stored.table
    if stored.sizes != block.sizes:
        return "has the wrong sizes"
    if any(not gcds.issubset(block.free) for case in stored.unknown for gcds in case):
        return "has an impossible case"
    if table is None or fresh is None:
        return None
    if table.totals != fresh.totals or (stored.derived and table.figures() != fresh.figures()):
        return "disagrees with a fresh count"
    return None if table.is_sound() else "has an example that is no canon of its profile"
