"""Stored families: their counters and partners, their rhythms a page at a time, and their totals.

The totals of what is listed are there to be set against those that a census has counted.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from sqlite_utils import Database

from ...catalogue.census.tables import Block, Totals
from ...catalogue.errors import InputError
from ...catalogue.rhythm.canon import is_vuza_pair
from ...catalogue.rhythm.family import Family
from .blocks import flat
from .rhythms import StoredRhythm, find_rhythm, stored_family
from .trust import reading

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


def listed_totals(db: Database, n: int) -> dict[Block, Totals]:
    """The totals of the stored Vuza canons that satisfy (T2), for each block that has some."""
    return {block: totals_of(pairs) for block, pairs in by_block(t2_pairs(db, n)).items()}


def t2_pairs(db: Database, n: int) -> list[Pair]:
    """The stored pairs of families that a census covers."""
    return [(a, b) for a, b in vuza_pairs(db, n) if a.family.t2 and b.family.t2]


def totals_of(pairs: list[Pair]) -> Totals:
    """The totals of the pairs of one block."""
    A, B = {a for a, _ in pairs}, {b for _, b in pairs}
    return Totals(
        (sum(a.translation_classes for a in A), sum(b.translation_classes for b in B)),
        (sum(a.affine_classes for a in A), sum(b.affine_classes for b in B)),
        canons=sum(a.translation_classes * b.translation_classes for a, b in pairs),
        affine_canons=sum(a.affine_classes * b.affine_classes for a, b in pairs),
    )


def disagreements(db: Database, n: int, totals: dict[Block, Totals], expect_all: bool) -> list[str]:
    """A sentence for each block that stores more than its totals, or with `expect_all` fewer."""
    listed, found = listed_totals(db, n), []
    for block, counted in totals.items():
        stored = listed.get(block, Totals())
        excess = any(x > y for x, y in zip(flat(stored), flat(counted), strict=True))
        if excess or (expect_all and stored != counted):
            found.append(
                f"In the block S_A = {list(block.S[0])} of Z_{n}, the stored rhythms make "
                f"{stored.canons:,} canons and do not fit the census, which has {counted.canons:,}."
            )
    return found
