"""The part of a catalogue that is published. It is a catalogue too, and claims only what it has.

The pages are written from it, and the browser reads the same file. It has none of a user's own
tables or columns, and nothing that depends on when it was made.
"""

import sqlite3
from collections import deque
from collections.abc import Mapping
from contextlib import closing
from math import inf
from pathlib import Path

from sqlite_utils import Database

from ....catalogue.limits import PUBLISHED_ONSETS, PUBLISHED_RHYTHMS
from ....catalogue.wording import counted, listed
from ...connection import empty_catalogue, format_of, transaction
from ...records.blocks import load_blocks
from ...records.censuses import is_listed, load_censuses, update_census
from ...records.evidence import by_profiles
from ...schema import migrate

_NOT_COPIED = "rhythms", "_sqlite_migrations"
_SEARCHED_FIRST = "order by label not in (select label from searches), id limit ?"
_IS_EMPTY = "not exists (select 1 from rhythms where family_id = :id)"
_RANK = "(status != 'incomplete') + (status = 'complete') as rank"
_RESULTS = {
    ("rhythm", "rhythms"): "select label as key, 0 as rank from rhythms",
    ("census", "censuses"): f"select n as key, {_RANK} from censuses",
    ("search", "searches"): f"select json_array(f.n, f.size, f.R) as key, {_RANK}"
    " from searches join families f on f.id = family_id",
}
"""What shows whether one catalogue has the results of another, and has taken each as far."""


def excerpt_of(source: Database, path: Path, limit: int | None) -> tuple[Database, int]:
    """A copy in memory with at most `limit` rhythms, or the default, and how many are left out."""
    db = empty_catalogue(format_of(source, path))
    with source.atomic(), transaction(db):
        for table in db.table_names():
            if table not in _NOT_COPIED:
                _copy(source, db, table)
        families = source.execute(
            "select id, affine_classes, size from families order by n, size, R"
        )
        stored = {family: (held, size) for family, held, size in families}
        shares = _shares(stored, limit or PUBLISHED_RHYTHMS, inf if limit else PUBLISHED_ONSETS)
        lost = {family: held - shares[family] for family, (held, _) in stored.items()}
        for family, share in shares.items():
            _copy(source, db, "rhythms", f"where family_id = ? {_SEARCHED_FIRST}", family, share)
    with transaction(db):
        migrate(db)
        _cut_down(db, [family for family in lost if lost[family]])
        db.execute("update _sqlite_migrations set applied_at = ''")
        db.execute("update runs set outcome = 'interrupted' where outcome = 'running'")
        db.execute("update runs set process = null")
    db.execute("vacuum")
    return db, sum(lost.values())


def missing_from(source: Database, published: bytes) -> str:
    """In words, what the file of an excerpt has and a catalogue lacks. It is empty if nothing."""
    lost = []
    with closing(sqlite3.connect(":memory:")) as excerpt:
        try:
            excerpt.deserialize(published or b"?")
            results = {nouns: excerpt.execute(sql).fetchall() for nouns, sql in _RESULTS.items()}
        except sqlite3.DatabaseError:  # it has been edited, or is damaged
            return "anything"
    for nouns, rows in results.items():
        look_up = f"select 1 from ({_RESULTS[nouns]}) where key = ? and rank >= ?"
        if count := sum(not source.execute(look_up, row).fetchone() for row in rows):
            lost.append(counted(count, *nouns))
    return listed(lost) if lost else ""


def _copy(source: Database, db: Database, table: str, clause: str = "", *values: object) -> None:
    columns = [f'"{column.name}"' for column in db.table(table).columns]
    rows = source.execute(f"select {', '.join(columns)} from {table} {clause}", values)
    db.conn.executemany(f"insert into {table} values ({', '.join('?' * len(columns))})", rows)


def _shares(stored: Mapping[int, tuple[int, int]], rhythms: int, onsets: float) -> dict[int, int]:
    """One rhythm for each family in turn. A family is given by its rhythms and their size.

    >>> stored = {1: (2, 6), 2: (500, 24), 3: (1, 6), 4: (40, 12)}
    >>> _shares(stored, 10, inf), _shares(stored, 10, 70)
    ({1: 2, 2: 4, 3: 1, 4: 3}, {1: 2, 2: 1, 3: 1, 4: 2})
    """
    shares, waiting = dict.fromkeys(stored, 0), deque(stored)
    while waiting and rhythms:
        held, size = stored[family := waiting.popleft()]
        if shares[family] < held and size <= onsets:
            shares[family] += 1
            rhythms, onsets = rhythms - 1, onsets - size
            waiting.append(family)
    return shares


def _cut_down(db: Database, families: list[int]) -> None:
    """After some families have lost rhythms: drop the claims that rested on those."""
    complete = [census.n for census in load_censuses(db) if census.status == "complete"]
    searches = (
        "select id from searches where family_id in"
        " (select partner_id from partners where family_id = :id)"
        " or (family_id = :id and label not in (select label from rhythms))"
    )
    for family in families:
        for sql in (
            f"update runs set search_id = null where search_id in ({searches})",
            f"delete from search_checksums where search_id in ({searches})",
            f"delete from searches where id in ({searches})",
            "update families set (affine_classes, translation_classes) = (select count(*),"
            " coalesce(sum(translation_classes), 0) from rhythms where family_id = :id)"
            " where id = :id",
            f"delete from family_pairs where :id in (family_a, family_b) and {_IS_EMPTY}",
            f"delete from families where id = :id and {_IS_EMPTY}",
        ):
            db.execute(sql, {"id": family})
    for n in complete:
        if not is_listed(db, n):
            tables = [each.table for each in load_blocks(db, n).values() if each.table]
            update_census(db, n, status="counted", evidence=by_profiles(n, tables, "counted"))
