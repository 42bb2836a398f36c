"""The atlas as tables, under the names of its JSON. It is put in memory when first asked for."""

from typing import Any
from uuid import uuid4

from datasette.database import Database

from .....catalogue.census.atlas import atlas
from .....catalogue.census.shipped import compact
from ....schema import to_column
from ..catalogues import ATLAS_MEMORY, Datasette, atlas_name
from .descriptions import COUNTS

_COLUMNS = {
    "periods": "n integer, rhythms, affine_rhythms, canons, affine_canons, checks text,"
    " affine_checks text, formula integer, status text, scope text, version text, evidence text,"
    " full_rank_canons integer, full_rank_check text",
    "blocks": "n integer, block integer, sizes text, S text, translation_classes text,"
    " affine_classes text, canons, affine_canons, free text",
    "profiles": "n integer, block integer, profile integer, gcds text, translation_classes,"
    " affine_classes, partners, affine_partners, A text, B text",
}


async def add_atlas(datasette: Datasette) -> None:
    if atlas_name(datasette) not in datasette.databases:
        served = Database(datasette, memory_name=f"{ATLAS_MEMORY}{uuid4().hex}")
        await served.execute_write_fn(_fill)
        if atlas_name(datasette) not in datasette.databases:
            datasette.add_database(served, name=atlas_name(datasette))


def _fill(conn: Any) -> None:
    """Each table is private and has a public view, for the reason that views.py gives."""
    periods = [entry.as_dict() for entry in atlas()]
    blocks = [
        {"n": period["n"], "block": number, **block}
        for period in periods
        for number, block in enumerate(period["blocks"], 1)
    ]
    profiles = [
        {"n": block["n"], "block": block["block"], "profile": number, **profile}
        for block in blocks
        for number, profile in enumerate(block["profiles"], 1)
    ]
    with conn:
        for table, records in zip(_COLUMNS, (periods, blocks, profiles), strict=True):
            names = [column.split()[0] for column in _COLUMNS[table].split(",")]
            shown = (
                f"{name} collate uint as {name}" if name in COUNTS[table] else name
                for name in names
            )
            conn.execute(f"create table _{table} ({_COLUMNS[table]})")
            conn.execute(f"create view {table} as select {', '.join(shown)} from _{table}")
            conn.executemany(
                f"insert into _{table} values ({', '.join('?' * len(names))})",
                ([_cell(record[name]) for name in names] for record in records),
            )


def _cell(value: object) -> object:
    if isinstance(value, list):
        return compact(value)
    return to_column(value) if isinstance(value, int) else value
