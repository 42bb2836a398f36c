"""Checking what each search claims: its rhythm, its counts, and that it is complete.

It is complete if a fresh count agrees, or if the Master Problem is infeasible under its cuts.
"""

import json
from contextlib import closing
from decimal import Decimal
from typing import Any

from sqlite_utils import Database

from ...catalogue.checking.counts import count
from ...catalogue.counting.tally import Tally
from ...catalogue.errors import Stopped
from ...catalogue.exact_cover.problem import Problem
from ...catalogue.independent.plain_count import plain_count
from ...catalogue.rhythm import Rhythm
from ...catalogue.rhythm.family import no_aperiodic_complement
from ...catalogue.runtime.recursion import Job
from ...catalogue.runtime.stop import Stop
from ...catalogue.search.csa import whole_search
from ...catalogue.search.frontier import Frontier
from ..records.evidence import is_search_evidence
from ..records.rhythms import is_stored
from ..records.room import fewest_classes, over_listing_limit
from ..records.searches import cause_for_doubt, rhythm_of
from ..records.trust import UNREADABLE
from ..schema import to_column
from ..search import Settings
from .findings import (
    GUROBI,
    PLAIN_COUNT,
    SAME_COUNTER,
    SAVED_STATE,
    THEOREM,
    Check,
    FamilyKey,
    Findings,
    Method,
)
from .rows import UncheckedRow, faults_of, partners_of, shown

COUNT_BEFORE_PROOF_SECONDS = 10.0
"""Gurobi may have completed a search that is too hard to count. After this, it proves it again."""


def searched_rhythm(search: dict[str, Any], key: FamilyKey, stop: Stop) -> Rhythm | None:
    """The rhythm of a row of `searches`, if it is a canonical member of the row's family."""
    row = UncheckedRow(0, search["label"], search["n"], key.size, search["onsets"], None, None)
    return None if faults_of(key, [row], stop, orbits=False) else rhythm_of(search)


def fresh_count(A: Rhythm, stop: Stop) -> tuple[int, Method]:
    """The translation classes of A's aperiodic complements, by the plain count where it can."""
    if (plain := plain_count(A.n, A.onsets, stop)) is not None:
        return plain, PLAIN_COUNT
    if no_aperiodic_complement(A.family):
        return 0, THEOREM
    counting = Job(Tally(stop).translation_classes(Problem.of(A.n, A.onsets)))
    return counting.finish(stop), SAME_COUNTER


def check_searches(db: Database, n: object, found: Findings, settings: Settings) -> int:
    """Check the searches of a period against its checked families. Returns how many there are."""
    searches = list(db.table("searches").rows_where("n = ?", [n]))
    for done, search in enumerate(searches):
        settings.progress(f"Searches in Z_{n}", done, len(searches))
        checked = found.families.get(search["family_id"])
        A = checked and searched_rhythm(search, checked.key, settings.stop)
        if not A or search["solver"] not in ("cover", "gurobi"):
            faults = ["its rhythm, label, family and solver do not fit together"]
            found.bad_searches.add(search["id"])
        elif faults := _ClaimedSearch(db, search, A, found, settings).faults(
            settings.solver == "gurobi"
        ):
            found.false_searches.add(search["id"])
        found.problems += [f"Search {shown(search['label'])}: {fault}." for fault in faults]
    return len(searches)


