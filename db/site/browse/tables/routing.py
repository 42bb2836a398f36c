"""From the address that a reader asks for, to the one that Datasette answers rightly.

A public table's page comes from its view, a filter is checked, and a file goes to our renderer.
The hooks that Datasette then calls find what was `Asked` in the request's scope.
"""

import asyncio
import re
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qsl, unquote, urlencode

from datasette import NotFound
from datasette.utils import tilde_decode, tilde_encode

from .....catalogue.wording import listed
from ...request import BadArgument
from ...saved_queries import SAVED_QUERIES
from ..catalogues import Datasette, Served, atlas_name, catalogues
from .atlas import add_atlas
from .descriptions import KEYS, TABLE_OF, VIEW_OF, Kind, describe_atlas, describe_catalogue, kind_of
from .filters import Filter, condition, is_setting, read_filter
from .views import BY_FAMILY

Application = Callable[[Any, Any, Any], Awaitable[None]]
Arguments = list[tuple[str, str]]

RENDERER = "vuza"
"""The extension that all our files have for Datasette, which lets no plugin take over `csv`."""
REFUSAL = "/-/vuza-refusal"
"""Where a request goes if it has an `error`."""
LANGUAGES = ("sage", "g", "gp")
SORTABLE_ROWS = 200_000
"""No page makes or links to a sort of more rows than this, if it must read them all."""
_ADDRESS = re.compile(r"/([^/.]+)(?:/([^/.]+)(?:/([^/]+?))?)?(?:\.(\w+))?")
_OF_THE_FORM = re.compile(r"_filter_column(_\d+)?|_sort_by_desc")
_OF_A_QUERY = re.compile("_(shape|nl|json|stream|dl|header|size|timelimit|ttl|show_sql|hide_sql)")
_SWITCHES = ("_nosuggest", "_nocount")


@dataclass
class Asked:
    """A request for one of Datasette's pages, in the reader's terms."""

    database: str
    table: str | None
    """A table, a view or a saved query."""
    extension: str | None
    arguments: Arguments
    """All but the `filters`."""
    filters: list[Filter] = field(default_factory=list)
    conditions: list[str] = field(default_factory=list)
    """Those of the filters that Datasette cannot write. `params` are theirs."""
    params: dict[str, str] = field(default_factory=dict)
    descriptions: list[str] = field(default_factory=list)
    count: int | None = None
    """The rows that pass the filters, if Datasette need not count them."""
    error: Exception | None = None

    def get(self, key: str) -> str:
        return dict(self.arguments).get(key, "")

    @property
    def is_whole(self) -> bool:
        """Whether a file of a table is to have every row, and not one page."""
        is_paged = self.get("_size") not in ("", "max") and not self.get("_stream")
        return not (is_paged or self.get("_next"))

    @property
    def is_our_file(self) -> bool:
        is_stream = self.extension == "json" and self.get("_stream")
        return bool(is_stream) or self.extension in ("csv", *LANGUAGES)


def routed(datasette: Datasette, app: Application) -> Application:
    """Datasette's application, behind the change of address."""
    building = asyncio.Lock()

    async def routing(scope: Any, receive: Any, send: Any) -> None:
        if scope["type"] == "http" and scope["method"] in ("GET", "HEAD"):
            path = (scope.get("raw_path") or scope["path"].encode()).decode("latin-1")
            base = datasette.setting("base_url")[:-1]  # which a proxy may have left in the path
            path = re.sub(f"^{re.escape(base)}(?=/)", "", path.partition("?")[0])
            if found := _ADDRESS.fullmatch(path):
                route, table, row, extension = found.groups()
                await datasette.invoke_startup()
                if route == atlas_name(datasette):
                    async with building:
                        await add_atlas(datasette)
                if served := _served_at(datasette, tilde_decode(route)):
                    scope = await _scope(datasette, served, scope, table, row, extension)
        await app(scope, receive, send)

    return routing


async def refuse(datasette: Datasette, request: Any) -> None:
    """Raise what is wrong with a request. It may name columns, so the permissions come first."""
    if (asked := request.scope.get("vuza")) is None:
        raise NotFound(REFUSAL)
    action = "view-query" if asked.table in SAVED_QUERIES else "view-table"
    rules = [(action, (asked.database, asked.table)), ("view-database", asked.database)]
    await datasette.ensure_permissions(request.actor, [*rules, "view-instance"])
    raise asked.error


def _served_at(datasette: Datasette, route: str) -> Served | None:
    ours = [*catalogues(datasette), datasette.databases.get(atlas_name(datasette))]
    return next((served for served in ours if served and served.route == route), None)


async def _scope(
    datasette: Datasette,
    served: Served,
    scope: Any,
    table: str | None,
    row: str | None,
    extension: str | None,
) -> Any:
    arguments = parse_qsl(scope["query_string"].decode("latin-1"), keep_blank_values=True)
    table = table and tilde_decode(table)
    asked = Asked(served.name, table and TABLE_OF.get(table, table), extension, arguments)
    try:
        if asked.table in SAVED_QUERIES and served in catalogues(datasette):
            _check_parameters(asked)
        elif asked.table and not await datasette.get_canned_query(served.name, asked.table, None):
            table, row, arguments = await _of_table(served, asked, asked.table, row)
    except Exception as error:
        asked.error = error
    if asked.is_our_file:
        extension = RENDERER
    parts = tilde_encode(served.route), table and tilde_encode(table), row
    path = "/" + "/".join(filter(None, parts)) + (f".{extension}" if extension else "")
    path = REFUSAL if asked.error else path
    address = {"path": unquote(path), "raw_path": path.encode("latin-1")}
    return {**scope, **address, "query_string": urlencode(arguments).encode(), "vuza": asked}


