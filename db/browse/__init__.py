"""The Datasette plugin: a site for a catalogue, and better table pages for it.

Datasette loads this module whatever it serves. So every hook first asks whether a catalogue is
concerned, and the site itself is imported only when one is.
"""

# Datasette has no type hints.
# mypy: allow-untyped-decorators

from collections.abc import Callable, Generator
from typing import Any

from datasette import hookimpl

from .catalogues import Datasette, catalogues, is_catalogue
from .descriptions import describe_catalogue
from .saved_queries import SAVED_QUERIES


@hookimpl
def register_routes(datasette: Datasette) -> list[tuple[str, Callable[..., Any]]]:
    """The site's pages, which show the first catalogue, and the table pages of each."""
    served = catalogues(datasette)
    if not served:
        return []
    from .routes import site_routes
    from .tables import table_routes

    return site_routes(datasette, served[0]) + table_routes(datasette, served)


@hookimpl
def get_metadata(datasette: Datasette) -> dict[str, Any]:
    """Descriptions of the tables and their columns."""
    described = {database.name: describe_catalogue() for database in catalogues(datasette)}
    return {"databases": described} if described else {}


@hookimpl
def canned_queries(datasette: Datasette, database: str) -> dict[str, dict[str, str]]:
    """The saved queries."""
    if not is_catalogue(datasette, database):
        return {}
    return {name: dict(query) for name, query in SAVED_QUERIES.items()}


@hookimpl
def extra_css_urls(datasette: Datasette, database: str | None) -> list[str]:
    """Compact facets, and long lists of onsets that wrap."""
    if database is None or not is_catalogue(datasette, database):
        return []
    from .links import Links

    return [Links(datasette, database).static("tables.css")]


@hookimpl
def filters_from_request(datasette: Datasette, request: Any, database: str, table: str) -> Any:
    """Filters by what a family decides, and by the members of an array."""
    if not is_catalogue(datasette, database):
        return None
    from .filters import extra_filters

    return extra_filters(table, request.args)


@hookimpl
def render_cell(datasette: Datasette, database: str, row: Any, column: str, value: Any) -> Any:
    """Links from labels and families to their pages."""
    if not is_catalogue(datasette, database):
        return None
    from .cells import cell

    return cell(datasette, database, row, column, value)


@hookimpl(wrapper=True)
def handle_exception(
    datasette: Datasette, request: Any, exception: Exception
) -> Generator[None, list[Any], list[Any]]:
    """Answer a reader's mistake in place of Datasette, which prints a traceback for each.

    Datasette runs every handler that the hook returns, so only a wrapper can keep its own out.
    """
    handlers = yield
    if not catalogues(datasette):
        return handlers
    from .errors import is_ours_to_answer, mistake_page

    if is_ours_to_answer(datasette, request, exception):
        return [mistake_page(datasette, request, exception)]
    return handlers
