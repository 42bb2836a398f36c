"""The Python interface to a catalogue file. The commands call nothing else to reach the data."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Literal, Self

from sqlite_utils import Database

from ..catalogue.census.tables import Table
from ..catalogue.errors import InputError
from ..catalogue.limits import CASE_LIMIT_SECONDS, check_period
from ..catalogue.rhythm import Rhythm, check_list, check_rhythm
from ..catalogue.runtime.stop import Progress, Stop, silent
from ..catalogue.runtime.workers import Workers, check_jobs
from ..catalogue.search.solvers import SolverName, check_solver
from .census import check_possible, listing_of, resume_censuses, run_censuses
from .connection import Mode
from .handle import Handle
from .merge import Merger, merge
from .merge.sources import check_sources
from .outcomes import Failures
from .records.censuses import Census, load_censuses, stored_tables
from .records.families import partners_of
from .records.rhythms import (
    StoredRhythm,
    find_rhythm,
    stream_partners,
    stream_rhythms,
    up_to_translation,
)
from .records.room import Room, room_for
from .records.searches import Search, load_searches, search_of
from .search import Settings, resume_searches, run_searches
from .verify import Verification, verify


class Catalogue:
    """A catalogue file, open until `close` or the end of a `with` block.

    Work is committed as it goes, and reaching a limit raises nothing: see the result's `status`.
    A method that can take long has a `time_limit` in seconds, or else a `stop` that another thread
    may request; and a `progress`, which it calls with a phase, the work done and the work in all.

    Args:
        path: The file. It is created if need be.
        read_only: The file must exist, and is never changed.
        jobs: Worker processes. None takes all cores, once the work has lasted long enough. With
            more than one, a script needs `if __name__ == "__main__":`.
        scheduler: The address of a Dask cluster to do the work on.
        lazy: The first method that needs the file opens it, and only a run, a census or a merge
            creates it.
    """

    def __init__(
        self,
        path: str | PathLike[str] = "vuza.db",
        *,
        read_only: bool = False,
        jobs: int | None = 1,
        scheduler: str | None = None,
        lazy: bool = False,
    ) -> None:
        check_jobs(jobs)
        self._jobs, self._scheduler = None if scheduler and jobs == 1 else jobs, scheduler
        self._file = Handle(Path(path), read_only, lazy)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the file. Closing twice does no harm."""
        self._file.close()

    def run(
        self,
        A: Rhythm,
        *,
        solver: SolverName | None = None,
        max_classes: int | None = None,
        time_limit: float | None = None,
        list_all: bool = False,
        stop: Stop | None = None,
        progress: Progress = silent,
    ) -> Search:
        """Find and store the aperiodic complements of A, or go on doing so.

        Args:
            A: The rhythm.
            solver: "cover" or "gurobi". A stored search keeps its own, and a new one takes "cover".
            max_classes: Stop after this many new affine classes.
            list_all: List even a search of over a million classes, rather than 100 examples.
            time_limit, stop, progress: See `Catalogue`.
        """
        return self.run_many(
            [check_rhythm(A)],
            solver=solver,
            max_classes=max_classes,
            list_all=list_all,
            stop=_stop(stop, time_limit),
            progress=progress,
        )[0]

    def run_many(
        self,
        rhythms: Iterable[Rhythm],
        *,
        solver: SolverName | None = None,
        max_classes: int | None = None,
        time_limit: float | None = None,
        list_all: bool = False,
        stop: Stop | None = None,
        progress: Progress = silent,
    ) -> list[Search]:
        """`run` each rhythm, under limits that they share. `resume` knows of those not reached.

        Args:
            rhythms: The rhythms.
            solver, max_classes, list_all, time_limit, stop, progress: As for `run`.
        """
        checked = [check_rhythm(A, "rhythms") for A in check_list(rhythms, "rhythms")]
        settings = self._settings(solver, max_classes, list_all, _stop(stop, time_limit), progress)
        if not checked:
            return []
        with self._working("create", settings) as db:
            return run_searches(db, checked, settings)

    def resume(
        self,
        *,
        n: int | None = None,
        solver: SolverName | None = None,
        max_classes: int | None = None,
        time_limit: float | None = None,
        list_all: bool = False,
        stop: Stop | None = None,
        progress: Progress = silent,
    ) -> list[Search | Census]:
        """Go on with what is unfinished, and return it: the searches, then the censuses.

        One that fails does not hold up the others. Its error is raised after them.

        Args:
            n: Only this period.
            solver, max_classes, list_all, time_limit, stop, progress: As for `run`.
        """
        n = _period(n)
        settings = self._settings(solver, max_classes, list_all, _stop(stop, time_limit), progress)
        with self._working("write", settings) as db:
            failures = Failures()
            censuses = resume_censuses(db, settings, failures, n)
            return failures.checked([*resume_searches(db, settings, failures, n), *censuses])

    def census(
        self,
        n: int,
        *,
        count_only: bool = False,
        time_limit: float | None = None,
        list_all: bool = False,
        case_limit: float = CASE_LIMIT_SECONDS,
        stop: Stop | None = None,
        progress: Progress = silent,
    ) -> Census:
        """Find every Vuza canon of a period, or go on doing so.

        Args:
            n: The period.
            count_only: Store the totals and a few examples, and list nothing.
            list_all: List even the searches of over a million classes.
            case_limit: Seconds for one search or count, after which its case is left unknown.
            time_limit, stop, progress: See `Catalogue`.
        """
        return self.census_many(
            [n],
            count_only=count_only,
            list_all=list_all,
            case_limit=case_limit,
            stop=_stop(stop, time_limit),
            progress=progress,
        )[0]

    def census_many(
        self,
        periods: Iterable[int],
        *,
        count_only: bool = False,
        time_limit: float | None = None,
        list_all: bool = False,
        case_limit: float = CASE_LIMIT_SECONDS,
        stop: Stop | None = None,
        progress: Progress = silent,
    ) -> list[Census]:
        """The `census` of each distinct period, with one queue of blocks for the workers.

        Args:
            periods: The periods.
            count_only, list_all, case_limit, time_limit, stop, progress: As for `census`.
        """
        wanted = list(dict.fromkeys(map(check_period, check_list(periods, "periods"))))
        listing_of(list_all, count_only)
        if not case_limit >= 0:
            raise InputError("The case limit must be a number of seconds, 0 or more.")
        settings = self._settings(None, None, list_all, _stop(stop, time_limit), progress)
        if not wanted:
            return []
        if not self._file.path.exists():  # so that a refusal creates no file
            for n in wanted:
                check_possible(None, n)
        with self._working("create", settings) as db:
            return run_censuses(db, wanted, settings, count_only, case_limit)

    def status(self, *, n: int | None = None) -> list[Search | Census]:
        """The stored searches, then the censuses: all of them, or those of the period `n`."""
        with self._file.opened() as db:
            return [*load_searches(db, _period(n)), *load_censuses(db, n)]

    def tables(self, n: int) -> list[Table] | None:
        """The tables of the period `n`, one for each block, if a census here has them all."""
        with self._file.opened() as db:
            return stored_tables(db, check_period(n))

    def search_of(self, A: Rhythm) -> Search | None:
        """The stored search for the complements of `A`, or of any rhythm of its family."""
        with self._file.opened() as db:
            return search_of(db, check_rhythm(A).family)

    def room_for(self, search: Search) -> Room:
        """The disk space for the classes that a `search` has counted but not yet stored."""
        A, left = search.rhythm, max(0, search.fewest_classes - search.affine_classes)
        exact = search.expected_affine_classes is not None
        with self._file.opened():
            return room_for(self._file.path, A.n, A.n // A.size, left, exact)

    def rhythms(
        self,
        *,
        n: int | None = None,
        size: int | None = None,
        complements_of: Rhythm | None = None,
        up_to: Literal["affine", "translation"] = "affine",
        R: Iterable[int] = (),
    ) -> Iterator[StoredRhythm]:
        """Stream the stored rhythms by period, size and label: one for each class.

        Args:
            n: Only this period.
            size: Only this number of onsets.
            complements_of: Only the aperiodic complements of this rhythm.
            up_to: The kind of class, "affine" or "translation".
            R: Only the rhythms whose R holds all these divisors.
        """
        if up_to not in ("affine", "translation"):
            raise InputError(f"`up_to` must be 'affine' or 'translation', not {up_to!r:.40}.")
        A = None if complements_of is None else check_rhythm(complements_of, "complements_of")
        wanted = list(check_list(R, "R"))
        if not all(isinstance(d, Integral) and d > 1 for d in wanted):
            raise InputError(f"`R` takes divisors above 1, such as 6 and 9, not {wanted!r:.40}.")
        with self._file.opened() as db:
            tiling = A.family if A else None
            found = stream_rhythms(db, n=_period(n), size=size, tiling=tiling, R=wanted)
        return self._file.stream(found if up_to == "affine" else up_to_translation(found))

    def show(self, label: str) -> StoredRhythm:
        """The stored class with this `label`, or with the only label that starts so."""
        with self._file.opened() as db:
            return find_rhythm(db, label)

    def partners(self, label: str | Rhythm) -> Iterator[StoredRhythm]:
        """Stream the stored classes that tile with a `label` or `Rhythm`, aperiodic ones first."""
        with self._file.opened() as db:
            return self._file.stream(stream_partners(db, self._rhythm(label).family))

    def count_partners(self, label: str | Rhythm) -> int:
        """How many classes `partners` gives for this `label` or `Rhythm`."""
        with self._file.opened() as db:
            return sum(each.affine_classes for each in partners_of(db, self._rhythm(label).family))

    def verify(
        self,
        *,
        n: int | None = None,
        repair: bool = False,
        solver: SolverName = "cover",
        time_limit: float | None = None,
        stop: Stop | None = None,
        progress: Progress = silent,
    ) -> Verification:
        """Derive again all that the catalogue claims.

        Args:
            n: Only this period.
            repair: Drop what is wrong, and reopen the searches that it affects.
            solver: With "gurobi", each complete search is also proved anew.
            time_limit, stop, progress: See `Catalogue`.
        """
        n, stop, solver = _period(n), _stop(stop, time_limit), check_solver(solver)
        with (
            Workers(self._jobs, self._scheduler, stop) as workers,
            self._file.opened("write" if repair else "read", stop, migrating=False) as db,
        ):
            return verify(
                db, n=n, repair=repair, solver=solver, stop=stop, progress=progress, workers=workers
            )

    def merge(
        self,
        *sources: str | PathLike[str],
        time_limit: float | None = None,
        stop: Stop | None = None,
        progress: Progress = silent,
    ) -> Merger:
        """Take in other catalogues, checking every row.

        Args:
            *sources: Their files, which are not changed.
            time_limit, stop, progress: See `Catalogue`.
        """
        paths, stop = [Path(source) for source in sources], _stop(stop, time_limit)
        check_sources(paths)
        with self._file.opened("create", stop) as db:
            return merge(db, paths, stop=stop, progress=progress)

    def _rhythm(self, label: str | Rhythm) -> Rhythm:
        return self.show(label).rhythm if isinstance(label, str) else check_rhythm(label, "label")

    def _settings(
        self,
        solver: SolverName | None,
        max_classes: int | None,
        list_all: bool,
        stop: Stop,
        progress: Progress,
    ) -> Settings:
        workers = Workers(self._jobs, self._scheduler, stop)
        return Settings(solver, max_classes, list_all, stop, workers, progress)

    @contextmanager
    def _working(self, mode: Mode, settings: Settings) -> Iterator[Database]:
        """The workers come first, so that a wrong scheduler creates no file."""
        with settings.workers, self._file.opened(mode, settings.stop) as db:
            yield db


def _stop(stop: Stop | None, time_limit: float | None) -> Stop:
    if stop is not None and time_limit is not None:
        raise InputError("Give time_limit or stop, not both. Stop(time_limit) does both jobs.")
    return stop or Stop(time_limit)


def _period(n: int | None) -> int | None:
    return None if n is None else check_period(n)
