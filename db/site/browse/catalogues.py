"""Telling the catalogues from the other databases that Datasette serves."""

from contextlib import closing
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from datasette.utils import sqlite3, tilde_encode  # pysqlite3, where that is installed

if TYPE_CHECKING:
    from ..links import Links

Datasette = Any
"""An instance of Datasette, which has no type hints."""
Served = Any
"""One of its databases."""

ATLAS_MEMORY = "vuza-atlas-"
"""How the name of the database in memory that holds the atlas begins."""

_known: WeakKeyDictionary[Served, bool] = WeakKeyDictionary()


def catalogues(datasette: Datasette) -> list[Served]:
    return [served for name, served in datasette.databases.items() if is_catalogue(datasette, name)]


def shown_catalogue(datasette: Datasette) -> Served | None:
    """The site's pages show the first catalogue only."""
    return next(iter(catalogues(datasette)), None)


def links_of(datasette: Datasette, served: Served | None) -> "Links":
    from ..links import Links

    named = (datasette.plugin_config("vuza") or {}).get("db", served.path if served else None)
    return Links(
        datasette.setting("base_url"),
        tilde_encode(served.route) if served else None,
        atlas=atlas_name(datasette),
        db=None if named == "vuza.db" else named,
    )


def is_atlas(datasette: Datasette, name: str) -> bool:
    served = datasette.databases.get(name)
    return served is not None and (served.memory_name or "").startswith(ATLAS_MEMORY)


def is_ours(datasette: Datasette, name: str) -> bool:
    return is_catalogue(datasette, name) or is_atlas(datasette, name)


def atlas_name(datasette: Datasette) -> str:
    """That of the atlas's tables, which give way to a file of the same name."""
    others = [
        served for name, served in datasette.databases.items() if not is_atlas(datasette, name)
    ]
    name, taken = "atlas", {word for served in others for word in (served.name, served.route)}
    while name in taken:
        name = f"vuza-{name}"
    return name


def has_site(datasette: Datasette) -> bool:
    """Whether to serve the site: for a catalogue, or for the atlas alone if the metadata asks."""
    return bool(catalogues(datasette) or (datasette.plugin_config("vuza") or {}).get("atlas"))


def other_databases(datasette: Datasette) -> list[Served]:
    return [
        served
        for name, served in datasette.databases.items()
        if name != "_internal" and not is_ours(datasette, name)
    ]


def is_catalogue(datasette: Datasette, name: str) -> bool:
    """Whether the database of this name is a catalogue. Each file is asked once."""
    served = datasette.databases.get(name)
    if served is None or served.is_memory:
        return False
    if served not in _known:
        _known[served] = _has_our_id(served)
    return _known[served]


def prepared_connection(datasette: Datasette, served: Served) -> Any:
    """A new connection, with the functions that plugins add to SQL."""
    from datasette.plugins import pm  # late, since it loads this plugin

    conn = served.connect()
    conn.row_factory = sqlite3.Row
    conn.text_factory = lambda octets: octets.decode(errors="replace")
    pm.hook.prepare_connection(conn=conn, database=served.name, datasette=datasette)
    return conn


def _has_our_id(served: Served) -> bool:
    from ...schema import APPLICATION_ID

    try:
        with closing(served.connect()) as conn:
            return bool(conn.execute("pragma application_id").fetchone()[0] == APPLICATION_ID)
    except sqlite3.DatabaseError:  # Datasette reports an unreadable file by itself
        return False
