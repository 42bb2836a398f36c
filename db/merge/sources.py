"""Reading one state of another catalogue, which may be in use, without changing it.

A damaged one gives all that can be read. Its tables are read by rowid, round the bad pages. Then
its bytes are searched for the rhythms that SQLite can no longer reach, which their labels prove.
"""

import json
import re
import shutil
import sqlite3
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, field
from itertools import chain
from mmap import ACCESS_READ, mmap
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from sqlite_utils import Database

from ...catalogue.errors import InputError, VuzaError
from ...catalogue.rhythm import Rhythm
from ...catalogue.rhythm.affine import Classes, class_of
from ...catalogue.runtime.stop import Stop
from ..connection import (
    ends_inside_a_page,
    format_of,
    is_corruption,
    open_unlocked,
    open_uri,
    plain_errors,
)
from ..files import Watch, fingerprint, is_frozen, side_file
from ..verify.findings import FamilyKey
from ..verify.rows import BATCH_PULSES, UncheckedRow, faults_of, key_of, key_of_onsets, shown
from ..verify.structure import snapshot

_MOST_MISSES = 30_000
"""Rowids to try in a row before a table is given up. The steps grow, and span half a million."""
_ROW = re.compile(rb"(([0-9]{1,6})\.[0-9]{1,6}\.[0-9a-f]{20})(.{1,6}?)(\[0[0-9,]*+\])", re.DOTALL)
"""How SQLite lays out a row of `rhythms`: the label, then n and the size, then the onsets."""


@dataclass
class Source:
    """An open source. What is wrong with it goes to `problems`, and is left behind."""

    path: Path
    db: Database
    problems: list[str] = field(default_factory=list)
    is_damaged: bool = False
    _strays: list[tuple[Any, Any, Any]] = field(default_factory=list)
    """The label, period and onsets of the rows whose family was lost to damage."""

    def complain(self, problem: str) -> None:
        self.problems.append(f"{self.path}: {problem}")

    def table(self, name: str, columns: Sequence[str]) -> list[dict[str, Any]]:
        return [dict(zip(columns, row, strict=True)) for row in self._rows(name, columns)]

    def _rows(self, name: str, columns: Sequence[str]) -> Iterator[list[Any]]:
        select = f"select rowid, {', '.join(columns)} from {name} where rowid"
        start, misses, has_complained = -(2**63), 0, False
        while misses < _MOST_MISSES:
            try:
                for rowid, *row in self.db.conn.execute(f"{select} >= ?", (start,)):
                    start, misses = max(start, rowid + 1), 0
                    yield row
                return
            except sqlite3.DatabaseError as error:
                is_corrupt = is_corruption(error)
                if not has_complained:
                    self.complain(f"Cannot read all of the table {name} ({error}).")
                self.is_damaged, has_complained = self.is_damaged or is_corrupt, True
                if not is_corrupt:
                    return
            # Python reads a row ahead, and so loses the last one before a bad page.
            start = max(start, 1)
            with suppress(sqlite3.DatabaseError):
                for _, *row in self.db.conn.execute(f"{select} = ?", (start,)).fetchall():
                    yield row
            start, misses = start + 1 + misses // 1000, misses + 1

    def rhythms_at_most(self) -> int | None:
        with suppress(sqlite3.DatabaseError):
            return self.db.execute("select max(rowid) from rhythms").fetchone()[0] or None
        return None

    def family_keys(self) -> dict[int, FamilyKey]:
        rows = self.table("families", ("id", "n", "size", "R"))
        return {row["id"]: key for row in rows if (key := key_of(row["n"], row["size"], row["R"]))}

    def good_rows(
        self, keys: dict[int, FamilyKey], stop: Stop
    ) -> Iterator[tuple[FamilyKey, list[UncheckedRow]]]:
        """The rhythms that pass every check, in batches."""
        batch: dict[FamilyKey, list[UncheckedRow]] = defaultdict(list)
        pulses = 0
        for family_id, *values in self._rows("rhythms", ("family_id", *UncheckedRow._fields)):
            row = UncheckedRow(*values)
            if key := keys.get(family_id):
                batch[key].append(row)
                pulses += key.n
            elif self.is_damaged:
                self._strays.append((row.label, row.n, row.onsets))
            else:
                self.complain(f"Rhythm {shown(row.label)}: its family is missing or impossible.")
            if pulses > BATCH_PULSES:
                yield from self._checked(batch, stop)
                batch, pulses = defaultdict(list), 0
        yield from self._checked(batch, stop)

    def _checked(
        self, batch: dict[FamilyKey, list[UncheckedRow]], stop: Stop
    ) -> Iterator[tuple[FamilyKey, list[UncheckedRow]]]:
        for key, rows in batch.items():
            faults = faults_of(key, rows, stop)
            for row in rows:
                if row.id in faults:
                    self.complain(f"Rhythm {shown(row.label)}: {faults[row.id]}.")
            yield key, [row for row in rows if row.id not in faults]

    def salvage(self, is_known: Callable[[str], bool], stop: Stop) -> Iterator[Classes]:
        """The other rhythms of a damaged file. All but their onsets is derived again."""
        for label, n, onsets in chain(self._strays, self._in_bytes()) if self.is_damaged else ():
            stop.check()
            if isinstance(label, str) and not is_known(label) and key_of_onsets(n, onsets):
                with suppress(InputError):
                    found = class_of(Rhythm(n, json.loads(onsets)), stop)
                    if found.rows[0][0] == label:
                        yield found

    def _in_bytes(self) -> Iterator[tuple[str, int, str]]:
        """The rows that lie whole in one page. The hash leaves out n, so its column must agree."""
        with self.path.open("rb") as file, mmap(file.fileno(), 0, access=ACCESS_READ) as content:
            start = 0
            while found := _ROW.search(content, start):
                label, n, numbers, onsets = found.groups()
                start = found.end()
                if any(int.from_bytes(numbers[:k]) == int(n) for k in (1, 2, 3)):
                    yield label.decode(), int(n), onsets.decode()


