"""Datasette's permissions on the tables, extended to all that the plugin makes of them."""

import re
from typing import Any

from datasette import Forbidden
from sqlite_utils import Database

from ..saved_queries import SAVED_QUERIES
from .catalogues import Datasette
from .tables.descriptions import TABLE_OF, VIEW_OF

TABLES = ("rhythms", "families", "searches", "censuses", "runs", "canons")
"""The public tables."""
_GOES_WITH = {
    "canons": ("rhythms", "families"),
    **{view: (table,) for table, view in VIEW_OF.items()},
    VIEW_OF["rhythms"]: ("rhythms", "families"),
    "family_pairs": ("families",),
    "partners": ("families",),
    "search_checksums": ("searches",),
    **{f"census_{name}": ("censuses",) for name in ("blocks", "profiles", "cases", "counts")},
}
"""The views and the private tables, and the public tables whose rows they give away."""


async def closed_tables(datasette: Datasette, actor: Any, database: str) -> frozenset[str]:
    closed = set()
    for table in TABLES:
        rules = [("view-table", (database, table)), ("view-database", database), "view-instance"]
        try:
            await datasette.ensure_permissions(actor, rules)
        except Forbidden:
            closed.add(table)
    return frozenset(closed)


async def derived_permission(
    datasette: Datasette, actor: Any, action: str, database: str, name: str
) -> bool | None:
    """False for a view, a private table or a saved query that goes with a table that is closed.

    The view of a table's page is also open where a rule opens the table in a closed catalogue.
    """
    if action == "view-query" and name in SAVED_QUERIES:
        sql = SAVED_QUERIES[name]["sql"]
        read = tuple(table for table in TABLES if re.search(rf"(from|join) {table}\b", sql))
    elif name in (_GOES_WITH if action == "view-table" else TABLE_OF):
        read = _GOES_WITH[name]
    else:
        return None
    rules = [
        await datasette.permission_allowed(actor, "view-table", (database, table), None)
        for table in read
    ]
    if False in rules:
        return False
    return True if name in TABLE_OF and all(rules) else None


def hide_tables(db: Database, closed: frozenset[str]) -> None:
    """Make tables read as empty on this connection, so that no page can let a row of them out."""
    for table in closed:
        db.execute("pragma query_only = off")
        db.execute(f"create temp view {table} as select * from main.{table} where 0")
        db.execute("pragma query_only = on")
