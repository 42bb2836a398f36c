"""Checking the file itself: SQLite's integrity, the schema, and rows that refer to nothing."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import NamedTuple

from sqlite_utils import Database

from ...catalogue.runtime.stop import Stop
from ..connection import empty_catalogue, is_corruption
from ..records.runs import is_readable_run
from ..schema import FORMAT, subgroup_index_repairs


class Repair(NamedTuple):
    problem: str
    statements: list[str]


@contextmanager
def snapshot(db: Database) -> Iterator[None]:
    """Read one state of the catalogue while others write. Broken text reads as wrong text."""
    db.conn.text_factory = lambda octets: octets.decode(errors="replace")
    db.conn.execute("begin")
    try:
        yield
    finally:
        db.conn.rollback()
        db.conn.text_factory = str


def damage(db: Database, stop: Stop) -> list[str]:
    """What no repair can mend: broken pages, and lost tables or columns."""
    with closing(_model(db)) as model:
        lost = [
            f"The table {table} or one of its columns is missing."
            for table in model.table_names()
            if not _columns(model, table) <= _columns(db, table)
        ]
    db.conn.set_progress_handler(stop.due, 100_000)
    try:
        lines = [line for (line,) in db.conn.execute("pragma integrity_check") if line != "ok"]
    except sqlite3.DatabaseError as error:
        stop.check()
        if not is_corruption(error):
            raise
        lines = [str(error)]
    finally:
        db.conn.set_progress_handler(None, 0)
    return lost + [f"SQLite's integrity check: {' '.join(line.split()):.200}." for line in lines]


def altered_objects(db: Database) -> list[Repair]:
    """The views, triggers and indexes that are not those of the format. Extra ones are welcome."""
    query = "select type, name, sql from sqlite_master where type != 'table' and sql is not null"
    stored = {name: sql.split() for _, name, sql in db.execute(query)}
    with closing(_model(db)) as model:
        return [
            Repair(
                f"The {kind} {name} is missing or altered.", [f"drop {kind} if exists {name}", sql]
            )
            for kind, name, sql in model.execute(query)
            if stored.get(name) != sql.split()
        ]


def dangling_rows(db: Database) -> list[Repair]:
    """Rows that refer to one that is gone. A search that lost its family is checked later."""
    with closing(_model(db)) as model:
        keys = [
            (key.table, key.column, key.other_table, key.other_column, not column.notnull)
            for table in model.tables
            for key in table.foreign_keys
            for column in table.columns
            if column.name == key.column and table.name != "searches"
        ]
    repairs = []
    for table, column, parent, target, optional in keys:
        lost = f"{column} is not null and {column} not in (select {target} from {parent})"
        (count,) = db.execute(f"select count(*) from {table} where {lost}").fetchone()
        if count:
            remedy = f"update {table} set {column} = null" if optional else f"delete from {table}"
            problem = f"Rows of {table} whose {column} is not in {parent}: {count:,}."
            repairs.append(Repair(problem, [f"{remedy} where {lost}"]))
    return repairs


def wrong_subgroup_indexes(db: Database) -> list[Repair]:
    """An older vuza that was at work during the migration stores rows without one."""
    remedies = subgroup_index_repairs(db) if _version(db) >= 3 else []
    return [Repair("Some rhythms have a wrong subgroup index.", remedies)] if remedies else []


def unreadable_runs(db: Database) -> list[Repair]:
    """Runs whose record is malformed. What a well-formed one says cannot be derived again."""
    return [
        Repair(
            f"The record of run {run['id']} cannot be read.",
            [
                f"update rhythms set run_id = null where run_id = {run['id']}",
                f"delete from runs where id = {run['id']}",
            ],
        )
        for run in db.table("runs").rows
        if not is_readable_run(run)
    ]


def _model(db: Database) -> Database:
    """An empty catalogue of the same format."""
    return empty_catalogue(min(max(_version(db), 1), FORMAT))


def _version(db: Database) -> int:
    return int(db.execute("pragma user_version").fetchone()[0])


def _columns(db: Database, table: str) -> set[str]:
    return {name for (name,) in db.execute("select name from pragma_table_info(?)", [table])}
