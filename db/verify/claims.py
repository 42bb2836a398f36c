"""Checking what each search claims: its rhythm, its counts, and that it is complete."""

import json
from decimal import Decimal
from typing import Any

from sqlite_utils import Database

from ...catalogue.counting import count
from ...catalogue.errors import Stopped
from ...catalogue.rhythm import Rhythm
from ...catalogue.stop import Stop
from ..schema import to_column
from .families import partners_of
from .findings import Findings, Progress
from .proof import class_outside
from .recount import fresh_count
from .rows import Kind, Row, faults_of, shown

PATIENCE = 10.0
"""Seconds for the count of a search that Gurobi ended before any count was known."""


def searched_rhythm(search: dict[str, Any], kind: Kind, stop: Stop) -> Rhythm | None:
    """The rhythm of a row of `searches`, if it is a canonical member of the row's family."""
    row = Row(0, search["label"], search["n"], kind.size, search["onsets"], None, None)
    return None if faults_of(kind, [row], stop, orbits=False) else _rhythm(search)


def _rhythm(search: dict[str, Any]) -> Rhythm:
    return Rhythm(search["n"], json.loads(search["onsets"]))


def check_searches(
    db: Database, n: object, found: Findings, prove: bool, stop: Stop, show: Progress
) -> int:
    """Check the searches of a period against its stock. Returns how many there are."""
    searches = list(db.query("select * from searches where n = ?", [n]))
    for done, search in enumerate(searches):
        show(f"Searches in Z_{n}", done, len(searches))
        stock = found.stocks.get(search["family_id"])
        A = stock and searched_rhythm(search, stock.kind, stop)
        if not A or search["solver"] not in ("cover", "gurobi"):
            faults = ["its rhythm, label, family and solver do not fit together"]
            found.bad_searches.add(search["id"])
        elif faults := _Claim(db, search, A, found, stop, show).faults(prove):
            found.false_searches.add(search["id"])
        found.problems += [f"Search {shown(search['label'])}: {fault}." for fault in faults]
    return len(searches)


class _Claim:
    """One search, beside the rows of its complements that proved right."""

    def __init__(
        self,
        db: Database,
        search: dict[str, Any],
        A: Rhythm,
        found: Findings,
        stop: Stop,
        show: Progress,
    ) -> None:
        self.db, self.search, self.A, self.found = db, search, A, found
        self.stop, self.show = stop, show
        kinds = {id_: stock.kind for id_, stock in found.stocks.items() if stock.aperiodic}
        self.partners = partners_of(found.stocks[search["family_id"]].kind, kinds)
        self.affine = sum(found.stocks[id_].affine_classes for id_ in self.partners)
        self.translation = sum(found.stocks[id_].translation_classes for id_ in self.partners)

    def faults(self, prove: bool) -> list[str]:
        search = self.search
        faults = self.of_completeness(prove) if search["status"] == "complete" else self.of_counts()
        (own,) = self.db.execute(
            "select count(*) from rhythms where label = ?", [search["label"]]
        ).fetchone()
        if not own and search["status"] != "incomplete":
            faults.append("its own rhythm is not stored")
        if search["progress"] is not None and not _is_object(search["progress"]):
            faults.append("its record of finished parts cannot be read")
        return faults

    def of_completeness(self, prove: bool) -> list[str]:
        evidence = str(self.search["evidence"])
        by_gurobi_alone = "Gurobi" in evidence and "count" not in evidence
        try:
            exact = fresh_count(
                self.A, self.stop.within(PATIENCE) if by_gurobi_alone else self.stop
            )
        except Stopped:
            self.stop.check()
            prove = True
        else:
            if exact != self.translation:
                return [
                    f"it is marked complete with {self.translation:,} translation classes stored, "
                    f"and a fresh count gives {_figure(exact)}"
                ]
        if prove and (label := class_outside(self.A, self.cuts(), self.stop, self.show_models)):
            return [f"it is marked complete, and Gurobi finds the class {label} outside its cuts"]
        return self.differs("translation", self.translation) + self.differs("affine", self.affine)

    def of_counts(self) -> list[str]:
        faults = []
        counted = self.search["status"] == "counted"
        if counted or self.search["expected_translation_classes"] is not None:
            faults += self.differs("translation", fresh_count(self.A, self.stop))
        if counted or self.search["expected_affine_classes"] is not None:
            faults += self.differs("affine", count(self.A, stop=self.stop).affine_classes)
        return faults

    def differs(self, up_to: str, exact: int) -> list[str]:
        claimed = self.search[f"expected_{up_to}_classes"]
        if claimed == to_column(exact):
            return []
        return [f"it expects {shown(claimed)} {up_to} classes, and there are {_figure(exact)}"]

    def cuts(self) -> set[str]:
        sql = "select id, label from rhythms where family_id = ?"
        rows = (row for partner in self.partners for row in self.db.execute(sql, [partner]))
        return {label for id_, label in rows if id_ not in self.found.bad_rows}

    def show_models(self, models: int) -> None:
        self.show(f"Gurobi's models for {self.search['label']}", models, None)


def _figure(number: int) -> str:
    return f"{number:,}" if number < 10**30 else f"about {Decimal(number):.6e}"


def _is_object(text: Any) -> bool:
    try:
        return isinstance(json.loads(text), dict)
    except (TypeError, ValueError, RecursionError):
        return False
