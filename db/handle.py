"""A catalogue file behind a `Catalogue`: opened when, and as far as, each job needs it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from sqlite_utils import Database

from ..catalogue.errors import InputError
from ..catalogue.runtime.stop import Stop
from .connection import (
    Mode,
    close_writer,
    connect,
    fold_log,
    locks_obeying,
    plain_errors,
    prepare_for_writing,
)
from .files import check_unchanged, unchanged

T = TypeVar("T")


class Handle:
    """The connections to one file. An older file is migrated by the first job that writes."""

    def __init__(self, path: Path, read_only: bool, lazy: bool) -> None:
        self.path, self._read_only = path, read_only
        self._reader: Database | None = None
        self._writer: Database | None = None
        self._closed = False
        if not lazy and read_only:
            self._reader = connect(path, "read")
        elif not lazy:
            self._writer = connect(path, "create", migrating=False)

    def close(self) -> None:
        """Close the file. The writer goes last, so that it folds the log into the file."""
        reader, writer = self._reader, self._writer
        self._reader, self._writer, self._closed = None, None, True
        if reader is not None:
            reader.close()
        if writer is not None:
            close_writer(writer)

    @contextmanager
    def opened(
        self, mode: Mode = "read", stop: Stop | None = None, migrating: bool = True
    ) -> Iterator[Database]:
        """A connection, with SQLite's failures in plain words, and its waits ended by `stop`."""
        self._check_open()
        if mode != "read" and self._read_only:
            raise InputError(f"{self.path} is open for reading. Leave out `read_only`.")
        with plain_errors(self.path), locks_obeying(stop or Stop()):
            if mode != "read":
                self._writer = self._writer or connect(self.path, mode, migrating=False)
                if migrating:
                    prepare_for_writing(self._writer)
            elif self._writer is None and self._reader is None:
                self._reader = connect(self.path, "read")
            db = self._writer or self._reader
            assert db is not None
            try:
                with unchanged(db.conn):
                    yield db
            finally:
                if mode != "read":
                    fold_log(db)  # a program may keep the catalogue open long after the job

    def stream(self, found: Iterator[T]) -> Iterator[T]:
        """Rows as they are read, with the errors of `opened`."""
        self._check_open()
        conn = self._reader.conn if self._reader and not self._writer else None
        with plain_errors(self.path), unchanged(conn):
            for each in found:
                check_unchanged(conn)  # for each row, since the caller may stop at any
                yield each
                self._check_open()

    def _check_open(self) -> None:
        if self._closed:
            raise InputError(f"{self.path} is closed. Use a catalogue inside its `with` block.")
