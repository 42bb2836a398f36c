"""The record of each search: one row for a family, with its status and evidence."""

import json
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

from sqlite_utils import Database
from sqlite_utils.db import NotFoundError

from ...catalogue.rhythm import Rhythm
from ...catalogue.rhythm.affine import Classes
from ...catalogue.rhythm.family import Family
from ...catalogue.search.solvers import SolverName
from ..connection import transaction
from ..schema import from_column, to_column
from .rhythms import add_family, count_complement_rows, find_family, invariants, stored_complements
from .room import fewest_classes, over_listing_limit
from .runs import latest_search_run
from .trust import Status, checksum, reading, true_status

_UNCOUNTED = {
    "status": "incomplete",
    "expected_affine_classes": None,
    "expected_translation_classes": None,
}
_REOPENED = {**_UNCOUNTED, "evidence": None, "progress": None}
_UNDER_CHECKSUM = ("label", *_REOPENED)


@dataclass(frozen=True)
class Search:
    """The state of the search for a rhythm's aperiodic complements."""

    kind: ClassVar[Literal["search"]] = "search"
    rhythm: Rhythm
    label: str
    solver: SolverName
    status: Status
    evidence: str | None
    """Why the search is complete."""
    affine_classes: int
    translation_classes: int
    """This and `affine_classes` count what is stored so far."""
    expected_affine_classes: int | None
    expected_translation_classes: int | None
    """This and `expected_affine_classes` are the exact counts, where known."""
    outcome: str | None
    """How the latest run ended, or "running"."""
    new_classes: int
    cuts_reloaded: int
    """The classes that the latest run found stored. It added `new_classes`."""

    @property
    def fewest_classes(self) -> int:
        """The affine classes that it is known to have: all of them, once they are counted."""
        exact = self.expected_affine_classes, self.expected_translation_classes
        return fewest_classes(self.rhythm.n, *exact, self.affine_classes)

    @property
    def over_listing_limit(self) -> bool:
        """Whether it is known to have more classes than are listed unasked."""
        return over_listing_limit(self.fewest_classes)

    def as_dict(self) -> dict[str, Any]:
        """The record that `vuza run --json` prints."""
        fields = dict(vars(self))
        A = fields.pop("rhythm")
        rhythm = {"n": A.n, "onsets": list(A.onsets), **invariants(A.family)}
        return {"kind": self.kind, **rhythm, **fields}


def search_row(db: Database, search_id: int) -> dict[str, Any]:
    """A row of `searches`. What fails its checksum, or rests on deleted classes, is left out.

    Its `status` is still only a claim: `load_search` gives the true one.
    """
    row, _, forgotten = _examine(db, search_id)
    return row | forgotten


def cause_for_doubt(db: Database, search_id: int) -> str | None:
    """Why `search_row` leaves out some of what is stored, if it does."""
    return _examine(db, search_id)[1]


def _examine(db: Database, search_id: int) -> tuple[dict[str, Any], str | None, dict[str, Any]]:
    """A row, any cause to doubt it, and the columns as they should then be read."""
    checksums = "search_checksums"
    if not db.table(checksums).exists():  # format 1, opened for reading
        checksums = "(select null as search_id, null as stored_classes, null as checksum)"
    sql = (  # one statement, so that a writer cannot come between the row and its checksum
        'select s.*, c.stored_classes as "c.classes", c.checksum as "c.checksum" from searches s'
        f" left join {checksums} c on c.search_id = s.id where s.id = ?"
    )
    if not (rows := list(db.query(sql, [search_id]))):
        raise NotFoundError
    row = rows[0]
    classes, saved = row.pop("c.classes"), row.pop("c.checksum")
    if saved is not None and saved != _checksum(row, classes):
        return row, "its status, counts or finished parts were altered", _REOPENED
    if saved and row["progress"] and stored_complements(db, row["family_id"])[0] < classes:
        return row, "classes of its finished parts are no longer stored", {"progress": None}
    return row, None, {}


def _checksum(row: dict[str, Any], stored_classes: int) -> str:
    return checksum(stored_classes, *(row[name] for name in _UNDER_CHECKSUM))


def rhythm_of(row: dict[str, Any]) -> Rhythm:
    """The canonical rhythm of a row of `searches`. Its tree of parts is built on this one."""
    return Rhythm(row["n"], json.loads(row["onsets"]))


def load_search(db: Database, search_id: int) -> Search:
    return _search(db, search_row(db, search_id))


