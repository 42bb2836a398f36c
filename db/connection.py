"""Opening a catalogue file: guards, migrations, transactions, and errors in plain words."""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

from sqlite_utils import Database

from ..catalogue.errors import Fault, InputError, VuzaError
from .schema import APPLICATION_ID, FORMAT, migrations

Mode = Literal["read", "write", "create"]
LOCK_WAIT = 120.0
"""Seconds that a writer waits for another. Ours hold the lock for a second at most."""


def connect(path: Path, mode: Mode) -> Database:
    """Open a catalogue. Only `create` makes a file, and a file that is refused is not touched."""
    with plain_errors(path):
        _check_path(path, mode)
        db = _open(path, mode)
        try:
            version = _format_of(db, path)
            if version == 0 and mode != "create":
                raise _no_catalogue(path)
            if mode != "read":
                _prepare_for_writing(db, version)
        except BaseException:
            db.close()
            raise
    return db


def _no_catalogue(path: Path) -> InputError:
    return InputError(
        f"There is no catalogue at {path}. Start one with `vuza census 72`, "
        "or name another with --db."
    )


def _check_path(path: Path, mode: Mode) -> None:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a catalogue file, such as {path / 'vuza.db'}.")
    if not path.exists() and mode != "create":
        raise _no_catalogue(path)
    if not path.parent.is_dir():
        raise InputError(f"The folder {path.parent} does not exist. Create it, or change --db.")


def _open(path: Path, mode: Mode) -> Database:
    # A reader opens the file for writing where it may, so that it tidies the log on closing.
    query = "mode=rwc" if mode == "create" else "mode=rw"
    if mode == "read" and is_frozen(path):
        query = "immutable=1"
    conn = sqlite3.connect(
        f"{path.absolute().as_uri()}?{query}", uri=True, isolation_level=None, timeout=5
    )
    if mode == "read":
        conn.execute("pragma query_only = on")
    return Database(conn, execute_plugins=False)


def is_frozen(path: Path) -> bool:
    """Whether the file must be read as immutable: it has no log, and we may not start one."""
    real = path.resolve()
    writable = os.access(real, os.W_OK) and os.access(real.parent, os.W_OK)
    return not writable and not Path(f"{real}-wal").exists()


def _format_of(db: Database, path: Path) -> int:
    """The format version, 0 for an empty database."""
    application, version, objects = db.execute(
        "select *, (select count(*) from sqlite_master)"
        " from pragma_application_id, pragma_user_version"
    ).fetchone()
    if application == version == objects == 0 and path.stat().st_size != 1:
        return 0
    if application != APPLICATION_ID:
        raise InputError(f"{path} is not a vuza catalogue. Name another file with --db.")
    if version > FORMAT:
        raise InputError(
            f"{path} has format {version}, from a newer vuza; this one reads up to {FORMAT}. "
            "Upgrade vuza to open it."
        )
    return int(version)


def _prepare_for_writing(db: Database, version: int) -> None:
    _when_unlocked(db, "pragma journal_mode = wal")
    db.execute("pragma synchronous = normal")
    db.execute("pragma foreign_keys = on")
    db.execute("pragma cache_size = -300000")
    if version < FORMAT:
        with transaction(db):
            migrations.apply(db)


def _when_unlocked(db: Database, sql: str) -> None:
    """Run a statement that needs the write lock. Waiting here, not in SQLite, lets signals in."""
    deadline = time.monotonic() + LOCK_WAIT
    db.conn.execute("pragma busy_timeout = 0")
    try:
        while True:
            try:
                db.conn.execute(sql).fetchall()
                return
            except sqlite3.OperationalError as error:
                busy = error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY
                if not busy or time.monotonic() > deadline:
                    raise
                time.sleep(0.005)
    finally:
        db.conn.execute("pragma busy_timeout = 5000")


@contextmanager
def transaction(db: Database) -> Iterator[None]:
    """All of the block or none of it. It takes the write lock first, so it may read, then write.

    Inside another transaction it is simply part of that one.
    """
    if db.conn.in_transaction:
        yield
        return
    _when_unlocked(db, "begin immediate")
    try:
        yield
        db.commit()
    except BaseException:
        db.rollback()
        raise


@contextmanager
def plain_errors(path: Path) -> Iterator[None]:
    """Turn the failures of SQLite and of the file system into errors that name a remedy."""
    try:
        yield
    except sqlite3.DatabaseError as error:
        raise _explain(path, error) from error
    except PermissionError as error:
        raise Fault(f"Cannot open {path}: {error.strerror}. Check its permissions.") from error


def _explain(path: Path, error: sqlite3.DatabaseError) -> VuzaError:
    match getattr(error, "sqlite_errorcode", 0) & 0xFF:
        case sqlite3.SQLITE_NOTADB:
            return InputError(f"{path} is not an SQLite file. Name a catalogue with --db.")
        case sqlite3.SQLITE_CORRUPT:
            return Fault(f"{path} is damaged or truncated. Copy it again, or restore a backup.")
        case sqlite3.SQLITE_FULL | sqlite3.SQLITE_IOERR:
            return Fault(
                f"Cannot write to {path}: the disk is full or failing ({error}). "
                "What was committed is safe. Free some space, then run the command again."
            )
        case sqlite3.SQLITE_READONLY | sqlite3.SQLITE_CANTOPEN | sqlite3.SQLITE_PERM:
            return Fault(
                f"{path} or its folder is read-only or not open to you. "
                "Change the permissions, or work on a copy with --db."
            )
        case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED:
            return Fault(f"Another program is holding {path}. Close it, then try again.")
    return Fault(f"Cannot use {path}: {error}. Run `vuza verify` to find out what is wrong.")
