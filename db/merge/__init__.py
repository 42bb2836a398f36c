"""Uniting catalogues that were built apart. Rows are checked, and no total is believed.

A merge takes each source's searches, runs, rhythms and censuses, without their statuses. Runs are
carried over by their uid, and a rhythm is credited to the first run that found it. Then a fresh
count decides the status of each search, and each census is derived again.

Every step commits a sound catalogue, so a merge that is cut short is simply run again.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby, islice
from pathlib import Path
from typing import NamedTuple

from sqlite_utils import Database

from ...catalogue.census.tables import FIGURES
from ...catalogue.checking.counts import count_in_time
from ...catalogue.errors import Stopped
from ...catalogue.limits import MAX_PERIOD
from ...catalogue.rhythm.affine import Classes, class_of
from ...catalogue.rhythm.family import Family
from ...catalogue.runtime.stop import Progress, Stop, silent
from ..census import examples_of, run_census
from ..connection import path_of, transaction
from ..outcomes import JobReport
from ..records import searches
from ..records.censuses import (
    LISTINGS,
    Census,
    Listing,
    load_census,
    register_censuses,
    update_census,
)
from ..records.evidence import BY_COUNT
from ..records.rhythms import add_classes, is_stored, stored_complements
from ..records.room import fewest_classes, over_listing_limit
from ..records.runs import RUN_COLUMNS, is_readable_run
from ..schema import from_column, to_column
from ..search import Settings
from ..verify.findings import FamilyKey
from ..verify.rows import UncheckedRow, shown
from ..verify.searches import searched_rhythm
from .sources import Source, check_sources, read_source

_TABLES = ("rhythms", "searches", "runs", "censuses")
_SALVAGED_AT_ONCE = 500
KNOWN_COUNT_SECONDS = 60.0
"""For a count that a source says it knew. Past it, the search is left to `resume`."""
OTHER_COUNT_SECONDS = 1.0
_OF_A_SEARCH = ("id", "family_id", "n", "label", "onsets", "solver", "status", "list_all")
_COUNTS = "expected_translation_classes", "expected_affine_classes"
_ENDED = "({0}.outcome != 'unfinished') + ({0}.outcome not in ('unfinished', 'killed', 'running'))"
# `process` is left empty, which marks a run as made elsewhere. Of two copies the later one wins.
_UPSERT = (
    f"insert into runs (search_id, {', '.join(RUN_COLUMNS)})"
    f" values (:search_id, :{', :'.join(RUN_COLUMNS)}) on conflict (uid) do update set"
    " (updated, seconds, outcome, new_classes) = (:updated, :seconds, :outcome, :new_classes)"
    f" where process is null and (excluded.seconds, {_ENDED.format('excluded')})"
    f" > (runs.seconds, {_ENDED.format('runs')})"
)


@dataclass
class Merger(JobReport):
    """What `merge` added. `problems` are what it refused, and a stop leaves it not `finished`."""

    new_rhythms: int = 0
    new_searches: int = 0
    new_runs: int = 0
    new_censuses: int = 0


@dataclass
class _SearchClaims:
    """What the sources say of one search. It decides what is worth checking, and nothing else."""

    complete: list[str] = field(default_factory=list)
    """The sources that say so."""
    counted: bool = False
    known: set[str] = field(default_factory=set)
    """Those of `_COUNTS` that some source had."""


class _CensusClaim(NamedTuple):
    source: str
    complete: bool
    figures: list[object]


def merge(
    db: Database, sources: Iterable[Path], *, stop: Stop | None = None, progress: Progress = silent
) -> Merger:
    """Take other catalogues into this one. Doing so again, or in another order, changes nothing.

    A path that is not a catalogue is refused before anything is stored. A bad row is named in
    `problems` and left behind. The catalogue itself may be among the sources.
    """
    own = path_of(db)
    paths = [path for path in map(Path, sources) if not (path.exists() and path.samefile(own))]
    check_sources(paths)
    union = _Union(db, stop or Stop(), progress)
    before = [db.table(name).count for name in _TABLES]
    result = union.result
    with suppress(Stopped):
        for path in paths:
            result.problems += read_source(path, union.take, union.stop)
        union.derive_statuses()
        result.finished = True
    result.new_rhythms, result.new_searches, result.new_runs, result.new_censuses = (
        db.table(name).count - count for name, count in zip(_TABLES, before, strict=True)
    )
    return result


class _Union:
    def __init__(self, db: Database, stop: Stop, progress: Progress) -> None:
        self.db, self.stop, self.progress = db, stop, progress
        self.result = Merger()
        self.claims: dict[int, _SearchClaims] = {}
        self.periods: set[int] = set()
        self.censuses: dict[int, list[_CensusClaim]] = {}

    def take(self, source: Source) -> None:
        keys = source.family_keys()
        search_ids = _take_searches(self.db, source, keys, self.claims, self.stop)
        self.take_rhythms(source, keys, _take_runs(self.db, source, search_ids))
        self.periods.update(key.n for key in keys.values())
        _take_censuses(self.db, source, self.censuses)
        salvaged = source.salvage(partial(is_stored, self.db), self.stop)
        while some := list(islice(salvaged, _SALVAGED_AT_ONCE)):
            with transaction(self.db):
                add_classes(self.db, some, None)
            self.periods.update(each.family.n for each in some)

    def take_rhythms(
        self, source: Source, keys: dict[int, FamilyKey], runs: dict[int, int]
    ) -> None:
        done, total = 0, source.rhythms_at_most()
        for key, rows in source.good_rows(keys, self.stop):
            with transaction(self.db):
                for run_id, group in groupby(rows, lambda row: runs.get(row.run_id)):
                    some = list(group)
                    found = [(row.label, row.onsets, row.translation_classes) for row in some]
                    new = add_classes(self.db, [Classes(Family(*key), found)], run_id)
                    if run_id is not None and new < len(some):
                        _credit(self.db, some, run_id)
            done += len(rows)
            self.progress(f"Rhythms of {source.path.name}", done, total)

    def derive_statuses(self) -> None:
        """Any search of a period that gained rows may now be complete."""
        ids = [id_ for n in sorted(self.periods) for id_ in searches.search_ids(self.db, n)]
        for done, id_ in enumerate(ids):
            self.progress("Counting afresh", done, len(ids))
            claims = self.claims.get(id_, _SearchClaims())
            self.result.problems += _derive_status(self.db, id_, claims, self.stop)
        for n in sorted(self.censuses):
            self.progress(f"The census of Z_{n}", 0, None)
            settings = Settings(stop=self.stop, progress=self.progress)
            self.result.problems += _derive_census(self.db, n, self.censuses[n], settings)


def _take_searches(
    db: Database,
    source: Source,
    keys: dict[int, FamilyKey],
    claims: dict[int, _SearchClaims],
    stop: Stop,
) -> dict[int, int]:
    """Register a source's searches. Returns a map from their old ids to the new."""
    ids = {}
    for search in source.table("searches", (*_OF_A_SEARCH, *_COUNTS)):
        key = keys.get(search["family_id"])
        A = key and searched_rhythm(search, key, stop)
        if not A:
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
                theirs = {name: search[name] for name in ("label", "onsets", "solver")}
                searches.update_search(db, id_, **theirs)
        claim = claims.setdefault(id_, _SearchClaims())
        if search["status"] == "complete":
            claim.complete.append(str(source.path))
        claim.counted |= search["status"] == "counted"
        claim.known.update(name for name in _COUNTS if search[name] is not None)
    return ids


