"""Running searches against a catalogue: checkpoints around `catalogue.search.csa`.

The classes that tasks find are committed together with the parts still open, so running again is
resuming. The count runs beside them. A search is complete when the stored orbits add up to the
exact count, or when Gurobi has proved every part infeasible; where both are known they must agree.

A search that is too large to list stores examples instead. So a run first learns its size, with
`_Loop.weigh`, and gives each count only so long. The searches of one call share one time limit and
one budget of classes.
"""

from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from math import inf
from numbers import Integral
from random import Random
from time import monotonic

import numpy as np
from sqlite_utils import Database

from ..catalogue.counting.sampling import Sampler, has_more_classes
from ..catalogue.counting.tally import Tally
from ..catalogue.errors import Fault, InputError, Stopped, bug
from ..catalogue.exact_cover.problem import Problem
from ..catalogue.limits import EXAMPLES, LISTING_LIMIT
from ..catalogue.rhythm import Rhythm
from ..catalogue.rhythm.affine import Classes, class_of
from ..catalogue.rhythm.family import no_aperiodic_complement
from ..catalogue.runtime.recursion import Job, Steps
from ..catalogue.runtime.stop import TICK_SECONDS, Progress, Stop, silent
from ..catalogue.runtime.workers import Workers
from ..catalogue.search.classify import classes_of
from ..catalogue.search.csa import make_plan
from ..catalogue.search.frontier import Frontier
from ..catalogue.search.solvers import SolverName, check_solver
from .connection import transaction
from .outcomes import Failures
from .records import searches
from .records.evidence import BY_COUNT, by_gurobi, by_theorem
from .records.rhythms import add_classes, complement_labels, stored_complements, stream_rhythms
from .records.room import fewest_classes, over_listing_limit, warn_of_room
from .records.runs import Run, recorded_run
from .records.searches import Search
from .schema import from_column, to_column

COMMIT_SECONDS = 1.0
HEAD_START_SECONDS = 1.0
"""The count runs alone for so long before anything is stored."""
WEIGHING_SECONDS = 12.0
"""For each way of learning whether a search is too large. Beside a listing, the count gets less."""
AFFINE_SECONDS = 5.0
"""For the affine count of a search that is known to be too large."""
_GRACE_SECONDS = 0.5
_MOST_CUTS = 200_000
"""Labels to load as Gurobi's cuts. A class beyond them is found again, and not stored twice."""


@dataclass(frozen=True)
class Settings:
    """How far a command is to go, and with what."""

    solver: SolverName | None = None
    """None keeps the solver of a stored search, and is `cover` for a new one."""
    max_classes: int | None = None
    list_all: bool = False
    stop: Stop = field(default_factory=Stop)
    workers: Workers = field(default_factory=Workers)
    progress: Progress = silent
    listing_limit: int = LISTING_LIMIT

    def __post_init__(self) -> None:
        if self.solver is not None:
            check_solver(self.solver)
        most = self.max_classes
        if most is not None and (not isinstance(most, Integral) or most < 0):
            raise InputError("The number of classes to add must be a whole number, 0 or more.")


def run_search(db: Database, A: Rhythm, settings: Settings, command: str = "run") -> Search:
    """Search for A's aperiodic complements, or go on with the search of its family.

    A stop leaves the search resumable, and is the result's `outcome`.
    """
    return _run_class(db, A, _own_class(A, settings.stop, Stop(_GRACE_SECONDS)), settings, command)


def _run_class(db: Database, A: Rhythm, own: Classes, settings: Settings, command: str) -> Search:
    search_id = searches.register(db, own, settings.solver or "cover")
    searches.reopen_if_depleted(db, search_id)
    row = searches.search_row(db, search_id)
    cuts, _ = stored_complements(db, row["family_id"])
    solver = settings.solver or row["solver"]
    with recorded_run(
        db, settings.stop, command, n=A.n, search_id=search_id, solver=solver, cuts_reloaded=cuts
    ) as run:
        with transaction(db):
            add_classes(db, [own], run.id)
        if row["status"] != "complete":
            listing = {"list_all": True, "status": "incomplete"} if settings.list_all else {}
            searches.update_search(db, search_id, solver=solver, **listing)
            _Loop(db, search_id, run, settings).go()
    return replace(
        searches.load_search(db, search_id),
        rhythm=A,
        label=own.rows[0][0],
        outcome=run.outcome,
        new_classes=run.new_classes,
        cuts_reloaded=cuts,
    )


