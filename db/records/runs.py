"""The provenance of each run: recorded, and read back. A killed run never reads as running."""

import json
import os
import platform
import sqlite3
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from hashlib import sha256
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from sqlite_utils import Database

from ...catalogue.errors import Stopped
from ...catalogue.runtime.stop import Stop
from ..connection import transaction
from .trust import UNREADABLE, reading

HEARTBEAT_SECONDS = 5.0
SILENCE_SECONDS = 180.0
"""After this long without a heartbeat, a run counts as killed, whatever its machine."""
_TEXT, _NONE = (str,), (type(None),)
RUN_COLUMNS: dict[str, tuple[type, ...]] = {
    "uid": _TEXT,
    "command": _TEXT,
    "n": (int, *_NONE),
    "solver": _TEXT + _NONE,
    "versions": _TEXT,
    "started": _TEXT,
    "updated": _TEXT,
    "seconds": (int, float),
    "outcome": _TEXT,
    "new_classes": (int,),
    "cuts_reloaded": (int,),
}
"""The columns of `runs` that mean the same in every file, with their types."""
_LATEST = "order by r.started desc, r.id desc limit 1"


class Run:
    """A row of `runs`, kept up to date. Set `outcome` before the run ends."""

    def __init__(self, db: Database, id_: int) -> None:
        self.db, self.id = db, id_
        self.outcome, self.new_classes = "complete", 0
        self._began = self._saved = time.monotonic()

    def save(self, outcome: str = "running") -> None:
        """Record the time and the classes so far, in the open transaction if there is one."""
        self._saved = time.monotonic()
        times = {"updated": _now(), "seconds": round(self._saved - self._began, 3)}
        state = {"outcome": outcome, "new_classes": self.new_classes}
        with transaction(self.db):
            self.db.table("runs").update(self.id, {**times, **state})

    def heartbeat(self) -> None:
        """Show that the run is alive, if it has not done so lately."""
        if time.monotonic() - self._saved > HEARTBEAT_SECONDS:
            self.save()


@contextmanager
def recorded_run(
    db: Database,
    stop: Stop,
    command: str,
    *,
    n: int | None = None,
    search_id: int | None = None,
    solver: str | None = None,
    cuts_reloaded: int = 0,
) -> Iterator[Run]:
    """Record a run from start to end. While it lasts, `stop` keeps its heartbeat going."""
    with transaction(db):
        _mark_killed(db)
        row = {
            "uid": uuid.uuid4().hex,
            "command": command,
            "n": n,
            "search_id": search_id,
            "solver": solver,
            "versions": _versions(solver),
            "started": _now(),
            "updated": _now(),
            "outcome": "running",
            "cuts_reloaded": cuts_reloaded,
            "process": f"{_machine()}:{os.getpid()}",
        }
        id_ = db.table("runs").insert(row).last_rowid
    assert id_ is not None
    run = Run(db, id_)
    try:
        with stop.ticking(run.heartbeat):
            yield run
    except BaseException as error:
        ended = {Stopped: stop.reason, KeyboardInterrupt: "interrupted"}
        with suppress(sqlite3.Error, Stopped):  # the disk or the lock may be what failed
            run.save(ended.get(type(error), "failed"))
        raise
    run.save(run.outcome)


def true_outcome(outcome: str, process: str | None, updated: str) -> str:
    """A run's outcome, with "killed" for one that says "running" and is not."""
    if outcome != "running":
        return outcome
    machine, _, pid = (process or "").partition(":")
    silent = (datetime.now(UTC) - datetime.fromisoformat(updated)).total_seconds() > SILENCE_SECONDS
    gone = machine == _machine() and not _exists(int(pid))
    return "killed" if silent or gone else "running"


@reading("a run")
def _mark_killed(db: Database) -> None:
    """Record as killed the runs that ended without recording an outcome."""
    runs = db.table("runs")
    for row in list(runs.rows_where("outcome = 'running'", select="id, process, updated")):
        if true_outcome("running", row["process"], row["updated"]) == "killed":
            runs.update(row["id"], {"outcome": "killed"})


def _exists(pid: int) -> bool:
    if sys.platform == "win32":  # there, signal 0 is Ctrl-C
        return True
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    except PermissionError:
        pass
    return True


def _now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def _machine() -> str:
    """A name for this machine that gives nothing away when the catalogue is shared."""
    return sha256(platform.node().encode()).hexdigest()[:12]


@cache
def _versions(solver: str | None) -> str:
    found = {"python": platform.python_version(), "sqlite": sqlite3.sqlite_version}
    for package in ("vuza-catalogue", "numpy", *(["gurobipy"] if solver == "gurobi" else [])):
        with suppress(PackageNotFoundError):
            found[package] = version(package)
    return json.dumps(found)


@dataclass(frozen=True)
class RunRecord:
    id: int
    command: str
    n: int | None
    label: str | None
    solver: str | None
    started: str
    seconds: float
    new_classes: int
    cuts_reloaded: int
    outcome: str
    versions: dict[str, str]


def is_readable_run(row: dict[str, Any]) -> bool:
    try:
        true_outcome(row["outcome"], row.get("process"), row["updated"])
        return (
            all(isinstance(row[name], types) for name, types in RUN_COLUMNS.items())
            and all(datetime.fromisoformat(row[name]).tzinfo for name in ("started", "updated"))
            and min(row["seconds"], row["new_classes"], row["cuts_reloaded"]) >= 0
            and isinstance(json.loads(row["versions"]), dict)
        )
    except UNREADABLE:
        return False


def recent_runs(db: Database) -> list[RunRecord]:
    return _select(db, "1 order by r.id desc limit 100")


def running(db: Database) -> list[RunRecord]:
    return [run for run in _select(db, "r.outcome = 'running'") if run.outcome == "running"]


def run_that_stored(db: Database, label: str) -> RunRecord | None:
    return _first(db, "r.id = (select x.run_id from rhythms x where x.label = ?)", label)


def latest_search_run(db: Database, search_id: int) -> RunRecord | None:
    return _first(db, f"r.search_id = ? {_LATEST}", search_id)


def latest_census_run(db: Database, n: int) -> RunRecord | None:
    return _first(db, f"r.n = ? and r.search_id is null and r.command = 'census' {_LATEST}", n)


def _first(db: Database, condition: str, *values: object) -> RunRecord | None:
    return next(iter(_select(db, condition, *values)), None)


def _select(db: Database, condition: str, *values: object) -> list[RunRecord]:
    rows = db.query(
        "select r.id, r.command, r.n, s.label, r.solver, r.started, r.seconds, r.new_classes,"
        " r.cuts_reloaded, r.outcome, r.process, r.updated, r.versions"
        f" from runs r left join searches s on s.id = r.search_id where {condition}",
        values,
    )
    return [_record(row) for row in rows]


@reading("a run")
def _record(row: dict[str, Any]) -> RunRecord:
    row["outcome"] = true_outcome(row["outcome"], row.pop("process"), row.pop("updated"))
    row["versions"] = json.loads(row["versions"])
    return RunRecord(**row)
