"""Stored families with their counters and partners, and their rhythms a page at a time."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from sqlite_utils import Database

from ...catalogue.census.blocks import Block
from ...catalogue.errors import InputError
from ...catalogue.rhythm.canon import is_vuza_pair
from ...catalogue.rhythm.family import Family
from .rhythms import StoredRhythm, find_rhythm, stored_family
from .unreadable import reading

PAGE_SIZE = 50


@dataclass(frozen=True)
class StoredFamily:
    """A row of `families`. The counts are of what is stored."""

    id: int
    family: Family
    affine_classes: int
    translation_classes: int


Pair = tuple[StoredFamily, StoredFamily]


@dataclass(frozen=True)
class Page:
    rhythms: list[StoredRhythm]
    has_previous: bool
    has_next: bool


def stored_periods(db: Database) -> list[int]:
    return [row["n"] for row in db.table("families").rows_where(select="distinct n", order_by="n")]


@reading("a family")
def stored_families(db: Database, n: int, size: int | None = None) -> list[StoredFamily]:
    """The families of a period, or of one size: the aperiodic ones first, then by size and R."""
    rows = db.table("families").rows_where(
        "n = ? and size = coalesce(?, size)",
        [n, size],
        select="id, size, R, affine_classes, translation_classes",
    )
    found = [
        StoredFamily(family=stored_family(n, row.pop("size"), row.pop("R")), **row) for row in rows
    ]
    return sorted(found, key=lambda each: (not each.family.aperiodic, each.family))


def partners_of(db: Database, family: Family) -> list[StoredFamily]:
    """The stored families that tile with this one, which need not be stored itself."""
    sized = stored_families(db, family.n, family.n // family.size)
    return [other for other in sized if other.affine_classes and family.tiles_with(other.family)]


def stored_pairs(db: Database, n: int) -> list[Pair]:
    """The pairs of families that tile, and of which both have a stored rhythm."""
    families = {each.id: each for each in stored_families(db, n) if each.affine_classes}
    pairs = db.execute(
        "select p.family_a, p.family_b from families f"
        " cross join family_pairs p on p.family_a = f.id where f.n = ?",
        (n,),
    )
    return [(families[a], families[b]) for a, b in pairs if a in families and b in families]


def vuza_pairs(db: Database, n: int) -> list[Pair]:
    """Those of the `stored_pairs` whose canons are Vuza canons, with or without (T2)."""
    return [(a, b) for a, b in stored_pairs(db, n) if is_vuza_pair(a.family, b.family)]


def by_block(pairs: Iterable[Pair]) -> dict[Block, list[Pair]]:
    """Pairs of families, by their split of the prime powers. The smaller side comes first."""
    blocks: dict[Block, list[Pair]] = {}
    for pair in pairs:
        a, b = sorted(pair, key=lambda each: (each.family.size, each.family.S))
        blocks.setdefault(Block(a.family.n, (a.family.S, b.family.S)), []).append((a, b))
    return blocks


def first_rhythm(db: Database, families: Sequence[StoredFamily]) -> StoredRhythm | None:
    return next(_walk(db, families, None, forward=True, most=1), None)


def page_of(
    db: Database,
    families: Sequence[StoredFamily],
    after: str | None = None,
    before: str | None = None,
    size: int = PAGE_SIZE,
) -> Page:
    """The rhythms next to a label, family by family and in the order of storing.

    Each page costs the same, however deep in the list, and holds still while a run adds rows.
    """
    forward = not before
    start = before or after or None
    found = list(islice(_walk(db, families, start, forward, size + 1), size + 1))
    rhythms, more = found[:size], len(found) > size
    if forward:
        return Page(rhythms, has_previous=start is not None, has_next=more)
    return Page(rhythms[::-1], has_previous=more, has_next=True)


def _walk(
    db: Database, families: Sequence[StoredFamily], start: str | None, forward: bool, most: int
) -> Iterator[StoredRhythm]:
    order, beyond, edge = ("asc", ">", -1) if forward else ("desc", "<", 2**63 - 1)
    families = families if forward else families[::-1]
    first, id_ = (0, edge) if start is None else _position(db, families, start)
    for stored in families[first:]:
        rows = db.execute(
            "select label, onsets, translation_classes from rhythms"
            f" where family_id = ? and id {beyond} ? order by id {order} limit ?",
            (stored.id, id_, most),
        ).fetchall()
        for label, onsets, classes in rows:
            yield StoredRhythm(label, tuple(json.loads(onsets)), classes, stored.family)
        id_ = edge


def _position(db: Database, families: Sequence[StoredFamily], label: str) -> tuple[int, int]:
    label = find_rhythm(db, label).label
    (row,) = db.table("rhythms").rows_where("label = ?", [label], select="id, family_id")
    ids = [stored.id for stored in families]
    if row["family_id"] not in ids:
        raise InputError(f"{label} is not in this list.")
    return ids.index(row["family_id"]), row["id"]
