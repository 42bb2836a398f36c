"""Deriving again all that a catalogue claims, by `catalogue.independent` wherever that can.

The `structure` of the file is checked first, and then each period's `rows`, `searches` and
`censuses`. They add to its `findings`, on which a `repair` acts. The `atlas` needs no catalogue.
"""

from contextlib import suppress
from dataclasses import replace

from sqlite_utils import Database

from ...catalogue.errors import Stopped
from ...catalogue.limits import check_period
from ...catalogue.runtime.stop import Progress, Stop, silent
from ...catalogue.runtime.workers import Workers
from ...catalogue.search.solvers import SolverName
from ..connection import prepare_for_writing
from ..records.trust import Unreadable
from ..search import Settings
from .atlas import verify_atlas
from .censuses import check_census
from .findings import Findings, Verification
from .repair import RepairBlocked, repair_period, repairing
from .rows import check_families
from .searches import check_searches
from .structure import (
    altered_objects,
    damage,
    dangling_rows,
    snapshot,
    unreadable_runs,
    wrong_subgroup_indexes,
)

__all__ = ["Verification", "verify_atlas"]


def verify(
    db: Database,
    *,
    n: int | None = None,
    repair: bool = False,
    solver: SolverName | None = None,
    stop: Stop | None = None,
    progress: Progress = silent,
    workers: Workers | None = None,
) -> Verification:
    """Check a catalogue, or one period of it. Others may write to it meanwhile.

    `repair` needs a catalogue open for writing. With the solver "gurobi", each complete search is
    also proved anew. A stop returns what was found so far, with `finished` false.
    """
    if n is not None:
        check_period(n)
    stop, result = stop or Stop(), Verification()
    settings = Settings(solver, stop=stop, workers=workers or Workers(), progress=progress)
    with suppress(Stopped):
        progress("The file", 0, None)
        with snapshot(db):
            result.problems += damage(db, stop)
        if result.problems:
            return result
        if repair:  # only now, so that a damaged file is not even migrated
            prepare_for_writing(db)
        _check_structure(db, repair, result)
        for period in _periods(db) if n is None else [n]:
            found = Findings()
            try:
                _check_period(db, period, found, result, settings)
                if repair and found.problems:
                    repair_period(db, period, found, stop)
                    result.repaired += found.problems
                    found = Findings()
                    _check_period(db, period, found, Verification(), replace(settings, solver=None))
            except RepairBlocked as error:
                found.problems.append(str(error))
            finally:
                result.problems += found.problems + found.conflicts
                result.checks += found.checks
        result.finished = True
    return result


def _check_structure(db: Database, repair: bool, result: Verification) -> None:
    with snapshot(db):
        repairs = altered_objects(db) + dangling_rows(db) + unreadable_runs(db)
        repairs += wrong_subgroup_indexes(db)
    problems = [each.problem for each in repairs]
    if not (repair and repairs):
        result.problems += problems
        return
    try:
        with repairing(db):
            for statement in (statement for each in repairs for statement in each.statements):
                db.execute(statement)
        result.repaired += problems
    except RepairBlocked as error:
        result.problems += [*problems, str(error)]


def _periods(db: Database) -> list[object]:
    sql = "select n from families union select n from searches union select n from censuses"
    with snapshot(db):
        return [n for (n,) in db.execute(f"{sql} order by n")]


def _check_period(
    db: Database, n: object, found: Findings, result: Verification, settings: Settings
) -> None:
    with snapshot(db):
        check_families(db, n, found, settings)
        good_rows = sum(family.affine_classes for family in found.families.values())
        result.rhythms += good_rows + len(found.bad_rows)
        result.searches += check_searches(db, n, found, settings)
        if isinstance(n, int) and db.table("censuses").count_where("n = ?", [n]):
            settings.progress(f"The census of Z_{n}", 0, None)
            try:
                check_census(db, n, found, settings)
            except Unreadable as error:
                found.problems.append(
                    f"The census of Z_{n} cannot be read: {error.__cause__!r:.80}."
                )
            result.censuses += 1
