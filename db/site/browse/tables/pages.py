"""What the templates of Datasette's pages are given: the masthead, and the reader's links."""

import re
from typing import Any
from urllib.parse import urlencode

from datasette import Request, Response
from datasette.utils import tilde_encode

from .....catalogue.render.formats import LIST_FORMATS
from ...response import rendered
from ..catalogues import Datasette, is_atlas, links_of, shown_catalogue
from .descriptions import FIRST_QUERY, describe_atlas, describe_catalogue
from .files import MOST_IN_A_LANGUAGE, sides_in
from .filters import NO_VALUE, OPERATORS
from .routing import LANGUAGES, SORTABLE_ROWS, Arguments, Asked

_OF_A_PAGE = ("_next", "_size", "_labels")


def template_variables(
    datasette: Datasette, request: Any, database: str, columns: list[str] | None
) -> dict[str, Any]:
    """`vuza`, and in place of some of Datasette's variables, those of the address as asked for."""
    asked: Asked = request.scope["vuza"]
    served, of_atlas = datasette.get_database(database), is_atlas(datasette, database)
    links = links_of(datasette, shown_catalogue(datasette) if of_atlas else served)
    path = "/" + "/".join(tilde_encode(part) for part in (served.route, asked.table) if part)
    arguments = [each.argument for each in asked.filters] + asked.arguments

    def address(extension: str = "", without: tuple[str, ...] = (), **more: str) -> str:
        kept: Arguments = [pair for pair in arguments if pair[0] not in (*without, *more)]
        query = urlencode([*kept, *more.items()])
        return str(datasette.urls.path(path + extension + (f"?{query}" if query else "")))

    files = {"JSON": address(".json", _OF_A_PAGE, _stream="on")}
    if sides_in(columns or ()):
        files |= {LIST_FORMATS[end].name: address(f".{end}", _OF_A_PAGE) for end in LANGUAGES}
    tables = (describe_atlas() if of_atlas else describe_catalogue())["tables"]
    ours = {
        "links": links,
        "masthead": rendered(links, "masthead.html"),
        "asked": asked,
        "address": address,
        "is_atlas": of_atlas,
        "tables": {name: table for name, table in tables.items() if not table.get("hidden")},
        "columns_of": served.table_columns,
        "first_query": FIRST_QUERY["atlas" if of_atlas else "catalogue"],
        "operators": OPERATORS,
        "no_value": NO_VALUE,
        "sortable_rows": SORTABLE_ROWS,
        "most_in_a_language": MOST_IN_A_LANGUAGE,
    }
    variables: dict[str, Any] = {"vuza": ours}
    if "pks" in request.url_vars:
        return variables
    variables |= {"renderers": files, "url_csv": address(".csv", _OF_A_PAGE)}
    if "table" in request.url_vars:
        as_asked = {"raw_path": path.encode(), "query_string": urlencode(arguments).encode()}
        variables |= {"request": Request(request.scope | as_asked, request.receive)}
        variables |= {"table": asked.table}
    if asked.count is not None:
        variables |= {"filtered_table_rows_count": asked.count}
    return variables


async def editor_page(datasette: Datasette, request: Any, error: str) -> Any:
    """A reader's query that Datasette has refused or stopped, back in the editor."""
    sql = request.args["sql"]
    context = {
        "database": request.scope["vuza"].database,
        "query": {"sql": sql},
        "error": error,
        "query_error": error,
        "editable": True,
        "allow_execute_sql": True,
        "metadata": {},
        "database_color": lambda name: "",
        "named_parameter_values": {
            name: request.args[name] for name in re.findall(r":(\w+)", sql) if name in request.args
        },
    }
    return Response.html(await datasette.render_template("query.html", context, request), 400)
