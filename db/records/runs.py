"""The provenance of each run, and telling a live run from one that was killed."""

import json
import os
import platform
import sqlite3
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from functools import cache
from hashlib import sha256
from importlib.metadata import PackageNotFoundError, version

from sqlite_utils import Database

from ...catalogue.errors import Stopped
from ...catalogue.runtime.stop import Stop
from ..connection import transaction
from .unreadable import reading

HEARTBEAT_SECONDS = 5.0
SILENCE_SECONDS = 180.0
"""After this long without a heartbeat, a run counts as killed, whatever its machine."""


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
        mark_killed(db)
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
def mark_killed(db: Database) -> None:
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
