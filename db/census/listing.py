"""Storing the rhythms of a census: a few examples, or all that the examples lead to."""

from collections.abc import Iterable
from dataclasses import replace

from sqlite_utils import Database

from ...catalogue.census.tables import Table, least
from ...catalogue.errors import Fault, Stopped
from ...catalogue.rhythm import Rhythm
from ...catalogue.rhythm.classes import class_of
from ..connection import transaction
from ..records.families import first_rhythm
from ..records.listed import t2_pairs
from ..records.searches import search_of
from ..records.store import add_classes
from ..search.loop import Settings, run_search


def store_examples(db: Database, tables: Iterable[Table], run_id: int) -> int:
    """Store the canon of each row with minimal free gcds. Returns how many classes are new."""
    classes = [
        class_of(Rhythm(table.block.n, onsets))
        for table in tables
        for shown in [least(row.gcds for row in table.profiles)]
        for row in table.profiles
        if row.gcds in shown
        for onsets in (row.A, row.B)
    ]
    with transaction(db):
        return add_classes(db, classes, run_id)


def examples_of(tables: Iterable[Table]) -> list[Rhythm]:
    """An example from each family that has one, the smaller rhythms first.

    Every Vuza rhythm is a complement of one of these, or of a complement of one.
    """
    rhythms = [
        Rhythm(table.block.n, onsets)
        for table in tables
        for row in table.profiles
        for onsets in (row.A, row.B)
    ]
    by_family = {A.family: A for A in reversed(rhythms)}
    return [by_family[family] for family in sorted(by_family)]


def list_rhythms(db: Database, n: int, tables: list[Table], settings: Settings) -> bool:
    """Search from the examples, then from each family found. True if all are complete."""
    settings = replace(settings, solver=settings.solver or "cover", max_classes=None)
    complete = {A.family: _search(db, A, settings) for A in examples_of(tables)}
    while new := {side for pair in t2_pairs(db, n) for side in pair if side.family not in complete}:
        for stored in sorted(new, key=lambda each: each.id):
            first = first_rhythm(db, [stored])
            if first is None or first.rhythm.family != stored.family:
                raise Fault("A family's rhythms are not as it says. Run `vuza verify --repair`.")
            complete[stored.family] = _search(db, first.rhythm, settings)
    return all(complete.values())


def _search(db: Database, A: Rhythm, settings: Settings) -> bool:
    """List a rhythm's complements, or count them and store examples. True if all are listed."""
    settings.stop.check()
    if (search := search_of(db, A.family)) and search.status == "complete":
        return True
    search = run_search(db, A, settings, "census")
    if search.status == "incomplete" and search.outcome != "listing limit":
        raise Stopped("The listing stopped.")
    return search.status == "complete"
