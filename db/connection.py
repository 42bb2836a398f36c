"""Opening a catalogue file: guards, migrations, transactions, and errors in plain words.

SQLite commits to a log beside the file, and by itself empties that only when the last program
closes it. People copy, restore and delete the file alone, so a writer folds the log in as it goes.
"""

import sqlite3
import time
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from math import inf
from pathlib import Path
from typing import Any, Literal, cast

from sqlite_utils import Database

from ..catalogue.errors import Fault, InputError, Stopped, VuzaError
from ..catalogue.runtime.stop import Stop
from .files import (
    Connection,
    Watch,
    discard_stray_log,
    file_uri,
    has_log,
    identity,
    is_frozen,
    is_writable,
    side_file,
)
from .schema import APPLICATION_ID, FORMAT, migrate

Mode = Literal["read", "write", "create"]
LEAST_SQLITE = 3, 32
"""The first with `iif`."""
LOCK_WAIT_SECONDS = 120.0
"""How long a writer waits for another. vuza holds the lock for a second at most."""
_READ_WAIT_SECONDS = 5.0
_LAST_CHANCE_SECONDS = 1.0
"""How long a writer still waits once it should stop, so that it can commit what it has found."""
FOLD_SECONDS = 0.5
"""A commit folds the log into the file, unless that was done so lately."""
LAST_FOLD_SECONDS = 10.0
"""How long a writer that has finished waits for the readers of the log. A page takes less."""
_NO_ROOM = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR)


def connect(path: Path, mode: Mode, migrating: bool = True) -> Database:
    """Open a catalogue. Only `create` makes a file, and a file that is refused is not touched.

    Without `migrating` an older file is left as it is, and needs `prepare_for_writing` later.
    A reader may get a connection that takes no locks, so it must read inside `unchanged`.
    """
    check_sqlite()
    with plain_errors(path):
        _check_path(path, mode)
        _refuse_foreign_file(path)
        db = _open(path, mode)
        try:
            version = format_of(db, path)
            if version == 0 and mode != "create":
                raise _no_catalogue(path)
            if ends_inside_a_page(db, path):
                raise _damaged(path)
            if mode != "read" and (migrating or version == 0):
                prepare_for_writing(db)
        except BaseException:
            db.close()
            raise
    return db


def check_sqlite() -> None:
    """Refuse an old SQLite, whose errors would seem to be about the file."""
    if sqlite3.sqlite_version_info < LEAST_SQLITE:
        raise Fault(
            f"vuza needs SQLite {'.'.join(map(str, LEAST_SQLITE))} or later, and this Python has "
            f"{sqlite3.sqlite_version}. Install vuza under a newer Python."
        )


def empty_catalogue(version: int = FORMAT) -> Database:
    """A catalogue in memory. It is a copy, which is far quicker than running the migrations."""
    _empty_original(version).backup(conn := sqlite3.connect(":memory:", isolation_level=None))
    return Database(conn, execute_plugins=False)


@cache
def _empty_original(version: int) -> sqlite3.Connection:
    conn = sqlite3.connect(":memory:", isolation_level=None, check_same_thread=False)
    migrate(Database(conn, execute_plugins=False), version)
    return conn


def path_of(db: Database) -> Path:
    return Path(db.conn.execute("pragma database_list").fetchone()[2])


class NoCatalogue(InputError):
    """There is no file, or one that is still empty."""


def _no_catalogue(path: Path) -> NoCatalogue:
    return NoCatalogue(
        f"There is no catalogue at {path}. Start one with `vuza census 72`, "
        "or name another with `path`."
    )


def _check_path(path: Path, mode: Mode) -> None:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a catalogue file, such as {path / 'vuza.db'}.")
    if not path.exists() and mode != "create":
        raise _no_catalogue(path)
    if not path.parent.is_dir():
        raise InputError(f"The folder {path.parent} does not exist. Create it, or change `path`.")
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is not a regular file. Name a catalogue file with `path`.")


def _refuse_foreign_file(path: Path) -> None:
    """Refuse another program's file through a read-only connection, if it has a log.

    A connection that may write would fold that log into the file on closing, and so change it.
    """
    if side_file(path, "-wal").exists() and path.exists():
        with suppress(sqlite3.OperationalError), closing(open_uri(path, "mode=ro")) as db:
            format_of(db, path)