def check_sources(paths: Iterable[Path]) -> None:
    for path in paths:
        read_source(path, lambda source: None, Stop())


def read_source(path: Path, take: Callable[[Source], None], stop: Stop) -> list[str]:
    """Call `take` on one state of a catalogue, and return what was wrong with that.

    Where SQLite's locks cannot hold that state still, a run may start or end meanwhile. Then the
    source only seemed to be damaged, and `take` is called again.
    """
    if not path.is_file():
        raise InputError(f"There is no catalogue at {path}. Name the catalogue files to take in.")
    while True:
        before = fingerprint(path)
        with ExitStack() as stack:
            try:
                source, locked = _open_source(path, stack)
            except (VuzaError, FileNotFoundError):
                stack.close()
                if fingerprint(path) == before:
                    raise
            else:
                take(source)
                if locked or fingerprint(path) == before:
                    return source.problems
        stop.check()


def _open_source(path: Path, stack: ExitStack) -> tuple[Source, bool]:
    """The source, and whether it is read under SQLite's locks."""
    logs = [suffix for suffix in ("-wal", "-journal") if side_file(path, suffix).exists()]
    with plain_errors(path):
        if not logs:  # only a connection that may write removes the empty log that it starts
            locked = not is_frozen(path)
            db = open_uri(path, "mode=rw") if locked else open_unlocked(Watch(path))
        elif locked := side_file(path, "-shm").exists():
            db = open_uri(path, "mode=ro&readonly_shm=1")
        else:  # a log without its index must be recovered, which SQLite does only by writing
            copy = Path(stack.enter_context(TemporaryDirectory())) / "source.db"
            for suffix in ("", *logs):
                shutil.copyfile(side_file(path, suffix), side_file(copy, suffix))
            db = open_uri(copy, "mode=rw")
        stack.enter_context(closing(db))
        db.execute("pragma query_only = on")
        source = Source(path, db)
        try:
            format_of(db, path)
        except sqlite3.DatabaseError as error:
            if not is_corruption(error):
                raise
            source.is_damaged = True
            db.execute("pragma writable_schema = on")  # SQLite then reads a file that ends early
        stack.enter_context(snapshot(db))
        if not format_of(db, path):
            raise InputError(f"{path} is empty. Name the catalogue files to take in.")
        if source.is_damaged or ends_inside_a_page(db, path):
            source.is_damaged = True
            source.complain("The file is damaged or truncated. What can be read of it is taken.")
    return source, locked
