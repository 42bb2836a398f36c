"""Quiet answers to the mistakes of readers: unknown addresses, and bad queries."""

from typing import Any

from datasette import NotFound
from datasette.utils import sqlite3, tilde_encode
from datasette.utils.asgi import Base400
from datasette.views.base import DatasetteError

from ....catalogue.errors import VuzaError
from ..response import failure
from ..routes import NO_PAGE, section_of, status_of
from .answering import for_datasette, path_of
from .catalogues import Datasette, links_of, other_databases, shown_catalogue
from .tables.pages import editor_page

_NOT_BOUND = (OverflowError, sqlite3.ProgrammingError, sqlite3.InterfaceError)
_UNCHECKED = (ValueError, LookupError, TypeError, *_NOT_BOUND)
"""What Datasette raises for a bad value that is left to it, such as that of `_next`."""


def is_ours_to_answer(datasette: Datasette, request: Any, exception: Exception) -> bool:
    """Whether this is no fault of the site, and outside the pages of the other databases."""
    asked = request.scope.get("vuza")
    expected = isinstance(exception, Base400 | DatasetteError | VuzaError)
    mistaken = asked and (asked.arguments or asked.filters) and isinstance(exception, _UNCHECKED)
    return bool(expected or mistaken) and _is_ours(datasette, request)


async def mistake_page(datasette: Datasette, request: Any, exception: Any) -> Any:
    """What went wrong and what to do, as JSON, as one of our pages, or in the SQL editor."""
    asked, title = request.scope.get("vuza"), getattr(exception, "title", None)
    if isinstance(exception, VuzaError):
        return _failure(datasette, request, status_of(exception), str(exception))
    if isinstance(exception, NotFound):
        return _failure(datasette, request, 404, NO_PAGE)
    if isinstance(exception, _UNCHECKED):
        message = f"A value in the address is not valid ({exception}). Check each one."
        return _failure(datasette, request, 400, message)
    message = exception.message if isinstance(exception, DatasetteError) else exception.args[0]
    if title == "SQL Interrupted":
        message = (
            f"The query took too long: it may have {datasette.sql_time_limit_ms / 1000:g} s. Narrow"
            " it to one period or family, such as n = 72, or leave out the sort. For counts, read"
            " families, which has them ready. The sqlite3 shell has no time limit."
        )
    is_typed = asked and not (asked.table or asked.extension) and asked.get("sql")
    if is_typed and await datasette.permission_allowed(
        request.actor, "execute-sql", asked.database, True
    ):
        return await editor_page(datasette, request, message)
    status = 400 if exception.status == 500 else exception.status  # as for a sort by no column
    return _failure(datasette, request, status, message, title=title)


def refusal(datasette: Datasette, request: Any) -> Any:
    """The answer to a reader who lacks a permission, or None on another database's page."""
    if not _is_ours(datasette, request):
        return None
    return _failure(datasette, request, 403, "You do not have permission to see this.")


def _failure(datasette: Datasette, request: Any, status: int, message: str, **details: Any) -> Any:
    links = links_of(datasette, shown_catalogue(datasette))
    asked = request.scope.get("vuza")
    path = f"/.{asked.extension}" if asked else request.path
    response = failure(links, path, status, message, **details)
    return for_datasette(datasette, request, response)


def _is_ours(datasette: Datasette, request: Any) -> bool:
    section = section_of(path_of(request))
    return all(section != tilde_encode(other.route) for other in other_databases(datasette))
