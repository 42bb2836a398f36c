"""Hosting the site's pages: from a request of Datasette's to one of theirs, and back."""

import asyncio
import logging
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import quote

from datasette import Forbidden, Response
from datasette.utils import add_cors_headers
from datasette.utils.asgi import asgi_static
from sqlite_utils import Database

from ....catalogue.errors import VuzaError
from ...connection import connect, empty_catalogue, plain_errors
from ...files import unchanged
from .. import response as site
from ..kept import Kept
from ..links import STATIC_FOLDER, STATIC_PATH
from ..request import ESSENTIAL, Request, Unavailable
from ..routes import PAGES, TABLES_SHOWN, respond, section_of, status_of
from .access import closed_tables, hide_tables
from .catalogues import Datasette, Served, is_atlas, links_of, shown_catalogue
from .work import workers

_threads = ThreadPoolExecutor(40, "vuza-page")
"""Many more than there are workers, so that pages never queue behind those that wait for one."""
_kept = Kept()


def site_routes(datasette: Datasette) -> list[tuple[str, Callable[..., Any]]]:
    """The routes to the site's pages, but for any that would hide a database's own."""
    taken = {database.route for database in datasette.databases.values()}
    return [(f"{STATIC_PATH}(?P<path>.*)$", _static)] + [
        (f"/{section}{rest}$", _view)
        for section, rest, _ in PAGES
        if section not in taken or rest.startswith("/")
    ]


def for_datasette(datasette: Datasette, request: Any, response: site.Response) -> Any:
    headers = dict(response.headers)
    if datasette.cors and request.path.endswith(".json"):
        add_cors_headers(headers)
    return Response(response.body, response.status, headers, response.media_type)


def path_of(request: Any) -> str:
    """The path without `base_url`, which a proxy may have left in it."""
    return str(request.scope.get("route_path", request.path))


async def _static(request: Any, send: Any) -> None:
    await asgi_static(STATIC_FOLDER)(request, send)


async def _view(datasette: Datasette, request: Any) -> Any:
    if request.method not in ("GET", "HEAD"):
        return Response.text("The site only reads.", 405, headers={"allow": "GET, HEAD"})
    served, actor, path = shown_catalogue(datasette), request.actor, path_of(request)
    needed = [("view-database", served.name)] if served else []
    await datasette.ensure_permissions(actor, [*needed, "view-instance"])
    closed = await closed_tables(datasette, actor, served.name) if served else frozenset[str]()
    if closed.intersection(TABLES_SHOWN.get(section_of(path), ())):
        raise Forbidden("view-table")
    others = {
        name: str(datasette.urls.database(name))
        for name, database in datasette.databases.items()
        if database is not served and name != "_internal" and not is_atlas(datasette, name)
        if await datasette.permission_allowed(actor, "view-database", name, default=True)
    }
    home = quote(datasette.absolute_url(request, datasette.urls.instance()), safe="%/:[]")
    links = replace(links_of(datasette, served), address=home)
    args = {name: request.args[name] for name in request.args}

    def answer() -> site.Response:
        try:
            with _snapshot(served, closed) as db:
                lent = Request(path, args, db, links, closed, others, workers.run, kept=_kept)
                return respond(lent)
        except VuzaError as error:
            return site.failure(links, path, status_of(error), str(error))
        except Exception:  # Datasette would block its loop to print every local variable
            logging.getLogger(__name__).exception("The page %s failed.", path)
            message = "This page failed, and the server's log says how. Please report it."
            return site.failure(links, path, 500, message)

    response = await asyncio.get_running_loop().run_in_executor(_threads, answer)
    return for_datasette(datasette, request, response)


@contextmanager
def _snapshot(served: Served | None, closed: frozenset[str]) -> Iterator[Database]:
    if served is None or closed & ESSENTIAL:
        with closing(empty_catalogue()) as db:
            yield db
        return
    path = Path(served.path)
    try:
        db = connect(path, "read")
    except VuzaError as error:
        raise Unavailable(str(error)) from error
    with closing(db), plain_errors(path), unchanged(db.conn):
        hide_tables(db, closed)
        db.execute("begin")
        yield db
