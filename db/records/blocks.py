"""The rows of a census's blocks: totals and profiles once derived, and notes until then."""

import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from sqlite_utils import Database

from ...catalogue.census.cases import Case, Fact, Notes, Question
from ...catalogue.census.shipped import compact
from ...catalogue.census.tables import Block, Gcds, ProfileRow, Table, Totals
from ...catalogue.rhythm.affine import onsets_text
from ..connection import transaction
from ..schema import from_column, to_column
from .trust import checksum

_Columns = dict[str, Any]
_TOTALS = (
    *(f"{up_to}_classes_{side}" for up_to in ("translation", "affine") for side in "ab"),
    "canons",
    "affine_canons",
)
_SPLIT = ("n", "S_A", "S_B", "size_a", "size_b")
_BLOCK = (*_SPLIT, *_TOTALS, "evidence", "unknown_cases", "ledger_notes")
"""The columns under the checksum, in its order. `ledger_notes` holds the block's `Notes`."""
_COUNTS = ("translation_classes", "affine_classes", "partners", "affine_partners")
_PROFILE = ("gcds", *_COUNTS, "onsets_a", "onsets_b")


@dataclass(frozen=True)
class StoredBlock:
    block: Block
    sizes: tuple[int, int]
    """As stored. They follow from the block."""
    table: Table | None
    """Its totals if they are known, with its profiles if it is `derived`."""
    derived: bool
    """Whether its table is whole and under a checksum. Format 1 has only the totals."""
    unknown: list[Case]


def load_blocks(db: Database, n: int) -> dict[Block, StoredBlock]:
    """The stored blocks of a period, in order. One that fails its checksum is as good as gone."""
    found = [_stored(db, *rows) for rows in _rows(db, n) if not _altered(*rows)]
    found.sort(key=lambda each: (each.block.sizes, each.block.S))
    return {each.block: each for each in found}


def altered_blocks(db: Database, n: int) -> list[object]:
    """The S_A of each block that `load_blocks` leaves out."""
    return [row["S_A"] for row, profiles in _rows(db, n) if _altered(row, profiles)]


def block_totals(blocks: dict[Block, StoredBlock]) -> dict[Block, Totals]:
    return {block: each.table.totals for block, each in blocks.items() if each.table}


def load_notes(db: Database, block: Block) -> Notes:
    """What earlier runs found out about a block that is not yet derived."""
    rows = db.table("census_blocks").rows_where("n = ? and S_A = ?", _key(block))
    texts = [row["ledger_notes"] for row in rows if row["ledger_notes"] and not _altered(row, [])]
    return {
        Question(side, frozenset(avoided), frozenset(required)): Fact(
            witness and tuple(witness), from_column(translation), from_column(affine)
        )
        for text in texts
        for side, avoided, required, witness, translation, affine in json.loads(text)
    }


def save_notes(db: Database, block: Block, notes: Notes, unknown: Iterable[Case]) -> None:
    """Keep what is known of a block that is not yet derived, beside any totals from format 1."""
    facts = [
        (
            question.side,
            sorted(question.avoided),
            sorted(question.required),
            fact.witness,
            to_column(fact.translation_classes),
            to_column(fact.affine_classes),
        )
        for question, fact in notes.items()
    ]
    columns = {
        "evidence": "Not all its profiles are counted.",
        "unknown_cases": compact([[sorted(gcds) for gcds in case] for case in unknown]),
        "ledger_notes": compact(facts),
    }
    with transaction(db):
        rows = _rows(db, block.n, block)
        stored = next((_stored(db, *each) for each in rows if not _altered(*each)), None)
        if not (stored and stored.derived):  # or else another writer was quicker
            _save(db, block, stored.table.totals if stored and stored.table else None, columns, [])


def save_table(db: Database, table: Table) -> None:
    """Store a derived block, in place of all that was known of it."""
    columns = {
        "evidence": f"Profiles with canons, each counted exactly: {len(table.profiles):,}.",
        "unknown_cases": "[]",
        "ledger_notes": None,
    }
    profiles = [
        {
            "gcds": onsets_text(sorted(profile.gcds)),
            **{name: to_column(getattr(profile, name)) for name in _COUNTS},
            "onsets_a": onsets_text(profile.A),
            "onsets_b": onsets_text(profile.B),
        }
        for profile in table.profiles
    ]
    with transaction(db):
        _save(db, table.block, table.totals, columns, profiles)