def _open(path: Path, mode: Mode) -> Database:
    if mode != "read":
        if not is_writable(path):  # SQLite would find out later, and leave a read-only log behind
            raise _read_only(path)
        discard_stray_log(path)
        return open_uri(path, "mode=rwc" if mode == "create" else "mode=rw")
    watch = Watch(path)
    # A reader opens the file for writing where it may, so that it tidies the log on closing.
    db = open_unlocked(watch) if is_frozen(path) else open_uri(path, "mode=rw")
    try:
        db.execute("pragma query_only = on")
        _when_unlocked(db, "pragma schema_version", _READ_WAIT_SECONDS)
    except sqlite3.DatabaseError as error:
        db.close()
        if _code(error) not in _NO_ROOM or has_log(path):
            raise
        # A full disk has no room for the log's index. The attempt may have left an empty log.
        return open_unlocked(Watch(path))
    return db


def open_uri(path: Path, query: str) -> Database:
    """A connection with no guard, in autocommit mode."""
    uri = file_uri(path.absolute(), query)
    conn = sqlite3.connect(uri, uri=True, isolation_level=None, timeout=5, factory=Connection)
    return Database(conn, execute_plugins=False)


def open_unlocked(watch: Watch) -> Database:
    """A connection that needs no log and takes no locks. Read it inside `unchanged`."""
    db = open_uri(watch.path, "immutable=1")
    cast(Connection, db.conn).watch = watch
    return db


def ends_inside_a_page(db: Database, path: Path) -> bool:
    """Whether a file was cut so. SQLite notices only when whole pages are gone."""
    (page,) = db.execute("pragma page_size").fetchone()
    # The length is asked twice, since a rival may finish its write and remove its log in between.
    return bool(path.stat().st_size % page and not has_log(path) and path.stat().st_size % page)


def format_of(db: Database, path: Path) -> int:
    """The format version, 0 for an empty database."""
    ((application, version, objects),) = _when_unlocked(
        db,
        "select *, (select count(*) from sqlite_master)"
        " from pragma_application_id, pragma_user_version",
        _READ_WAIT_SECONDS,
    )
    if application == version == objects == 0 and path.stat().st_size != 1:
        return 0
    if application != APPLICATION_ID:
        raise InputError(f"{path} is not a vuza catalogue. Name another file.")
    if version > FORMAT:
        raise InputError(
            f"{path} has format {version}, from a newer vuza; this one reads up to {FORMAT}. "
            "Upgrade vuza to open it."
        )
    return int(version)


def prepare_for_writing(db: Database) -> None:
    """Bring a catalogue to the present format, in one transaction, and start its log."""
    path = path_of(db)
    conn = cast(Connection, db.conn)
    conn.written = conn.written or (path, identity(path))
    version = format_of(db, path)
    if 0 < version < FORMAT:  # before the log is started, so that a refusal changes nothing
        _migrate_older(db, path)
    _when_unlocked(db, "pragma journal_mode = wal", LOCK_WAIT_SECONDS)
    db.execute("pragma synchronous = normal")
    db.execute("pragma cache_size = -300000")
    if version == 0:
        with transaction(db):
            migrate(db)
    db.execute("pragma foreign_keys = on")  # last: a user's foreign key could bar a migration


def _migrate_older(db: Database, path: Path) -> None:
    try:
        with transaction(db):
            migrate(db)
    except sqlite3.DatabaseError as error:
        if not isinstance(error, sqlite3.IntegrityError) and _code(error) != sqlite3.SQLITE_ERROR:
            raise
        raise InputError(
            f"Cannot bring {path} to format {FORMAT}: {error}. The file is unchanged. If the "
            "cause is a table, column, view or trigger of your own, rename or change it, and try "
            "again. If not, run `vuza verify`."
        ) from error


@dataclass
class _Waiting:
    """The stop that ends a wait for a lock, and how much longer such waits may last after it."""

    stop: Stop
    spare_seconds: float = _LAST_CHANCE_SECONDS


_waiting: ContextVar[_Waiting | None] = ContextVar("waiting", default=None)


@contextmanager
def locks_obeying(stop: Stop) -> Iterator[None]:
    """In this block, a wait for a lock raises `Stopped` soon after `stop` is due."""
    token = _waiting.set(_Waiting(stop))
    try:
        yield
    finally:
        _waiting.reset(token)