def _own_class(A: Rhythm, stop: Stop, grace: Stop) -> Classes:
    """The class of A. It may overrun `stop` until `grace`, so that any run gets recorded."""
    try:
        grace.check()
        return class_of(A, grace)
    except Stopped:
        stop.check()
        return class_of(A, stop)


def run_searches(db: Database, rhythms: Sequence[Rhythm], settings: Settings) -> list[Search]:
    """Search for each rhythm in turn. Those that a stop leaves untouched are stored, to resume."""
    grace = Stop(_GRACE_SECONDS)
    classes = [_own_class(A, settings.stop, grace) for A in rhythms]
    with transaction(db):
        ids = [searches.register(db, own, settings.solver or "cover") for own in classes]
        if settings.list_all:
            for id_ in set(ids):
                searches.update_search(db, id_, list_all=True)
    done, failures = list[Search](), Failures()
    for A, own, id_ in zip(rhythms, classes, ids, strict=True):
        if done and settings.stop.due():
            with transaction(db):
                add_classes(db, [own], None)
            search = _untouched(db, id_, settings)
        else:
            search = _attempt(db, id_, partial(_run_class, db, A, own, settings, "run"), failures)
        done.append(replace(search, rhythm=A, label=own.rows[0][0]))
        settings = _less(settings, search.new_classes)
    return failures.checked(done)


def resume_searches(
    db: Database, settings: Settings, failures: Failures, n: int | None = None
) -> list[Search]:
    """Go on with each unfinished search. A counted one needs `list_all` or `max_classes`."""
    done = []
    asked = settings.list_all or settings.max_classes is not None
    for id_ in searches.search_ids(db, n):
        with failures.noting(f"the search with id {id_}"):
            search = searches.load_search(db, id_)
            if search.status == "complete" or (search.status == "counted" and not asked):
                continue
            if settings.stop.due():
                done.append(_untouched(db, id_, settings))
            else:
                run = partial(run_search, db, search.rhythm, settings, "resume")
                done.append(_attempt(db, id_, run, failures))
                settings = _less(settings, done[-1].new_classes)
    return done


def _attempt(db: Database, id_: int, run: Callable[[], Search], failures: Failures) -> Search:
    """The search after a run, which may have failed."""
    with failures.noting(f"the search of {searches.search_row(db, id_)['label']}"):
        return run()
    return searches.load_search(db, id_)


def _untouched(db: Database, search_id: int, settings: Settings) -> Search:
    search = searches.load_search(db, search_id)
    outcome = "complete" if search.status == "complete" else settings.stop.reason
    return replace(search, outcome=outcome, new_classes=0, cuts_reloaded=0)


def _less(settings: Settings, stored: int) -> Settings:
    if settings.max_classes is None:
        return settings
    return replace(settings, max_classes=max(0, settings.max_classes - stored))


