"""What every request for one of the site's pages goes through."""

import asyncio
import logging
from collections.abc import Callable, Iterator, Set
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from datasette import Forbidden, Response
from datasette.utils import add_cors_headers
from sqlite_utils import Database

from ...catalogue.errors import InputError, Stopped, VuzaError
from ..connection import connect, empty_catalogue, plain_errors
from ..files import Changed, unchanged
from .access import ESSENTIAL, closed_tables, hide_tables
from .catalogues import Datasette
from .errors import error_response
from .links import Links
from .pages.visit import BadArgument, Visit
from .work import Busy

RETRY_SECONDS = 5

_threads = ThreadPoolExecutor(40, "vuza-page")
"""Many more than there are workers, so that pages never queue behind those that wait for one."""


class _Unavailable(VuzaError):
    """The catalogue cannot be opened just now."""


_STATUS: dict[type[VuzaError], int] = {
    BadArgument: 400,
    InputError: 404,
    Busy: 503,
    Stopped: 503,
    _Unavailable: 503,
    Changed: 503,
    VuzaError: 500,
}


def view_of(page: Callable[..., Any], tables: Set[str]) -> Callable[..., Any]:
    """A page as a view of Datasette, closed to whoever may not see all of `tables`."""

    async def view(datasette: Datasette, request: Any) -> Any:
        if request.method not in ("GET", "HEAD"):
            return Response.text("The site only reads.", 405, headers={"allow": "GET, HEAD"})
        links = Links.of(datasette)
        closed = await _closed(datasette, request, links.database)
        if closed & tables:
            raise Forbidden("view-table")
        others = await _visible_databases(datasette, request, links.database)
        loop = asyncio.get_running_loop()
        response = await loop.run_in_executor(
            _threads, _answer, page, request, links, others, closed
        )
        if datasette.cors and request.path.endswith(".json"):
            add_cors_headers(response.headers)
        return response

    return view


async def _closed(datasette: Datasette, request: Any, database: str | None) -> frozenset[str]:
    needed = [("view-database", database), "view-instance"] if database else ["view-instance"]
    await datasette.ensure_permissions(request.actor, needed)
    return await closed_tables(datasette, request.actor, database) if database else frozenset()


async def _visible_databases(datasette: Datasette, request: Any, ours: str | None) -> list[str]:
    names = []
    for name in [name for name in datasette.databases if name not in (ours, "_internal")]:
        if await datasette.permission_allowed(request.actor, "view-database", name, default=True):
            names.append(name)
    return names


def _answer(
    page: Callable[..., Any], request: Any, links: Links, others: list[str], closed: frozenset[str]
) -> Any:
    """Build a page, off the event loop."""
    try:
        with _snapshot(links, closed) as db:
            return page(Visit(db, links, request.args, others, closed), **request.url_vars)
    except VuzaError as error:
        status = next(status for kind, status in _STATUS.items() if isinstance(error, kind))
        response = error_response(links.datasette, request, status, str(error))
        if status == 503:
            response.headers["retry-after"] = str(RETRY_SECONDS)
        return response
    except Exception:  # Datasette would print every local variable, and hold up its loop meanwhile
        logging.getLogger(__name__).exception("The page %s failed.", request.path)
        message = "This page failed, and the server's log says how. Please report it."
        return error_response(links.datasette, request, 500, message)


@contextmanager
def _snapshot(links: Links, closed: frozenset[str]) -> Iterator[Database]:
    """What a reader may see of the catalogue, as it is at one moment."""
    if links.database is None or closed & ESSENTIAL:
        with closing(empty_catalogue()) as db:
            yield db
        return
    path = Path(links.datasette.get_database(links.database).path)
    try:
        db = connect(path, "read")
    except VuzaError as error:
        raise _Unavailable(str(error)) from error
    with closing(db), plain_errors(path), unchanged(db.conn):
        hide_tables(db, closed)
        db.execute("begin")
        yield db
