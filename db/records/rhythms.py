"""Stored rhythms: read by label, as a stream or by what they tile with, and written with families.

Call the functions that write inside a transaction.
"""

import json
import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from sqlite_utils import Database

from ...catalogue.errors import InputError
from ...catalogue.rhythm import Rhythm
from ...catalogue.rhythm.affine import Classes, onsets_text, translation_forms
from ...catalogue.rhythm.family import Family
from ..schema import subgroup_index
from .trust import reading

_LABEL = re.compile(r"[0-9]{1,6}(\.([0-9]{1,6}(\.[0-9a-f]{0,64})?)?)?")
_SELECT = (
    "select r.label, r.onsets, r.translation_classes, f.n, f.size, f.R"
    " from rhythms r cross join families f on f.id = r.family_id"
)
_SORTABLE_ROWS = 50_000
_INSERT = (
    "insert or ignore into rhythms"
    " (label, onsets, translation_classes, subgroup_index, n, size, family_id, run_id)"
    " values (?, ?, ?, ?, ?, ?, ?, ?)"
)


@dataclass(frozen=True)
class StoredRhythm:
    """One affine class of the catalogue."""

    label: str
    onsets: tuple[int, ...]
    translation_classes: int
    family: Family

    @property
    def rhythm(self) -> Rhythm:
        """The onsets as a `Rhythm`."""
        return Rhythm(self.family.n, self.onsets)

    @property
    def t2(self) -> bool:
        """Coven and Meyerowitz's condition (T2)."""
        return self.family.t2

    @property
    def aperiodic(self) -> bool:
        """Whether no translation but 0 fixes the rhythm."""
        return self.family.aperiodic

    def as_dict(self) -> dict[str, Any]:
        """The record that `vuza list --format json` prints."""
        n, onsets = self.family.n, self.onsets
        return {
            "label": self.label,
            "n": n,
            "size": len(onsets),
            "onsets": list(onsets),
            "intervals": [y - x for x, y in zip(onsets, (*onsets[1:], n), strict=True)],
            **invariants(self.family),
            "translation_classes": self.translation_classes,
        }


def invariants(family: Family) -> dict[str, Any]:
    """What a family decides, under the keys of the JSON output."""
    flags = {"t1": family.t1, "t2": family.t2, "aperiodic": family.aperiodic}
    return {"R": list(family.R), "S": list(family.S), **flags}


@lru_cache(maxsize=1024)
def stored_family(n: int, size: int, R: str) -> Family:
    return Family(n, size, tuple(json.loads(R)))


def _select(db: Database, condition: str, values: tuple[object, ...]) -> Iterator[StoredRhythm]:
    rows = db.execute(f"{_SELECT} where {condition}", values)
    with reading("a rhythm"):
        for label, onsets, classes, n, size, R in rows:
            yield StoredRhythm(label, tuple(json.loads(onsets)), classes, stored_family(n, size, R))


def find_rhythm(db: Database, label: str) -> StoredRhythm:
    """The class with this label, or with the one label that starts so.

    A last number is first taken whole: 360.6 means size 6, and size 60 only if no such is stored.
    """
    prefix = label.strip().lower()
    if not _LABEL.fullmatch(prefix):
        raise InputError(
            f"{label!r:.60} is not a label. Labels read n.size.hash: `vuza list` shows them."
        )
    found = _starting(db, f"{prefix}.") or _starting(db, prefix)
    if not found:
        raise InputError(f"No stored label starts with {prefix}. `vuza list` shows the labels.")
    if len(found) > 1:
        some = ", ".join(stored.label for stored in found[:3]) + (", …" if found[3:] else "")
        raise InputError(f"Several labels start with {prefix} ({some}). Give more of it.")
    return found[0]


def _starting(db: Database, prefix: str) -> list[StoredRhythm]:
    condition = "r.label >= ? and r.label < ? order by r.label limit 4"
    return list(_select(db, condition, (prefix, f"{prefix}~")))


