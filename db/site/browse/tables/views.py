"""The view that the page of each public table reads, as a connection of the site has it.

Datasette pages a table by a cursor, which it binds as text and which can skip rows that tie. It
pages a view by counting rows, which is right for every column.

The file has these views too, but plain SQLite can neither order the digits of a count nor tell
whether a status still holds. So each connection defines them again, and older formats gain them.
"""

from collections.abc import Callable, Mapping
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

from sqlite_utils import Database
from sqlite_utils.db import NotFoundError, quote_identifier

from ....connection import connect
from ....records.censuses import load_census
from ....records.runs import true_outcome
from ....records.searches import load_search
from ....schema import CANONS, subgroup_index
from .descriptions import COUNTS, VIEW_OF

_TRUE = {
    "searches": {"status": "iif(status = 'incomplete', status, search_status(id))"},
    "censuses": {"status": "iif(status = 'incomplete', status, census_status(n))"},
    "runs": {"outcome": "run_outcome(outcome, process, updated)"},
}
"""These columns record how a run ended, and rows may have been lost since, or the run killed."""
_OF_RHYTHMS = ("id", "label", "n", "size", "onsets", "translation_classes", "family_id", "run_id")
_INDEX = "cast(iif({0}.onsets like '[0,1,%', 1, subgroup_index({0}.n, {0}.onsets)) as integer)"
"""The subgroup index in a format that does not store it."""
BY_FAMILY = {
    "rhythms": (
        {"family_id", "n", "size", "R", "S", "t2"},
        "select id as family_id, n, size, R, S, t2, affine_classes as weight from families",
    ),
    "canons": (
        {"n", "R_A", "R_B", "t2_a", "t2_b", "is_vuza"},
        "select a.n, a.R as R_A, b.R as R_B, a.t2 as t2_a, b.t2 as t2_b,"
        " a.aperiodic and b.aperiodic and a.n > 1 as is_vuza,"
        " a.affine_classes * b.affine_classes as weight from family_pairs"
        " join families a on a.id = family_a join families b on b.id = family_b",
    ),
}
"""The columns of a large table that its families decide, and a query in which each row stands for
`weight` rows of the table. It counts them without reading them."""


def add_collation(conn: Any) -> None:
    """Order digits as numbers. The `sqlite3` shell has a collation of this name that does too."""

    def compare(x: str, y: str) -> int:
        return len(x) - len(y) or (x > y) - (x < y)

    conn.create_collation("uint", compare)


def add_views(conn: Any, path: Path) -> None:
    conn.create_function("subgroup_index", 2, subgroup_index, deterministic=True)
    conn.create_function("census_status", 1, partial(_status, path, load_census))
    conn.create_function("search_status", 1, partial(_status, path, load_search))
    conn.create_function("run_outcome", 3, true_outcome)
    (query_only,) = conn.execute("pragma query_only").fetchone()
    conn.execute("pragma query_only = off")  # which bars even what lasts only for the connection
    for name, select in _views(conn).items():
        conn.execute(f"create temp view {name} as {select}")
    conn.execute(f"pragma query_only = {query_only}")


def _views(conn: Any) -> dict[str, str]:
    views = {view: _select(conn, table) for table, view in VIEW_OF.items() if table != "rhythms"}
    index, own = "r.subgroup_index", [*_OF_RHYTHMS, "subgroup_index"]
    if conn.execute("pragma user_version").fetchone()[0] < 3:
        index, own = _INDEX.format("r"), [*_OF_RHYTHMS]
        views["canons"] = CANONS.format(_INDEX.format("a"), _INDEX.format("b"))
    columns = [f"f.{name}" if name in ("n", "size") else f"r.{name}" for name in _OF_RHYTHMS]
    columns += ["f.R", "f.S", "f.t2", f"{index} as subgroup_index"]
    columns += [
        f"r.{quote_identifier(name)}" for name in _columns(conn, "rhythms") if name not in own
    ]
    join = "families f cross join rhythms r on r.family_id = f.id"
    return views | {VIEW_OF["rhythms"]: f"select {', '.join(columns)} from {join}"}


def _select(conn: Any, table: str) -> str:
    """A table's columns, a user's own too, with true statuses and with counts that sort."""
    changed: Mapping[str, str] = {
        **{name: f"cast({value} as text)" for name, value in _TRUE.get(table, {}).items()},
        **{name: f"{name} collate uint" for name in COUNTS.get(table, ())},
    }
    columns = [
        f"{changed[name]} as {name}" if name in changed else quote_identifier(name)
        for name in _columns(conn, table)
    ]
    return f"select {', '.join(columns) or '*'} from main.{table}"


def _columns(conn: Any, table: str) -> list[str]:
    return [row[1] for row in conn.execute(f"pragma main.table_xinfo({table})")]


def _status(path: Path, load: Callable[[Database, int], Any], key: int) -> str | None:
    """This needs no `unchanged` of its own, since the query that calls it is inside one."""
    with closing(connect(path, "read")) as db:
        db.execute("begin")
        try:
            return str(load(db, key).status)
        except NotFoundError:
            return None