def _derive_status(db: Database, search_id: int, claims: _SearchClaims, stop: Stop) -> list[str]:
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
        if row["status"] == "complete":
            return []
        is_complete = searches.mark_complete(db, search_id, BY_COUNT, affine, translation)
        if is_complete:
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


def _take_runs(db: Database, source: Source, search_ids: dict[int, int]) -> dict[int, int]:
    """Store a source's runs. Returns a map from their old ids to the new, as for searches."""
    ids = {}
    runs = source.table("runs", ("id", "search_id", *RUN_COLUMNS))
    with transaction(db):
        for run in runs:
            if not is_readable_run(run):
                source.complain(f"Run {shown(run['uid'])}: its record cannot be read.")
                continue
            outcome = "unfinished" if run["outcome"] == "running" else run["outcome"]
            search_id = search_ids.get(run["search_id"])
            db.execute(_UPSERT, {**run, "outcome": outcome, "search_id": search_id})
            (ids[run["id"]],) = db.execute("select id from runs where uid = :uid", run).fetchone()
    return ids


def _credit(db: Database, rows: list[UncheckedRow], run_id: int) -> None:
    """Credit stored rhythms to this run, unless an earlier one found them."""
    db.conn.executemany(
        "update rhythms set run_id = :run where label = :label and run_id is not :run and"
        " (run_id is null or (select started, uid from runs where id = :run)"
        " < (select started, uid from runs where id = run_id))",
        ({"run": run_id, "label": row.label} for row in rows),
    )


def _take_censuses(db: Database, source: Source, claims: dict[int, list[_CensusClaim]]) -> None:
    for census in source.table("censuses", ("n", "listing", "status", *FIGURES)):
        n, listing = census["n"], census["listing"]
        if not (type(n) is int and 1 <= n <= MAX_PERIOD and listing in LISTINGS):
            source.complain(f"The census of period {shown(n)} cannot be read.")
            continue
        register_censuses(db, [(n, listing)])
        figures = [census[name] for name in FIGURES]
        if census["status"] != "incomplete" or any(k is not None for k in figures):
            claim = _CensusClaim(str(source.path), census["status"] == "complete", figures)
            claims.setdefault(n, []).append(claim)


def _derive_census(
    db: Database, n: int, claims: list[_CensusClaim], settings: Settings
) -> list[str]:
    """Derive a census again. Returns the claims that proved false."""
    _count(db, n, settings)
    census = load_census(db, n)
    figures = [to_column(getattr(census, name)) for name in FIGURES]
    return [
        f"{claim.source}: The census of Z_{n} is not what a fresh derivation gives."
        for claim in claims
        if census.canons is not None
        and (claim.figures != figures or (claim.complete and census.status != "complete"))
    ]


def _count(db: Database, n: int, settings: Settings) -> None:
    """Derive the totals of a period here. Any listing that is still to do is left to `resume`."""
    wanted = load_census(db, n)
    if wanted.status == "complete":
        return
    census = run_census(db, n, settings, count_only=True)
    unlisted = (
        census.status == "counted"
        and not wanted.finished
        and _has_more_to_list(db, census, wanted.listing)
    )
    update_census(db, n, listing=wanted.listing, status="incomplete" if unlisted else census.status)
    settings.stop.check()


def _has_more_to_list(db: Database, census: Census, listing: Listing) -> bool:
    """Whether a period that is not fully listed has listed less than it was asked to."""
    if listing != "limited":
        return listing == "all"
    found = (searches.search_of(db, A.family) for A in examples_of(census.tables))
    return any(search is None or search.status == "incomplete" for search in found)
