"""Quiet answers to the mistakes of readers: unknown addresses, and bad queries."""

from typing import Any

from datasette import NotFound, Response
from datasette.utils import add_cors_headers, tilde_encode
from datasette.utils.asgi import Base400
from datasette.views.base import DatasetteError
from markupsafe import Markup

from .catalogues import Datasette, catalogues, other_databases
from .links import Links
from .templating import error_page


def is_ours_to_answer(datasette: Datasette, request: Any, exception: Exception) -> bool:
    """Whether this is a reader's mistake, outside the pages of the other databases."""
    if not isinstance(exception, Base400 | DatasetteError):
        return False
    path = request.scope.get("route_path", request.path)
    first = path.removeprefix("/").split("/")[0].split(".")[0]
    return all(first != tilde_encode(other.route) for other in other_databases(datasette))


def mistake_page(datasette: Datasette, request: Any, exception: Any) -> Any:
    """The status and the words that Datasette would give, as JSON or as one of our pages."""
    title, details = getattr(exception, "title", None), getattr(exception, "error_dict", {})
    message = exception.message if isinstance(exception, DatasetteError) else exception.args[0]
    if request.path.endswith(".json"):
        headers: dict[str, str] = {}
        if datasette.cors:
            add_cors_headers(headers)
        info = {
            **details,
            "ok": False,
            "error": message,
            "status": exception.status,
            "title": title,
        }
        return Response.json(info, status=exception.status, headers=headers)
    if isinstance(exception, NotFound):
        message = "There is no page at this address."
    elif getattr(exception, "message_is_html", False):
        message = Markup(message.partition("<script>")[0])  # our pages run no inline script
    links = Links(datasette, catalogues(datasette)[0].name)
    return error_page(links, exception.status, message, title)
