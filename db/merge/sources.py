"""Reading another catalogue without changing a byte of it, or of its log."""

import shutil
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from sqlite_utils import Database

from ...catalogue.errors import InputError
from ...catalogue.stop import Stop
from ..connection import check_length, format_of, open_uri, plain_errors, side_file
from ..verify.rows import Kind, Row, checked_rows, kind_of, shown
from ..verify.structure import snapshot


@dataclass
class Source:
    """An open source. What is wrong with it goes to `problems`, and is left behind."""

    path: Path
    db: Database
    problems: list[str]

    def complain(self, problem: str) -> None:
        self.problems.append(f"{self.path}: {problem}")

    @contextmanager
    def reading(self, what: str) -> Iterator[None]:
        """Go on past a damaged part, so that a merge saves what can be read."""
        try:
            yield
        except sqlite3.DatabaseError as error:
            self.complain(f"Cannot read {what} ({error}).")

    def table(self, name: str, columns: Iterable[str]) -> list[dict[str, Any]]:
        """These columns of a small table."""
        with self.reading(f"the table {name}"):
            return list(self.db.query(f"select {', '.join(columns)} from {name}"))
        return []

    def kinds(self) -> dict[int, Kind]:
        """The families that are well formed, by id."""
        rows = self.table("families", ("id", "n", "size", "R"))
        return {
            row["id"]: kind for row in rows if (kind := kind_of(row["n"], row["size"], row["R"]))
        }

    def index_is_readable(self) -> bool:
        """Whether the index of families finds as many rhythms as the table holds."""
        with self.reading("the index of the rhythms"):
            (same,) = self.db.execute(
                "select (select count(id) from rhythms not indexed)"
                " = (select count(id) from rhythms indexed by rhythms_by_family)"
            ).fetchone()
            return bool(same)
        return False

    def good_rows(self, kinds: dict[int, Kind], stop: Stop) -> Iterator[tuple[Kind, list[Row]]]:
        """The rhythms that pass every check, in batches."""
        indexed = self.index_is_readable()
        for id_, kind in kinds.items():
            with self.reading(f"all the rhythms of family {id_}"):
                for good, bad in checked_rows(self.db, id_, kind, stop, indexed):
                    for row, fault in bad:
                        self.complain(f"Rhythm {shown(row.label)}: {fault}.")
                    yield kind, good
        with self.reading("the table rhythms"):
            ids = ",".join(str(int(id_)) for id_ in kinds)
            for (label,) in self.db.execute(
                f"select label from rhythms not indexed where family_id not in ({ids})"
            ):
                self.complain(f"Rhythm {shown(label)}: its family is missing or impossible.")


def check_sources(paths: Iterable[Path]) -> None:
    """Raise an error for the first path that is not a catalogue."""
    for path in paths:
        with open_source(path, []):
            pass


@contextmanager
def open_source(path: Path, problems: list[str]) -> Iterator[Source]:
    """One state of a catalogue, even while another process writes to it."""
    if not path.is_file():
        raise InputError(f"There is no catalogue at {path}. Name the catalogue files to take in.")
    with ExitStack() as stack:
        with plain_errors(path):
            db = stack.enter_context(closing(_open_untouched(path, stack)))
            stack.enter_context(snapshot(db))
            if not format_of(db, path):
                raise InputError(f"{path} is empty. Name the catalogue files to take in.")
            check_length(db, path)
        yield Source(path, db, problems)


def _open_untouched(path: Path, stack: ExitStack) -> Database:
    logs = [suffix for suffix in ("-wal", "-journal") if side_file(path, suffix).exists()]
    if not logs:  # any other way of opening it would leave a log behind
        return open_uri(path, "immutable=1")
    if side_file(path, "-shm").exists():
        return open_uri(path, "mode=ro&readonly_shm=1")
    # A log without its index must be recovered, which SQLite does only by writing.
    copy = Path(stack.enter_context(TemporaryDirectory())) / "source.db"
    for suffix in ("", *logs):
        shutil.copyfile(side_file(path, suffix), side_file(copy, suffix))
    return open_uri(copy, "mode=rw")
