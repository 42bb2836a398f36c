"""The order of a merge: each source's searches, runs and rhythms; then each status and total.

Every step commits a sound catalogue, so a merge that is cut short is simply run again.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import groupby, islice
from pathlib import Path

from sqlite_utils import Database

from ...catalogue.errors import Stopped
from ...catalogue.rhythm.classes import Classes
from ...catalogue.rhythm.family import Family
from ...catalogue.runtime.stop import Progress, Stop, silent
from ..connection import path_of, transaction
from ..records.rhythms import is_stored
from ..records.searches import search_ids
from ..records.store import add_classes
from ..report import JobReport
from ..search.loop import Settings
from ..verify.rows import FamilyKey
from .censuses import CensusClaim, derive_census, take_censuses
from .provenance import credit, take_runs
from .searches import Claims, derive_status, take_searches
from .sources import Source, check_sources, read_source

_TABLES = ("rhythms", "searches", "runs", "censuses")
_SALVAGED_AT_ONCE = 500


@dataclass
class Merger(JobReport):
    """What `merge` added. `problems` are what it refused, and a stop leaves it not `finished`."""

    new_rhythms: int = 0
    new_searches: int = 0
    new_runs: int = 0
    new_censuses: int = 0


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
        self.claims: dict[int, Claims] = {}
        self.periods: set[int] = set()
        self.censuses: dict[int, list[CensusClaim]] = {}

    def take(self, source: Source) -> None:
        keys = source.family_keys()
        searches = take_searches(self.db, source, keys, self.claims, self.stop)
        self.take_rhythms(source, keys, take_runs(self.db, source, searches))
        self.periods.update(key.n for key in keys.values())
        take_censuses(self.db, source, self.censuses)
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
                        credit(self.db, some, run_id)
            done += len(rows)
            self.progress(f"Rhythms of {source.path.name}", done, total)

    def derive_statuses(self) -> None:
        """Any search of a period that gained rows may now be complete."""
        ids = [id_ for n in sorted(self.periods) for id_ in search_ids(self.db, n)]
        for done, id_ in enumerate(ids):
            self.progress("Counting afresh", done, len(ids))
            claims = self.claims.get(id_, Claims())
            self.result.problems += derive_status(self.db, id_, claims, self.stop)
        for n in sorted(self.censuses):
            self.progress(f"The census of Z_{n}", 0, None)
            settings = Settings(stop=self.stop, progress=self.progress)
            self.result.problems += derive_census(self.db, n, self.censuses[n], settings)
