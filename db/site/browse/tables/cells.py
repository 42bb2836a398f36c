"""Cells of Datasette's tables and query results that link to the site's pages, or wrap."""

import re
from functools import lru_cache
from typing import Any

from datasette.utils import tilde_encode
from markupsafe import Markup, escape

from ....records.rhythms import stored_family
from ...links import LABEL, Links
from ..catalogues import Datasette, is_atlas, links_of, shown_catalogue

_ARRAY = re.compile(r"\[([0-9]{1,6}(,[0-9]{1,6})*)?\]")
_LABEL = re.compile(LABEL)
_LONG_COUNT = re.compile("[0-9]{25,}")
_REFERENCES = {"family_id": "families", "run_id": "runs", "search_id": "searches"}


def cell(datasette: Datasette, database: str, row: Any, column: str, value: Any) -> str | None:
    """The HTML for a cell, or None to leave it to Datasette. Any SQL may have made the row."""
    links, home = _links(datasette, database)
    if column in _REFERENCES and isinstance(value, int):
        return _link(f"{home}/{_REFERENCES[column]}/{value}", value)
    if links is None:
        return _wrapping(value)
    shown = _linked(links, row, column, value) or _wrapping(value)
    if column != next(iter(row.keys())) or not (url := _player(links, dict(row))):
        return shown
    # In the first column, since the lists of onsets push the later ones off the screen.
    return Markup('<a class="play-link" href="{}">▸ Play</a>&ensp;{}').format(url, shown or value)


async def reference(datasette: Datasette, database: str, table: str, column: str, key: Any) -> str:
    """A foreign key of another table. Datasette would write the file's name into it unescaped."""
    keys = await datasette.get_database(database).foreign_keys_for_table(table)
    other = next(each["other_table"] for each in keys if each["column"] == column)
    return _link(datasette.urls.row(database, other, tilde_encode(str(key["value"]))), key["label"])


@lru_cache(maxsize=4)
def _links(datasette: Datasette, database: str) -> tuple[Links | None, str]:
    """The site's links, if it has pages for the rows of a database, and that database's address."""
    served = shown_catalogue(datasette)
    is_shown = is_atlas(datasette, database) or served is datasette.get_database(database)
    return links_of(datasette, served) if is_shown else None, datasette.urls.database(database)


def _wrapping(value: object) -> str | None:
    """A long array that wraps between its numbers, or a long count that wraps at all."""
    if not isinstance(value, str) or len(value) <= 16:
        return None
    if _LONG_COUNT.fullmatch(value):
        return Markup("<wbr>".join(re.findall(".{1,24}", value)))
    return Markup(value.replace(",", ",<wbr>")) if _ARRAY.fullmatch(value) else None


def _player(links: Links, row: dict[str, Any]) -> str | None:
    if _is_label(row.get("label_a")) and _is_label(row.get("label_b")):
        return links.canon(row["label_a"], row["label_b"])
    place: list[Any] = [row.get(name) for name in ("n", "block", "profile")]
    return links.example(*place) if all(type(each) is int for each in place) else None


def _linked(links: Links, row: Any, column: str, value: Any) -> str | None:
    if _is_label(value):
        return _link(links.rhythm(value), value)
    if column == "n" and isinstance(value, int):
        return _link(links.period(value), value)
    return _family_link(links, dict(row), column, value) if column in ("R", "R_A", "R_B") else None


def _is_label(value: object) -> bool:
    return isinstance(value, str) and len(value) > 20 and _LABEL.fullmatch(value) is not None


def _link(url: str, text: object) -> Markup:
    return Markup(f'<a href="{escape(url)}">{escape(text)}</a>')


def _family_link(links: Links, row: dict[str, Any], column: str, R: object) -> Markup | None:
    side = column.lower().removeprefix("r")
    n, size = row.get("n"), row.get(f"size{side}")
    if _is_label(label := row.get(f"label{side}")):
        n, size = map(int, str(label).split(".")[:2])
    if not (isinstance(n, int) and isinstance(size, int) and isinstance(R, str)):
        return None
    if not _ARRAY.fullmatch(R):
        return None
    return _link(links.family(stored_family(n, size, R)), _wrapping(R) or R)