def _when_unlocked(db: Database, sql: str, seconds: float) -> list[Any]:
    """Run a statement that needs a lock. Waiting here, not in SQLite, lets signals and stops in."""
    deadline, waiting = time.monotonic() + seconds, _waiting.get()
    db.conn.execute("pragma busy_timeout = 0")
    try:
        while True:
            began = time.monotonic()
            try:
                return db.conn.execute(sql).fetchall()
            except sqlite3.OperationalError as error:
                if _code(error) != sqlite3.SQLITE_BUSY or began > deadline:
                    raise
            time.sleep(0.005)
            if waiting and waiting.stop.expired():
                waiting.spare_seconds -= time.monotonic() - began
                if waiting.spare_seconds < 0:
                    raise Stopped(
                        f"Stopped ({waiting.stop.reason}) while another program was holding "
                        "the catalogue. What was committed is kept."
                    )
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
    _check_in_place(db)
    _when_unlocked(db, "begin immediate", LOCK_WAIT_SECONDS)
    try:
        yield
        db.commit()
    except BaseException:
        db.rollback()
        raise
    if time.monotonic() - getattr(db.conn, "folded", inf) > FOLD_SECONDS:
        fold_log(db)


def _check_in_place(db: Database) -> None:
    """SQLite would go on writing to a file that no longer has its name."""
    path, own = getattr(db.conn, "written", None) or (None, None)
    if path and identity(path) != own:
        raise Fault(
            f"{path} was moved, deleted or replaced while vuza was writing to it. "
            "Run the command again, on the file that you want."
        )


def fold_log(db: Database, seconds: float = 0) -> bool:
    """Move all that is committed into the file, and empty the log. It waits so long for readers.

    A failure loses nothing, so it is only returned. The next commit meets and reports its cause.
    """
    conn = cast(Connection, db.conn)
    conn.folded = time.monotonic()
    conn.execute("pragma busy_timeout = 50")
    try:
        while True:
            busy, frames, folded = conn.execute("pragma wal_checkpoint(truncate)").fetchone()
            is_whole = not busy or frames == folded >= 0
            if is_whole or time.monotonic() >= conn.folded + seconds:
                return bool(is_whole)
            time.sleep(0.05)
    except sqlite3.OperationalError:
        return False
    finally:
        conn.execute("pragma busy_timeout = 5000")


def close_writer(db: Database) -> None:
    """Close a connection that may have written, and leave the whole catalogue in its file."""
    with closing(db):
        written = cast(Connection, db.conn).written
        if not written or fold_log(db, LAST_FOLD_SECONDS):
            return
    if has_log(written[0]):
        warnings.warn(
            f"The latest work is still in {written[0]}-wal, as another program is reading the "
            "catalogue or the disk is full. Keep the two files together until that has passed "
            "and `vuza status` has run.",
            RuntimeWarning,
            stacklevel=1,
        )


@contextmanager
def plain_errors(path: Path) -> Iterator[None]:
    """Turn the failures of SQLite and of the file system into errors that name a remedy."""
    try:
        yield
    except sqlite3.DatabaseError as error:
        raise _explain(path, error) from error
    except PermissionError as error:
        raise Fault(f"Cannot open {path}: {error.strerror}. Check its permissions.") from error


def _code(error: sqlite3.DatabaseError) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def is_corruption(error: sqlite3.DatabaseError) -> bool:
    return _code(error) == sqlite3.SQLITE_CORRUPT


def _damaged(path: Path) -> Fault:
    return Fault(
        f"{path} is damaged or truncated. Copy it again, restore a backup, or save what can be "
        "read by taking it into a new catalogue with `vuza merge`."
    )


def _read_only(path: Path) -> Fault:
    return Fault(
        f"{path} or its folder is read-only or not open to you. "
        "Change the permissions, or work on a copy with `path`."
    )


def _explain(path: Path, error: sqlite3.DatabaseError) -> VuzaError:
    match _code(error):
        case sqlite3.SQLITE_NOTADB:
            return InputError(f"{path} is not an SQLite file. Name a catalogue instead.")
        case sqlite3.SQLITE_CORRUPT:
            return _damaged(path)
        case sqlite3.SQLITE_FULL | sqlite3.SQLITE_IOERR:
            return Fault(
                f"Cannot write to {path}: the disk is full or failing ({error}). "
                "What was committed is safe. Free some space, then run the command again."
            )
        case sqlite3.SQLITE_READONLY | sqlite3.SQLITE_CANTOPEN | sqlite3.SQLITE_PERM:
            return _read_only(path)
        case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED:
            return Fault(f"Another program is holding {path}. Close it, then try again.")
    return Fault(
        f"SQLite failed on {path}: {error}. Run `vuza verify`. "
        "If that finds nothing wrong, this is a bug: please report it."
    )
