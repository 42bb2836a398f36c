"""Carrying runs over by their uid, and crediting each rhythm to the first run that found it."""

from typing import Any

from sqlite_utils import Database

from ..connection import transaction
from ..verify.rows import Row, shown
from .sources import Source

_TEXT, _OPTIONAL = (str,), (str, type(None))
_COLUMNS: dict[str, tuple[type, ...]] = {
    "uid": _TEXT,
    "command": _TEXT,
    "n": (int, type(None)),
    "solver": _OPTIONAL,
    "versions": _TEXT,
    "started": _TEXT,
    "updated": _TEXT,
    "seconds": (int, float),
    "outcome": _TEXT,
    "new_classes": (int,),
    "cuts_reloaded": (int,),
}
_ENDED = "({0}.outcome != 'unfinished') + ({0}.outcome not in ('unfinished', 'killed', 'running'))"
# `process` is left empty, which marks a run as made elsewhere. Of two copies the later one wins.
_UPSERT = (
    f"insert into runs (search_id, {', '.join(_COLUMNS)})"
    f" values (:search_id, :{', :'.join(_COLUMNS)}) on conflict (uid) do update set"
    " (updated, seconds, outcome, new_classes) = (:updated, :seconds, :outcome, :new_classes)"
    f" where process is null and (excluded.seconds, {_ENDED.format('excluded')})"
    f" > (runs.seconds, {_ENDED.format('runs')})"
)


def take_runs(db: Database, source: Source, searches: dict[int, int]) -> dict[int, int]:
    """Store a source's runs. Returns their ids here by their ids there, as `searches` holds."""
    ids = {}
    runs = source.table("runs", ("id", "search_id", *_COLUMNS))
    with transaction(db):
        for run in runs:
            if not _well_formed(run):
                source.complain(f"Run {shown(run['uid'])}: its record cannot be read.")
                continue
            outcome = "unfinished" if run["outcome"] == "running" else run["outcome"]
            search_id = searches.get(run["search_id"])
            db.execute(_UPSERT, {**run, "outcome": outcome, "search_id": search_id})
            (ids[run["id"]],) = db.execute("select id from runs where uid = :uid", run).fetchone()
    return ids


def _well_formed(run: dict[str, Any]) -> bool:
    return all(isinstance(run[name], types) for name, types in _COLUMNS.items())


def credit(db: Database, rows: list[Row], run_id: int) -> None:
    """Credit stored rhythms to this run, unless an earlier one found them."""
    db.conn.executemany(
        "update rhythms set run_id = :run where label = :label and run_id is not :run and"
        " (run_id is null or (select started, uid from runs where id = :run)"
        " < (select started, uid from runs where id = run_id))",
        ({"run": run_id, "label": row.label} for row in rows),
    )
