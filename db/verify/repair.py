"""Repair: drop what is wrong and reopen what relied on it, so that `vuza resume` finds it again."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from sqlite_utils import Database

from ...catalogue.errors import Fault
from ...catalogue.rhythm.family import Family
from ...catalogue.runtime.stop import Stop
from ..connection import transaction
from ..records.censuses import reopen_census
from ..records.rhythms import add_family, is_stored
from ..records.searches import cause_for_doubt, reopen
from .findings import FamilyKey, Findings
from .rows import derived_columns, key_of, key_of_onsets, partners_of, true_pairs
from .searches import searched_rhythm


class RepairBlocked(Fault):
    """A repair was not made, since a table of the user's refers to rows that it would drop."""


@contextmanager
def repairing(db: Database) -> Iterator[None]:
    """A transaction that drops rows. It is undone if it leaves another row without its parent."""
    with transaction(db):
        db.execute("pragma defer_foreign_keys = on")
        before = _orphans(db)
        yield
        if new := _orphans(db) - before:
            table, row, parent = min(new, key=str)
            raise RepairBlocked(
                f"Not repaired: the table {table} refers to bad rows of {parent}"
                f"{'' if row is None else f', as in its row {row}'}. "
                "Change or delete those references, then repair again."
            )


def _orphans(db: Database) -> Counter[tuple[str, int | None, str]]:
    return Counter(row[:3] for row in db.execute("pragma foreign_key_check"))


def repair_period(db: Database, n: object, found: Findings, stop: Stop) -> None:
    """Repair one period, all at once or not at all."""
    with repairing(db):
        db.conn.executemany("delete from rhythms where id = ?", zip(found.bad_rows))
        for id_ in found.bad_families:
            db.table("rhythms").delete_where("family_id = ?", [id_])
            db.table("family_pairs").delete_where("? in (family_a, family_b)", [id_])
            db.table("families").delete(id_)
        rows = db.table("families").rows_where("n = ?", [n], select="id, size, R")
        keys = {row["id"]: key for row in rows if (key := key_of(n, row["size"], row["R"]))}
        affected = {partner for id_ in found.stale_families for partner in _refresh(db, id_, keys)}
        db.conn.executemany("delete from family_pairs where family_a = ?", zip(keys))
        db.table("family_pairs").insert_all(
            {"family_a": a, "family_b": b} for a, b in true_pairs(keys)
        )
        for id_ in found.bad_searches:
            _rebuild_search(db, id_, stop)
        for search in list(db.table("searches").rows_where("n = ?", [n])):
            # A complete search was checked against the good rows alone, so it stands. An unfinished
            # one would skip the finished part that a dropped row came from.
            touched = search["family_id"] in affected or found.bad_families
            unfinished = search["status"] != "complete"
            doubtful = (touched and unfinished) or cause_for_doubt(db, search["id"])
            wrong = search["id"] in found.false_searches or not is_stored(db, search["label"])
            if doubtful or wrong:
                reopen(db, search["id"])
        if not db.table("censuses").count_where("n = ?", [n]):
            return
        if isinstance(n, int) and key_of(n, 1, "[]"):
            reopen_census(db, n)
        else:
            for table in ("census_profiles", "census_blocks", "censuses"):
                db.table(table).delete_where("n = ?", [n])


def _refresh(db: Database, family_id: int, keys: dict[int, FamilyKey]) -> list[int]:
    """Re-derive a family's columns, and return its partners."""
    db.execute(
        "update families set S = :S, t1 = :t1, t2 = :t2, aperiodic = :aperiodic,"
        " (affine_classes, translation_classes) = (select count(*),"
        " coalesce(sum(translation_classes), 0) from rhythms where family_id = :id) where id = :id",
        {**derived_columns(keys[family_id]), "id": family_id},
    )
    return partners_of(keys[family_id], keys)


def _rebuild_search(db: Database, search_id: int, stop: Stop) -> None:
    """Restore a search from its own onsets, or else from a stored row. Failing both, drop it."""
    candidates = list(
        db.query(
            "select n, label, onsets from searches where id = :id union all"
            " select r.n, r.label, r.onsets from searches s join rhythms r using (label)"
            " where s.id = :id union all"
            " select r.n, r.label, r.onsets from searches s join rhythms r using (family_id)"
            " where s.id = :id limit 3",
            {"id": search_id},
        )
    )
    for row in candidates:
        key = key_of_onsets(row["n"], row["onsets"])
        if key and searched_rhythm(row, key, stop):
            changed = db.execute(
                "update or ignore searches set n = :n, label = :label, onsets = :onsets,"
                " family_id = :family, solver = iif(solver = 'gurobi', solver, 'cover')"
                " where id = :id",
                {**row, "family": add_family(db, Family(*key)), "id": search_id},
            ).rowcount
            if changed:
                return reopen(db, search_id)
    db.execute("update runs set search_id = null where search_id = ?", [search_id])
    db.table("searches").delete(search_id)
