"""Quiet answers to the mistakes of readers: unknown addresses, and bad queries."""

from typing import Any

from datasette import NotFound, Response
from datasette.utils import add_cors_headers, tilde_encode
from datasette.utils.asgi import Base400
from datasette.views.base import DatasetteError
from markupsafe import Markup

from ..files import Changed
from .catalogues import Datasette, other_databases
from .links import Links
from .templating import error_page


def is_ours_to_answer(datasette: Datasette, request: Any, exception: Exception) -> bool:
    """Whether this is no fault of the site, and outside the pages of the other databases."""
    expected = isinstance(exception, Base400 | DatasetteError | Changed)
    return expected and _is_ours(datasette, request)


def mistake_page(datasette: Datasette, request: Any, exception: Any) -> Any:
    """The status and the words that Datasette would give, as JSON or as one of our pages."""
    if isinstance(exception, Changed):
        return error_response(datasette, request, 503, str(exception))
    title, details = getattr(exception, "title", None), getattr(exception, "error_dict", {})
    message = exception.message if isinstance(exception, DatasetteError) else exception.args[0]
    if isinstance(exception, NotFound) and not request.path.endswith(".json"):
        message = "There is no page at this address."
    elif getattr(exception, "message_is_html", False):
        message = Markup(message.partition("<script>")[0])  # our pages run no inline script
    return error_response(datasette, request, exception.status, message, title, details)


def refusal(datasette: Datasette, request: Any) -> Any:
    """The answer to a reader who lacks a permission, or None on another database's page."""
    if not _is_ours(datasette, request):
        return None
    return error_response(datasette, request, 403, "You do not have permission to see this.")


def error_response(
    datasette: Datasette,
    request: Any,
    status: int,
    message: str,
    title: str | None = None,
    details: dict[str, Any] | None = None,
) -> Any:
    """What went wrong, as a page, or as JSON with Datasette's keys if that was asked for."""
    if not request.path.endswith(".json"):
        return error_page(Links.of(datasette), status, message, title)
    info = {**(details or {}), "ok": False, "error": message, "status": status, "title": title}
    response = Response.json(info, status=status)
    if datasette.cors:
        add_cors_headers(response.headers)
    return response


def _is_ours(datasette: Datasette, request: Any) -> bool:
    path = request.scope.get("route_path", request.path)
    first = path.removeprefix("/").split("/")[0].split(".")[0]
    return all(first != tilde_encode(other.route) for other in other_databases(datasette))