def _check_parameters(asked: Asked) -> None:
    names = sorted(set(re.findall(r"(?<!\w):(\w+)", SAVED_QUERIES[asked.table or ""]["sql"])))
    for key, value in asked.arguments:
        if key not in names and not _OF_A_QUERY.fullmatch(key):
            takes = f"only {listed(names)}" if names else "no argument"
            raise BadArgument(f"This saved query takes {takes}. To add {key!r:.40}, edit its SQL.")
        if key == "n" and not re.fullmatch(r"\s*[0-9]+\s*|", value):
            raise BadArgument(f"n must be one period, such as 72, or empty, not {value!r:.40}.")


async def _of_table(
    served: Served, asked: Asked, table: str, row: str | None
) -> tuple[str, str | None, Arguments]:
    """The table, the row and the arguments that Datasette is to be asked for."""
    given = asked.arguments
    if not (await served.table_exists(table) or await served.get_view_definition(table)):
        return table, row, given
    if not (row or asked.extension) and any(_OF_THE_FORM.fullmatch(key) for key, _ in given):
        return table, row, given  # Datasette redirects to the address that the form means
    has_view = table in KEYS and not served.is_memory
    if row and has_view and asked.extension != "blob":
        key = tilde_decode(row)
        if (await served.execute(f"select 1 from {table} where {KEYS[table]} = ?", [key])).rows:
            row, given = None, [(KEYS[table], key), *given]
    source = VIEW_OF[table] if has_view and not row else table
    columns = await served.table_column_details(source)
    is_ours = table in (describe_atlas() if served.is_memory else describe_catalogue())["tables"]
    kinds: dict[str, Kind] = {
        each.name: kind_of(table, each.name, each.type) if is_ours else "any" for each in columns
    }
    asked.arguments = [(key, value) for key, value in given if is_setting(key)]
    asked.filters = [read_filter(*pair, kinds) for pair in given if not is_setting(pair[0])]
    if row and asked.filters:
        raise BadArgument("One row takes no filter. Leave the row out of the address.")
    await _check_settings(served, asked, table, kinds)
    if source != table and not await served.get_view_definition(source):
        return source, None, _as_query(asked)
    return source, row, await _arguments(served, asked, source, kinds)


async def _arguments(
    served: Served, asked: Asked, source: str, kinds: dict[str, Kind]
) -> Arguments:
    """Those for Datasette. The conditions that it is not to write go into `asked`."""
    conditions = [
        condition(source, each, kinds[each.column], asked.params) for each in asked.filters
    ]
    filters = []
    for each, sql in zip(asked.filters, conditions, strict=True):
        if sql and kinds[each.column] != "number":  # SQLite makes a number of Datasette's text
            asked.conditions.append(sql)
            asked.descriptions.append(str(each))
            filters.append(each.private_argument)
        else:
            filters.append(each.argument)
    switches = {"_nosuggest": "1"}  # a suggestion scans the table once for each column
    if source == VIEW_OF["rhythms"] and not (asked.get("_sort") or asked.get("_sort_desc")):
        last = await served.execute("select coalesce(max(id), 0) from rhythms")
        if last.single_value() <= SORTABLE_ROWS:  # more come family by family, with no sort
            switches |= {"_sort": "id"}
    if asked.is_our_file:
        switches |= {"_nocount": "1", "_nofacet": "1", "_labels": "off"}
        switches |= {"_size": "0"} if asked.is_whole else {}
    elif not asked.extension:  # Datasette's own links repeat the switches
        asked.arguments = [pair for pair in asked.arguments if pair[0] not in _SWITCHES]
        asked.count = await _count_by_family(served, asked, source, conditions)
        switches |= {} if asked.count is None else {"_nocount": "1"}
    kept = [pair for pair in asked.arguments if pair[0] not in switches]
    return [*filters, *kept, *switches.items()]


async def _count_by_family(
    served: Served, asked: Asked, source: str, conditions: list[str | None]
) -> int | None:
    """The number of rows of a large table, if its families decide every filter."""
    if asked.table not in BY_FAMILY or asked.get("_where") or asked.get("_through"):
        return None
    columns, summary = BY_FAMILY[asked.table]
    if not (all(conditions) and {each.column for each in asked.filters} <= columns):
        return None
    where = " and ".join(filter(None, conditions)) or "1"
    sql = f"select coalesce(sum(weight), 0) from ({summary}) as {source} where {where}"
    return int((await served.execute(sql, asked.params)).single_value())


async def _check_settings(served: Served, asked: Asked, table: str, kinds: dict[str, Kind]) -> None:
    is_search = any(key.startswith("_search") for key, _ in asked.arguments)
    if is_search and not await served.fts_table(table):
        raise BadArgument("This table has no text search. Filter one of its columns.")
    if asked.get("_stream") and asked.get("_next"):
        raise BadArgument("_stream gives every row, so leave _next out.")
    sort = asked.get("_sort") or asked.get("_sort_desc")
    if kinds.get(sort) == "count" and table.startswith("census_"):
        raise BadArgument(f"This private table cannot be sorted by {sort}. The atlas's tables can.")


def _as_query(asked: Asked) -> Arguments:
    """Plain Datasette finds no view that an older file lacks, so a saved query has its name."""
    if asked.filters or any(key.startswith(("_sort", "_where")) for key, _ in asked.arguments):
        raise BadArgument(
            "Datasette cannot filter or sort this table in a file of an older format. "
            "Use `vuza serve`, or migrate the file with any command that writes to it."
        )
    return asked.arguments