def is_stored(db: Database, label: str) -> bool:
    return db.table("rhythms").count_where("label = ?", [label]) > 0


def stream_rhythms(
    db: Database,
    *,
    n: int | None = None,
    size: int | None = None,
    tiling: Family | None = None,
    R: Collection[int] = (),
) -> Iterator[StoredRhythm]:
    """Stored classes whose R holds `R`, by period, size and label.

    With `tiling`, only its aperiodic complements.
    """
    partners = None if tiling is None else _partner_families(db, tiling)
    groups: dict[tuple[int, int], dict[int, int]] = {}
    for id_, period, k, aperiodic, stored, divisors in db.execute(
        "select id, n, size, aperiodic, cast(affine_classes as integer), R from families"
        " where n = coalesce(?, n) and size = coalesce(?, size) order by n, size",
        (n, size),
    ).fetchall():
        with reading("a family"):
            if R and not {*R} <= {*json.loads(divisors)}:
                continue
        if partners is None or (aperiodic and id_ in partners):
            groups.setdefault((period, k), {})[id_] = stored
    for (period, k), families in groups.items():
        # Few rows are quickest found by family and then sorted, and many by walking the index of
        # labels. A unary plus on a column keeps SQLite from using its index.
        family, label = ("", "+") if sum(families.values()) < _SORTABLE_ROWS else ("+", "")
        yield from _select(
            db,
            f"{family}r.family_id in ({','.join(map(str, families))})"
            f" and {label}r.label >= ? and {label}r.label < ? order by {label}r.label",
            (f"{period}.{k}.", f"{period}.{k}.~"),
        )


def stored_complements(db: Database, family_id: int) -> tuple[int, int]:
    """How many affine and translation classes of a family's aperiodic complements are stored."""
    affine, translation = db.execute(
        "select coalesce(sum(affine_classes), 0), coalesce(sum(translation_classes), 0)"
        " from partners p join families f on f.id = p.partner_id"
        " where p.family_id = ? and f.aperiodic",
        (family_id,),
    ).fetchone()
    return affine, translation


def count_complement_rows(db: Database, family_id: int) -> int:
    """The first figure of `stored_complements`, from the rows and not the families' counters."""
    return db.table("rhythms").count_where(
        "family_id in (select f.id from partners p join families f on f.id = p.partner_id"
        " where p.family_id = ? and f.aperiodic)",
        [family_id],
    )


def complement_labels(db: Database, family_id: int, most: int = -1) -> set[str]:
    """The labels of the stored classes that tile with a family, or of `most` of them."""
    rows = db.execute(
        "select r.label from partners p join rhythms r on r.family_id = p.partner_id"
        " where p.family_id = ? limit ?",
        (family_id, most),
    )
    return {label for (label,) in rows}


def stream_partners(db: Database, family: Family) -> Iterator[StoredRhythm]:
    """Every stored class that tiles with a family: the aperiodic ones first."""
    yield from stream_rhythms(db, n=family.n, tiling=family)
    for id_, partner in _partner_families(db, family).items():
        if not partner.aperiodic:
            yield from _select(db, "r.family_id = ?", (id_,))


def up_to_translation(classes: Iterable[StoredRhythm]) -> Iterator[StoredRhythm]:
    """The least rhythm of each translation class, under the label of its affine class."""
    for stored in classes:
        for onsets in translation_forms(stored.family.n, stored.onsets):
            yield StoredRhythm(stored.label, onsets, stored.translation_classes, stored.family)


def find_family(db: Database, family: Family) -> int | None:
    key = family.n, family.size, onsets_text(family.R)
    rows = db.table("families").rows_where("n = ? and size = ? and R = ?", key, select="id")
    return next((row["id"] for row in rows), None)


def _partner_families(db: Database, family: Family) -> dict[int, Family]:
    size = family.n // family.size
    rows = db.table("families").rows_where("n = ? and size = ?", (family.n, size), select="id, R")
    others = {row["id"]: stored_family(family.n, size, row["R"]) for row in rows}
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
        for id_, other in _partner_families(db, family).items()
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
