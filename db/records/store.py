"""Writing classes and families. Call these inside a transaction."""

import json
from collections.abc import Iterable

from sqlite_utils import Database

from ...catalogue.rhythm.affine import onsets_text
from ...catalogue.rhythm.classes import Classes
from ...catalogue.rhythm.family import Family
from ..schema import subgroup_index

_INSERT = (
    "insert or ignore into rhythms"
    " (label, onsets, translation_classes, subgroup_index, n, size, family_id, run_id)"
    " values (?, ?, ?, ?, ?, ?, ?, ?)"
)


def find_family(db: Database, family: Family) -> int | None:
    key = family.n, family.size, onsets_text(family.R)
    rows = db.table("families").rows_where("n = ? and size = ? and R = ?", key, select="id")
    return next((row["id"] for row in rows), None)


def partner_families(db: Database, family: Family) -> dict[int, Family]:
    size = family.n // family.size
    rows = db.table("families").rows_where("n = ? and size = ?", (family.n, size), select="id, R")
    others = {row["id"]: Family(family.n, size, tuple(json.loads(row["R"]))) for row in rows}
    return {id_: other for id_, other in others.items() if family.tiles_with(other)}


def add_family(db: Database, family: Family) -> int:
    """The id of a family. A new one is stored, and paired with those that it tiles with."""
    if (known := find_family(db, family)) is not None:
        return known
    row = {
        "n": family.n,
        "size": family.size,
        "R": onsets_text(family.R),
        "S": onsets_text(family.S),
        "t1": family.t1,
        "t2": family.t2,
        "aperiodic": family.aperiodic,
    }
    new = db.table("families").insert(row).last_rowid
    assert new is not None
    db.table("family_pairs").insert_all(
        {"family_a": new, "family_b": id_}
        if family <= other
        else {"family_a": id_, "family_b": new}
        for id_, other in partner_families(db, family).items()
    )
    return new


def add_classes(
    db: Database, found: Iterable[Classes], run_id: int | None, limit: int | None = None
) -> int:
    """Store the classes that are not stored yet, `limit` at most, and return how many."""
    new = 0
    for classes in found:
        family, rows = classes.family, classes.rows
        n, size, done = family.n, family.size, 0
        while done < len(rows) and new != limit:
            some = rows[done:] if limit is None else rows[done : done + limit - new]
            done += len(some)
            family_id = add_family(db, family)
            (last,) = db.execute("select coalesce(max(id), 0) from rhythms").fetchone()
            values = (
                (label, onsets, orbit, subgroup_index(n, onsets), n, size, family_id, run_id)
                for label, onsets, orbit in some
            )
            db.conn.executemany(_INSERT, values)
            added, orbits = db.execute(
                "select count(*), coalesce(sum(translation_classes), 0) from rhythms where id > ?",
                (last,),
            ).fetchone()
            db.execute(
                "update families set affine_classes = affine_classes + ?,"
                " translation_classes = translation_classes + ? where id = ?",
                (added, orbits, family_id),
            )
            new += added
    return new
