"""The site's addresses, and what every request goes through. An address is kept for ever."""

import asyncio
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

from datasette import Response

from ...catalogue.errors import InputError, VuzaError
from ..connection import connect, plain_errors
from .catalogues import Datasette, Served
from .links import LABEL, NO_DIVISORS, Links
from .pages import canon, family, find, home, period, rhythm, runs
from .pages.visit import BadArgument, Visit
from .templating import error_page

_NUMBER = "[0-9]{1,9}"
_PREFIX = r"[0-9][0-9a-fA-F.]{0,80}"
_FILE = r"\.(?P<extension>[a-z0-9]{1,12})"

_PAGES: list[tuple[str, str, Callable[..., Any]]] = [
    ("", "", home.home_page),
    ("about", "", home.about_page),
    ("find", "", find.find_page),
    ("runs", "", runs.runs_page),
    ("runs", r"\.json", runs.runs_json),
    ("period", f"/(?P<n>{_NUMBER})", period.period_page),
    (
        "family",
        f"/(?P<n>{_NUMBER})/(?P<size>{_NUMBER})/(?P<R>{_NUMBER}(-{_NUMBER})*|{NO_DIVISORS})",
        family.family_page,
    ),
    ("rhythm", f"/(?P<label>{LABEL}){_FILE}", rhythm.rhythm_file),
    ("rhythm", f"/(?P<label>{_PREFIX})", rhythm.rhythm_page),
    ("canon", f"/(?P<label_a>{LABEL})/(?P<label_b>{LABEL}){_FILE}", canon.canon_file),
    ("canon", f"/(?P<label_a>{_PREFIX})/(?P<label_b>{_PREFIX})", canon.canon_page),
]
SECTIONS = {section for section, _, _ in _PAGES}
"""The first segments of the site's paths."""


def site_routes(datasette: Datasette, served: Served) -> list[tuple[str, Callable[..., Any]]]:
    """The routes to one catalogue's pages, but for any that would hide a database's own."""
    taken = {database.route for database in datasette.databases.values()}
    return [
        (f"/{section}{rest}$", _view(served, page))
        for section, rest, page in _PAGES
        if section not in taken or rest.startswith("/")
    ]


def _view(served: Served, page: Callable[..., Any]) -> Callable[..., Any]:
    async def view(datasette: Datasette, request: Any) -> Any:
        if request.method not in ("GET", "HEAD"):
            return Response.text("The site only reads.", 405, headers={"allow": "GET, HEAD"})
        needed = [("view-database", served.name), "view-instance"]
        await datasette.ensure_permissions(request.actor, needed)
        links = Links(datasette, served.name)
        others = await _visible_databases(datasette, request, served)
        return await asyncio.to_thread(_answer, Path(served.path), links, others, request, page)

    return view


async def _visible_databases(datasette: Datasette, request: Any, served: Served) -> list[str]:
    names = []
    for name in [name for name in datasette.databases if name not in (served.name, "_internal")]:
        if await datasette.permission_allowed(request.actor, "view-database", name, default=True):
            names.append(name)
    return names


def _answer(
    path: Path, links: Links, others: list[str], request: Any, page: Callable[..., Any]
) -> Any:
    """Build a page, off the event loop, from one snapshot of the catalogue."""
    try:
        db = connect(path, "read")
    except VuzaError as error:
        return error_page(links, 503, str(error))
    try:
        with closing(db), plain_errors(path):
            db.execute("begin")
            return page(Visit(db, links, request.args, others), **request.url_vars)
    except BadArgument as error:
        return error_page(links, 400, str(error))
    except VuzaError as error:
        return error_page(links, 404 if isinstance(error, InputError) else 500, str(error))
