"""Opening the catalogue for the length of a command."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sqlite_utils import Database

    from ..db.connection import Mode


@contextmanager
def opened(path: Path, mode: "Mode") -> "Iterator[Database]":
    """The catalogue, with the failures of SQLite in plain words."""
    from ..db.connection import connect, plain_errors

    with plain_errors(path), closing(connect(path, mode)) as db:
        yield db
