"""A catalogue as files on a disk: its address, its log, and whether it has changed."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePath
from typing import Any
from urllib.parse import quote

from ..catalogue.errors import Fault


def file_uri(path: PurePath, query: str) -> str:
    """The address that SQLite opens an absolute path by.

    `Path.as_uri` makes the server of a UNC path the host of the address, which SQLite refuses.
    """
    text = quote(os.fsencode(path.as_posix()), safe="/:")
    return f"file://{'' if text.startswith('/') else '/'}{text}?{query}"


def side_file(path: Path, suffix: str) -> Path:
    """Where SQLite keeps the log (-wal, -journal) of a file, or the log's index (-shm)."""
    return Path(f"{path.resolve()}{suffix}")


def has_log(path: Path) -> bool:
    """Whether the file cannot be read rightly without a log that lies beside it."""
    for suffix in ("-wal", "-journal"):
        with suppress(FileNotFoundError):
            if side_file(path, suffix).stat().st_size:
                return True
    return False


def discard_stray_log(path: Path) -> None:
    """Remove the log of a catalogue that was deleted. A program may still have the two open.

    SQLite would share that log with a new file. A rival's log comes only after its file does.
    """
    for side in (side_file(path, "-wal"), side_file(path, "-shm")):
        if side.exists() and not path.exists():
            side.unlink(missing_ok=True)


def identity(path: Path) -> object:
    """What tells a file from another that has taken its name. None if there is none."""
    with suppress(FileNotFoundError):
        state = path.stat()
        return state.st_dev, state.st_ino
    return None


def is_writable(path: Path) -> bool:
    """Whether we may write the file, and start a log beside it."""
    real = path.resolve()
    # In this order, since a rival may create the file between the two questions.
    return os.access(real.parent, os.W_OK) and (not real.exists() or os.access(real, os.W_OK))


def is_frozen(path: Path) -> bool:
    """Whether the file must be read as immutable: it has no log, and we may not start one."""
    return not (is_writable(path) or side_file(path, "-wal").exists() or has_log(path))


def stamp(path: Path) -> tuple[int, ...] | None:
    """A value that differs once the file itself is written to or replaced. None if it is gone."""
    try:
        state = path.stat()
    except FileNotFoundError:
        return None
    return state.st_ino, state.st_mtime_ns, state.st_size


def fingerprint(path: Path) -> object:
    """A value that differs once a run has started on a file or has ended, or the file is gone."""
    return (now := stamp(path)) and (*now, side_file(path, "-wal").exists())


class Changed(Fault):
    """A file changed while it was read without locks, so its rows may have come out wrong."""


class Watch:
    """A file as it is now. Make one before deciding to open the file with `immutable=1`.

    SQLite then takes no locks, and gives wrong rows once someone who may write to the file does.
    So such a connection keeps its `watch`, and is only ever read inside `unchanged`.
    """

    def __init__(self, path: Path) -> None:
        self.path, self.seen = path, fingerprint(path)


class Connection(sqlite3.Connection):
    watch: Watch | None = None
    written: tuple[Path, object] | None = None
    """The path and the `identity` of the file, once the connection is prepared for writing."""
    folded = 0.0
    """When its log was last folded into the file."""


def is_stale(conn: Any) -> bool:
    """Whether a connection takes its file to be immutable, and the file has changed."""
    watch: Watch | None = getattr(conn, "watch", None)
    return watch is not None and watch.seen != fingerprint(watch.path)


def check_unchanged(conn: Any) -> None:
    if is_stale(conn):
        raise Changed(f"{conn.watch.path} changed while it was open read-only. Open it again.")


@contextmanager
def unchanged(conn: Any) -> Iterator[None]:
    """Raise `Changed` in place of any result or error of the block, if the connection is stale."""
    try:
        yield
    except Exception:
        check_unchanged(conn)
        raise
    check_unchanged(conn)