@reading("a search")
def _search(db: Database, row: dict[str, Any]) -> Search:
    run = latest_search_run(db, row["id"])
    stored = stored_complements(db, row["family_id"])
    exact = tuple(from_column(row[f"expected_{of}_classes"]) for of in ("affine", "translation"))
    status = true_status(row["status"], stored, exact)
    return Search(
        rhythm=rhythm_of(row),
        label=row["label"],
        solver=row["solver"],
        status=status,
        evidence=row["evidence"] if status == "complete" else None,
        affine_classes=stored[0],
        translation_classes=stored[1],
        expected_affine_classes=exact[0],
        expected_translation_classes=exact[1],
        outcome=run.outcome if run else None,
        new_classes=run.new_classes if run else 0,
        cuts_reloaded=run.cuts_reloaded if run else 0,
    )


def search_ids(db: Database, n: int | None = None, size: int | None = None) -> list[int]:
    """The stored searches by period, or those for the rhythms of one period, or of one size."""
    sized = "select id from families where size = :size"
    where = f"n = coalesce(:n, n) and (:size is null or family_id in ({sized}))"
    rows = db.table("searches").rows_where(where, {"n": n, "size": size}, "n, id", select="id")
    return [row["id"] for row in rows]


def load_searches(db: Database, n: int | None = None, size: int | None = None) -> list[Search]:
    return [load_search(db, id_) for id_ in search_ids(db, n, size)]


def search_of(db: Database, family: Family) -> Search | None:
    rows = db.table("searches").rows_where("family_id = ?", [find_family(db, family)], select="id")
    return next((load_search(db, row["id"]) for row in list(rows)), None)


def register(db: Database, own: Classes, solver: SolverName) -> int:
    """The id of the search for the family of one class. A new search is stored."""
    label, onsets, _ = own.rows[0]
    searches = db.table("searches")
    with transaction(db):
        family_id = add_family(db, own.family)
        if not searches.count_where("family_id = ?", [family_id]):
            rhythm = {"family_id": family_id, "n": own.family.n, "label": label, "onsets": onsets}
            new = searches.insert({**rhythm, "solver": solver, "status": "incomplete"}).last_rowid
            db.table("search_checksums").delete_where("search_id = ?", [new])
        (row,) = searches.rows_where("family_id = ?", [family_id], select="id")
    return int(row["id"])


def update_search(db: Database, search_id: int, **columns: object) -> None:
    """Set columns of a search and renew its checksum, in the open transaction if there is one.

    What `search_row` would leave out is dropped first, so that the new checksum does not vouch for
    it. So are the counts of an unfinished search that never had a checksum.
    """
    checksums = db.table("search_checksums")
    with transaction(db):
        row, _, forgotten = _examine(db, search_id)
        if row["status"] != "complete" and not checksums.count_where("search_id = ?", [search_id]):
            forgotten = _UNCOUNTED
        db.table("searches").update(search_id, forgotten | columns)
        row = db.table("searches").get(search_id)
        classes, _ = stored_complements(db, row["family_id"])
        saved = {"stored_classes": classes, "checksum": _checksum(row, classes)}
        checksums.insert({"search_id": search_id, **saved}, replace=True)


def mark_complete(
    db: Database, search_id: int, evidence: str, affine: int | None, translation: int | None
) -> bool:
    """Claim that a search is complete, unless what is stored is not the exact counts.

    A count that is None is unknown, as after a proof by Gurobi, and is taken from what is stored.
    """
    with transaction(db):
        family_id = search_row(db, search_id)["family_id"]
        stored = stored_complements(db, family_id)
        exact = (
            stored[0] if affine is None else affine,
            stored[1] if translation is None else translation,
        )
        rows = count_complement_rows(db, family_id)
        if true_status("complete", (rows, *stored), (exact[0], *exact)) != "complete":
            return False
        update_search(
            db,
            search_id,
            status="complete",
            evidence=evidence,
            progress=None,
            expected_affine_classes=to_column(exact[0]),
            expected_translation_classes=to_column(exact[1]),
        )
    return True


def reopen(db: Database, search_id: int) -> None:
    """Forget a search's verdict, counts and finished parts. Its stored classes stay, as cuts."""
    update_search(db, search_id, **_REOPENED)


def reopen_if_depleted(db: Database, search_id: int) -> bool:
    """Before a run: forget what cannot be trusted. True if a complete search is so no longer."""
    with transaction(db):
        depleted: bool = search_row(db, search_id)["status"] != load_search(db, search_id).status
        update_search(db, search_id, **(_REOPENED if depleted else {}))
    return depleted
