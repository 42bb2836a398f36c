"""The Datasette plugin: it hosts the pages of `db.site`, and improves a catalogue's table pages.

Datasette loads this module whatever it serves. So every hook first asks whether a catalogue is
concerned, and the site itself is imported only when one is.
"""

# Datasette has no type hints.
# mypy: allow-untyped-decorators

import mimetypes
from collections.abc import Callable, Generator
from pathlib import Path
from typing import Any

from datasette import NotFound, hookimpl

from ..saved_queries import SAVED_QUERIES
from .catalogues import Datasette, atlas_name, catalogues, has_site, is_catalogue, is_ours
from .tables.descriptions import TABLE_OF, describe_atlas, describe_catalogue

_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
"""Those of the static files. Datasette asks `mimetypes`, which on Windows reads the registry. That
may call them plain text, and a browser would then refuse them."""


@hookimpl
def register_routes(datasette: Datasette) -> list[tuple[str, Callable[..., Any]]]:
    if not has_site(datasette):
        return []
    from .answering import site_routes
    from .tables.routing import REFUSAL, refuse

    for suffix, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, suffix)
    return [*site_routes(datasette), (f"{REFUSAL}$", refuse)]


@hookimpl
def asgi_wrapper(datasette: Datasette) -> Callable[[Any], Any]:
    if not has_site(datasette):
        return lambda app: app
    from .tables.routing import routed

    return lambda app: routed(datasette, app)


@hookimpl
def register_output_renderer(datasette: Datasette) -> list[dict[str, Any]]:
    """Its extension is that of `routing.RENDERER`, and no page links to it."""

    async def render(request: Any, data: dict[str, Any]) -> Any:
        if "vuza" not in request.scope or not request.scope["vuza"].is_our_file:
            raise NotFound("No such format")
        from .tables.files import file_of

        return await file_of(datasette, request, data)

    return [{"extension": "vuza", "render": render, "can_render": lambda: False}]


@hookimpl
def extra_template_vars(datasette: Datasette, request: Any, database: str, columns: Any) -> Any:
    if request is None or "vuza" not in request.scope or not is_ours(datasette, database):
        return {}
    from .tables.pages import template_variables

    return template_variables(datasette, request, database, columns)


@hookimpl
def get_metadata(datasette: Datasette, key: str | None) -> dict[str, Any]:
    if key not in (None, "databases"):  # the others are asked for each permission and each cell
        return {}
    described = {database.name: describe_catalogue() for database in catalogues(datasette)}
    if is_ours(datasette, atlas := atlas_name(datasette)):
        described[atlas] = describe_atlas()
    return {"databases": described} if described else {}


@hookimpl
def canned_queries(datasette: Datasette, database: str) -> Any:
    async def queries() -> dict[str, dict[str, Any]]:
        """Ours, and one in the place of each view that a file of an older format lacks."""
        served = datasette.get_database(database)
        lacking = [view for view in TABLE_OF if not await served.get_view_definition(view)]
        saved = {**SAVED_QUERIES, **{view: {"sql": f"select * from {view}"} for view in lacking}}
        return {name: {**query, "hide_sql": True} for name, query in saved.items()}

    return queries if is_catalogue(datasette, database) else {}


@hookimpl
def prepare_connection(datasette: Datasette, conn: Any, database: str) -> None:
    if is_ours(datasette, database):
        from .tables.views import add_collation, add_views

        add_collation(conn)
        if is_catalogue(datasette, database):
            add_views(conn, Path(datasette.get_database(database).path))


@hookimpl
def permission_allowed(datasette: Datasette, actor: Any, action: str, resource: Any) -> Any:
    """Whoever may not see a table may not see it through our view or saved queries either."""
    if action not in ("view-table", "view-query") or not isinstance(resource, tuple):
        return None
    if not is_catalogue(datasette, resource[0]):
        return None
    from .access import derived_permission

    return derived_permission(datasette, actor, action, *resource)


@hookimpl
def forbidden(datasette: Datasette, request: Any) -> Any:
    if not has_site(datasette):
        return None
    from .errors import refusal

    return refusal(datasette, request)


@hookimpl
def filters_from_request(request: Any) -> Any:
    if (asked := request.scope.get("vuza")) is None:
        return None
    from datasette.filters import FilterArguments

    return FilterArguments(asked.conditions, asked.params, asked.descriptions)


@hookimpl
def render_cell(
    datasette: Datasette, database: str, table: str, row: Any, column: str, value: Any
) -> Any:
    if not is_ours(datasette, database):
        return None
    from .tables.cells import cell, reference

    if isinstance(value, dict):
        return reference(datasette, database, table, column, value)
    if isinstance(value, bytes) and table in TABLE_OF:
        return f"{len(value):,} bytes"  # Datasette fails on them in a view
    return cell(datasette, database, row, column, value)


@hookimpl(wrapper=True)
def handle_exception(
    datasette: Datasette, request: Any, exception: Exception
) -> Generator[None, list[Any], list[Any]]:
    """Answer a reader's mistake in place of Datasette, which prints a traceback for each.

    Datasette runs every handler that the hook returns, so only a wrapper can keep its own out.
    """
    handlers = yield
    if not has_site(datasette):
        return handlers
    from .errors import is_ours_to_answer, mistake_page

    if is_ours_to_answer(datasette, request, exception):
        return [mistake_page(datasette, request, exception)]
    return handlers