def drop_blocks(db: Database, n: int) -> None:
    with transaction(db):
        for name in ("census_profiles", "census_blocks"):
            db.table(name).delete_where("n = ?", [n])


def _save(
    db: Database, block: Block, totals: Totals | None, columns: _Columns, profiles: list[_Columns]
) -> None:
    n, S_A = _key(block)
    counts = [None] * 6 if totals is None else [to_column(k) for k in flat(totals)]
    row = {"n": n, "S_A": S_A, "S_B": onsets_text(block.S[1]), **columns}
    row |= dict(zip(("size_a", "size_b", *_TOTALS), (*block.sizes, *counts), strict=True))
    db.table("census_profiles").delete_where("n = ? and S_A = ?", (n, S_A))
    db.table("census_blocks").upsert(
        {**row, "block_checksum": _checksum(row, profiles)}, pk=("n", "S_A")
    )
    db.table("census_profiles").insert_all({"n": n, "S_A": S_A, **each} for each in profiles)


def flat(totals: Totals) -> tuple[int, ...]:
    """The six figures of a block, in the order of its columns."""
    sides = (*totals.translation_classes, *totals.affine_classes)
    return (*sides, totals.canons, totals.affine_canons)


def _key(block: Block) -> tuple[int, str]:
    return block.n, onsets_text(block.S[0])


def _rows(db: Database, n: int, only: Block | None = None) -> list[tuple[_Columns, list[_Columns]]]:
    """Each block with its profiles. Without a snapshot, a writer could come between the two."""
    where = "n = ? and S_A = coalesce(?, S_A)", _key(only) if only else (n, None)
    profiles = defaultdict(list)
    with db.atomic():
        blocks = list(db.table("census_blocks").rows_where(*where))
        for row in db.table("census_profiles").rows_where(*where):
            profiles[row["S_A"]].append(row)
    found = [(row, profiles.pop(row["S_A"], [])) for row in blocks]
    return found + [({"S_A": S_A}, strays) for S_A, strays in profiles.items()]


def _checksum(row: _Columns, profiles: list[_Columns]) -> str:
    lines = sorted(checksum(*(each[name] for name in _PROFILE)) for each in profiles)
    return checksum(*(row[name] for name in _BLOCK), *lines)


def _altered(row: _Columns, profiles: list[_Columns]) -> bool:
    if row.get("block_checksum") is None:  # format 1, which had neither of these
        return bool(profiles or row.get("ledger_notes"))
    return bool(row["block_checksum"] != _checksum(row, profiles))


def _stored(db: Database, row: _Columns, profiles: list[_Columns]) -> StoredBlock:
    block = Block(row["n"], (tuple(json.loads(row["S_A"])), tuple(json.loads(row["S_B"]))))
    table = None
    if row["canons"] is not None:
        k = [_count(row[name]) for name in _TOTALS]
        ordered = sorted(map(_profile, profiles), key=lambda p: (len(p.gcds), sorted(p.gcds)))
        table = Table(block, tuple(ordered), Totals((k[0], k[1]), (k[2], k[3]), k[4], k[5]))
    derived = row.get("block_checksum") is not None and row["ledger_notes"] is None
    return StoredBlock(block, (row["size_a"], row["size_b"]), table, derived, _unknown(db, row))


def _profile(row: _Columns) -> ProfileRow:
    A, B = (tuple(json.loads(row[name])) for name in ("onsets_a", "onsets_b"))
    counts = {name: _count(row[name]) for name in _COUNTS}
    return ProfileRow(_gcds(row["gcds"]), **counts, A=A, B=B)


def _unknown(db: Database, row: _Columns) -> list[Case]:
    if "unknown_cases" in row:
        return [Case(*map(frozenset, case)) for case in json.loads(row["unknown_cases"])]
    cases = db.table("census_cases").rows_where(  # format 1, opened for reading
        "n = :n and S_A = :S_A and outcome = 'unknown'", row, order_by="id"
    )
    return [Case(_gcds(case["avoided_by_a"]), _gcds(case["avoided_by_b"])) for case in cases]


def _count(value: int | str | None) -> int:
    count = from_column(value)
    if not isinstance(count, int):
        raise TypeError(f"{value!r} is not a count")
    return count


def _gcds(text: str) -> Gcds:
    return frozenset(json.loads(text))