class _Loop:
    def __init__(self, db: Database, search_id: int, run: Run, settings: Settings) -> None:
        self.db, self.search_id, self.run, self.settings = db, search_id, run, settings
        self.stop = settings.stop
        self.row = searches.search_row(db, search_id)
        self.A = searches.rhythm_of(self.row)
        self.solver: SolverName = self.row["solver"]
        self.translation = from_column(self.row["expected_translation_classes"])
        self.affine = from_column(self.row["expected_affine_classes"])
        self.stored = stored_complements(db, self.row["family_id"])
        self.is_limited = settings.max_classes is None and not self.row["list_all"]
        self.most = settings.max_classes
        """The classes that this run may store."""
        self.tally = Tally(self.stop)
        self.counting = Job(self.count())
        self.frontier: Frontier | None = None
        self.examples: set[str] = set()
        self.pending: list[Classes] = []
        self.committed = monotonic()
        self.warned = self.has_many_nearby = False
        self.held = ExitStack()

    @cached_property
    def problem(self) -> Problem:
        return Problem.of(self.A.n, self.A.onsets)

    def go(self) -> None:
        if reason := no_aperiodic_complement(self.A.family):
            self.translation = self.affine = 0
            self.complete(by_theorem(reason))
            return
        try:
            with self.held, self.stop.ticking(self.tick):
                self.search()
        except Stopped:
            self.end(self.stop.reason)
        except (Fault, KeyboardInterrupt) as error:
            self.commit()
            if isinstance(error, Fault) or self.stop.reason != "interrupted":
                raise
            self.end("interrupted")  # a second Ctrl-C only hurries the stop that was asked for

    def search(self) -> None:
        self.count_until(self.is_too_large, HEAD_START_SECONDS)
        if self.is_limited:
            self.weigh()
        while self.goes_on():
            if not self.list_some(self.settings.workers):
                return self.conclude()

    def goes_on(self) -> bool:
        """Whether there is more to list. If not, this ends the run."""
        if self.all_stored() and self.solver != "gurobi":  # Gurobi goes on to its own proof
            self.end("complete")
        elif self.wanted() == 0:
            self.end("max classes")
        elif self.is_too_large():
            return not self.end_unlisted()
        else:
            left = self.fewest() - self.stored[0]
            if self.most is None and not self.warned and over_listing_limit(left):
                warn_of_room(self.db, self.A.n, self.problem.size, left, self.affine is not None)
                self.warned = True
            return True
        return False

    def end_unlisted(self) -> bool:
        """End with examples. False if a count that came meanwhile leaves the size in doubt."""
        self.list_first(EXAMPLES)  # with no count, there is no uniform draw
        if not self.is_too_large():
            return False
        if self.translation is not None:
            self.store_examples()
            self.count_until(lambda: False, AFFINE_SECONDS)
        self.end("listing limit", None if self.translation is None else "counted")
        return True

    def fewest(self) -> int:
        return fewest_classes(self.A.n, self.affine, self.translation, self.stored[0])

    def is_too_large(self) -> bool:
        """Whether it is known to have more classes than this run is to list."""
        is_uncounted = self.has_many_nearby and self.translation is None
        too_many = is_uncounted or self.fewest() > self.settings.listing_limit
        return self.is_limited and too_many and not self.all_stored()

    def weigh(self) -> None:
        """While it may be too large, count and do not list. Store something first."""
        if self.translation is None:
            self.list_first(1)
        if self.translation is None and self.stored[0] and not self.is_all_walked():
            self.count_until(lambda: self.translation is not None, WEIGHING_SECONDS)
            if self.translation is None:
                self.look_nearby()
        may_be = (self.translation or 0) > self.settings.listing_limit and self.affine is None
        if may_be and not (self.is_too_large() or self.all_stored()):
            self.store_examples()
            self.count_until(lambda: False, WEIGHING_SECONDS)

    def look_nearby(self) -> None:
        """Learn, with no count of them all, if the complements near a stored one are too many."""
        if B := next(stream_rhythms(self.db, n=self.A.n, tiling=self.A.family), None):
            stop, most = self.stop.within(WEIGHING_SECONDS), self.settings.listing_limit
            with suppress(Stopped):
                self.has_many_nearby = has_more_classes(self.problem, B.onsets, most, stop)
            self.stop.check()

    def count(self) -> Steps[None]:
        if self.translation is None:
            self.translation = yield self.tally.translation_classes(self.problem)
        if self.affine is None:
            self.affine = self.translation and (yield self.tally.affine_classes(self.problem))

    def count_until(self, enough: Callable[[], bool], seconds: float) -> None:
        """Count until both counts are known, or it is `enough`, or the time is over."""
        pause = self.stop.within(seconds)
        is_counted = False
        while not (is_counted or enough() or pause.due()):
            is_counted = self.counting.advance(pause.within(TICK_SECONDS))
        self.stop.check()

    def store_examples(self) -> None:
        """Store the first classes of a fixed stream of uniform draws, whatever else is stored."""
        wanted = min(EXAMPLES, self.settings.listing_limit, self.fewest())
        is_done = self.row["status"] == "counted" and self.stored[0] >= wanted
        if is_done or len(self.examples) >= wanted:
            return
        sampler, chance = Sampler(self.problem, self.stop, tally=self.tally), Random(0)
        if sampler.size != (self.translation or 0) * self.problem.size:
            raise bug("Two counts of the complements disagree.")
        while len(self.examples) < wanted:
            (found,) = classes_of(self.problem, np.array([sampler.draw(chance)]), self.stop)
            self.examples.add(found.rows[0][0])
            self.pending.append(found)
            if not self.stored[0]:
                self.commit()
        self.commit()

    def list_first(self, classes: int) -> None:
        """List until so many are stored, or the count is done. Workers would be slow to start."""
        self.most = self.run.new_classes + max(0, classes - self.stored[0])
        pause = self.stop.within(WEIGHING_SECONDS)
        while self.wanted() and self.translation is None and not pause.due():
            if not self.list_some(Workers()):
                break
        self.commit()
        self.most = self.settings.max_classes
        self.stop.check()

    def list_some(self, workers: Workers) -> bool:
        """List for a moment, and count for a quarter as long. False if no part was left."""
        if self.frontier is None:
            restored = Frontier.restore(self.problem, self.row["progress"])
            self.frontier = restored or Frontier(make_plan(self.problem, self.stop, self.tally))
            self.held.callback(self.frontier.close)
            self.commit()
        if self.is_all_walked():
            return False
        began = monotonic()
        self.run_tasks(self.frontier, workers)
        self.counting.advance(self.stop.within((monotonic() - began) / 4))
        return True

    def run_tasks(self, frontier: Frontier, workers: Workers) -> None:
        # Invariant: the classes of every advanced part are stored, or pending and within what is
        # wanted. So a commit at any moment records no part without its classes.
        results = frontier.work(self.solver, self.wanted(), workers, self.stop, self.cuts)
        for part, result in results:
            self.pending += result.classes
            if (wanted := self.wanted()) is not None and self.waiting() > wanted:
                self.commit()
                if self.wanted() == 0:
                    return  # some of its classes may be left out, so its part stays open
            frontier.advance(part, result, self.solver)
        enough = self.waiting() == self.wanted() or not frontier.parts
        is_first = self.waiting() and not self.stored[0]
        if enough or is_first or self.stored[0] + self.waiting() == self.affine:
            self.commit()
        self.tick()

    def waiting(self) -> int:
        return sum(len(classes.rows) for classes in self.pending)

    def wanted(self) -> int | None:
        """How many more classes this run may store."""
        return None if self.most is None else self.most - self.run.new_classes

    def all_stored(self) -> bool:
        return self.stored[1] == self.translation

    def is_all_walked(self) -> bool:
        return self.frontier is not None and not self.frontier.parts

    def cuts(self) -> set[str]:
        return complement_labels(self.db, self.row["family_id"], _MOST_CUTS)

    def tick(self) -> None:
        if self.frontier is None and not self.pending:
            self.settings.progress(f"Counting in Z_{self.A.n}", 0, None)
            return
        if monotonic() - self.committed > COMMIT_SECONDS and not self.db.conn.in_transaction:
            self.commit()
        self.settings.progress(f"Classes in Z_{self.A.n}", self.stored[0], self.affine)

    def commit(self) -> None:
        """Store the classes found and the parts finished, together, in a transaction of its own."""
        self.committed, before = monotonic(), self.run.new_classes
        try:
            with transaction(self.db):
                new = add_classes(self.db, self.pending, self.run.id, self.wanted())
                self.run.new_classes += new
                known = {
                    "expected_translation_classes": to_column(self.translation),
                    "expected_affine_classes": to_column(self.affine),
                    "progress": self.frontier and self.frontier.snapshot(),
                }
                if searches.search_row(self.db, self.search_id)["status"] != "complete":
                    columns = {name: value for name, value in known.items() if value is not None}
                    listing = {"status": "incomplete"} if self.frontier else {}
                    searches.update_search(
                        self.db, self.search_id, solver=self.solver, **columns, **listing
                    )
                self.run.save()
                self.stored = stored_complements(self.db, self.row["family_id"])
        except BaseException:
            self.run.new_classes = before
            raise
        self.pending = []

    def conclude(self) -> None:
        """Every part is finished. Gurobi's proofs suffice, but work by `cover` needs the count."""
        assert self.frontier
        nodes = self.frontier.nodes
        if nodes["cover"] or self.solver == "cover":
            self.count_until(lambda: self.translation is not None, inf)
            return self.complete(BY_COUNT)
        self.complete(by_gurobi(nodes["gurobi"], self.translation is not None))

    def end(self, outcome: str, status: str | None = None) -> None:
        """End before the last part is finished. The search is complete if the count is met."""
        if self.all_stored():
            return self.complete(BY_COUNT)
        self.run.outcome = outcome
        self.commit()
        with transaction(self.db):
            if status and searches.search_row(self.db, self.search_id)["status"] != "complete":
                searches.update_search(self.db, self.search_id, status=status)

    def complete(self, evidence: str) -> None:
        """Claim completeness, unless what is stored contradicts a count."""
        self.commit()
        if searches.mark_complete(self.db, self.search_id, evidence, self.affine, self.translation):
            return
        self.frontier = self.translation = self.affine = None  # none can be trusted
        searches.reopen(self.db, self.search_id)
        affine, translation = self.stored
        raise Fault(
            f"The search ended with {translation:,} translation classes stored ({affine:,} "
            "affine), and the exact count disagrees. It is not marked complete. "
            "Run `vuza verify --repair`, then `vuza resume`; if this recurs, please report it."
        )