class _ClaimedSearch:
    """One search, with the totals of those of its stored complements that proved right."""

    def __init__(
        self, db: Database, search: dict[str, Any], A: Rhythm, found: Findings, settings: Settings
    ) -> None:
        self.db, self.search, self.A, self.found = db, search, A, found
        self.stop, self.progress = settings.stop, settings.progress
        keys = {id_: checked.key for id_, checked in found.families.items() if checked.aperiodic}
        self.partners = partners_of(found.families[search["family_id"]].key, keys)
        self.affine = sum(found.families[id_].affine_classes for id_ in self.partners)
        self.translation = sum(found.families[id_].translation_classes for id_ in self.partners)

    def faults(self, prove: bool) -> list[str]:
        search = self.search
        complete = search["status"] == "complete"
        faults = self.of_completeness(prove) if complete else self.of_counts()
        if search["status"] != "incomplete" and not is_stored(self.db, search["label"]):
            faults.append("its own rhythm is not stored")
        if not self.has_its_evidence():
            faults.append("its evidence is not what a search records")
        if search["progress"] is not None:
            faults += self.of_progress()
        return faults or list(filter(None, [cause_for_doubt(self.db, search["id"])]))

    def checked(self, claim: str, method: Method) -> None:
        self.found.checks.append(Check(self.search["label"], claim, *method))

    def has_its_evidence(self) -> bool:
        if self.search["status"] != "complete":
            return self.search["evidence"] is None
        theorem_applies = bool(no_aperiodic_complement(self.A.family))
        return is_search_evidence(self.search["evidence"], theorem_applies)

    def of_completeness(self, prove: bool) -> list[str]:
        by_gurobi = self.search["solver"] == "gurobi"
        try:
            stop = self.stop.within(COUNT_BEFORE_PROOF_SECONDS) if by_gurobi else self.stop
            exact, method = fresh_count(self.A, stop)
        except Stopped:
            self.stop.check()
            prove = True
        else:
            self.checked("complete search", method)
            if exact != self.translation:
                return [
                    f"it is marked complete with {self.translation:,} translation classes stored, "
                    f"and a fresh count gives {_figure(exact)}"
                ]
        if prove and not no_aperiodic_complement(self.A.family):
            label = self.class_outside_the_cuts()
            self.checked("complete search", GUROBI)
            if label:
                return [
                    f"it is marked complete, and Gurobi finds the class {label} outside its cuts"
                ]
        return self.differs("translation", self.translation) + self.differs("affine", self.affine)

    def of_counts(self) -> list[str]:
        faults, translation, affine = [], None, None
        counted = self.search["status"] == "counted"
        if counted or self.search["expected_translation_classes"] is not None:
            translation, method = fresh_count(self.A, self.stop)
            self.checked("count up to translation", method)
            faults += self.differs("translation", translation)
        if self.search["expected_affine_classes"] is not None:
            affine = count(self.A, stop=self.stop).affine_classes
            self.checked("count up to affine maps", SAME_COUNTER)
            faults += self.differs("affine", affine)
        known = fewest_classes(self.A.n, affine, translation, self.affine)
        if counted and not over_listing_limit(known):
            faults.append(f"it is marked counted, and its {known:,} known classes can be listed")
        return faults

    def of_progress(self) -> list[str]:
        self.checked("finished parts", SAVED_STATE)
        progress = self.search["progress"]
        try:
            frontier = Frontier.restore(Problem.of(self.A.n, self.A.onsets), progress)
            if frontier is None or json.loads(frontier.snapshot()) != json.loads(progress):
                return ["its record of finished parts cannot be read"]
        except UNREADABLE:
            return ["its record of finished parts cannot be read"]
        expected = self.search["expected_translation_classes"]
        if not frontier.parts and expected not in (None, self.translation):
            return ["it has no part left, and not all its classes are stored"]
        return []

    def differs(self, up_to: str, exact: int) -> list[str]:
        claimed = self.search[f"expected_{up_to}_classes"]
        if claimed == to_column(exact):
            return []
        return [f"it expects {shown(claimed)} {up_to} classes, and there are {_figure(exact)}"]

    def cuts(self) -> set[str]:
        return {
            row["label"]
            for id_ in self.partners
            for row in self.db.table("rhythms").rows_where(
                "family_id = ?", [id_], None, "id, label"
            )
            if row["id"] not in self.found.bad_rows
        }

    def class_outside_the_cuts(self) -> str | None:
        """The label of a complement that is not stored, or None once Gurobi proves none."""
        problem, models = Problem.of(self.A.n, self.A.onsets), 0
        with closing(whole_search(problem, "gurobi", self.stop, self.cuts())) as search:
            for found in search:
                if len(found.solutions):
                    return Rhythm(problem.n, found.solutions[0].tolist()).label
                models += found.proved
                self.progress(f"Gurobi's models for {self.search['label']}", models, None)
        return None


def _figure(number: int) -> str:
    return f"{number:,}" if number < 10**30 else f"about {Decimal(number):.6e}"
