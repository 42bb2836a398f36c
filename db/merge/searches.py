"""Taking in a source's searches without their status, which a fresh count then decides."""

from dataclasses import dataclass, field

from sqlite_utils import Database

from ...catalogue.checking.counts import count_in_time
from ...catalogue.rhythm.classes import class_of
from ...catalogue.runtime.stop import Stop
from ..connection import transaction
from ..records import searches
from ..records.evidence import BY_COUNT
from ..records.rhythms import stored_complements
from ..records.room import fewest_classes, over_listing_limit
from ..records.store import add_classes
from ..schema import from_column, to_column
from ..verify.claims import searched_rhythm
from ..verify.rows import FamilyKey, shown
from .sources import Source

KNOWN_COUNT_SECONDS = 60.0
"""For a count that a source says it knew. Past it, the search is left to `resume`."""
OTHER_COUNT_SECONDS = 1.0
_COLUMNS = ("id", "family_id", "n", "label", "onsets", "solver", "status", "list_all")
_COUNTS = "expected_translation_classes", "expected_affine_classes"


@dataclass
class Claims:
    """What the sources say of one search. It decides what is worth checking, and nothing else."""

    complete: list[str] = field(default_factory=list)
    """The sources that say so."""
    counted: bool = False
    known: set[str] = field(default_factory=set)
    """Those of `_COUNTS` that some source had."""


def take_searches(
    db: Database, source: Source, keys: dict[int, FamilyKey], claims: dict[int, Claims], stop: Stop
) -> dict[int, int]:
    """Register a source's searches. Returns a map from their old ids to the new."""
    ids = {}
    for search in source.table("searches", (*_COLUMNS, *_COUNTS)):
        key = keys.get(search["family_id"])
        if not (A := key and searched_rhythm(search, key, stop)):
            source.complain(f"Search {shown(search['label'])}: its rhythm is not as it says.")
            continue
        own = class_of(A, stop)
        search["solver"] = "gurobi" if search["solver"] == "gurobi" else "cover"
        with transaction(db):
            id_ = ids[search["id"]] = searches.register(db, own, search["solver"])
            add_classes(db, [own], None)
            if search["list_all"] == 1:
                searches.update_search(db, id_, list_all=1)
            # A search that has run here keeps its rhythm, on which its parts are built. For the
            # others the least wins, so that the order of merging does not show.
            here = searches.search_row(db, id_)
            has_run = db.table("runs").count_where("search_id = ? and process is not null", [id_])
            less = (search["label"], search["solver"]) < (here["label"], here["solver"])
            if less and not has_run and here["progress"] is None:
                searches.update_search(
                    db, id_, **{key: search[key] for key in ("label", "onsets", "solver")}
                )
        claim = claims.setdefault(id_, Claims())
        if search["status"] == "complete":
            claim.complete.append(str(source.path))
        claim.counted |= search["status"] == "counted"
        claim.known.update(name for name in _COUNTS if search[name] is not None)
    return ids


def derive_status(db: Database, search_id: int, claims: Claims, stop: Stop) -> list[str]:
    """Derive a search's status from what is stored now. Returns the claims that proved false."""
    if searches.reopen_if_depleted(db, search_id):
        claims.complete.append("This catalogue")
    row = searches.search_row(db, search_id)
    if row["status"] == "complete":
        return []
    seconds, affine_seconds = (
        KNOWN_COUNT_SECONDS
        if claims.complete or name in claims.known or row[name] is not None
        else OTHER_COUNT_SECONDS
        for name in _COUNTS
    )
    exact = count_in_time(searches.rhythm_of(row), stop.within(seconds), affine_seconds)
    stop.check()
    if (translation := exact["translation_classes"]) is None:
        return []
    affine = exact["affine_classes"]
    with transaction(db):
        row = searches.search_row(db, search_id)  # a run here may have got there first
        if row["status"] == "complete" or searches.mark_complete(
            db, search_id, BY_COUNT, affine, translation
        ):
            return []
        counted = (claims.counted or row["status"] == "counted") and not row["list_all"]
        affine = from_column(row["expected_affine_classes"]) if affine is None else affine
        stored, _ = stored_complements(db, row["family_id"])
        too_many = over_listing_limit(fewest_classes(row["n"], affine, translation, stored))
        searches.update_search(
            db,
            search_id,
            status="counted" if counted and too_many else "incomplete",
            expected_affine_classes=to_column(affine),
            expected_translation_classes=to_column(translation),
        )
    return [
        f"{source}: Search {row['label']}: it is marked complete, and a fresh count says that it "
        "is not."
        for source in claims.complete
    ]
